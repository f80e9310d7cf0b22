//! The configurations of a run, in Graphviz's DOT.

use indexmap::IndexSet;

use super::frame::{Codec, Frame};
use super::graph::Graph;
use super::machine::{Machine, Stop};
use crate::domain::{Limit, Meter, with_room};
use crate::lang::imp::domains::input::Input;
use crate::lang::imp::syntax::well_formed::runnable;
use crate::lang::imp::{Arithmetic, Command, Ending, Outcome, Start};
use crate::store::State;
use crate::syntax::SyntaxError;

/// A node for each configuration and each ending, and an edge for each atomic step.
pub(crate) struct Picture {
    /// The DOT. A configuration whose steps are not all drawn has a dashed outline.
    pub dot: String,
    /// Whether it shows every step.
    pub is_whole: bool,
    /// The limit that cut it short, if the budget did and not the bound on nodes.
    pub limit: Option<Limit>,
}

impl Picture {
    /// Draws the configurations that are nearest to `start`: at most `most`, and at least one.
    pub(crate) fn new(
        arithmetic: Arithmetic,
        command: &Command,
        start: &Start,
        most: usize,
        meter: &mut Meter,
    ) -> Result<Self, SyntaxError> {
        runnable(command)?;
        let graph = Graph::new(arithmetic, command)?;
        let mut drawing = Drawing {
            machine: Machine::new(&graph, Input::of(start.input()), meter.clone()),
            start: start.state(),
            most: most.max(1),
            codec: Codec::default(),
            keys: IndexSet::new(),
            nodes: Vec::new(),
            edges: String::new(),
            limit: None,
        };
        let limit = with_room(graph.height, || drawing.draw()).err().or(drawing.limit);
        let Drawing { machine, nodes, edges, .. } = drawing;
        *meter = machine.meter;
        let mut dot =
            String::from("digraph configurations {\n  node [shape=box, style=rounded];\n");
        for (name, Node { label, style }) in nodes.iter().enumerate() {
            dot += &format!("  {name} [label={}{}];\n", quoted(label), style.attributes());
        }
        let is_whole = limit.is_none() && nodes.iter().all(|node| node.style != Style::Open);
        Ok(Self { dot: dot + &edges + "}\n", is_whole, limit })
    }
}

struct Drawing<'g> {
    machine: Machine<'g, 'g>,
    start: &'g State,
    most: usize,
    codec: Codec,
    keys: IndexSet<Vec<u8>>,
    nodes: Vec<Node>,
    edges: String,
    /// The limit that ended an execution, which is the depth.
    limit: Option<Limit>,
}

struct Node {
    label: String,
    style: Style,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// A configuration, some of whose steps are not drawn.
    Open,
    Closed,
    Value,
    Failure,
    Unfinished,
}

impl Style {
    fn attributes(self) -> &'static str {
        match self {
            Self::Open => ", style=\"rounded,dashed\"",
            Self::Closed => "",
            Self::Value => ", peripheries=2",
            Self::Failure => ", peripheries=2, color=red",
            Self::Unfinished => ", peripheries=2, color=gray",
        }
    }
}

impl Drawing<'_> {
    fn draw(&mut self) -> Result<(), Limit> {
        let mut source = self.machine.start(self.start)?;
        self.node(&source, None)?;
        let (mut frame, mut steps) = (Frame::default(), Vec::new());
        for from in 0.. {
            match self.nodes.get(from).map(|node| node.style) {
                None => break,
                Some(Style::Open) => self.codec.decode(&self.keys[from], &mut source),
                Some(_) => continue,
            }
            self.machine.list(&mut source, &mut steps)?;
            let mut style = Style::Closed;
            if steps.is_empty() {
                self.nodes[from].label.insert_str(0, "deadlock\n");
                style = Style::Failure;
            }
            for step in &steps {
                frame.copy(&source);
                let (step, stop) = self.machine.narrate(&mut frame, step)?;
                let Some(to) = self.node(&frame, stop)? else {
                    style = Style::Open;
                    continue;
                };
                let edge = format!("  {from} -> {to} [label={}];\n", quoted(&step.to_string()));
                self.pay(&edge)?;
                self.edges += &edge;
            }
            self.nodes[from].style = style;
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
        let node = match stop.map(|stop| stop.ending(frame, graph, self.start)) {
            None => {
                let atoms = frame.places.iter().filter_map(|&place| graph.atom(place));
                let places: Vec<_> =
                    atoms.filter_map(|atom| Some(atom.span?.to_string())).collect();
                let state = frame.to_state(graph, self.start);
                Node { label: format!("{state}\nat {}", places.join(" ∥ ")), style: Style::Open }
            }
            Some(ending) => {
                self.limit = self.limit.or(ending.bottom().and_then(|bottom| bottom.limit()));
                let style = match ending {
                    Ending::Outcome(Outcome::Value(_)) => Style::Value,
                    Ending::Outcome(Outcome::Abort(..)) => Style::Failure,
                    _ => Style::Unfinished,
                };
                Node { label: ending.to_string(), style }
            }
        };
        self.pay(&node.label)?;
        self.machine.meter.hold(key.len() as u64)?;
        self.nodes.push(node);
        Ok(Some(self.keys.insert_full(key).0))
    }

    /// Pays for a text. A long one is a big number, whose digits take quadratic time.
    fn pay(&mut self, text: &str) -> Result<(), Limit> {
        let bytes = text.len() as u64;
        self.machine.meter.spend(500 + bytes.saturating_mul(10 + bytes / 2_000))?;
        self.machine.meter.hold(100 + 4 * bytes)
    }
}

/// `text` as a DOT string, which shows it as it is.
fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", escaped.replace('\n', "\\n"))
}
