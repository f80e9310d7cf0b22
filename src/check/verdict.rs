//! The answer of a check, and the evidence for it.

use std::fmt;
use std::sync::Arc;

use quickcheck::{Gen, TestResult, Testable};
use thiserror::Error;

use super::input::sample::MOST_ARGUMENTS;
use super::{Observation, Proof, Sample};
use crate::domain::Limit;
use crate::store::Name;
use crate::syntax::SyntaxError;

/// The three answers of a check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    /// The claim has a [proof](Verdict::proof). Or else no sample refuted it, at least one was
    /// decided, and so was every small one, which is only evidence. For a specification or a law, read
    /// "holds".
    Agree,
    /// A witness refutes the claim. For a specification or a law, read "fails".
    Differ,
    /// Neither can be said.
    Inconclusive,
}

/// Why a check is inconclusive.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Reason {
    /// A sample that had to be decided was not.
    #[error("{0} on a sample")]
    Undecided(Limit),
    /// No input was found that satisfies the assumption.
    #[error("no input was found that satisfies the assumption")]
    NothingAdmitted,
    /// Every sample was left out, because a run did not finish.
    #[error("there is no sample on which every run finishes")]
    NothingFinished,
    /// A difference did not show when it was run again, so a meaning is not a function.
    #[error("a difference did not show again: a meaning gave two outcomes for one input")]
    Unrepeatable,
    /// A name to observe is in neither program.
    #[error("neither program mentions {0}")]
    UnknownName(Name),
    /// A program takes more arguments than a sample can have.
    #[error("a program takes more than {MOST_ARGUMENTS} arguments, which is too many to sample")]
    TooManyArguments,
    /// A proof was required, and none was found. This says what was left open.
    #[error("no sample refutes it, but it is not proved: {0}")]
    Unproved(String),
    /// A program has no meaning.
    #[error(transparent)]
    Refused(#[from] SyntaxError),
    /// A meaning, a pass or a law panicked. This has the place and the message. It fails a law.
    #[error("{0}")]
    Panicked(String),
    /// A pass or a rule took a program that has a meaning to one that has none. It fails a law.
    #[error("the result has no meaning: {0}")]
    Meaningless(SyntaxError),
    /// A closure uses too many variables that its signature leaves out, of which this is one.
    #[error("a meaning uses {0} and many more names that its signature leaves out")]
    Undeclared(Name),
    /// The outcomes differ, but they have no variables to observe, so the difference may not count.
    #[error("the outcomes differ, but `observe` cannot tell where: their type has no variables")]
    Unobservable,
}

/// How the samples of a check fell out. An input counts once, however often it was drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Samples on which every run finished or was proved not to.
    pub decided: u64,
    /// Samples on which a run used up its budget.
    pub undecided: u64,
    /// Inputs that did not satisfy the assumption.
    pub excluded: u64,
    /// Samples that a partial comparison left out because a run was proved ⊥.
    pub diverged: u64,
    /// Decided samples on which a specification's program never reached its postcondition.
    pub vacuous: u64,
}

/// A branch that no sample reached. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    pub(super) program: usize,
    pub(super) description: String,
}

impl Branch {
    /// The program that it is in: 0 for the first, 1 for the second.
    pub fn program(&self) -> usize {
        self.program
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

/// How far the samples of an agreement went. It displays as a summary.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reach {
    /// Two for each test that was followed.
    pub branches: u64,
    pub unreached: Vec<Branch>,
    pub turns: u64,
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.branches {
            0 => write!(f, "no branches were followed; ")?,
            all => write!(f, "{} of {all} branches missed; ", self.unreached.len())?,
        }
        match self.turns {
            0 => write!(f, "no turns of a loop were counted"),
            1 => write!(f, "the longest loop took 1 turn"),
            turns => write!(f, "the longest loop took {turns} turns"),
        }
    }
}

/// An input that refutes a claim. It has been shrunk, and run again.
#[derive(Clone, Debug)]
pub struct Witness<I, O> {
    pub(super) input: I,
    pub(super) outcomes: Vec<O>,
}

impl<I, O> Witness<I, O> {
    /// The input.
    pub fn input(&self) -> &I {
        &self.input
    }

    /// The outcome of each program there, in order, with only the observed variables.
    pub fn outcomes(&self) -> &[O] {
        &self.outcomes
    }
}

