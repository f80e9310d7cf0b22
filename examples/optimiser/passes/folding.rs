//! Constant folding and algebraic identities. Expressions have no effects, so any may be dropped.

use kleene::imp::build::{element, int, truth};
use kleene::imp::{Assertion, BoolExp, Connective, Expression, IntExp};
use kleene::{Division, Int, Operator, Relation};

use super::constants::Facts;
use super::{Bug, Optimiser};

pub fn constant(e: &Expression) -> Option<&Int> {
    if let IntExp::Constant(n) = e.form() { Some(n) } else { None }
}

impl Optimiser {
    pub(super) fn fold(self, e: &Expression, facts: &Facts) -> Expression {
        match e.form() {
            IntExp::Variable(x) => facts.get(x).unwrap_or(e).clone(),
            IntExp::Negate(e) => {
                let e = self.fold(e, facts);
                constant(&e).map_or_else(|| -e.clone(), |n| int(-n))
            }
            IntExp::Binary(operator, e, f) => {
                self.operate(*operator, self.fold(e, facts), self.fold(f, facts))
            }
            IntExp::Element(array, index) => element(array, self.fold(index, facts)),
            _ => e.clone(),
        }
    }

    fn operate(self, operator: Operator, e: Expression, f: Expression) -> Expression {
        use Operator::{Add, Divide, Multiply, Subtract};
        if let Some(n) =
            constant(&e).zip(constant(&f)).and_then(|(m, n)| self.compute(operator, m, n))
        {
            return int(n);
        }
        if let (Subtract, IntExp::Binary(Subtract, rest, m), Some(n)) =
            (operator, e.form(), constant(&f))
            && let Some(m) = constant(m)
        {
            return rest.clone() - if self.has(Bug::Reassociation) { m - n } else { m + n };
        }
        let [left, right] = [&e, &f].map(|side| constant(side).and_then(Int::to_i64));
        match (operator, left, right) {
            (Add | Subtract, _, Some(0)) | (Multiply | Divide, _, Some(1)) => e,
            (Add, Some(0), _) | (Multiply, Some(1), _) => f,
            (Subtract, Some(0), _) if self.has(Bug::ZeroMinus) => f,
            (Multiply | Divide, Some(0), _) | (Multiply | Divide, _, Some(0)) => int(0),
            (Subtract, ..) if e == f => int(0),
            (Divide, ..) if e == f && self.has(Bug::SelfQuotient) => int(1),
            _ => IntExp::Binary(operator, e, f).into(),
        }
    }

    fn compute(self, operator: Operator, m: &Int, n: &Int) -> Option<Int> {
        let rule = if self.has(Bug::FloorDivision) { Division::Floor } else { Division::Truncate };
        let by_zero =
            (Int::ZERO, if self.has(Bug::RemainderByZero) { Int::ZERO } else { m.clone() });
        match (operator, m.to_i64().zip(n.to_i64()).filter(|_| self.has(Bug::WrappingArithmetic))) {
            (Operator::Add, Some((m, n))) => Some(m.wrapping_add(n).into()),
            (Operator::Subtract, Some((m, n))) => Some(m.wrapping_sub(n).into()),
            (Operator::Multiply, Some((m, n))) => Some(m.wrapping_mul(n).into()),
            (Operator::Add, _) => Some(m + n),
            (Operator::Subtract, _) => Some(m - n),
            (Operator::Multiply, _) => Some(m * n),
            (Operator::Divide, _) => Some(rule.divide(m, n).unwrap_or(by_zero).0),
            (Operator::Remainder, _) => Some(rule.divide(m, n).unwrap_or(by_zero).1),
            _ => None,
        }
    }

    pub(super) fn fold_test(self, p: &Assertion, facts: &Facts) -> Assertion {
        match p.form() {
            BoolExp::Compare(relation, e, f) => {
                let (e, f) = (self.fold(e, facts), self.fold(f, facts));
                match constant(&e).zip(constant(&f)) {
                    Some((m, n)) => truth(relation.holds(m.cmp(n))),
                    None => BoolExp::Compare(*relation, e, f).into(),
                }
            }
            BoolExp::Not(p) => self.negation(self.fold_test(p, facts)),
            BoolExp::Connect(connective, p, q) => {
                self.connect(*connective, self.fold_test(p, facts), self.fold_test(q, facts))
            }
            BoolExp::Quantify(quantifier, i, first, last, p) => {
                let mut inner = facts.clone();
                if !self.has(Bug::QuantifierCapture) {
                    inner.forget(i);
                }
                let (first, last) = (self.fold(first, facts), self.fold(last, facts));
                BoolExp::Quantify(*quantifier, i.clone(), first, last, self.fold_test(p, &inner))
                    .into()
            }
            _ => p.clone(),
        }
    }

    fn negation(self, p: Assertion) -> Assertion {
        match p.form().clone() {
            BoolExp::Constant(value) => truth(!value),
            BoolExp::Not(p) => p,
            BoolExp::Compare(Relation::Less, e, f) if self.has(Bug::NegatedLess) => {
                e.greater_than(f)
            }
            BoolExp::Compare(Relation::Less, e, f) => e.at_least(f),
            BoolExp::Compare(Relation::Greater, e, f) => e.at_most(f),
            BoolExp::Compare(Relation::Equal, e, f) => e.not_equal_to(f),
            _ => !p,
        }
    }

    fn connect(self, connective: Connective, p: Assertion, q: Assertion) -> Assertion {
        use BoolExp::Constant;
        use Connective::{And, Implies, Or};
        match (connective, p.form(), q.form()) {
            (And | Implies, Constant(true), _) | (Or, Constant(false), _) => q,
            (And, _, Constant(true)) | (Or, _, Constant(false)) => p,
            (And, _, Constant(false)) | (Or | Implies, _, Constant(true)) => q,
            (Implies, _, Constant(false)) if self.has(Bug::ImpliesFalse) => q,
            (Implies, _, Constant(false)) => self.negation(p),
            _ => BoolExp::Connect(connective, p, q).into(),
        }
    }
}
