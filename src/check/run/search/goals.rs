//! The goals of a search: which are reached, which input came nearest to the others, and what to try.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::check::input::sample::Point;
use crate::check::run::experiment::Trial;
use crate::check::run::trace::{SIGNS, Signs, Trace, rank};
use crate::store::Int;

/// A sign for the difference at a site of a program. Program 0 is the assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Goal {
    pub program: usize,
    pub site: usize,
    pub sign: Ordering,
}

/// An input, and the free run of each program on it that the assumption let happen.
pub(super) struct Seed {
    pub point: Point,
    pub trial: Trial,
    pub traces: Vec<Arc<Trace>>,
    pub work: u64,
}

impl Seed {
    pub fn gap(&self, goal: Goal) -> Option<Int> {
        self.traces.get(goal.program)?.sites.get(&goal.site)?.gap(goal.sign)
    }

    /// The gap, if the sample is decided and the run was followed to its end.
    pub fn exact_gap(&self, goal: Goal) -> Option<Int> {
        let is_whole =
            self.trial.finding.limit().is_none() && !self.traces.get(goal.program)?.is_cut;
        self.gap(goal).filter(|gap| is_whole && !gap.is_zero())
    }
}

/// A visit of a seed to steer to the goal's sign.
pub(super) struct Flip {
    pub seed: Rc<Seed>,
    pub visit: usize,
    pub goal: Goal,
}

/// The seed that came nearest to a goal that nothing has reached.
pub(super) struct Nearest {
    pub seed: Rc<Seed>,
    distance: Int,
    /// Whether the goal decides a branch that no run has taken.
    pub is_branch: bool,
    flips: u32,
    pub is_climbed: bool,
}

#[derive(Default)]
pub(super) struct Goals {
    /// The goals reached, each with the magnitudes of its numbers of visits, as bits.
    reached: FxHashMap<Goal, u64>,
    pub open: BTreeMap<Goal, Nearest>,
    /// The hashes of the paths that have been taken or queued.
    paths: FxHashSet<u64>,
    pub corpus: Vec<Rc<Seed>>,
    /// Flips toward open goals, and flips that would only make a new path.
    pub urgent: VecDeque<Flip>,
    pub later: VecDeque<Flip>,
}

impl Goals {
    /// Whether no run has reported anything.
    pub fn is_empty(&self) -> bool {
        self.reached.is_empty() && self.open.is_empty()
    }

    /// Whether a seed reaches one of the open goals.
    pub fn is_any_reached_by(&self, seed: &Seed) -> bool {
        self.open.keys().any(|&goal| seed.gap(goal).is_some_and(|gap| gap.is_zero()))
    }

    /// Learns from a seed, and says whether it reached a new goal or a new number of visits.
    pub fn learn(&mut self, seed: &Rc<Seed>) -> bool {
        let mut is_new = self.corpus.is_empty();
        for (program, trace) in seed.traces.iter().enumerate() {
            for (&site, seen) in &trace.sites {
                for sign in SIGNS.into_iter().filter(|&sign| seen.possible.has(sign)) {
                    let goal = Goal { program, site, sign };
                    is_new |= self.score(seed, goal, seen.visits[rank(sign)]);
                }
            }
        }
        self.corpus.extend(is_new.then(|| seed.clone()));
        self.queue_flips(seed);
        is_new
    }

    /// Notes that a seed reached a goal so many times, and says whether that is new.
    fn score(&mut self, seed: &Rc<Seed>, goal: Goal, visits: u32) -> bool {
        // What only an undecided sample has reached is still to be checked.
        if visits > 0 && goal.program > 0 && seed.trial.finding.limit().is_some() {
            return false;
        } else if visits > 0 {
            let magnitude = 1 << if visits < 16 { visits } else { 12 + visits.ilog2() };
            let magnitudes = self.reached.entry(goal).or_default();
            self.open.remove(&goal);
            return std::mem::replace(magnitudes, *magnitudes | magnitude) & magnitude == 0;
        }
        if !self.reached.contains_key(&goal)
            && let Some(distance) = seed.gap(goal).map(|gap| gap.abs())
            && self.open.get(&goal).is_none_or(|nearest| distance < nearest.distance)
        {
            let (seed, flips) = (seed.clone(), self.open.get(&goal).map_or(0, |old| old.flips));
            let nearest = Nearest { seed, distance, is_branch: false, flips, is_climbed: false };
            self.open.insert(goal, nearest);
        }
        false
    }

    /// Queues a flip at each visit, to each sign that no run on the same path has had there.
    fn queue_flips(&mut self, seed: &Rc<Seed>) {
        let mut path = 0;
        for (program, trace) in seed.traces.iter().enumerate() {
            for (visit, seen) in trace.visits.iter().enumerate() {
                let (site, own) = (seen.site, seen.difference.sign());
                let goal = |sign| Goal { program, site, sign };
                self.paths.insert(FxBuildHasher.hash_one((path, goal(own))));
                let is_taken =
                    |sign| !seen.keep.has(sign) && self.reached.contains_key(&goal(sign));
                let has_both_ways = SIGNS.into_iter().any(is_taken);
                let possible = trace.sites[&site].possible;
                let decides = seen.keep != Signs::ALL && seen.keep != possible;
                for sign in SIGNS.into_iter().filter(|&sign| possible.has(sign) && sign != own) {
                    let flip = || Flip { seed: seed.clone(), visit, goal: goal(sign) };
                    let is_new = self.paths.insert(FxBuildHasher.hash_one((path, goal(sign))));
                    if let Some(nearest) = self.open.get_mut(&goal(sign)) {
                        nearest.is_branch = !seen.keep.has(sign) && !has_both_ways;
                        if is_new && nearest.flips < 3 {
                            nearest.flips += 1;
                            self.urgent.push_back(flip());
                            continue;
                        }
                    }
                    if is_new && decides && self.later.len() < 4_096 {
                        self.later.push_back(flip());
                    }
                }
                if decides {
                    path = FxBuildHasher.hash_one((path, seen.site, seen.keep));
                }
            }
        }
    }
}
