//! Proofs of equivalences and specifications (Reynolds, chapters 3 and 4).
//!
//! A claim is translated into the programs of `logic::hoare`, which finds and checks the annotations. A
//! proof rests on `translation`, `expressions`, `commands`, `loops` and `claims`, and one by
//! enumeration on `inputs`. The rest is for people to read.

mod claims;
mod commands;
mod expressions;
mod inputs;
mod loops;
pub(crate) mod outline;
pub(super) mod recurrence;
mod report;
mod spelling;
mod translation;

pub(super) use claims::Subject;

use super::{Assertion, BoolExp, Connective};
use crate::syntax::Span;

/// What `and` joins in an assertion, from the left.
fn conjuncts(p: &Assertion) -> Vec<&Assertion> {
    let (mut pending, mut all) = (vec![p], Vec::new());
    while let Some(p) = pending.pop() {
        match p.form() {
            BoolExp::Connect(Connective::And, p, q) => pending.extend([q, p]),
            _ => all.push(p),
        }
    }
    all
}

fn at(span: Option<Span>) -> String {
    span.map(|span| format!(" at {span}")).unwrap_or_default()
}

/// The start of a phrase, in backquotes.
fn quoted(phrase: impl std::fmt::Display) -> String {
    let text = phrase.to_string();
    text.char_indices()
        .nth(80)
        .map_or_else(|| format!("`{text}`"), |(cut, _)| format!("`{}…`", &text[..cut]))
}
