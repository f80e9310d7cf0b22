//! The samples of a check so far: how they fell out, and which of them need more fuel.

use std::hash::BuildHasher;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::coverage::Coverage;
use super::experiment::{Finding, Harness, Trial};
use super::sampling::{Class, Sampling};
use crate::check::input::sample::Point;
use crate::check::verdict::{Reason, Tally};
use crate::domain::{Limit, on_one_stack};

/// The least fuel that a sample starts on, and the factor by which an undecided one gets more.
const FIRST_FUEL: u64 = 20_000;
const GROWTH: u64 = 8;

/// The most work that is under way at once. It bounds the memory of a check on any number of cores.
const AT_ONCE: u64 = 50_000_000;

/// The most hashes that are kept to tell inputs apart.
const MOST_HASHES: usize = 1 << 22;

/// A check under way.
pub(super) struct Ledger<'a> {
    pub sampling: &'a Sampling,
    pub harness: &'a dyn Harness,
    pub coverage: Coverage<'a>,
    /// The work of all trials so far.
    pub work: u64,
    /// The work of a trial in which the programs do nothing.
    pub set_up: u64,
    /// The fuel that a sample starts on.
    pub ration: u64,
    tally: Tally,
    /// The hashes of the points that need no more trials, and of their inputs.
    settled: FxHashSet<u64>,
    /// The samples that are undecided so far, by the hashes of their points.
    open: IndexMap<u64, Open, FxBuildHasher>,
}

struct Open {
    point: Point,
    /// Its claim on more fuel, the least first: its class, and its place or size in the class.
    rank: (Class, u64),
    trial: Trial,
    fuel: u64,
}

/// What became of a point in a batch.
enum Tried {
    /// It has this hash, and this was its trial.
    Now(u64, Trial),
    /// There is no more to learn at it.
    Before,
    /// The work ran out first.
    Not,
}

/// Why a check ends early.
pub(super) enum EarlyEnd {
    /// At this point, on this much fuel.
    Refuted(Box<Point>, u64),
    Interrupted,
}

pub(super) type Flow<T = ()> = Result<T, EarlyEnd>;

/// Samples for the search to start from.
pub(super) type Seeds = Vec<(Point, Trial)>;

/// Points of one class to try, each on the same fuel, for as long as an allowance of work lasts.
pub(super) struct Round<'a> {
    pub class: Class,
    pub count: u64,
    pub point: &'a (dyn Fn(u64) -> Point + Sync),
    pub fuel: u64,
    pub allowance: u64,
}

impl<'a> Ledger<'a> {
    pub fn new(sampling: &'a Sampling, harness: &'a dyn Harness, origin: &Point) -> Self {
        let (tally, settled, open) = Default::default();
        let (coverage, set_up) = (Coverage::new(sampling, harness), harness.set_up(origin));
        let ration = FIRST_FUEL.max(set_up);
        Self { sampling, harness, coverage, work: 0, set_up, ration, tally, settled, open }
    }

    /// Tries the points of a round, and gives a few of them for the search to start from.
    pub fn sample(&mut self, round: Round) -> Flow<Seeds> {
        let Round { class, count, point, fuel, allowance } = round;
        let range = self.harness.range();
        let point = &|n| point(n).confined(range);
        let (fuel, start) = (fuel.min(self.sampling.budget.fuel_limit()), self.work);
        let (mut done, mut seeds) = (0, Vec::new());
        while done < count && self.work - start < allowance {
            let work = self.work - start;
            let typical = (work / done.max(1)).max(self.set_up);
            let affordable = ((allowance - work).min(AT_ONCE) / typical).max(1);
            let batch = (count - done).min(done.max(8)).min(affordable);
            let trials =
                self.trials(batch, [typical, allowance - work], fuel, &|n| point(done + n));
            let reached = trials.iter().take_while(|tried| !matches!(tried, Tried::Not)).count();
            for (n, tried) in (done..).zip(trials) {
                let Tried::Now(key, trial) = tried else {
                    self.work += if matches!(tried, Tried::Before) { self.set_up / 2 } else { 0 };
                    continue;
                };
                self.record(key, trial, class, fuel, &|| point(n))?;
                if n < 16 || (n < 1_200 && n % 40 == 0) {
                    seeds.push((point(n), trial));
                }
            }
            done += reached as u64;
        }
        // A point that the allowance does not reach is no sample, but a small one must be decided.
        for point in (done..count).take_while(|_| class == Class::Small).map(point) {
            let untried = Trial::new(Finding::Undecided(Limit::Fuel), 0);
            self.record(key(&point), untried, class, 0, &|| point.clone())?;
        }
        Ok(seeds)
    }

