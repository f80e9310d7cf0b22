//! The settings of a check, and the way from its samples to its verdict.

use super::experiment::{Experiment, Laboratory, Trial};
use super::schedule::{Class, Stop, Survey};
use crate::check::input::points::Space;
use crate::check::input::sample::{MOST_ARGUMENTS, Point};
use crate::check::input::shrink::shrink;
use crate::check::verdict::Conclusion;
use crate::check::{Finding, Meaning, Observation, Reason, Sample, Verdict, Witness};
use crate::domain::{Budget, Lifted, Limit};

/// How a check samples. Its verdict depends on these settings alone, never on the machine.
///
/// Small inputs come first: the first few hundred in order of size, then those made of the
/// programs' constants. The rest are probes. Each sample starts on a little fuel, and only
/// undecided ones get more.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sampling {
    pub(crate) seed: u64,
    pub(crate) samples: u64,
    pub(crate) budget: Budget,
    /// The last class of samples that must all be decided.
    pub(crate) must_decide: Class,
}

impl Sampling {
    /// 4,000 samples, the default budget, and the seed 0.
    pub const fn new() -> Self {
        Self { seed: 0, samples: 4_000, budget: Budget::new(), must_decide: Class::Small }
    }

    /// 48 samples on little fuel, and no guided search: enough for one case of a law, which has many.
    pub const fn quick() -> Self {
        Self::new().samples(48).budget(Budget::new().fuel(100_000))
    }

    /// Sets the seed of the probes and of the search.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many inputs are sampled. The guided search starts at 100, and grows with it.
    pub const fn samples(self, samples: u64) -> Self {
        Self { samples, ..self }
    }

    /// Sets the most that one run may use. More fuel than the default is also given to the check
    /// as a whole.
    pub const fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Makes any undecided sample inconclusive, not only a small one.
    pub const fn strict(self) -> Self {
        Self { must_decide: Class::Probe, ..self }
    }

    /// Checks that `judge` accepts the outcome of `meaning` wherever `assumption` holds.
    pub(crate) fn satisfies<I: Sample, O: Observation>(
        &self,
        assumption: Meaning<I, Lifted<bool>>,
        meaning: Meaning<I, O>,
        judge: impl Fn(&O) -> Finding + Sync,
    ) -> Verdict<I, O> {
        let judge = |outcomes: &[O]| judge(&outcomes[0]);
        self.conduct(&Experiment::new(vec![meaning], Some(assumption), None, &judge))
    }

    pub(crate) fn conduct<I: Sample, O: Observation>(
        &self,
        experiment: &Experiment<I, O>,
    ) -> Verdict<I, O> {
        if experiment.signature.arities.last().is_some_and(|&count| count > MOST_ARGUMENTS) {
            return Verdict::not_started(Reason::TooManyArguments, self.seed);
        }
        let space = Space::new(&experiment.shape, &experiment.signature.constants);
        let mut survey = Survey::new(self, experiment);
        let input = |point: &Point| point.input(&experiment.signature);
        let inconclusive = |reason, input| Conclusion::Inconclusive { reason, input };
        let conclusion = match survey.run(&space) {
            Err(Stop::Interrupted) => inconclusive(Reason::Undecided(Limit::Interrupt), None),
            Err(Stop::Refuted(point, fuel)) => {
                let budget = self.budget.fuel(fuel);
                let mut allowance = Budget::new().fuel_limit() / 4;
                let point = shrink(*point, &mut |candidate| {
                    allowance > 0 && {
                        let trial = experiment.trial(candidate, budget);
                        allowance = allowance.saturating_sub(trial.work);
                        trial.finding == Finding::Refuted
                    }
                });
                match experiment.run(&point, budget) {
                    (Trial { finding: Finding::Refuted, .. }, outcomes) => {
                        Conclusion::Differ(Witness {
                            input: input(&point),
                            outcomes: outcomes.into_vec(),
                        })
                    }
                    _ => inconclusive(Reason::Unrepeatable, Some(input(&point))),
                }
            }
            Ok(()) => match survey.doubt() {
                Some((reason, point)) => inconclusive(reason, point.map(input)),
                None => Conclusion::Agree { unreached: survey.unreached() },
            },
        };
        Verdict { conclusion, tally: survey.tally(), seed: self.seed }
    }
}

impl Default for Sampling {
    fn default() -> Self {
        Self::new()
    }
}
