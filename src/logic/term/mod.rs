//! Terms and formulas. Each is stored once, so equal ones are seen to be equal at no cost.
//!
//! A term is a [`Polynomial`], whose symbols stand for [`Unknown`]s. An array is a term of one symbol.

mod formula;
mod part;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::effort::Effort;
use super::{Attempt, GaveUp, Polynomial, Symbol, floor};
use crate::domain::{Budget, deeper};
use crate::store::{Division, Int, Name};
pub(crate) use formula::{Form, Formula, Node};
pub(crate) use part::{Part, parts};

/// The terms past which a product is not multiplied out.
const MOST_TERMS: usize = 400;

/// What a symbol stands for. A serial number keeps apart those of one name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unknown {
    Number(Name, usize),
    /// A function from all integers to integers.
    Array(Name, usize),
    /// The variable of a quantifier.
    Index(Name, usize),
    /// An index at which a universal formula fails, if there is one.
    Witness(Formula),
    /// if p then e else f, of numbers or of arrays
    Choice(Formula, Polynomial, Polynomial),
    /// A product that is too large to multiply out.
    Product(Polynomial, Polynomial),
    /// a ÷ b, where a ÷ 0 = 0
    Quotient(Division, Polynomial, Polynomial),
    /// a rem b, where a rem 0 = a
    Remainder(Division, Polynomial, Polynomial),
    /// A(i), where A is an [`Unknown::Array`]
    Element(Polynomial, Polynomial),
    /// [A | i: e]
    Update(Polynomial, Polynomial, Polynomial),
    /// λi. e
    Filled(Polynomial),
}

pub(crate) struct Terms {
    pub effort: Effort,
    unknowns: IndexSet<Unknown, FxBuildHasher>,
    forms: IndexSet<Polynomial, FxBuildHasher>,
    nodes: IndexSet<Node, FxBuildHasher>,
    elements: FxHashMap<(Symbol, Polynomial), Polynomial>,
}

impl Terms {
    /// The budget's fuel pays for all that is done with these terms.
    pub fn new(budget: Budget) -> Self {
        let (unknowns, forms, elements) = Default::default();
        let nodes = IndexSet::from_iter([Node::And([].into())]);
        Self { effort: Effort::new(budget), unknowns, forms, nodes, elements }
    }

