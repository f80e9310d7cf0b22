//! What is known of a term's Böhm tree: its normal form, with ⊥ for each part that has no head
//! normal form. Parts that are shared are shared here, so a tree that repeats itself is a cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::code::Spelling;
use super::heap::Id;
use super::machine::{Layer, Machine, Stop};
use crate::domain::Limit;

/// The number of a node. The root is 0.
pub(crate) type NodeId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Abstraction {
        binder: Id,
        name: Spelling,
        body: NodeId,
    },
    Application(NodeId, NodeId),
    /// The variable of the nearest abstraction with this binder.
    Bound(Id),
    Free(Spelling),
    /// A part that is proved to have no head normal form.
    Bottom,
    /// A part that the budget did not reach.
    Unknown,
}

impl Node {
    pub fn parts(self) -> impl DoubleEndedIterator<Item = NodeId> {
        match self {
            Self::Abstraction { body, .. } => [Some(body), None],
            Self::Application(operator, operand) => [Some(operator), Some(operand)],
            _ => [None, None],
        }
        .into_iter()
        .flatten()
    }
}

/// How far the parts of a term are reduced.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// Not at all: the graph is the term as it stands.
    AsItStands,
    /// Until a part is ⊥, which leaves the term no normal form.
    NormalForm,
    WholeTree,
}

impl Reach {
    /// The fuel of a node. That of a whole tree pays for comparing it too.
    pub fn fuel(self) -> u64 {
        if self == Self::WholeTree { 1_000 } else { 400 }
    }
}

pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// The limit that left nodes unknown.
    pub limit: Option<Limit>,
}

impl Graph {
    /// The graph of which nothing is known.
    pub fn unknown(limit: Limit) -> Self {
        Self { nodes: vec![Node::Unknown], limit: Some(limit) }
    }

    pub fn of(term: Id, reach: Reach, machine: &mut Machine) -> Self {
        let (nodes, places, agenda) = Default::default();
        let mut explorer = Explorer { machine, reach, nodes, places, agenda };
        let result = explorer.explore(term);
        explorer.machine.meter.release(explorer.nodes.len() as u64 * Explorer::BYTES);
        match result {
            Err(limit) if explorer.nodes.is_empty() => Self::unknown(limit),
            result => Self { nodes: explorer.nodes, limit: result.err() },
        }
    }

    pub fn node(&self, place: NodeId) -> Node {
        self.nodes[place as usize]
    }

    /// The number of nodes in the tree, or `None` if it is a part of itself, and so infinite.
    pub fn size(&self) -> Option<u64> {
        #[derive(Clone, Copy)]
        enum Count {
            NotBegun,
            Begun,
            Done(u64),
        }
        let mut counts = vec![Count::NotBegun; self.nodes.len()];
        let mut path = vec![0];
        let mut size = 0;
        'path: while let Some(&place) = path.last() {
            counts[place as usize] = Count::Begun;
            size = 1u64;
            for part in self.node(place).parts() {
                match counts[part as usize] {
                    Count::Done(nodes) => size = size.saturating_add(nodes),
                    Count::Begun => return None,
                    Count::NotBegun => {
                        path.push(part);
                        continue 'path;
                    }
                }
            }
            counts[place as usize] = Count::Done(size);
            path.pop();
        }
        Some(size)
    }
}

/// A node to fill in. One that takes long waits for the others, so that it cannot hide them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// The number of contractions after which it has its turn.
    due: u64,
    place: NodeId,
    term: Id,
    allowance: u64,
}

struct Explorer<'a, 'b> {
    machine: &'a mut Machine<'b>,
    reach: Reach,
    nodes: Vec<Node>,
    places: FxHashMap<Id, NodeId>,
    agenda: BinaryHeap<Reverse<Task>>,
}

impl Explorer<'_, '_> {
    const BYTES: u64 = 100;
    const FIRST_ALLOWANCE: u64 = 1 << 8;

    fn explore(&mut self, term: Id) -> Result<(), Limit> {
        self.place(term)?;
        while let Some(Reverse(task)) = self.agenda.pop() {
            let value = match self.reach {
                Reach::AsItStands => Ok(task.term),
                _ => self.machine.evaluate(task.term, task.allowance),
            };
            match value {
                Ok(value) => self.nodes[task.place as usize] = self.node(value, task.place)?,
                Err(Stop::Repeats) => {
                    self.nodes[task.place as usize] = Node::Bottom;
                    if self.reach == Reach::NormalForm {
                        break;
                    }
                }
                Err(Stop::Paused) => {
                    let allowance = task.allowance.saturating_mul(4);
                    let due = self.machine.contractions().saturating_add(allowance);
                    self.agenda.push(Reverse(Task { due, allowance, ..task }));
                }
                Err(Stop::Spent(limit)) => return Err(limit),
                Err(Stop::Unbound(_)) => unreachable!("reduction passes free variables"),
            }
        }
        Ok(())
    }

    fn node(&mut self, value: Id, place: NodeId) -> Result<Node, Limit> {
        if self.machine.seeks_the_limit() {
            let earlier = self.nodes[*self.places.entry(value).or_insert(place) as usize];
            if earlier != Node::Unknown {
                return Ok(earlier);
            }
        }
        Ok(match self.machine.layer(value)? {
            Layer::Abstraction { binder, name, body } => {
                Node::Abstraction { binder, name, body: self.place(body)? }
            }
            Layer::Application(operator, operand) => {
                Node::Application(self.place(operator)?, self.place(operand)?)
            }
            Layer::Bound(binder) => Node::Bound(binder),
            Layer::Free(name) => Node::Free(name),
        })
    }

    /// The place of a term's node, which is on the agenda if it is new.
    fn place(&mut self, term: Id) -> Result<NodeId, Limit> {
        if let Some(&place) = self.places.get(&term) {
            return Ok(place);
        }
        self.machine.meter.spend(self.reach.fuel())?;
        self.machine.meter.hold(Self::BYTES)?;
        let place = NodeId::try_from(self.nodes.len()).map_err(|_| Limit::Memory)?;
        self.nodes.push(Node::Unknown);
        if self.machine.seeks_the_limit() {
            self.places.insert(term, place);
        }
        let (due, allowance) = (self.machine.contractions(), Self::FIRST_ALLOWANCE);
        self.agenda.push(Reverse(Task { due, place, term, allowance }));
        Ok(place)
    }
}
