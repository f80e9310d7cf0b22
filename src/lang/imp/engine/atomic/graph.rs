//! The finite graph of atomic steps that a command means.

use std::ops::Range;
use std::sync::Arc;

use super::expressions::Value;
use super::traps::Head;
use crate::store::{Int, Name};
use crate::syntax::Span;

/// The index of a [`Node`].
pub(super) type Place = usize;

/// The place of a process that is not running, and of the end of the program.
pub(super) const IDLE: Place = 0;
/// The place of a process that waits for those it has started.
pub(super) const FORKED: Place = 1;

/// The meaning of a command: atomic steps, and the links between them.
pub(crate) struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) entry: Place,
    pub(super) declarations: Vec<Declaration>,
    pub(super) handlers: Vec<Handler>,
    /// For each process that a `∥` starts: the entry of its parent, and its place in the `∥`.
    pub(super) paths: Vec<(Option<usize>, usize)>,
    /// The heads of the loops that may be proved endless.
    pub(super) heads: rustc_hash::FxHashMap<Place, Head>,
    /// The names of the first slots. The others are for locals.
    pub(super) variables: Vec<Name>,
    pub(super) arrays: Vec<Name>,
    pub(super) slots: Slots,
    pub(super) height: usize,
}

/// A count of the slots of each kind in a frame.
#[derive(Clone, Copy, Default)]
pub(super) struct Slots {
    pub numbers: usize,
    pub arrays: usize,
    pub processes: usize,
}

/// The slots that belong to a part of the program.
pub(super) type Region = Range<Slots>;

/// A process rests only at an atom. It passes the other nodes as part of the step before.
pub(super) enum Node {
    Atom(Atom),
    /// The program ends.
    End,
    /// The scope of a declaration starts. Its initialiser is pending until the next step in it.
    Enter {
        pending: usize,
        next: Place,
    },
    /// A scope ends. Its slots are cleared, so that equal configurations have equal frames.
    Leave {
        region: Region,
        next: Place,
    },
    /// A loop unfolds, if the depth allows.
    Unfold {
        counter: usize,
        next: Place,
        cut: Place,
    },
    /// A process starts others.
    Fork {
        parent: usize,
        entries: Vec<Place>,
    },
    /// A process ends. After the last of `all`, their parent goes on.
    Join {
        process: usize,
        all: Arc<[usize]>,
        next: Place,
    },
}

/// An atomic step, and where it stands.
pub(super) struct Atom {
    pub action: Action,
    pub site: Site,
    pub span: Option<Span>,
    /// Whether a loop comes back to it. Every cycle passes such an atom.
    pub is_head: bool,
}

/// What surrounds a command.
#[derive(Clone, Default)]
pub(super) struct Site {
    /// The slot of its process, and that process's entry in [`Graph::paths`], unless it is the first.
    pub process: usize,
    pub path: Option<usize>,
    /// The innermost declaration whose first step it may be.
    pub opens: Option<usize>,
    /// The innermost handler.
    pub handler: Option<usize>,
    /// Whether it is in a critical region, and so a part of the step that entered the region.
    pub is_critical: bool,
}

pub(super) enum Action {
    /// Assigns any number of variables at once. With none, it is `skip`.
    Assign(Vec<(Target, Value<Int>)>, Place),
    Update(Target, [Value<Int>; 2], Place),
    AssignArray(Target, Vec<Value<Int>>, Place),
    Test(Value<bool>, [Place; 2]),
    Fail(Option<Name>),
    Write(Value<Int>, Place),
    Read(Target, Place),
    /// Takes any true guard. If there is none, it goes to the last place, or else aborts.
    Choose(Vec<(Value<bool>, Place)>, Option<Place>),
    /// Takes any offer that another process meets.
    Select(Vec<Offer>),
    /// F⁰⊥: the depth has run out.
    Cut,
}

/// A variable, an array or a channel, with its slot.
pub(super) struct Target {
    pub name: Name,
    pub slot: usize,
}

pub(super) struct Offer {
    pub channel: Target,
    pub side: Side,
    pub next: Place,
}

pub(super) enum Side {
    Send(Value<Int>),
    Receive(Target),
}

/// A local is invisible to other processes, so it has a slot of its own. Its initialiser is
/// evaluated in the same step as the first of its scope (Reynolds §6.2).
pub(super) struct Declaration {
    /// The slot that is not 0 until that step.
    pub pending: usize,
    pub slot: usize,
    /// The first and last index, for an array.
    pub range: Option<[Value<Int>; 2]>,
    pub initial: Value<Int>,
    pub site: Site,
}

pub(super) struct Handler {
    pub label: Option<Name>,
    /// The slots of the command that it guards, whose scopes and processes a failure ends.
    pub region: Region,
    pub entry: Place,
    pub outer: Option<usize>,
}

impl Graph {
    /// The atom at `place`, unless a process there is idle or has forked.
    #[inline]
    pub(super) fn atom(&self, place: Place) -> Option<&Atom> {
        if let Node::Atom(atom) = &self.nodes[place] { Some(atom) } else { None }
    }

    /// A process's place in each `∥` around it, the outermost first.
    pub(super) fn path(&self, entry: Option<usize>) -> Vec<usize> {
        let entries = std::iter::successors(entry, |&k| self.paths[k].0);
        let mut path: Vec<_> = entries.map(|k| self.paths[k].1).collect();
        path.reverse();
        path
    }

    /// Every slot but those of the global variables and arrays.
    pub(super) fn locals(&self) -> Region {
        Slots { numbers: self.variables.len(), arrays: self.arrays.len(), processes: 0 }..self.slots
    }
}

impl Slots {
    pub fn max(self, other: Self) -> Self {
        Self {
            numbers: self.numbers.max(other.numbers),
            arrays: self.arrays.max(other.arrays),
            processes: self.processes.max(other.processes),
        }
    }

    pub fn total(self) -> u64 {
        (self.numbers + self.arrays + self.processes) as u64
    }
}
