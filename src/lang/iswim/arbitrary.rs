//! Random closed programs. They are typed, so they fail only where they are meant to.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{Binary, Exp, Expression, Keyword, Pat, Pattern, Unary};
use crate::check::law::grammar::HOLE;
use crate::check::law::shrink::shrink;
use crate::check::law::sort::{Kind, Risk, Sort};
use crate::domain::deeper;
use crate::lang::kernel::generator::{self, Effects};
use crate::store::random::source;
use crate::store::{Int, Name, Operator, Relation};

/// Every part of a compound type is an integer.
#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    Boolean,
    Function,
    Pair,
    /// With the tag 0 or 1.
    Alternative,
    List,
    Reference,
    Continuation,
}

use Type::{Alternative, Boolean, Continuation, Function, Integer, List, Pair, Reference};

type Generator<'a> = generator::Generator<'a, Type>;

fn integer(n: usize) -> Expression {
    Exp::Integer(n.into()).into()
}

fn variable(name: impl Into<Name>) -> Expression {
    Exp::Variable(name.into()).into()
}

fn pattern(name: impl Into<Name>) -> Pattern {
    Pat::Variable(name.into()).into()
}

fn unary(operation: Unary, e: Expression) -> Expression {
    Exp::Unary(operation, e).into()
}

fn binary(left: Expression, operation: Binary, right: Expression) -> Expression {
    Exp::Binary(operation, left, right).into()
}

fn abstraction((x, body): (Name, Expression)) -> Expression {
    Exp::Abstraction(pattern(x), body).into()
}

const ADD: Binary = Binary::Arithmetic(Operator::Add);
const SUBTRACT: Binary = Binary::Arithmetic(Operator::Subtract);

