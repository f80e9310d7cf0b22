//! What EL and PostFix share: a program takes so many integers, and calculates one or fails.

pub(super) mod operations;

use std::cmp::Ordering;

use crate::check::outcome::{Cause, Halt, Outcome};
use crate::check::{Meaning, Signature};
use crate::domain::Meter;
use crate::store::Int;
use crate::syntax::SyntaxError;
use crate::syntax::sexp::Sexp;

pub(crate) const ORDERINGS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// λi*. if length i* = `takes` then `body` i* else error: a program of EL or PostFix.
pub(crate) fn on_arguments(
    takes: usize,
    signature: Signature,
    body: impl Fn(&[Int], &mut Meter) -> Result<Int, Halt> + Send + Sync + 'static,
) -> Meaning<Vec<Int>, Outcome> {
    Meaning::new(signature.arguments(takes), move |i: &Vec<Int>, meter| match i.len() {
        given if given == takes => Outcome::from(body(i, meter)),
        given => Outcome::from(Err(Cause::Arity { takes, given }.into())),
    })
}

/// The number of arguments that a program declares.
pub(crate) fn arity(count: &Sexp) -> Result<usize, SyntaxError> {
    let declared = count.int().and_then(|n| u32::try_from(n.to_i64()?).ok());
    let expected = || count.unexpected(format!("the number of arguments, from 0 to {}", u32::MAX));
    declared.map(|n| n as usize).ok_or_else(expected)
}
