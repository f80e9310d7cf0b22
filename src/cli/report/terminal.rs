//! The two streams. Colour and progress appear only on a terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::failure::Diagnostic;

/// Writes a report, in colour where that is welcome.
pub(crate) fn report(text: impl Display) -> io::Result<()> {
    let mut out = anstream::stdout().lock();
    out.write_all(text.to_string().as_bytes())?;
    out.flush()
}

/// Writes a line, or a document, for a program to read.
pub(crate) fn print(text: impl Display) -> io::Result<()> {
    writeln!(io::stdout(), "{text}")
}

/// Writes an error or a warning. If that fails, there is nowhere left to say so.
pub(crate) fn complain(diagnostic: &Diagnostic) {
    _ = anstream::stderr().write_all(format!("{diagnostic}\n").as_bytes());
}

/// The progress line, while there is one.
static PROGRESS: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Does some work, and shows a progress line once it has taken a second: a bar if the work has a
/// number of `parts`, each of which it counts by [`advance`].
pub(crate) fn with_progress<T>(doing: &str, parts: Option<usize>, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let template = match parts {
        Some(_) => "{spinner} {msg} {bar:30} {pos}/{len}, {elapsed}",
        None => "{spinner} {msg}, {elapsed}",
    };
    let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_spinner());
    let bar = ProgressBar::with_draw_target(parts.map(|n| n as u64), ProgressDrawTarget::hidden());
    progress(|line| *line = Some(bar.with_style(style).with_message(doing.to_owned())));
    let (working, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut pause = Duration::from_secs(1);
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                progress(|line| line.iter().for_each(reveal));
                pause = Duration::from_millis(100);
            }
        });
        let result = work();
        end_progress();
        drop(working);
        result
    })
}

fn reveal(bar: &ProgressBar) {
    if bar.is_hidden() {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.tick();
}

/// Counts one part of the work as done.
pub(crate) fn advance() {
    progress(|line| line.iter().for_each(|bar| bar.inc(1)));
}

/// Takes the progress line away, before the work itself writes to the terminal.
pub(crate) fn end_progress() {
    progress(|line| line.take().iter().for_each(ProgressBar::finish_and_clear));
}

fn progress(change: impl FnOnce(&mut Option<ProgressBar>)) {
    if let Ok(mut line) = PROGRESS.lock() {
        change(&mut line);
    }
}
