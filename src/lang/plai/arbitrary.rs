//! Random closed programs. They are typed, so they fail only where they are meant to.

use quickcheck::{Arbitrary, Gen};

use super::{Exp, Expression, Program, meaning_with, parse};
use crate::check::Meaning;
use crate::domain::deeper;
use crate::lang::kernel::generator::{self, Binding, Effects};
use crate::lang::kernel::schema::{HOLE, Schematic, Sort};
use crate::lang::kernel::{Input, Options, Outcome};
use crate::store::{Int, Name};
use crate::syntax::SyntaxError;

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
        if self.fails() {
            let twice = Exp::Application(identifier("x"), identifier("x"));
            let twice = Expression::new(Exp::Fun("x".into(), twice.into()));
            return self
                .pick(&[Exp::OpenBox(number(0)), Exp::Application(twice.clone(), twice)])
                .into();
        }
        if size <= 1 {
            return self.leaf(of);
        }
        deeper(|| if self.below(5) < 2 { self.common(of, size) } else { self.own(of, size) }).into()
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
            Effects::None | Effects::Failure => 6,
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
        let call = |n| Expression::new(Exp::Application(identifier("sum"), n));
        let rest = call(Exp::Subtract(identifier("n"), number(1)).into());
        let step = Exp::Add(self.any(Type::Number, size), rest);
        let body = Exp::If0(identifier("n"), number(0), step.into());
        Exp::Rec(
            "sum".into(),
            Exp::Fun("n".into(), body.into()).into(),
            call(number(self.below(4))),
        )
    }
}

/// Closed programs with every form but `deffun`, of which most give a number.
impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        let size = g.size();
        let mut generator = Generator::new(g, Effects::Control, &[]);
        generator.effects = generator.pick(&[Effects::Failure, Effects::State, Effects::Control]);
        generator.any(Type::Number, size).into()
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new(generator::shrink(&self.body).map(move |body| Self { body, ..whole.clone() }))
    }
}

impl Binding for Exp {
    fn zero() -> Self {
        Self::Integer(Int::ZERO)
    }

    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(x) | Self::Set(x, _) = self { Some(x) } else { None }
    }

    fn parts_mut(&mut self) -> Vec<(Vec<Name>, &mut Expression)> {
        let free = |e| (Vec::new(), e);
        let under = |x: &Name, e| (vec![x.clone()], e);
        match self {
            Self::Integer(_) | Self::Variable(_) => Vec::new(),
            Self::NewBox(a) | Self::OpenBox(a) | Self::Set(_, a) => vec![free(a)],
            Self::Fun(x, a) | Self::Refun(x, a) | Self::Bindcc(x, a) => vec![under(x, a)],
            Self::Add(a, b)
            | Self::Subtract(a, b)
            | Self::Multiply(a, b)
            | Self::Application(a, b)
            | Self::SetBox(a, b)
            | Self::Seqn(a, b) => vec![free(a), free(b)],
            Self::With(x, a, b) => vec![free(a), under(x, b)],
            Self::Rec(x, a, b) => vec![under(x, a), under(x, b)],
            Self::If0(a, b, c) => vec![free(a), free(b), free(c)],
        }
    }
}

impl Schematic for Exp {
    fn generate(g: &mut Gen, sort: Sort, effects: Effects) -> Expression {
        let scope = [
            (sort == Sort::Context).then_some((HOLE, Type::Constant)),
            (effects >= Effects::State).then_some(("r", Type::Box)),
            (effects >= Effects::State).then_some(("v", Type::Number)),
            (effects >= Effects::Control).then_some(("k", Type::Function)),
        ];
        let (size, scope) = (g.size(), scope.into_iter().flatten().collect::<Vec<_>>());
        let of = if sort == Sort::Function { Type::Function } else { Type::Number };
        Generator::new(g, effects, &scope).any(of, size)
    }

    fn enclose(e: &Expression) -> String {
        e.to_string()
    }

    fn surround(text: String, effects: Effects) -> String {
        let text = match effects {
            Effects::None | Effects::Failure => return text,
            Effects::State => text,
            Effects::Control => format!("{{bindcc k {text}}}"),
        };
        let shown = format!("{{+ {text} {{* 100 {{+ v {{* 100 {{openbox r}}}}}}}}}}");
        // The assignment makes one box under every mechanism.
        format!("{{with {{v 0}} {{with {{r 0}} {{seqn {{set r {{newbox 0}}}} {shown}}}}}}}")
    }

    fn meaning(text: &str, options: &Options) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        meaning_with(&parse(text)?, options)
    }
}
