//! EL's words, and trees as text.

use std::cmp::Ordering;
use std::fmt;

use super::{BoolExp, Dialect, Logical, NumExp, Program};
use crate::store::Operator;

pub(crate) fn arithmetic_word(operator: Operator) -> &'static str {
    if operator == Operator::Remainder { "%" } else { operator.spellings()[0] }
}

pub(crate) fn relational_word(ordering: Ordering) -> &'static str {
    match ordering {
        Ordering::Less => "<",
        Ordering::Equal => "=",
        Ordering::Greater => ">",
    }
}

/// The head of a program.
impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Elmm => "elmm",
            Self::Elm => "elm",
            Self::El => "el",
        })
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { dialect, arity, body } = self;
        match dialect {
            Dialect::Elmm => write!(f, "({dialect} {body})"),
            Dialect::Elm | Dialect::El => write!(f, "({dialect} {arity} {body})"),
        }
    }
}

debug_as_display!(quoted Program);

impl fmt::Display for NumExp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(n) => write!(out, "{n}"),
            Self::Argument(index) => write!(out, "(arg {index})"),
            Self::Arithmetic(a, e, f) => write!(out, "({} {e} {f})", arithmetic_word(*a)),
            Self::If(b, e, f) => write!(out, "(if {b} {e} {f})"),
        }
    }
}

impl fmt::Display for BoolExp {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(out, "{value}"),
            Self::Compare(r, e, f) => write!(out, "({} {e} {f})", relational_word(*r)),
            Self::Logical(Logical::And, b, c) => write!(out, "(and {b} {c})"),
            Self::Logical(Logical::Or, b, c) => write!(out, "(or {b} {c})"),
        }
    }
}