    /// Does some work on at most so much of the fuel.
    pub fn within<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.effort.narrow(fuel);
        let result = work(self);
        self.effort.restore(outer);
        result
    }

    pub fn unknown(&self, symbol: Symbol) -> &Unknown {
        &self.unknowns[usize::from(symbol)]
    }

    pub fn node(&self, formula: Formula) -> &Node {
        &self.nodes[formula.index()]
    }

    pub fn form(&self, form: Form) -> &Polynomial {
        &self.forms[form.0]
    }

    /// The name of a variable, an array or an index.
    pub fn name(&self, symbol: Symbol) -> Option<&Name> {
        use Unknown::{Array, Index, Number};
        let (Number(x, _) | Array(x, _) | Index(x, _)) = self.unknown(symbol) else { return None };
        Some(x)
    }

    pub fn is_array(&self, symbol: Symbol) -> bool {
        matches!(self.unknown(symbol), Unknown::Array(..))
    }

    /// A new symbol: a number, an array or an index.
    pub fn fresh(
        &mut self,
        kind: fn(Name, usize) -> Unknown,
        name: impl Into<Name>,
    ) -> Attempt<Symbol> {
        self.symbol(kind(name.into(), self.unknowns.len()))
    }

    /// A new number, of which nothing is known.
    pub fn variable(&mut self, name: impl Into<Name>) -> Attempt<Polynomial> {
        self.fresh(Unknown::Number, name).map(Polynomial::symbol)
    }

    /// A new symbol of the same name and kind.
    pub fn another(&mut self, like: Symbol) -> Attempt<Symbol> {
        let kind = if self.is_array(like) { Unknown::Array } else { Unknown::Number };
        self.fresh(kind, self.name(like).ok_or(GaveUp)?.clone())
    }

    fn symbol(&mut self, unknown: Unknown) -> Attempt<Symbol> {
        let weight: u64 = unknown.operands().map(Polynomial::weight).sum();
        self.effort.spend(60 + 20 * weight)?;
        let (index, is_new) = self.unknowns.insert_full(unknown);
        self.effort.hold(u64::from(is_new) * (300 + 32 * weight));
        Symbol::try_from(index).ok().filter(|&symbol| symbol < Symbol::MAX).ok_or(GaveUp)
    }

    pub(super) fn term(&mut self, unknown: Unknown) -> Attempt<Polynomial> {
        self.symbol(unknown).map(Polynomial::symbol)
    }

    pub fn times(&mut self, p: &Polynomial, q: &Polynomial) -> Attempt<Polynomial> {
        if p.terms().len() * q.terms().len() <= MOST_TERMS {
            self.effort.spend(p.weight().saturating_mul(25 * q.weight()))?;
            if let Some(product) = p.times(q) {
                return Ok(product);
            }
        }
        self.term(Unknown::Product(p.min(q).clone(), p.max(q).clone()))
    }

    pub fn quotient(
        &mut self,
        rule: Division,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Attempt<Polynomial> {
        let exact = self.divided(rule, a, b)?.map(|[quotient, _]| Ok(quotient));
        exact.unwrap_or_else(|| self.term(Unknown::Quotient(rule, a.clone(), b.clone())))
    }

    pub fn remainder(
        &mut self,
        rule: Division,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Attempt<Polynomial> {
        let exact = self.divided(rule, a, b)?.map(|[_, remainder]| Ok(remainder));
        exact.unwrap_or_else(|| self.term(Unknown::Remainder(rule, a.clone(), b.clone())))
    }

    /// The quotient and the remainder, where they are polynomials.
    fn divided(
        &self,
        rule: Division,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Attempt<Option<[Polynomial; 2]>> {
        self.effort.spend(a.weight().saturating_mul(25 * b.weight()))?;
        let Some(b) = b.as_constant() else { return Ok(None) };
        let is_multiple = || a.all_terms().all(|(_, n)| floor(n, b).1.is_zero());
        Ok(match a.as_constant() {
            _ if b.is_zero() => Some([Polynomial::default(), a.clone()]),
            Some(a) => rule.divide(a, b).map(|(q, r)| [q.into(), r.into()]),
            None => is_multiple().then(|| [a.clone().floored(b), Polynomial::default()]),
        })
    }

    /// if p then e else f. What e and f share stays outside the choice.
    pub fn choice(&mut self, p: Formula, e: &Polynomial, f: &Polynomial) -> Attempt<Polynomial> {
        if p.is_negated() {
            return self.choice(!p, f, e);
        } else if p == Formula::TRUE || e == f {
            return Ok(e.clone());
        }
        self.effort.spend(e.weight().saturating_mul(f.weight() + 40))?;
        let is_shared = |(monomial, n): &&(_, Int)| f.coefficient(*monomial) == Some(n);
        let mut shared = Polynomial::sum(e.terms().iter().filter(is_shared).cloned());
        if !shared.is_zero() {
            shared.constant.clone_from(&f.constant);
        }
        Ok(&shared + &self.term(Unknown::Choice(p, e - &shared, f - &shared))?)
    }

    pub fn update(
        &mut self,
        array: Polynomial,
        index: Polynomial,
        e: Polynomial,
    ) -> Attempt<Polynomial> {
        self.term(Unknown::Update(array, index, e))
    }

    pub fn filled(&mut self, e: Polynomial) -> Attempt<Polynomial> {
        self.term(Unknown::Filled(e))
    }

    /// A(i). A read of a write goes by cases: [A | j: e](i) = if i = j then e else A(i).
    pub fn element(&mut self, array: &Polynomial, i: &Polynomial) -> Attempt<Polynomial> {
        let key = (array.as_symbol().ok_or(GaveUp)?, i.clone());
        if let Some(known) = self.elements.get(&key) {
            return Ok(known.clone());
        }
        let element = deeper(|| match self.unknown(key.0).clone() {
            Unknown::Array(..) => self.term(Unknown::Element(array.clone(), i.clone())),
            Unknown::Filled(e) => Ok(e),
            Unknown::Update(_, j, e) if j == *i => Ok(e),
            Unknown::Update(before, j, e) => {
                let (is_written, otherwise) = (self.equal(i, &j), self.element(&before, i)?);
                self.choice(is_written, &e, &otherwise)
            }
            Unknown::Choice(p, a, b) => {
                let (e, f) = (self.element(&a, i)?, self.element(&b, i)?);
                self.choice(p, &e, &f)
            }
            _ => Err(GaveUp),
        })?;
        self.effort.hold(250 + 32 * (i.weight() + element.weight()));
        self.effort.spend(200)?;
        self.elements.insert(key, element.clone());
        Ok(element)
    }
}

impl Unknown {
    pub fn operands(&self) -> impl Iterator<Item = &Polynomial> {
        let operands = match self {
            Self::Number(..) | Self::Array(..) | Self::Index(..) | Self::Witness(_) => [None; 3],
            Self::Filled(e) => [Some(e), None, None],
            Self::Choice(_, e, f) | Self::Product(e, f) | Self::Element(e, f) => {
                [Some(e), Some(f), None]
            }
            Self::Quotient(_, e, f) | Self::Remainder(_, e, f) => [Some(e), Some(f), None],
            Self::Update(a, i, e) => [Some(a), Some(i), Some(e)],
        };
        operands.into_iter().flatten()
    }
}
