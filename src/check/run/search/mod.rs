//! Guided search for the inputs that sampling misses.
//!
//! Each sign of each difference that a program reports is a goal. The search keeps the inputs that
//! reach a new goal, a new number of turns or a new path, and from them it steers toward the other
//! signs, climbs toward the goals that steering missed, and mutates. It only proposes inputs: each
//! one is tried like any other sample.

mod climb;
mod linear;
mod mutate;
mod steer;

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::schedule::{Class, Stop, Survey};
use super::trace::{SIGNS, Signs, Trace, rank};
use crate::check::Finding;
use crate::check::input::points::{Space, index};
use crate::check::input::sample::Point;
use crate::store::Int;
use steer::Route;

/// The least and the most fuel for a guided run.
const LEAST_FUEL: u64 = 60_000;
const MOST_FUEL: u64 = 3_000_000;

/// A sign for the difference at a site of a program. Program 0 is the assumption.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Goal {
    program: usize,
    site: usize,
    sign: Ordering,
}

/// An input, and the free run of each program on it that the assumption let happen.
struct Entry {
    point: Point,
    traces: Vec<Trace<'static>>,
    work: u64,
}

impl Entry {
    fn gap(&self, goal: Goal) -> Option<Int> {
        self.traces.get(goal.program)?.sites.get(goal.site)?.gap(goal.sign)
    }
}

/// A visit of an entry to steer to the goal's sign.
struct Turn {
    entry: Rc<Entry>,
    visit: usize,
    goal: Goal,
}

/// Whether the programs before the one that turns keep their paths. The assumption always does.
#[derive(Clone, Copy, PartialEq)]
enum Others {
    Kept,
    Free,
}

impl Turn {
    fn route(&self, others: Others) -> Route<'_> {
        let before = self.entry.traces[..self.goal.program].iter().enumerate();
        let kept =
            before.map(
                |(program, trace)| {
                    if program == 0 || others == Others::Kept { trace.visits.len() } else { 0 }
                },
            );
        Route {
            earlier: &self.entry,
            visits: kept.chain([self.visit + 1]).collect(),
            turn: Some(self.goal.sign),
        }
    }
}

/// The entry that came nearest to a goal that nothing has reached.
struct Nearest {
    entry: Rc<Entry>,
    distance: Int,
    /// Whether the goal decides a branch that no run has taken.
    is_branch: bool,
    turns: u32,
    is_climbed: bool,
}