    /// Tries one point, which need not be new.
    pub fn try_point(&mut self, point: &Point, class: Class, fuel: u64) -> Flow<Trial> {
        let fuel = fuel.min(self.sampling.budget.fuel_limit());
        let point = point.clone().confined(self.harness.range());
        let trial = self.harness.trial(&point, self.sampling.budget.fuel(fuel));
        self.record(key(&point), trial, class, fuel, &|| point.clone()).map(|()| trial)
    }

    /// Gives the undecided samples of a class ever more fuel, while `allowance` lasts.
    ///
    /// A round moves on once it has wasted its share on samples that stay undecided, so that the
    /// smallest of them gets a long run even when there are many.
    pub fn persist(&mut self, class: Class, allowance: u64) -> Flow {
        let most = self.sampling.budget.fuel_limit();
        let (mut fuel, mut left) = (FIRST_FUEL, allowance);
        while fuel < most && fuel < left / 2 {
            fuel = fuel.saturating_mul(GROWTH).max(self.ration).min(most).min(left / 2);
            let is_due = |open: &Open| {
                let wants_fuel = open.trial.finding.limit() == Some(Limit::Fuel);
                open.rank.0 == class && open.fuel < fuel && wants_fuel
            };
            let due = self.open.iter().filter(|(_, open)| is_due(open));
            let mut due: Vec<(u64, u64)> = due.map(|(&key, open)| (open.rank.1, key)).collect();
            due.sort_unstable();
            // Proofs of ⊥ can take far more than the fuel, so batches grow with what is measured.
            let (mut each, mut wasted, mut done) = (fuel.saturating_add(self.set_up), 0u64, 0);
            while done < due.len() {
                let at_once = ((allowance / 64).min(most).min(AT_ONCE) / each).clamp(1, 64);
                let batch = &due[done..due.len().min(done + done.max(2).min(at_once as usize))];
                done += batch.len();
                if wasted > (allowance / 32).min(most.saturating_mul(2)) || left < fuel {
                    break;
                }
                let points: Vec<_> =
                    batch.iter().map(|due| self.open[&due.1].point.clone()).collect();
                let point = |n: u64| points[n as usize].clone();
                let trials = self.trials(batch.len() as u64, [each, u64::MAX], fuel, &point);
                for (n, tried) in (0..).zip(trials) {
                    let Tried::Now(key, trial) = tried else { continue };
                    self.record(key, trial, class, fuel, &|| point(n))?;
                    (left, each) = (left.saturating_sub(trial.work), each.max(trial.work));
                    wasted = wasted.saturating_add(trial.finding.limit().map_or(0, |_| trial.work));
                }
            }
        }
        Ok(())
    }

    /// Tries `count` points, on all cores if their `typical` work makes that worth it.
    ///
    /// They may cost far more than the points before them did. So each run of points stops once it has
    /// had twice its share of the `allowance`. The runs do not depend on the number of cores.
    fn trials(
        &self,
        count: u64,
        [typical, allowance]: [u64; 2],
        fuel: u64,
        point: &(dyn Fn(u64) -> Point + Sync),
    ) -> Vec<Tried> {
        let is_shared = count >= 2 && count.saturating_mul(typical) >= 1_000_000;
        let length = if is_shared { count.div_ceil(64) } else { count.max(1) };
        let run = |number: u64| {
            let mut left = (allowance / count.div_ceil(length).max(1)).saturating_mul(2).max(1);
            let trial = |n| {
                if left == 0 {
                    return Tried::Not;
                }
                let point = point(n);
                let key = key(&point);
                if self.settled.contains(&key)
                    || self.open.get(&key).is_some_and(|open| open.fuel >= fuel)
                {
                    return Tried::Before;
                }
                let trial = self.harness.trial(&point, self.sampling.budget.fuel(fuel));
                left = left.saturating_sub(trial.work);
                Tried::Now(key, trial)
            };
            Vec::from_iter((number * length..count.min((number + 1) * length)).map(trial))
        };
        if !is_shared {
            return run(0);
        }
        let runs = (0..count.div_ceil(length)).into_par_iter();
        runs.flat_map_iter(|number| on_one_stack(|| run(number))).collect()
    }

