//! The search of all configurations, nearest first, in which equal ones merge.
//!
//! Where there is one step to take, the search takes it in place and keeps nothing, so the edges of
//! what it keeps have lengths, and it is Dijkstra's algorithm. Such a *leap* ends at a choice, or at
//! the head of a loop. Along a run without choices the leaps grow, so it takes little memory and
//! starves no other; one that is back where it started has found a cycle, as in Brent's method.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::frame::{Codec, Frame, put, take};
use super::graph::Graph;
use super::history::Trace;
use super::machine::{Machine, Step, Stop};
use super::schedule::{Arrival, Trail};
use super::traps::Traps;
use crate::domain::{Budget, Limit, Meter, on_cycles, with_room};
use crate::lang::imp::domains::Input;
use crate::lang::imp::semantics::watch::cycle;
use crate::lang::imp::{Behaviour, Execution, Schedule};
use crate::store::State;

/// The fuel to look a configuration up, and for each of its slots; the fuel and the bytes to keep it.
const LOOK_UP: u64 = 50;
const SLOT: u64 = 2;
const KEEP: u64 = 250;
const BYTES: u64 = 150;

/// The fuel to find out, within a leap, whether the next step is forced.
const LOOK_AHEAD: u64 = 50;

/// A run without choices keeps every loop head for this many steps, so that others can merge with it.
const PATIENCE: u64 = 64;

/// The behaviour of a graph from `start`.
pub(crate) fn explore(
    graph: &Arc<Graph>,
    start: &State,
    input: Input,
    meter: &mut Meter,
) -> Behaviour {
    let mut search = Search {
        machine: Machine::new(graph, input, meter.clone()),
        start,
        codec: Codec::default(),
        keys: IndexSet::default(),
        key: Vec::new(),
        arrivals: Vec::new(),
        successors: Vec::new(),
        edges: Vec::new(),
        queue: BinaryHeap::new(),
        endings: Vec::new(),
        traps: Traps::new(),
    };
    let limit = with_room(graph.height, || search.run()).err();
    let rest = search.conclude(limit);
    let Search { machine, arrivals, endings, .. } = search;
    *meter = machine.meter;
    let (graph, start, depth) = (graph.clone(), start.clone(), meter.budget().depth_limit());
    let trail = Arc::new(Trail { graph, start, input: machine.input.seen, depth, arrivals });
    let scheduled = endings.into_iter().map(|(end, execution)| Execution {
        schedule: Some(Schedule { trail: trail.clone(), end }),
        ..execution
    });
    Behaviour::of(scheduled.chain(rest))
}

struct Search<'g, 'a> {
    machine: Machine<'g, 'a>,
    start: &'g State,
    codec: Codec,
    /// The configurations that are kept, and the endings. Their indices are their names.
    keys: IndexSet<Box<[u8]>, FxBuildHasher>,
    /// The key in hand.
    key: Vec<u8>,
    arrivals: Vec<Arrival>,
    /// For each configuration, a range of `edges`.
    successors: Vec<Range<u32>>,
    edges: Vec<u32>,
    queue: BinaryHeap<Reverse<Due>>,
    endings: Vec<(u32, Execution)>,
    traps: Traps,
}

/// A configuration that is still to be expanded.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Due {
    distance: u64,
    name: u32,
    /// The steps since the last choice.
    stretch: u64,
}

/// The frames and lists of an expansion, which are allocated once.
#[derive(Default)]
struct Scratch<'g> {
    source: Frame,
    choices: Vec<Step<'g>>,
    frame: Frame,
    steps: Vec<Step<'g>>,
}

