//! The sequences of events that executions have gone through, as a tree of their prefixes.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::domain::{Limit, Meter};
use crate::lang::imp::Event;

/// A sequence of events in a [`History`]. The empty one is 0, and a prefix is less than the whole.
pub(super) type Trace = usize;

/// Trace k + 1 is entry k: a trace, and one more event.
#[derive(Default)]
pub(super) struct History(IndexSet<(Trace, Event), FxBuildHasher>);

impl History {
    pub fn extend(&mut self, trace: Trace, event: Event, m: &mut Meter) -> Result<Trace, Limit> {
        let (fuel, bytes) = event.cost();
        m.spend(2 * fuel)?;
        let (index, is_new) = self.0.insert_full((trace, event));
        m.hold(if is_new { bytes + 50 } else { 0 })?;
        Ok(index + 1)
    }

    /// The events of a trace, the last first.
    fn backward(&self, trace: Trace) -> impl Iterator<Item = &Event> {
        let entry = |trace: Trace| self.0.get_index(trace.checked_sub(1)?);
        std::iter::successors(entry(trace), move |(before, _)| entry(*before)).map(|(_, last)| last)
    }

    /// The events of a trace. Each trace has paid to be listed once.
    pub fn events(&self, trace: Trace) -> Vec<Event> {
        let mut events: Vec<_> = self.backward(trace).cloned().collect();
        events.reverse();
        events
    }

    /// [`events`](Self::events), for one of many traces.
    pub fn copy(&self, trace: Trace, meter: &mut Meter) -> Result<Vec<Event>, Limit> {
        for (fuel, bytes) in self.backward(trace).map(Event::cost) {
            meter.spend(fuel / 2)?;
            meter.hold(bytes)?;
        }
        Ok(self.events(trace))
    }

    /// The longest prefix of all the traces.
    pub fn common(&self, mut traces: BTreeSet<Trace>) -> Trace {
        while traces.len() > 1
            && let Some(longest) = traces.pop_last()
        {
            traces.insert(self.0[longest - 1].0);
        }
        traces.pop_first().unwrap_or_default()
    }
}
