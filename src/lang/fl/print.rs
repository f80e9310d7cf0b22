//! Text that parses to the same tree.

use std::fmt::{self, Display};

use super::{Binding, Dialect, Exp, Program};
use crate::syntax::Separated;

/// Items, each after a space.
struct Each<I>(I);

impl<I: IntoIterator<Item: Display> + Clone> Display for Each<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.clone().into_iter().try_for_each(|item| write!(f, " {item}"))
    }
}

/// Items in parentheses.
struct Row<I>(I);

impl<I: IntoIterator<Item: Display> + Clone> Display for Row<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", Separated(self.0.clone(), " "))
    }
}

fn couples<A: Display, B: Display>(
    couples: &[(A, B)],
) -> impl Iterator<Item = Row<[&dyn Display; 2]>> + Clone {
    couples.iter().map(|(a, b)| Row([a as &dyn Display, b]))
}

impl Display for Exp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Exp::*;
        let word = self.keyword().unwrap_or_default();
        match self {
            Unit => f.write_str("#u"),
            Boolean(b) => f.write_str(if *b { "#t" } else { "#f" }),
            Integer(n) => write!(f, "{n}"),
            Symbol(name) => write!(f, "'{name}"),
            Variable(name) => write!(f, "{name}"),
            Apply(operator, operands) => write!(f, "({operator}{})", Each(operands)),
            Error(name) => write!(f, "({word} {name})"),
            Cell(a) => write!(f, "({word} {a})"),
            Call(a, b) | Pair(a, b) | Override(a, b) | Jump(a, b) => write!(f, "({word} {a} {b})"),
            If(a, b, c) => write!(f, "({word} {a} {b} {c})"),
            List(all) | Scand(all) | Scor(all) | Begin(all) | Object(all) => {
                write!(f, "({word}{})", Each(all))
            }
            Proc(x, a) | Rec(x, a) | Select(x, a) | Set(x, a) | Label(x, a) | Raise(x, a) => {
                write!(f, "({word} {x} {a})")
            }
            Trap(x, a, b) | Handle(x, a, b) => write!(f, "({word} {x} {a} {b})"),
            Primop(x, all) => write!(f, "({word} {x}{})", Each(all)),
            Send(x, a, all) => write!(f, "({word} {x} {a}{})", Each(all)),
            Lambda(xs, a) | Conceal(xs, a) | Restrict(xs, a) => {
                write!(f, "({word} {} {a})", Row(xs))
            }
            WithFields(xs, a, b) => write!(f, "({word} {} {a} {b})", Row(xs)),
            Class(xs, all) => write!(f, "({word} {}{})", Row(xs), Each(all)),
            Method(m, x, xs, a) => write!(f, "({word} {m} ({x}{}) {a})", Each(xs)),
            Cond(clauses, a) => write!(f, "({word}{} (else {a}))", Each(couples(clauses))),
            Let(bindings, a) | Letrec(bindings, a) => {
                write!(f, "({word} {} {a})", Row(couples(bindings)))
            }
            Rename(names, a) => write!(f, "({word} {} {a})", Row(couples(names))),
            Record(fields) | Recordrec(fields) => write!(f, "({word}{})", Each(couples(fields))),
        }
    }
}

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.dialect, self.has_library) {
            (Dialect::Hoopla, _) => f.write_str("(program")?,
            (_, true) => write!(f, "(fl {}", Row(&self.formals))?,
            (_, false) => write!(f, "(flk {}", Row(&self.formals))?,
        }
        write!(f, " {}", self.body)?;
        let define = |(name, value): &Binding| write!(f, " (define {name} {value})");
        self.definitions.iter().try_for_each(define)?;
        f.write_str(")")
    }
}

debug_as_display!(quoted Program);
