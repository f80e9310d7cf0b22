//! Specifications of partial and total correctness (Reynolds §3.1), checked on samples.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering};

use super::instrument::{Breach, Instrumented, VIOLATION, instrument};
use crate::check::proof::Prover;
use crate::check::{Answer, Finding, Meaning, Reason, Sampling};
use crate::domain::{Bottom, Budget};
use crate::lang::imp::domains::{ASSUME, is_final};
use crate::lang::imp::syntax::text::{Correctness, Tokens, Triple};
use crate::lang::imp::{
    Arithmetic, Assertion, Behaviour, Command, Ending, Execution, Outcome, Start, Verdict,
};
use crate::store::Name;
use crate::syntax::{SyntaxError, Warning};

/// `{p} c {q}` or `[p] c [q]`: from every state that satisfies p, c ends in one that satisfies q.
///
/// A partial specification also holds where c diverges, aborts or deadlocks, and a total one fails
/// there. Every execution must comply. A command that reads gets sampled input. Each `assert`,
/// annotation, invariant and variant in c must hold too, wherever a run reaches it.
///
/// ```
/// use kleene::{Answer, imp::Specification};
///
/// let halving: Specification = "[x >= 0] y := x / 2 [2 * y = x]".parse()?;
/// let verdict = halving.check();
/// assert_eq!(verdict.answer(), Answer::Differ);
/// assert_eq!(verdict.witness().unwrap().input().to_string(), "x = 1");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Specification {
    correctness: Correctness,
    precondition: Assertion,
    command: Command,
    postcondition: Assertion,
}

impl Specification {
    /// `{p} c {q}`
    pub fn partial(p: Assertion, c: Command, q: Assertion) -> Self {
        Self::of((Correctness::Partial, p, c, q))
    }

    /// `[p] c [q]`
    pub fn total(p: Assertion, c: Command, q: Assertion) -> Self {
        Self::of((Correctness::Total, p, c, q))
    }

    fn of((correctness, precondition, command, postcondition): Triple) -> Self {
        Self { correctness, precondition, command, postcondition }
    }

    /// Reads a specification, with the warnings of [`parse_with_warnings`](crate::imp::parse_with_warnings).
    ///
    /// # Errors
    /// If the text is not a specification.
    pub fn parse_with_warnings(text: &str) -> Result<(Self, Vec<Warning>), SyntaxError> {
        let (triple, warnings) = Tokens::of(text)?.specification()?;
        Ok((Self::of(triple), warnings))
    }

    /// p
    pub fn precondition(&self) -> &Assertion {
        &self.precondition
    }

    /// c
    pub fn command(&self) -> &Command {
        &self.command
    }

    /// q
    pub fn postcondition(&self) -> &Assertion {
        &self.postcondition
    }

    /// Whether it says that the command ends normally.
    pub fn is_total(&self) -> bool {
        self.correctness == Correctness::Total
    }

