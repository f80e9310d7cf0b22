//! Random changes to a point, and the patterns that lists often have.

use fastrand::Rng;

use super::points::{Space, index, pick};
use super::sample::{Point, Scalar};
use crate::store::Int;

const LONGEST: usize = 2_048;

impl Space<'_> {
    /// A point that differs from this one in a few ways.
    pub fn mutate(&self, point: &Point, rng: &mut Rng) -> Point {
        let mut point = point.clone();
        for _ in 0..pick(rng, &[1, 1, 2, 4]) {
            if !point.lists.is_empty() && rng.u32(..3) == 0 {
                let list = index(rng, point.lists.len());
                self.reshape(&mut point.lists[list], rng);
            } else if point.dimension() > 0 {
                let [k, other] = [(); 2].map(|()| index(rng, point.dimension()));
                point[k] = match rng.u32(..8) {
                    0 | 1 => &point[k] + rng.i64(-4..=4),
                    2 => &point[other] + rng.i64(-1..=1),
                    3 => &point[k] * pick(rng, &[-1, 2, 3, 10]) + rng.i64(0..10),
                    4 => {
                        let reach = point[other].to_i64().unwrap_or(0).saturating_abs();
                        rng.i64(0..=reach.saturating_mul(2)).into()
                    }
                    5 => self.any_number(rng) + rng.i64(-8..=8),
                    _ => self.any_number(rng),
                };
            }
        }
        point
    }

    fn any_number(&self, rng: &mut Rng) -> Int {
        self.number(rng.u32(..16), rng)
    }

    fn reshape(&self, list: &mut Vec<Int>, rng: &mut Rng) {
        let place = index(rng, list.len() + 1);
        match rng.u32(..6) {
            0 if place < list.len() => _ = list.remove(place),
            1 => list.insert(place, self.any_number(rng)),
            2 if 2 * list.len() <= LONGEST => list.extend_from_within(place..),
            3 => list.extend((0..8).map(|_| self.any_number(rng))),
            4 => arrange(list, rng),
            _ => {
                let length = self.number(10, rng).abs().to_usize().filter(|&n| n <= LONGEST);
                list.resize(length.unwrap_or(place), list.last().cloned().unwrap_or(Int::ONE));
            }
        }
    }

    /// The `n`th point whose lists have a pattern and up to `longest` elements, and whose numbers
    /// are often an element, an index or a length of one.
    pub fn patterned(&self, seed: u64, n: u64, longest: usize) -> Point {
        let mut point = self.random(!seed, n);
        let rng = &mut Rng::with_seed(seed.wrapping_add(n).rotate_left(32));
        let (origin, shared) = (pick(rng, &[0, 0, 0, 1]), self.length(longest, rng));
        for k in 0..point.lists.len() {
            let length = if rng.u32(..4) == 0 { self.length(longest, rng) } else { shared };
            let (scale, top) =
                (rng.u32(..24), pick(rng, &[1, 3, 9, length as i64, 3 * length as i64]));
            let element =
                |_| if scale < 14 { self.number(scale, rng) } else { rng.i64(0..=top).into() };
            point.lists[k] = (0..length).map(element).collect();
            if k > 0 && rng.u32(..4) == 0 {
                point.lists[k] = point.lists[k - 1].clone();
            }
            arrange(&mut point.lists[k], rng);
        }
        for (number, kind) in point.numbers.iter_mut().zip(&self.shape.scalars) {
            let Some(list) = point.lists.get(index(rng, point.lists.len().max(1))) else { break };
            let (last, place) = (list.len().saturating_sub(1), index(rng, list.len().max(1)));
            match (kind, rng.u32(..6)) {
                (Scalar::Origin, _) => *number = origin.into(),
                (Scalar::Number, 0 | 1) if !list.is_empty() => {
                    *number = list[pick(rng, &[0, last, place, place])].clone();
                }
                (Scalar::Number, 2) => *number = place.into(),
                (Scalar::Number, 3 | 4) => *number = pick(rng, &[last, last + 1, last + 1]).into(),
                _ => {}
            }
        }
        point
    }

    /// A length up to `longest`: any, or one next to a power of two or a constant of the programs.
    fn length(&self, longest: usize, rng: &mut Rng) -> usize {
        let edge = match rng.u32(..4) {
            0 => Some((1 << rng.u32(..=longest.ilog2())) + index(rng, 3) - 1),
            1 => self.number(10, rng).abs().to_usize().map(|n| n + index(rng, 2)),
            _ => None,
        };
        edge.filter(|&length| length <= longest).unwrap_or_else(|| index(rng, longest + 1))
    }
}

/// Gives a list one of the patterns that programs assume or treat apart, at times with one flaw.
fn arrange(list: &mut [Int], rng: &mut Rng) {
    let Some(first) = list.first().cloned() else { return };
    let last = list.len() - 1;
    match rng.u32(..9) {
        8 => {
            // A permutation of the indices, counted from 0 or from 1.
            let origin = usize::from(rng.bool());
            (0..=last).for_each(|k| list[k] = (origin + k).into());
            (0..=last).for_each(|k| list.swap(k, index(rng, k + 1)));
        }
        0 => list.fill(first),
        1 => (0..last / 2 + 1).for_each(|k| list[last - k] = list[k].clone()),
        2 | 3 => {}
        pattern => {
            list.sort_unstable();
            if rng.bool() {
                (1..=last).for_each(|k| list[k] = (&list[k - 1] + 1).max(list[k].clone()));
            }
            if pattern == 4 {
                list.reverse();
            }
        }
    }
    let place = index(rng, list.len());
    let place = pick(rng, &[0, last, place]);
    match rng.u32(..8) {
        0 => list[place] = list.iter().min().map_or(Int::ZERO, |least| least - 1),
        1 => list[place] = list.iter().max().map_or(Int::ZERO, |most| most + 1),
        2 => list.rotate_left(place),
        _ => {}
    }
}
