//! Expressions and assertions as terms and formulas: one more algebra of the fold.

use super::translation::Side;
use crate::lang::imp::syntax::Use;
use crate::lang::imp::{Bound, Connective, ExpressionAlgebra, Quantifier};
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Unknown};
use crate::store::{Int, Name, Operator, Relation};

/// A value, which counts only where the evaluation does not abort.
pub(super) struct Partial<T> {
    pub value: T,
    pub aborts: Formula,
}

fn total<T>(value: T) -> Attempt<Partial<T>> {
    Ok(Partial { value, aborts: Formula::FALSE })
}

impl ExpressionAlgebra for Side<'_, '_> {
    type Int = Attempt<Partial<Polynomial>>;
    type Bool = Attempt<Partial<Formula>>;

    fn constant(&mut self, n: &Int) -> Self::Int {
        total(n.clone().into())
    }

    fn variable(&mut self, x: &Name) -> Self::Int {
        total(Polynomial::symbol(self.symbol(x, Use::Number)?))
    }

    fn binary(&mut self, operator: Operator, e: Self::Int, f: Self::Int) -> Self::Int {
        let (e, f, terms) = (e?, f?, &mut *self.whole.terms);
        terms.effort.spend(30 * (e.value.weight() + f.value.weight()))?;
        let value = match operator {
            Operator::Add => &e.value + &f.value,
            Operator::Subtract => &e.value - &f.value,
            Operator::Multiply => terms.times(&e.value, &f.value)?,
            Operator::Divide => terms.quotient(self.arithmetic.division, &e.value, &f.value)?,
            Operator::Remainder => terms.remainder(self.arithmetic.division, &e.value, &f.value)?,
        };
        let by_zero = self.arithmetic.may_abort(operator).then(|| terms.zero(&f.value));
        Ok(Partial { value, aborts: terms.or([e.aborts, f.aborts].into_iter().chain(by_zero)) })
    }

    fn element(&mut self, array: &Name, index: Self::Int) -> Self::Int {
        let (index, (array, bounds)) = (index?, self.array(array)?);
        Ok(Partial { value: self.whole.terms.read(array, bounds, &index.value)?, ..index })
    }

    fn bound(&mut self, bound: Bound, array: &Name) -> Self::Int {
        total(Polynomial::symbol(self.array(array)?.1[usize::from(bound == Bound::Upper)]))
    }

    fn truth(&mut self, value: bool) -> Self::Bool {
        total(Formula::FALSE.negated_if(value))
    }

    fn compare(&mut self, relation: Relation, e: Self::Int, f: Self::Int) -> Self::Bool {
        let (e, f, terms) = (e?, f?, &mut *self.whole.terms);
        Ok(Partial {
            value: terms.compare(relation, &e.value, &f.value),
            aborts: terms.or([e.aborts, f.aborts]),
        })
    }

    fn not(&mut self, p: Self::Bool) -> Self::Bool {
        p.map(|p| Partial { value: !p.value, ..p })
    }

    fn connect(&mut self, connective: Connective, p: Self::Bool, q: Self::Bool) -> Self::Bool {
        let (p, q, terms) = (p?, q?, &mut *self.whole.terms);
        terms.effort.spend(100)?;
        let (value, goes_on) = match connective {
            Connective::And => (terms.and([p.value, q.value]), p.value),
            Connective::Or => (terms.or([p.value, q.value]), !p.value),
            Connective::Implies => (terms.implies(p.value, q.value), p.value),
            Connective::Iff => (terms.cases(p.value, q.value, !q.value), Formula::TRUE),
        };
        let later = terms.and([goes_on, q.aborts]);
        Ok(Partial { value, aborts: terms.or([p.aborts, later]) })
    }

    /// It aborts at an index only if no earlier one has settled it.
    fn quantify(
        &mut self,
        quantifier: Quantifier,
        i: &Name,
        [a, b]: [Self::Int; 2],
        p: Self::Bool,
    ) -> Self::Bool {
        let (a, b, p, outer) = (a?, b?, p?, self.symbol(i, Use::Number)?);
        let terms = &mut *self.whole.terms;
        let goes_on = p.value.negated_if(!quantifier.unit());
        let mut at_index = |body| {
            let k = terms.fresh(Unknown::Index, i)?;
            Ok::<_, GaveUp>((k, terms.replace(body, outer, Polynomial::symbol(k))?))
        };
        let [(k, body), (j, earlier), (first, aborts)] =
            [at_index(goes_on)?, at_index(goes_on)?, at_index(p.aborts)?];
        let value =
            terms.all(k, [a.value.clone(), b.value.clone()], body).negated_if(!quantifier.unit());
        let is_reached =
            terms.all(j, [a.value.clone(), Polynomial::symbol(first).plus(-1)], earlier);
        let stops = terms.and([is_reached, aborts]);
        let inside = !terms.all(first, [a.value, b.value], !stops);
        Ok(Partial { value, aborts: terms.or([a.aborts, b.aborts, inside]) })
    }
}