impl Generator<'_> {
    fn any(&mut self, of: Type, size: usize) -> Expression {
        match self.mishap() {
            Risk::Errors => Exp::Keyword(self.pick(&[Keyword::Error, Keyword::TypeError])).into(),
            Risk::Divergence => {
                let twice = binary(variable("x"), Binary::Apply, variable("x"));
                let twice = abstraction(("x".into(), twice));
                binary(twice.clone(), Binary::Apply, twice)
            }
            Risk::None if size <= 1 => self.leaf(of),
            Risk::None if self.below(5) < 2 => deeper(|| self.common(of, size)),
            Risk::None => deeper(|| self.own(of, size)),
        }
    }

    fn leaf(&mut self, of: Type) -> Expression {
        match (self.variable(of).filter(|_| self.below(5) > 0), of) {
            (Some(name), _) => variable(name),
            (None, Integer) => integer(self.below(6)),
            (None, Boolean) => Exp::Keyword(self.pick(&[Keyword::True, Keyword::False])).into(),
            (None, List) => Exp::Keyword(Keyword::Nil).into(),
            (None, _) => self.own(of, 1),
        }
    }

    /// An abstraction from the first type to the second.
    fn function(&mut self, from: Type, to: Type, size: usize) -> Expression {
        abstraction(self.binding(from, |inner| inner.any(to, size)))
    }

    /// How many of a list of forms are allowed, if so many are pure, and so many more have state.
    fn allowed(&self, pure: usize, with_state: usize, with_control: usize) -> usize {
        match self.effects {
            Effects::None => pure,
            Effects::State => with_state,
            Effects::Control => with_control,
        }
    }

    /// A form that can have any type.
    fn common(&mut self, of: Type, size: usize) -> Expression {
        let (half, third) = (size / 2, size / 3);
        match (self.below(self.allowed(6, 8, 9)), self.variable(Continuation)) {
            (0, _) => Exp::If(self.any(Boolean, third), self.any(of, third), self.any(of, third)),
            (1, _) => {
                let pair = self.any(Pair, half);
                let inner = |outer: &mut Self| outer.binding(Integer, |inner| inner.any(of, half));
                let (x, (y, body)) = self.binding(Integer, inner);
                Exp::Let(vec![(Pat::Tuple(vec![pattern(x), pattern(y)]).into(), pair)], body)
            }
            (2, _) => {
                let branches = (0..2).map(|_| self.function(Integer, of, third)).collect();
                Exp::Sumcase(self.any(Alternative, third), branches)
            }
            (3, _) => {
                let other = self.binding(Integer, |inner| inner.function(List, of, third));
                Exp::Listcase(self.any(List, third), self.any(of, third), abstraction(other))
            }
            (6, _) => Exp::Binary(Binary::Sequence, self.any(Integer, half), self.any(of, half)),
            (7, _) => {
                let (x, body) = self.binding(Reference, |inner| inner.any(of, half));
                Exp::NewVar(x, self.any(Integer, half), body)
            }
            (8, Some(k)) => Exp::Binary(Binary::Throw, variable(k), self.any(Integer, half)),
            _ => {
                let bound = self.pick(&[Integer, Integer, Boolean, Function, Pair, List]);
                let (x, body) = self.binding(bound, |inner| inner.any(of, half));
                Exp::Let(vec![(pattern(x), self.any(bound, half))], body)
            }
        }
        .into()
    }

    /// A form that gives this type.
    fn own(&mut self, of: Type, size: usize) -> Expression {
        let half = size / 2;
        let n = |generator: &mut Self| generator.any(Integer, half);
        match of {
            Boolean => match self.below(4) {
                0 => unary(Unary::Not, self.any(Boolean, half)),
                1 => {
                    let operation =
                        self.pick(&[Binary::And, Binary::Or, Binary::Implies, Binary::Iff]);
                    binary(self.any(Boolean, half), operation, self.any(Boolean, half))
                }
                _ => binary(n(self), Binary::Compare(self.pick(&Relation::ALL)), n(self)),
            },
            Function => self.function(Integer, Integer, size - 1),
            Pair => Exp::Tuple(vec![n(self), n(self)]).into(),
            Alternative => unary(Unary::Tag(self.below(2)), n(self)),
            List => binary(n(self), Binary::Cons, self.any(List, half)),
            Reference => unary(Unary::MkRef, n(self)),
            Integer | Continuation => self.computation(size),
        }
    }

    /// A form that gives an integer.
    fn computation(&mut self, size: usize) -> Expression {
        let half = size / 2;
        let n = |generator: &mut Self| generator.any(Integer, half);
        match self.below(self.allowed(9, 14, 16)) {
            0 => unary(Unary::Negate, n(self)),
            1 => unary(Unary::Field(self.below(2)), self.any(Pair, size - 1)),
            2 | 3 => binary(self.any(Function, half), Binary::Apply, n(self)),
            4 => self.countdown(half),
            5 => {
                let operator = self.pick(&[Operator::Divide, Operator::Remainder]);
                binary(n(self), Binary::Arithmetic(operator), integer(1 + self.below(3)))
            }
            9 | 10 => unary(Unary::Val, self.any(Reference, half)),
            11 | 12 => {
                let target = self.leaf(Reference);
                binary(
                    target.clone(),
                    Binary::Assign,
                    binary(unary(Unary::Val, target), ADD, n(self)),
                )
            }
            13 => unary(Unary::Write, n(self)),
            14 | 15 => unary(Unary::Callcc, self.function(Continuation, Integer, size - 1)),
            _ => {
                let operator = self.pick(&[Operator::Add, Operator::Subtract, Operator::Multiply]);
                binary(n(self), Binary::Arithmetic(operator), n(self))
            }
        }
    }

    /// A recursion that adds up an expression a few times.
    fn countdown(&mut self, size: usize) -> Expression {
        let call = |n| binary(variable("s"), Binary::Apply, n);
        let rest = call(binary(variable("n"), SUBTRACT, integer(1)));
        let is_done = binary(variable("n"), Binary::Compare(Relation::Equal), integer(0));
        let body = Exp::If(is_done, integer(0), binary(self.any(Integer, size), ADD, rest));
        let definition = (pattern("s"), abstraction(("n".into(), body.into())));
        Exp::Letrec(vec![definition], call(integer(self.below(4)))).into()
    }
}

/// Closed programs, of which most give an integer, a boolean, a pair or a list. None reads input.
impl Arbitrary for Expression {
    fn arbitrary(g: &mut Gen) -> Self {
        let (rng, size) = (&mut source(g), g.size());
        let mut generator = Generator::new(rng, Sort::default());
        let of = generator.pick(&[Integer, Integer, Integer, Boolean, Pair, List]);
        generator.any(of, size)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink(self, Some(Exp::Integer(Int::ZERO))))
    }
}

/// An expression for a metavariable. It may use the reference `r` and the continuation `k`.
pub(super) fn phrase(rng: &mut Rng, size: usize, sort: Sort) -> Expression {
    let mut generator = Generator::new(rng, sort);
    generator.declare("r", Reference, Effects::State);
    generator.declare("k", Continuation, Effects::Control);
    if sort.is_context {
        generator.declare(HOLE, Integer, Effects::None);
    }
    let others = [Boolean, Boolean, Function, Function, Pair, Alternative, List, Reference];
    let of = match sort.kind {
        Some(Kind::Boolean) => Boolean,
        Some(Kind::Function) => Function,
        None if generator.below(2) == 0 => generator.pick(&others[..8 - usize::from(sort.is_pure)]),
        _ => Integer,
    };
    generator.any(of, size)
}
