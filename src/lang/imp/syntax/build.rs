//! Trees without text: the common constructs as functions, and operators on expressions.
//!
//! Any other construct is its form, as in `Comm::Critical(c).into()`. A tree prints as text that
//! parses back, so long as text can spell its names.
//!
//! ```
//! use kleene::imp::build::{assign, seq, var, while_do};
//!
//! let turn = seq(assign("y", var("y") * var("x")), assign("x", var("x") - 1));
//! let factorial = seq(assign("y", 1), while_do(var("x").greater_than(0), turn));
//! assert_eq!(factorial.to_string(), "y := 1; while x > 0 do (y := y * x; x := x - 1)");
//! ```

use std::ops;

use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Connective, Expression, IntExp};
use crate::store::{Int, Name, Operator, Relation};

/// `42`
pub fn int(n: impl Into<Int>) -> Expression {
    IntExp::Constant(n.into()).into()
}

/// `x`
pub fn var(x: impl Into<Name>) -> Expression {
    IntExp::Variable(x.into()).into()
}

/// `A(i)`
pub fn element(array: impl Into<Name>, index: impl Into<Expression>) -> Expression {
    IntExp::Element(array.into(), index.into()).into()
}

/// `true` or `false`
pub fn truth(value: bool) -> Assertion {
    BoolExp::Constant(value).into()
}

/// `skip`
pub fn skip() -> Command {
    Comm::Skip.into()
}

/// `fail`
pub fn fail() -> Command {
    Comm::Fail(None).into()
}

/// `x := e`
pub fn assign(x: impl Into<Name>, e: impl Into<Expression>) -> Command {
    Comm::Assign(x.into(), e.into()).into()
}

/// `A(i) := e`
pub fn update(
    array: impl Into<Name>,
    index: impl Into<Expression>,
    e: impl Into<Expression>,
) -> Command {
    Comm::Update(array.into(), index.into(), e.into()).into()
}

/// `c; d`, as one flat sequence.
///
/// It appends in place, so a program that grows at its end is built in linear time.
pub fn seq(mut c: Command, d: Command) -> Command {
    let Comm::Sequence(commands) = c.form_mut() else { return sequence([c, d]) };
    commands.extend_from_slice(steps(&d));
    c.at(None)
}

/// `c; d; …`, as one flat sequence. One command is itself, and none is `skip`.
pub fn sequence(commands: impl IntoIterator<Item = Command>) -> Command {
    let mut flat = Vec::new();
    commands.into_iter().for_each(|c| flat.extend_from_slice(steps(&c)));
    if flat.len() > 1 { Comm::Sequence(flat).into() } else { flat.pop().unwrap_or_else(skip) }
}

fn steps(c: &Command) -> &[Command] {
    if let Comm::Sequence(commands) = c.form() { commands } else { std::slice::from_ref(c) }
}

/// `if b then c else d`
pub fn if_then_else(b: Assertion, c: Command, d: Command) -> Command {
    Comm::If(b, c, d).into()
}

/// `while b do c`
pub fn while_do(b: Assertion, c: Command) -> Command {
    Comm::While(b, c).into()
}

/// `repeat c until b`
pub fn repeat_until(c: Command, b: Assertion) -> Command {
    Comm::Repeat(c, b).into()
}

/// `for i := first to last do c`
pub fn for_do(
    i: impl Into<Name>,
    first: impl Into<Expression>,
    last: impl Into<Expression>,
    c: Command,
) -> Command {
    Comm::For(i.into(), first.into(), last.into(), c).into()
}

/// `newvar x := e in c`
pub fn newvar(x: impl Into<Name>, e: impl Into<Expression>, c: Command) -> Command {
    Comm::NewVar(x.into(), e.into(), c).into()
}

macro_rules! constants {
    ($($Number:ty),*) => {$(
        impl From<$Number> for Expression {
            fn from(n: $Number) -> Self {
                int(n)
            }
        }
    )*};
}

constants!(Int, i32, i64);

macro_rules! operators {
    ($($Trait:ident::$method:ident = $operator:ident),*) => {$(
        impl<E: Into<Self>> ops::$Trait<E> for Expression {
            type Output = Self;

            fn $method(self, right: E) -> Self {
                IntExp::Binary(Operator::$operator, self, right.into()).into()
            }
        }
    )*};
}

operators!(
    Add::add = Add,
    Sub::sub = Subtract,
    Mul::mul = Multiply,
    Div::div = Divide,
    Rem::rem = Remainder
);

impl ops::Neg for Expression {
    type Output = Self;

    fn neg(self) -> Self {
        IntExp::Negate(self).into()
    }
}

macro_rules! comparisons {
    ($($(#[$doc:meta])* $method:ident = $relation:ident),*) => {
        impl Expression {$(
            $(#[$doc])*
            pub fn $method(self, right: impl Into<Self>) -> Assertion {
                BoolExp::Compare(Relation::$relation, self, right.into()).into()
            }
        )*}
    };
}

comparisons! {
    /// `e = f`
    equal_to = Equal,
    /// `e ≠ f`
    not_equal_to = NotEqual,
    /// `e < f`
    less_than = Less,
    /// `e ≤ f`
    at_most = AtMost,
    /// `e > f`
    greater_than = Greater,
    /// `e ≥ f`
    at_least = AtLeast
}

impl Assertion {
    /// `p ∧ q`
    pub fn and(self, q: Self) -> Self {
        BoolExp::Connect(Connective::And, self, q).into()
    }

    /// `p ∨ q`
    pub fn or(self, q: Self) -> Self {
        BoolExp::Connect(Connective::Or, self, q).into()
    }

    /// `p ⇒ q`
    pub fn implies(self, q: Self) -> Self {
        BoolExp::Connect(Connective::Implies, self, q).into()
    }
}

impl ops::Not for Assertion {
    type Output = Self;

    fn not(self) -> Self {
        BoolExp::Not(self).into()
    }
}
