//! The operators and relations that every language shares, and what they cost.

use std::cmp::Ordering;

use num_integer::Integer;
use num_traits::Euclid;

use super::Int;
use crate::domain::{Limit, Meter};

/// How a quotient is rounded. Under each rule, x = (x ÷ y) × y + x rem y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Division {
    /// Toward zero, as in C: the remainder has the sign of the dividend.
    #[default]
    Truncate,
    /// Downward, as in Python: the remainder has the sign of the divisor.
    Floor,
    /// So that the remainder is never negative.
    Euclid,
}

impl Division {
    /// The quotient and the remainder, unless the divisor is 0.
    ///
    /// ```
    /// use kleene::{Division, Int};
    ///
    /// assert_eq!(Division::Floor.divide(&Int::from(-7), &Int::from(2)), Some(((-4).into(), 1.into())));
    /// ```
    #[inline]
    pub fn divide(self, dividend: &Int, divisor: &Int) -> Option<(Int, Int)> {
        if let (Some(a), Some(b)) = (dividend.to_i64(), divisor.to_i64())
            && let Some((quotient, remainder)) = self.divide_words(a, b)
        {
            return Some((quotient.into(), remainder.into()));
        }
        (!divisor.is_zero()).then(|| self.divide_big(dividend, divisor))
    }

    /// The same on words, unless the divisor is 0 or the quotient overflows.
    #[inline]
    pub(crate) fn divide_words(self, a: i64, b: i64) -> Option<(i64, i64)> {
        let (quotient, remainder) = (a.checked_div(b)?, a.checked_rem(b)?);
        Some(match self {
            Self::Floor if remainder != 0 && (remainder < 0) != (b < 0) => {
                (quotient - 1, remainder + b)
            }
            Self::Euclid if remainder < 0 && b > 0 => (quotient - 1, remainder + b),
            Self::Euclid if remainder < 0 => (quotient + 1, remainder - b),
            _ => (quotient, remainder),
        })
    }

    fn divide_big(self, a: &Int, b: &Int) -> (Int, Int) {
        let (a, b) = (a.big(), b.big());
        let (quotient, remainder) = match self {
            Self::Truncate => a.div_rem(&b),
            Self::Floor => a.div_mod_floor(&b),
            Self::Euclid => a.div_rem_euclid(&b),
        };
        (quotient.into(), remainder.into())
    }
}

/// A binary operator on integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `+`
    Add,
    /// `−`
    Subtract,
    /// `×`
    Multiply,
    /// `÷`
    Divide,
    /// `rem`
    Remainder,
}

impl Operator {
    pub(crate) const ALL: [Self; 5] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Remainder];

    /// Its symbol in ASCII, and then in Reynolds' book.
    pub(crate) fn spellings(self) -> [&'static str; 2] {
        match self {
            Self::Add => ["+", "+"],
            Self::Subtract => ["-", "−"],
            Self::Multiply => ["*", "×"],
            Self::Divide => ["/", "÷"],
            Self::Remainder => ["rem", "rem"],
        }
    }

    /// Applies the operator, and charges `meter` for any work beyond a word's.
    ///
    /// The result is `None` for a division by zero, which each language treats in its own way.
    /// A big `a` that is not shared is updated in place.
    ///
    /// # Errors
    /// If the budget cannot pay for the work or hold the result.
    #[inline]
    pub fn apply(
        self,
        a: Int,
        b: &Int,
        division: Division,
        meter: &mut Meter,
    ) -> Result<Option<Int>, Limit> {
        if a.to_i64().is_none() || b.to_i64().is_none() {
            self.charge(&a, b, meter)?;
        }
        let mut a = a;
        match self {
            Self::Add => a += b,
            Self::Subtract => a -= b,
            Self::Multiply => a *= b,
            Self::Divide => return Ok(division.divide(&a, b).map(|(quotient, _)| quotient)),
            Self::Remainder => return Ok(division.divide(&a, b).map(|(_, remainder)| remainder)),
        }
        Ok(Some(a))
    }

    /// Products are charged as long multiplication. The real one is faster, but the price keeps
    /// every number that a run can afford small enough to print.
    fn charge(self, a: &Int, b: &Int, meter: &mut Meter) -> Result<(), Limit> {
        let (m, n) = (a.bits() / 64 + 1, b.bits() / 64 + 1);
        let (work, words) = match self {
            Self::Add | Self::Subtract => (m.max(n) / 3, m.max(n)),
            Self::Multiply => (m.saturating_mul(n + 1) / 2 + n / 2, m + n),
            Self::Divide | Self::Remainder => ((m.saturating_sub(n) + 1).saturating_mul(n + 2), m),
        };
        meter.afford(8 * words)?;
        meter.spend(work.saturating_add(50))
    }
}

/// A comparison of integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `<`
    Less,
    /// `≤`
    AtMost,
    /// `>`
    Greater,
    /// `≥`
    AtLeast,
}

impl Relation {
    pub(crate) const ALL: [Self; 6] =
        [Self::Equal, Self::NotEqual, Self::Less, Self::AtMost, Self::Greater, Self::AtLeast];

    /// Its symbol in ASCII, and then in Reynolds' book.
    pub(crate) fn spellings(self) -> [&'static str; 2] {
        match self {
            Self::Equal => ["=", "="],
            Self::NotEqual => ["!=", "≠"],
            Self::Less => ["<", "<"],
            Self::AtMost => ["<=", "≤"],
            Self::Greater => [">", ">"],
            Self::AtLeast => [">=", "≥"],
        }
    }

    /// Whether it holds of two numbers that compare as `ordering`.
    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }

    /// Compares two numbers, and charges `meter` if both are big.
    ///
    /// # Errors
    /// If the budget cannot pay for the work.
    #[inline]
    pub fn apply(self, a: &Int, b: &Int, meter: &mut Meter) -> Result<bool, Limit> {
        if a.to_i64().is_none() {
            meter.spend(a.bits().min(b.bits()) / 256)?;
        }
        Ok(self.holds(a.cmp(b)))
    }

    /// The same relation, with its sides exchanged.
    pub(crate) fn converse(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }

    /// The relation that holds exactly when this one does not.
    pub(crate) fn negation(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }
}
