//! From programs to text.

use std::fmt;

use super::ast::Definition;
use super::{Exp, Program};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Definition { name, parameter, body } in &self.definitions {
            write!(f, "{{deffun {{{name} {parameter}}} {body}}} ")?;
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
        }
    }
}
