//! Schedules: who moves when.

use std::fmt;

use crate::syntax::Span;

/// The atomic steps that lead to an execution's ending.
#[derive(Clone, Debug)]
pub struct Schedule {
    moves: Vec<Move>,
}

impl Schedule {
    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.moves.len() as u64
    }

    /// The steps, in order.
    pub fn moves(&self) -> impl Iterator<Item = Move> + '_ {
        self.moves.iter().cloned()
    }
}

/// One atomic step of a schedule. It displays as `process 2 at 4:7: x := 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    process: Vec<usize>,
    span: Option<Span>,
    effect: String,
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

    /// What the step does, with values in the place of expressions: `x := 1`, `the test holds`.
    pub fn effect(&self) -> &str {
        &self.effect
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places: Vec<_> = self.process.iter().map(usize::to_string).collect();
        let who = (!places.is_empty()).then(|| format!("process {}", places.join(".")));
        let place = self.span.map(|span| format!("at {span}"));
        let head = who.into_iter().chain(place).collect::<Vec<_>>().join(" ");
        write!(f, "{head}{}{}", if head.is_empty() { "" } else { ": " }, self.effect)
    }
}