impl<'g> Search<'g, '_> {
    fn run(&mut self) -> Result<(), Limit> {
        let mut scratch = Scratch { source: self.machine.start(self.start)?, ..Scratch::default() };
        self.reach(&scratch.source, None, Arrival::default(), 0)?;
        while let Some(Reverse(due)) = self.queue.pop() {
            if due.distance == self.arrivals[due.name as usize].distance {
                self.expand(due, &mut scratch).inspect_err(|_| self.queue.push(Reverse(due)))?;
            }
        }
        Ok(())
    }

    fn expand(&mut self, due: Due, scratch: &mut Scratch<'g>) -> Result<(), Limit> {
        self.codec.decode(&self.keys[due.name as usize], &mut scratch.source);
        let Machine { graph, history, meter, .. } = &mut self.machine;
        if let Some(bottom) = self.traps.catch(graph, &scratch.source, meter) {
            let events = history.copy(scratch.source.trace, meter)?;
            return meter
                .hold(BYTES)
                .map(|()| self.endings.push((due.name, Execution::new(events, bottom))));
        }
        self.machine.list(&mut scratch.source, &mut scratch.choices)?;
        let stretch = if scratch.choices.len() == 1 { due.stretch } else { 0 };
        let first = self.edges.len();
        for choice in 0..scratch.choices.len().max(1) {
            let (length, stop) = self.leap(scratch, choice, stretch.saturating_sub(PATIENCE))?;
            let distance = due.distance + length;
            let arrival = Arrival { parent: due.name, choice: narrow(choice)?, distance };
            let name = self.reach(&scratch.frame, stop, arrival, stretch + length)?;
            self.machine.meter.hold(8)?;
            self.edges.push(name);
            self.successors[due.name as usize] = narrow(first)?..narrow(self.edges.len())?;
        }
        Ok(())
    }

    /// Takes one of the choices and then the forced steps: at least `stride`, if there are so many.
    fn leap(
        &mut self,
        Scratch { source, choices, frame, steps }: &mut Scratch<'g>,
        choice: usize,
        stride: u64,
    ) -> Result<(u64, Option<Stop>), Limit> {
        let machine = &mut self.machine;
        frame.copy(source);
        let Some(mut step) = choices.get(choice) else { return Ok((0, Some(Stop::Deadlock))) };
        for length in 1.. {
            if let Some(stop) = machine.take(frame, step)? {
                return Ok((length, Some(stop)));
            }
            if machine.has_rivals(frame) {
                return Ok((length, None));
            }
            machine.meter.spend(LOOK_AHEAD)?;
            machine.list(frame, steps)?;
            let [only] = &steps[..] else { return Ok((length, None)) };
            // Keeping a frame takes a pass over each array that has changed.
            let is_far = || length >= stride.max(frame.changed_cells() / 8);
            if only.atom.is_head && (is_far() || frame.equals(source, &mut machine.meter)?) {
                return Ok((length, None));
            }
            step = only;
        }
        Err(Limit::Fuel)
    }

    /// Notes a way to a configuration or an ending, and gives its name.
    fn reach(
        &mut self,
        frame: &Frame,
        stop: Option<Stop>,
        arrival: Arrival,
        stretch: u64,
    ) -> Result<u32, Limit> {
        let (graph, meter) = (self.machine.graph, &mut self.machine.meter);
        meter.spend(LOOK_UP + SLOT * graph.slots.total())?;
        self.codec.write(frame, stop.as_ref(), &mut self.key, meter)?;
        let is_ending = stop.is_some();
        let name = match self.keys.get_index_of(&self.key[..]) {
            Some(known) if self.arrivals[known].distance <= arrival.distance => {
                return narrow(known);
            }
            Some(known) => narrow(known)?,
            None => self.keep(frame, stop)?,
        };
        self.arrivals[name as usize] = arrival;
        if !is_ending {
            self.queue.push(Reverse(Due { distance: arrival.distance, name, stretch }));
        }
        Ok(name)
    }

    /// Adds the key in hand.
    fn keep(&mut self, frame: &Frame, stop: Option<Stop>) -> Result<u32, Limit> {
        let Machine { graph, history, meter, .. } = &mut self.machine;
        let name = narrow(self.keys.len())?;
        meter.spend(KEEP)?;
        meter.hold(BYTES + self.key.len() as u64)?;
        if let Some(stop) = stop {
            let (fuel, bytes) = frame.state_cost(graph);
            meter.spend(fuel)?;
            meter.hold(bytes)?;
            let events = history.copy(frame.trace, meter)?;
            self.endings
                .push((name, Execution::new(events, stop.ending(frame, graph, self.start))));
        }
        self.keys.insert(self.key[..].into());
        self.arrivals.push(Arrival::default());
        self.successors.push(0..0);
        Ok(name)
    }

    /// Adds a ⊥ for each trace that leads to a cycle, and gives what stands for all that the budget
    /// left unexplored.
    fn conclude(&mut self, mut limit: Option<Limit>) -> Option<Execution> {
        let trace = |name: u32| take(&mut &self.keys[name as usize][..]) as Trace;
        let successors = |k: usize| {
            let Range { start, end } = self.successors[k];
            &self.edges[start as usize..end as usize]
        };
        let mut nearest = BTreeMap::new();
        for name in on_cycles(self.keys.len(), successors) {
            let way = (self.arrivals[name as usize].distance, name);
            nearest.entry(trace(name)).and_modify(|best| *best = way.min(*best)).or_insert(way);
        }
        let mut open: BTreeSet<_> = self.queue.iter().map(|due| trace(due.0.name)).collect();
        // A search that has used up its budget gets a little more to report what it has proved.
        let mut spare = Meter::new(Budget::new().fuel(self.machine.meter.spent() / 16));
        let meter = if limit.is_some() { &mut spare } else { &mut self.machine.meter };
        let mut is_spent = false;
        for (trace, (_, name)) in nearest {
            match (!is_spent).then(|| self.machine.history.copy(trace, meter)) {
                Some(Ok(events)) => self.endings.push((name, Execution::new(events, cycle()))),
                failed => {
                    (limit, is_spent) = (limit.or(failed.and_then(Result::err)), true);
                    open.insert(trace);
                }
            }
        }
        let history = &self.machine.history;
        limit.map(|limit| Execution::new(history.events(history.common(open)), limit))
    }
}

impl Codec {
    /// The key of a configuration, or of the ending that it has come to. The trace comes first.
    pub fn write(
        &mut self,
        frame: &Frame,
        stop: Option<&Stop>,
        key: &mut Vec<u8>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        key.clear();
        let kind = match stop {
            None => 0,
            Some(Stop::Value) => 1,
            Some(Stop::Abort(label)) => 2 + u8::from(label.is_some()),
            Some(Stop::Bottom(bottom)) => 4 + u8::from(bottom.limit().is_some()),
            Some(Stop::Deadlock) => 6,
            Some(Stop::Waiting) => 7,
        };
        match stop {
            None | Some(Stop::Value | Stop::Abort(_)) => self.encode(frame, key, meter)?,
            Some(_) => put(key, frame.trace as u64),
        }
        if let Some(Stop::Abort(Some(label))) = stop {
            meter.spend(label.as_str().len() as u64)?;
            key.extend(label.as_str().bytes());
        }
        key.push(kind);
        Ok(())
    }
}

/// Names are 32 bits wide, which is enough for more memory than a machine has.
fn narrow(index: usize) -> Result<u32, Limit> {
    index.try_into().map_err(|_| Limit::Memory)
}
