//! Proofs of ⊥ by recurrent sets.

mod proofs;
mod random;
mod random_recursions;
mod recursions;

use kleene::Division;
use kleene::imp::Arithmetic;

/// Every division rule, total and checked.
fn arithmetics() -> Vec<Arithmetic> {
    let rules = [Division::Truncate, Division::Floor, Division::Euclid];
    let total = rules.map(|rule| Arithmetic::new().division(rule));
    total.into_iter().chain(total.map(Arithmetic::checked)).collect()
}
