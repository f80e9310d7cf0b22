//! Facts about integers in plain words, for the evidence of a proof of ⊥.

use super::{Polynomial, Symbol};
use crate::store::Int;

/// "a", "a and b", "a, b and c".
pub(crate) fn list(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(crate) fn at_least(n: &Int) -> String {
    if *n == 1 { "positive".into() } else { format!("at least {n}") }
}

pub(crate) fn at_most(n: &Int) -> String {
    if *n == -1 { "negative".into() } else { format!("at most {n}") }
}

pub(crate) fn congruent(residue: &Int, modulus: &Int) -> String {
    match (*modulus == 2, residue.is_zero()) {
        (true, true) => "even".into(),
        (true, false) => "odd".into(),
        (false, true) => format!("a multiple of {modulus}"),
        (false, false) => format!("{residue} more than a multiple of {modulus}"),
    }
}

/// A constant, or else a form that has none and whose first coefficient is positive, as an expression.
pub(crate) fn spelled(form: &Polynomial, name: impl Fn(Symbol) -> String) -> String {
    let mut text = form.as_constant().map(Int::to_string).unwrap_or_default();
    for (monomial, coefficient) in form.terms() {
        if !text.is_empty() {
            text += if coefficient.sign().is_lt() { " - " } else { " + " };
        }
        let number = (coefficient.abs() != 1).then(|| coefficient.abs().to_string());
        let names = monomial.factors().iter().map(|&symbol| name(symbol));
        text += &number.into_iter().chain(names).collect::<Vec<_>>().join(" * ");
    }
    text
}