/// The result of a check on inputs `I`, with outcomes `O`. It displays as a report.
///
/// As a quickcheck property, it passes on [`Answer::Agree`], fails on [`Answer::Differ`], and is
/// otherwise discarded, unless something panicked or the output of a pass has no meaning.
#[derive(Clone, Debug)]
#[must_use]
pub struct Verdict<I, O> {
    pub(super) conclusion: Conclusion<I, O>,
    /// Or else why an attempt failed, which is empty if none was made.
    pub(super) proof: Result<Arc<Proof>, String>,
    pub(super) tally: Tally,
    pub(super) seed: u64,
    /// What the check took, in units of fuel.
    pub(super) work: u64,
    /// The texts of the two programs, where it is a case of a law and fails.
    pub(super) programs: Option<Box<(Roles, [String; 2])>>,
}

/// What two programs are to each other.
#[derive(Clone, Copy, Debug)]
pub(super) enum Roles {
    Sides,
    Pass,
}

#[derive(Clone, Debug)]
pub(super) enum Conclusion<I, O> {
    Agree(Reach),
    Differ(Witness<I, O>),
    Inconclusive { reason: Reason, input: Option<I> },
}

impl<I, O> Verdict<I, O> {
    /// The verdict of a check that could not start.
    pub(crate) fn not_started(reason: impl Into<Reason>, seed: u64) -> Self {
        Self::unsampled(Conclusion::Inconclusive { reason: reason.into(), input: None }, seed)
    }

    /// The verdict on a claim that holds without a run.
    pub(super) fn evident(seed: u64) -> Self {
        Self::unsampled(Conclusion::Agree(Reach::default()), seed)
    }

    /// The verdict on a claim that fails without a run.
    pub(super) fn evidently_false(input: I) -> Self {
        Self::unsampled(Conclusion::Differ(Witness { input, outcomes: Vec::new() }), 0)
    }

    fn unsampled(conclusion: Conclusion<I, O>, seed: u64) -> Self {
        let (proof, tally) = (Err(String::new()), Tally::default());
        Self { conclusion, proof, tally, seed, work: 0, programs: None }
    }

    /// The answer for a law, which a panic or a result without a meaning refutes too.
    pub(super) fn standing(&self) -> Answer {
        match self.reason() {
            Some(Reason::Panicked(_) | Reason::Meaningless(_)) => Answer::Differ,
            _ => self.answer(),
        }
    }

    pub(super) fn is_failure(&self) -> bool {
        self.standing() == Answer::Differ
    }

    /// The same verdict, which shows the texts of its programs if it fails.
    pub(super) fn about(self, roles: Roles, texts: impl FnOnce() -> Option<[String; 2]>) -> Self {
        let programs = self.is_failure().then(texts).flatten().map(|texts| (roles, texts).into());
        Self { programs, ..self }
    }

    /// The same verdict, with each outcome of its witness seen through `view`.
    pub(crate) fn map_outcomes<P>(self, mut view: impl FnMut(&I, O) -> P) -> Verdict<I, P> {
        let conclusion = match self.conclusion {
            Conclusion::Agree(reach) => Conclusion::Agree(reach),
            Conclusion::Differ(Witness { input, outcomes }) => {
                let outcomes = outcomes.into_iter().map(|outcome| view(&input, outcome)).collect();
                Conclusion::Differ(Witness { input, outcomes })
            }
            Conclusion::Inconclusive { reason, input } => {
                Conclusion::Inconclusive { reason, input }
            }
        };
        Verdict {
            conclusion,
            proof: self.proof,
            tally: self.tally,
            seed: self.seed,
            work: self.work,
            programs: self.programs,
        }
    }

    /// The answer.
    pub fn answer(&self) -> Answer {
        match self.conclusion {
            Conclusion::Agree(_) => Answer::Agree,
            Conclusion::Differ(_) => Answer::Differ,
            Conclusion::Inconclusive { .. } => Answer::Inconclusive,
        }
    }

    /// The proof, if [`Answer::Agree`] is proved for every input and not only sampled.
    pub fn proof(&self) -> Option<&Proof> {
        self.proof.as_deref().ok()
    }

    /// What an attempt at a proof left open.
    pub(crate) fn unproved(&self) -> Option<&str> {
        self.proof.as_ref().err().map(String::as_str).filter(|why| !why.is_empty())
    }

    /// The witness of [`Answer::Differ`].
    pub fn witness(&self) -> Option<&Witness<I, O>> {
        if let Conclusion::Differ(witness) = &self.conclusion { Some(witness) } else { None }
    }

