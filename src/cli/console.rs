//! The outside world of a run: `--input` or the keyboard, and standard output.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

use super::report::layout::escaped;
use super::report::terminal;
use crate::domain::{Limit, Meter, Port};
use crate::store::Int;

/// The fuel for a write, beyond its digits. It keeps an endless output to a few million numbers.
const WRITE: u64 = 320;

pub(super) struct Console {
    input: std::vec::IntoIter<Int>,
    keyboard: Keyboard,
    sink: Sink,
    written: usize,
    /// Why the output could not be written. It stops the run.
    broken: Option<io::Error>,
}

/// Whether a run may ask for a number when its input is used up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keyboard {
    Ask,
    Absent,
}

enum Sink {
    Kept(Vec<Int>),
    /// With the count of numbers that are each sent on at once.
    Streamed(BufWriter<Stdout>, usize),
}

impl Console {
    /// A console that keeps the output, for a report.
    pub fn keeping(input: &[Int], keyboard: Keyboard) -> Self {
        let input = Vec::from(input).into_iter();
        Self { input, keyboard, sink: Sink::Kept(Vec::new()), written: 0, broken: None }
    }

    /// A console that prints each number on a line, as it is written.
    pub fn streaming(input: &[Int], keyboard: Keyboard) -> Self {
        let prompt = if io::stdout().is_terminal() { usize::MAX } else { 10_000 };
        let sink = Sink::Streamed(BufWriter::new(io::stdout()), prompt);
        Self { sink, ..Self::keeping(input, keyboard) }
    }

    /// The output that was kept.
    pub fn close(self) -> io::Result<Vec<Int>> {
        match (self.broken, self.sink) {
            (Some(error), _) => Err(error),
            (None, Sink::Kept(output)) => Ok(output),
            (None, Sink::Streamed(mut out, _)) => out.flush().map(|()| Vec::new()),
        }
    }
}

impl Port for Console {
    fn read(&mut self, _: &mut Meter) -> Result<Option<Int>, Limit> {
        Ok(self.input.next().or_else(|| (self.keyboard == Keyboard::Ask).then(ask)?))
    }

    fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(WRITE.saturating_add(n.printing_cost()))?;
        self.written += 1;
        match &mut self.sink {
            Sink::Kept(output) => {
                // The number, room for the list to grow, and its digits in the report.
                meter.hold(64 + 8 * n.heap_bytes())?;
                output.push(n);
            }
            Sink::Streamed(out, prompt) => {
                if self.written == 1 && *prompt == usize::MAX {
                    terminal::end_progress();
                }
                let is_prompt = self.written <= *prompt;
                let sent = writeln!(out, "{n}");
                self.broken =
                    sent.and_then(|()| if is_prompt { out.flush() } else { Ok(()) }).err();
            }
        }
        if self.broken.is_some() { Err(Limit::Interrupt) } else { Ok(()) }
    }
}

/// Asks until a number is typed, or the user gives up with Ctrl-D or Ctrl-C.
fn ask() -> Option<Int> {
    terminal::end_progress();
    let config = rustyline::Config::builder().behavior(rustyline::Behavior::PreferTerm).build();
    let mut editor = rustyline::DefaultEditor::with_config(config).ok()?;
    loop {
        match editor.readline("? ").ok()?.trim().parse() {
            Ok(n) => return Some(n),
            Err(cause) => writeln!(io::stderr(), "{}", escaped(cause)).ok()?,
        }
    }
}
