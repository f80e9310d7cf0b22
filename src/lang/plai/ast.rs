//! The abstract syntax: the union of the book's languages from AE to KCFAE.

use crate::store::{Int, Name};
use crate::syntax::{Node, Tree};

/// Some function definitions, which all see each other, and an expression.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub(super) definitions: Vec<Definition>,
    pub(super) body: Expression,
}

/// `{deffun {name parameter …} body}`
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Definition {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expression,
}

impl Program {
    /// The expression after the definitions.
    pub fn body(&self) -> &Expression {
        &self.body
    }

    /// The body of each definition, and the expression.
    pub(super) fn bodies(&self) -> impl Iterator<Item = &Expression> {
        self.definitions.iter().map(|definition| &definition.body).chain([&self.body])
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
    /// `{/ e f}`
    Divide(Expression, Expression),
    /// `{fun {x …} e}`, with no parameter or with several
    Function(Vec<Name>, Expression),
    /// `{e f …}`, with no argument or with several
    Call(Expression, Vec<Expression>),
    /// `{with {{x e} …} f}`, with several bindings
    WithAll(Vec<(Name, Expression)>, Expression),
    /// `{try e catch f}`
    Try(Expression, Expression),
    /// `{throw}`
    Throw,
}

form_of_node!(Exp);

impl Node for Exp {
    fn children_mut(&mut self) -> Vec<&mut Expression> {
        use Exp::*;
        match self {
            Integer(_) | Variable(_) | Throw => Vec::new(),
            NewBox(a) | OpenBox(a) | Set(_, a) | Fun(_, a) | Refun(_, a) | Bindcc(_, a) => vec![a],
            Add(a, b) | Subtract(a, b) | Multiply(a, b) | Application(a, b) => vec![a, b],
            SetBox(a, b) | Seqn(a, b) | With(_, a, b) | Rec(_, a, b) => vec![a, b],
            Divide(a, b) | Try(a, b) => vec![a, b],
            Function(_, a) => vec![a],
            Call(a, all) => [a].into_iter().chain(all).collect(),
            WithAll(bindings, a) => bindings.iter_mut().map(|(_, e)| e).chain([a]).collect(),
            If0(a, b, c) => vec![a, b, c],
        }
    }

    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(x) | Self::Set(x, _) = self { Some(x) } else { None }
    }

    fn binds(&self) -> (Vec<Name>, usize) {
        use Exp::*;
        match self {
            Fun(x, _) | Refun(x, _) | Bindcc(x, _) | Rec(x, ..) => (vec![x.clone()], 0),
            With(x, ..) => (vec![x.clone()], 1),
            Function(xs, _) => (xs.clone(), 0),
            WithAll(all, _) => (all.iter().map(|(x, _)| x.clone()).collect(), all.len()),
            _ => (Vec::new(), 0),
        }
    }
}
