//! How the two programs of an instance are compared, in every language.

use crate::check::run::sampling::Proving;
use crate::check::{Equivalence, LawTest, Meaning, Observation, Sample, Sampling, Verdict};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Relation {
    Equals,
    RefinesTo,
}

impl Relation {
    /// Its sign where it is claimed, and where it is denied.
    pub fn signs(self) -> [&'static str; 2] {
        if self == Self::Equals { ["≡", "≢"] } else { ["⊑", "⋢"] }
    }
}

pub(crate) struct Comparison<I> {
    pub relation: Relation,
    pub equivalence: Equivalence<I>,
    pub sampling: Sampling,
}

impl<I: Sample> Comparison<I> {
    pub fn new() -> Self {
        Self {
            relation: Relation::Equals,
            equivalence: Equivalence::new(),
            sampling: Sampling::quick(),
        }
    }

    /// `runner`, with one allowance of work for all its instances, so that a hard one does not cost
    /// its whole budget a thousand times.
    pub fn shared_by(&self, mut runner: LawTest) -> LawTest {
        let each = self.sampling.samples.saturating_mul(self.sampling.budget.fuel_limit());
        runner.work = runner.cases.max(1_000).saturating_mul(each.max(4_800_000) / 3 * 2);
        runner
    }

    /// The verdict on inputs that the runner's seed chooses.
    pub fn verdict<O: Observation>(
        &self,
        runner: LawTest,
        left: &Meaning<I, O>,
        right: &Meaning<I, O>,
    ) -> Verdict<I, O> {
        let sampling = self
            .sampling
            .proving(Proving::Never)
            .seed(self.sampling.seed.wrapping_add(runner.seed));
        let equivalence = self.equivalence.clone().sampling(sampling);
        match self.relation {
            Relation::Equals => equivalence.check(left, right),
            Relation::RefinesTo => equivalence.refines(left, right),
        }
    }
}

impl<I> Clone for Comparison<I> {
    fn clone(&self) -> Self {
        Self { equivalence: self.equivalence.clone(), ..*self }
    }
}
