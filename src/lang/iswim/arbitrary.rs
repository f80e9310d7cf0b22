//! Random closed programs. They are typed, so they fail only where they are meant to.

use quickcheck::{Arbitrary, Gen};

use super::{Binary, Exp, Expression, Keyword, Pat, Pattern, Unary, meaning_with, parse};
use crate::check::Meaning;
use crate::domain::deeper;
use crate::lang::kernel::generator::{self, Effects};
use crate::lang::kernel::schema::{HOLE, Schematic, Sort};
use crate::lang::kernel::{Input, Options, Outcome};
use crate::store::{Name, Operator, Relation};
use crate::syntax::SyntaxError;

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
        if self.fails() {
            let twice =
                abstraction(("x".into(), binary(variable("x"), Binary::Apply, variable("x"))));
            let error = Exp::Keyword(self.pick(&[Keyword::Error, Keyword::TypeError])).into();
            return self.pick(&[error, binary(twice.clone(), Binary::Apply, twice)]);
        }
        if size <= 1 {
            return self.leaf(of);
        }
        deeper(|| if self.below(5) < 2 { self.common(of, size) } else { self.own(of, size) })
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
            Effects::None | Effects::Failure => pure,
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
        let call = |n| binary(variable("sum"), Binary::Apply, n);
        let rest = call(binary(variable("n"), SUBTRACT, integer(1)));
        let is_done = binary(variable("n"), Binary::Compare(Relation::Equal), integer(0));
        let body = Exp::If(is_done, integer(0), binary(self.any(Integer, size), ADD, rest));
        let definition = (pattern("sum"), abstraction(("n".into(), body.into())));
        Exp::Letrec(vec![definition], call(integer(self.below(4)))).into()
    }
}

/// Closed programs, of which most give an integer, a boolean, a pair or a list. None reads input.
impl Arbitrary for Expression {
    fn arbitrary(g: &mut Gen) -> Self {
        let size = g.size();
        let mut generator = Generator::new(g, Effects::Control, &[]);
        generator.effects = generator.pick(&[Effects::Failure, Effects::State, Effects::Control]);
        let of = generator.pick(&[Integer, Integer, Integer, Boolean, Pair, List]);
        generator.any(of, size)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(generator::shrink(self))
    }
}

impl Schematic for Exp {
    fn generate(g: &mut Gen, sort: Sort, effects: Effects) -> Expression {
        let scope = [
            (sort == Sort::Context).then_some((HOLE, Integer)),
            (effects >= Effects::State).then_some(("r", Reference)),
            (effects >= Effects::Control).then_some(("k", Continuation)),
        ];
        let (size, scope) = (g.size(), scope.into_iter().flatten().collect::<Vec<_>>());
        let of = if sort == Sort::Function { Function } else { Integer };
        Generator::new(g, effects, &scope).any(of, size)
    }

    fn enclose(e: &Expression) -> String {
        match e.form() {
            Self::Integer(_) | Self::Variable(_) | Self::Keyword(_) => e.to_string(),
            _ => format!("({e})"),
        }
    }

    fn surround(text: String, effects: Effects) -> String {
        let text = match effects {
            Effects::None | Effects::Failure => return text,
            Effects::State => text,
            Effects::Control => format!("callcc λk. ({text})"),
        };
        format!("newvar r := 0 in (!({text}); val r)")
    }

    fn meaning(text: &str, options: &Options) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        meaning_with(&parse(text)?, options)
    }
}
