//! The course of a check: which samples it tries, on how much fuel, and what it concludes.

use rayon::prelude::*;

use super::experiment::{Experiment, Laboratory, Trial};
use super::points::Space;
use super::sample::Point;
use super::shrink::shrink;
use super::verdict::Conclusion;
use super::{Finding, Meaning, Observation, Reason, Sample, Tally, Verdict, Witness};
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
    samples: u64,
    pub(crate) budget: Budget,
    must_decide: Class,
}

/// The kinds of sample, in the order in which they are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Small,
    Probe,
}

impl Sampling {
    /// 4,000 samples, the default budget, and the seed 0.
    pub const fn new() -> Self {
        Self { seed: 0, samples: 4_000, budget: Budget::new(), must_decide: Class::Small }
    }

    /// 48 samples on little fuel: enough for one case of a law, which has many.
    pub const fn quick() -> Self {
        Self::new().samples(48).budget(Budget::new().fuel(100_000))
    }

    /// Sets the seed of the probes and of the search.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many inputs are sampled. The effort of the guided search grows with it.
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

    pub(super) fn conduct<I: Sample, O: Observation>(
        &self,
        experiment: &Experiment<I, O>,
    ) -> Verdict<I, O> {
        let space = Space::new(&experiment.shape, &experiment.signature.constants);
        let mut survey = Survey {
            sampling: self,
            laboratory: experiment,
            tally: Tally::default(),
            open: Vec::new(),
        };
        let input = |point: &Point| point.input(&experiment.signature);
        let inconclusive = |reason, input| Conclusion::Inconclusive { reason, input };
        let conclusion = match survey.run(&space) {
            Err(Stop::Interrupted) => inconclusive(Reason::Undecided(Limit::Interrupt), None),
            Err(Stop::Refuted(point, fuel)) => {
                let budget = self.budget.fuel(fuel);
                let mut allowance = Budget::new().fuel_limit() / 4;
                let point = shrink(point, &mut |candidate| {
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
                None => Conclusion::Agree { unreached: Vec::new() },
            },
        };
        let tally = Tally { undecided: survey.open.len() as u64, ..survey.tally };
        Verdict { conclusion, tally, seed: self.seed }
    }
}

impl Default for Sampling {
    fn default() -> Self {
        Self::new()
    }
}

/// The fuel that a sample starts on, and the factor by which an undecided one gets more.
const FIRST_FUEL: u64 = 20_000;
const GROWTH: u64 = 8;

/// A check under way.
struct Survey<'a> {
    sampling: &'a Sampling,
    laboratory: &'a dyn Laboratory,
    tally: Tally,
    /// The samples that are undecided so far, small ones first.
    open: Vec<Open>,
}

struct Open {
    point: Point,
    class: Class,
    finding: Finding,
}

enum Stop {
    /// At this point, on this much fuel.
    Refuted(Point, u64),
    Interrupted,
}

impl Survey<'_> {
    fn run(&mut self, space: &Space) -> Result<(), Stop> {
        let Sampling { samples, seed, budget, .. } = *self.sampling;
        let by_size = samples.div_ceil(2).min(400) as usize;
        let mut small = space.by_size(by_size);
        self.sample(Class::Small, small.len() as u64, u64::MAX, &|n| small[n as usize].clone())?;
        if space.is_finite() && small.len() < by_size {
            return self.persist(Class::Small, budget.fuel_limit().max(Budget::new().fuel_limit()));
        }
        let seen = small.len();
        small.extend(space.of_constants((samples / 4).min(800) as usize, seed));
        let fresh: indexmap::IndexSet<_> = small.into_iter().collect();
        let more = (fresh.len() - seen) as u64;
        self.sample(Class::Small, more, u64::MAX, &|n| fresh[seen + n as usize].clone())?;
        let probes = samples.saturating_sub(fresh.len() as u64);
        self.sample(Class::Probe, probes, samples.saturating_mul(50_000), &|n| {
            space.probe(seed, n)
        })?;
        self.persist(Class::Small, budget.fuel_limit().max(Budget::new().fuel_limit()))?;
        self.persist(Class::Probe, samples.saturating_mul(25_000))
    }

