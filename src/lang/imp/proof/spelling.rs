//! Terms and formulas in `imp`'s own syntax.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::translation::Translation;
use crate::domain::deeper;
use crate::lang::imp::build::{element, int, truth, var};
use crate::lang::imp::syntax::clauses;
use crate::lang::imp::{Assertion, BoolExp, Bound, Expression, IntExp, Quantifier};
use crate::logic::hoare::Measure;
use crate::logic::{Attempt, Formula, GaveUp, Monomial, Node, Polynomial, Symbol, Unknown};
use crate::store::{Name, Operator, Relation};

/// Gives each symbol a name of its own, when it is first spelt.
pub(super) struct Speller<'a, 'b> {
    whole: &'a Translation<'b>,
    names: FxHashMap<Symbol, Name>,
    taken: BTreeSet<Name>,
    /// The variable of each ghost.
    ghosts: FxHashMap<Symbol, Symbol>,
    /// The symbols that have been spelt since this was last cleared.
    pub used: indexmap::IndexSet<Symbol>,
}

impl<'a, 'b> Speller<'a, 'b> {
    pub fn new(whole: &'a Translation<'b>, ghosts: FxHashMap<Symbol, Symbol>) -> Self {
        let locals = whole.sources.iter().flat_map(|source| &source.scope).map(|(x, _)| x);
        let taken = whole.globals.keys().map(|(x, _)| x).chain(locals).cloned().collect();
        Self { whole, names: FxHashMap::default(), taken, ghosts, used: indexmap::IndexSet::new() }
    }

    pub fn variable_of(&self, ghost: Symbol) -> Option<Symbol> {
        self.ghosts.get(&ghost).copied()
    }

    /// The name that the text gives it, if there is one and it is the first side's.
    pub fn name(&mut self, x: Symbol) -> Name {
        self.used.insert(x);
        if let Some(known) = self.names.get(&x) {
            return known.clone();
        }
        let Translation { terms, second, sources, globals, .. } = self.whole;
        let own = terms.name(x).map_or("", Name::as_str);
        let (plain, variable) = (own.trim_matches(['(', ')']), self.variable_of(x));
        let prime = if second.contains_key(&variable.unwrap_or(x)) { "'" } else { "" };
        let wanted =
            Name::from(format!("{plain}{}{prime}", if variable.is_some() { "_0" } else { "" }));
        let is_declared = globals
            .values()
            .chain(sources.iter().flat_map(|one| &one.scope).map(|(_, y)| y))
            .any(|&y| x == y);
        let name = if is_declared && wanted.as_str() == own {
            wanted
        } else if let Unknown::Index(..) = terms.unknown(x) {
            let outer: Vec<_> = self.used.iter().filter_map(|y| self.names.get(y)).collect();
            wanted.fresh(|name| self.taken.contains(name) || outer.contains(&name))
        } else {
            // Two declarations of one name in the second side may share their primed name.
            let is_shared = |name: &Name| {
                variable.is_none()
                    && !prime.is_empty()
                    && self.names.values().any(|other| other == name)
            };
            let name = wanted.fresh(|name| self.taken.contains(name) && !is_shared(name));
            self.taken.insert(name.clone());
            name
        };
        self.names.insert(x, name.clone());
        name
    }

