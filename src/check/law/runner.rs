//! The runner of laws: it draws cases from a seed, and shrinks the first that refutes one.

use std::fmt::Debug;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::allowance::Allowance;
use super::report::{Counterexample, LawReport};
use crate::check::caught::caught;
use crate::check::{Answer, Observation, PassTest, Program, Property, Reason, Sample, Verdict};

/// A seeded runner of laws. Unlike plain quickcheck, it does not pass a law whose cases were
/// mostly inconclusive.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LawTest {
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    pub(super) size: usize,
    pub(super) only: Option<u64>,
    /// The fuel for all the cases. Shrinking a counterexample gets half as much again.
    pub(super) work: u64,
}

impl LawTest {
    /// 200 cases of sizes up to 20, from the seed 0.
    pub const fn new() -> Self {
        Self { seed: 0, cases: 200, size: 20, only: None, work: u64::MAX }
    }

    /// Sets the seed of the cases, and of the inputs on which a conjecture or a transformation is
    /// tried.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of cases.
    pub const fn cases(self, cases: u64) -> Self {
        Self { cases, ..self }
    }

    /// Sets the largest size that quickcheck's generators are given.
    pub const fn size(self, size: usize) -> Self {
        Self { size, ..self }
    }

    /// Tries only the case with this number, which a report gives. The first is 1.
    pub const fn only(self, case: u64) -> Self {
        Self { only: Some(case), ..self }
    }

    /// The number of each case, with the source and the size to draw it from.
    pub(super) fn draws(self) -> impl Iterator<Item = (u64, Rng, usize)> {
        let mut seeds = Rng::with_seed(self.seed);
        let all = (1..=self.only.unwrap_or(self.cases)).zip((1..=self.size.max(1)).cycle());
        let all = all.map(move |(number, size)| (number, seeds.fork(), size));
        all.filter(move |(number, ..)| self.only.is_none_or(|only| only == *number))
    }

    /// Tests a law, and shrinks the first case that refutes it or on which it panics.
    pub fn run<A: Arbitrary, P: Property<A>>(
        &self,
        law: P,
    ) -> LawReport<Counterexample<A, P::Input, P::Output>> {
        self.run_with(arbitrary, A::shrink, |case| Ok(law.verdict(case.clone())))
    }

    /// Tests that a transformation keeps meanings. A counterexample is the smallest program found,
    /// with the smallest input on which it and its image differ; or one on which the transformation
    /// panics, or gives what has no meaning. [`PassTest`] has more settings.
    pub fn preserves_meaning<P: Program<Input: Sample, Output: Observation> + Arbitrary>(
        &self,
        transformation: impl Fn(&P) -> P,
    ) -> LawReport<Counterexample<P, P::Input, P::Output>> {
        PassTest::of(*self, transformation).try_cases().0
    }

    /// [`run`](Self::run), with a generator and a shrinker in the place of `Arbitrary`. A case
    /// that cannot be checked is undecided.
    pub(crate) fn run_with<A, I, O, Smaller: Iterator<Item = A>>(
        &self,
        generate: impl Fn(&mut Rng, usize) -> A,
        shrink: impl Fn(&A) -> Smaller,
        check: impl Fn(&A) -> Result<Verdict<I, O>, Reason>,
    ) -> LawReport<Counterexample<A, I, O>> {
        self.run_on(&Allowance::new(*self, []), generate, shrink, check)
    }

    /// [`run_with`](Self::run_with), on an allowance from which the closures spend too.
    pub(crate) fn run_on<A, I, O, Smaller: Iterator<Item = A>>(
        &self,
        allowance: &Allowance,
        generate: impl Fn(&mut Rng, usize) -> A,
        shrink: impl Fn(&A) -> Smaller,
        check: impl Fn(&A) -> Result<Verdict<I, O>, Reason>,
    ) -> LawReport<Counterexample<A, I, O>> {
        /// A guess at the work of shrinking a witness.
        const WITNESS: u64 = 2_000_000;
        let mut report = LawReport::new(*self);
        let judged = |case: A| {
            let verdict = caught(|| check(&case)).and_then(|verdict| verdict);
            let verdict = verdict.unwrap_or_else(|why| Verdict::not_started(why, self.seed));
            allowance.spend(verdict.work.saturating_add(verdict.witness().map_or(0, |_| WITNESS)));
            Counterexample { case, image: None, verdict }
        };
        for (_, mut rng, size) in self.draws().take_while(|_| !allowance.is_spent()) {
            let tried = judged(generate(&mut rng, size));
            report.run.cases += 1;
            report.run.decided += u64::from(tried.verdict.standing() != Answer::Inconclusive);
            if tried.verdict.is_failure() {
                allowance.reset(self.work / 2);
                let smallest = tried.shrunk(&shrink, judged);
                report.run.has_panicked =
                    matches!(smallest.verdict.reason(), Some(Reason::Panicked(_)));
                report.counterexample = Some(smallest);
                break;
            }
        }
        report
    }
}

impl<A, I, O> Counterexample<A, I, O> {
    /// The smallest case that fails in the same way.
    pub(super) fn shrunk<Smaller: Iterator<Item = A>>(
        mut self,
        shrink: impl Fn(&A) -> Smaller,
        judged: impl Fn(A) -> Self,
    ) -> Self {
        const MOST_SHRINKS: usize = 20_000;
        let way =
            |one: &Self| (one.verdict.standing(), one.verdict.reason().map(std::mem::discriminant));
        let mut tries = 0..MOST_SHRINKS;
        while let Some(smaller) = (shrink(&self.case).zip(&mut tries))
            .map(|(case, _)| judged(case))
            .find(|smaller| way(smaller) == way(&self))
        {
            self = smaller;
        }
        self
    }
}

fn arbitrary<A: Arbitrary>(rng: &mut Rng, size: usize) -> A {
    A::arbitrary(&mut generator(rng, size))
}

pub(super) fn generator(rng: &mut Rng, size: usize) -> Gen {
    Gen::from_size_and_seed(size, rng.get_seed())
}

impl Default for LawTest {
    fn default() -> Self {
        Self::new()
    }
}

/// Tests a law with the default [`LawTest`].
///
/// # Panics
/// With the report, if a case refutes the law or too few are decided.
#[track_caller]
pub fn assert_law<A: Arbitrary + Debug>(law: impl Property<A>) {
    let report = LawTest::new().run(law);
    assert!(report.answer() == Answer::Agree, "the law {report}");
}

/// Tests, on 2,000 random programs, that a transformation keeps meanings. It accepts one that changes
/// nothing, which a [`PassTest`] does not.
///
/// # Panics
/// With the smallest program and input found that show otherwise, or if too few cases are decided.
#[track_caller]
pub fn assert_preserves_meaning<
    P: Program<Input: Sample, Output: Observation> + Arbitrary + Debug,
>(
    transformation: impl Fn(&P) -> P,
) {
    let report = LawTest::new().cases(2_000).preserves_meaning(transformation);
    assert!(report.answer() == Answer::Agree, "keeping the meaning {report}");
}