    /// Tries `count` new points on the first ration of fuel, while `allowance` lasts.
    fn sample(
        &mut self,
        class: Class,
        count: u64,
        allowance: u64,
        point: &(dyn Fn(u64) -> Point + Sync),
    ) -> Result<(), Stop> {
        let fuel = self.sampling.budget.fuel_limit().min(FIRST_FUEL);
        let (mut done, mut work) = (0, 0u64);
        while done < count && work < allowance {
            let batch = (count - done).min(done.clamp(16, 1 << 16));
            let trials = self.trials(batch, work / done.max(1), fuel, &|n| point(done + n));
            for (n, trial) in (done..).zip(trials) {
                work = work.saturating_add(trial.work);
                if self.record(trial.finding, fuel, || point(n))? {
                    self.open.push(Open { point: point(n), class, finding: trial.finding });
                }
            }
            done += batch;
        }
        Ok(())
    }

    /// Gives the undecided samples of a class ever more fuel, while `allowance` lasts.
    ///
    /// A round moves on once it has wasted its share on samples that stay undecided, so that the
    /// smallest of them gets a long run even when there are many.
    fn persist(&mut self, class: Class, allowance: u64) -> Result<(), Stop> {
        let most = self.sampling.budget.fuel_limit();
        let (mut fuel, mut left) = (FIRST_FUEL, allowance);
        while fuel < most && fuel < left / 2 {
            fuel = fuel.saturating_mul(GROWTH).min(most).min(left / 2);
            let is_due =
                |open: &Open| open.class == class && open.finding.limit() == Some(Limit::Fuel);
            let due: Vec<usize> = (0..self.open.len()).filter(|&k| is_due(&self.open[k])).collect();
            let mut wasted = 0u64;
            for batch in due.chunks((allowance / 64 / fuel).clamp(1, 64) as usize) {
                if wasted > allowance / 32 || left < fuel {
                    break;
                }
                let point = |n: u64| self.open[batch[n as usize]].point.clone();
                let trials = self.trials(batch.len() as u64, fuel, fuel, &point);
                for (&k, trial) in batch.iter().zip(trials) {
                    left = left.saturating_sub(trial.work);
                    self.open[k].finding = trial.finding;
                    let point = self.open[k].point.clone();
                    if self.record(trial.finding, fuel, || point)? {
                        wasted = wasted.saturating_add(trial.work);
                    }
                }
            }
            self.open.retain(|open| open.finding.limit().is_some());
        }
        Ok(())
    }

    /// The trials at `count` points, in order; on all cores, if they look worth it.
    fn trials(
        &self,
        count: u64,
        typical: u64,
        fuel: u64,
        point: &(dyn Fn(u64) -> Point + Sync),
    ) -> Vec<Trial> {
        let (laboratory, budget) = (self.laboratory, self.sampling.budget.fuel(fuel));
        let trial = |n: usize| laboratory.trial(&point(n as u64), budget);
        if count.saturating_mul(typical) < 1_000_000 {
            (0..count as usize).map(trial).collect()
        } else {
            (0..count as usize).into_par_iter().map(trial).collect()
        }
    }

    /// Counts a finding, and says whether its sample is still undecided.
    fn record(
        &mut self,
        finding: Finding,
        fuel: u64,
        point: impl FnOnce() -> Point,
    ) -> Result<bool, Stop> {
        match finding {
            Finding::Refuted => {
                self.tally.decided += 1;
                return Err(Stop::Refuted(point(), fuel));
            }
            _ if self.sampling.budget.is_interrupted() => return Err(Stop::Interrupted),
            Finding::Upheld => self.tally.decided += 1,
            Finding::Vacuous => {
                self.tally.decided += 1;
                self.tally.vacuous += 1;
            }
            Finding::Excluded => self.tally.excluded += 1,
            Finding::Diverged => self.tally.diverged += 1,
            Finding::Undecided(_) | Finding::Unfinished(_) => return Ok(true),
        }
        Ok(false)
    }

    /// Why the samples, of which none refutes the claim, are not enough to uphold it.
    fn doubt(&self) -> Option<(Reason, Option<&Point>)> {
        let must_decide = self.sampling.must_decide;
        let is_binding = |open: &&Open| match open.finding {
            _ if self.tally.decided == 0 || must_decide == Class::Probe => true,
            Finding::Undecided(_) => open.class == Class::Small,
            _ => false,
        };
        match self.open.iter().find(is_binding) {
            Some(open) => Some((Reason::Undecided(open.finding.limit()?), Some(&open.point))),
            None if self.tally.decided > 0 => None,
            None if self.tally.diverged > 0 => Some((Reason::NothingFinished, None)),
            None => Some((Reason::NothingAdmitted, None)),
        }
    }
}
