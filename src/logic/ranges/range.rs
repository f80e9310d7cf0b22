//! Sets of integers: an interval, and a congruence.

use crate::domain::Poset;
use crate::logic::{common_divisor, floor};
use crate::store::Int;

/// The integers from `lower` to `upper` that differ from `residue` by a multiple of `modulus`.
///
/// A modulus of 0 leaves the residue alone, and a modulus of 1 says nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
    pub modulus: Int,
    pub residue: Int,
}

impl Range {
    pub const ALL: Self = Self { lower: None, upper: None, modulus: Int::ONE, residue: Int::ZERO };

    pub fn point(n: Int) -> Self {
        Self { lower: Some(n.clone()), upper: Some(n.clone()), modulus: Int::ZERO, residue: n }
    }

    pub fn between(lower: Option<Int>, upper: Option<Int>) -> Self {
        match (&lower, &upper) {
            (Some(least), Some(most)) if least == most => Self::point(least.clone()),
            _ => Self { lower, upper, ..Self::ALL },
        }
    }

    pub fn as_point(&self) -> Option<&Int> {
        self.modulus.is_zero().then_some(&self.residue)
    }

    /// { factor × n + offset | n ∈ self }, for a factor other than 0.
    pub fn mapped(self, factor: &Int, offset: &Int) -> Self {
        let image = |n: Int| n * factor + offset;
        let ends = (self.lower.map(image), self.upper.map(image));
        let (lower, upper) = if factor.sign().is_lt() { (ends.1, ends.0) } else { ends };
        let modulus = self.modulus * factor.abs();
        Self { lower, upper, residue: floor(&image(self.residue), &modulus).1, modulus }
    }

    /// The least interval around its members from `lower` to `upper`, unless it has none there.
    pub fn within(&self, lower: Option<&Int>, upper: Option<&Int>) -> Option<Self> {
        let slack =
            |gap: Int| if self.modulus > 1 { floor(&gap, &self.modulus).1 } else { Int::ZERO };
        let lower = lower.max(self.lower.as_ref()).map(|n| n + slack(&self.residue - n));
        let upper =
            upper.into_iter().chain(&self.upper).min().map(|n| n - slack(n - &self.residue));
        match (&lower, &upper) {
            (Some(least), Some(most)) if least > most => None,
            _ => Some(Self::between(lower, upper)),
        }
    }

    /// A range that contains both.
    pub fn join(&self, other: &Self) -> Self {
        let ends = |a: &Option<Int>, b: &Option<Int>| a.clone().zip(b.clone());
        let modulus = if self.modulus == 1 {
            Int::ONE
        } else {
            let common = common_divisor(&self.modulus, &other.modulus);
            common_divisor(&common, &(&self.residue - &other.residue))
        };
        Self {
            lower: ends(&self.lower, &other.lower).map(|(a, b)| a.min(b)),
            upper: ends(&self.upper, &other.upper).map(|(a, b)| a.max(b)),
            residue: floor(&self.residue, &modulus).1,
            modulus,
        }
    }

    /// The join, with each end that moved taken on to the next threshold, or dropped.
    pub fn widen(&self, other: &Self, thresholds: &[Int]) -> Self {
        let joined = self.join(other);
        let rounded = joined.rounded(thresholds);
        Self {
            lower: if joined.lower == self.lower { joined.lower } else { rounded.lower },
            upper: if joined.upper == self.upper { joined.upper } else { rounded.upper },
            ..joined
        }
    }

    /// The least interval around it whose ends are thresholds.
    pub fn rounded(&self, thresholds: &[Int]) -> Self {
        let below = |n: &Int| thresholds.iter().filter(|&t| t <= n).max().cloned();
        let above = |n: &Int| thresholds.iter().filter(|&t| t >= n).min().cloned();
        Self::between(self.lower.as_ref().and_then(below), self.upper.as_ref().and_then(above))
    }

    /// Its bounds, with as much of its congruence as can be told modulo a positive number.
    pub fn modulo(&self, modulus: &Int) -> Self {
        let modulus = common_divisor(&self.modulus, modulus);
        Self { residue: floor(&self.residue, &modulus).1, modulus, ..self.clone() }
    }
}

/// Inclusion, as far as the bounds and the congruences show it each by themselves.
impl Poset for Range {
    fn approximates(&self, other: &Self) -> bool {
        let is_multiple = |n: &Int| floor(n, &other.modulus).1.is_zero();
        let is_below = |most: &Int| self.upper.as_ref().is_some_and(|n| n <= most);
        self.lower >= other.lower
            && other.upper.as_ref().is_none_or(is_below)
            && is_multiple(&self.modulus)
            && is_multiple(&(&self.residue - &other.residue))
    }
}
