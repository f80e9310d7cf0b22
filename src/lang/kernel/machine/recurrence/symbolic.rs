//! The machine on symbols: its own equations, with polynomials for its integers.
//!
//! Only the primitives look at an integer, so only they need a second meaning.

use crate::domain::Limit;
use crate::lang::kernel::evaluator::{Evaluator, Layer};
use crate::lang::kernel::machine::heap::Object;
use crate::lang::kernel::machine::run::Machine;
use crate::lang::kernel::machine::word::Word;
use crate::lang::kernel::{Operation, Primitive, Stop};
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Terms, Valuation};
use crate::store::{Division, Operator, Relation};

/// What a run on symbols knows.
pub(crate) struct Symbols {
    pub terms: Terms,
    /// What each `Object::Symbolic` stands for.
    pub integers: Vec<Polynomial>,
    /// The values that choose the way at each comparison.
    pub guide: Valuation,
    /// What must be true for the run to go this way.
    pub conditions: Vec<Formula>,
}

/// Ends a run on symbols that meets something which it does not model.
#[cold]
pub(crate) fn unmodelled() -> Stop {
    Limit::Fuel.into()
}

impl Symbols {
    fn decide(&mut self, relation: Relation, a: &Polynomial, b: &Polynomial) -> bool {
        let test = self.terms.compare(relation, a, b);
        let truth = self.guide.satisfies(&self.terms, test);
        self.conditions.push(if truth { test } else { !test });
        truth
    }

    fn calculate(&mut self, op: Operator, a: &Polynomial, b: &Polynomial) -> Attempt<Polynomial> {
        self.terms.effort.spend(10 * (a.weight() + b.weight()))?;
        match op {
            Operator::Add => Ok(a + b),
            Operator::Subtract => Ok(a - b),
            Operator::Multiply => self.terms.times(a, b),
            _ if self.decide(Relation::Equal, b, &Polynomial::default()) => Err(GaveUp),
            Operator::Divide => self.terms.quotient(Division::Truncate, a, b),
            Operator::Remainder => self.terms.remainder(Division::Truncate, a, b),
        }
    }
}

impl Machine<'_> {
    /// The polynomial that a word is, if it is an integer.
    pub(super) fn polynomial(&self, word: Word) -> Option<Polynomial> {
        match (self.layer(&word), word.address().map(|at| &self.heap[at])) {
            (Layer::Integer(n), _) => Some(n.into()),
            (_, Some(&Object::Symbolic(k))) => Some(self.symbols.as_ref()?.integers[k].clone()),
            _ => None,
        }
    }

    /// p ⟨v₁, …, vₙ⟩, for all values of the symbols that meet the conditions which this adds.
    #[cold]
    pub(crate) fn apply_symbolically(&mut self, p: &Primitive, x: &[Word]) -> Result<Word, Stop> {
        use Operation::*;
        let integers = match *x {
            [a, b] => self.polynomial(a).zip(self.polynomial(b)),
            _ => None,
        };
        let symbols = self.symbols.as_deref_mut().ok_or_else(unmodelled)?;
        let inspected = match (&p.operation, integers) {
            (&Arithmetic(operator), Some((a, b))) => {
                let result = symbols.calculate(operator, &a, &b).map_err(|_| unmodelled())?;
                symbols.integers.push(result);
                return Ok(Word::Big(self.heap.add(Object::Symbolic(symbols.integers.len() - 1))));
            }
            (&Relation(relation), Some((a, b))) => {
                return Ok(Word::truth(symbols.decide(relation, &a, &b)));
            }
            (Equal, Some((a, b))) => {
                return Ok(Word::truth(symbols.decide(self::Relation::Equal, &a, &b)));
            }
            (Arithmetic(_) | Relation(_) | Read | Write | Fail(_) | Host(..), _) => {
                return Err(unmodelled());
            }
            // A cell keeps a value without looking at it.
            (NewCell | Update | Set, _) => &x[..x.len().saturating_sub(1)],
            (Expect(_) | Is(_) | Not | Connective(_) | Same(_) | Equal | Fetch, _) => x,
            (Takes(_) | Component(_) | Select(..) | Has(_) | Override | Conceal(_), _) => x,
        };
        if inspected.contains(&Word::UNKNOWN) { Err(unmodelled()) } else { p.apply(self, 0, x) }
    }
}
