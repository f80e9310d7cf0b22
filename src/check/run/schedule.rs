//! The course of a check: which samples it tries, in which order, and on how much fuel.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::experiment::{Laboratory, Trial};
use super::search::Search;
use crate::check::input::points::Space;
use crate::check::input::sample::Point;
use crate::check::{Branch, Finding, Reason, Sampling, Tally, Trace};
use crate::domain::Limit;

/// The fuel that a sample starts on, and the factor by which an undecided one gets more.
const FIRST_FUEL: u64 = 20_000;
const GROWTH: u64 = 8;

/// The work that each stage may do, for each sample that the check was asked for.
const PROBING: u64 = 15_000;
const SEARCHING: u64 = 40_000;
const DECIDING: u64 = 500_000;
const PERSISTING: u64 = 15_000;

/// The kinds of sample, in the order of their claims on more fuel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Small,
    /// A probe that the search expects to reach something new.
    Aimed,
    Probe,
}

/// A check under way.
pub(crate) struct Survey<'a> {
    sampling: &'a Sampling,
    laboratory: &'a dyn Laboratory,
    tally: Tally,
    /// The samples that are undecided so far, small ones first.
    open: Vec<Open>,
    /// For each program and each of its tests, whether it has been seen false, and true.
    ways: Vec<Vec<[bool; 2]>>,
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
pub(crate) enum Stop {
    /// At this point, on this much fuel.
    Refuted(Box<Point>, u64),
    Interrupted,
}

type Points<'a> = &'a (dyn Fn(u64) -> Point + Sync);

impl<'a> Survey<'a> {
    pub fn new(sampling: &'a Sampling, laboratory: &'a dyn Laboratory) -> Self {
        let (tally, open, ways, untraced) = Default::default();
        Self { sampling, laboratory, tally, open, ways, untraced, has_forgotten: false }
    }

    pub fn run(&mut self, space: &Space) -> Result<(), Stop> {
        let Sampling { samples, seed, budget, .. } = *self.sampling;
        let deciding = budget.fuel_limit().max(samples.clamp(100, 4_000) * DECIDING);
        let by_size = samples.div_ceil(2).min(400) as usize;
        let mut small: IndexSet<Point, FxBuildHasher> =
            space.by_size(by_size).into_iter().collect();
        let is_exhaustive = space.is_finite() && small.len() < by_size;
        if !is_exhaustive {
            small.extend(space.of_constants((samples / 4).min(800) as usize, seed));
        }
        if samples >= 100 {
            let tests = |program| self.laboratory.prepare(program).map(|(trace, _)| trace.tests);
            let ways: Vec<_> = (0..self.laboratory.programs()).map(tests).collect();
            if ways.iter().any(Option::is_some) {
                self.ways = ways.into_iter().map(Option::unwrap_or_default).collect();
            }
        }
        let mut seeds = self.sample(Class::Small, small.len() as u64, deciding / 2, &|n| {
            small[n as usize].clone()
        })?;
        if !is_exhaustive {
            let probes = samples.saturating_sub(small.len() as u64);
            let allowance = samples.max(100).saturating_mul(PROBING);
            seeds.extend(self.sample(Class::Probe, probes, allowance, &|n| space.probe(seed, n))?);
            if !self.ways.is_empty() {
                Search::new(self, space, seed, samples.min(40_000) * SEARCHING).run(seeds)?;
            }
        }
        self.open.sort_by_cached_key(|open| {
            let size = || open.point.coordinates().map(|n| n.abs()).max();
            (open.class, (open.class != Class::Small).then(size))
        });
        self.persist(Class::Small, deciding)?;
        self.persist(Class::Aimed, samples.saturating_mul(PERSISTING))?;
        self.persist(Class::Probe, samples.saturating_mul(PERSISTING))
    }

    /// Tries `count` new points on the first ration of fuel, while `allowance` lasts, and gives a
    /// few of them, with their findings, for the search to start from.
    fn sample(
        &mut self,
        class: Class,
        count: u64,
        allowance: u64,
        point: Points,
    ) -> Result<Vec<(Point, Finding)>, Stop> {
        let fuel = self.sampling.budget.fuel_limit().min(FIRST_FUEL);
        let (mut done, mut work, mut seeds) = (0, 0u64, Vec::new());
        while done < count && work < allowance {
            let typical = work / done.max(1);
            let batch =
                (count - done).min(done.min((allowance - work) / typical.max(1)).clamp(8, 1 << 16));
            for (n, trial) in (done..).zip(self.trials(batch, typical, fuel, &|n| point(done + n)))
            {
                work = work.saturating_add(trial.work);
                if self.record(trial, fuel, || point(n))? {
                    self.open.push(Open { point: point(n), class, finding: trial.finding, fuel });
                }
                if !self.ways.is_empty() && (n < 16 || (n < 1_200 && n % 40 == 0)) {
                    seeds.push((point(n), trial.finding));
                }
            }
            done += batch;
        }
        // Probes that the allowance does not reach are not samples, but small inputs must be decided.
        if class == Class::Small {
            let untried = |n| Open {
                point: point(n),
                class,
                finding: Finding::Undecided(Limit::Fuel),
                fuel: 0,
            };
            self.open.extend((done..count).map(untried));
        }
        Ok(seeds)
    }

