//! The traversal of terms and formulas.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Formula, Node, Terms, Unknown};
use crate::logic::{Polynomial, Symbol};

/// A piece of a formula or a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Formula(Formula),
    Symbol(Symbol),
}

impl Terms {
    /// What stands just below a part.
    pub fn children(&self, part: Part) -> SmallVec<[Part; 8]> {
        let formula = |p: &Formula| Part::Formula(p.positive());
        match part {
            Part::Formula(p) => match self.node(p) {
                Node::AtLeast(form, _) => parts(self.form(*form)).collect(),
                Node::And(members) => members.iter().map(formula).collect(),
                Node::All(_, range, p) => {
                    range.iter().flat_map(parts).chain([formula(p)]).collect()
                }
            },
            Part::Symbol(symbol) => {
                let unknown = self.unknown(symbol);
                let test =
                    if let Unknown::Choice(p, ..) = unknown { Some(formula(p)) } else { None };
                unknown.operands().flat_map(parts).chain(test).collect()
            }
        }
    }

    /// The roots and all their parts, each once, and each after its children.
    pub fn walk(&self, roots: impl IntoIterator<Item: Into<Part>>) -> Vec<Part> {
        let mut pending: Vec<_> = roots.into_iter().map(|root| (root.into(), false)).collect();
        pending.reverse();
        let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
        while let Some((part, is_done)) = pending.pop() {
            self.effort.record(25);
            if is_done {
                order.push(part);
            } else if seen.insert(part) {
                pending.push((part, true));
                pending.extend(self.children(part).into_iter().map(|child| (child, false)));
            }
        }
        order
    }

    /// The numbers, arrays and indices that are free in the roots.
    pub fn variables(&self, roots: impl IntoIterator<Item: Into<Part>>) -> Vec<Symbol> {
        let mut free = Vec::new();
        for part in self.walk(roots) {
            match part {
                Part::Symbol(x) => free.extend(self.name(x).map(|_| x)),
                Part::Formula(p) => {
                    if let Node::All(k, ..) = self.node(p) {
                        free.retain(|x| x != k);
                    }
                }
            }
        }
        free
    }
}

/// The symbols of a term, as parts.
pub(crate) fn parts(p: &Polynomial) -> impl Iterator<Item = Part> {
    p.symbols().map(Part::Symbol)
}

impl From<Formula> for Part {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula.positive())
    }
}
