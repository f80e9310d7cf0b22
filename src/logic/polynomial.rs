//! Polynomials with integer coefficients.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use smallvec::{SmallVec, smallvec};

use super::{common_divisor, floor};
use crate::store::Int;

/// An unknown integer. In a *form*, symbol k stands for whatever slot k holds.
pub type Symbol = u16;

/// A product of at most eight symbols: ascending, and padded with `Symbol::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Monomial([Symbol; Monomial::MOST]);

impl Monomial {
    const MOST: usize = 8;
    pub const ONE: Self = Self([Symbol::MAX; Self::MOST]);

    pub fn of(symbol: Symbol) -> Self {
        let mut monomial = Self::ONE;
        monomial.0[0] = symbol;
        monomial
    }

    pub fn degree(&self) -> usize {
        self.factors().len()
    }

    /// Its place in an order that multiplication keeps: by degree, and then by the newest symbols.
    pub fn rank(mut self) -> (usize, [Symbol; Self::MOST]) {
        let degree = self.degree();
        self.0[..degree].reverse();
        (degree, self.0)
    }

    /// What is left of it without the factors that it shares with `other`.
    pub fn without(mut self, other: Self) -> Self {
        for factor in other.factors() {
            self.0
                .iter_mut()
                .find(|own| *own == factor)
                .into_iter()
                .for_each(|own| *own = Symbol::MAX);
        }
        self.0.sort_unstable();
        self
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

/// A polynomial of degree eight at most. Its terms are in order, and no coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial {
    pub constant: Int,
    terms: SmallVec<[(Monomial, Int); 2]>,
}

impl Polynomial {
    /// The sum of some terms, in any order.
    pub fn sum(terms: impl IntoIterator<Item = (Monomial, Int)>) -> Self {
        let mut terms: SmallVec<[_; 2]> = terms.into_iter().collect();
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|later, first| (later.0 == first.0).then(|| first.1 += &later.1).is_some());
        let has_constant = terms.last().is_some_and(|term| term.0 == Monomial::ONE);
        let constant = has_constant.then(|| terms.pop()).flatten().map_or(Int::ZERO, |term| term.1);
        terms.retain(|term| !term.1.is_zero());
        Self { constant, terms }
    }

    /// Its terms, and last its constant, unless that is 0.
    pub fn all_terms(&self) -> impl Iterator<Item = (Monomial, &Int)> {
        let constant = (!self.constant.is_zero()).then_some((Monomial::ONE, &self.constant));
        self.terms.iter().map(|(monomial, n)| (*monomial, n)).chain(constant)
    }

    pub fn as_symbol(&self) -> Option<Symbol> {
        let [(monomial, n)] = self.terms() else { return None };
        (*n == 1 && monomial.degree() == 1 && self.constant.is_zero()).then(|| monomial.0[0])
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty() && self.constant.is_zero()
    }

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
        let mut products = Vec::with_capacity((self.terms.len() + 1) * (other.terms.len() + 1));
        for (monomial, a) in self.all_terms() {
            for (factor, b) in other.all_terms() {
                products.push((monomial.times(factor)?, a * b));
            }
        }
        Some(Self::sum(products))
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

    /// The same inequality p ≥ 0 on integers, without a common factor: 2x − 1 becomes x − 1.
    pub fn rounded(self) -> Self {
        let content = self.content();
        if content.is_zero() { self } else { self.floored(&content) }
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
        match monomial {
            Monomial::ONE => Int::ONE.into(),
            _ => Self { constant: Int::ZERO, terms: smallvec![(monomial, Int::ONE)] },
        }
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
