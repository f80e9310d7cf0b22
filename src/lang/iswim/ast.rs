//! The abstract syntax: Reynolds' ⟨exp⟩ and ⟨pat⟩ of chapters 11 to 14, with all their sugar.

use crate::domain::deeper;
use crate::store::{Int, Name, Operator, Relation};
use crate::syntax::Tree;

/// An expression, and so a program. [`form`](Tree::form) gives the [`Exp`] at its root.
pub type Expression = Tree<Exp>;

/// A pattern. [`form`](Tree::form) gives the [`Pat`] at its root.
pub type Pattern = Tree<Pat>;

/// The forms of an expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exp {
    /// `42`. In text, a negative number is a [negation](Unary::Negate).
    Integer(Int),
    /// `x`
    Variable(Name),
    /// `nil`, and the other forms that have no parts
    Keyword(Keyword),
    /// `val e`, and the other forms that have one
    Unary(Unary, Expression),
    /// `e + f`, and the other forms that have two
    Binary(Binary, Expression, Expression),
    /// `if e then f else g`
    If(Expression, Expression, Expression),
    /// `λp. e`
    Abstraction(Pattern, Expression),
    /// `⟨e, f, …⟩`
    Tuple(Vec<Expression>),
    /// `sumcase e of (f, g, …)`
    Sumcase(Expression, Vec<Expression>),
    /// `listcase e of (f, g)`
    Listcase(Expression, Expression, Expression),
    /// `let p ≡ e, … in f`
    Let(Vec<(Pattern, Expression)>, Expression),
    /// `letrec p ≡ e, … in f`
    Letrec(Vec<(Pattern, Expression)>, Expression),
    /// `newvar x := e in f`
    NewVar(Name, Expression, Expression),
    /// `while e do f`
    While(Expression, Expression),
    /// `handle x with e in f`
    Handle(Name, Expression, Expression),
}

/// The forms of a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pat {
    /// `x`
    Variable(Name),
    /// `⟨p, q, …⟩`
    Tuple(Vec<Pattern>),
}

/// A word that is an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keyword {
    /// `true`
    True,
    /// `false`
    False,
    /// `nil`
    Nil,
    /// `skip`
    Skip,
    /// `error`
    Error,
    /// `typeerror`
    TypeError,
    /// `readint`
    ReadInt,
    /// `readbool`
    ReadBool,
    /// `mkexception`
    MkException,
}

/// An operation on one expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// `−e`
    Negate,
    /// `¬e`
    Not,
    /// `e.k`
    Field(usize),
    /// `@k e`
    Tag(usize),
    /// `callcc e`
    Callcc,
    /// `mkref e`
    MkRef,
    /// `val e`
    Val,
    /// `raise e`
    Raise,
    /// `!e`
    Write,
    /// `rec e`
    Rec,
}

/// An operation on two expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// `e f`
    Apply,
    /// `throw e f`
    Throw,
    /// `e + f`, and the other operators
    Arithmetic(Operator),
    /// `e < f`, and the other relations
    Compare(Relation),
    /// `e =ref f`
    SameRef,
    /// `e ∧ f`
    And,
    /// `e ∨ f`
    Or,
    /// `e ⇒ f`
    Implies,
    /// `e ⇔ f`
    Iff,
    /// `e :: f`
    Cons,
    /// `e := f`
    Assign,
    /// `e; f`
    Sequence,
}

impl Pattern {
    /// The variables that it binds, from the left.
    pub(super) fn variables(&self) -> Vec<Name> {
        match self.form() {
            Pat::Variable(name) => vec![name.clone()],
            Pat::Tuple(parts) => deeper(|| parts.iter().flat_map(Self::variables).collect()),
        }
    }
}
