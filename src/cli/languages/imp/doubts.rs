//! What may be amiss in a program together with the state that it is given.

use std::collections::BTreeSet;

use super::claims::Schema;
use crate::cli::report::{Diagnostic, Failure, Given, Names, Result};
use crate::lang::imp::syntax::text::Tokens;
use crate::lang::imp::{Comm, Command};
use crate::store::Name;

/// The most arrays that get a warning.
const MOST: usize = 10;

/// Refuses a value for `True` or `False`, and warns of each array that is empty since nothing gives it.
pub(super) fn doubts(
    program: &Command,
    source: &Schema,
    names: &Names,
    given: &Given,
) -> Result<Vec<Diagnostic>> {
    let is_truth = |x: &&Name| matches!(x.as_str(), "True" | "False") && !names.contains(x);
    for x in given.bound.iter().filter(is_truth) {
        if Tokens::of(&source.text)?.words().any(|(word, _)| word == x.as_str()) {
            let refusal = format!("{x} is a truth value in this program, so it cannot be given");
            return Err(Failure::usage(refusal).help("it is a variable only where it is assigned"));
        }
    }
    if names.arrays.is_empty() {
        return Ok(Vec::new());
    }
    let (mut made, mut written) = (BTreeSet::new(), BTreeSet::new());
    for c in program.commands() {
        match c.form() {
            Comm::AssignArray(array, _) => _ = made.insert(array),
            Comm::Update(array, ..) => _ = written.insert(array),
            Comm::Call(call) => made.extend(call.results.iter().map(|(x, _)| x)),
            _ => {}
        }
    }
    let is_given = |x: &Name| {
        given.bound.contains(x)
            || given.state.as_ref().is_some_and(|state| !state.array(x).is_empty())
    };
    let is_noted = |x: &Name| {
        source.warnings.iter().any(|one| one.to_string().contains(&format!("`{x}` is an array")))
    };
    let warn = |x: &Name| {
        let message = match written.contains(x) {
            true => format!("the array {x} is not given, so it is empty, and a write to it is ⊥"),
            false => format!(
                "nothing writes or gives the array {x}, so each {x}(…) is 0: no function {x} is declared"
            ),
        };
        Diagnostic::warning(message, None).help(format!("give it as in `{x}=[3,1,2]`"))
    };
    let empty = names.arrays.iter().filter(|x| !made.contains(x) && !is_given(x));
    Ok(empty.take(MOST).filter(|x| !is_noted(x)).map(warn).collect())
}
