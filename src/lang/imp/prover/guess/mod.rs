//! Guessing recurrent sets.
//!
//! A guess starts as the ranges of some forms over the next few turns, and is widened until a turn
//! stays inside it or may leave the loop. Plans with more forms, turns or cases come later.

mod hints;
mod simplify;
mod trace;

pub(crate) use hints::Hints;
pub(crate) use simplify::simplified;

use std::collections::BTreeMap;

use super::ProofSearch;
use super::abstraction::{CELLS, Landmark, Path, Region, Run, Template, Turn, settle};
use super::verify::{RecurrentSet, split};
use crate::domain::Meter;
use crate::logic::{Attempt, GaveUp, Polynomial, Range, Symbol};
use crate::store::Int;
use hints::Gauges;
use trace::Trace;

/// The states that the first guess looks at, and those that the later ones do.
const SHORT_TRACE: usize = 4;
const LONG_TRACE: usize = 25;

const MOST_CASES: usize = 12;

/// A verified recurrent set that holds the search's state.
pub(super) fn recurrent_set(hints: &Hints, search: &mut ProofSearch) -> Option<RecurrentSet> {
    let mut trace = Trace(vec![search.start.clone()]);
    let [ends_late, changes_late] = search.stage(|turn, _, run| {
        trace.extend(SHORT_TRACE, turn, run)?;
        let is_counting_down = |forms: &[Polynomial]| {
            forms.iter().any(|form| trace.is_counting_down(form, &mut run.meter))
        };
        Ok([&turn.tested[..], &hints.compared].map(is_counting_down))
    })?;
    let cells = cells(search);
    let plan = |gauges: &Gauges, period, patience| {
        let mut gauges = gauges.clone();
        cells.iter().for_each(|cell| gauges.watch(cell));
        Plan { gauges, period, landmarks: Vec::new(), patience }
    };
    let first = plan(&hints.basic, 1, 0).attempt(&trace, search);
    // Most loops that count toward a far bound are merely long, and are not worth more work.
    if first.is_some() || ends_late {
        return first;
    }
    let second = plan(&hints.derived, 1, 1).attempt(&trace, search);
    if second.is_some() || changes_late {
        return second;
    }
    let (rhythm, related) = search.stage(|turn, _, run| {
        trace.extend(LONG_TRACE, turn, run)?;
        let rhythm = trace.rhythm(&hints.landmarks, &mut run.meter);
        Ok((rhythm, related(hints, &mut trace, &mut run.meter)))
    })?;
    let mut plans = Vec::new();
    match rhythm {
        Some(1) => {}
        Some(period) => plans.push(plan(&hints.alternating, period, 1)),
        None => plans.push(plan(&hints.alternating, 2, 1)),
    }
    plans.push(plan(&related, 1, 2));
    let is_small =
        |landmark: &&Landmark| !matches!(landmark, Landmark::Residue(_, m) if *m > 6 || *m < 2);
    let landmarks: Vec<_> = hints.landmarks.iter().filter(is_small).take(5).cloned().collect();
    if landmarks.len() > 1 || rhythm != Some(1) {
        plans.push(Plan { landmarks, ..plan(&hints.derived, 1, 2) });
    }
    let found = plans.iter().find_map(|plan| plan.attempt(&trace, search));
    // If all that changes is followed, the run itself finds a cycle, and sooner.
    found.or_else(|| (hints.is_partial && rhythm != Some(1)).then(|| cycle(search))?)
}

/// The slots of the array cells that exist.
fn cells(search: &ProofSearch) -> Vec<Polynomial> {
    let arrays = search.turn.footprint.arrays.iter().zip(&search.arrays);
    let slots =
        arrays.filter_map(|((_, first), array)| first.map(|k| k..k + array.len().min(CELLS)));
    slots.flatten().map(|slot| Polynomial::symbol(slot as Symbol)).collect()
}

/// The set of one state, if the loop comes back to it in all that is followed.
fn cycle(search: &mut ProofSearch) -> Option<RecurrentSet> {
    let period = search.stage(trace::cycle)?;
    let values = search.start.store.iter().map(|value| Range::point(value.constant.clone()));
    let (forms, cases) = (search.turn.footprint.any_path().store, vec![Region(values.collect())]);
    Some(RecurrentSet { forms, cases, period, landmarks: Vec::new() })
        .filter(|set| search.verifies(set))
}