    /// Tries one point that the search proposes.
    pub fn try_point(&mut self, point: &Point, class: Class, fuel: u64) -> Result<Trial, Stop> {
        let fuel = fuel.min(self.sampling.budget.fuel_limit());
        let trial = self.laboratory.trial(point, self.sampling.budget.fuel(fuel));
        if self.record(trial, fuel, || point.clone())? {
            self.open.push(Open { point: point.clone(), class, finding: trial.finding, fuel });
        }
        Ok(trial)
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
                for (&k, trial) in
                    batch.iter().zip(self.trials(batch.len() as u64, fuel, fuel, &point))
                {
                    left = left.saturating_sub(trial.work);
                    (self.open[k].finding, self.open[k].fuel) = (trial.finding, fuel);
                    let point = self.open[k].point.clone();
                    if self.record(trial, fuel, || point)? {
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
        let (laboratory, budget) = (self.laboratory, self.sampling.budget.fuel(fuel));
        let trial = |n: usize| laboratory.trial(&point(n as u64), budget);
        if count < 2 || count.saturating_mul(typical) < 1_000_000 {
            (0..count as usize).map(trial).collect()
        } else {
            (0..count as usize).into_par_iter().map(trial).collect()
        }
    }

    /// Counts a trial, and says whether its sample is still undecided.
    fn record(
        &mut self,
        trial: Trial,
        fuel: u64,
        point: impl FnOnce() -> Point,
    ) -> Result<bool, Stop> {
        match trial.finding {
            Finding::Refuted => {
                self.tally.decided += 1;
                return Err(Stop::Refuted(Box::new(point()), fuel));
            }
            _ if self.sampling.budget.is_interrupted() => return Err(Stop::Interrupted),
            Finding::Undecided(_) | Finding::Unfinished(_) => return Ok(true),
            Finding::Excluded => {
                self.tally.excluded += 1;
                return Ok(false);
            }
            Finding::Diverged => self.tally.diverged += 1,
            Finding::Upheld => self.tally.decided += 1,
            Finding::Vacuous => {
                self.tally.decided += 1;
                self.tally.vacuous += 1;
            }
        }
        if self.untraced.len() >= 20_000 {
            self.has_forgotten = true;
        } else if !self.ways.is_empty() {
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
        self.laboratory.trace(program, point, self.sampling.budget.fuel(fuel), trace)
    }

    /// A free run of each guide that a sample with this finding reaches, and their work.
    pub fn trace_all(
        &mut self,
        point: &Point,
        finding: Finding,
        fuel: u64,
    ) -> (Vec<Trace<'static>>, u64) {
        let programs = if finding == Finding::Excluded { 1 } else { self.ways.len() };
        let mut work = 0;
        let run = |program| {
            let mut trace =
                self.laboratory.prepare(program).map(|(trace, _)| trace).unwrap_or_default();
            work += self.trace(program, point, fuel, &mut trace);
            for (ways, seen) in self.ways[program].iter_mut().zip(&trace.tests) {
                *ways = [ways[0] || seen[0], ways[1] || seen[1]];
            }
            trace
        };
        ((0..programs).map(run).collect(), work)
    }

    /// The branches that no decided sample reached, of the tests that some did.
    ///
    /// Where the search has left one, the guides follow the other samples too, the shortest first.
    pub fn unreached(&mut self) -> Vec<Branch> {
        let mut untraced = std::mem::take(&mut self.untraced);
        untraced.sort_by_key(|(work, _)| std::cmp::Reverse(*work));
        let (mut left, mut is_whole) =
            (self.sampling.samples.min(40_000) * SEARCHING, !self.has_forgotten);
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
        let branch = |(program, words): (usize, &String)| Branch {
            program: program - 1,
            description: format!("{words}{caveat}"),
        };
        self.one_sided().map(branch).collect()
    }

    /// Each test that has gone one way only: its program, and the words for the other way.
    fn one_sided(&self) -> impl Iterator<Item = (usize, &String)> {
        (1..self.ways.len()).flat_map(move |program| {
            let words = self.laboratory.prepare(program).map_or(&[][..], |(_, words)| words);
            let tests = self.ways[program].iter().zip(words).filter(|(ways, _)| ways[0] != ways[1]);
            tests.filter_map(move |(ways, words)| {
                Some((program, &words.as_ref()?[usize::from(ways[0])]))
            })
        })
    }

    /// Why the samples, of which none refutes the claim, are not enough to uphold it.
    pub fn doubt(&self) -> Option<(Reason, Option<&Point>)> {
        let is_binding = |open: &&Open| match open.finding {
            _ if self.tally.decided == 0 || self.sampling.must_decide == Class::Probe => true,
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

    pub fn tally(&self) -> Tally {
        Tally { undecided: self.open.len() as u64, ..self.tally }
    }
}
