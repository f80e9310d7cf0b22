//! Schedules: who moves when.

use std::fmt;
use std::sync::Arc;

use crate::syntax::{Separated, Span};

/// What a search leaves behind, from which the way to each of its endings can be worked out.
pub(crate) trait Replay: Send + Sync {
    fn steps(&self, end: u32) -> u64;

    fn moves(&self, end: u32, fuel: u64) -> Box<dyn Iterator<Item = Move> + '_>;
}

/// The atomic steps that lead to the ending of an [`Execution`](crate::imp::Execution).
///
/// It displays as a line for each.
#[derive(Clone)]
pub struct Schedule {
    pub(crate) trail: Arc<dyn Replay>,
    pub(crate) end: u32,
}

impl Schedule {
    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.trail.steps(self.end)
    }

    /// The steps, in order. They are worked out as they are asked for.
    pub fn moves(&self) -> impl Iterator<Item = Move> + '_ {
        self.moves_within(u64::MAX)
    }

    /// The first steps, as far as `fuel` pays to take them again and to put them into words.
    pub(crate) fn moves_within(&self, fuel: u64) -> impl Iterator<Item = Move> + '_ {
        self.trail.moves(self.end, fuel)
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.moves().try_for_each(|step| writeln!(f, "{step}"))
    }
}

impl fmt::Debug for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schedule").field("steps", &self.steps()).finish_non_exhaustive()
    }
}

/// One atomic step of a schedule. It displays as `process 2 at 4:7: x := 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    pub(crate) process: Vec<usize>,
    pub(crate) span: Option<Span>,
    pub(crate) effect: String,
}

impl Move {
    /// The process that moves: its place, from 1, in each `∥` around it, the outermost first.
    pub fn process(&self) -> &[usize] {
        &self.process
    }

    /// Where the command or the test stands in the text.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// What the step does, with values in the place of expressions: `x := 1`, `the test is true`.
    pub fn effect(&self) -> &str {
        &self.effect
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let who = (!self.process.is_empty()).then(|| process_name(&self.process));
        let place = self.span.map(|span| format!("at {span}"));
        let head = who.into_iter().chain(place).collect::<Vec<_>>().join(" ");
        write!(f, "{head}{}{}", if head.is_empty() { "" } else { ": " }, self.effect)
    }
}

/// `process 2.1` is the first process within the second.
pub(crate) fn process_name(path: &[usize]) -> String {
    format!("process {}", Separated(path, "."))
}
