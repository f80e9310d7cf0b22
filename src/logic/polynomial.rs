//! Polynomials with integer coefficients.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use smallvec::{SmallVec, smallvec};

use super::{common_divisor, floor};
use crate::store::Int;

/// An unknown integer. In a *form*, symbol k stands for whatever slot k holds.
pub type Symbol = u16;

/// A product of one to three symbols: ascending, and padded with `Symbol::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Monomial([Symbol; Monomial::MOST]);

impl Monomial {
    const MOST: usize = 3;

    pub fn of(symbol: Symbol) -> Self {
        Self([symbol, Symbol::MAX, Symbol::MAX])
    }

    pub fn factors(&self) -> &[Symbol] {
        &self.0[..self.0.iter().position(|&symbol| symbol == Symbol::MAX).unwrap_or(Self::MOST)]
    }

    pub fn times(self, other: Self) -> Option<Self> {
        let (left, right, mut all) = (self.factors(), other.factors(), self.0);
        all.get_mut(left.len()..left.len() + right.len())?.copy_from_slice(right);
        all.sort_unstable();
        Some(Self(all))
    }

    pub fn divides(self, other: Self) -> bool {
        let mut rest = other.factors().iter();
        self.factors().iter().all(|factor| rest.any(|candidate| candidate == factor))
    }
}

/// A polynomial of degree three at most. Its terms are in order, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial {
    pub constant: Int,
    terms: SmallVec<[(Monomial, Int); 2]>,
}

impl Polynomial {
    pub const HIGHEST_DEGREE: usize = Monomial::MOST;

    pub fn symbol(symbol: Symbol) -> Self {
        Monomial::of(symbol).into()
    }

    pub fn terms(&self) -> &[(Monomial, Int)] {
        &self.terms
    }

    pub fn as_constant(&self) -> Option<&Int> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn coefficient(&self, monomial: Monomial) -> Option<&Int> {
        self.terms.iter().find(|(other, _)| *other == monomial).map(|(_, coefficient)| coefficient)
    }

    pub fn symbols(&self) -> impl Iterator<Item = Symbol> {
        self.terms.iter().flat_map(|(monomial, _)| monomial.factors()).copied()
    }

    pub fn degree(&self) -> usize {
        self.terms.iter().map(|(monomial, _)| monomial.factors().len()).max().unwrap_or(0)
    }

    /// The size by which work on it is charged: 1 for each number, and more for a long one.
    pub fn weight(&self) -> u64 {
        let words = |n: &Int| 1 + n.heap_bytes() / 32;
        words(&self.constant) + self.terms.iter().map(|(_, n)| words(n)).sum::<u64>()
    }

    /// a × self + b × other
    pub fn combined(&self, a: &Int, other: &Self, b: &Int) -> Self {
        let mut sum = Self::from(&self.constant * a + &other.constant * b);
        let (mut left, mut right) = (&self.terms[..], &other.terms[..]);
        loop {
            let order = match (left.first(), right.first()) {
                (None, None) => return sum,
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (Some(l), Some(r)) => l.0.cmp(&r.0),
            };
            let term = match order {
                Ordering::Less => (left[0].0, &left[0].1 * a),
                Ordering::Greater => (right[0].0, &right[0].1 * b),
                Ordering::Equal => (left[0].0, &left[0].1 * a + &right[0].1 * b),
            };
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
            if !term.1.is_zero() {
                sum.terms.push(term);
            }
        }
    }

    pub fn scaled(&self, factor: &Int) -> Self {
        self.combined(factor, &Self::default(), &Int::ZERO)
    }

    pub fn negated(&self) -> Self {
        self.scaled(&Int::from(-1))
    }

    pub fn plus(mut self, n: impl Into<Int>) -> Self {
        self.constant += &n.into();
        self
    }

    /// The product, unless its degree is too high.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut product = other.scaled(&self.constant);
        for (monomial, a) in &self.terms {
            product = product.combined(&Int::ONE, &Self::from(*monomial), &(a * &other.constant));
            for (factor, b) in &other.terms {
                product = product.combined(&Int::ONE, &monomial.times(*factor)?.into(), &(a * b));
            }
        }
        Some(product)
    }

    /// The polynomial with `value` for `symbol`, unless its degree is too high.
    pub fn substituted(&self, symbol: Symbol, value: &Self) -> Option<Self> {
        let (mut kept, mut changed) = (Self::from(self.constant.clone()), Self::default());
        for (monomial, coefficient) in &self.terms {
            let image = match monomial.factors() {
                factors if !factors.contains(&symbol) => {
                    kept.terms.push((*monomial, coefficient.clone()));
                    continue;
                }
                [_] => value.clone(),
                factors => factors.iter().try_fold(Self::from(Int::ONE), |product, &factor| {
                    let own = Self::symbol(factor);
                    product.times(if factor == symbol { value } else { &own })
                })?,
            };
            changed = changed.combined(&Int::ONE, &image, coefficient);
        }
        Some(&kept + &changed)
    }

    /// A common divisor of the coefficients, which is 0 for a constant.
    pub fn content(&self) -> Int {
        let mut divisor = Int::ZERO;
        for (_, coefficient) in &self.terms {
            divisor = common_divisor(&divisor, coefficient);
            if divisor == 1 {
                break;
            }
        }
        divisor
    }

    /// Every number in it divided by `divisor`, and rounded down.
    pub fn floored(mut self, divisor: &Int) -> Self {
        if *divisor != 1 {
            self.constant = floor(&self.constant, divisor).0;
            self.terms.iter_mut().for_each(|(_, n)| *n = floor(n, divisor).0);
            self.terms.retain(|(_, n)| !n.is_zero());
        }
        self
    }

    /// (g, f) such that self = g × f + its constant, where f starts with a positive coefficient.
    pub fn factored(&self) -> (Int, Self) {
        let is_negative = self.terms.first().is_some_and(|(_, n)| n.sign().is_lt());
        let factor = if is_negative { -self.content() } else { self.content() };
        let form = Self { constant: Int::ZERO, terms: self.terms.clone() }.floored(&factor);
        (factor, form)
    }
}

impl From<Int> for Polynomial {
    fn from(constant: Int) -> Self {
        Self { constant, terms: SmallVec::new() }
    }
}

impl From<Monomial> for Polynomial {
    fn from(monomial: Monomial) -> Self {
        Self { constant: Int::ZERO, terms: smallvec![(monomial, Int::ONE)] }
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        self.combined(&Int::ONE, other, &Int::ONE)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self.combined(&Int::ONE, other, &Int::from(-1))
    }
}
