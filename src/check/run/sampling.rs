//! The settings of a check.

use crate::domain::Budget;

/// The kinds of sample, in the order of their claims on more fuel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Small,
    /// One that the search expects to reach something new.
    Aimed,
    Random,
    /// One that is tried in case it is cheap, and is no sample unless it is decided.
    Extra,
}

/// How hard a check tries for a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proving {
    Never,
    Briefly,
    /// At length, and without one the check is inconclusive.
    Required,
}

impl Proving {
    /// The fuel of an attempt.
    pub const fn fuel(self) -> u64 {
        match self {
            Self::Never => 0,
            Self::Briefly => 400_000_000,
            Self::Required => 4_000_000_000,
        }
    }
}

/// How a check samples. Its verdict depends on these settings alone, never on the machine.
///
/// Small inputs come first: the first few hundred in order of size, then those made of the
/// programs' constants. The rest are random. Each sample starts on a little fuel, and only
/// undecided ones get more.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sampling {
    pub(crate) seed: u64,
    pub(crate) samples: u64,
    pub(crate) budget: Budget,
    /// The last class of samples that must all be decided.
    pub(crate) must_decide: Class,
    pub(crate) proving: Proving,
}

impl Sampling {
    /// 4,000 samples, the default budget, and the seed 0. A short attempt at a proof follows.
    pub const fn new() -> Self {
        Self {
            seed: 0,
            samples: 4_000,
            budget: Budget::new(),
            must_decide: Class::Small,
            proving: Proving::Briefly,
        }
    }

    /// 48 samples on little fuel, a short search and no proof: enough for one case of a law.
    pub const fn quick() -> Self {
        Self::new().samples(48).budget(Budget::new().fuel(100_000)).proving(Proving::Never)
    }

    /// Sets the seed of the random samples and of the search.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many inputs are sampled at first. A short search adds more. From 100 on it is the whole
    /// guided search, whose work grows with this number. From 4,000 on, cheap programs get up to 100,000.
    pub const fn samples(self, samples: u64) -> Self {
        Self { samples, ..self }
    }

    /// Sets the most that one run may use. More fuel than the default is also given to the check
    /// as a whole.
    pub const fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Makes any undecided sample inconclusive, not only a small one.
    pub const fn strict(self) -> Self {
        Self { must_decide: Class::Random, ..self }
    }

    /// Tries for a proof at length, and makes the check inconclusive if there is none.
    pub const fn prove(self) -> Self {
        self.proving(Proving::Required)
    }

    pub(crate) const fn proving(self, proving: Proving) -> Self {
        Self { proving, ..self }
    }

    /// Whether the check searches at length, and goes on beyond its first samples.
    pub(super) fn is_thorough(&self) -> bool {
        self.samples >= 100
    }
}

impl Default for Sampling {
    fn default() -> Self {
        Self::new()
    }
}
