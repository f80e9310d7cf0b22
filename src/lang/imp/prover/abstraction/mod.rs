//! The abstract meaning of a loop's turn: one more algebra of the fold.
//!
//! It maps a [`Path`], which stands for a set of states, to paths that hold every state in which
//! the command can end. A run that is ⊥ ends in no state, so it needs no path: an inner loop need
//! not be shown to end, and a write need not be shown to be inside its array.

mod commands;
mod expressions;
mod path;
mod template;

pub(crate) use path::Path;
pub(crate) use template::{Region, Template, settle};

use crate::domain::{Meter, with_room};
use crate::lang::imp::syntax::Phrase;
use crate::lang::imp::{Arithmetic, Assertion, Command};
use crate::logic::{Attempt, GaveUp, Polynomial, Symbol};
use crate::store::{Array, Int, Name, State};
use commands::Transformer;

/// The elements at the start of an array that are told apart.
pub(super) const CELLS: usize = 8;

/// What the abstract meaning follows. Any other variable or array may hold anything at any time,
/// so every footprint is sound. It has at most 64 slots.
#[derive(Clone, Default)]
pub(crate) struct Footprint {
    /// Slot k holds the kth variable.
    pub variables: Vec<Name>,
    /// Each array, with the first of its [`CELLS`] slots if the loop may write to it.
    pub arrays: Vec<(Name, Option<usize>)>,
}

impl Footprint {
    pub fn slots(&self) -> usize {
        self.variables.len() + CELLS * self.arrays.iter().filter(|(_, at)| at.is_some()).count()
    }

    /// The set that holds this one state.
    pub fn path_at(&self, state: &State) -> Path {
        let mut values: Vec<_> = self.variables.iter().map(|x| state.get(x)).collect();
        for (name, _) in self.arrays.iter().filter(|(_, at)| at.is_some()) {
            let padding = std::iter::repeat(Int::ZERO);
            values.extend(state.array(name).iter().cloned().chain(padding).take(CELLS));
        }
        Path::new(values.into_iter().map(Polynomial::from).collect())
    }

    /// The set of all states.
    pub fn any_path(&self) -> Path {
        Path::new((0..self.slots() as Symbol).map(Polynomial::symbol).collect())
    }

    fn slot(&self, x: &Name) -> Option<usize> {
        self.variables.iter().position(|other| other == x)
    }

    fn array(&self, name: &Name) -> Option<(usize, Option<usize>)> {
        let position = self.arrays.iter().position(|(other, _)| other == name)?;
        Some((position, self.arrays[position].1))
    }
}

/// How a path leaves a command, other than normally.
enum Exit {
    Abort(Option<Name>),
    /// A read, a write, or something else that no proof may pass.
    Escape,
}

/// The context of an abstract run.
pub(crate) struct Run<'a> {
    pub meter: Meter,
    /// The footprint's arrays at the loop's head. Without them, every element and bound is unknown.
    arrays: &'a [Array],
    exits: Vec<(Exit, Path)>,
    /// How many more turns of inner loops may be followed one by one.
    unrollings: usize,
    /// The elements of unchanged arrays that have been read: the array's place, and theirs in it.
    pub read: Vec<(usize, usize)>,
    /// Notes for a guesser, if it wants any.
    pub notes: Option<Vec<Landmark>>,
}

impl<'a> Run<'a> {
    pub fn new(meter: Meter, arrays: &'a [Array]) -> Self {
        Self { meter, arrays, exits: Vec::new(), unrollings: 0, read: Vec::new(), notes: None }
    }

    fn note(&mut self, landmark: impl FnOnce() -> Landmark) {
        if let Some(notes) = &mut self.notes {
            notes.push(landmark());
        }
    }
}

/// A quantity on which the course of a turn depends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Landmark {
    Sign(Polynomial),
    Residue(Polynomial, Int),
}

/// The algebra.
struct Abstraction<'a> {
    arithmetic: Arithmetic,
    footprint: &'a Footprint,
}

/// The abstract meaning of one turn: a command that aborts where the loop would end.
pub(crate) struct Turn {
    pub footprint: Footprint,
    /// The differences that the loop's test compares with 0, as forms.
    pub tested: Vec<Polynomial>,
    meaning: Transformer,
    height: usize,
}

impl Turn {
    pub fn new(
        arithmetic: Arithmetic,
        footprint: Footprint,
        turn: &Command,
        test: &Assertion,
    ) -> Option<Self> {
        let height = Phrase::Comm(turn).height().ok()?;
        let algebra = &mut Abstraction { arithmetic, footprint: &footprint };
        let (meaning, tested) = (turn.fold(algebra).ok()?, test.fold(algebra).forms);
        Some(Self { footprint, tested, meaning, height })
    }

    /// The paths that come back to the loop's head, whether or not others leave the loop.
    pub fn onward(&self, path: Path, run: &mut Run) -> Attempt<Vec<Path>> {
        run.exits.clear();
        run.unrollings = 32;
        with_room(2 * self.height, || self.meaning.apply(path, run))
    }

    /// The paths after so many turns. It gives up unless it is sure that none leaves the loop.
    pub fn confined(&self, path: Path, turns: usize, run: &mut Run) -> Attempt<Vec<Path>> {
        let mut paths = vec![path];
        for _ in 0..turns {
            for path in std::mem::take(&mut paths) {
                paths.extend(self.onward(path, run)?);
                for (_, exit) in &run.exits {
                    if !exit.knowledge.is_refuted(&mut run.meter)? {
                        return Err(GaveUp);
                    }
                }
            }
        }
        Ok(paths)
    }
}
