//! A recurrent set in words.

use super::ProofSearch;
use super::abstraction::{CELLS, Region};
use super::verify::RecurrentSet;
use crate::domain::Poset;
use crate::lang::imp::semantics::fold::LAST;
use crate::lang::imp::{Assertion, BoolExp, Comm, Command};
use crate::logic::words::{at_least, at_most, congruent, list, spelled};
use crate::logic::{Polynomial, Range, Symbol};

/// The characters past which a loop's test is not quoted.
const LONGEST_TEST: usize = 72;

const NO_WAY_OUT: &str = "nothing in the body ends the loop";

/// The evidence: "x stays odd, so x != 0 stays true".
pub(crate) fn sentence(set: &RecurrentSet, looping: &Command, search: &ProofSearch) -> String {
    let kept = |b: &Assertion, value: bool| match (b.form(), b.to_string()) {
        (BoolExp::Constant(_), _) => None,
        (_, text) if text.len() > LONGEST_TEST => Some(format!("the loop's test stays {value}")),
        (_, text) => Some(format!("{text} stays {value}")),
    };
    let conclusion = match looping.form() {
        Comm::While(b, _) => kept(b, true),
        Comm::Repeat(_, b) => kept(b, false),
        Comm::For(i, ..) => Some(format!("{i} never passes its last value")),
        _ => None,
    };
    let facts = |case: &Region, verb: &str| -> Vec<String> {
        let stated = set.forms.iter().zip(&case.0).filter(|(_, range)| **range != Range::ALL);
        stated.map(|(form, range)| fact(form, range, verb, search)).collect()
    };
    let mut cases: Vec<&Region> = Vec::new();
    for case in &set.cases {
        if !cases.iter().any(|other| case.approximates(other)) {
            cases.retain(|other| !other.approximates(case));
            cases.push(case);
        }
    }
    let fixed = search.turn.footprint.arrays.iter().filter(|(_, cells)| cells.is_none());
    let mut reasons: Vec<_> = fixed.map(|(name, _)| format!("{name} does not change")).collect();
    match (&cases[..], set.period) {
        ([case], 1) => reasons.extend(facts(case, "stays")),
        ([case], period) => {
            let facts = list(facts(case, "is"));
            reasons
                .extend((!facts.is_empty()).then(|| format!("after every {period} turns {facts}")));
        }
        _ => {
            let cases: Vec<_> = cases.iter().map(|case| list(facts(case, "is"))).collect();
            reasons.push(format!("at every turn either {}", cases.join(", or ")));
        }
    }
    match (list(reasons), conclusion) {
        (reasons, None) if reasons.is_empty() => format!("the test is constant, and {NO_WAY_OUT}"),
        (reasons, Some(kept)) if reasons.is_empty() => format!("{kept} in every state"),
        (reasons, kept) => format!("{reasons}, so {}", kept.as_deref().unwrap_or(NO_WAY_OUT)),
    }
}

fn fact(form: &Polynomial, range: &Range, verb: &str, search: &ProofSearch) -> String {
    let Range { lower, upper, modulus, residue } = range;
    let subject = spelled(form, |slot| name(slot, search));
    if let Some(n) = range.as_point().or(lower.as_ref().filter(|_| lower == upper)) {
        return format!("{subject} {verb} {n}");
    }
    let congruence = (*modulus != 1).then(|| congruent(residue, modulus));
    let bounds = match (lower, upper) {
        (Some(least), Some(most)) => Some(format!("between {least} and {most}")),
        (Some(least), None) => Some(at_least(least)),
        (None, Some(most)) => Some(at_most(most)),
        (None, None) => None,
    };
    format!("{subject} {verb} {}", list(congruence.into_iter().chain(bounds).collect()))
}

fn name(slot: Symbol, search: &ProofSearch) -> String {
    let (footprint, slot) = (&search.turn.footprint, usize::from(slot));
    let mut cells =
        footprint.arrays.iter().zip(&search.arrays).filter_map(|((name, first), array)| {
            let offset = slot.checked_sub((*first)?).filter(|&offset| offset < CELLS)?;
            Some(format!("{name}({})", array.lower() + offset))
        });
    cells.next().unwrap_or_else(|| match footprint.variables[slot].as_str().strip_suffix(LAST) {
        Some(i) => format!("the last value of {i}"),
        None => footprint.variables[slot].to_string(),
    })
}
