//! Goals that lie too many turns away to follow.
//!
//! A distance that shrinks with the turns is most often a polynomial in one of the input's numbers.
//! A few short runs give the polynomial, and its root is tried by the meanings alone, at full speed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::linear::nearest;
use super::{Goal, Search, Seed};
use crate::check::input::sample::Point;
use crate::check::run::{ledger::Flow, sampling::Class};
use crate::store::Int;

/// The step between the short runs. It is a multiple of the common periods of a loop.
const STRIDE: i64 = 12;

/// How many steps are taken. That shows up a polynomial of a degree below it.
const STEPS: i64 = 4;

/// How far away a root is looked for.
const FARTHEST: i64 = 1 << 25;

/// The most work of a run to start from, and the most goals to try.
const SHORT: u64 = 150_000;
const MOST_GOALS: usize = 48;

/// An input at which a goal is expected, when one of its numbers has moved far.
struct Forecast {
    /// The work of its trial, if that grows no faster than at first.
    work: u64,
    point: Point,
    coordinate: usize,
    moved: i64,
}

impl Search<'_, '_> {
    /// Forecasts where each open goal is reached, and tries the cheapest while `allowance` lasts.
    pub(super) fn extrapolate(&mut self, allowance: u64) -> Flow {
        let open = |is_branch| {
            let open = self.goals.open.iter().filter(|(goal, _)| goal.program > 0);
            open.filter(move |(_, nearest)| nearest.is_branch == is_branch).map(|(&goal, _)| goal)
        };
        let goals: Vec<Goal> = open(true).chain(open(false)).take(MOST_GOALS).collect();
        let (mut forecasts, mut runs) = (Vec::new(), FxHashMap::default());
        let end = self.work + allowance / 16;
        for goal in goals {
            let short = self.goals.corpus.iter().filter(|seed| seed.work <= SHORT);
            let gaps = short.filter_map(|seed| Some((seed.exact_gap(goal)?.abs(), seed)));
            let Some((_, start)) = gaps.min_by(|a, b| a.0.cmp(&b.0)) else { continue };
            let start = start.clone();
            for coordinate in self.movable(&start.point) {
                for sign in [1, -1] {
                    if self.work < end {
                        forecasts.extend(self.forecast(goal, &start, coordinate, sign, &mut runs)?);
                    }
                }
            }
        }
        let end = self.ledger.work + allowance;
        while let Some(k) = (0..forecasts.len()).min_by_key(|&k| forecasts[k].work) {
            let Forecast { work, point, coordinate, moved } = forecasts.swap_remove(k);
            forecasts.retain(|other| other.point != point);
            // What a branch does may take more turns to show, or hang on the other numbers too.
            let beyond = &point[coordinate] + moved / 8 + STRIDE * moved.signum();
            let mut points = vec![point.clone(), point.with(coordinate, beyond.clone())];
            for _ in 0..(allowance / 16 / work.max(1)).min(16) {
                let mut other = self.space.mutate(&point, &mut self.rng);
                other.lists.clone_from(&point.lists);
                points.push(other.with(coordinate, beyond.clone()));
            }
            for (k, point) in points.iter().enumerate() {
                let left = end.saturating_sub(self.ledger.work);
                let fuel = if k == 0 { left / 2 } else { (2 * work).min(left / 2) };
                let class = if k == 0 { Class::Aimed } else { Class::Extra };
                if work > left
                    || self.ledger.try_point(point, class, fuel)?.finding.limit().is_some()
                {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The forecast for moving one coordinate one way, if runs get longer and the goal nearer.
    fn forecast(
        &mut self,
        goal: Goal,
        start: &Rc<Seed>,
        coordinate: usize,
        sign: i64,
        runs: &mut FxHashMap<Point, Rc<Seed>>,
    ) -> Flow<Option<Forecast>> {
        let at = |moved: i64| start.point.with(coordinate, &start.point[coordinate] + moved);
        let (mut gaps, mut last) = (Vec::from_iter(start.exact_gap(goal)), start.clone());
        for step in 1..=STEPS {
            let point = at(sign * step * STRIDE);
            if !runs.contains_key(&point) {
                runs.insert(point.clone(), self.visit(point.clone(), 8 * SHORT, Class::Extra)?);
            }
            let gap = runs[&point].exact_gap(goal).filter(|gap| gap.abs() <= gaps[0].abs());
            let Some(gap) = gap.filter(|_| runs[&point].work > last.work) else { return Ok(None) };
            gaps.push(gap);
            last = runs[&point].clone();
        }
        Ok(root(gaps).map(|distance| {
            let growth = last.trial.work.saturating_sub(start.trial.work);
            let work = start.trial.work + growth * distance as u64 / (STEPS * STRIDE) as u64;
            Forecast { work, point: at(sign * distance), coordinate, moved: sign * distance }
        }))
    }
}

/// The least distance at which values that are [`STRIDE`] apart reach 0 or pass it. They are taken
/// as a polynomial if they are one, and otherwise as a straight line.
fn root(values: Vec<Int>) -> Option<i64> {
    let (first, rise) = (values.first()?.clone(), values.last()? - values.first()?);
    let (mut row, mut differences) = (values, Vec::new());
    while let Some(leading) = row.first() {
        differences.push(leading.clone());
        row = row.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    let is_polynomial = differences.last()?.is_zero();
    // Newton's forward formula, in Horner's form, with its denominators multiplied out.
    let value = |x: i64| {
        let terms = (0..STEPS).zip(&differences).collect::<Vec<_>>().into_iter().rev();
        let horner = |(sum, scale): (Int, Int), (k, difference): (i64, &Int)| {
            let scale = scale * ((k + 1) * STRIDE);
            (difference * &scale + sum * (x - k * STRIDE), scale)
        };
        match is_polynomial {
            true => terms.fold((Int::ZERO, Int::ONE), horner).0,
            false => &first + nearest(&(&rise * x), &(STEPS * STRIDE).into()),
        }
    };
    let is_past = |x: i64| value(x).sign() != first.sign();
    let mut high = (0..=FARTHEST.ilog2()).map(|bits| 1 << bits).find(|&x| is_past(x))?;
    let mut low = high / 2;
    while low + 1 < high {
        let middle = low.midpoint(high);
        (low, high) = if is_past(middle) { (low, middle) } else { (middle, high) };
    }
    Some(high)
}