    pub fn symbol(&mut self, x: Symbol) -> Attempt<Expression> {
        let (terms, mut bounds) = (&*self.whole.terms, self.whole.claim.bounds.iter());
        terms.effort.spend(5_000)?;
        if let Some((&array, ends)) = bounds.find(|(_, ends)| ends.contains(&x)) {
            return Ok(IntExp::Bound(
                if ends[0] == x { Bound::Lower } else { Bound::Upper },
                self.name(array),
            )
            .into());
        }
        let binary = |this: &mut Self, operator, a, b| {
            Ok(IntExp::Binary(operator, this.term(a)?, this.term(b)?).into())
        };
        deeper(|| match terms.unknown(x) {
            Unknown::Product(a, b) => binary(self, Operator::Multiply, a, b),
            Unknown::Quotient(_, a, b) => binary(self, Operator::Divide, a, b),
            Unknown::Remainder(_, a, b) => binary(self, Operator::Remainder, a, b),
            Unknown::Choice(..) => self.symbol(self.read(x).ok_or(GaveUp)?),
            Unknown::Element(array, i) => {
                Ok(element(self.name(array.as_symbol().ok_or(GaveUp)?), self.term(i)?))
            }
            _ => terms.name(x).map(|_| var(self.name(x))).ok_or(GaveUp),
        })
    }

    /// The element that a choice reads, if it gives just that within the array's bounds, and 0 outside.
    fn read(&self, x: Symbol) -> Option<Symbol> {
        let terms = &*self.whole.terms;
        let Unknown::Choice(p, e, f) = terms.unknown(x) else { return None };
        let (is_inside, read, outside) = if e.is_zero() { (!*p, f, e) } else { (*p, e, f) };
        let read = read.as_symbol().filter(|_| outside.is_zero())?;
        let Unknown::Element(array, i) = terms.unknown(read) else { return None };
        let array = array.as_symbol()?;
        let bounds = self.whole.claim.bounds.get(&self.variable_of(array).unwrap_or(array))?;
        let [lower, upper] = bounds.map(Polynomial::symbol);
        let wanted = [i - &lower, &upper - i].into_iter().filter(|p| p.degree() > 0).map(Some);
        let found = terms.conjuncts(is_inside).into_iter().map(|p| terms.inequality(p));
        (BTreeSet::from_iter(wanted) == BTreeSet::from_iter(found)).then_some(read)
    }

    /// What is added comes before what is taken away.
    pub fn term(&mut self, p: &Polynomial) -> Attempt<Expression> {
        let mut all: Vec<_> = p.all_terms().collect();
        all.sort_by_key(|(monomial, n)| (**n < 0, std::cmp::Reverse(monomial.degree())));
        let mut sum = None;
        for (monomial, n) in all {
            let factors =
                monomial.factors().iter().map(|&x| self.symbol(x)).collect::<Attempt<Vec<_>>>()?;
            let size = if sum.is_none() { n.clone() } else { n.abs() };
            let is_implicit = size.abs() == 1 && monomial != Monomial::ONE;
            let product = (!is_implicit)
                .then(|| int(&size))
                .into_iter()
                .chain(factors)
                .reduce(|a, b| a * b)
                .ok_or(GaveUp)?;
            sum = Some(match sum {
                None if is_implicit && size < 0 => -product,
                None => product,
                Some(sum) if *n < 0 => sum - product,
                Some(sum) => sum + product,
            });
        }
        Ok(sum.unwrap_or_else(|| int(0)))
    }