/// The gauges of the hints, and relations between the variables that move, each with all thresholds.
fn related(hints: &Hints, trace: &mut Trace, meter: &mut Meter) -> Gauges {
    let mut gauges = hints.geometric.clone();
    let slots = (0..trace.0[0].store.len()).map(|slot| Polynomial::symbol(slot as Symbol));
    let steps = slots.map(|x| (trace.step(&x, meter), x));
    let moving: Vec<_> = steps.filter(|(step, _)| *step != Some(Int::ZERO)).take(4).collect();
    for (k, (x_step, x)) in moving.iter().enumerate() {
        for (y_step, y) in &moving[..k] {
            match (x_step, y_step) {
                (Some(a), Some(b)) => gauges.watch(&x.combined(b, y, &-a)),
                _ => [x - y, x + y].iter().for_each(|form| gauges.watch(form)),
            }
        }
    }
    let mut all: Vec<_> = gauges.0.iter().flat_map(|gauge| gauge.thresholds.clone()).collect();
    for landmark in &hints.landmarks {
        if let Landmark::Residue(_, modulus) = landmark {
            all.extend([modulus - 1, -modulus + 1]);
        }
    }
    all.sort();
    all.dedup();
    gauges.0.iter_mut().for_each(|gauge| gauge.thresholds.clone_from(&all));
    gauges
}

/// The shape of a guess.
struct Plan {
    gauges: Gauges,
    period: usize,
    /// There is a case for each combination of their classes.
    landmarks: Vec<Landmark>,
    /// The rounds that join before widening starts.
    patience: usize,
}

/// A region for each combination of classes that has been met.
type Cases = BTreeMap<Vec<usize>, Region>;

impl Plan {
    fn attempt(&self, trace: &Trace, search: &mut ProofSearch) -> Option<RecurrentSet> {
        let set = search.stage(|turn, _, run| self.grow(trace, turn, run))?;
        search.verifies(&set).then_some(set)
    }

    fn grow(&self, trace: &Trace, turn: &Turn, run: &mut Run) -> Attempt<RecurrentSet> {
        let forms: Vec<_> = self.gauges.0.iter().map(|gauge| gauge.form.clone()).collect();
        let template = Template::new(turn.footprint.any_path(), forms.iter().cloned());
        let include = |cases: &mut Cases, path: Path, meter: &mut Meter| {
            for (part, classes) in split(path, &self.landmarks, meter)? {
                if let Some(mut region) = template.region([part], meter)? {
                    for (range, gauge) in region.0.iter_mut().zip(&self.gauges.0) {
                        gauge.tame(range);
                    }
                    cases
                        .entry(classes)
                        .and_modify(|old| *old = old.join(&region))
                        .or_insert(region);
                }
            }
            if cases.len() > MOST_CASES { Err(GaveUp) } else { Ok(()) }
        };
        let samples: Vec<_> = trace.0.iter().step_by(self.period).collect();
        let (mut early, mut all) = (Cases::default(), Cases::default());
        for (k, path) in samples.iter().enumerate() {
            include(&mut all, path.fork(&mut run.meter)?, &mut run.meter)?;
            if k == samples.len() / 2 {
                early = all.clone();
            }
        }
        // A bound that still moved in the second half of the trace is widened at once.
        let mut round = 0;
        let cases = settle(self.widen(&early, all), |cases| {
            let mut next = cases.clone();
            for region in cases.values() {
                for end in
                    turn.confined(template.path(region, &mut run.meter)?, self.period, run)?
                {
                    include(&mut next, end, &mut run.meter)?;
                }
            }
            round += 1;
            Ok(if round > self.patience { self.widen(cases, next) } else { next })
        })?;
        let (cases, landmarks) = (cases.into_values().collect(), self.landmarks.clone());
        Ok(RecurrentSet { forms, cases, period: self.period, landmarks })
    }

    fn widen(&self, old: &Cases, mut new: Cases) -> Cases {
        for (classes, region) in &mut new {
            if let Some(old) = old.get(classes) {
                *region =
                    old.widen(region, self.gauges.0.iter().map(|gauge| &gauge.thresholds[..]));
            }
        }
        new
    }
}
