//! Trees without text: every construct as a function, and operators on expressions.
//!
//! A tree prints as text that parses back, so long as text can spell its names.
//!
//! ```
//! use kleene::imp::build::{assign, seq, var, while_do};
//!
//! let turn = seq(assign("y", var("y") * var("x")), assign("x", var("x") - 1));
//! let factorial = seq(assign("y", 1), while_do(var("x").greater_than(0), turn));
//! assert_eq!(factorial.to_string(), "y := 1; while x > 0 do (y := y * x; x := x - 1)");
//! ```

use std::ops;

use super::phrase::Use;
use super::procedure::{Argument, Call, Procedure, Sorted};
use crate::lang::imp::{
    Assertion, BoolExp, Bound, Clauses, Comm, Command, Communication, Connective, Expression,
    IntExp, Quantifier,
};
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

/// `lower(A)`
pub fn lower(array: impl Into<Name>) -> Expression {
    IntExp::Bound(Bound::Lower, array.into()).into()
}

/// `upper(A)`
pub fn upper(array: impl Into<Name>) -> Expression {
    IntExp::Bound(Bound::Upper, array.into()).into()
}

/// `forall i in first to last. p`
pub fn forall(
    i: impl Into<Name>,
    first: impl Into<Expression>,
    last: impl Into<Expression>,
    p: Assertion,
) -> Assertion {
    BoolExp::Quantify(Quantifier::ForAll, i.into(), first.into(), last.into(), p).into()
}

