//! What the decided samples of a check have reached: which branches, and how many turns of a loop.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::experiment::{Finding, Harness, Trial};
use super::sampling::Sampling;
use super::trace::{Test, Trace};
use crate::check::input::sample::Point;
use crate::check::verdict::{Branch, Reach};

/// How many samples are kept for later stages to start from, even if no branch is missing.
const KEPT: usize = 8_000;

/// About how many numbers the kept samples may hold in all.
const ROOM: usize = 2_000_000;

pub(super) struct Coverage<'a> {
    sampling: &'a Sampling,
    harness: &'a dyn Harness,
    /// The decided samples, as far as there is room and use for them.
    pub samples: Vec<(Trial, Point)>,
    room: usize,
    /// How many there have been in all.
    count: usize,
    turns: u64,
    /// The tests of each program that some run has made.
    tests: FxHashSet<(usize, Test)>,
    /// How many of them a report may name.
    named: u64,
    /// Those that have gone one way only, each with its name and the way that it has missed.
    missed: BTreeMap<(usize, Test), (String, bool)>,
    has_followed: bool,
}

impl<'a> Coverage<'a> {
    pub fn new(sampling: &'a Sampling, harness: &'a dyn Harness) -> Self {
        let (samples, tests, missed, count, turns, named, has_followed) = Default::default();
        Self {
            sampling,
            harness,
            samples,
            room: ROOM,
            count,
            turns,
            tests,
            named,
            missed,
            has_followed,
        }
    }

    /// Takes in a new decided sample.
    pub fn add(&mut self, trial: Trial, point: &dyn Fn() -> Point) {
        let is_wanted = self.samples.len() < KEPT || self.may_miss() || trial.turns > self.turns;
        (self.count, self.turns) = (self.count + 1, self.turns.max(trial.turns));
        if is_wanted && self.room > 0 && self.sampling.is_thorough() {
            let point = point();
            self.room = self.room.saturating_sub(12 + point.dimension());
            self.samples.push((trial, point));
        }
    }

    fn may_miss(&self) -> bool {
        !self.has_followed || !self.missed.is_empty()
    }

    /// The work of the median sample.
    pub fn typical_work(&self) -> u64 {
        let mut works: Vec<u64> = self.samples.iter().map(|(trial, _)| trial.work).collect();
        works.sort_unstable();
        works.get(works.len() / 2).copied().unwrap_or(0)
    }

    /// A free run of each program that a sample with this finding reaches, and their work.
    pub fn follow(&mut self, point: &Point, finding: Finding, fuel: u64) -> (Vec<Arc<Trace>>, u64) {
        // A program may have assumptions of its own, which the search must get past.
        let (is_excluded, budget) = (finding == Finding::Excluded, self.sampling.budget.fuel(fuel));
        let is_unrun = is_excluded && !self.harness.admits(point, budget).0;
        let programs = if is_unrun { 1 } else { self.harness.programs() };
        let mut work = 0;
        let run = |program| {
            let mut trace = Trace::default();
            work += self.harness.trace(program, point, budget, &mut trace);
            // A branch that only an undecided sample takes has not been checked.
            if program > 0 && !is_excluded && finding.limit().is_none() {
                self.learn(program, &trace);
            }
            Arc::new(trace)
        };
        ((0..programs).map(run).collect(), work)
    }

    fn learn(&mut self, program: usize, trace: &Trace) {
        self.has_followed = true;
        self.turns = self.turns.max(if trace.is_cut { 0 } else { trace.turns });
        for (&test, ways) in &trace.tests {
            let at = (program, test);
            if self.tests.insert(at)
                && let Some(name) = self.harness.name(program, test)
            {
                self.named += 1;
                self.missed.insert(at, (name, ways[0]));
            }
            if self.missed.get(&at).is_some_and(|(_, way)| ways[usize::from(*way)]) {
                self.missed.remove(&at);
            }
        }
    }

    /// What was reached. While a branch is missing and `allowance` lasts, it first follows the
    /// samples that the search did not, the shortest first.
    pub fn reach(&mut self, allowance: u64) -> Reach {
        let samples = std::mem::take(&mut self.samples);
        let mut order: Vec<(u64, u64)> = samples.iter().map(|one| one.0.work).zip(0..).collect();
        order.sort_unstable();
        let (mut left, mut followed) = (allowance, 0);
        for (work, k) in order {
            if left == 0 || !self.may_miss() {
                break;
            }
            let (trial, point) = &samples[k as usize];
            let (traces, spent) =
                self.follow(point, trial.finding, work.saturating_mul(40).min(left));
            // A run that is ⊥ is cut too, but it has been round its loop as often as its proof took.
            followed += usize::from(spent < left || traces.iter().all(|trace| !trace.is_cut));
            left = left.saturating_sub(spent);
        }
        let caveat = match followed < self.count {
            true => format!(" (in the {followed} shortest of {} samples)", self.count),
            false => String::new(),
        };
        let branch = |(&(program, _), (name, way)): (&(usize, Test), &(String, bool))| Branch {
            program: program - 1,
            description: format!("{name} is never {way}{caveat}"),
        };
        let unreached = self.missed.iter().map(branch).collect();
        Reach { branches: 2 * self.named, unreached, turns: self.turns }
    }
}
