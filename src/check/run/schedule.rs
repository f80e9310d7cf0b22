//! The course of a check: which samples it tries, in which order, and with how much work.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::experiment::{Experiment, Finding, Harness};
use super::ledger::{EarlyEnd, Flow, Ledger};
use super::sampling::{Class, Sampling};
use super::search::search;
use crate::check::input::points::Space;
use crate::check::input::sample::{MOST_ARGUMENTS, Point};
use crate::check::input::shrink::shrink;
use crate::check::verdict::{Conclusion, Reason, Verdict, Witness};
use crate::check::{Observation, Sample};
use crate::domain::{Budget, Limit};

/// The work that each stage may do, for each sample that the check was asked for.
const SAMPLING: u64 = 15_000;
const SEARCHING: u64 = 40_000;
const DECIDING: u64 = 500_000;
const PERSISTING: u64 = 15_000;

impl Sampling {
    pub(crate) fn conduct<I: Sample, O: Observation>(
        &self,
        experiment: &Experiment<I, O>,
    ) -> Verdict<I, O> {
        if experiment.signature.arities.last().is_some_and(|&count| count > MOST_ARGUMENTS) {
            return Verdict::not_started(Reason::TooManyArguments, self.seed);
        }
        let space = Space::new(&experiment.shape, &experiment.signature.constants);
        let mut ledger = Ledger::new(self, experiment);
        let input = |point: Point| point.input(&experiment.signature);
        let inconclusive = |reason, input| Conclusion::Inconclusive { reason, input };
        let conclusion = match self.schedule(&mut ledger, &space) {
            Err(EarlyEnd::Interrupted) => inconclusive(Reason::Undecided(Limit::Interrupt), None),
            Err(EarlyEnd::Refuted(point, fuel)) => {
                let point = smallest(experiment, *point, self.budget.fuel(fuel));
                let (trial, outcomes) = experiment.run(&point, self.budget.fuel(fuel));
                let (input, outcomes) = (input(point), outcomes.into_vec());
                match trial.finding {
                    Finding::Refuted => Conclusion::Differ(Witness { input, outcomes }),
                    _ => inconclusive(Reason::Unrepeatable, Some(input)),
                }
            }
            Ok(()) => match ledger.inconclusive() {
                Some((reason, point)) => inconclusive(reason, point.map(input)),
                None => Conclusion::Agree { unreached: ledger.unreached(self.searching()) },
            },
        };
        Verdict { conclusion, tally: ledger.tally(), seed: self.seed }
    }

    /// Small inputs, random ones, the guided search, and last more fuel for what is undecided.
    fn schedule(&self, ledger: &mut Ledger, space: &Space) -> Flow {
        let Self { samples, seed, budget, .. } = *self;
        let deciding = budget.fuel_limit().max(samples.clamp(100, 4_000) * DECIDING);
        let by_size = samples.div_ceil(2).min(400) as usize;
        let mut small: IndexSet<_, FxBuildHasher> = space.by_size(by_size).into_iter().collect();
        let is_exhaustive = space.is_finite() && small.len() < by_size;
        if !is_exhaustive {
            small.extend(space.of_constants((samples / 4).min(800) as usize, seed));
        }
        let (count, point) = (small.len() as u64, |n| small[n as usize].clone());
        let mut seeds = ledger.sample(Class::Small, count, deciding / 2, &point)?;
        if !is_exhaustive {
            let (count, point) = (samples.saturating_sub(count), |n| space.random(seed, n));
            let allowance = samples.max(100).saturating_mul(SAMPLING);
            seeds.extend(ledger.sample(Class::Random, count, allowance, &point)?);
            search(ledger, space, seeds, seed, self.searching())?;
        }
        ledger.persist(Class::Small, deciding)?;
        ledger.persist(Class::Aimed, samples.saturating_mul(PERSISTING))?;
        ledger.persist(Class::Random, samples.saturating_mul(PERSISTING))
    }

    fn searching(&self) -> u64 {
        self.samples.min(40_000) * SEARCHING
    }
}

/// A point that refutes the claim as `point` does, shrunk with a bounded amount of work.
fn smallest(harness: &dyn Harness, point: Point, budget: Budget) -> Point {
    let mut allowance = Budget::new().fuel_limit() / 4;
    shrink(point, &mut |candidate| {
        let trial = (allowance > 0).then(|| harness.trial(candidate, budget));
        allowance = allowance.saturating_sub(trial.map_or(0, |trial| trial.work));
        trial.is_some_and(|trial| trial.finding == Finding::Refuted)
    })
}