/// `exists i in first to last. p`
pub fn exists(
    i: impl Into<Name>,
    first: impl Into<Expression>,
    last: impl Into<Expression>,
    p: Assertion,
) -> Assertion {
    BoolExp::Quantify(Quantifier::Exists, i.into(), first.into(), last.into(), p).into()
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

/// `x, y := e, f`. One pair is an assignment, and none is `skip`.
pub fn assign_all(
    pairs: impl IntoIterator<Item = (impl Into<Name>, impl Into<Expression>)>,
) -> Command {
    let mut pairs: Vec<_> = pairs.into_iter().map(|(x, e)| (x.into(), e.into())).collect();
    if pairs.len() > 1 {
        return Comm::AssignAll(pairs).into();
    }
    pairs.pop().map_or_else(skip, |(x, e)| assign(x, e))
}

/// `A := [e, f, …]`
pub fn assign_array(
    array: impl Into<Name>,
    elements: impl IntoIterator<Item: Into<Expression>>,
) -> Command {
    Comm::AssignArray(array.into(), elements.into_iter().map(Into::into).collect()).into()
}

/// `newarray A(first to last) := e in c`
pub fn newarray(
    array: impl Into<Name>,
    first: impl Into<Expression>,
    last: impl Into<Expression>,
    e: impl Into<Expression>,
    c: Command,
) -> Command {
    Comm::NewArray(array.into(), first.into(), last.into(), e.into(), c).into()
}

/// `fail label`
pub fn fail_with(label: impl Into<Name>) -> Command {
    Comm::Fail(Some(label.into())).into()
}

/// `catchin c with handler`, which catches every failure
pub fn catch_all(c: Command, handler: Command) -> Command {
    Comm::Catch(None, c, handler).into()
}

/// `catch label in c with handler`
pub fn catch(label: impl Into<Name>, c: Command, handler: Command) -> Command {
    Comm::Catch(Some(label.into()), c, handler).into()
}

/// `!e`
pub fn write(e: impl Into<Expression>) -> Command {
    Comm::Write(e.into()).into()
}

/// `?x`
pub fn read(x: impl Into<Name>) -> Command {
    Comm::Read(x.into()).into()
}

/// `if b → c □ … fi`
pub fn alternative(arms: impl IntoIterator<Item = (Assertion, Command)>) -> Command {
    Comm::Alternative(arms.into_iter().collect()).into()
}

/// `do b → c □ … od`
pub fn repetition(arms: impl IntoIterator<Item = (Assertion, Command)>) -> Command {
    Comm::Repetition(arms.into_iter().collect()).into()
}

/// `c ∥ d ∥ …`. One process is itself, and none is `skip`.
pub fn parallel(processes: impl IntoIterator<Item = Command>) -> Command {
    let mut all = Vec::from_iter(processes);
    if all.len() > 1 { Comm::Parallel(all).into() } else { all.pop().unwrap_or_else(skip) }
}

/// `crit c`
pub fn critical(c: Command) -> Command {
    Comm::Critical(c).into()
}

/// `await b then c`
pub fn await_then(b: Assertion, c: Command) -> Command {
    Comm::Await(b, c).into()
}

/// `channel h in c`
pub fn channel(h: impl Into<Name>, c: Command) -> Command {
    Comm::Channel(h.into(), c).into()
}

/// `h ! e`, as an offer. `into` makes it a command.
pub fn send(h: impl Into<Name>, e: impl Into<Expression>) -> Communication {
    Communication::Send(h.into(), e.into())
}

/// `h ? x`, as an offer. `into` makes it a command.
pub fn receive(h: impl Into<Name>, x: impl Into<Name>) -> Communication {
    Communication::Receive(h.into(), x.into())
}

impl From<Communication> for Command {
    fn from(offer: Communication) -> Self {
        Comm::Communicate(offer).into()
    }
}

/// `h ? x ▷ c □ …`
pub fn select(arms: impl IntoIterator<Item = (Communication, Command)>) -> Command {
    Comm::Select(arms.into_iter().collect()).into()
}

/// `assert p`
pub fn assert(p: Assertion) -> Command {
    Comm::Assert(p).into()
}

/// `assume p`
pub fn assume(p: Assertion) -> Command {
    Comm::Assume(p).into()
}

/// `{p}` between commands
pub fn annotation(p: Assertion) -> Command {
    Comm::Annotation(p).into()
}

/// The body of a loop, with that loop's `invariant` clauses and the components of its `variant`.
pub fn annotated(
    invariants: impl IntoIterator<Item = Assertion>,
    variant: impl IntoIterator<Item = Expression>,
    body: Command,
) -> Command {
    let variant = variant.into_iter().map(Into::into).collect();
    Clauses { invariants: invariants.into_iter().collect(), variant }.around(body)
}

/// `proc name(parameters; results) { body }`. A name such as `"A[]"` is that of an array.
pub fn procedure(
    name: impl Into<Name>,
    parameters: &[&str],
    results: &[&str],
    body: Command,
) -> Procedure {
    let [parameters, results] = [parameters, results].map(sorted);
    Procedure { name: name.into(), parameters, results, body }
}

fn sorted(names: &[&str]) -> Vec<Sorted> {
    let one = |name: &&str| match name.strip_suffix("[]") {
        Some(array) => (array.into(), Use::Array),
        None => (Name::from(*name), Use::Number),
    };
    names.iter().map(one).collect()
}

/// Declarations that see each other, and the program that may call them. In a call, `var("A")`
/// passes the array A to a parameter that is an array.
pub fn procedures(declarations: impl IntoIterator<Item = Procedure>, program: Command) -> Command {
    let declarations = Vec::from_iter(declarations);
    Command::new(Comm::Procedures(declarations.clone(), program)).rewrite(|c: &Command| {
        let Comm::Call(call) = c.form() else { return None };
        let (callee, mut call) =
            (declarations.iter().find(|one| one.name == call.procedure)?, call.clone());
        for (argument, (_, how)) in call.arguments.iter_mut().zip(&callee.parameters) {
            if let (Argument::Number(e), Use::Array) = (&argument, how)
                && let IntExp::Variable(array) = e.form()
            {
                *argument = Argument::Array(array.clone());
            }
        }
        call.results.iter_mut().zip(&callee.results).for_each(|(own, formal)| own.1 = formal.1);
        Some(Command::new(Comm::Call(call)).at(c.span()))
    })
}

/// `call procedure(arguments; results)`
pub fn call(
    procedure: impl Into<Name>,
    arguments: impl IntoIterator<Item = Expression>,
    results: &[&str],
) -> Command {
    calling(None, procedure.into(), arguments.into_iter().collect(), results)
}

/// `x := function(arguments)`
pub fn assign_call(
    x: impl Into<Name>,
    function: impl Into<Name>,
    arguments: impl IntoIterator<Item = Expression>,
) -> Command {
    calling(Some(x.into()), function.into(), arguments.into_iter().collect(), &[])
}

fn calling(
    target: Option<Name>,
    procedure: Name,
    arguments: Vec<Expression>,
    results: &[&str],
) -> Command {
    let arguments = arguments.into_iter().map(Argument::Number).collect();
    Comm::Call(Box::new(Call { procedure, arguments, results: sorted(results), target })).into()
}

/// `return e`, or with `None`, `return`
pub fn return_with(e: impl Into<Option<Expression>>) -> Command {
    Comm::Return(e.into()).into()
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

    /// `p ⇔ q`
    pub fn iff(self, q: Self) -> Self {
        BoolExp::Connect(Connective::Iff, self, q).into()
    }
}

impl ops::Not for Assertion {
    type Output = Self;

    fn not(self) -> Self {
        BoolExp::Not(self).into()
    }
}
