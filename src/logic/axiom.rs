//! What is true of the symbols and quantifiers by their meaning.

use super::term::parts;
use super::{Attempt, Formula, GaveUp, Node, Polynomial, Symbol, Terms, Unknown};
use crate::store::Division;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Axiom {
    /// What a choice, a quotient or a remainder is.
    Definition(Symbol),
    /// One function gives equal values on equal operands.
    Congruence(Symbol, Symbol),
    /// A universal formula holds at this index, if that is in its range.
    Instance(Formula, Polynomial),
    /// A universal formula holds, or else fails at its witness.
    Witness(Formula),
}

impl Axiom {
    /// The axiom as a formula, which is true whatever the numbers and arrays are.
    pub fn formula(&self, terms: &mut Terms) -> Attempt<Formula> {
        match self {
            Self::Definition(u) => match terms.unknown(*u).clone() {
                Unknown::Choice(p, e, f) => Ok(choice(terms, &Polynomial::symbol(*u), p, [&e, &f])),
                Unknown::Quotient(rule, a, b) | Unknown::Remainder(rule, a, b) => {
                    division(terms, rule, &a, &b)
                }
                _ => Ok(Formula::TRUE),
            },
            Self::Congruence(u, v) => {
                use Unknown::{Element, Product, Quotient, Remainder};
                let (left, right) = (terms.unknown(*u).clone(), terms.unknown(*v).clone());
                let arrays = match (&left, &right) {
                    (Element(a, _), Element(b, _)) if a == b => 1,
                    (Quotient(r, ..), Quotient(s, ..)) | (Remainder(r, ..), Remainder(s, ..))
                        if r == s =>
                    {
                        0
                    }
                    (Product(..), Product(..)) => 0,
                    _ => return Err(GaveUp),
                };
                let pairs = left.operands().zip(right.operands()).skip(arrays);
                let equal: Vec<_> = pairs.map(|(e, f)| terms.equal(e, f)).collect();
                let (operands, values) = (
                    terms.and(equal),
                    terms.equal(&Polynomial::symbol(*u), &Polynomial::symbol(*v)),
                );
                Ok(terms.implies(operands, values))
            }
            Self::Instance(all, index) => {
                let [is_inside, holds] = instance(terms, *all, index)?;
                Ok(terms.or([!all.positive(), !is_inside, holds]))
            }
            Self::Witness(all) => {
                let witness = terms.term(Unknown::Witness(all.positive()))?;
                let [is_inside, holds] = instance(terms, *all, &witness)?;
                let fails = terms.and([is_inside, !holds]);
                Ok(terms.or([all.positive(), fails]))
            }
        }
    }
}

/// Whether an index is in the range of a universal formula, and whether the body holds there.
fn instance(terms: &mut Terms, all: Formula, index: &Polynomial) -> Attempt<[Formula; 2]> {
    let Node::All(k, range, p) = terms.node(all).clone() else { return Err(GaveUp) };
    let is_index = |&x: &Symbol| matches!(terms.unknown(x), Unknown::Index(..));
    if terms.variables(parts(index)).iter().any(is_index) {
        return Err(GaveUp);
    }
    Ok([terms.between(index, range.each_ref()), terms.replace(p, k, index.clone())?])
}

/// u = e if p holds, and otherwise u = f.
fn choice(terms: &mut Terms, u: &Polynomial, p: Formula, [e, f]: [&Polynomial; 2]) -> Formula {
    let (then, otherwise) = (terms.equal(u, e), terms.equal(u, f));
    let mut facts = vec![terms.cases(p, then, otherwise)];
    // A bound that holds in both cases, as for a maximum, spares a chain of choices its many paths.
    for (case, own, other) in [(p, e, f), (!p, f, e)] {
        for (low, high) in [([own, other], [u, other]), ([other, own], [other, u])] {
            let exceeds = terms.less(low[1], low[0]);
            if terms.and([case, exceeds]) == Formula::FALSE {
                facts.push(terms.at_most(high[0], high[1]));
            }
        }
    }
    terms.and(facts)
}

/// a = bq + r with |r| < |b|, where the rule gives the sign of r; but q = 0 if b = 0.
fn division(terms: &mut Terms, rule: Division, a: &Polynomial, b: &Polynomial) -> Attempt<Formula> {
    let (q, r) = (terms.quotient(rule, a, b)?, terms.remainder(rule, a, b)?);
    let (product, zero) = (terms.times(b, &q)?, Polynomial::default());
    let r_is_natural = match rule {
        Division::Truncate => terms.natural(a),
        Division::Floor => terms.natural(b),
        Division::Euclid => Formula::TRUE,
    };
    let signs = [terms.natural(&r), terms.at_most(&r, &zero)];
    let sign = terms.cases(r_is_natural, signs[0], signs[1]);
    let [positive, negative] = [b.clone(), b.negated()].map(|size| {
        let facts = [
            terms.less(&zero, &size),
            terms.less(&r, &size),
            terms.less(&size.negated(), &r),
            sign,
        ];
        terms.and(facts)
    });
    let by_zero = [terms.zero(b), terms.zero(&q)];
    let by_zero = terms.and(by_zero);
    let facts = [terms.equal(a, &(&product + &r)), terms.or([positive, negative, by_zero])];
    Ok(terms.and(facts))
}
