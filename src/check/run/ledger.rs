//! The samples of a check so far: how they fell out, which need more fuel, and what they reached.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::experiment::{Finding, Harness, Trial};
use super::sampling::{Class, Sampling};
use super::trace::{Test, Trace};
use crate::check::input::sample::Point;
use crate::check::verdict::{Branch, Reason, Tally};
use crate::domain::Limit;

/// The fuel that a sample starts on, and the factor by which an undecided one gets more.
const FIRST_FUEL: u64 = 20_000;
const GROWTH: u64 = 8;

/// A check under way.
pub(crate) struct Ledger<'a> {
    sampling: &'a Sampling,
    harness: &'a dyn Harness,
    tally: Tally,
    /// The samples that are undecided so far, small ones first.
    open: Vec<Open>,
    /// For each program and each of its tests, whether it has been seen false, and true.
    branches: BTreeMap<(usize, Test), [bool; 2]>,
    /// Decided samples that no guide has followed to the end, each with the work of its trial.
    untraced: Vec<(u64, Point)>,
    /// Whether there are more of those than are kept.
    has_forgotten: bool,
}

struct Open {
    point: Point,
    class: Class,
    finding: Finding,
    fuel: u64,
}

/// Why a check ends early.
pub(crate) enum EarlyEnd {
    /// At this point, on this much fuel.
    Refuted(Box<Point>, u64),
    Interrupted,
}

pub(crate) type Flow<T = ()> = Result<T, EarlyEnd>;

type Traces = Vec<Arc<Trace>>;
type Lazy<'a> = &'a dyn Fn() -> Point;
type Points<'a> = &'a (dyn Fn(u64) -> Point + Sync);

impl<'a> Ledger<'a> {
    pub fn new(sampling: &'a Sampling, harness: &'a dyn Harness) -> Self {
        let (tally, open, branches, untraced) = Default::default();
        Self { sampling, harness, tally, open, branches, untraced, has_forgotten: false }
    }

    pub fn is_guided(&self) -> bool {
        self.sampling.samples >= 100
    }

    /// Tries `count` new points on the first ration of fuel, while `allowance` lasts, and gives a
    /// few of them, with their findings, for the search to start from.
    pub fn sample(
        &mut self,
        class: Class,
        count: u64,
        allowance: u64,
        point: Points,
    ) -> Flow<Vec<(Point, Finding)>> {
        let fuel = self.sampling.budget.fuel_limit().min(FIRST_FUEL);
        let (mut done, mut work, mut seeds) = (0, 0u64, Vec::new());
        while done < count && work < allowance {
            let typical = work / done.max(1);
            let batch =
                (count - done).min(done.min((allowance - work) / typical.max(1)).clamp(8, 1 << 16));
            let trials = self.trials(batch, typical, fuel, &|n| point(done + n));
            for (n, trial) in (done..).zip(trials) {
                work = work.saturating_add(trial.work);
                self.enter(trial, class, fuel, &|| point(n))?;
                if self.is_guided() && (n < 16 || (n < 1_200 && n % 40 == 0)) {
                    seeds.push((point(n), trial.finding));
                }
            }
            done += batch;
        }
        // A random point that the allowance does not reach is no sample, but small ones must be decided.
        if class == Class::Small {
            let finding = Finding::Undecided(Limit::Fuel);
            let untried = |n| Open { point: point(n), class, finding, fuel: 0 };
            self.open.extend((done..count).map(untried));
        }
        Ok(seeds)
    }

    /// Tries one point that the search proposes.
    pub fn try_point(&mut self, point: &Point, class: Class, fuel: u64) -> Flow<Trial> {
        let fuel = fuel.min(self.sampling.budget.fuel_limit());
        let trial = self.harness.trial(point, self.sampling.budget.fuel(fuel));
        self.enter(trial, class, fuel, &|| point.clone()).map(|()| trial)
    }

    /// Counts the first trial of a sample, and keeps the sample if it is undecided.
    fn enter(&mut self, trial: Trial, class: Class, fuel: u64, at: Lazy) -> Flow {
        if self.record(trial, fuel, at)? {
            self.open.push(Open { point: at(), class, finding: trial.finding, fuel });
        }
        Ok(())
    }

    /// Gives the undecided samples of a class ever more fuel, while `allowance` lasts.
    ///
    /// A round moves on once it has wasted its share on samples that stay undecided, so that the
    /// smallest of them gets a long run even when there are many.
    pub fn persist(&mut self, class: Class, allowance: u64) -> Flow {
        let size = |open: &Open| open.point.coordinates().map(|n| n.abs()).max();
        self.open.sort_by_cached_key(|at| (at.class, (at.class != Class::Small).then(|| size(at))));
        let most = self.sampling.budget.fuel_limit();
        let (mut fuel, mut left) = (FIRST_FUEL, allowance);
        while fuel < most && fuel < left / 2 {
            fuel = fuel.saturating_mul(GROWTH).min(most).min(left / 2);
            let is_due = |open: &Open| {
                open.class == class && open.fuel < fuel && open.finding.limit() == Some(Limit::Fuel)
            };
            let due: Vec<usize> = (0..self.open.len()).filter(|&k| is_due(&self.open[k])).collect();
            let mut wasted = 0u64;
            for batch in due.chunks(((allowance / 64).min(most) / fuel).clamp(1, 64) as usize) {
                if wasted > (allowance / 32).min(most.saturating_mul(2)) || left < fuel {
                    break;
                }
                let point = |n: u64| self.open[batch[n as usize]].point.clone();
                let trials = self.trials(batch.len() as u64, fuel, fuel, &point);
                for (&k, trial) in batch.iter().zip(trials) {
                    left = left.saturating_sub(trial.work);
                    (self.open[k].finding, self.open[k].fuel) = (trial.finding, fuel);
                    let point = self.open[k].point.clone();
                    if self.record(trial, fuel, &|| point.clone())? {
                        wasted = wasted.saturating_add(trial.work);
                    }
                }
            }
            self.open.retain(|open| open.finding.limit().is_some());
        }
        Ok(())
    }

