//! Steering a run along a path: Newton's method on the differences of forced runs.
//!
//! One step solves linear conditions outright, however many variables they tie together.

use std::cmp::Ordering;
use std::sync::Arc;

use super::linear::{Condition, System};
use super::{Search, Seed};
use crate::check::input::sample::Point;
use crate::check::run::trace::{Signs, Trace};
use crate::store::{Int, Relation};

/// A path to follow: for each program, how many of the visits that an earlier run kept.
pub(super) struct Route<'a> {
    pub earlier: &'a Seed,
    pub visits: Vec<usize>,
    /// A sign for the last visit to have instead of its own.
    pub flip: Option<Ordering>,
}

impl Route<'_> {
    fn legs(&self) -> impl Iterator<Item = (usize, &Arc<Trace>, usize)> {
        let legs = self.earlier.traces.iter().zip(&self.visits).enumerate();
        legs.map(|(program, (trace, &visits))| (program, trace, visits)).filter(|leg| leg.2 > 0)
    }
}

/// The quotients that are taken on the way to the last of these visits.
fn quotients(trace: &Trace, visits: usize) -> impl Iterator<Item = &Int> {
    let last = trace.visits[visits - 1].position;
    trace.quotients.iter().take_while(move |(position, _)| *position <= last).map(|(_, n)| n)
}

/// Numbers larger than this are not worth the arithmetic.
const MOST_BITS: u64 = 1024;

impl Search<'_, '_> {
    /// A point near `start` that follows the route, as far as forced runs can tell.
    pub fn steer(&mut self, start: &Point, route: &Route, movable: &[usize]) -> Option<Point> {
        let start = &start.clone().confined(&self.space.shape.range);
        // A quotient times a divisor that varies is linear only while the quotient stays.
        let divides =
            route.legs().any(|(_, trace, visits)| quotients(trace, visits).next().is_some());
        self.newton(start, route, movable, usize::MAX)
            .or_else(|| divides.then(|| self.newton(start, route, movable, movable.len()))?)
    }

    /// The unknowns are the movable coordinates and then the quotients. The first `free` may change.
    fn newton(
        &mut self,
        start: &Point,
        route: &Route,
        movable: &[usize],
        free: usize,
    ) -> Option<Point> {
        let kept = route.legs().flat_map(|(_, trace, visits)| &trace.visits[..visits]);
        let mut signs: Vec<Signs> = kept.map(|visit| visit.keep).collect();
        if let Some(flip) = route.flip {
            *signs.last_mut()? = Signs::only(flip);
        }
        // Each coordinate stays within the ends of its range.
        let (range, at_least) = (&self.space.shape.range, Signs::of(Relation::AtLeast));
        let ends = [(range.least(), at_least), (range.most(), Signs::of(Relation::AtMost))];
        let ends = Vec::from_iter(ends.into_iter().filter_map(|(end, signs)| Some((end?, signs))));
        signs.extend(movable.iter().flat_map(|_| ends.iter().map(|end| end.1)));
        let taken = route.legs().flat_map(|(_, trace, visits)| quotients(trace, visits));
        let mut unknowns: Vec<Int> =
            movable.iter().map(|&k| &start[k]).chain(taken).cloned().collect();
        let free = free.min(unknowns.len());
        let place = |unknowns: &[Int]| {
            let mut point = start.clone();
            movable.iter().zip(unknowns).for_each(|(&k, n)| point[k] = n.clone());
            point
        };
        let differences = |this: &mut Self, unknowns: &[Int]| {
            let (moved, quotients) = unknowns.split_at(movable.len());
            let mut values = this.follow(&place(unknowns), route, quotients)?;
            values.extend(moved.iter().flat_map(|n| ends.iter().map(move |end| n - &end.0)));
            Some(values)
        };
        let (mut predicted, mut least, mut patience) = (Vec::new(), None, 3);
        for _ in 0..100 {
            let values = differences(self, &unknowns)?;
            let broken =
                values.iter().zip(&signs).filter(|(value, signs)| !signs.has(value.sign()));
            let Some(error) = broken.map(|(value, _)| value.abs()).reduce(|a, b| a + b) else {
                return Some(place(&unknowns));
            };
            // Where the conditions are linear, another step would do no better. The first step may
            // overshoot by far, so progress counts from the second.
            patience -= i32::from(least.as_ref().is_some_and(|least| error >= *least));
            if patience == 0 || predicted == values || self.is_spent() {
                break;
            }
            least = least.into_iter().chain((!predicted.is_empty()).then_some(error)).min();
            let condition = |(value, &signs)| Condition { value, slope: Vec::new(), signs };
            let mut conditions: Vec<_> =
                values.iter().cloned().zip(&signs).map(condition).collect();
            for k in 0..free {
                unknowns[k] += &Int::ONE;
                let moved = differences(self, &unknowns).unwrap_or_else(|| values.clone());
                unknowns[k] -= &Int::ONE;
                conditions.iter_mut().zip(moved).for_each(|(c, n)| c.slope.push(n - &c.value));
            }
            let mut system = System::new(&conditions, free);
            let (step, values) = system.solve(&mut self.rng).split_at(free);
            unknowns.iter_mut().zip(step).for_each(|(n, step)| *n += step);
            predicted = values.to_vec();
            self.work += system.work;
        }
        None
    }

    /// The differences at the route's visits, when the programs are forced along it from `point`.
    fn follow(&mut self, point: &Point, route: &Route, mut unknowns: &[Int]) -> Option<Vec<Int>> {
        let mut differences = Vec::new();
        for (program, earlier, visits) in route.legs() {
            let own = unknowns.split_off(..quotients(earlier, visits).count())?;
            let mut trace = Trace::forced(earlier, visits, own);
            let budget = self.ledger.sampling.budget.fuel(2 * route.earlier.work + 10_000);
            self.work += self.ledger.harness.trace(program, point, budget, &mut trace);
            if trace.visits.len() < visits {
                return None;
            }
            differences.extend(trace.visits.into_iter().map(|visit| visit.difference));
        }
        let is_modest =
            differences.iter().chain(point.coordinates()).all(|n| n.bits() <= MOST_BITS);
        is_modest.then_some(differences)
    }
}