    /// Counts a trial, unless its input has been counted. An undecided sample stays open.
    fn record(
        &mut self,
        key: u64,
        trial: Trial,
        class: Class,
        fuel: u64,
        point: &dyn Fn() -> Point,
    ) -> Flow {
        self.work = self.work.saturating_add(trial.work);
        if trial.finding == Finding::Refuted {
            self.open.swap_remove(&key);
            self.tally.decided += 1;
            return Err(EarlyEnd::Refuted(Box::new(point()), fuel));
        } else if self.sampling.budget.is_interrupted() {
            return Err(EarlyEnd::Interrupted);
        } else if trial.finding.limit().is_some() {
            if class != Class::Extra && !self.settled.contains(&key) {
                self.keep_open(key, trial, class, fuel, point());
            }
            return Ok(());
        }
        self.open.swap_remove(&key);
        if !self.settle(key) || trial.input.is_some_and(|input| !self.settle(input)) {
            return Ok(());
        }
        match trial.finding {
            Finding::Excluded => self.tally.excluded += 1,
            Finding::Diverged => self.tally.diverged += 1,
            _ => self.tally.decided += 1,
        }
        self.tally.vacuous += u64::from(trial.finding == Finding::Vacuous);
        if trial.finding != Finding::Excluded {
            self.coverage.add(trial, point);
        }
        Ok(())
    }

    fn keep_open(&mut self, key: u64, trial: Trial, class: Class, fuel: u64, point: Point) {
        let place = (self.settled.len() + self.open.len()) as u64;
        let rank = (class, if class == Class::Small { place } else { point.size() });
        let open = self.open.entry(key).or_insert(Open { point, rank, trial, fuel });
        if fuel > open.fuel {
            (open.trial, open.fuel) = (trial, fuel);
        }
        open.rank = open.rank.min(rank);
    }

    /// Keeps a hash, if there is room, and says whether it is new.
    fn settle(&mut self, hash: u64) -> bool {
        match self.settled.len() < MOST_HASHES {
            true => self.settled.insert(hash),
            false => !self.settled.contains(&hash),
        }
    }

    /// How many inputs have been tried.
    pub fn count(&self) -> u64 {
        self.tally.decided + self.tally.excluded + self.tally.diverged + self.open.len() as u64
    }

    /// Whether some input is known to satisfy the assumption.
    pub fn has_admitted(&self) -> bool {
        self.count() > self.tally.excluded
    }

    /// Whether the assumption has turned any input away.
    pub fn has_excluded(&self) -> bool {
        self.tally.excluded > 0
    }

    /// Whether the assumption has let few of the samples through.
    pub fn is_starved(&self) -> bool {
        self.has_excluded() && self.tally.decided < self.sampling.samples / 8
    }

    /// The points of the samples that are undecided so far.
    pub fn undecided(&self) -> impl Iterator<Item = &Point> {
        self.open.values().map(|open| &open.point)
    }

    /// Why the samples, of which none refutes the claim, are not enough to uphold it.
    pub fn inconclusive(&self) -> Option<(Reason, Option<Point>)> {
        let is_binding = |open: &&Open| match open.trial.finding {
            _ if self.tally.decided == 0 || self.sampling.must_decide == Class::Random => true,
            Finding::Undecided(_) => open.rank.0 == Class::Small,
            _ => false,
        };
        match self.open.values().filter(is_binding).min_by_key(|open| open.rank) {
            Some(Open { trial, point, .. }) => {
                Some((Reason::Undecided(trial.finding.limit()?), Some(point.clone())))
            }
            None if self.tally.decided > 0 => None,
            None if self.tally.diverged > 0 => Some((Reason::NothingFinished, None)),
            None => Some((Reason::NothingAdmitted, None)),
        }
    }

    pub fn tally(&self) -> Tally {
        let inputs = self.open.iter().map(|(&key, open)| open.trial.input.unwrap_or(key));
        let inputs: FxHashSet<u64> = inputs.filter(|input| !self.settled.contains(input)).collect();
        Tally { undecided: inputs.len() as u64, ..self.tally }
    }
}

/// The hash by which a point is known.
pub(super) fn key(point: &Point) -> u64 {
    FxBuildHasher.hash_one(point)
}
