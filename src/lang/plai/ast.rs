//! The abstract syntax: the union of the book's languages from AE to KCFAE.

use crate::store::{Int, Name};
use crate::syntax::Tree;

/// Some function definitions, which all see each other, and an expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub(super) definitions: Vec<Definition>,
    pub(super) body: Expression,
}

/// `{deffun {name parameter} body}`
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Definition {
    pub name: Name,
    pub parameter: Name,
    pub body: Expression,
}

impl Program {
    /// The expression after the definitions.
    pub fn body(&self) -> &Expression {
        &self.body
    }

    /// The program with `rewrite` applied to its expression, and to the body of each definition.
    #[must_use]
    pub fn map(&self, mut rewrite: impl FnMut(&Expression) -> Expression) -> Self {
        let define = |old: &Definition| Definition { body: rewrite(&old.body), ..old.clone() };
        Self {
            definitions: self.definitions.iter().map(define).collect(),
            body: rewrite(&self.body),
        }
    }
}

/// The program without definitions.
impl From<Expression> for Program {
    fn from(body: Expression) -> Self {
        Self { definitions: Vec::new(), body }
    }
}

/// An expression. [`form`](Tree::form) gives the [`Exp`] at its root.
pub type Expression = Tree<Exp>;

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exp {
    /// `42`
    Integer(Int),
    /// `x`
    Variable(Name),
    /// `{+ e f}`
    Add(Expression, Expression),
    /// `{- e f}`
    Subtract(Expression, Expression),
    /// `{* e f}`
    Multiply(Expression, Expression),
    /// `{with {x e} f}`
    With(Name, Expression, Expression),
    /// `{rec {x e} f}`
    Rec(Name, Expression, Expression),
    /// `{fun {x} e}`
    Fun(Name, Expression),
    /// `{refun {x} e}`
    Refun(Name, Expression),
    /// `{e f}`
    Application(Expression, Expression),
    /// `{if0 e f g}`
    If0(Expression, Expression, Expression),
    /// `{newbox e}`
    NewBox(Expression),
    /// `{setbox e f}`
    SetBox(Expression, Expression),
    /// `{openbox e}`
    OpenBox(Expression),
    /// `{seqn e f}`
    Seqn(Expression, Expression),
    /// `{set x e}`
    Set(Name, Expression),
    /// `{bindcc k e}`, or `withcc`
    Bindcc(Name, Expression),
}
