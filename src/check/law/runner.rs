//! The runner of laws: it draws cases from a seed, and shrinks the first that refutes one.

use std::fmt::{self, Debug, Display};

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::allowance::Allowance;
use super::comparison::Comparison;
use crate::check::{Answer, Observation, Program, Reason, Sample, Verdict};

/// A function from one to four random values to a [`Verdict`]. `A` is the tuple of its arguments.
pub trait Property<A> {
    /// What the programs run on.
    type Input: Sample;
    /// What is seen of their runs.
    type Output: Observation;

    /// The verdict on one case.
    fn verdict(&self, case: A) -> Verdict<Self::Input, Self::Output>;
}

macro_rules! property {
    ($($argument:ident: $A:ident),*) => {
        impl<F: Fn($($A),*) -> Verdict<I, O>, I: Sample, O: Observation, $($A),*> Property<($($A,)*)> for F {
            type Input = I;
            type Output = O;

            fn verdict(&self, ($($argument,)*): ($($A,)*)) -> Verdict<I, O> {
                self($($argument),*)
            }
        }
    };
}

property!(a: A);
property!(a: A, b: B);
property!(a: A, b: B, c: C);
property!(a: A, b: B, c: C, d: D);

/// A seeded runner of laws. Unlike plain quickcheck, it does not pass a law whose cases were
/// mostly inconclusive.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct LawTest {
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    size: usize,
    /// The fuel for all the cases. Shrinking a counterexample gets half as much again.
    pub(super) work: u64,
}

impl LawTest {
    /// 200 cases of sizes up to 20, from the seed 0.
    pub const fn new() -> Self {
        Self { seed: 0, cases: 200, size: 20, work: u64::MAX }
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

    /// Tests a law, and shrinks the first case that refutes it.
    pub fn run<A: Arbitrary, P: Property<A>>(
        &self,
        law: P,
    ) -> LawReport<Counterexample<A, P::Input, P::Output>> {
        self.run_with(arbitrary, A::shrink, |case| Ok(law.verdict(case.clone())))
    }

    /// Tests that a transformation keeps meanings. A counterexample is the smallest program found,
    /// with the smallest input on which it and its image differ.
    pub fn preserves_meaning<P: Program<Input: Sample, Output: Observation> + Arbitrary>(
        &self,
        transformation: impl Fn(&P) -> P,
    ) -> LawReport<Counterexample<P, P::Input, P::Output>> {
        self.run_with(arbitrary, P::shrink, |program| {
            let (before, after) = (program.denotation()?, transformation(program).denotation()?);
            Ok(Comparison::new().verdict(*self, &before, &after))
        })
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
        const MOST_SHRINKS: usize = 20_000;
        /// A guess at the work of shrinking a witness.
        const WITNESS: u64 = 2_000_000;
        let mut report = LawReport { seed: self.seed, cases: 0, decided: 0, counterexample: None };
        let check = |case: &A| {
            let verdict = check(case).unwrap_or_else(|why| Verdict::not_started(why, self.seed));
            allowance.spend(verdict.work.saturating_add(verdict.witness().map_or(0, |_| WITNESS)));
            verdict
        };
        let mut seeds = Rng::with_seed(self.seed);
        let sizes =
            (1..=self.size.max(1)).cycle().take(self.cases.try_into().unwrap_or(usize::MAX));
        for size in sizes.take_while(|_| !allowance.is_spent()) {
            let case = generate(&mut seeds.fork(), size);
            let verdict = check(&case);
            report.cases += 1;
            report.decided += u64::from(verdict.answer() != Answer::Inconclusive);
            if verdict.answer() == Answer::Differ {
                allowance.reset(self.work / 2);
                let (mut smallest, mut tries) = (Counterexample { case, verdict }, 0..MOST_SHRINKS);
                while let Some(smaller) = (shrink(&smallest.case).zip(&mut tries))
                    .map(|(case, _)| Counterexample { verdict: check(&case), case })
                    .find(|smaller| smaller.verdict.answer() == Answer::Differ)
                {
                    smallest = smaller;
                }
                report.counterexample = Some(smallest);
                break;
            }
        }
        report
    }
}

fn arbitrary<A: Arbitrary>(rng: &mut Rng, size: usize) -> A {
    A::arbitrary(&mut Gen::from_size_and_seed(size, rng.get_seed()))
}

impl Default for LawTest {
    fn default() -> Self {
        Self::new()
    }
}

/// The smallest case found that refutes a law, and its verdict, which has the witness.
#[derive(Clone, Debug)]
pub struct Counterexample<A, I, O> {
    case: A,
    verdict: Verdict<I, O>,
}

impl<A, I, O> Counterexample<A, I, O> {
    /// The law's arguments.
    pub fn case(&self) -> &A {
        &self.case
    }

    /// The verdict on them.
    pub fn verdict(&self) -> &Verdict<I, O> {
        &self.verdict
    }
}

impl<A: Debug, I: Sample, O: Observation> Display for Counterexample<A, I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}\n{}", self.case, self.verdict)
    }
}

/// The result of testing a law, with a counterexample `C` if it failed. It displays as a report.
#[derive(Clone, Debug)]
#[must_use]
pub struct LawReport<C> {
    seed: u64,
    cases: u64,
    decided: u64,
    counterexample: Option<C>,
}

impl<C> LawReport<C> {
    /// The answer. It is inconclusive if no case refuted the law but fewer than half were decided.
    pub fn answer(&self) -> Answer {
        match self.counterexample {
            Some(_) => Answer::Differ,
            None if self.decided > 0 && 2 * self.decided >= self.cases => Answer::Agree,
            None => Answer::Inconclusive,
        }
    }

    /// The counterexample of [`Answer::Differ`].
    pub fn counterexample(&self) -> Option<&C> {
        self.counterexample.as_ref()
    }

    /// The cases tried, up to and with the first that refuted the law.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// The cases whose verdict was not inconclusive.
    pub fn decided(&self) -> u64 {
        self.decided
    }

    /// The seed that repeats the test.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The same report, with its counterexample in another form.
    pub(crate) fn map<D>(self, convert: impl FnOnce(C) -> D) -> LawReport<D> {
        let Self { seed, cases, decided, counterexample } = self;
        LawReport { seed, cases, decided, counterexample: counterexample.map(convert) }
    }
}

impl<C: Display> Display for LawReport<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, cases, decided, .. } = self;
        match (&self.counterexample, self.answer()) {
            (Some(smallest), _) => {
                write!(f, "fails on case {cases} of seed {seed}, shrunk to {smallest}")
            }
            (None, Answer::Agree) => {
                write!(f, "holds on {decided} decided cases of {cases}, seed {seed}")
            }
            (None, _) => {
                write!(f, "inconclusive: only {decided} of {cases} cases were decided, seed {seed}")
            }
        }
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

/// Tests, on 2,000 random programs, that a transformation keeps meanings.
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
