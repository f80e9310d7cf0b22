//! Guided search for the inputs that sampling misses.
//!
//! Each sign of each difference that a program reports is a goal. The search keeps the inputs that
//! reach a new goal, a new number of turns or a new path, and from them it steers toward the other
//! signs, climbs toward the goals that steering missed, and mutates. It only proposes inputs: each
//! one is tried like any other sample.

mod climb;
mod goals;
mod linear;
mod mutate;
mod steer;

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::experiment::Finding;
use super::ledger::{Flow, Ledger};
use super::sampling::Class;
use crate::check::input::points::{Space, index};
use crate::check::input::sample::Point;
use goals::{Flip, Goal, Goals, Nearest, Seed};
use steer::Route;

/// The least and the most fuel for a guided run.
const LEAST_FUEL: u64 = 60_000;
const MOST_FUEL: u64 = 3_000_000;

/// Whether the programs before the one that flips keep their paths. The assumption always does.
#[derive(Clone, Copy, PartialEq)]
enum Others {
    Kept,
    Free,
}

impl Flip {
    fn route(&self, others: Others) -> Route<'_> {
        let before = self.seed.traces[..self.goal.program].iter().enumerate();
        let is_kept = |program| program == 0 || others == Others::Kept;
        let kept = before.map(|(k, trace)| if is_kept(k) { trace.visits.len() } else { 0 });
        let visits = kept.chain([self.visit + 1]).collect();
        Route { earlier: &self.seed, visits, flip: Some(self.goal.sign) }
    }
}

struct Search<'a, 'b> {
    ledger: &'a mut Ledger<'b>,
    space: &'a Space<'a>,
    rng: Rng,
    work: u64,
    allowance: u64,
    /// The work at the last time that a goal or a number of turns was new.
    last_progress: u64,
    findings: FxHashMap<Point, Finding>,
    goals: Goals,
}

/// Searches from `samples`, whose findings are known, until nothing new comes up.
pub(super) fn search(
    ledger: &mut Ledger,
    space: &Space,
    samples: Vec<(Point, Finding)>,
    seed: u64,
    allowance: u64,
) -> Flow {
    let (rng, findings, goals) = (Rng::with_seed(seed), FxHashMap::default(), Goals::default());
    Search { ledger, space, rng, work: 0, allowance, last_progress: 0, findings, goals }
        .run(samples)
}

impl Search<'_, '_> {
    fn run(&mut self, samples: Vec<(Point, Finding)>) -> Flow {
        for (point, finding) in samples {
            if self.work < self.allowance / 8 {
                self.findings.insert(point.clone(), finding);
                self.visit(point, 0, Class::Random)?;
            }
        }
        if self.goals.is_empty() {
            return Ok(());
        }
        // The three methods take turns by the work that each has had.
        let mut shares = [0; 3];
        while !self.is_spent() && !self.is_stale() {
            let before = self.work;
            let method = (0..3).min_by_key(|&method| shares[method]).unwrap_or(0);
            if let Some(flip) = self.goals.urgent.pop_front() {
                self.flip(&flip)?;
                continue;
            }
            match method {
                0 => self.explore()?,
                1 => self.approach()?,
                _ => self.havoc()?,
            }
            self.work += 500;
            shares[method] += self.work - before;
        }
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.work >= self.allowance
    }

    /// It goes on for longer without progress while there is a branch or a path to try, or few samples.
    fn is_stale(&self) -> bool {
        let is_hopeful = || {
            !self.goals.later.is_empty()
                || self.ledger.is_starved()
                || self.goals.open.values().any(|nearest| nearest.is_branch)
        };
        let idle = self.work - self.last_progress;
        idle > self.allowance / 32 && (idle > self.allowance / 2 || !is_hopeful())
    }

    /// Steers toward a new path.
    fn explore(&mut self) -> Flow {
        self.goals.later.pop_front().map_or(Ok(()), |flip| self.flip(&flip))
    }

