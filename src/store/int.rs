//! Unbounded integers that are machine words while they fit.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Rem, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;
use thiserror::Error;

use super::Division;

/// An integer of any size. It is cheap to clone.
///
/// ```
/// use kleene::Int;
///
/// let n = Int::from(i64::MAX) + 1;
/// assert_eq!(n.to_string(), "9223372036854775808");
/// assert_eq!(&n - 1, i64::MAX);
/// assert_eq!((&n / 2, -&n % 5), (Int::from(1_i64 << 62), Int::from(-3)));
/// assert_eq!((i64::try_from(&n).ok(), n.wrapping_i64()), (None, i64::MIN));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

/// A `Big` never fits in a word, so equal numbers have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<BigInt>),
}

impl Int {
    /// 0.
    pub const ZERO: Self = Self(Repr::Small(0));
    /// 1.
    pub const ONE: Self = Self(Repr::Small(1));

    /// The number as a word, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(n) => Some(n),
            Repr::Big(_) => None,
        }
    }

    /// Whether it is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// How it compares with 0.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Repr::Small(n) => n.cmp(&0),
            Repr::Big(n) => n.sign().cmp(&Sign::NoSign),
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.sign().is_lt() { -self } else { self.clone() }
    }

    /// The number as an index or a count, if it is one.
    pub(crate) fn to_usize(&self) -> Option<usize> {
        self.to_i64()?.try_into().ok()
    }

    /// The bits of the absolute value.
    #[inline]
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(n) => (64 - n.unsigned_abs().leading_zeros()).into(),
            Repr::Big(n) => n.bits(),
        }
    }

    /// A word that equal numbers share and neighbours do not.
    pub(crate) fn low_word(&self) -> i64 {
        match &self.0 {
            Repr::Small(n) => *n,
            Repr::Big(n) => n.iter_u64_digits().next().unwrap_or(0).cast_signed() ^ n.sign() as i64,
        }
    }

    /// Its lowest 64 bits, in two's complement.
    pub(super) fn wrapped_to_word(&self) -> i64 {
        match &self.0 {
            Repr::Small(n) => *n,
            Repr::Big(n) => {
                let magnitude = n.iter_u64_digits().next().unwrap_or(0).cast_signed();
                magnitude.wrapping_mul(self.sign() as i64)
            }
        }
    }

    /// The bytes that it holds on the heap, as a budget counts them.
    #[inline]
    pub(crate) fn heap_bytes(&self) -> u64 {
        match &self.0 {
            Repr::Small(_) => 0,
            Repr::Big(n) => 64 + n.bits() / 8,
        }
    }

    /// The fuel for turning it into decimal digits.
    pub(crate) fn printing_cost(&self) -> u64 {
        let words = self.bits() / 64;
        words.saturating_mul(words.isqrt()).saturating_mul(30).saturating_add(80)
    }

    /// How far it lies above `lower`, if that is an index. It takes no longer than to read `self`.
    pub(crate) fn offset_from(&self, lower: &Self) -> Option<usize> {
        (lower.heap_bytes() <= self.heap_bytes() + 80).then(|| (self - lower).to_usize())?
    }

    pub(super) fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(n) => Cow::Owned((*n).into()),
            Repr::Big(n) => Cow::Borrowed(n),
        }
    }

    /// Updates the number as a `BigInt`, in place unless it is shared.
    fn update(&mut self, change: impl FnOnce(&mut BigInt)) {
        if let Repr::Small(n) = self.0 {
            self.0 = Repr::Big(Arc::new(n.into()));
        }
        if let Repr::Big(big) = &mut self.0 {
            change(Arc::make_mut(big));
            if let Some(n) = big.to_i64() {
                self.0 = Repr::Small(n);
            }
        }
    }
}

macro_rules! operator {
    ($Op:ident $op:ident, $Assign:ident $assign:ident, $checked:ident) => {
        impl $Assign<&Int> for Int {
            #[inline]
            fn $assign(&mut self, other: &Int) {
                if let (Repr::Small(a), Repr::Small(b)) = (&mut self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    *a = result;
                    return;
                }
                self.update(|big| match &other.0 {
                    Repr::Small(n) => big.$assign(*n),
                    Repr::Big(n) => big.$assign(&**n),
                });
            }
        }

        impl<T: Into<Int>> $Op<T> for Int {
            type Output = Int;

            #[inline]
            fn $op(mut self, other: T) -> Int {
                self.$assign(&other.into());
                self
            }
        }

        impl<T: Into<Int>> $Op<T> for &Int {
            type Output = Int;

            #[inline]
            fn $op(self, other: T) -> Int {
                self.clone().$op(other)
            }
        }
    };
}

operator!(Add add, AddAssign add_assign, checked_add);
operator!(Sub sub, SubAssign sub_assign, checked_sub);
operator!(Mul mul, MulAssign mul_assign, checked_mul);

macro_rules! division {
    ($($Op:ident $op:ident = $part:tt for $Int:ty),*) => {$(
        /// It truncates, as Rust's own integers do. [`Division`] has the other rules.
        ///
        /// # Panics
        /// If the divisor is 0.
        impl<T: Into<Int>> $Op<T> for $Int {
            type Output = Int;

            #[track_caller]
            fn $op(self, divisor: T) -> Int {
                Division::Truncate.divide(&Int::from(self), &divisor.into()).expect("attempt to divide by zero").$part
            }
        }
    )*};
}