pub(crate) struct Search<'a, 'b> {
    survey: &'a mut Survey<'b>,
    space: &'a Space<'a>,
    rng: Rng,
    work: u64,
    allowance: u64,
    /// The work at the last time that a goal or a number of turns was new.
    last_news: u64,
    findings: FxHashMap<Point, Finding>,
    /// The goals reached, each with the magnitudes of its numbers of visits, as bits.
    reached: FxHashMap<Goal, u64>,
    open: BTreeMap<Goal, Nearest>,
    /// The hashes of the paths that have been taken or queued.
    paths: FxHashSet<u64>,
    corpus: Vec<Rc<Entry>>,
    /// Turns toward open goals, and turns that would only make a new path.
    urgent: VecDeque<Turn>,
    later: VecDeque<Turn>,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        survey: &'a mut Survey<'b>,
        space: &'a Space<'a>,
        seed: u64,
        allowance: u64,
    ) -> Self {
        let (findings, reached, open, paths, corpus, urgent, later) = Default::default();
        let rng = Rng::with_seed(seed);
        Self {
            survey,
            space,
            rng,
            work: 0,
            allowance,
            last_news: 0,
            findings,
            reached,
            open,
            paths,
            corpus,
            urgent,
            later,
        }
    }

    /// Searches from `seeds`, samples whose findings are known, until nothing new comes up.
    pub fn run(mut self, seeds: Vec<(Point, Finding)>) -> Result<(), Stop> {
        for (point, finding) in seeds {
            if self.work < self.allowance / 8 {
                self.findings.insert(point.clone(), finding);
                self.visit(point, 0, Class::Probe)?;
            }
        }
        // The three methods take turns by the work that each has had.
        let mut shares = [0; 3];
        while !self.is_spent() && !self.is_stale() && !self.corpus.is_empty() {
            let before = self.work;
            let method = (0..3).min_by_key(|&method| shares[method]).unwrap_or(0);
            if let Some(turn) = self.urgent.pop_front() {
                self.turn(&turn)?;
                continue;
            }
            match method {
                0 => self.explore()?,
                1 => self.approach()?,
                _ => self.shake()?,
            }
            self.work += 500;
            shares[method] += self.work - before;
        }
        Ok(())
    }

    fn is_spent(&self) -> bool {
        self.work >= self.allowance
    }

    /// It goes on for longer without news while there is a branch or a path to try, or few samples.
    fn is_stale(&self) -> bool {
        let is_hopeful = || {
            !self.later.is_empty()
                || self.survey.is_starved()
                || self.open.values().any(|nearest| nearest.is_branch)
        };
        let idle = self.work - self.last_news;
        idle > self.allowance / 32 && (idle > self.allowance / 2 || !is_hopeful())
    }

    /// Steers toward a new path.
    fn explore(&mut self) -> Result<(), Stop> {
        self.later.pop_front().map_or(Ok(()), |turn| self.turn(&turn))
    }

    /// Works on an open goal, by preference a branch: climbs toward it, or starts afresh nearby.
    fn approach(&mut self) -> Result<(), Stop> {
        let priority = |nearest: &Nearest| (nearest.is_climbed, !nearest.is_branch);
        let Some(best) = self.open.values().map(priority).min() else { return Ok(()) };
        let mut due: Vec<_> =
            self.open.iter_mut().filter(|(_, nearest)| priority(nearest) == best).collect();
        self.work += 10 * due.len() as u64;
        let (&goal, nearest) = due.swap_remove(index(&mut self.rng, due.len()));
        let entry = nearest.entry.clone();
        if !std::mem::replace(&mut nearest.is_climbed, true) {
            return self.climb(goal, entry);
        }
        let start = self.mutate(&entry.point);
        let visits = &entry.traces[goal.program].visits;
        let Some(visit) = visits.iter().rposition(|visit| visit.site == goal.site) else {
            return Ok(());
        };
        let turn = Turn { entry, visit, goal };
        if self.rng.bool() {
            // An equation that is not linear is often easy in the coordinates that did not change.
            let mut movable = self.movable(&start);
            movable
                .retain(|&k| k < turn.entry.point.dimension() && start[k] == turn.entry.point[k]);
            let point = self.steer(&start, &turn.route(Others::Free), &movable);
            return self.aim(point, &turn.entry);
        }
        // A free run may take another number of turns, and then leave the way to the goal.
        let fresh = self.visit(start, 8 * turn.entry.work, Class::Probe)?;
        let taken = fresh.traces.get(goal.program).map_or(&[][..], |trace| &trace.visits);
        let way = &turn.entry.traces[goal.program].visits[..visit];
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
            Some((visit, goal)) => self.turn(&Turn { entry: fresh, visit, goal }),
            None => Ok(()),
        }
    }

    /// Mutates an entry, and then steers back to its path, or at least to its assumption. Where
    /// that is rare, it also steers there from far away.
    fn shake(&mut self) -> Result<(), Stop> {
        let [a, b] = [(); 2].map(|()| index(&mut self.rng, self.corpus.len()));
        let entry = self.corpus[a.max(b)].clone();
        let is_afresh = self.survey.is_starved() && self.rng.bool();
        let mut point = if is_afresh {
            self.space.probe(self.rng.u64(..), 0)
        } else {
            self.mutate(&entry.point)
        };
        let programs = if self.rng.u32(..4) == 0 { entry.traces.len() } else { 1 };
        let visits = entry.traces.iter().take(programs).map(|trace| trace.visits.len()).collect();
        let movable = self.movable(&point);
        if let Some(steered) =
            self.steer(&point, &Route { earlier: &entry, visits, turn: None }, &movable)
        {
            point = steered;
        }
        self.visit(point, 2 * entry.work, Class::Probe).map(drop)
    }

    /// Steers to a visit and turns there. The programs before it keep their paths if they can:
    /// a turn that one program can take and the other cannot is where they differ.
    fn turn(&mut self, turn: &Turn) -> Result<(), Stop> {
        let (start, movable) = (&turn.entry.point, self.movable(&turn.entry.point));
        let mut point = self.steer(start, &turn.route(Others::Kept), &movable);
        if point.is_none() && turn.goal.program > 1 && self.open.contains_key(&turn.goal) {
            point = self.steer(start, &turn.route(Others::Free), &movable);
        }
        self.aim(point, &turn.entry)
    }

    /// Visits the point that steering from an entry has found, if any.
    fn aim(&mut self, point: Option<Point>, from: &Entry) -> Result<(), Stop> {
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
    fn visit(&mut self, point: Point, fuel: u64, class: Class) -> Result<Rc<Entry>, Stop> {
        let fuel = fuel.clamp(LEAST_FUEL, MOST_FUEL);
        let finding = match self.findings.get(&point) {
            Some(&finding) => finding,
            None => {
                let trial = self.survey.try_point(&point, class, fuel / 3)?;
                self.work += trial.work;
                self.findings.insert(point.clone(), trial.finding);
                trial.finding
            }
        };
        let (traces, work) = self.survey.trace_all(&point, finding, fuel);
        self.work += 2 * work;
        let entry = Rc::new(Entry { point, traces, work });
        self.learn_goals(&entry);
        self.learn_path(&entry);
        Ok(entry)
    }

    fn learn_goals(&mut self, entry: &Rc<Entry>) {
        let mut is_news = self.corpus.is_empty();
        for (program, trace) in entry.traces.iter().enumerate() {
            for (site, seen) in trace.sites.iter().enumerate() {
                for sign in SIGNS.into_iter().filter(|&sign| seen.possible.has(sign)) {
                    let (goal, visits) = (Goal { program, site, sign }, seen.visits[rank(sign)]);
                    if visits > 0 {
                        let magnitude = 1 << if visits < 16 { visits } else { 12 + visits.ilog2() };
                        let magnitudes = self.reached.entry(goal).or_default();
                        is_news |= *magnitudes & magnitude == 0;
                        *magnitudes |= magnitude;
                        self.open.remove(&goal);
                    } else if !self.reached.contains_key(&goal)
                        && let Some(distance) = seen.gap(sign).map(|gap| gap.abs())
                        && self.open.get(&goal).is_none_or(|nearest| distance < nearest.distance)
                    {
                        let turns = self.open.get(&goal).map_or(0, |nearest| nearest.turns);
                        let entry = entry.clone();
                        self.open.insert(
                            goal,
                            Nearest { entry, distance, is_branch: false, turns, is_climbed: false },
                        );
                    }
                }
            }
        }
        if is_news {
            self.last_news = self.work;
            self.corpus.push(entry.clone());
        }
    }

    /// Queues a turn at each visit, to each sign that no run on the same path has had there.
    fn learn_path(&mut self, entry: &Rc<Entry>) {
        let mut path = 0;
        for (program, trace) in entry.traces.iter().enumerate() {
            for (visit, seen) in trace.visits.iter().enumerate() {
                let goal = |sign| Goal { program, site: seen.site, sign };
                self.paths.insert(FxBuildHasher.hash_one((path, goal(seen.difference.sign()))));
                let is_taken = |sign| self.reached.contains_key(&goal(sign));
                let has_both_ways =
                    SIGNS.into_iter().any(|sign| !seen.keep.has(sign) && is_taken(sign));
                let possible = trace.sites[seen.site].possible;
                for sign in SIGNS
                    .into_iter()
                    .filter(|&sign| possible.has(sign) && sign != seen.difference.sign())
                {
                    let turn = || Turn { entry: entry.clone(), visit, goal: goal(sign) };
                    let is_new = self.paths.insert(FxBuildHasher.hash_one((path, goal(sign))));
                    if let Some(nearest) = self.open.get_mut(&goal(sign)) {
                        nearest.is_branch = !seen.keep.has(sign) && !has_both_ways;
                        if is_new && nearest.turns < 3 {
                            nearest.turns += 1;
                            self.urgent.push_back(turn());
                            continue;
                        }
                    }
                    if is_new
                        && seen.keep != Signs::ALL
                        && seen.keep != possible
                        && self.later.len() < 4_096
                    {
                        self.later.push_back(turn());
                    }
                }
                if seen.keep != Signs::ALL && seen.keep != possible {
                    path = FxBuildHasher.hash_one((path, seen.site, seen.keep));
                }
            }
        }
    }
}
