//! The operands of probes. Each is something that a program of the language could give a procedure,
//! so a difference that it shows is a real one.

use super::data::{Material, index, tagged, tagged_list, tuple, unit};
use super::input::Mark::{self, Cells, Data as Inspects, Exceptions, Lazy, Tags, Variables};
use crate::domain::{Bottom, Proof};
use crate::lang::kernel::{Form, Handling, Kind, Operation, Term, Value, hidden};
use crate::store::{Name, Operator, Relation};

/// A way to make an operand. In a text, `#` stands for its number and `§` for its exception.
pub(crate) enum Operand {
    Data(fn(Material) -> Value),
    /// A term.
    Code(&'static str, fn() -> Term),
    /// The whole call, with what comes before and after it.
    Call(&'static str, fn() -> Term),
}

use Operand::{Call, Code, Data};

/// Operands that a procedure is likely to want together.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Other,
    Function,
    Datum,
    List,
    Tree,
    State,
    Control,
}

use Family::*;

const BOOLEAN: Mark = Mark::Has(Kind::Boolean);
const UNIT: Mark = Mark::Has(Kind::Unit);
const TUPLE: Mark = Mark::Has(Kind::Tuple);
const TAG: Mark = Mark::Has(Kind::Alternative);
const STATE: Mark = Mark::Has(Kind::Cell);
const PAIRS: &[Mark] = &[UNIT, TUPLE, Inspects];

/// The operands, simplest first, each with what the language and the programs must have for it.
#[rustfmt::skip]
pub(crate) const OPERANDS: &[(Family, &[Mark], Operand)] = &[
    (Other, &[], Data(|m| m.number())),
    (Function, &[], Code("λx. x + #", || function(add(x(), n())))),
    (Other, &[], Code("λx. error", || function(error()))),
    (Control, &[STATE], Code("a procedure that counts its calls from #", || function(count()))),
    (Other, &[Lazy], Code("error", error)),
    (Other, &[], Code("λx. #", || function(n()))),
    (Datum, &[BOOLEAN], Data(|_| true.into())),
    (Datum, &[BOOLEAN], Data(|_| false.into())),
    (Datum, &[TUPLE], Data(|m| tuple([m.number(), m.list.first().map_or(1.into(), |n| n.clone().into())]))),
    (Other, &[], Code("λx. ⊥", || function(bottom()))),
    (Other, &[Lazy], Code("⊥", bottom)),
    (Other, &[], Code("λx. x", || function(x()))),
    (Function, &[], Code("λx. x × x + #", || function(add(times(x(), x()), n())))),
    (Function, &[], Code("λx. λy. x + x − y", || binary(twice_less(x(), y())))),
    (Other, &[], Code("λx. x #", || function(x().apply(n())))),
    (Function, &[BOOLEAN], Code("λx. x < #", || function(less(x(), n())))),
    (Other, &[UNIT], Data(|_| unit())),
    (Other, &[UNIT, TUPLE], Data(|m| Value::list(m.shuffled()))),
    (Other, &[TUPLE], Data(|m| balanced(&m.shuffled()))),
    (Other, &[TAG], Data(|_| tuple([]))),
    (Other, &[TAG], Data(|m| tuple(m.shuffled()))),
    (Other, &[TAG], Data(|_| tagged_list(Vec::new()))),
    (Other, &[TAG], Data(|m| tagged_list(m.shuffled()))),
    (Other, &[TAG], Data(|m| tagged(0, m.number()))),
    (Other, &[TAG], Data(|m| tagged(1, m.number()))),
    (Other, &[TAG], Data(|m| tagged(2 + index(m.n, 6), m.number()))),
    (Datum, &[Mark::Has(Kind::Symbol)], Data(|m| m.symbol())),
    (Datum, &[Mark::Has(Kind::Record)], Data(|m| m.record())),
    (Other, &[Lazy, TUPLE], Code("<#, error>", || Form::Tuple(vec![n(), error()]).into())),
    (Other, &[Lazy, TUPLE], Code("<error, #>", || Form::Tuple(vec![error(), n()]).into())),
    (Control, &[STATE], Code("a procedure that records its arguments", || function(log(x())))),
    (State, &[STATE], Code("a cell that holds #", || holding(FIRST))),
    (State, &[STATE, Lazy], Code("an operand that counts its uses from #", count)),
    (Other, &[STATE], Call("a variable that holds #", || after(call(n()), set(FIRST, n())))),
    (Other, &[STATE], Call("a procedure that escapes", || escapable(Term::escape))),
    (Other, &[Mark::Has(Kind::Continuation)], Call("a continuation", || escapable(Term::variable))),

    (Function, &[], Code("λx. λy. x + y + #", || binary(add(add(x(), y()), n())))),
    (Function, &[BOOLEAN, Inspects], Code("λx. λy. x < y", || binary(less(x(), y())))),
    (Function, &[TAG, Inspects], Code("λ⟨x, y⟩. x + x − y", || function(twice_less(field(0), field(1))))),
    (Datum, &[TAG, Inspects], Data(|m| tuple(m.numbers()))),
    (Datum, &[Tags], Data(|m| tagged(m.list.len() % 4, m.number()))),
    (Datum, &[Tags], Data(|m| m.list.iter().fold(tagged(0, tuple([])), |less, _| tagged(1, less)))),

    (List, PAIRS, Data(|m| Value::list(m.numbers()))),
    (List, PAIRS, Data(|m| Value::list(m.atoms()))),
    (List, PAIRS, Data(|m| Value::list(m.pairs()))),
    (List, PAIRS, Data(|m| Value::list(m.rows(Value::list)))),
    (List, PAIRS, Data(|m| Value::list(m.each(|m| m.n.sign().is_gt().into())))),
    (List, &[Tags], Data(|m| tagged_list(m.numbers()))),
    (List, &[Tags], Data(|m| tagged_list(m.pairs()))),
    (List, &[Tags], Data(|m| tagged_list(m.rows(tagged_list)))),
    (List, &[Tags], Data(|m| tagged_list(m.each(|m| m.n.sign().is_gt().into())))),

    (Tree, PAIRS, Data(|m| m.pair_tree())),
    (Tree, PAIRS, Data(|m| m.nested_list())),
    (Tree, PAIRS, Data(|m| m.search_tree(&unit(), Value::list))),
    (Tree, PAIRS, Data(|m| m.search_tree(&unit(), |[n, l, r]| Value::list([l, n, r])))),
    (Tree, PAIRS, Data(|m| m.search_tree(&unit(), |[n, l, r]| tuple([n, tuple([l, r])])))),
    (Tree, &[Tags], Data(|m| m.leafy(|n| tagged(0, n), |_, parts| tagged(1, tuple(parts))))),
    (Tree, &[Tags], Data(|m| m.leafy(|n| tagged(0, n), |k, parts| tagged(1 + k % 2, tuple(parts))))),
    (Tree, &[Tags], Data(|m| m.leafy(|n| tagged(0, n), |k, parts| tagged(1 + k % 3, tuple(parts))))),
    (Tree, &[Tags], Data(|m| m.search_tree(&tagged_list(Vec::new()), |node| tagged(1, tuple(node))))),
    (Tree, &[Tags], Data(|m| m.search_tree(&tagged_list(Vec::new()), |[n, l, r]| tagged(1, tuple([l, n, r]))))),

    (State, &[STATE, Cells], Code("a second cell that holds #", || holding(SECOND))),
    (State, &[STATE, Cells, TUPLE, Inspects], Code("a pair of the same cell, which holds #", || {
        Form::Tuple(vec![holding(FIRST), cell(FIRST)]).into()
    })),
    (State, &[STATE, Cells], Code("a procedure that adds 1 to the cell", || function(increment()))),
    (State, &[STATE, Variables], Call("a variable that holds #, twice", || {
        after(call(n()).apply(n()), set(FIRST, n()))
    })),
    (State, &[STATE, Variables], Call("variables that hold # and one more", || {
        let (m, more) = (Term::variable(&variables()[1]), add(n(), Term::integer(1)));
        let both = after(call(n()).apply(m.clone()), then(set(FIRST, n()), set(SECOND, m)));
        Form::LetValue(vec![(variables()[1].clone(), more)], both).into()
    })),
    (Control, &[STATE], Code("a procedure that returns #, and later 100 from its last call", || {
        let save = set(SAVED, variable("here"));
        function(Form::Label(hidden("here"), then(save, n())).into())
    })),
    (Control, &[STATE], Code("a procedure that makes the call again, on λx. #", || {
        function(then(call(function(n())), n()))
    })),
    (Control, &[Exceptions], Code("a procedure that raises § with #", || function(raise(n())))),
    (Control, &[Exceptions, Lazy], Code("an operand that raises § with #", || raise(n()))),
];

/// The rows past those of [`OPERANDS`]. The first two put a procedure under a handler that resumes
/// and one that terminates, and the third returns to a continuation again.
pub(crate) const RESUMING: usize = OPERANDS.len();
pub(crate) const TERMINATING: usize = RESUMING + 1;
pub(crate) const RETURNING: usize = RESUMING + 2;

/// The cells that probes with state use. Those before the last are read after each probe.
const FIRST: usize = 0;
const SECOND: usize = 1;
const RAISED: usize = 2;
pub(crate) const SAVED: usize = 3;
pub(crate) const CELLS: [&str; SAVED] = ["probe's cell", "probe's second cell", "raised"];

/// For the operand e in this row, λcells. λn. λp. p e.
pub(crate) fn applier(row: usize) -> Term {
    let handled = |handling| {
        let handler = then(set(RAISED, Form::Tuple(vec![x()]).into()), Term::integer(100));
        function(Form::Handle(handling, exception(), function(handler), call(x())).into())
    };
    let body = match OPERANDS.get(row).map(|row| &row.2) {
        Some(Data(_)) => call(n()),
        Some(Code(_, operand)) => call(operand()),
        Some(Call(_, call)) => call(),
        None if row == RESUMING => handled(Handling::Resume),
        None if row == TERMINATING => handled(Handling::Terminate),
        None => Form::Jump(variable("subject"), Term::integer(100)).into(),
    };
    let names = ["cells", "n", "subject"].map(hidden);
    names.iter().rev().fold(body, |body, name| Term::lambda(name, body)).builtin()
}

/// Whether the probe in this row may have an effect.
pub(crate) fn has_effects(row: usize) -> bool {
    let is_effect =
        |mark: &Mark| matches!(mark, Mark::Has(Kind::Cell | Kind::Continuation) | Exceptions);
    OPERANDS.get(row).is_none_or(|(_, marks, _)| marks.iter().any(is_effect))
}

/// The name that stands for the exception of a sample, which is not known until the run.
pub(crate) fn exception() -> Name {
    hidden("exception")
}

/// The variables that probes pass.
pub(crate) fn variables() -> [Name; 2] {
    ["n", "m"].map(hidden)
}

fn balanced(leaves: &[Value]) -> Value {
    match leaves.split_at(leaves.len() / 2) {
        ([], _) => leaves[0].clone(),
        (left, right) => Value::pair(balanced(left), balanced(right)),
    }
}

fn variable(name: &str) -> Term {
    Term::variable(&hidden(name))
}

fn n() -> Term {
    variable("n")
}

fn x() -> Term {
    variable("x")
}

fn y() -> Term {
    variable("y")
}

fn function(body: Term) -> Term {
    Term::lambda(&hidden("x"), body)
}

fn binary(body: Term) -> Term {
    function(Term::lambda(&hidden("y"), body))
}

fn field(index: usize) -> Term {
    Operation::Component(index).of("the probe", [x()])
}

fn add(a: Term, b: Term) -> Term {
    Operation::Arithmetic(Operator::Add).of("the probe", [a, b])
}

fn times(a: Term, b: Term) -> Term {
    Operation::Arithmetic(Operator::Multiply).of("the probe", [a, b])
}

fn twice_less(a: Term, b: Term) -> Term {
    Operation::Arithmetic(Operator::Subtract).of("the probe", [add(a.clone(), a), b])
}

fn less(a: Term, b: Term) -> Term {
    Operation::Relation(Relation::Less).of("<", [a, b])
}

fn error() -> Term {
    Form::Error("probe".into()).into()
}

fn bottom() -> Term {
    let bottom = Bottom::proved(Proof::Definition, "the probe that never returns is run");
    Operation::Fail(bottom.into()).of("⊥", [])
}

fn raise(value: Term) -> Term {
    Form::Raise(exception(), value).into()
}

fn then(first: Term, second: Term) -> Term {
    Form::Sequence(first, second).into()
}

fn cell(index: usize) -> Term {
    Operation::Component(index).of("the probe", [variable("cells")])
}

fn set(index: usize, value: Term) -> Term {
    Operation::Update.of("the probe", [cell(index), value])
}

fn holding(index: usize) -> Term {
    then(set(index, n()), cell(index))
}

fn content() -> Term {
    Operation::Fetch.of("the probe", [cell(FIRST)])
}

fn increment() -> Term {
    set(FIRST, add(content(), Term::integer(1)))
}

fn count() -> Term {
    add(n(), increment())
}

/// A record of the arguments so far, in which their order shows.
fn log(argument: Term) -> Term {
    set(FIRST, add(add(argument, Term::integer(1)), times(content(), Term::integer(10))))
}

fn call(operand: Term) -> Term {
    variable("subject").apply(operand)
}

/// The value of a call, and an effect after it.
fn after(call: Term, effect: Term) -> Term {
    Form::LetValue(vec![(hidden("result"), call)], then(effect, variable("result"))).into()
}

/// The call on a way out, in which a return and an escape do not look alike.
fn escapable(way_out: fn(&Name) -> Term) -> Term {
    let (out, returned) = (hidden("out"), vec![("returned".into(), variable("result"))]);
    let result = vec![(hidden("result"), call(way_out(&out)))];
    Form::Label(out, Form::LetValue(result, Form::Record(returned).into()).into()).into()
}
