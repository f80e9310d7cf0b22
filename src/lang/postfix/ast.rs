//! The abstract syntax of PostFix.

use std::cmp::Ordering;
use std::ops::Deref;
use std::sync::Arc;

use crate::store::{Int, Operator};
use crate::syntax::{Form, Part, Tree};

/// `(postfix N Q)`: commands that start on a stack of N integer arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub(super) arity: usize,
    pub(super) body: Commands,
}

impl Program {
    /// `(postfix arity body)`
    pub fn new(arity: usize, body: Commands) -> Self {
        Self { arity, body }
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Its commands.
    pub fn body(&self) -> &Commands {
        &self.body
    }

    /// The number of its commands, at every level.
    pub fn size(&self) -> usize {
        self.body.size()
    }
}

/// A command sequence, perhaps empty. It is collected from commands or their forms, and derefs to
/// a slice of commands. A clone shares them.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Commands(Arc<Vec<Command>>);

impl Commands {
    /// The number of its commands, at every level.
    pub fn size(&self) -> usize {
        self.sequences().map(|(sequence, _)| sequence.len()).sum()
    }

    /// This sequence and all those nested in it, each with its depth from 0.
    pub(super) fn sequences(&self) -> impl Iterator<Item = (&Self, usize)> {
        let mut pending = vec![(self, 0)];
        std::iter::from_fn(move || {
            let (sequence, depth) = pending.pop()?;
            for command in sequence.iter() {
                if let Comm::Sequence(nested) = command.form() {
                    pending.push((nested, depth + 1));
                }
            }
            Some((sequence, depth))
        })
    }
}

impl Deref for Commands {
    type Target = [Command];

    fn deref(&self) -> &[Command] {
        &self.0
    }
}

impl<C: Into<Command>> FromIterator<C> for Commands {
    fn from_iter<I: IntoIterator<Item = C>>(commands: I) -> Self {
        Self(Arc::new(commands.into_iter().map(Into::into).collect()))
    }
}

/// A command.
pub type Command = Tree<Comm>;

/// The forms of a command.
#[derive(Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comm {
    /// `N`
    Constant(Int),
    /// `(Q)`, an executable sequence
    Sequence(Commands),
    /// `pop`
    Pop,
    /// `swap`
    Swap,
    /// `dup`
    Dup,
    /// `add`, `sub`, `mul`, `div` or `rem`
    Arithmetic(Operator),
    /// `lt`, `eq` or `gt`
    Compare(Ordering),
    /// `nget`
    Nget,
    /// `sel`
    Sel,
    /// `exec`
    Exec,
}

impl Form for Program {
    fn parts(&mut self) -> Vec<Part<'_>> {
        parts!["postfix", Arc::make_mut(&mut self.body.0)]
    }
}

impl Form for Comm {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Self::Constant(n) => parts![n],
            Self::Sequence(commands) => parts![Arc::make_mut(&mut commands.0)],
            word => parts![word.word()],
        }
    }
}

impl Comm {
    /// The commands that are one word.
    pub(super) fn words() -> impl Iterator<Item = Self> {
        let moves = [Self::Pop, Self::Swap, Self::Dup, Self::Nget, Self::Sel, Self::Exec];
        let comparisons = crate::lang::calculator::ORDERINGS.map(Self::Compare);
        Operator::ALL.map(Self::Arithmetic).into_iter().chain(comparisons).chain(moves)
    }

    /// How many values it pops, and how many it then pushes; for `exec`, before the sequence runs.
    pub(super) fn effect(&self) -> (usize, usize) {
        match self {
            Self::Constant(_) | Self::Sequence(_) => (0, 1),
            Self::Pop | Self::Exec => (1, 0),
            Self::Swap => (2, 2),
            Self::Dup => (1, 2),
            Self::Arithmetic(_) | Self::Compare(_) => (2, 1),
            Self::Nget => (1, 1),
            Self::Sel => (3, 1),
        }
    }
}
