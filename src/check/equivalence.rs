//! Equivalence and refinement of two programs.

use super::law::Relation;
use super::proof::{Attempted, Prover, Question, Sameness};
use super::run::experiment::Experiment;
use super::verdict::Roles;
use super::{
    Assumption, Comparable, Finding, Meaning, Observation, Program, Reason, Sample, Sampling,
    Signature, Verdict,
};
use crate::domain::{Bottom, Lifted, Limit};
use crate::store::Name;
use crate::syntax::SyntaxError;

/// A comparison of two programs on sampled inputs `I`.
#[derive(Debug)]
#[must_use]
pub struct Equivalence<I> {
    sampling: Sampling,
    assumption: Option<Result<Meaning<I, Lifted<bool>>, SyntaxError>>,
    observed: Option<Vec<Name>>,
    scope: Scope,
    aborts: Aborts,
}

/// What tells two aborts apart.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Aborts {
    LabelAndState,
    Nothing,
}

/// The samples on which outcomes are compared.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Scope {
    All,
    Finished,
}

impl Scope {
    /// The finding on two outcomes, given why each did not finish, whether they are related, and,
    /// if both are sets with members that finish, whether those members are.
    fn finding(
        self,
        bottoms: [Option<&Bottom>; 2],
        related: &dyn Fn() -> Option<bool>,
        finishing: &dyn Fn() -> Option<Option<bool>>,
    ) -> Finding {
        let limit = bottoms.into_iter().flatten().find_map(Bottom::limit);
        let is_proved = bottoms.into_iter().flatten().any(|bottom| bottom.limit().is_none());
        if self == Self::Finished
            && (is_proved || limit.is_some())
            && let Some(in_part) = finishing()
        {
            // A partial comparison asks less than a whole one, so either may uphold it.
            return match (related(), in_part) {
                (Some(true), _) | (_, Some(true)) => Finding::Upheld,
                (Some(false), Some(false)) => Finding::Refuted,
                _ => Finding::Unfinished(limit.unwrap_or(Limit::Fuel)),
            };
        }
        match (self, limit) {
            (Self::Finished, _) if is_proved => Finding::Diverged,
            (Self::Finished, Some(limit)) => Finding::Unfinished(limit),
            _ => match related() {
                Some(true) => Finding::Upheld,
                Some(false) => Finding::Refuted,
                None => Finding::Undecided(limit.unwrap_or(Limit::Fuel)),
            },
        }
    }
}

impl<I: Sample> Equivalence<I> {
    /// A comparison of whole outcomes, on all inputs, with the default [`Sampling`].
    pub fn new() -> Self {
        Self {
            sampling: Sampling::new(),
            assumption: None,
            observed: None,
            scope: Scope::All,
            aborts: Aborts::LabelAndState,
        }
    }

    /// Sets the number of samples, their budget and their seed.
    pub fn sampling(self, sampling: Sampling) -> Self {
        Self { sampling, ..self }
    }

    /// Sets the seed alone.
    pub fn seed(self, seed: u64) -> Self {
        Self { sampling: self.sampling.seed(seed), ..self }
    }

    /// Tries for a proof at length, as [`Sampling::prove`] does. Without one, the check is inconclusive.
    /// It amends the sampling that has been set so far.
    pub fn prove(self) -> Self {
        Self { sampling: self.sampling.prove(), ..self }
    }

    /// Samples only inputs that satisfy `condition`, and searches for them where they are rare.
    /// Text is read as an assertion of `imp`.
    ///
    /// ```
    /// kleene::assert_equivalent!("y := x / x", "y := 1", kleene::Equivalence::new().assume("x > 0"));
    /// ```
    pub fn assume(self, condition: impl Assumption<I>) -> Self {
        Self { assumption: Some(condition.predicate()), ..self }
    }

