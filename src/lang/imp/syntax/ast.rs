//! The abstract syntax: Reynolds' ⟨intexp⟩, ⟨boolexp⟩ and ⟨comm⟩.

use super::clauses::Clauses;
use super::procedure::{Call, Procedure};
use crate::store::{Int, Name, Operator, Relation};
use crate::syntax::Tree;

/// An integer expression. [`form`](Tree::form) gives the [`IntExp`] at its root.
pub type Expression = Tree<IntExp>;

/// A test or an assertion. [`form`](Tree::form) gives the [`BoolExp`] at its root.
pub type Assertion = Tree<BoolExp>;

/// A command, and so a program. [`form`](Tree::form) gives the [`Comm`] at its root.
pub type Command = Tree<Comm>;

/// The forms of an integer expression.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntExp {
    /// `42`, or `-42`
    Constant(Int),
    /// `x`
    Variable(Name),
    /// `-e`
    Negate(Expression),
    /// `e + f`, and the other operators
    Binary(Operator, Expression, Expression),
    /// `A(e)`
    Element(Name, Expression),
    /// `lower(A)` or `upper(A)`
    Bound(Bound, Name),
}

/// An end of an array's range of indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    /// The first index.
    Lower,
    /// The last index.
    Upper,
}

/// The forms of an assertion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BoolExp {
    /// `true` or `false`
    Constant(bool),
    /// `e < f`, and the other relations
    Compare(Relation, Expression, Expression),
    /// `not p`
    Not(Assertion),
    /// `p and q`, and the other connectives
    Connect(Connective, Assertion, Assertion),
    /// `forall i in a to b. p`, or `exists`
    Quantify(Quantifier, Name, Expression, Expression, Assertion),
}

/// A binary connective. All but `⇔` skip their right side where the left one settles the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Connective {
    /// `∧`
    And,
    /// `∨`
    Or,
    /// `⇒`
    Implies,
    /// `⇔`
    Iff,
}

impl Connective {
    /// The result, where the left side alone settles it.
    pub(crate) fn settled_by(self, left: bool) -> Option<bool> {
        match (self, left) {
            (Self::And, false) => Some(false),
            (Self::Or, true) | (Self::Implies, false) => Some(true),
            _ => None,
        }
    }

    /// The result, from both sides.
    pub(crate) fn of(self, left: bool, right: bool) -> bool {
        self.settled_by(left).unwrap_or(if self == Self::Iff { left == right } else { right })
    }
}

/// A bounded quantifier. It goes upward, and stops at the first index that settles it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `∀`
    ForAll,
    /// `∃`
    Exists,
}

impl Quantifier {
    /// The value over an empty range, which holds until the body gives the other.
    pub(crate) fn unit(self) -> bool {
        self == Self::ForAll
    }
}

/// The forms of a command.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Comm {
    /// `skip`
    Skip,
    /// `x := e`
    Assign(Name, Expression),
    /// `x, y := e, f`: two or more variables at once
    AssignAll(Vec<(Name, Expression)>),
    /// `A(i) := e`
    Update(Name, Expression, Expression),
    /// `A := [e, f, …]`: a new array, which starts at index 0
    AssignArray(Name, Vec<Expression>),
    /// `c; d; …`: two or more commands
    Sequence(Vec<Command>),
    /// `if b then c else d`
    If(Assertion, Command, Command),
    /// `while b do c`
    While(Assertion, Command),
    /// `repeat c until b`
    Repeat(Command, Assertion),
    /// `for i := a to b do c`
    For(Name, Expression, Expression, Command),
    /// `newvar x := e in c`
    NewVar(Name, Expression, Command),
    /// `newarray A(a to b) := e in c`
    NewArray(Name, Expression, Expression, Expression, Command),
    /// `fail`, or `fail label`
    Fail(Option<Name>),
    /// `catchin c with d`, which catches every failure, or `catch label in c with d`
    Catch(Option<Name>, Command, Command),
    /// `!e`
    Write(Expression),
    /// `?x`
    Read(Name),
    /// `if b → c □ … fi`
    Alternative(Vec<(Assertion, Command)>),
    /// `do b → c □ … od`
    Repetition(Vec<(Assertion, Command)>),
    /// `c ∥ d ∥ …`: two or more processes
    Parallel(Vec<Command>),
    /// `crit c`
    Critical(Command),
    /// `await b then c`
    Await(Assertion, Command),
    /// `channel h in c`
    Channel(Name, Command),
    /// `h ! e` or `h ? x`
    Communicate(Communication),
    /// `h ? x ▷ c □ …`
    Select(Vec<(Communication, Command)>),
    /// `assert p`
    Assert(Assertion),
    /// `assume p`
    Assume(Assertion),
    /// `{p}` between commands, which means `skip`
    Annotation(Assertion),
    /// The body of a loop, with that loop's clauses. It means the body. In `do … od` it is the body
    /// of the first arm.
    Annotated(Clauses, Command),
    /// Declarations that see each other, and the program that may call them and may `return`.
    Procedures(Vec<Procedure>, Command),
    /// A call of one of the procedures around it. The parser moves each call out of its expression.
    Call(Box<Call>),
    /// `return` or `return e`, within [`Procedures`](Self::Procedures). In the program itself, e is
    /// assigned to `result`.
    Return(Option<Expression>),
}

/// One side of a rendezvous. `E` is an expression, or in an algebra its meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Communication<E = Expression> {
    /// `h ! e`
    Send(Name, E),
    /// `h ? x`
    Receive(Name, Name),
}
