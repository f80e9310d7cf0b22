//! Which integers a program computes with.

use std::fmt;

use super::{Division, Int};

/// The integers that variables hold, and what becomes of a result that is not one of them.
///
/// ```
/// use kleene::{Int, imp::Integers};
///
/// assert_eq!(Integers::Natural.fit(Int::from(3 - 5)), 0);
/// assert_eq!(Integers::I32.fit(Int::from(i32::MAX) + 1), Int::from(i32::MIN));
/// assert!(!Integers::U32.contains(&Int::from(-1)));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Integers {
    /// All of them, as in the books.
    #[default]
    Unbounded,
    /// 0, 1, 2 and so on. Subtraction stops at 0.
    Natural,
    /// −2³¹ to 2³¹ − 1. Results wrap round.
    I32,
    /// −2⁶³ to 2⁶³ − 1. Results wrap round.
    I64,
    /// 0 to 2³² − 1. Results wrap round.
    U32,
    /// 0 to 2⁶⁴ − 1. Results wrap round.
    U64,
}

impl Integers {
    /// Whether `n` is one of them.
    pub fn contains(self, n: &Int) -> bool {
        self.range().contains(n)
    }

    /// The one of them that stands for `n`.
    #[inline]
    pub fn fit(self, n: Int) -> Int {
        if self == Self::Unbounded { n } else { self.fit_to_range(n) }
    }

    fn fit_to_range(self, n: Int) -> Int {
        if !self.wraps() {
            return n.max(Int::ZERO);
        }
        let word = n.wrapped_to_word();
        self.fit_word(word).map_or_else(|| word.cast_unsigned().into(), Int::from)
    }

    /// [`fit`](Self::fit), unless the result is too large for a word.
    #[inline(always)]
    pub(crate) fn fit_word(self, n: i64) -> Option<i64> {
        match self {
            Self::Unbounded | Self::I64 => Some(n),
            Self::Natural => Some(n.max(0)),
            Self::I32 => Some((n as i32).into()),
            Self::U32 => Some((n as u32).into()),
            Self::U64 => (n >= 0).then_some(n),
        }
    }

    /// Whether they are a machine's, so that only the lowest 64 bits of a result matter.
    pub(crate) fn wraps(self) -> bool {
        !matches!(self, Self::Unbounded | Self::Natural)
    }

    pub(crate) fn range(self) -> Range {
        let (least, most) = match self {
            Self::Unbounded => return Range::All,
            Self::Natural => return Range::Natural,
            Self::I32 => (i32::MIN.into(), i32::MAX.into()),
            Self::I64 => (i64::MIN.into(), i64::MAX.into()),
            Self::U32 => (Int::ZERO, u32::MAX.into()),
            Self::U64 => (Int::ZERO, u64::MAX.into()),
        };
        Range::Between(least, most)
    }
}

/// Their name: `unbounded`, `natural`, `i32` and so on.
impl fmt::Display for Integers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// An interval that holds 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Range {
    #[default]
    All,
    Natural,
    Between(Int, Int),
}

impl Range {
    pub fn least(&self) -> Option<Int> {
        match self {
            Self::All => None,
            Self::Natural => Some(Int::ZERO),
            Self::Between(least, _) => Some(least.clone()),
        }
    }

    pub fn most(&self) -> Option<Int> {
        if let Self::Between(_, most) = self { Some(most.clone()) } else { None }
    }

    pub fn contains(&self, n: &Int) -> bool {
        self.least().is_none_or(|least| least <= *n) && self.most().is_none_or(|most| *n <= most)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let most = self.most().into_iter().chain(other.most()).min();
        match (self.least().max(other.least()), most) {
            (Some(least), Some(most)) => Self::Between(least, most),
            (Some(_), None) => Self::Natural,
            (None, _) => Self::All,
        }
    }

    /// A member to sample in the place of `n`. A small number stays small: where there is no −3, it
    /// gives 3.
    pub fn confine(&self, n: &Int) -> Int {
        let n = if self.least() == Some(Int::ZERO) { n.abs() } else { n.clone() };
        let Self::Between(least, most) = self else { return n };
        let parts = Division::Euclid.divide(&(n - least), &(most - least + 1));
        parts.map_or(Int::ZERO, |(_, remainder)| remainder + least)
    }
}
