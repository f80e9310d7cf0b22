//! Meanings with their types hidden, so that programs of any two languages can meet.

use std::any::Any;

use crate::check::{Equivalence, Meaning, Observation, Signature, Verdict};
use crate::cli::flags::Comparison;
use crate::cli::report::{Judgement, Outcome, Reported, Result, Shown, Strays};
use crate::domain::Lifted;
use crate::store::Int;

/// One way to compare a program: with any other that has a view of the same type.
pub(crate) struct View(pub(super) Box<dyn Comparable>);

pub(super) trait Comparable: Any + Send + Sync {
    /// The judgement on `candidate`, unless it is of another type.
    fn compare(&self, candidate: &dyn Any, how: &Comparison) -> Option<Result<Judgement>>;
}

impl View {
    /// The view in which a meaning's own inputs are sampled, and its own outcomes compared.
    pub fn new<I: Shown, O: Observation + Reported>(meaning: Meaning<I, O>) -> Self {
        Self::assuming(meaning, None)
    }

    /// [`new`](Self::new), on the inputs that satisfy an assumption.
    pub fn assuming<I: Shown, O: Observation + Reported>(
        meaning: Meaning<I, O>,
        assumption: Option<Meaning<I, Lifted<bool>>>,
    ) -> Self {
        Self(Box::new(Sampled { meaning, assumption, judge: Box::new(Judgement::of) }))
    }

    /// [`new`](Self::new), for outcomes that `report` translates.
    pub fn reported_by<I: Shown, O: Observation + 'static>(
        meaning: Meaning<I, O>,
        report: fn(&O) -> Outcome,
    ) -> Self {
        let judge = Box::new(move |verdict: &_, signatures: &[&_]| {
            Judgement::reported_by(verdict, signatures, report)
        });
        Self(Box::new(Sampled { meaning, assumption: None, judge }))
    }

    /// The view that languages share: from integer arguments to an answer as it is printed.
    ///
    /// All procedures print alike, so a language that has them offers a finer view before this one.
    pub fn on_integers<O: Reported>(meaning: &Meaning<Vec<Int>, O>) -> Self {
        Self::new(meaning.map(|answer| answer.reported()))
    }

    /// The judgement on `candidate`, unless the two views are of different types.
    pub fn compare(&self, candidate: &Self, how: &Comparison) -> Option<Result<Judgement>> {
        self.0.compare(&*candidate.0, how)
    }
}

type Judge<I, O> = dyn Fn(&Verdict<I, O>, &[&Signature]) -> Result<Judgement> + Send + Sync;

struct Sampled<I, O> {
    judge: Box<Judge<I, O>>,
    meaning: Meaning<I, O>,
    assumption: Option<Meaning<I, Lifted<bool>>>,
}

impl<I: Shown, O: Observation + 'static> Comparable for Sampled<I, O> {
    fn compare(&self, candidate: &dyn Any, how: &Comparison) -> Option<Result<Judgement>> {
        let (left, right) = (&self.meaning, &candidate.downcast_ref::<Self>()?.meaning);
        let assumed = self.assumption.as_ref().map(Meaning::signature);
        let signatures: Vec<_> =
            [left.signature(), right.signature()].into_iter().chain(assumed).collect();
        if let Err(failure) = Judgement::admit(&signatures) {
            return Some(Err(failure));
        }
        let mut equivalence = how.equivalence::<I>();
        if let Some(assumption) = &self.assumption {
            equivalence = equivalence.assume(assumption);
        }
        let relate = if how.relation.refines { Equivalence::refines } else { Equivalence::check };
        let verdict = relate(&equivalence, left, right);
        let strays = Strays::of(assumed, &signatures[..2]);
        Some((self.judge)(&verdict, &signatures).map(|judgement| Judgement { strays, ..judgement }))
    }
}
