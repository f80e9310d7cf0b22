//! Random expressions and assertions.

use fastrand::Rng;

use super::generator::Sampler;
use crate::lang::imp::build::{int, var};
use crate::lang::imp::{Assertion, BoolExp, Bound, Connective, Expression, IntExp, Quantifier};
use crate::store::random::word_edge;
use crate::store::{Name, Operator, Relation};

pub(super) fn binary(operator: Operator, e: Expression, f: Expression) -> Expression {
    IntExp::Binary(operator, e, f).into()
}

pub(super) fn compare(relation: Relation, e: Expression, f: Expression) -> Assertion {
    BoolExp::Compare(relation, e, f).into()
}

pub(super) fn bounds(array: &Name) -> [Expression; 2] {
    [Bound::Lower, Bound::Upper].map(|bound| IntExp::Bound(bound, array.clone()).into())
}

/// −e, where the text `-5` is a constant.
pub(super) fn negate(e: Expression) -> Expression {
    match e.form() {
        IntExp::Constant(n) => int(-n),
        _ => IntExp::Negate(e).into(),
    }
}

/// Which rare parts of expressions and assertions are common in one phrase, so that they meet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bias {
    Plain,
    WordEdges,
    Connectives,
    Quantifiers,
    /// Its variables start as constants, which is what an analysis has most to say about.
    Initialised,
}

impl Bias {
    pub fn new(rng: &mut Rng) -> Self {
        match rng.u8(..16) {
            0 => Self::WordEdges,
            1 | 2 => Self::Connectives,
            3 | 4 => Self::Quantifiers,
            5..=7 => Self::Initialised,
            _ => Self::Plain,
        }
    }
}

impl Sampler<'_> {
    /// An expression of at most `depth` levels of operators, or one that was made before.
    pub fn expression(&mut self, depth: usize) -> Expression {
        if depth == 0 || self.one_in(3) {
            return self.leaf();
        }
        if !self.seen.is_empty() && self.one_in(8) {
            return self.seen[self.rng.usize(..self.seen.len())].clone();
        }
        let e = match self.rng.u8(..20) {
            0 => negate(self.expression(depth - 1)),
            1..=6 if !self.arrays.is_empty() => self.element(depth - 1),
            _ => self.operation(depth - 1),
        };
        if depth <= 2 {
            self.seen.push(e.clone());
        }
        e
    }

    fn operation(&mut self, depth: usize) -> Expression {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        let operator =
            self.pick(&[Add, Add, Add, Subtract, Subtract, Multiply, Multiply, Divide, Remainder]);
        let e = self.expression(depth);
        // A product of two variables doubles a number's length at each turn of a loop.
        let explosive = operator == Multiply && self.context.loops > 0 && !self.one_in(12);
        let f = match self.rng.u8(..12) {
            _ if explosive => self.small(-2, 3),
            0 => e.clone(),
            1..=3 => self.literal(),
            _ => self.expression(depth),
        };
        if self.one_in(4) { binary(operator, f, e) } else { binary(operator, e, f) }
    }

    fn element(&mut self, depth: usize) -> Expression {
        match self.array() {
            Some(array) if self.one_in(5) => self.pick(&bounds(&array)),
            Some(array) => IntExp::Element(array, self.expression(depth)).into(),
            None => self.leaf(),
        }
    }

    fn leaf(&mut self) -> Expression {
        let odds = if self.bias == Bias::WordEdges { 2 } else { 3 };
        if self.one_in(odds) { self.literal() } else { var(self.variable()) }
    }

    pub fn literal(&mut self) -> Expression {
        match self.rng.u8(..100) {
            ..60 if self.bias == Bias::WordEdges => int(word_edge(&mut self.rng)),
            0..=8 => self.small(-8, 16),
            9..=40 => self.small(-3, 4),
            _ => self.small(0, 2),
        }
    }

    pub fn small(&mut self, least: i32, most: i32) -> Expression {
        int(self.rng.i32(least..=most))
    }

    /// An expression whose value is small in every state.
    pub fn bounded(&mut self, least: i32, most: i32) -> Expression {
        if self.one_in(3) {
            binary(Operator::Remainder, self.expression(1), int(most.max(1) + 1))
        } else {
            self.small(least, most)
        }
    }

    /// The ends of a range that is short, and sometimes empty.
    pub fn range(&mut self) -> [Expression; 2] {
        match (self.rng.u8(..10), self.array()) {
            (0..=3, Some(array)) => bounds(&array),
            (4, _) => {
                let first = var(self.variable());
                [first.clone(), binary(Operator::Add, first, self.small(0, 2))]
            }
            _ => [self.bounded(0, 2), self.bounded(0, 4)],
        }
    }

    /// An assertion of at most `depth` levels of connectives.
    pub fn assertion(&mut self, depth: usize) -> Assertion {
        use Connective::{And, Iff, Implies, Or};
        let roll = match self.bias {
            Bias::Connectives if depth > 0 => self.rng.u8(2..12),
            Bias::Connectives => self.rng.u8(..6),
            Bias::Quantifiers if depth > 0 => self.rng.u8(..16).max(12),
            _ => self.rng.u8(..32),
        };
        match roll {
            0 | 1 => BoolExp::Constant(self.rng.bool()),
            2..=4 if depth > 0 => BoolExp::Not(self.assertion(depth - 1)),
            5..=11 if depth > 0 => {
                let connective = self.pick(&[And, And, And, Or, Or, Or, Implies, Iff]);
                BoolExp::Connect(connective, self.assertion(depth - 1), self.assertion(depth - 1))
            }
            12 if depth > 0 => {
                let quantifier = self.pick(&[Quantifier::ForAll, Quantifier::Exists]);
                let (i, [first, last]) = (self.variable(), self.range());
                let p = if self.one_in(3) {
                    self.assertion(depth - 1)
                } else {
                    compare(self.pick(&Relation::ALL), var(&i), self.expression(1))
                };
                BoolExp::Quantify(quantifier, i, first, last, p)
            }
            _ => {
                let left = if self.rng.bool() { var(self.variable()) } else { self.expression(1) };
                let right = if self.rng.bool() { self.literal() } else { self.expression(1) };
                BoolExp::Compare(self.pick(&Relation::ALL), left, right)
            }
        }
        .into()
    }
}
