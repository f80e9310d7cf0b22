//! Integer solutions of linear conditions, by a heuristic that may miss some.
//!
//! Equations are eliminated exactly, by Euclid's algorithm on the directions in which the unknowns
//! may still move. Inequalities are then mended one at a time along those directions.

use std::cmp::Ordering;

use fastrand::Rng;

use crate::check::input::points::index;
use crate::check::run::trace::Signs;
use crate::store::{Division, Int};

/// `value + slope · step` must have one of the `signs`.
pub(super) struct Condition {
    pub value: Int,
    pub slope: Vec<Int>,
    pub signs: Signs,
}

/// A change to the unknowns, followed by what it adds to each condition's value.
type Direction = Vec<Int>;

pub(super) struct System<'a> {
    conditions: &'a [Condition],
    unknowns: usize,
    /// The step so far, followed by each condition's value there.
    at: Vec<Int>,
    /// A basis of the steps that keep every equation so far.
    basis: Vec<Direction>,
    /// About the fuel that the arithmetic so far is worth.
    pub work: u64,
}

impl<'a> System<'a> {
    pub fn new(conditions: &'a [Condition], unknowns: usize) -> Self {
        let direction = |k: usize| -> Direction {
            let unit = (0..unknowns).map(|j| Int::from(i32::from(j == k)));
            unit.chain(conditions.iter().map(|condition| condition.slope[k].clone())).collect()
        };
        let matters = |direction: &Direction| direction[unknowns..].iter().any(|n| !n.is_zero());
        let basis = (0..unknowns).map(direction).filter(matters).collect();
        let mut at = vec![Int::ZERO; unknowns];
        at.extend(conditions.iter().map(|condition| condition.value.clone()));
        let work = (10 * unknowns * (unknowns + conditions.len())) as u64;
        Self { conditions, unknowns, at, basis, work }
    }

    /// A short step that meets the conditions, or else one that comes near, followed by the
    /// conditions' values there.
    pub fn solve(&mut self, rng: &mut Rng) -> &[Int] {
        let rows = self.unknowns..self.at.len();
        for row in rows.clone() {
            if self.signs(row) == Signs::only(Ordering::Equal) {
                self.pin(row, &Int::ZERO);
            }
        }
        for _ in 0..24 {
            let movable =
                |&row: &usize| self.basis.iter().any(|direction| !direction[row].is_zero());
            let broken: Vec<usize> =
                rows.clone().filter(|&row| !self.holds(row, &self.at[row])).collect();
            if broken.is_empty() || !broken.iter().all(movable) || self.work > 2_000_000 {
                break;
            }
            self.mend(broken[index(rng, broken.len())], rng);
        }
        &self.at
    }

    fn signs(&self, row: usize) -> Signs {
        self.conditions[row - self.unknowns].signs
    }

    fn holds(&self, row: usize, value: &Int) -> bool {
        self.signs(row).has(value.sign())
    }

    /// Mends one condition: along the direction that breaks the fewest others, or, where each
    /// breaks some, at times by making it an equation.
    fn mend(&mut self, row: usize, rng: &mut Rng) {
        let signs = self.signs(row);
        let upward = signs.has(Ordering::Greater) && (!signs.has(Ordering::Less) || rng.bool());
        let side = if upward { 1 } else { -1 };
        let goal = Int::from(if signs.has(Ordering::Equal) { 0 } else { side });
        let candidate = |direction: &Direction| {
            // The least multiple of the direction that reaches the goal or passes it.
            let (shortfall, rate) = ((&goal - &self.at[row]) * side, direction[row].abs());
            let sign = side * direction[row].sign() as i32;
            let times = floor(&(shortfall + &rate - 1), &rate) * sign;
            let is_broken = |&k: &usize| !self.holds(k, &(&direction[k] * &times + &self.at[k]));
            ((self.unknowns..self.at.len()).filter(is_broken).count(), times)
        };
        let moving = self.basis.iter().filter(|direction| !direction[row].is_zero());
        let best = moving.map(|d| (candidate(d), d)).min_by_key(|((n, _), _)| (*n, rng.u8(..)));
        let Some(((broken, times), direction)) = best else { return };
        let direction = direction.clone();
        self.work += (12 * self.basis.len() * self.at.len()) as u64;
        if broken == 0 || rng.bool() {
            self.work += add(&mut self.at, &direction, &times);
        } else {
            let margin = if rng.bool() { Int::ZERO } else { self.at[row].abs() + rng.i64(0..4) };
            self.pin(row, &(goal + margin * side));
        }
    }

    /// Brings a condition's value as near to `goal` as it can come, and keeps it there.
    fn pin(&mut self, row: usize, goal: &Int) {
        let (mut moving, still) = std::mem::take(&mut self.basis)
            .into_iter()
            .partition(|d: &Direction| !d[row].is_zero());
        self.basis = still;
        // Euclid's algorithm leaves one direction that moves the row, by the gcd of their rates.
        let last = loop {
            let Some(slowest) = (0..Vec::len(&moving)).min_by_key(|&k| moving[k][row].abs()) else {
                return;
            };
            let pivot = moving.swap_remove(slowest);
            if moving.is_empty() || self.work > 2_000_000 {
                break pivot;
            }
            for direction in &mut moving {
                let times = -nearest(&direction[row], &pivot[row]);
                self.work += add(direction, &pivot, &times);
            }
            self.basis.extend(moving.extract_if(.., |direction| direction[row].is_zero()));
            moving.push(pivot);
        };
        let times = nearest(&(goal - &self.at[row]), &last[row]);
        self.work += add(&mut self.at, &last, &times);
        // Euclid's multipliers are large, so shorten the step along the directions that are left.
        let dot = |a: &[Int], b: &[Int]| {
            a.iter().zip(b).take(self.unknowns).fold(Int::ZERO, |sum, (x, y)| sum + x * y)
        };
        for direction in &self.basis {
            let times = -nearest(&dot(&self.at, direction), &dot(direction, direction));
            self.work += add(&mut self.at, direction, &times) + 20 * self.unknowns as u64;
        }
    }
}

/// Adds a multiple of `direction` to `sum`, and gives the work that it took.
fn add(sum: &mut [Int], direction: &[Int], times: &Int) -> u64 {
    if times.is_zero() {
        return 10;
    }
    let terms = sum.iter_mut().zip(direction).map(|(sum, n)| {
        *sum += &(n * times);
        8 + 2 * sum.heap_bytes()
    });
    terms.sum()
}

fn floor(a: &Int, b: &Int) -> Int {
    Division::Floor.divide(a, b).map_or(Int::ZERO, |(quotient, _)| quotient)
}

/// The integer nearest to a ÷ b, or 0 if b is.
pub(super) fn nearest(a: &Int, b: &Int) -> Int {
    floor(&(a * 2 + b), &(b * 2))
}
