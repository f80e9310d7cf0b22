//! The configurations of a run as a plain graph, to be shown.

use indexmap::IndexSet;

use super::frame::{Codec, Frame};
use super::graph::Graph;
use super::machine::{Machine, Stop};
use crate::domain::{Limit, Meter, with_room};
use crate::lang::imp::domains::Input;
use crate::lang::imp::semantics::metered::printing_cost;
use crate::lang::imp::syntax::runnable;
use crate::lang::imp::{Arithmetic, Command, Ending, Outcome, Start};
use crate::store::State;
use crate::syntax::SyntaxError;

/// A node for each configuration and each ending, and an edge for each atomic step.
#[derive(Default)]
pub(crate) struct Configurations {
    pub nodes: Vec<Node>,
    /// From a node, to a node, by a step in words.
    pub edges: Vec<(usize, usize, String)>,
    /// The limit that cut it short, if the budget did and not the bound on nodes.
    pub limit: Option<Limit>,
}

impl Configurations {
    /// Whether it has every step.
    pub fn is_whole(&self) -> bool {
        self.limit.is_none() && self.nodes.iter().all(|node| node.kind != Kind::Open)
    }

    /// Finds the configurations that are nearest to `start`: at most `most`, and at least one.
    pub fn new(
        arithmetic: Arithmetic,
        command: &Command,
        start: &Start,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Self, SyntaxError> {
        runnable(command)?;
        let graph = Graph::new(arithmetic, command)?;
        let mut search = Search {
            machine: Machine::new(&graph, Input::of(start.input()), meter.clone()),
            start: start.state(),
            most: most.max(1),
            codec: Codec::default(),
            keys: IndexSet::new(),
            found: Self::default(),
        };
        let limit = with_room(graph.height, || search.run()).err().or(search.found.limit);
        *meter = search.machine.meter;
        Ok(Self { limit, ..search.found })
    }
}

struct Search<'g> {
    machine: Machine<'g, 'g>,
    start: &'g State,
    most: usize,
    codec: Codec,
    keys: IndexSet<Vec<u8>>,
    found: Configurations,
}

pub(crate) struct Node {
    pub label: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A configuration, some of whose steps are left out.
    Open,
    Closed,
    Value,
    Failure,
    Unfinished,
}

impl Search<'_> {
    fn run(&mut self) -> Result<(), Limit> {
        let mut source = self.machine.start(self.start)?;
        self.node(&source, None)?;
        let (mut frame, mut steps) = (Frame::default(), Vec::new());
        for from in 0.. {
            match self.found.nodes.get(from).map(|node| node.kind) {
                None => break,
                Some(Kind::Open) => self.codec.decode(&self.keys[from], &mut source),
                Some(_) => continue,
            }
            self.machine.list(&mut source, &mut steps)?;
            let mut kind = Kind::Closed;
            if steps.is_empty() {
                self.found.nodes[from].label.insert_str(0, "deadlock\n");
                kind = Kind::Failure;
            }
            for step in &steps {
                frame.copy(&source);
                let (step, stop) = self.machine.narrate(&mut frame, step)?;
                let Some(to) = self.node(&frame, stop)? else {
                    kind = Kind::Open;
                    continue;
                };
                let label = step.to_string();
                self.pay(&label)?;
                self.found.edges.push((from, to, label));
            }
            self.found.nodes[from].kind = kind;
        }
        Ok(())
    }

    /// The name of a configuration or an ending, unless it is new and there is no more room.
    fn node(&mut self, frame: &Frame, stop: Option<Stop>) -> Result<Option<usize>, Limit> {
        let Machine { graph, meter, .. } = &mut self.machine;
        let mut key = Vec::new();
        meter.spend(500 + 10 * graph.slots.total())?;
        self.codec.write(frame, stop.as_ref(), &mut key, meter)?;
        let known = self.keys.get_index_of(&key);
        if known.is_some() || self.keys.len() == self.most {
            return Ok(known);
        }
        meter.spend(frame.state_cost(graph).0)?;
        let state = frame.to_state(graph, self.start);
        meter.spend(printing_cost(&state))?;
        let node = match stop.map(|stop| stop.ending(frame, graph, self.start)) {
            None => {
                let atoms = frame.places.iter().filter_map(|&place| graph.atom(place));
                let places: Vec<_> =
                    atoms.filter_map(|atom| Some(atom.span?.to_string())).collect();
                Node { label: format!("{state}\nat {}", places.join(" ∥ ")), kind: Kind::Open }
            }
            Some(ending) => {
                self.found.limit =
                    self.found.limit.or(ending.bottom().and_then(|bottom| bottom.limit()));
                let kind = match ending {
                    Ending::Outcome(Outcome::Value(_)) => Kind::Value,
                    Ending::Outcome(Outcome::Abort(..)) => Kind::Failure,
                    _ => Kind::Unfinished,
                };
                Node { label: ending.to_string(), kind }
            }
        };
        self.pay(&node.label)?;
        self.machine.meter.hold(key.len() as u64)?;
        self.found.nodes.push(node);
        Ok(Some(self.keys.insert_full(key).0))
    }

    /// Pays to keep a text, and to write it out.
    fn pay(&mut self, text: &str) -> Result<(), Limit> {
        let bytes = text.len() as u64;
        self.machine.meter.spend(500 + 20 * bytes)?;
        self.machine.meter.hold(100 + 4 * bytes)
    }
}
