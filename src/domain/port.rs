//! Where a run's input comes from and its output goes.

use std::fmt;

use super::{Limit, Meter};
use crate::store::Int;

/// A read or a write. It displays as the book labels a transition: `?3`, `!4`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Event {
    /// This number is read.
    Read(Int),
    /// This number is written.
    Write(Int),
}

impl Event {
    /// The number, if this is a write.
    pub(crate) fn written(&self) -> Option<&Int> {
        if let Self::Write(n) = self { Some(n) } else { None }
    }

    /// The fuel to record the event and to print it later, and the bytes to keep it.
    pub(crate) fn cost(&self) -> (u64, u64) {
        let (Self::Read(n) | Self::Write(n)) = self;
        let words = n.bits() / 64;
        (100 + words.saturating_mul(words / 8 + 20), 100 + n.heap_bytes())
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(n) => write!(f, "?{n}"),
            Self::Write(n) => write!(f, "!{n}"),
        }
    }
}

/// The outside world of a deterministic run. A port pays for what it does and keeps.
pub(crate) trait Port {
    /// The next number, or `None` if there is no more and the run must wait.
    fn read(&mut self, meter: &mut Meter) -> Result<Option<Int>, Limit>;

    fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit>;
}

/// The port that reads from a list, and keeps all events.
pub(crate) struct Recorder<'a> {
    input: std::slice::Iter<'a, Int>,
    pub events: Vec<Event>,
}

impl<'a> Recorder<'a> {
    pub fn new(input: &'a [Int]) -> Self {
        Self { input: input.iter(), events: Vec::new() }
    }

    fn record(&mut self, event: Event, meter: &mut Meter) -> Result<(), Limit> {
        let (fuel, bytes) = event.cost();
        meter.spend(fuel)?;
        meter.hold(bytes)?;
        self.events.push(event);
        Ok(())
    }
}

impl Port for Recorder<'_> {
    fn read(&mut self, meter: &mut Meter) -> Result<Option<Int>, Limit> {
        let next = self.input.next();
        next.map(|n| self.record(Event::Read(n.clone()), meter).map(|()| n.clone())).transpose()
    }

    fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit> {
        self.record(Event::Write(n), meter)
    }
}
