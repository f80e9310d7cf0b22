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
/// otherwise discarded.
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
        let conclusion = Conclusion::Inconclusive { reason: reason.into(), input: None };
        Self { conclusion, proof: Err(String::new()), tally: Tally::default(), seed, work: 0 }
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

    /// The smallest undecided input, where that made the check inconclusive.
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
                    write!(f, "\n  left:  {}\n  right: {}", left.describe(), right.describe())?;
                    left.only_in(right)
                        .map_or(Ok(()), |only| write!(f, "\n  only left: {only}"))?;
                    right.only_in(left).map_or(Ok(()), |one| write!(f, "\n  only right: {one}"))?;
                }
                outcomes => {
                    write!(f, "fails at {}", input.describe())?;
                    outcomes
                        .iter()
                        .try_for_each(|one| write!(f, "\n  outcome: {}", one.describe()))?;
                }
            },
            Conclusion::Inconclusive { reason, input } => {
                write!(f, "inconclusive: {reason}")?;
                input
                    .iter()
                    .try_for_each(|input| write!(f, "\n  undecided at {}", input.describe()))?;
            }
        }
        write!(f, "\n  seed {}", self.seed)
    }
}

impl<I: Sample + 'static, O: Observation + 'static> Testable for Verdict<I, O> {
    fn result(&self, _: &mut Gen) -> TestResult {
        match self.answer() {
            Answer::Agree => TestResult::passed(),
            Answer::Differ => TestResult::error(self.to_string()),
            Answer::Inconclusive => TestResult::discard(),
        }
    }
}
