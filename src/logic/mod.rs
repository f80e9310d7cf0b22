//! Exact reasoning about integers and arrays.
//!
//! [`Terms`] holds polynomials and formulas. The [`Solver`] searches for a contradiction among some
//! formulas. Its search is not trusted: it leaves a certificate, and only what the checker in
//! `certificate` has replayed counts as refuted. So a refutation rests on `polynomial`, `term`,
//! `substitution`, `axiom` and `certificate`, and on nothing else. Work is counted, never timed.

mod axiom;
mod certificate;
mod effort;
pub(crate) mod hoare;
mod polynomial;
mod ranges;
mod smt;
mod solver;
mod substitution;
mod term;
mod valuation;
pub(crate) mod words;

pub(crate) use polynomial::{Monomial, Polynomial, Symbol};
pub(crate) use ranges::{Knowledge, Range};
pub(crate) use solver::{Answer, Solver};
pub(crate) use substitution::{Images, Substitution};
pub(crate) use term::{Formula, Node, Part, Terms, Unknown, parts};
pub(crate) use valuation::{Table, Valuation};

use crate::domain::Limit;
use crate::store::{Division, Int};

/// A multiple of every number up to 16, modulo which huge numbers are compared.
pub(crate) const SMOOTH: u32 = 720_720;

/// The bits past which a number is huge.
pub(crate) const HUGE: u64 = 256;

/// An attempt that ended without a proof. It says nothing about the claim.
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
pub(crate) fn common_divisor(a: &Int, b: &Int) -> Int {
    if let (Some(a), Some(b)) = (a.to_i64(), b.to_i64()) {
        return num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()).into();
    }
    let (mut a, mut b) = (a.abs(), b.abs());
    if a.bits().min(b.bits()) > HUGE {
        b = common_divisor(&b, &SMOOTH.into());
    }
    while !b.is_zero() {
        (a, b) = (b.clone(), floor(&a, &b).1);
    }
    a
}
