//! Catching a panic in a user's closure, so that its input can be shrunk and shown.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::Reason;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    /// The place and the message of the last panic that was kept from the hook.
    static LAST: Cell<Option<String>> = const { Cell::new(None) };
}

/// The result of `run`, or its panic. Shrinking may repeat that a thousand times, so it is not printed.
pub(crate) fn caught<T>(run: impl FnOnce() -> T) -> Result<T, Reason> {
    let outer = start();
    let result = panic::catch_unwind(AssertUnwindSafe(run));
    IS_CATCHING.set(outer);
    result.map_err(reason)
}

fn start() -> bool {
    static HOOK: Once = Once::new();
    if cfg!(panic = "unwind") && !HOOK.is_completed() && !std::thread::panicking() {
        HOOK.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |panic| match panic.location() {
                Some(place) if IS_CATCHING.get() => LAST.set(Some(format!(" at {place}"))),
                _ => usual(panic),
            }));
        });
    }
    IS_CATCHING.replace(true)
}

fn reason(payload: Box<dyn Any + Send>) -> Reason {
    let message = match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(other) => other.downcast::<&str>().map_or("it gave no message", |text| *text).into(),
    };
    Reason::Panicked(format!("a panic{}: {message}", LAST.take().unwrap_or_default()))
}
