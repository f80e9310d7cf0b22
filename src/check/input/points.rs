//! The points that a check samples: small ones in order, the programs' constants, and random ones.

use std::collections::BTreeSet;

use fastrand::Rng;
use indexmap::IndexSet;
use num_bigint::BigInt;

use super::sample::{Point, Scalar, Sequence, Shape};
use crate::store::Int;

/// The largest constant that still makes a small input.
const SMALL: i64 = 10_000;

/// The points of one shape, and the numbers that are worth trying in them.
pub(crate) struct Space<'a> {
    pub shape: &'a Shape,
    /// The programs' constants, their neighbours and the negations of all these, by magnitude.
    constants: Vec<Int>,
    /// How many of them are small.
    small: usize,
    /// Divisors of the constants, with which a product can equal one.
    divisors: Vec<Int>,
    /// For each part of a point, the greatest size that it and the parts after it can have.
    capacities: Vec<i64>,
}

impl<'a> Space<'a> {
    pub fn new(shape: &'a Shape, constants: &BTreeSet<Int>) -> Self {
        let near = constants.iter().flat_map(|n| [n - 1, n.clone(), n + 1]);
        let magnitudes: BTreeSet<Int> = near.map(|n| n.abs()).filter(|n| !n.is_zero()).collect();
        let top = constants.iter().map(Int::abs).filter(|n| *n <= SMALL).max();
        let small = 2 * top.map_or(0, |top| magnitudes.range(..=top + 1).count());
        let divisors = |n: u64| (2..=n.isqrt().min(1 << 14)).filter(move |&d| n.is_multiple_of(d));
        let largest = constants.iter().rev().filter_map(Int::to_i64).take(8);
        let divisors = largest.flat_map(|n| divisors(n.unsigned_abs()).take(8)).map(Int::from);
        let constants = magnitudes.iter().flat_map(|n| [n.clone(), -n]).collect();
        let mut capacities = vec![0; shape.scalars.len() + shape.sequences.len() + 1];
        for part in (0..capacities.len() - 1).rev() {
            capacities[part] = capacity(shape, part).saturating_add(capacities[part + 1]);
        }
        Self { shape, constants, small, divisors: divisors.collect(), capacities }
    }

    /// Whether the points in order of size are all that there are.
    pub fn is_finite(&self) -> bool {
        self.capacities[0] < i64::MAX
    }

    /// The first `count` points in order of size: magnitudes and the lengths of lists, added up.
    pub fn by_size(&self, count: usize) -> Vec<Point> {
        let mut points = Vec::new();
        for size in 0.. {
            let before = points.len();
            self.distribute(size, 0, &mut self.shape.origin(), &mut points, count);
            if points.len() == before || points.len() >= count {
                break;
            }
        }
        points
    }

    /// Adds the points that spend exactly `size` more than `point`, on the parts from `first` on.
    fn distribute(
        &self,
        size: i64,
        first: usize,
        point: &mut Point,
        out: &mut Vec<Point>,
        count: usize,
    ) {
        if size == 0 {
            return out.push(point.clone());
        }
        let scalars = self.shape.scalars.len();
        let parts = scalars + self.shape.sequences.len();
        let shares = |part: usize| {
            let rest = if part < scalars { self.capacities[part + 1] } else { size };
            ((size - rest).max(1)..=size.min(capacity(self.shape, part))).rev()
        };
        for (part, share) in (first..parts).flat_map(|k| shares(k).map(move |n| (k, n))) {
            // An element of a list costs 1 more than its magnitude, and the list may go on.
            let (magnitude, next) =
                if part < scalars { (share, part + 1) } else { (share - 1, part) };
            let is_signed = magnitude > 0 && self.shape.range.contains(&(-magnitude).into());
            for value in [magnitude, -magnitude].into_iter().take(1 + usize::from(is_signed)) {
                if out.len() >= count {
                    return;
                }
                match self.shape.scalars.get(part) {
                    Some(Scalar::Choice(_)) if value < 0 => continue,
                    Some(_) => point.numbers[part] = value.into(),
                    None => point.lists[part - scalars].push(value.into()),
                }
                self.distribute(size - share, next, point, out, count);
                match point.numbers.get_mut(part) {
                    Some(number) => *number = Int::ZERO,
                    None => _ = point.lists[part - scalars].pop(),
                }
            }
        }
    }

