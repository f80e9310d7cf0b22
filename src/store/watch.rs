//! Watching what a closure does with states, which its type does not tell.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::Name;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holds {
    Number,
    Array,
}

/// The names that some runs use beyond those that they declare.
pub(crate) struct Undeclared {
    declared: BTreeSet<Name>,
    /// The least of them, so that they do not depend on the order of the runs.
    found: Mutex<BTreeSet<(Name, Holds)>>,
}

thread_local! {
    static IS_WATCHED: Cell<bool> = const { Cell::new(false) };
    static WATCH: RefCell<Option<Arc<Undeclared>>> = const { RefCell::new(None) };
    static IS_LEFT_WHOLE: Cell<bool> = const { Cell::new(false) };
}

impl Undeclared {
    /// The most that are kept.
    const MOST: usize = 16;

    pub fn beyond(declared: impl Iterator<Item = Name>) -> Arc<Self> {
        Arc::new(Self { declared: declared.collect(), found: Mutex::default() })
    }

    /// Does `run`, and notes each undeclared name that it reads or sets in any state.
    pub fn during<T>(self: &Arc<Self>, run: impl FnOnce() -> T) -> T {
        struct Outer(Option<Arc<Undeclared>>);
        impl Drop for Outer {
            fn drop(&mut self) {
                IS_WATCHED.set(self.0.is_some());
                WATCH.set(self.0.take());
            }
        }
        let _outer = Outer(WATCH.replace(Some(self.clone())));
        IS_WATCHED.set(true);
        run()
    }

    pub fn take(&self) -> BTreeSet<(Name, Holds)> {
        std::mem::take(&mut self.found.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Notes a use of a name, if the run is watched.
#[inline]
pub(super) fn note(name: &str, holds: Holds) {
    #[cold]
    fn watched(name: &str, holds: Holds) {
        WATCH.with_borrow(|watch| {
            let Some(watch) = watch.as_ref().filter(|one| !one.declared.contains(name)) else {
                return;
            };
            let name = Name::from(name);
            if !watch.declared.contains(&name) {
                let mut found = watch.found.lock().unwrap_or_else(PoisonError::into_inner);
                if found.insert((name, holds)) && found.len() > Undeclared::MOST {
                    found.pop_last();
                }
            }
        });
    }
    if IS_WATCHED.get() {
        watched(name, holds);
    }
}

/// Notes that an outcome was to be cut down to some variables, and knows of none.
pub(crate) fn note_whole() {
    IS_LEFT_WHOLE.set(true);
}

/// Whether `restrict` left an outcome whole.
pub(crate) fn is_left_whole(restrict: impl FnOnce()) -> bool {
    IS_LEFT_WHOLE.set(false);
    restrict();
    IS_LEFT_WHOLE.take()
}