    /// Works on an open goal, by preference a branch: climbs toward it, or starts afresh nearby.
    fn approach(&mut self) -> Flow {
        let priority = |nearest: &Nearest| (nearest.is_climbed, !nearest.is_branch);
        let Some(best) = self.goals.open.values().map(priority).min() else { return Ok(()) };
        let mut due: Vec<_> =
            self.goals.open.iter_mut().filter(|(_, nearest)| priority(nearest) == best).collect();
        self.work += 10 * due.len() as u64;
        let (&goal, nearest) = due.swap_remove(index(&mut self.rng, due.len()));
        let seed = nearest.seed.clone();
        if !std::mem::replace(&mut nearest.is_climbed, true) {
            return self.climb(goal, seed);
        }
        let start = self.mutate(&seed.point);
        let visits = &seed.traces[goal.program].visits;
        let Some(visit) = visits.iter().rposition(|visit| visit.site == goal.site) else {
            return Ok(());
        };
        let flip = Flip { seed, visit, goal };
        if self.rng.bool() {
            // An equation that is not linear is often easy in the coordinates that did not change.
            let mut movable = self.movable(&start);
            movable.retain(|&k| k < flip.seed.point.dimension() && start[k] == flip.seed.point[k]);
            let point = self.steer(&start, &flip.route(Others::Free), &movable);
            return self.aim(point, &flip.seed);
        }
        // A free run may take another number of turns, and then leave the way to the goal.
        let fresh = self.visit(start, 8 * flip.seed.work, Class::Random)?;
        let taken = fresh.traces.get(goal.program).map_or(&[][..], |trace| &trace.visits);
        let way = &flip.seed.traces[goal.program].visits[..visit];
        let wanted = |site| match way.iter().rfind(|visit| visit.site == site) {
            _ if site == goal.site => Some(goal.sign),
            visit => visit.map(|visit| visit.difference.sign()),
        };
        let astray = taken.iter().enumerate().rev().find_map(|(visit, seen)| {
            let sign =
                wanted(seen.site).filter(|&sign| seen.site == goal.site || !seen.keep.has(sign))?;
            Some((visit, Goal { site: seen.site, sign, ..goal }))
        });
        match astray {
            Some((_, goal)) if self.rng.u32(..16) == 0 => self.climb(goal, fresh),
            Some((visit, goal)) => self.flip(&Flip { seed: fresh, visit, goal }),
            None => Ok(()),
        }
    }

    /// Mutates a seed, and then steers back to its path, or at least to its assumption. Where
    /// that is rare, it also steers there from far away.
    fn havoc(&mut self) -> Flow {
        let [a, b] = [(); 2].map(|()| index(&mut self.rng, self.goals.corpus.len()));
        let seed = self.goals.corpus[a.max(b)].clone();
        let is_afresh = self.ledger.is_starved() && self.rng.bool();
        let afresh = is_afresh.then(|| self.space.random(self.rng.u64(..), 0));
        let point = afresh.unwrap_or_else(|| self.mutate(&seed.point));
        let programs = if self.rng.u32(..4) == 0 { seed.traces.len() } else { 1 };
        let visits = seed.traces.iter().take(programs).map(|trace| trace.visits.len()).collect();
        let movable = self.movable(&point);
        let steered = self.steer(&point, &Route { earlier: &seed, visits, flip: None }, &movable);
        self.visit(steered.unwrap_or(point), 2 * seed.work, Class::Random).map(drop)
    }

    /// Steers to a visit and flips its sign. The programs before it keep their paths if they can:
    /// a flip that one program can take and the other cannot is where they differ.
    fn flip(&mut self, flip: &Flip) -> Flow {
        let (start, movable) = (&flip.seed.point, self.movable(&flip.seed.point));
        let mut point = self.steer(start, &flip.route(Others::Kept), &movable);
        if point.is_none() && flip.goal.program > 1 && self.goals.open.contains_key(&flip.goal) {
            point = self.steer(start, &flip.route(Others::Free), &movable);
        }
        self.aim(point, &flip.seed)
    }

    /// Visits the point that steering from a seed has found, if any.
    fn aim(&mut self, point: Option<Point>, from: &Seed) -> Flow {
        point.map_or(Ok(()), |point| self.visit(point, 2 * from.work, Class::Aimed).map(drop))
    }

    /// The coordinates to move: all, or where there are many, a choice that favours the first.
    fn movable(&mut self, point: &Point) -> Vec<usize> {
        const MOST: usize = 20;
        let dimension = point.dimension();
        let mut chosen: Vec<usize> = (0..dimension.min(MOST)).collect();
        if dimension > MOST {
            chosen[MOST / 2..].fill_with(|| index(&mut self.rng, dimension));
            chosen.sort_unstable();
            chosen.dedup();
        }
        chosen
    }

    /// Tries a point as a sample, runs the guides on it, and learns from what they report.
    fn visit(&mut self, point: Point, fuel: u64, class: Class) -> Flow<Rc<Seed>> {
        let fuel = fuel.clamp(LEAST_FUEL, MOST_FUEL);
        let finding = match self.findings.get(&point) {
            Some(&finding) => finding,
            None => {
                let trial = self.ledger.try_point(&point, class, fuel / 3)?;
                self.work += trial.work;
                self.findings.insert(point.clone(), trial.finding);
                trial.finding
            }
        };
        let (traces, work) = self.ledger.trace_all(&point, finding, fuel);
        self.work += 2 * work;
        let seed = Rc::new(Seed { point, traces, work });
        if self.goals.learn(&seed) {
            self.last_progress = self.work;
        }
        Ok(seed)
    }
}
