//! PostFix's trees as text.

use std::cmp::Ordering;
use std::fmt;

use super::{Comm, Commands, Program};
use crate::store::Operator;
use crate::syntax::Separated;

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.body.is_empty() { "" } else { " " };
        write!(f, "(postfix {}{gap}{})", self.arity, self.body)
    }
}

impl fmt::Display for Commands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Separated(&self[..], " ").fmt(f)
    }
}

impl fmt::Display for Comm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(n) => write!(f, "{n}"),
            Self::Sequence(commands) => write!(f, "({commands})"),
            word => f.write_str(word.word()),
        }
    }
}

impl Comm {
    /// The text of a command that is one word.
    pub(super) fn word(&self) -> &'static str {
        match self {
            Self::Constant(_) | Self::Sequence(_) => "",
            Self::Pop => "pop",
            Self::Swap => "swap",
            Self::Dup => "dup",
            Self::Arithmetic(Operator::Add) => "add",
            Self::Arithmetic(Operator::Subtract) => "sub",
            Self::Arithmetic(Operator::Multiply) => "mul",
            Self::Arithmetic(Operator::Divide) => "div",
            Self::Arithmetic(Operator::Remainder) => "rem",
            Self::Compare(Ordering::Less) => "lt",
            Self::Compare(Ordering::Equal) => "eq",
            Self::Compare(Ordering::Greater) => "gt",
            Self::Nget => "nget",
            Self::Sel => "sel",
            Self::Exec => "exec",
        }
    }
}

debug_as_display!(quoted Program);
debug_as_display!(quoted Commands);
