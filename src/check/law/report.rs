//! What the test of a law or a pass comes to.

use std::fmt::{self, Debug, Display};

use super::runner::LawTest;
use crate::check::verdict::Roles;
use crate::check::{Answer, Observation, Sample, Verdict};

/// The smallest case found that refutes a law, and its verdict.
///
/// The verdict has a witness; or else its [`reason`](Verdict::reason) is that something panicked,
/// or that the output of a pass has no meaning.
#[derive(Clone, Debug)]
pub struct Counterexample<A, I, O> {
    pub(super) case: A,
    pub(super) image: Option<A>,
    pub(super) verdict: Verdict<I, O>,
}

impl<A, I, O> Counterexample<A, I, O> {
    /// The law's arguments, or the program that a pass was given.
    pub fn case(&self) -> &A {
        &self.case
    }

    /// What the pass made of the program, if a pass was tested and did not panic.
    pub fn image(&self) -> Option<&A> {
        self.image.as_ref()
    }

    /// The verdict on the case.
    pub fn verdict(&self) -> &Verdict<I, O> {
        &self.verdict
    }
}

impl<A: Debug, I: Sample, O: Observation> Display for Counterexample<A, I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:?}", self.case)?;
        let Some(image) = &self.image else { return self.verdict.write(f) };
        writeln!(f, "  which becomes {image:?}")?;
        self.verdict.write_conclusion(Roles::Pass, f)
    }
}

/// The result of testing a law, with a counterexample `C` if it failed. It displays as a report.
#[derive(Clone, Debug)]
#[must_use]
pub struct LawReport<C> {
    pub(super) run: Run,
    pub(super) counterexample: Option<C>,
}

/// All of a report but its counterexample.
#[derive(Clone, Debug)]
pub(super) struct Run {
    pub runner: LawTest,
    pub cases: u64,
    pub decided: u64,
    pub changed: Option<u64>,
    /// Why it is inconclusive, even if enough cases were decided.
    pub doubt: Option<String>,
    /// Whether the counterexample is a panic.
    pub has_panicked: bool,
    /// What the calls that repeat one case are to follow, where Rust calls them.
    pub builder: Option<&'static str>,
}

impl<C> LawReport<C> {
    pub(super) fn new(runner: LawTest) -> Self {
        let (cases, decided, changed, doubt, has_panicked) = Default::default();
        let builder = Some("LawTest::new()");
        let run = Run { runner, cases, decided, changed, doubt, has_panicked, builder };
        Self { run, counterexample: None }
    }

    /// The report of a test that could not start.
    pub(super) fn not_started(runner: LawTest, why: impl Display) -> Self {
        let mut report = Self::new(runner);
        report.run.doubt = Some(why.to_string());
        report
    }

    /// The answer. It is inconclusive if no case refuted the law but fewer than half were decided,
    /// or if a [`PassTest`](crate::check::PassTest) saw too little of its pass.
    pub fn answer(&self) -> Answer {
        let Run { cases, decided, ref doubt, .. } = self.run;
        match self.counterexample {
            Some(_) => Answer::Differ,
            None if doubt.is_none() && decided > 0 && 2 * decided >= cases => Answer::Agree,
            None => Answer::Inconclusive,
        }
    }

    /// The counterexample of [`Answer::Differ`].
    pub fn counterexample(&self) -> Option<&C> {
        self.counterexample.as_ref()
    }

    /// The cases tried, up to and with the first that refuted the law.
    pub fn cases(&self) -> u64 {
        self.run.cases
    }

    /// The cases whose verdict was not inconclusive.
    pub fn decided(&self) -> u64 {
        self.run.decided
    }

    /// How many of the programs a pass changed. It is `None` for a law, and for programs that
    /// cannot be told to be the same.
    pub fn changed(&self) -> Option<u64> {
        self.run.changed
    }

    /// The seed that repeats the test.
    pub fn seed(&self) -> u64 {
        self.run.runner.seed
    }

    /// The same report for a catalogue, with its counterexample in another form.
    pub(crate) fn map<D>(self, convert: impl FnOnce(C) -> D) -> LawReport<D> {
        let run = Run { builder: None, ..self.run };
        LawReport { run, counterexample: self.counterexample.map(convert) }
    }
}

impl<C: Display> Display for LawReport<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.run.write(self.answer(), self.counterexample.as_ref().map(|one| one as _), f)
    }
}

impl Run {
    fn write(
        &self,
        answer: Answer,
        counterexample: Option<&dyn Display>,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let Self { runner: LawTest { seed, size, only, .. }, cases, decided, .. } = *self;
        match (counterexample, &self.doubt) {
            (Some(smallest), _) => {
                let case = only.unwrap_or(cases);
                write!(f, "fails on case {case} of seed {seed}, shrunk to {smallest}")?;
                let Some(builder) = self.builder else { return Ok(()) };
                write!(f, "\nto run just this case: {builder}.seed({seed})")?;
                if size != LawTest::new().size {
                    write!(f, ".size({size})")?;
                }
                return write!(f, ".only({case})");
            }
            (None, Some(doubt)) => return write!(f, "inconclusive: {doubt}"),
            _ if answer == Answer::Agree => {
                write!(f, "holds on {decided} decided cases of {cases}, seed {seed}")?;
            }
            _ => write!(
                f,
                "inconclusive: only {decided} of {cases} cases were decided, seed {seed}"
            )?,
        }
        self.changed.map_or(Ok(()), |changed| write!(f, "; the pass changed {changed}"))
    }
}
