//! Exact reasoning about integers: polynomials, ranges, and what follows from linear constraints.
//!
//! Every answer errs on one side only: a range may be too wide, and a contradiction may be missed.

mod elimination;
mod knowledge;
mod polynomial;
mod range;

pub(crate) use knowledge::Knowledge;
pub(crate) use polynomial::{Polynomial, Symbol};
pub(crate) use range::Range;

use crate::domain::Limit;
use crate::store::{Division, Int};

/// A multiple of every number up to 16, modulo which huge numbers are compared.
pub(crate) const SMOOTH: u32 = 720_720;

/// The bits past which a number is huge.
pub(crate) const HUGE: u64 = 256;

/// An attempt that ended without a proof. It says nothing about the loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GaveUp;

pub(crate) type Attempt<T> = Result<T, GaveUp>;

impl From<Limit> for GaveUp {
    fn from(_: Limit) -> Self {
        Self
    }
}

/// ⌊a / b⌋, and a − b ⌊a / b⌋. For b = 0 they are 0 and a.
pub(crate) fn floor(a: &Int, b: &Int) -> (Int, Int) {
    Division::Floor.divide(a, b).unwrap_or_else(|| (Int::ZERO, a.clone()))
}

/// A common divisor, which is 0 only if both numbers are. It is the greatest unless both are huge.
fn common_divisor(a: &Int, b: &Int) -> Int {
    let (mut a, mut b) = (a.abs(), b.abs());
    if a.bits().min(b.bits()) > HUGE {
        b = common_divisor(&b, &SMOOTH.into());
    }
    while !b.is_zero() {
        (a, b) = (b.clone(), floor(&a, &b).1);
    }
    a
}
