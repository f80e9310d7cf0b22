//! Ranges of polynomials under constraints, for guessing where a loop stays. No proof rests on them.

mod elimination;
mod knowledge;
mod range;

pub(crate) use knowledge::Knowledge;
pub(crate) use range::Range;
