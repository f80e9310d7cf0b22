//! What a meaning depends on, which tells a check what to sample.

use std::any::TypeId;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::store::{Int, Integers, Name, Range};
use crate::syntax::{AnyTree, Form, Piece, Tree};

/// The variables, arrays and arguments that a meaning takes, and the constants in its text.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Signature {
    pub(crate) variables: BTreeSet<Name>,
    pub(crate) arrays: BTreeSet<Name>,
    /// One number for a program; all of them for programs that are checked together.
    pub(crate) arities: BTreeSet<usize>,
    pub(crate) constants: BTreeSet<Int>,
    /// Where the numbers of an input lie.
    pub(crate) range: Range,
    pub(crate) reads_input: bool,
    /// What becomes of the first value of each variable that no run reads.
    pub(crate) unread: BTreeMap<Name, Unread>,
    /// Constants that are not numbers.
    pub(crate) symbols: BTreeSet<Name>,
    /// The type and the hash of each [hint](Self::hint).
    pub(crate) hints: BTreeSet<(TypeId, u64)>,
}

/// What becomes of a first value that is not read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unread {
    MayRemain,
    Lost,
}

impl Signature {
    /// The signature of a meaning that depends on nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variables and the numerals of a tree.
    pub fn of(tree: &Tree<impl Form>) -> Self {
        Self::of_any(&tree.any())
    }

    fn of_any(tree: &AnyTree) -> Self {
        tree.subtrees().flat_map(|tree| tree.pieces()).fold(Self::new(), |all, piece| match piece {
            Piece::Variable(x) => all.variables([x]),
            Piece::Int(n) => all.constants([n]),
            _ => all,
        })
    }

    /// Says which integers there are, so that only those are sampled, and their ends are.
    pub fn integers(self, integers: Integers) -> Self {
        let range = integers.range();
        let ends = range.least().into_iter().chain(range.most()).filter(|end| !end.is_zero());
        Self { range, ..self.constants(ends) }
    }

    /// Adds variables that the meaning reads or assigns.
    pub fn variables(mut self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        self.variables.extend(names.into_iter().map(Into::into));
        self
    }

    /// Adds arrays that the meaning reads or assigns.
    pub fn arrays(mut self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        self.arrays.extend(names.into_iter().map(Into::into));
        self
    }

    /// Says that the meaning takes `count` positional arguments.
    pub fn arguments(mut self, count: usize) -> Self {
        self.arities.insert(count);
        self
    }

    /// Adds numbers that are worth trying as inputs, with their neighbours.
    pub fn constants(mut self, numbers: impl IntoIterator<Item: Into<Int>>) -> Self {
        self.constants.extend(numbers.into_iter().map(Into::into));
        self
    }

    /// The variables and then the arrays, each in order.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.variables.iter().chain(&self.arrays)
    }

    /// A member of `hints`. Each type of input has its own type of hints on what is worth drawing.
    pub(crate) fn hint<H: Hash + 'static>(hint: H) -> (TypeId, u64) {
        (TypeId::of::<H>(), FxBuildHasher.hash_one(hint))
    }

    /// Whether a run may read the first value of `x`.
    pub(crate) fn reads(&self, x: &Name) -> bool {
        self.variables.contains(x) && !self.unread.contains_key(x)
    }

    /// All that is in any of the signatures.
    pub(crate) fn union<'a>(signatures: impl IntoIterator<Item = &'a Self>) -> Self {
        signatures.into_iter().fold(Self::new(), |mut all, one| {
            all.arities.extend(&one.arities);
            all.hints.extend(&one.hints);
            all.symbols.extend(one.symbols.iter().cloned());
            all.range = all.range.intersection(&one.range);
            all.reads_input |= one.reads_input;
            all.variables(&one.variables).arrays(&one.arrays).constants(&one.constants)
        })
    }

    /// What to sample for `sides` and an assumption: their union, less each variable whose first
    /// value can show in no outcome.
    pub(crate) fn to_sample(
        sides: &[&Self],
        assumption: Option<&Self>,
        observed: Option<&[Name]>,
    ) -> Self {
        let all = || sides.iter().copied().chain(assumption);
        let is_read = |x: &Name| all().any(|side| side.reads(x));
        let is_observed = |x: &Name| observed.is_none_or(|names| names.contains(x));
        let remains = |x: &Name| sides.iter().any(|side| side.unread.get(x) != Some(&Unread::Lost));
        let mut union = Self::union(all());
        union.variables.retain(|x| is_read(x) || (is_observed(x) && remains(x)));
        union
    }
}

/// The signature of a meaning that depends on these variables.
impl<N: Into<Name>, const K: usize> From<[N; K]> for Signature {
    fn from(variables: [N; K]) -> Self {
        Self::new().variables(variables)
    }
}
