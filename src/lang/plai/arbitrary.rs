//! Random closed programs. They are typed, so they fail only where they are meant to.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{Exp, Expression, Program};
use crate::check::law::grammar::HOLE;
use crate::check::law::shrink::shrink;
use crate::check::law::sort::{Kind, Risk, Sort};
use crate::domain::deeper;
use crate::lang::kernel::generator::{self, Effects};
use crate::store::random::source;
use crate::store::{Int, Name};

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    /// A number that is never assigned.
    Constant,
    /// From numbers to numbers.
    Function,
    /// Of a number.
    Box,
}

type Generator<'a> = generator::Generator<'a, Type>;

fn number(n: impl Into<Int>) -> Expression {
    Exp::Integer(n.into()).into()
}

fn identifier(name: impl Into<Name>) -> Expression {
    Exp::Variable(name.into()).into()
}

impl Generator<'_> {
    fn any(&mut self, of: Type, size: usize) -> Expression {
        match self.mishap() {
            Risk::Errors => Exp::OpenBox(number(0)).into(),
            Risk::Divergence => {
                let twice = Exp::Application(identifier("x"), identifier("x"));
                let twice = Expression::new(Exp::Fun("x".into(), twice.into()));
                Exp::Application(twice.clone(), twice).into()
            }
            Risk::None if size <= 1 => self.leaf(of),
            Risk::None if self.below(5) < 2 => deeper(|| self.common(of, size)).into(),
            Risk::None => deeper(|| self.own(of, size)).into(),
        }
    }

    fn leaf(&mut self, of: Type) -> Expression {
        let wanted = if of == Type::Number { self.pick(&[of, Type::Constant]) } else { of };
        match self.variable(wanted).filter(|_| self.below(5) > 0) {
            Some(name) => identifier(name),
            None if of == Type::Number => number(self.below(8) as i64 - 2),
            None => self.own(of, 1).into(),
        }
    }

    /// A form that can have any type.
    fn common(&mut self, of: Type, size: usize) -> Exp {
        let (half, third) = (size / 2, size / 3);
        let has_state = self.effects >= Effects::State;
        match self.below(4) {
            0 => Exp::If0(self.any(Type::Number, third), self.any(of, third), self.any(of, third)),
            1 if has_state => Exp::Seqn(self.any(Type::Number, half), self.any(of, half)),
            _ => {
                let kinds = [Type::Number, Type::Function, Type::Box];
                let bound = self.pick(&kinds[..if has_state { 3 } else { 2 }]);
                let value = self.any(bound, half);
                let (x, body) = self.binding(bound, |inner| inner.any(of, half));
                Exp::With(x, value, body)
            }
        }
    }

    /// A form that gives this type.
    fn own(&mut self, of: Type, size: usize) -> Exp {
        let half = size / 2;
        let n = |generator: &mut Self| generator.any(Type::Number, half);
        let forms = match self.effects {
            Effects::None => 6,
            Effects::State => 11,
            Effects::Control => 13,
        };
        match (of, self.below(forms), self.variable(Type::Number)) {
            (Type::Function, ..) => {
                let (x, body) =
                    self.binding(Type::Number, |inner| inner.any(Type::Number, size - 1));
                Exp::Fun(x, body)
            }
            (Type::Box, ..) => Exp::NewBox(n(self)),
            (_, 1, _) => Exp::Subtract(n(self), n(self)),
            (_, 2, _) => Exp::Multiply(n(self), n(self)),
            (_, 3 | 4, _) => Exp::Application(self.any(Type::Function, half), n(self)),
            (_, 5, _) => self.countdown(half),
            (_, 6 | 7, _) => Exp::OpenBox(self.any(Type::Box, half)),
            (_, 8, _) => {
                let target = self.leaf(Type::Box);
                Exp::SetBox(target.clone(), Exp::Add(Exp::OpenBox(target).into(), n(self)).into())
            }
            (_, 9, Some(x)) => Exp::Set(x, n(self)),
            (_, 10, Some(argument)) => {
                let (x, body) = self.binding(Type::Number, n);
                Exp::Application(Exp::Refun(x, body).into(), identifier(argument))
            }
            (_, 11 | 12, _) => {
                let (k, body) = self.binding(Type::Function, n);
                Exp::Bindcc(k, body)
            }
            _ => Exp::Add(n(self), n(self)),
        }
    }

    /// A recursion that adds up an expression a few times.
    fn countdown(&mut self, size: usize) -> Exp {
        let call = |n| Expression::new(Exp::Application(identifier("s"), n));
        let rest = call(Exp::Subtract(identifier("n"), number(1)).into());
        let step = Exp::Add(self.any(Type::Number, size), rest);
        let body = Exp::If0(identifier("n"), number(0), step.into());
        Exp::Rec("s".into(), Exp::Fun("n".into(), body.into()).into(), call(number(self.below(4))))
    }
}

/// Closed programs with every form but `deffun`, of which most give a number.
impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        Generator::new(&mut source(g), Sort::default()).any(Type::Number, g.size()).into()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new(
            shrink(&self.body, Some(Exp::Integer(Int::ZERO)))
                .map(move |body| Self { body, ..whole.clone() }),
        )
    }
}

/// An expression for a metavariable. It may use the box `r`, the variable `v` and the continuation `k`.
pub(super) fn phrase(rng: &mut Rng, size: usize, sort: Sort) -> Expression {
    let mut generator = Generator::new(rng, sort);
    generator.declare("r", Type::Box, Effects::State);
    generator.declare("v", Type::Number, Effects::State);
    generator.declare("k", Type::Function, Effects::Control);
    if sort.is_context {
        generator.declare(HOLE, Type::Constant, Effects::None);
    }
    let of = match (sort.kind, generator.below(8)) {
        (Some(Kind::Function), _) | (None, 0 | 1) => Type::Function,
        (None, 2) if !sort.is_pure => Type::Box,
        _ => Type::Number,
    };
    generator.any(of, size)
}