    /// The trials at `count` points, in order; on all cores, if they look worth it.
    fn trials(&self, count: u64, typical: u64, fuel: u64, point: Points) -> Vec<Trial> {
        let (harness, budget) = (self.harness, self.sampling.budget.fuel(fuel));
        let trial = |n: usize| harness.trial(&point(n as u64), budget);
        if count < 2 || count.saturating_mul(typical) < 1_000_000 {
            (0..count as usize).map(trial).collect()
        } else {
            (0..count as usize).into_par_iter().map(trial).collect()
        }
    }

    /// Counts a trial, and says whether its sample is still undecided.
    fn record(&mut self, trial: Trial, fuel: u64, point: Lazy) -> Flow<bool> {
        match trial.finding {
            Finding::Refuted => {
                self.tally.decided += 1;
                return Err(EarlyEnd::Refuted(Box::new(point()), fuel));
            }
            _ if self.sampling.budget.is_interrupted() => return Err(EarlyEnd::Interrupted),
            Finding::Undecided(_) | Finding::Unfinished(_) => return Ok(true),
            Finding::Excluded => {
                self.tally.excluded += 1;
                return Ok(false);
            }
            Finding::Diverged => self.tally.diverged += 1,
            Finding::Upheld | Finding::Vacuous => self.tally.decided += 1,
        }
        self.tally.vacuous += u64::from(trial.finding == Finding::Vacuous);
        if self.untraced.len() >= 20_000 {
            self.has_forgotten = true;
        } else if self.is_guided() {
            self.untraced.push((trial.work, point()));
        }
        Ok(false)
    }

    /// Whether the assumption has let few of the samples through.
    pub fn is_starved(&self) -> bool {
        self.tally.excluded > 0 && self.tally.decided < self.sampling.samples / 8
    }

    /// Runs one program's guide, and gives the work that it took.
    pub fn trace(&self, program: usize, point: &Point, fuel: u64, trace: &mut Trace) -> u64 {
        self.harness.trace(program, point, self.sampling.budget.fuel(fuel), trace)
    }

    /// A free run of each guide that a sample with this finding reaches, and their work.
    pub fn trace_all(&mut self, point: &Point, finding: Finding, fuel: u64) -> (Traces, u64) {
        let programs = if finding == Finding::Excluded { 1 } else { self.harness.programs() };
        let mut work = 0;
        let run = |program| {
            let mut trace = Trace::default();
            work += self.trace(program, point, fuel, &mut trace);
            for (&test, seen) in &trace.tests {
                let ways = self.branches.entry((program, test)).or_default();
                *ways = [ways[0] || seen[0], ways[1] || seen[1]];
            }
            Arc::new(trace)
        };
        ((0..programs).map(run).collect(), work)
    }

    /// The branches that no decided sample reached, of the tests that some did.
    ///
    /// Where the search has left one, the guides follow the other samples too, the shortest first.
    pub fn unreached(&mut self, allowance: u64) -> Vec<Branch> {
        let mut untraced = std::mem::take(&mut self.untraced);
        untraced.sort_unstable_by(|a, b| b.cmp(a));
        let (mut left, mut is_whole) = (allowance, !self.has_forgotten);
        while self.one_sided().next().is_some()
            && let Some((work, point)) = untraced.pop()
        {
            let (traces, spent) =
                self.trace_all(&point, Finding::Upheld, work.saturating_mul(40).min(left));
            // A run that is ⊥ is cut too, but it has been round its loop as often as its proof took.
            is_whole &= spent < left || traces.iter().all(|trace| !trace.is_cut);
            left = left.saturating_sub(spent);
            if left == 0 {
                is_whole &= untraced.is_empty();
                break;
            }
        }
        let caveat = if is_whole { "" } else { " (in the runs that were short enough to follow)" };
        let branch = |(program, words): (usize, String)| Branch {
            program: program - 1,
            description: format!("{words}{caveat}"),
        };
        self.one_sided().map(branch).collect()
    }

    /// Each test that has gone one way only: its program, and the words for the other way.
    fn one_sided(&self) -> impl Iterator<Item = (usize, String)> {
        let tests = self.branches.iter().filter(|(at, ways)| at.0 > 0 && ways[0] != ways[1]);
        tests.filter_map(|(&(program, test), ways)| {
            Some((program, format!("{} is never {}", self.harness.name(program, test)?, ways[0])))
        })
    }

    /// Why the samples, of which none refutes the claim, are not enough to uphold it.
    pub fn inconclusive(&self) -> Option<(Reason, Option<Point>)> {
        let is_binding = |open: &&Open| match open.finding {
            _ if self.tally.decided == 0 || self.sampling.must_decide == Class::Random => true,
            Finding::Undecided(_) => open.class == Class::Small,
            _ => false,
        };
        match self.open.iter().find(is_binding) {
            Some(open) => {
                Some((Reason::Undecided(open.finding.limit()?), Some(open.point.clone())))
            }
            None if self.tally.decided > 0 => None,
            None if self.tally.diverged > 0 => Some((Reason::NothingFinished, None)),
            None => Some((Reason::NothingAdmitted, None)),
        }
    }

    pub fn tally(&self) -> Tally {
        Tally { undecided: self.open.len() as u64, ..self.tally }
    }
}
