//! Shrinking a point that refutes a claim.

use super::sample::Point;
use crate::store::{Division, Int};

/// A point no larger than `point` that `refutes` accepts, and from which no single move leads to
/// a smaller one. `refutes` ends the shrinking early by giving no answer.
pub(crate) fn shrink(point: Point, refutes: &mut dyn FnMut(&Point) -> Option<bool>) -> Point {
    let mut shrinker = Shrinker { point, refutes, is_spent: false };
    loop {
        let before = shrinker.point.clone();
        shrinker.clear();
        shrinker.shorten();
        let live = |point: &Point| -> Vec<usize> {
            let nonzero = point.coordinates().enumerate().filter(|(_, n)| !n.is_zero());
            nonzero.map(|(coordinate, _)| coordinate).collect()
        };
        // Numbers that depend on each other can only move together.
        shrinker.lower(&live(&shrinker.point));
        for coordinate in live(&shrinker.point) {
            shrinker.lower(&[coordinate]);
            shrinker.simplify(coordinate);
        }
        let left = live(&shrinker.point);
        for (k, &first) in left.iter().enumerate().take(8) {
            left[k + 1..].iter().take(8).for_each(|&second| shrinker.lower(&[first, second]));
        }
        if shrinker.point == before || shrinker.is_spent {
            return shrinker.point;
        }
    }
}

struct Shrinker<'a> {
    point: Point,
    refutes: &'a mut dyn FnMut(&Point) -> Option<bool>,
    is_spent: bool,
}

impl Shrinker<'_> {
    fn accept(&mut self, candidate: Point) -> bool {
        let answer = (self.refutes)(&candidate);
        self.is_spent = answer.is_none();
        let better = answer == Some(true);
        if better {
            self.point = candidate;
        }
        better
    }

    /// Cuts ever shorter stretches out of the lists.
    fn shorten(&mut self) {
        for list in 0..self.point.lists.len() {
            let mut stretch = self.point.lists[list].len();
            while stretch > 0 {
                let mut end = self.point.lists[list].len();
                while end >= stretch && !self.is_spent {
                    let mut candidate = self.point.clone();
                    candidate.lists[list].drain(end - stretch..end);
                    end -= if self.accept(candidate) || stretch > 2 { stretch } else { 1 };
                }
                stretch = if stretch == 3 { 2 } else { stretch / 2 };
            }
        }
    }

    /// Where there are many numbers, sets ever shorter stretches of them to 0.
    fn clear(&mut self) {
        let dimension = self.point.dimension();
        let stretches = (1..usize::BITS).map(|halvings| dimension >> halvings);
        for stretch in stretches.take_while(|&stretch| stretch >= 8) {
            for start in (0..dimension).step_by(stretch) {
                let range = start..dimension.min(start + stretch);
                if !self.is_spent && range.clone().any(|k| !self.point[k].is_zero()) {
                    let mut candidate = self.point.clone();
                    range.for_each(|k| candidate[k] = Int::ZERO);
                    self.accept(candidate);
                }
            }
        }
    }

    /// Moves the coordinates toward 0 by one amount: all the way, or by ever smaller halves of it.
    fn lower(&mut self, coordinates: &[usize]) {
        let room =
            |point: &Point| coordinates.iter().map(|&k| point[k].abs()).min().unwrap_or_default();
        let mut step = room(&self.point);
        // A huge number is worth a few halvings, not one for each of its bits.
        for _ in 0..256 {
            step = step.min(room(&self.point));
            if step.is_zero() || self.is_spent {
                break;
            }
            let mut candidate = self.point.clone();
            for &k in coordinates {
                candidate[k] = &candidate[k] - &step * candidate[k].sign() as i32;
            }
            if !self.accept(candidate) {
                step =
                    Division::Truncate.divide(&step, &2.into()).map_or(Int::ZERO, |(half, _)| half);
            }
        }
    }

    /// Tries the smallest numbers outright, and a positive number for a negative one.
    fn simplify(&mut self, coordinate: usize) {
        let now = self.point[coordinate].clone();
        let small = (1..=8).flat_map(|n| [n, -n]).map(Int::from).filter(|n| n.abs() < now.abs());
        let mut simpler = small.chain(now.sign().is_lt().then(|| -&now));
        _ = simpler.any(|value| self.is_spent || self.accept(self.point.with(coordinate, value)));
    }
}
