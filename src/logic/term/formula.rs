//! Formulas: bounds on forms, conjunctions and bounded quantifiers, and the negations of these.

use smallvec::SmallVec;

use super::Terms;
use crate::logic::{Polynomial, Symbol, floor};
use crate::store::{Int, Relation};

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

    pub fn index(self) -> usize {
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
pub(crate) struct Form(pub(super) usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    AtLeast(Form, Int),
    And(Box<[Formula]>),
    /// ∀k ∈ a to b. p, where k is an [index](super::Unknown::Index) that no other quantifier binds.
    All(Symbol, Box<[Polynomial; 2]>, Formula),
}

impl Terms {
    fn formula(&mut self, node: Node) -> Formula {
        let size = if let Node::And(members) = &node { members.len() as u64 } else { 1 };
        let (index, is_new) = self.nodes.insert_full(node);
        self.effort.record(60 + 20 * size);
        self.effort.hold(u64::from(is_new) * (100 + 4 * size));
        Formula(2 * index as u32)
    }

    /// The p for which a formula says p ≥ 0.
    pub fn inequality(&self, formula: Formula) -> Option<Polynomial> {
        let Node::AtLeast(form, least) = self.node(formula) else { return None };
        let p = self.form(*form).clone().plus(-least);
        Some(if formula.is_negated() { p.negated().plus(-1) } else { p })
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
        let is_inside = self.between(&Polynomial::symbol(k), range.each_ref());
        if self.and([is_inside, !p]) == Formula::FALSE {
            return Formula::TRUE;
        }
        self.formula(Node::All(k, range.into(), p))
    }
}
