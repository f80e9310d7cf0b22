//! What a meaning depends on, which tells a check what to sample.

use std::collections::BTreeSet;

use crate::store::{Int, Name};

/// The variables, arrays and arguments that a meaning takes, and the constants in its text.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Signature {
    pub(crate) variables: BTreeSet<Name>,
    pub(crate) arrays: BTreeSet<Name>,
    /// One number for a program; all of them for programs that are checked together.
    pub(crate) arities: BTreeSet<usize>,
    pub(crate) constants: BTreeSet<Int>,
    pub(crate) reads_input: bool,
    /// The variables whose first values no run reads.
    pub(crate) unread: BTreeSet<Name>,
    /// The variables that every run assigns before it ends.
    pub(crate) overwritten: BTreeSet<Name>,
}

impl Signature {
    /// The signature of a meaning that depends on nothing.
    pub fn new() -> Self {
        Self::default()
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

    /// All that is in any of the signatures.
    pub(crate) fn union<'a>(signatures: impl IntoIterator<Item = &'a Self>) -> Self {
        signatures.into_iter().fold(Self::new(), |mut all, one| {
            all.arities.extend(&one.arities);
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
        let is_read =
            |x: &Name| all().any(|side| side.variables.contains(x) && !side.unread.contains(x));
        let is_observed = |x: &Name| observed.is_none_or(|names| names.contains(x));
        let may_survive = |x: &Name| sides.iter().any(|side| !side.overwritten.contains(x));
        let mut union = Self::union(all());
        union.variables.retain(|x| is_read(x) || (is_observed(x) && may_survive(x)));
        union
    }
}

/// The signature of a meaning that depends on these variables.
impl<N: Into<Name>, const K: usize> From<[N; K]> for Signature {
    fn from(variables: [N; K]) -> Self {
        Self::new().variables(variables)
    }
}