    /// Compares only these variables and arrays. A name in neither program is inconclusive, and so is a
    /// difference in outcomes of a type that has no variables.
    pub fn observe(self, names: impl IntoIterator<Item: Into<Name>>) -> Self {
        Self { observed: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Compares only where both programs finish within the budget. Of sets of outcomes, it compares
    /// the members that finish.
    pub fn partial(self) -> Self {
        Self { scope: Scope::Finished, ..self }
    }

    /// Makes all aborts one class, whatever their labels and states, as for an optimiser that may
    /// move a trap. What a run reads and writes before it aborts still counts.
    ///
    /// ```
    /// use kleene::{Equivalence, assert_different, assert_equivalent};
    ///
    /// let (late, early) = ("y := 1; if x = 0 then fail", "if x = 0 then fail; y := 1");
    /// assert_different!(late, early);
    /// assert_equivalent!(late, early, Equivalence::new().any_abort());
    /// ```
    pub fn any_abort(self) -> Self {
        Self { aborts: Aborts::Nothing, ..self }
    }

    /// Checks that the two programs have the same meaning.
    pub fn check<O: Observation>(
        &self,
        left: &(impl Program<Input = I, Output = O> + ?Sized),
        right: &(impl Comparable<I, O> + ?Sized),
    ) -> Verdict<I, O> {
        self.compare([left.denotation(), right.compared()], Relation::Equals)
    }

    /// Checks that `left` ⊑ `right`: wherever `left` is defined, `right` does the same.
    pub fn refines<O: Observation>(
        &self,
        left: &(impl Program<Input = I, Output = O> + ?Sized),
        right: &(impl Comparable<I, O> + ?Sized),
    ) -> Verdict<I, O> {
        self.compare([left.denotation(), right.compared()], Relation::RefinesTo)
    }

    fn compare<O: Observation>(
        &self,
        sides: [Result<Meaning<I, O>, SyntaxError>; 2],
        relation: Relation,
    ) -> Verdict<I, O> {
        let refines = relation == Relation::RefinesTo;
        let related = if refines { O::refines_to } else { O::same_as };
        let sameness = Sameness {
            observed: self.observed.as_deref(),
            refines,
            is_partial: self.scope == Scope::Finished,
            merges_aborts: self.aborts == Aborts::Nothing,
        };
        let subjects = sides.each_ref().map(|side| side.as_ref().ok()?.traits.subject.clone());
        let prover = |budget, sampled: &Signature| {
            let attempt = || {
                let assumption = match &self.assumption {
                    Some(meaning) => Some(meaning.as_ref().ok()?.subject()?),
                    None => None,
                };
                let question = Question { other: &**subjects[1].as_ref()?, assumption, sameness };
                subjects[0].as_ref()?.compare(question, budget, sampled)
            };
            attempt().unwrap_or_else(|| Attempted::failed("there is no prover for these meanings"))
        };
        let (scope, aborts) = (self.scope, self.aborts);
        let judge = move |outcomes: &[O]| {
            if outcomes.iter().any(O::is_assumed_away) {
                return Finding::Excluded;
            }
            let merged = [0, 1]
                .map(|k| (aborts == Aborts::Nothing).then(|| outcomes[k].with_any_abort())?);
            let [left, right] = [0, 1].map(|k| merged[k].as_ref().unwrap_or(&outcomes[k]));
            let finishing = || Some(related(&left.finishing()?, &right.finishing()?));
            scope.finding([left, right].map(O::unfinished), &|| related(left, right), &finishing)
        };
        let start = || -> Result<_, Reason> {
            let sides = sides.into_iter().collect::<Result<Vec<_>, _>>()?;
            let mentioned = Signature::union(sides.iter().map(Meaning::signature));
            let is_unknown = |name: &&Name| !mentioned.names().any(|known| known == *name);
            if let Some(name) = self.observed.iter().flatten().find(is_unknown) {
                return Err(Reason::UnknownName(name.clone()));
            }
            let assumption = self.assumption.clone().transpose()?;
            Ok(Experiment::new(sides, assumption, self.observed.as_deref(), &judge)
                .upheld_by_equal_states())
        };
        match start() {
            Ok(experiment) => self.sampling.conduct(experiment, &prover),
            Err(reason) => Verdict::not_started(reason, self.sampling.seed),
        }
    }
}

impl<I: Sample> Default for Equivalence<I> {
    fn default() -> Self {
        Self::new()
    }
}

impl<I> Clone for Equivalence<I> {
    fn clone(&self) -> Self {
        Self { assumption: self.assumption.clone(), observed: self.observed.clone(), ..*self }
    }
}

impl Sampling {
    /// Checks that `judge` accepts the outcome of `meaning` wherever `assumption` holds.
    pub(crate) fn satisfies<I: Sample, O: Observation>(
        &self,
        assumption: Meaning<I, Lifted<bool>>,
        meaning: Meaning<I, O>,
        judge: impl Fn(&O) -> Finding + Sync,
        prover: Prover,
    ) -> Verdict<I, O> {
        let judge = |outcomes: &[O]| judge(&outcomes[0]);
        self.conduct(Experiment::new(vec![meaning], Some(assumption), None, &judge), prover)
    }
}

/// A [quick](Sampling::quick) check that two programs have the same meaning: one case of a law.
pub fn equivalent<I: Sample, O: Observation>(
    left: &(impl Program<Input = I, Output = O> + ?Sized),
    right: &(impl Comparable<I, O> + ?Sized),
) -> Verdict<I, O> {
    let verdict = Equivalence::new().sampling(Sampling::quick()).check(left, right);
    verdict.about(Roles::Sides, || Some([left.text()?, right.shown()?]))
}

/// A [quick](Sampling::quick) check that `left` ⊑ `right`: one case of a law.
pub fn refines<I: Sample, O: Observation>(
    left: &(impl Program<Input = I, Output = O> + ?Sized),
    right: &(impl Comparable<I, O> + ?Sized),
) -> Verdict<I, O> {
    let verdict = Equivalence::new().sampling(Sampling::quick()).refines(left, right);
    verdict.about(Roles::Sides, || Some([left.text()?, right.shown()?]))
}

/// Asserts that two programs agree. A failure prints the witness and both outcomes.
///
/// Each side is any [`Program`]; text is read as `imp`. An [`Equivalence`] may follow.
#[macro_export]
macro_rules! assert_equivalent {
    ($left:expr, $right:expr $(,)?) => {
        $crate::assert_equivalent!($left, $right, $crate::check::Equivalence::new())
    };
    ($left:expr, $right:expr, $equivalence:expr $(,)?) => {{
        let verdict = $equivalence.check(&$left, &$right);
        let agree = verdict.answer() == $crate::check::Answer::Agree;
        assert!(agree, "expected the programs to agree, but: {verdict}");
    }};
}

/// Asserts that two programs are proved to agree on every input, or that one specification is proved.
/// Two programs may be followed by an [`Equivalence`]. A failure says what was left open.
///
/// ```
/// use kleene::{Equivalence, assert_proved};
///
/// assert_proved!("x := x + x", "x := 2 * x");
/// assert_proved!("for i := 1 to n do s += 2", "s += 2 * n", Equivalence::new().assume("n >= 0"));
/// assert_proved!("[x >= 0] while x > 0 do x-- [x = 0]");
/// ```
#[macro_export]
macro_rules! assert_proved {
    ($specification:expr $(,)?) => {{
        let specification: $crate::imp::Specification = match $specification.to_string().parse() {
            Ok(specification) => specification,
            Err(error) => panic!("expected a specification, but: {error}"),
        };
        let verdict = specification.prove();
        assert!(verdict.proof().is_some(), "expected a proof, but: {verdict}");
    }};
    ($left:expr, $right:expr $(,)?) => {
        $crate::assert_proved!($left, $right, $crate::check::Equivalence::new())
    };
    ($left:expr, $right:expr, $equivalence:expr $(,)?) => {{
        let verdict = $equivalence.clone().prove().check(&$left, &$right);
        assert!(verdict.proof().is_some(), "expected a proof, but: {verdict}");
    }};
}

/// Asserts that a witness tells two programs apart. It takes what [`assert_equivalent!`] takes.
#[macro_export]
macro_rules! assert_different {
    ($left:expr, $right:expr $(,)?) => {
        $crate::assert_different!($left, $right, $crate::check::Equivalence::new())
    };
    ($left:expr, $right:expr, $equivalence:expr $(,)?) => {{
        let verdict = $equivalence.check(&$left, &$right);
        assert!(verdict.witness().is_some(), "expected the programs to differ, but: {verdict}");
    }};
}
