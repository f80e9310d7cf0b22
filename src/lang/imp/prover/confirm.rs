//! A guessed set as assertions, for the solver to confirm. A proof of ⊥ rests on that, and on no range.

use super::ProofSearch;
use super::abstraction::{CELLS, Region};
use super::verify::RecurrentSet;
use crate::lang::imp::build::{element, int, var};
use crate::lang::imp::proof::recurrence::{conjunction, described};
use crate::lang::imp::{Assertion, BoolExp, Expression};
use crate::logic::{Polynomial, Range};
use crate::store::{Int, Relation};

impl RecurrentSet {
    /// An assertion for each case.
    pub(super) fn assertions(&self, search: &ProofSearch) -> Vec<Assertion> {
        let footprint = &search.turn.footprint;
        let (mut slots, mut arrays) =
            (Vec::from_iter(footprint.variables.iter().map(var)), Vec::new());
        for (position, ((name, first), array)) in
            footprint.arrays.iter().zip(&search.arrays).enumerate()
        {
            slots.extend(
                first.iter().flat_map(|_| 0..CELLS).map(|k| element(name, int(array.lower() + k))),
            );
            let cells = search.read.iter().filter(|(own, _)| *own == position && first.is_none());
            arrays.extend(described(name, array, cells.map(|(_, k)| *k)));
        }
        let case = |Region(ranges): &Region| {
            let facts = self
                .forms
                .iter()
                .zip(ranges)
                .flat_map(|(form, range)| facts(&spelt(form, &slots), range));
            conjunction(facts.chain(arrays.iter().cloned()))
        };
        self.cases.iter().map(case).collect()
    }
}

fn spelt(form: &Polynomial, slots: &[Expression]) -> Expression {
    let term = |(monomial, n): (crate::logic::Monomial, &Int)| {
        let factors = monomial.factors().iter().map(|&slot| slots[usize::from(slot)].clone());
        (*n != 1)
            .then(|| int(n))
            .into_iter()
            .chain(factors)
            .reduce(|a, b| a * b)
            .unwrap_or_else(|| int(1))
    };
    form.all_terms().map(term).reduce(|a, b| a + b).unwrap_or_else(|| int(0))
}

fn facts(e: &Expression, range: &Range) -> Vec<Assertion> {
    let compare =
        |relation, e: &Expression, n: &Int| BoolExp::Compare(relation, e.clone(), int(n)).into();
    if let Some(n) = range.as_point() {
        return vec![compare(Relation::Equal, e, n)];
    }
    let remainder = (e.clone() - int(&range.residue)) % int(&range.modulus);
    let congruence = (range.modulus != 1).then(|| compare(Relation::Equal, &remainder, &Int::ZERO));
    let lower = range.lower.iter().map(|n| compare(Relation::AtLeast, e, n));
    lower
        .chain(range.upper.iter().map(|n| compare(Relation::AtMost, e, n)))
        .chain(congruence)
        .collect()
}
