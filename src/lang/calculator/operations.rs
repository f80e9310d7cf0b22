//! 𝒜 and ℛ, the operations on integers that EL and PostFix share.
//!
//! They go through the meter, which charges for them, and tells a search how near each comparison
//! came to going the other way.

use std::cmp::Ordering;

use crate::check::outcome::{Cause, Halt};
use crate::domain::{Limit, Meter};
use crate::store::{Division, Int, Operator, Relation};
use crate::syntax::Span;

/// Where in a program an operation is reported. One that is not the program's own has no site.
pub(crate) type Site = Option<usize>;

/// 𝒜⟦/⟧ i₁ i₂ = if i₂ = 0 then error else i₁ ÷ i₂, truncated; and so on
#[inline]
pub(crate) fn arithmetic(
    site: Site,
    a: Operator,
    i1: Int,
    i2: &Int,
    meter: &mut Meter,
) -> Result<Int, Halt> {
    let result = match site {
        Some(site) => meter.calculate(site, a, i1, i2, Division::Truncate)?,
        None => a.apply(i1, i2, Division::Truncate, meter)?,
    };
    result.ok_or_else(|| Cause::ZeroDivisor.into())
}

/// ℛ⟦<⟧ i₁ i₂ = i₁ < i₂, and so on
#[inline]
pub(crate) fn relational(
    site: Site,
    r: Ordering,
    i1: &Int,
    i2: &Int,
    meter: &mut Meter,
) -> Result<bool, Limit> {
    let relation = match r {
        Ordering::Less => Relation::Less,
        Ordering::Equal => Relation::Equal,
        Ordering::Greater => Relation::Greater,
    };
    match site {
        Some(site) => meter.compare(site, relation, i1, i2),
        None => relation.apply(i1, i2, meter),
    }
}

/// The sites of a program, numbered as its meaning is built.
pub(crate) struct Sites(Site);

impl Sites {
    /// For what is no part of a program under test.
    pub fn none() -> Self {
        Self(None)
    }

    pub fn new() -> Self {
        Self(Some(0))
    }

    pub fn fresh(&mut self) -> Site {
        self.0 = self.0.map(|last| last + 1);
        self.0
    }

    /// The place of a test, if it is the program's own.
    pub fn place(&self, span: Option<Span>) -> Option<Span> {
        self.0.and(span)
    }
}
