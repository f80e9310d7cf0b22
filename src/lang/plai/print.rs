//! From programs to text.

use std::fmt;

use super::ast::Definition;
use super::{Exp, Program};
use crate::syntax::Separated;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Definition { name, parameters, body } in &self.definitions {
            let header = Separated([name].into_iter().chain(parameters), " ");
            write!(f, "{{deffun {{{header}}} {body}}} ")?;
        }
        self.body.fmt(f)
    }
}

debug_as_display!(quoted Program);

impl fmt::Display for Exp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(n) => write!(f, "{n}"),
            Self::Variable(x) => write!(f, "{x}"),
            Self::Add(a, b) => write!(f, "{{+ {a} {b}}}"),
            Self::Subtract(a, b) => write!(f, "{{- {a} {b}}}"),
            Self::Multiply(a, b) => write!(f, "{{* {a} {b}}}"),
            Self::With(x, value, body) => write!(f, "{{with {{{x} {value}}} {body}}}"),
            Self::Rec(x, value, body) => write!(f, "{{rec {{{x} {value}}} {body}}}"),
            Self::Fun(x, body) => write!(f, "{{fun {{{x}}} {body}}}"),
            Self::Refun(x, body) => write!(f, "{{refun {{{x}}} {body}}}"),
            Self::Application(operator, operand) => write!(f, "{{{operator} {operand}}}"),
            Self::If0(test, zero, other) => write!(f, "{{if0 {test} {zero} {other}}}"),
            Self::NewBox(value) => write!(f, "{{newbox {value}}}"),
            Self::SetBox(target, value) => write!(f, "{{setbox {target} {value}}}"),
            Self::OpenBox(target) => write!(f, "{{openbox {target}}}"),
            Self::Seqn(first, second) => write!(f, "{{seqn {first} {second}}}"),
            Self::Set(x, value) => write!(f, "{{set {x} {value}}}"),
            Self::Bindcc(k, body) => write!(f, "{{bindcc {k} {body}}}"),
            Self::Divide(a, b) => write!(f, "{{/ {a} {b}}}"),
            Self::Function(xs, body) => write!(f, "{{fun {{{}}} {body}}}", Separated(xs, " ")),
            Self::Call(operator, operands) => {
                write!(f, "{{{}}}", Separated([operator].into_iter().chain(operands), " "))
            }
            Self::WithAll(bindings, body) => {
                f.write_str("{with {")?;
                for (k, (x, value)) in bindings.iter().enumerate() {
                    write!(f, "{}{{{x} {value}}}", if k == 0 { "" } else { " " })?;
                }
                write!(f, "}} {body}}}")
            }
            Self::Try(body, handler) => write!(f, "{{try {body} catch {handler}}}"),
            Self::Throw => f.write_str("{throw}"),
        }
    }
}