    /// The reason for [`Answer::Inconclusive`].
    pub fn reason(&self) -> Option<&Reason> {
        let Conclusion::Inconclusive { reason, .. } = &self.conclusion else { return None };
        Some(reason)
    }

    /// The smallest undecided input, where that made the check inconclusive; or the smallest on which
    /// a meaning panicked.
    pub fn undecided_input(&self) -> Option<&I> {
        let Conclusion::Inconclusive { input, .. } = &self.conclusion else { return None };
        input.as_ref()
    }

    /// With [`Answer::Agree`], the branches that no sample reached.
    pub fn unreached_branches(&self) -> &[Branch] {
        self.reach().map_or(&[], |reach| &reach.unreached)
    }

    /// With [`Answer::Agree`], the most turns that one loop took on a decided sample. The verdict
    /// says nothing of longer runs. It is 0 if no loop turned, or the meanings do not count turns.
    pub fn most_turns(&self) -> u64 {
        self.reach().map_or(0, |reach| reach.turns)
    }

    pub(crate) fn reach(&self) -> Option<&Reach> {
        if let Conclusion::Agree(reach) = &self.conclusion { Some(reach) } else { None }
    }

    /// How the samples fell out.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    /// The seed that repeats the check.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

impl<I: Sample, O: Observation> fmt::Display for Verdict<I, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f)?;
        if self.proof().is_some() { Ok(()) } else { write!(f, "\n  seed {}", self.seed) }
    }
}

impl<I: Sample, O: Observation> Verdict<I, O> {
    /// The report, without the seed.
    pub(super) fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((roles, [left, right])) = self.programs.as_deref() else {
            return self.write_conclusion(Roles::Sides, f);
        };
        match roles {
            Roles::Sides => writeln!(f, "`{left}`\n  against `{right}`")?,
            Roles::Pass => writeln!(f, "{left}\n  which becomes {right}")?,
        }
        self.write_conclusion(*roles, f)
    }

    pub(super) fn write_conclusion(&self, roles: Roles, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = match roles {
            Roles::Sides => ["left", "right"],
            Roles::Pass => ["before", "after"],
        };
        if let Some(proof) = self.proof() {
            return write!(f, "agree: {proof}");
        }
        let Tally { decided, undecided, .. } = self.tally;
        match &self.conclusion {
            Conclusion::Agree(reach) => {
                write!(f, "agree on {decided} samples; {undecided} more stayed undecided")?;
                write!(f, "\n  {reach}")?;
                self.unproved().iter().try_for_each(|why| write!(f, "\n  not proved: {why}"))?;
                for branch in &reach.unreached {
                    write!(f, "\n  not reached in program {}: {branch}", branch.program + 1)?;
                }
            }
            Conclusion::Differ(Witness { input, outcomes }) => match outcomes.as_slice() {
                [left, right] => {
                    write!(f, "differ at {}", input.describe())?;
                    let width = first.len().max(second.len()) + 1;
                    for (role, outcome) in [(first, left), (second, right)] {
                        write!(f, "\n  {:width$} {}", format!("{role}:"), outcome.describe())?;
                    }
                    for (role, only) in
                        [(first, left.only_in(right)), (second, right.only_in(left))]
                    {
                        only.map_or(Ok(()), |only| write!(f, "\n  only {role}: {only}"))?;
                    }
                }
                [] => write!(f, "it is false")?,
                outcomes => {
                    write!(f, "fails at {}", input.describe())?;
                    outcomes
                        .iter()
                        .try_for_each(|one| write!(f, "\n  outcome: {}", one.describe()))?;
                }
            },
            Conclusion::Inconclusive { reason, input } if self.is_failure() => {
                write!(f, "{reason}")?;
                input.iter().try_for_each(|input| write!(f, "\n  at {}", input.describe()))?;
            }
            Conclusion::Inconclusive { reason, input } => {
                write!(f, "inconclusive: {reason}")?;
                input
                    .iter()
                    .try_for_each(|input| write!(f, "\n  undecided at {}", input.describe()))?;
            }
        }
        Ok(())
    }
}

impl<I: Sample + 'static, O: Observation + 'static> Testable for Verdict<I, O> {
    fn result(&self, _: &mut Gen) -> TestResult {
        const AGAIN: &str = "to run just this case, call the property on those arguments";
        match self.standing() {
            Answer::Agree => TestResult::passed(),
            Answer::Differ => TestResult::error(format!("{self}\n{AGAIN}")),
            Answer::Inconclusive => TestResult::discard(),
        }
    }
}