    /// The variables and arrays that are free in any of its three parts.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        let assertions = &self.precondition.free_variables() | &self.postcondition.free_variables();
        &assertions | &self.command.free_variables()
    }

    /// The same, for only those states that also satisfy `p`.
    #[must_use]
    pub fn assume(self, p: Assertion) -> Self {
        Self { precondition: self.precondition.and(p), ..self }
    }

    /// Checks it with the default arithmetic and sampling.
    ///
    /// A witness has one execution of the command: one that does not comply. If it breaks a claim
    /// inside the command, it ends there in an abort whose label says which. The tally's `vacuous`
    /// counts the samples on which the command never reached the postcondition.
    pub fn check(&self) -> Verdict {
        self.check_with(Arithmetic::new(), Sampling::new())
    }

    /// [`check`](Self::check), with these rules of division and this sampling. An assertion that
    /// aborts does not hold.
    pub fn check_with(&self, arithmetic: Arithmetic, sampling: Sampling) -> Verdict {
        self.check_by(arithmetic, sampling, &|budget, sampled| {
            self.attempt(arithmetic, budget, sampled)
        })
    }

    /// [`check`](Self::check), with a long attempt at a proof. Without one, it is inconclusive.
    pub fn prove(&self) -> Verdict {
        self.check_with(Arithmetic::new(), Sampling::new().prove())
    }

    pub(crate) fn check_by(
        &self,
        arithmetic: Arithmetic,
        sampling: Sampling,
        prover: Prover,
    ) -> Verdict {
        self.try_check(arithmetic, sampling, prover)
            .unwrap_or_else(|reason| Verdict::not_started(reason, sampling.seed))
    }

    fn try_check(
        &self,
        arithmetic: Arithmetic,
        sampling: Sampling,
        prover: Prover,
    ) -> Result<Verdict, Reason> {
        let (own, tested) = (
            arithmetic.behaviour(&self.command)?,
            arithmetic.behaviour(&self.tested(arithmetic)?.command)?,
        );
        let admitted = arithmetic.predicate(&self.precondition)?;
        let some_run_ends = AtomicBool::new(false);
        let judge = |behaviour: &Behaviour| {
            let waits = |one: &Execution| *one.ending() == Ending::Waiting || one.limit().is_some();
            if !behaviour.executions().iter().all(waits) {
                some_run_ends.store(true, Ordering::Relaxed);
            }
            self.judge(behaviour)
        };
        let verdict = sampling.satisfies(admitted, tested, judge, prover);
        if verdict.answer() == Answer::Agree
            && verdict.proof().is_none()
            && !some_run_ends.into_inner()
        {
            return Err(Reason::NothingFinished);
        }
        Ok(verdict.map_outcomes(|start, behaviour| {
            self.offender(&behaviour)
                .and_then(|offender| replay(&own, start, offender, sampling.budget))
                .unwrap_or(behaviour)
        }))
    }

    fn tested(&self, arithmetic: Arithmetic) -> Result<Instrumented, SyntaxError> {
        instrument(&self.command, &self.postcondition, arithmetic)
    }

    /// The claim inside the command that the witness of a check breaks, if it breaks one.
    pub(crate) fn breach(&self, arithmetic: Arithmetic, verdict: &Verdict) -> Option<Breach> {
        let execution = verdict.witness()?.outcomes().first()?.executions().first()?;
        let Outcome::Abort(Some(label), _) = execution.outcome()? else { return None };
        self.tested(arithmetic).ok()?.breaches.get(label).copied()
    }

    fn offender<'a>(&self, behaviour: &'a Behaviour) -> Option<&'a Execution> {
        behaviour.executions().iter().find(|one| match one.ending() {
            Ending::Outcome(Outcome::Abort(Some(label), _)) if is_final(label) => {
                label.as_str() != ASSUME
            }
            Ending::Outcome(Outcome::Value(_) | Outcome::Bottom(Bottom::Unknown(_))) => false,
            Ending::Waiting => false,
            Ending::Outcome(Outcome::Abort(..) | Outcome::Bottom(_)) | Ending::Deadlock => {
                self.is_total()
            }
        })
    }

    fn judge(&self, behaviour: &Behaviour) -> Finding {
        let ends = |one: &Execution| one.outcome().and_then(Outcome::value).is_some();
        match behaviour.limit() {
            _ if self.offender(behaviour).is_some() => Finding::Refuted,
            Some(limit) => Finding::Undecided(limit),
            None if behaviour.executions().iter().any(ends) => Finding::Upheld,
            None if behaviour.executions().iter().all(Execution::is_assumed_away) => {
                Finding::Excluded
            }
            None => Finding::Vacuous,
        }
    }
}

/// The command's own execution that `offender` extends with the test. Fuel grows until it shows,
/// because the command may have endless others.
fn replay(
    own: &Meaning<Start, Behaviour>,
    start: &Start,
    offender: &Execution,
    budget: Budget,
) -> Option<Behaviour> {
    let ending = match offender.outcome() {
        Some(Outcome::Abort(Some(label), state)) if label.as_str() == VIOLATION => {
            Outcome::Value(state.clone())
        }
        _ => return Some(offender.clone().into()),
    };
    let is_it =
        |one: &&Execution| one.events() == offender.events() && one.outcome() == Some(&ending);
    let most = budget.fuel_limit();
    let more = |&fuel: &u64| (fuel < most).then(|| fuel.saturating_mul(8).min(most));
    let rations = std::iter::successors(Some(most.min(100_000)), more);
    let mut runs = rations.map(|fuel| own.within(budget.fuel(fuel)).at(start));
    runs.find_map(|run| run.executions().iter().find(is_it).cloned()).map(Behaviour::from)
}

impl FromStr for Specification {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        Self::parse_with_warnings(text).map(|(specification, _)| specification)
    }
}

impl fmt::Display for Specification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { precondition: p, command: c, postcondition: q, .. } = self;
        if self.is_total() {
            write!(f, "[{p}] {c} [{q}]")
        } else {
            write!(f, "{{{p}}} {c} {{{q}}}")
        }
    }
}

debug_as_display!(quoted Specification);
