//! Guided search for the inputs that sampling misses.
//!
//! Each sign of each difference that a program reports is a goal. The search keeps the inputs that
//! reach a new goal, a new number of turns or a new path, and from them it steers toward the other
//! signs, climbs toward the goals that steering missed, and mutates. Last it extrapolates
//! to the goals that are very many turns away. It only proposes inputs: each
//! one is tried like any other sample.

mod climb;
mod extrapolate;
mod goals;
mod linear;
mod steer;

use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::experiment::Trial;
use super::ledger::{Flow, Ledger, Seeds};
use super::sampling::Class;
use super::trace::Signs;
use crate::check::input::points::{Space, index};
use crate::check::input::sample::Point;
use goals::{Flip, Goal, Goals, Nearest, Seed};
use steer::Route;

/// The most fuel for a guided run.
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
    trials: FxHashMap<Point, Trial>,
    /// How many more undecided inputs may get a second try, for reaching an open goal.
    retries: u32,
    goals: Goals,
}

/// Searches from `samples` until nothing new comes up or `allowance` is spent, and then makes the
/// long runs that `far` pays for.
pub(super) fn search(
    ledger: &mut Ledger,
    space: &Space,
    samples: Seeds,
    allowance: u64,
    far: u64,
) -> Flow {
    let mut search = Search::new(ledger, space, allowance);
    search.run(samples)?;
    search.extrapolate(far)
}

/// The short search of one case of a law. It follows a few samples, and then only steers to the
/// branches that they have not taken.
pub(super) fn probe(ledger: &mut Ledger, space: &Space, samples: Seeds, allowance: u64) -> Flow {
    const FOLLOWED: usize = 3;
    let mut search = Search { retries: 0, ..Search::new(ledger, space, allowance) };
    let decided = samples.into_iter().filter(|(_, trial)| trial.finding.limit().is_none());
    let decided: Seeds = decided.collect();
    for (point, trial) in decided.iter().step_by(decided.len().div_ceil(FOLLOWED).max(1)) {
        if !search.is_spent() {
            search.trials.insert(point.clone(), *trial);
            search.visit(point.clone(), 0, Class::Extra)?;
        }
    }
    while let Some(flip) = search.goals.urgent.pop_front().filter(|_| !search.is_spent()) {
        // What decides nothing is only noted, and a sign that keeps the path may still be an edge.
        let decides = flip.seed.traces[flip.goal.program].visits[flip.visit].keep != Signs::ALL;
        if decides && search.goals.open.contains_key(&flip.goal) {
            search.flip(&flip)?;
        }
    }
    Ok(())
}

impl<'a, 'b> Search<'a, 'b> {
    fn new(ledger: &'a mut Ledger<'b>, space: &'a Space<'a>, allowance: u64) -> Self {
        let (rng, retries) = (Rng::with_seed(ledger.sampling.seed), 8);
        let (work, last_progress, trials, goals) = Default::default();
        Self { ledger, space, rng, work, allowance, last_progress, trials, retries, goals }
    }

    fn run(&mut self, samples: Seeds) -> Flow {
        for (point, trial) in samples {
            if self.work < self.allowance / 8 {
                self.trials.insert(point.clone(), trial);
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
        self.work += 10 * self.goals.open.len() as u64;
        let mut due: Vec<_> =
            self.goals.open.iter_mut().filter(|(_, nearest)| priority(nearest) == best).collect();
        let (&goal, nearest) = due.swap_remove(index(&mut self.rng, due.len()));
        let seed = nearest.seed.clone();
        if !std::mem::replace(&mut nearest.is_climbed, true) {
            return self.climb(goal, seed);
        }
        let start = self.space.mutate(&seed.point, &mut self.rng);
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
        let afresh = is_afresh.then(|| match self.rng.bool() {
            true => self.space.random(self.rng.u64(..), 0),
            false => self.space.patterned(self.rng.u64(..), 0, 24),
        });
        let point = afresh.unwrap_or_else(|| self.space.mutate(&seed.point, &mut self.rng));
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

    /// Visits the point that steering from a seed has found, if any. No comparison tells where a
    /// list has to end, so after progress it also tries each list cut after the element that moved.
    fn aim(&mut self, point: Option<Point>, from: &Seed) -> Flow {
        let Some(mut point) = point else { return Ok(()) };
        let before = self.last_progress;
        self.visit(point.clone(), 2 * from.work, Class::Aimed)?;
        let mut is_cut = false;
        for (list, old) in point.lists.iter_mut().zip(&from.point.lists) {
            if let Some(moved) = list.iter().zip(old).rposition(|(new, old)| new != old) {
                is_cut |= list.drain(moved + 1..).len() > 0;
            }
        }
        if is_cut && self.last_progress > before {
            self.visit(point, 2 * from.work, Class::Aimed)?;
        }
        Ok(())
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
        let point = point.confined(&self.space.shape.range);
        let fuel = fuel.max(3 * self.ledger.ration).min(MOST_FUEL);
        let trial = match self.trials.get(&point) {
            Some(&trial) => trial,
            None => {
                let trial = self.ledger.try_point(&point, class, fuel / 3)?;
                self.work += trial.work;
                self.trials.insert(point.clone(), trial);
                trial
            }
        };
        let (traces, work) = self.ledger.coverage.follow(&point, trial.finding, fuel);
        self.work += 2 * work;
        let seed = Rc::new(Seed { point, trial, traces, work });
        let may_retry = trial.finding.limit().is_some() && self.retries > 0 && fuel < MOST_FUEL;
        if may_retry && self.goals.is_any_reached_by(&seed) {
            self.retries -= 1;
            self.trials.remove(&seed.point);
            return self.visit(seed.point.clone(), 8 * fuel, Class::Aimed);
        }
        if self.goals.learn(&seed) {
            self.last_progress = self.work;
        }
        Ok(seed)
    }
}
