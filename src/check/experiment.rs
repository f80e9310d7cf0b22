//! One claim about some meanings, and its trial at one point.

use smallvec::SmallVec;

use super::sample::{Point, Shape};
use super::{Meaning, Observation, Sample, Signature};
use crate::domain::{Bottom, Budget, Lifted, Limit, Meter};
use crate::store::Name;

/// What one sample says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Upheld,
    /// Upheld because the program never reached what the claim is about.
    Vacuous,
    Refuted,
    /// More budget could settle it either way.
    Undecided(Limit),
    /// The assumption does not hold.
    Excluded,
    /// Left out of a partial comparison: a run is proved ⊥.
    Diverged,
    /// Left out of a partial comparison: a run did not finish within its budget.
    Unfinished(Limit),
}

impl Finding {
    /// The limit that kept the sample from being decided.
    pub(super) fn limit(self) -> Option<Limit> {
        if let Self::Undecided(limit) | Self::Unfinished(limit) = self { Some(limit) } else { None }
    }
}

/// A finding, and the work that it took, in units of fuel.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trial {
    pub finding: Finding,
    pub work: u64,
}

pub(super) type Judge<'a, O> = &'a (dyn Fn(&[O]) -> Finding + Sync);

/// The claim that `judge` accepts the outcomes of `sides` wherever `assumption` holds.
pub(super) struct Experiment<'a, I, O> {
    sides: Vec<Meaning<I, O>>,
    assumption: Option<Meaning<I, Lifted<bool>>>,
    observed: Option<&'a [Name]>,
    judge: Judge<'a, O>,
    pub signature: Signature,
    pub shape: Shape,
}

impl<'a, I: Sample, O: Observation> Experiment<'a, I, O> {
    pub fn new(
        sides: Vec<Meaning<I, O>>,
        assumption: Option<Meaning<I, Lifted<bool>>>,
        observed: Option<&'a [Name]>,
        judge: Judge<'a, O>,
    ) -> Self {
        let signatures: Vec<_> = sides.iter().map(Meaning::signature).collect();
        let signature = Signature::to_sample(
            &signatures,
            assumption.as_ref().map(Meaning::signature),
            observed,
        );
        Self { shape: Shape::of::<I>(&signature), signature, sides, assumption, observed, judge }
    }

    /// The trial at `point`, with the outcomes that it rests on.
    pub fn run(&self, point: &Point, budget: Budget) -> (Trial, SmallVec<[O; 2]>) {
        let input = point.input(&self.signature);
        let mut work = 200 + 100 * point.dimension() as u64;
        let mut charge =
            |meter: Meter| work = work.saturating_add(meter.spent() + meter.overhead());
        let admitted = self.assumption.as_ref().map_or(Ok(true), |assumption| {
            let mut meter = assumption.meter(budget);
            let admitted = assumption.apply(&input, &mut meter);
            charge(meter);
            admitted
        });
        let mut outcomes = SmallVec::new();
        let finding = match admitted {
            Ok(false) | Err(Bottom::Diverges(_)) => Finding::Excluded,
            Err(Bottom::Unknown(limit)) => Finding::Undecided(limit),
            Ok(true) => {
                for side in &self.sides {
                    let mut meter = side.meter(budget);
                    let outcome = side.apply(&input, &mut meter);
                    charge(meter);
                    outcomes.push(self.observed.into_iter().fold(outcome, O::observing));
                }
                (self.judge)(&outcomes)
            }
        };
        (Trial { finding, work }, outcomes)
    }
}

/// An experiment, without its types.
pub(super) trait Laboratory: Sync {
    fn trial(&self, point: &Point, budget: Budget) -> Trial;
}

impl<I: Sample, O: Observation> Laboratory for Experiment<'_, I, O> {
    fn trial(&self, point: &Point, budget: Budget) -> Trial {
        self.run(point, budget).0
    }
}
