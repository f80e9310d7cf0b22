//! Terms and formulas. Each is stored once, so equal ones are seen to be equal at no cost.
//!
//! A term is a [`Polynomial`], whose symbols stand for [`Unknown`]s. An array is a term of one symbol.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::effort::Effort;
use super::{Attempt, GaveUp, Polynomial, Symbol, floor};
use crate::domain::{Budget, deeper};
use crate::store::{Division, Int, Name, Relation};

/// The terms past which a product is not multiplied out.
const MOST_TERMS: usize = 400;

/// The members past which a conjunction is not merged into another.
const MOST_MEMBERS: usize = 48;

/// A [`Node`], or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Formula(u32);

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The node itself.
    pub fn positive(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn negated_if(self, negates: bool) -> Self {
        Self(self.0 ^ u32::from(negates))
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize / 2
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// A polynomial with no constant and no common factor, whose first coefficient is positive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Form(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    AtLeast(Form, Int),
    And(Box<[Formula]>),
    /// ∀k ∈ a to b. p, where k is an [`Unknown::Index`] that no other quantifier binds.
    All(Symbol, Box<[Polynomial; 2]>, Formula),
}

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

/// A piece of a formula or a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Formula(Formula),
    Symbol(Symbol),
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

    /// The p for which a formula says p ≥ 0.
    pub fn inequality(&self, formula: Formula) -> Option<Polynomial> {
        let Node::AtLeast(form, least) = self.node(formula) else { return None };
        let p = self.form(*form).clone().plus(-least);
        Some(if formula.is_negated() { p.negated().plus(-1) } else { p })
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

    fn formula(&mut self, node: Node) -> Formula {
        let size = if let Node::And(members) = &node { members.len() as u64 } else { 1 };
        let (index, is_new) = self.nodes.insert_full(node);
        self.effort.record(60 + 20 * size);
        self.effort.hold(u64::from(is_new) * (100 + 4 * size));
        Formula(2 * index as u32)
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

    /// p ≥ 0
    pub fn natural(&mut self, p: &Polynomial) -> Formula {
        self.effort.record(40 + 30 * p.weight());
        if let Some(n) = p.as_constant() {
            return Formula::TRUE.negated_if(n.sign().is_lt());
        }
        let (factor, form) = p.factored();
        let (slack, weight) = (floor(&p.constant, &factor.abs()).0, p.weight());
        let (index, is_new) = self.forms.insert_full(form);
        self.effort.hold(u64::from(is_new) * 150 + weight * if is_new { 32 } else { 0 });
        let is_upper = factor.sign().is_lt();
        let least = if is_upper { slack + 1 } else { -slack };
        self.formula(Node::AtLeast(Form(index), least)).negated_if(is_upper)
    }

    pub fn at_most(&mut self, p: &Polynomial, q: &Polynomial) -> Formula {
        self.natural(&(q - p))
    }

    pub fn less(&mut self, p: &Polynomial, q: &Polynomial) -> Formula {
        !self.at_most(q, p)
    }

    pub fn equal(&mut self, p: &Polynomial, q: &Polynomial) -> Formula {
        self.between(p, [q, q])
    }

    pub fn zero(&mut self, p: &Polynomial) -> Formula {
        self.equal(p, &Polynomial::default())
    }

    pub fn between(&mut self, p: &Polynomial, [least, most]: [&Polynomial; 2]) -> Formula {
        let both = [self.at_most(least, p), self.at_most(p, most)];
        self.and(both)
    }

    pub fn compare(&mut self, relation: Relation, p: &Polynomial, q: &Polynomial) -> Formula {
        match relation {
            Relation::Equal => self.equal(p, q),
            Relation::NotEqual => !self.equal(p, q),
            Relation::Less => self.less(p, q),
            Relation::AtMost => self.at_most(p, q),
            Relation::Greater => self.less(q, p),
            Relation::AtLeast => self.at_most(q, p),
        }
    }

    /// The members of a conjunction, or else the formula alone.
    pub fn conjuncts(&self, formula: Formula) -> SmallVec<[Formula; 8]> {
        match self.node(formula) {
            Node::And(members) if !formula.is_negated() => members[..].into(),
            _ => [formula][..].into(),
        }
    }

    pub fn and(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        let mut members = SmallVec::<[Formula; 8]>::new();
        for formula in formulas {
            let own = self.conjuncts(formula);
            members.extend_from_slice(if own.len() < MOST_MEMBERS {
                &own
            } else {
                std::slice::from_ref(&formula)
            });
        }
        members.sort_unstable();
        members.dedup();
        self.effort.record(30 * members.len() as u64);
        let bound = |formula: Formula| match self.node(formula) {
            Node::AtLeast(form, least) => Some((*form, least, formula)),
            _ => None,
        };
        // In this order the bounds on one form that hold come first, and then those that do not.
        let mut bounds: Vec<_> = members.iter().copied().filter_map(bound).collect();
        bounds.sort_unstable();
        let mut weaker = SmallVec::<[Formula; 4]>::new();
        for pair in bounds.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            match (pair[0].2.is_negated(), pair[1].2.is_negated()) {
                (false, false) => weaker.push(pair[0].2),
                (true, true) => weaker.push(pair[1].2),
                (true, false) => return Formula::FALSE,
                (false, true) => {}
            }
        }
        if members.contains(&Formula::FALSE) || members.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Formula::FALSE;
        }
        weaker.sort_unstable();
        members.retain(|member| weaker.binary_search(member).is_err());
        if let [only] = members[..] { only } else { self.formula(Node::And(members[..].into())) }
    }

    pub fn or(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        !self.and(formulas.into_iter().map(|formula| !formula))
    }

    pub fn implies(&mut self, p: Formula, q: Formula) -> Formula {
        self.or([!p, q])
    }

    /// if p then q else r
    pub fn cases(&mut self, p: Formula, q: Formula, r: Formula) -> Formula {
        match (q, r) {
            _ if q == r => return q,
            (_, Formula::TRUE) => return self.implies(p, q),
            (Formula::TRUE, _) => return self.or([p, r]),
            _ => {}
        }
        let both = [self.and([p, q]), self.and([!p, r])];
        self.or(both)
    }

    /// ∀k ∈ a to b. p
    pub fn all(&mut self, k: Symbol, range: [Polynomial; 2], p: Formula) -> Formula {
        let is_empty = self.less(&range[1], &range[0]);
        if p.positive() == Formula::TRUE || is_empty == Formula::TRUE {
            return self.or([is_empty, p]);
        }
        self.formula(Node::All(k, range.into(), p))
    }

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
