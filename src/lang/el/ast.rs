//! The abstract syntax of EL.

use std::cmp::Ordering;

use super::print::{arithmetic_word, relational_word};
use crate::store::{Int, Operator};
use crate::syntax::{Form, Part, Span, Tree};

/// `(el N NE)`: an expression over N integer arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub(crate) dialect: Dialect,
    pub(crate) arity: usize,
    pub(crate) body: Expression,
}

impl Program {
    /// `(el arity body)`
    pub fn new(arity: usize, body: Expression) -> Self {
        Self { dialect: Dialect::El, arity, body }
    }

    /// The language that its head names.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The expression that gives its answer.
    pub fn body(&self) -> &Expression {
        &self.body
    }

    /// The number of nodes in its body.
    pub fn size(&self) -> usize {
        Phrase::Num(&self.body).walk().count()
    }
}

/// The three languages, each of which contains those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dialect {
    /// `(elmm NE)`: arithmetic on numerals.
    Elmm,
    /// `(elm N NE)`, which adds `arg`.
    Elm,
    /// `(el N NE)`, which adds `if` and the conditions.
    El,
}

/// A numerical expression.
pub type Expression = Tree<NumExp>;

/// The forms of a numerical expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum NumExp {
    /// `N`
    Constant(Int),
    /// `(arg N)`, which counts from 1
    Argument(Int),
    /// `(+ NE NE)`, and likewise `-`, `*`, `/` and `%`
    Arithmetic(Operator, Expression, Expression),
    /// `(if BE NE NE)`
    If(Condition, Expression, Expression),
}

/// A boolean expression.
pub type Condition = Tree<BoolExp>;

/// The forms of a boolean expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum BoolExp {
    /// `true` or `false`
    Constant(bool),
    /// `(< NE NE)`, `(= NE NE)` or `(> NE NE)`
    Compare(Ordering, Expression, Expression),
    /// `(and BE BE)` or `(or BE BE)`
    Logical(Logical, Condition, Condition),
}

/// A logical operator. It evaluates both of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logical {
    /// `and`
    And,
    /// `or`
    Or,
}

impl Form for Program {
    fn parts(&mut self) -> Vec<Part<'_>> {
        parts!["el", &mut self.body]
    }
}

impl Form for NumExp {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Self::Constant(n) => parts![n],
            Self::Argument(index) => parts!["arg", index],
            Self::Arithmetic(a, e, f) => parts![arithmetic_word(*a), e, f],
            Self::If(b, e, f) => parts!["if", b, e, f],
        }
    }
}

impl Form for BoolExp {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Self::Constant(value) => parts![if *value { "true" } else { "false" }],
            Self::Compare(r, e, f) => parts![relational_word(*r), e, f],
            Self::Logical(l, p, q) => parts![if *l == Logical::And { "and" } else { "or" }, p, q],
        }
    }
}

/// A phrase of either sort, for the questions that need no semantics.
#[derive(Clone, Copy)]
pub(crate) enum Phrase<'a> {
    Num(&'a Expression),
    Bool(&'a Condition),
}

impl Phrase<'_> {
    pub fn span(self) -> Option<Span> {
        match self {
            Self::Num(e) => e.span(),
            Self::Bool(b) => b.span(),
        }
    }

    /// The phrase and all that it contains, each with its depth from 1.
    pub fn walk(self) -> impl Iterator<Item = (Self, usize)> {
        use Phrase::{Bool, Num};
        let mut pending = vec![(self, 1)];
        std::iter::from_fn(move || {
            let (phrase, depth) = pending.pop()?;
            let parts: &[Self] = match phrase {
                Num(e) => match e.form() {
                    NumExp::Constant(_) | NumExp::Argument(_) => &[],
                    NumExp::Arithmetic(_, e, f) => &[Num(e), Num(f)],
                    NumExp::If(b, e, f) => &[Bool(b), Num(e), Num(f)],
                },
                Bool(b) => match b.form() {
                    BoolExp::Constant(_) => &[],
                    BoolExp::Compare(_, e, f) => &[Num(e), Num(f)],
                    BoolExp::Logical(_, b, c) => &[Bool(b), Bool(c)],
                },
            };
            pending.extend(parts.iter().rev().map(|&part| (part, depth + 1)));
            Some((phrase, depth))
        })
    }
}