    /// p ≥ 0, p = 0 or p ≠ 0, with no minus sign on a variable, and the shorter side first.
    fn comparison(&mut self, mut relation: Relation, mut p: Polynomial) -> Attempt<Assertion> {
        // An expression cannot choose, so a comparison that does is spelt case by case.
        let terms = &*self.whole.terms;
        for x in p.symbols().filter(|&x| self.read(x).is_none()).collect::<Vec<_>>() {
            let Unknown::Choice(test, e, f) = terms.unknown(x) else { continue };
            let mut case = |test, value| {
                let p = p.substituted(x, value).ok_or(GaveUp)?;
                Attempt::Ok(self.formula(test)?.and(deeper(|| self.comparison(relation, p))?))
            };
            return Ok(case(*test, e)?.or(case(!*test, f)?));
        }
        // x > 0 and x < 100 read better than x >= 1 and x <= 99.
        let is_rounder = p.constant.abs() > 8 && (&p.constant + 1).low_word() % 10 == 0;
        if relation == Relation::AtLeast && (p.constant == -1 || is_rounder) {
            (relation, p) = (Relation::Greater, p.plus(1));
        }
        let side =
            |p: &Polynomial| Polynomial::sum(p.terms().iter().filter(|(_, n)| *n > 0).cloned());
        let length = |p: &Polynomial| {
            (
                p.is_zero(),
                p.terms().len(),
                p.degree(),
                p.content(),
                p.symbols().any(|x| self.ghosts.contains_key(&x)),
            )
        };
        let (plus, minus) = (length(&side(&p)), length(&side(&p.negated())));
        if minus < plus
            || minus == plus && !matches!(relation, Relation::Equal | Relation::NotEqual)
        {
            (relation, p) = (relation.converse(), p.negated());
        }
        let mut left = side(&p);
        // An equation with sums on both sides reads better solved for a variable.
        let is_alone = |(x, _): &&(Monomial, _)| {
            p.terms().iter().all(|(other, _)| other == x || !x.divides(*other)) && x.degree() == 1
        };
        if let Some((x, n)) = p.terms().iter().find(is_alone).cloned().filter(|_| {
            relation == Relation::Equal
                && p.degree() > 1
                && (left.terms().len() > 1 || left.degree() > 1)
        }) {
            p = if n < 0 { p.negated() } else { p };
            left = Polynomial::from(x).scaled(&n.abs());
        }
        Ok(BoolExp::Compare(relation, self.term(&left)?, self.term(&(&left - &p))?).into())
    }

    pub fn formula(&mut self, p: Formula) -> Attempt<Assertion> {
        let terms = &*self.whole.terms;
        terms.effort.spend(5_000)?;
        deeper(|| match terms.node(p) {
            Node::AtLeast(..) => {
                self.comparison(Relation::AtLeast, terms.inequality(p).ok_or(GaveUp)?)
            }
            Node::And(members) => self.connected(members, p.is_negated()),
            Node::All(k, range, body) => {
                let [first, last] = &**range;
                let (quantifier, k) = (
                    if p.is_negated() { Quantifier::Exists } else { Quantifier::ForAll },
                    self.name(*k),
                );
                Ok(BoolExp::Quantify(
                    quantifier,
                    k,
                    self.term(first)?,
                    self.term(last)?,
                    self.formula(body.negated_if(p.is_negated()))?,
                )
                .into())
            }
        })
    }

    /// The conjunction of some formulas, or its negation. Two bounds that meet are an equation.
    pub fn connected(&mut self, members: &[Formula], is_negated: bool) -> Attempt<Assertion> {
        let (terms, mut members, mut parts) = (&*self.whole.terms, members.to_vec(), Vec::new());
        while !members.is_empty() {
            let first = members.remove(0);
            let own = terms.inequality(first);
            let meets = |other: &Formula| {
                own.as_ref().is_some_and(|p| terms.inequality(*other) == Some(p.negated()))
            };
            parts.push(match members.iter().position(meets).zip(own.clone()) {
                Some((other, p)) => {
                    members.remove(other);
                    let p = if p.factored().0 < 0 { p.negated() } else { p };
                    self.comparison(
                        if is_negated { Relation::NotEqual } else { Relation::Equal },
                        p,
                    )?
                }
                None => self.formula(first.negated_if(is_negated))?,
            });
        }
        Ok(parts
            .into_iter()
            .reduce(if is_negated { Assertion::or } else { Assertion::and })
            .unwrap_or_else(|| truth(!is_negated)))
    }

    pub fn measure(&mut self, Measure { cases, otherwise }: &Measure) -> Attempt<clauses::Measure> {
        let cases = cases
            .iter()
            .map(|(p, e)| Ok((self.formula(*p)?, self.term(e)?)))
            .collect::<Attempt<_>>()?;
        Ok(clauses::Measure { cases, otherwise: self.term(otherwise)? })
    }
}
