//! The record of a refutation, and the checker that replays it.
//!
//! A certificate is a list of clauses, each with the reason why it is true whatever the symbols stand
//! for. The checker makes no search. It accepts a refutation if the last clause only denies premises.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::axiom::Axiom;
use super::{Attempt, Formula, GaveUp, Node, Polynomial, Terms};
use crate::domain::deeper;

/// How an inequality p ≥ 0 follows from others.
pub(super) enum Derivation {
    Given(Formula),
    /// Σ nᵢpᵢ, where no nᵢ is negative: the multipliers of Farkas' lemma.
    Sum(Vec<(crate::store::Int, Rc<Self>)>),
    Rounded(Rc<Self>),
    Square(Polynomial),
    Product([Rc<Self>; 2]),
    /// qp for any q, from p ≥ 0 and −p ≥ 0.
    Multiple(Polynomial, [Rc<Self>; 2]),
}

/// Why one of the formulas of a clause is true.
pub(super) enum Reason {
    /// By the meaning of the conjunction that comes first in it.
    Conjunction,
    Axiom(Axiom),
    /// If all were false, a negative number would be at least 0.
    Arithmetic(Rc<Derivation>),
    /// If all were false, each of these earlier clauses would make one more formula true, and the
    /// last would have none left.
    Propagation(Vec<usize>),
}

struct Lemma {
    clause: Box<[Formula]>,
    reason: Reason,
    is_checked: bool,
}

#[derive(Default)]
pub(super) struct Certificate(Vec<Lemma>);

impl Certificate {
    /// Notes a clause, unchecked, and gives its number.
    pub fn claim(&mut self, clause: Box<[Formula]>, reason: Reason) -> usize {
        self.0.push(Lemma { clause, reason, is_checked: false });
        self.0.len() - 1
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Succeeds only if the premises cannot all be true, as the clause numbered `last` is to show.
    pub fn refutes(&mut self, terms: &mut Terms, last: usize, premises: &[Formula]) -> Attempt<()> {
        require(self.0[last].clause.iter().all(|&denial| premises.contains(&!denial)))?;
        let (mut pending, mut seen) = (vec![last], FxHashSet::default());
        while let Some(number) = pending.pop() {
            if !self.0[number].is_checked && seen.insert(number) {
                self.check(terms, number)?;
                if let Reason::Propagation(earlier) = &self.0[number].reason {
                    pending.extend(earlier);
                }
            }
        }
        seen.into_iter().for_each(|number| self.0[number].is_checked = true);
        Ok(())
    }

    /// Checks one clause, given those that it cites.
    fn check(&self, terms: &mut Terms, number: usize) -> Attempt<()> {
        let Lemma { clause, reason, .. } = &self.0[number];
        let mut untrue: FxHashSet<Formula> = clause.iter().copied().collect();
        terms.effort.spend(100 + 20 * clause.len() as u64)?;
        require(match reason {
            Reason::Conjunction => match clause.first().map(|&first| (first, terms.node(first))) {
                Some((first, Node::And(all))) if first.is_negated() => {
                    clause[1..].iter().any(|p| all.contains(p))
                }
                Some((_, Node::And(all))) => all.iter().all(|&p| untrue.contains(&!p)),
                _ => false,
            },
            Reason::Axiom(axiom) => untrue.contains(&axiom.formula(terms)?),
            Reason::Arithmetic(derivation) => {
                let p = derivation.conclusion(terms, &untrue, &mut FxHashMap::default())?;
                p.as_constant().is_some_and(|n| *n < 0)
            }
            Reason::Propagation(earlier) => {
                for &cited in earlier {
                    require(cited < number)?;
                    terms.effort.spend(20 + 10 * self.0[cited].clause.len() as u64)?;
                    let mut left = self.0[cited].clause.iter().filter(|p| !untrue.contains(p));
                    let Some(&only) = left.next() else { return Ok(()) };
                    require(left.all(|&p| p == only))?;
                    untrue.insert(!only);
                }
                clause.iter().any(|&p| clause.contains(&!p))
            }
        })
    }
}

impl Derivation {
    /// The p for which it shows p ≥ 0, given that some formulas are untrue.
    fn conclusion(
        &self,
        terms: &Terms,
        untrue: &FxHashSet<Formula>,
        known: &mut FxHashMap<*const Self, Polynomial>,
    ) -> Attempt<Polynomial> {
        if let Some(p) = known.get(&std::ptr::from_ref(self)) {
            return Ok(p.clone());
        }
        let mut of = |part: &Rc<Self>| deeper(|| part.conclusion(terms, untrue, known));
        let p = match self {
            Self::Given(formula) => {
                terms.inequality(*formula).filter(|_| untrue.contains(&!*formula))
            }
            Self::Sum(parts) => {
                Some(parts.iter().try_fold(Polynomial::default(), |sum, (n, part)| {
                    require(*n >= 0).and(Ok(&sum + &of(part)?.scaled(n)))
                })?)
            }
            Self::Rounded(part) => Some(of(part)?.rounded()),
            Self::Square(p) => p.times(p),
            Self::Product([p, q]) => of(p)?.times(&of(q)?),
            Self::Multiple(q, [p, converse]) => {
                let p = of(p)?;
                require(of(converse)? == p.negated())?;
                q.times(&p)
            }
        };
        let p = p.ok_or(GaveUp)?;
        terms.effort.spend(200 + 50 * p.weight())?;
        known.insert(self, p.clone());
        Ok(p)
    }
}

fn require(holds: bool) -> Attempt<()> {
    if holds { Ok(()) } else { Err(GaveUp) }
}