division!(Div div = 0 for Int, Div div = 0 for &Int, Rem rem = 1 for Int, Rem rem = 1 for &Int);

/// An [`Int`] that does not fit in the type that it was to become.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
#[error("the integer does not fit in that type")]
#[non_exhaustive]
pub struct TryFromIntError;

macro_rules! to_primitive {
    ($($primitive:ty: $to:ident $($wrapping:ident)?),*) => {$(
        impl TryFrom<&Int> for $primitive {
            type Error = TryFromIntError;

            fn try_from(n: &Int) -> Result<Self, TryFromIntError> {
                match &n.0 {
                    Repr::Small(n) => n.$to(),
                    Repr::Big(n) => n.$to(),
                }
                .ok_or(TryFromIntError)
            }
        }

        impl TryFrom<Int> for $primitive {
            type Error = TryFromIntError;

            fn try_from(n: Int) -> Result<Self, TryFromIntError> {
                Self::try_from(&n)
            }
        }

        $(impl Int {
            /// Its lowest bits in two's complement, as `as` would give them.
            pub fn $wrapping(&self) -> $primitive {
                self.wrapped_to_word() as $primitive
            }
        })?
    )*};
}

to_primitive!(
    i8: to_i8, i16: to_i16, i32: to_i32 wrapping_i32, i64: to_i64 wrapping_i64, i128: to_i128, isize: to_isize,
    u8: to_u8, u16: to_u16, u32: to_u32 wrapping_u32, u64: to_u64 wrapping_u64, u128: to_u128, usize: to_usize
);

impl Neg for Int {
    type Output = Int;

    fn neg(self) -> Int {
        self * -1
    }
}

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        self * -1
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            (Repr::Big(a), Repr::Big(b)) => a.cmp(b),
            (Repr::Big(_), Repr::Small(_)) => self.sign(),
            (Repr::Small(_), Repr::Big(_)) => other.sign().reverse(),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<i64> for Int {
    fn eq(&self, other: &i64) -> bool {
        self.to_i64() == Some(*other)
    }
}

impl PartialOrd<i64> for Int {
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(self.cmp(&Self::from(*other)))
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_primitive {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Int {
            #[inline]
            fn from(n: $primitive) -> Self {
                n.to_i64().map_or_else(|| BigInt::from(n).into(), |n| Self(Repr::Small(n)))
            }
        }
    )*};
}

from_primitive!(i32, i64, i128, u32, u64, usize);

impl From<&Int> for Int {
    #[inline]
    fn from(n: &Int) -> Self {
        n.clone()
    }
}

impl From<BigInt> for Int {
    fn from(n: BigInt) -> Self {
        Self(n.to_i64().map_or_else(|| Repr::Big(Arc::new(n)), Repr::Small))
    }
}

impl From<&Int> for BigInt {
    fn from(n: &Int) -> Self {
        n.big().into_owned()
    }
}

/// Text that is not an integer.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseIntError {
    /// It is not decimal digits after an optional sign.
    #[error("`{}` is not an integer", .0.escape_debug())]
    Malformed(String),
    /// It has more than a million digits, which would take too long to read.
    #[error("a number may have at most 1,000,000 digits")]
    TooLong,
}

impl FromStr for Int {
    type Err = ParseIntError;

    /// Reads decimal digits after an optional `+`, `-`, `−` or `–`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let negative = text.strip_prefix(['-', '−', '–']);
        let digits = negative.or(text.strip_prefix('+')).unwrap_or(text);
        let malformed = || ParseIntError::Malformed(text.into());
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        if digits.len() > 1_000_000 {
            return Err(ParseIntError::TooLong);
        }
        let magnitude: Self = match digits.parse::<i64>() {
            Ok(n) => n.into(),
            Err(_) => decimal(digits).ok_or_else(malformed)?.into(),
        };
        Ok(if negative.is_some() { -magnitude } else { magnitude })
    }
}

/// The number that some digits spell. Digit by digit would take quadratic time, so a long numeral
/// is read in blocks, which are joined in pairs, and those in pairs again.
fn decimal(digits: &str) -> Option<BigInt> {
    const BLOCK: u32 = 1_000;
    let blocks = digits.as_bytes().rchunks(BLOCK as usize).map(|one| BigInt::parse_bytes(one, 10));
    let mut parts: Vec<BigInt> = blocks.collect::<Option<_>>()?;
    let mut base = None;
    while parts.len() > 1 {
        let next = base.map_or_else(|| BigInt::from(10).pow(BLOCK), |base: BigInt| &base * &base);
        let join =
            |pair: &[BigInt]| pair.get(1).map_or(BigInt::ZERO, |high| high * &next) + &pair[0];
        parts = parts.chunks(2).map(join).collect();
        base = Some(next);
    }
    parts.pop()
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(n) => fmt::Display::fmt(n, f),
            Repr::Big(n) => fmt::Display::fmt(n, f),
        }
    }
}

debug_as_display!(Int);