    /// At most `count` points made of small constants: each alone, and then in combinations.
    pub fn of_constants(&self, count: usize, seed: u64) -> Vec<Point> {
        let constants = &self.constants[..self.small];
        if constants.is_empty() {
            return Vec::new();
        }
        let numbers =
            || (0..self.shape.scalars.len()).filter(|&k| self.shape.scalars[k] == Scalar::Number);
        let origin = &self.shape.origin();
        let alone =
            constants.iter().flat_map(|n| numbers().map(move |k| origin.with(k, n.clone())));
        let mut points: IndexSet<Point> = alone.take(count * 2 / 3).collect();
        let mut rng = Rng::with_seed(seed);
        let mut number = |rng: &mut Rng| match rng.u32(..4) {
            0 => rng.i64(-2..=2).into(),
            _ => pick(rng, constants),
        };
        for _ in points.len()..count {
            points.insert(self.fill(&mut rng, 4, &mut number));
        }
        points.into_iter().collect()
    }

    /// The `n`th random point. Its numbers are mostly of one scale, so that they often come close.
    pub fn random(&self, seed: u64, n: u64) -> Point {
        let mut rng = Rng::with_seed(seed ^ n.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (scale, mut last) = (rng.u32(..16), Int::ZERO);
        let mut number = |rng: &mut Rng| {
            last = match rng.u32(..8) {
                0 => &last + rng.i64(-1..=1),
                1 => self.number(rng.u32(..16), rng),
                _ => self.number(scale, rng),
            };
            last.clone()
        };
        self.fill(&mut rng, 12, &mut number)
    }

    /// A random number, on one of 16 scales.
    pub fn number(&self, scale: u32, rng: &mut Rng) -> Int {
        let within = |rng: &mut Rng, bits: u32| Int::from(rng.i64(-(1 << bits)..=1 << bits));
        match scale {
            0 => rng.i64(0..=2).into(),
            1..=3 => within(rng, scale + 1),
            4 | 5 => within(rng, scale + 1).abs(),
            6 | 7 => within(rng, 7),
            8 | 9 => within(rng, 10),
            12 if !self.divisors.is_empty() => pick(rng, &self.divisors),
            10..=12 if !self.constants.is_empty() => pick(rng, &self.constants),
            10..=14 => {
                let bits = rng.u32(if scale == 14 { 32..63 } else { 4..32 });
                within(rng, bits)
            }
            _ => {
                let bits = pick(rng, &[7, 8, 15, 16, 31, 32, 53, 63, 64, 128]);
                let edge = Int::from(BigInt::from(1) << bits);
                (edge + rng.i64(-1..=1)) * if rng.bool() { 1 } else { -1 }
            }
        }
    }

    fn fill(&self, rng: &mut Rng, longest: u64, number: &mut impl FnMut(&mut Rng) -> Int) -> Point {
        let scalar = |kind: &Scalar| match *kind {
            Scalar::Number => number(rng),
            Scalar::Origin => [0, 0, 0, 0, 1, 1, -2, 5][index(rng, 8)].into(),
            Scalar::Choice(count) => index(rng, count).into(),
        };
        let numbers = self.shape.scalars.iter().map(scalar).collect();
        let sequence = |kind: &Sequence| {
            let stretch = match kind {
                Sequence::List => [1, 1, 1, 1, 1, 1, 1, 4][index(rng, 8)],
                Sequence::Stream => [1, 2, 4, 20][index(rng, 4)],
            };
            let length = rng.u64(0..=longest * stretch);
            // Programs that read often stop at a 0, so streams hold some.
            let zeros = if *kind == Sequence::Stream { rng.u32(..6) } else { 0 };
            (0..length)
                .map(|_| if rng.u32(..12) < zeros { Int::ZERO } else { number(rng) })
                .collect()
        };
        Point { numbers, lists: self.shape.sequences.iter().map(sequence).collect() }
    }
}

/// The greatest size that one part of a point can have.
fn capacity(shape: &Shape, part: usize) -> i64 {
    match shape.scalars.get(part) {
        Some(&Scalar::Choice(count)) => i64::try_from(count - 1).unwrap_or(i64::MAX),
        _ => i64::MAX,
    }
}

/// A random index below `count`, the same on machines of any word size.
pub(crate) fn index(rng: &mut Rng, count: usize) -> usize {
    rng.u64(..count as u64) as usize
}

pub(super) fn pick<T: Clone>(rng: &mut Rng, items: &[T]) -> T {
    items[index(rng, items.len())].clone()
}
