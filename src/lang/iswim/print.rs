//! From expressions to text, in the book's symbols.

use std::fmt::{self, Display, Formatter};

use super::notation::Level;
use super::{Binary, Exp, Expression, Pat, Pattern, Unary};
use crate::syntax::Separated;

impl Exp {
    /// The loosest level at which it needs no parentheses.
    fn level(&self) -> Level {
        match self {
            Self::Integer(n) if n.sign().is_lt() => Level::Sum,
            Self::Integer(_) | Self::Variable(_) | Self::Keyword(_) | Self::Tuple(_) => {
                Level::Selection
            }
            Self::Sumcase(..) | Self::Listcase(..) => Level::Application,
            Self::Unary(operation, _) => operation.notation().1,
            Self::Binary(operation, ..) => operation.levels()[1],
            _ => Level::Assignment,
        }
    }
}

/// An expression at a place where only operations of this level need no parentheses.
struct At<'a>(Level, &'a Expression);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self(level, e) = self;
        if e.form().level() < *level { write!(f, "({e})") } else { e.fmt(f) }
    }
}

fn body(e: &Expression) -> At<'_> {
    At(Level::Assignment, e)
}

fn define(
    f: &mut Formatter<'_>,
    keyword: &str,
    definitions: &[(Pattern, Expression)],
    e: &Expression,
) -> fmt::Result {
    let separators = std::iter::once(keyword).chain(std::iter::repeat(","));
    for (separator, (pattern, value)) in separators.zip(definitions) {
        write!(f, "{separator} {pattern} ≡ {}", body(value))?;
    }
    write!(f, " in {}", body(e))
}

impl Display for Exp {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(n) => write!(f, "{n}"),
            Self::Variable(name) => write!(f, "{name}"),
            Self::Keyword(word) => f.write_str(word.symbol()),
            Self::Unary(operation, e) => {
                let (symbol, _, level) = operation.notation();
                let operand = At(level, e);
                match (operation, e.form()) {
                    (Unary::Field(k), Self::Integer(n)) => write!(f, "({n}).{k}"),
                    (Unary::Field(k), _) => write!(f, "{operand}.{k}"),
                    (Unary::Tag(k), _) => write!(f, "@{k} {operand}"),
                    (Unary::Negate | Unary::Not | Unary::Write, _) => {
                        write!(f, "{symbol}{operand}")
                    }
                    _ => write!(f, "{symbol} {operand}"),
                }
            }
            Self::Binary(operation, left, right) => {
                let [before, _, after] = operation.levels();
                let (left, right) = (At(before, left), At(after, right));
                match operation {
                    Binary::Apply => write!(f, "{left} {right}"),
                    Binary::Throw => write!(f, "throw {left} {right}"),
                    Binary::Sequence => write!(f, "{left}; {right}"),
                    _ => write!(f, "{left} {} {right}", operation.symbol()),
                }
            }
            Self::If(test, yes, no) => write!(f, "if {test} then {} else {}", body(yes), body(no)),
            Self::Abstraction(pattern, e) => write!(f, "λ{pattern}. {}", body(e)),
            Self::Tuple(fields) => write!(f, "⟨{}⟩", Separated(fields, ", ")),
            Self::Sumcase(e, branches) => {
                write!(f, "sumcase {e} of ({})", Separated(branches, ", "))
            }
            Self::Listcase(e, empty, other) => write!(f, "listcase {e} of ({empty}, {other})"),
            Self::Let(definitions, e) => define(f, "let", definitions, e),
            Self::Letrec(definitions, e) => define(f, "letrec", definitions, e),
            Self::NewVar(x, first, e) => write!(f, "newvar {x} := {first} in {}", body(e)),
            Self::While(test, e) => write!(f, "while {test} do {}", body(e)),
            Self::Handle(x, handler, e) => write!(f, "handle {x} with {handler} in {}", body(e)),
        }
    }
}

impl Display for Pat {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(name) => write!(f, "{name}"),
            Self::Tuple(parts) => write!(f, "⟨{}⟩", Separated(parts, ", ")),
        }
    }
}
