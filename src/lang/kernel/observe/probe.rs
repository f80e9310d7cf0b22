//! Probes: the operands by which procedures are told apart.
//!
//! Each is something that a program of the language could do with a procedure, so a difference that
//! a probe shows is a real one.

use std::collections::BTreeMap;

use super::input::{Mark, symbols};
use super::reading::{Reader, load};
use crate::check::{Draw, Signature};
use crate::domain::{Bottom, Proof};
use crate::lang::kernel::evaluator::{Evaluator, Kind, Layer};
use crate::lang::kernel::{Form, Operation, Shape, Stop, Term, Value, hidden};
use crate::store::{Int, Name, Operator, Relation};

/// One application of a procedure that has been seen in the answers so far.
#[derive(Clone, Debug)]
pub(crate) struct Probe {
    /// A row of [`OPERANDS`].
    row: usize,
    /// The operand, or the number that it is made from.
    given: Value,
    /// How many procedures have been seen since the one that is applied.
    back: usize,
}

/// A way to make an operand from a number, which `#` stands for in its text.
enum Operand {
    /// A value, which may use the symbols and the names of fields that the programs mention.
    Data(fn(Int, &[&str]) -> Value),
    /// A term.
    Code(&'static str, fn(Term) -> Term),
    /// The whole call, with what comes before and after it.
    Call(&'static str, fn(Term) -> Term),
}

use Operand::{Call, Code, Data};

const BOOLEAN: Mark = Mark::Has(Kind::Boolean);
const UNIT: Mark = Mark::Has(Kind::Unit);
const TUPLE: Mark = Mark::Has(Kind::Tuple);
const TAG: Mark = Mark::Has(Kind::Alternative);
const STATE: Mark = Mark::Has(Kind::Cell);
const LAZY: Mark = Mark::Lazy;

/// The operands, simplest first, each with what a language must have for it.
const OPERANDS: &[(&[Mark], Operand)] = &[
    (&[], Data(|n, _| n.into())),
    (&[], Code("λx. x + #", |n| function(add(x(), n)))),
    (&[], Code("λx. error", |_| function(error()))),
    (&[STATE], Code("a procedure that counts its calls from #", |n| function(add(n, count())))),
    (&[LAZY], Code("error", |_| error())),
    (&[], Code("λx. #", function)),
    (&[BOOLEAN], Data(|_, _| true.into())),
    (&[BOOLEAN], Data(|_, _| false.into())),
    (&[TUPLE], Data(|n, _| Value::pair(n.into(), 1.into()))),
    (&[], Code("λx. ⊥", |_| function(bottom()))),
    (&[LAZY], Code("⊥", |_| bottom())),
    (&[], Code("λx. x", |_| function(x()))),
    (&[], Code("λx. x × x + #", |n| function(add(operate(Operator::Multiply, x(), x()), n)))),
    (&[], Code("λx. λy. x + x − y", |_| binary())),
    (&[], Code("λx. x #", |n| function(x().apply(n)))),
    (&[BOOLEAN], Code("λx. x < #", |n| function(less(x(), n)))),
    (&[UNIT], Data(|_, _| Shape::Unit.into())),
    (&[UNIT, TUPLE], Data(|n, _| Value::list(numbers(n)))),
    (&[TUPLE], Data(|n, _| tree(&numbers(n)))),
    (&[TAG], Data(|_, _| nothing())),
    (&[TAG], Data(|n, _| Shape::Tuple(numbers(n)).into())),
    (&[TAG], Data(|_, _| tagged_list(Vec::new()))),
    (&[TAG], Data(|n, _| tagged_list(numbers(n)))),
    (&[TAG], Data(|n, _| Shape::Alternative(0, n.into()).into())),
    (&[TAG], Data(|n, _| Shape::Alternative(1, n.into()).into())),
    (&[TAG], Data(|n, _| Shape::Alternative(2 + index(&n, 6), n.into()).into())),
    (&[Mark::Has(Kind::Symbol)], Data(|n, names| Value::symbol(names[index(&n, names.len())]))),
    (&[Mark::Has(Kind::Record)], Data(record)),
    (&[LAZY, TUPLE], Code("<#, error>", |n| Form::Tuple(vec![n, error()]).into())),
    (&[LAZY, TUPLE], Code("<error, #>", |n| Form::Tuple(vec![error(), n]).into())),
    (&[STATE], Code("a procedure that records its arguments", |_| function(log(x())))),
    (&[STATE], Code("a cell that holds #", |n| Form::Sequence(keep(n), cell()).into())),
    (&[STATE, LAZY], Code("an operand that counts its uses from #", |n| add(n, count()))),
    (
        &[STATE],
        Call("a variable that holds #", |n| call_and(n.clone(), |r| Form::Sequence(keep(n), r))),
    ),
    (&[STATE], Call("a procedure that escapes", |_| escapable(Term::escape))),
    (&[Mark::Has(Kind::Continuation)], Call("a continuation", |_| escapable(Term::variable))),
];

/// One of `count` alternatives.
pub(crate) fn index(n: &Int, count: usize) -> usize {
    n.abs().to_usize().unwrap_or(0) % count
}

/// A number, and some others, none in order.
fn numbers(n: Int) -> Vec<Value> {
    [n.into()].into_iter().chain([3, 1, 6, 2, 7, 5, 4].map(Value::from)).collect()
}

fn tree(leaves: &[Value]) -> Value {
    match leaves.split_at(leaves.len() / 2) {
        ([], _) => leaves[0].clone(),
        (left, right) => Value::pair(tree(left), tree(right)),
    }
}

fn nothing() -> Value {
    Shape::Tuple(Vec::new()).into()
}

fn tagged_list(elements: Vec<Value>) -> Value {
    let cons = |rest, first| Shape::Alternative(1, Value::pair(first, rest)).into();
    elements.into_iter().rfold(Shape::Alternative(0, nothing()).into(), cons)
}

fn record(n: Int, names: &[&str]) -> Value {
    let fields: BTreeMap<Name, _> =
        names.iter().zip(0..64).map(|(&name, k)| (name.into(), (&n + k).into())).collect();
    Shape::Record(fields.into_iter().collect()).into()
}

fn x() -> Term {
    Term::variable(&hidden("x"))
}

fn function(body: Term) -> Term {
    Term::lambda(&hidden("x"), body)
}

fn operate(operator: Operator, a: Term, b: Term) -> Term {
    Operation::Arithmetic(operator).of("the probe", [a, b])
}

fn add(a: Term, b: Term) -> Term {
    operate(Operator::Add, a, b)
}

fn error() -> Term {
    Form::Error("probe".into()).into()
}

fn bottom() -> Term {
    let bottom = Bottom::proved(Proof::Definition, "the probe that never returns is run");
    Operation::Fail(bottom.into()).of("⊥", [])
}

fn less(a: Term, b: Term) -> Term {
    Operation::Relation(Relation::Less).of("<", [a, b])
}

fn binary() -> Term {
    let y = hidden("y");
    function(Term::lambda(&y, operate(Operator::Subtract, add(x(), x()), Term::variable(&y))))
}

/// The cell that probes with state use, and that is read after each probe.
fn cell() -> Term {
    Term::variable(&hidden("cell"))
}

fn keep(value: Term) -> Term {
    Operation::Update.of("the probe", [cell(), value])
}

fn kept() -> Term {
    Operation::Fetch.of("the probe", [cell()])
}

fn count() -> Term {
    keep(add(kept(), Term::integer(1)))
}

/// A record of the arguments so far, in which their order shows.
fn log(argument: Term) -> Term {
    keep(add(
        add(argument, Term::integer(1)),
        operate(Operator::Multiply, kept(), Term::integer(10)),
    ))
}

/// The name of a probe's number, which is passed as a variable.
pub(crate) fn number() -> Name {
    hidden("n")
}

fn call(operand: Term) -> Term {
    Term::variable(&hidden("subject")).apply(operand)
}

/// The call, and then something that may use its result.
fn call_and(operand: Term, after: impl FnOnce(Term) -> Form) -> Term {
    let (result, rest) = (hidden("result"), after(Term::variable(&hidden("result"))));
    Form::LetValue(vec![(result, call(operand))], rest.into()).into()
}

/// The call on a way out, in which a return and an escape do not look alike.
fn escapable(way_out: fn(&Name) -> Term) -> Term {
    let out = hidden("out");
    let call = call_and(way_out(&out), |result| Form::Record(vec![("returned".into(), result)]));
    Form::Label(out, call).into()
}

/// For the operand e in this row, λcell. λn. λp. p e.
pub(crate) fn applier(row: usize) -> Term {
    let n = Term::variable(&number());
    let body = match OPERANDS[row].1 {
        Data(_) => call(n),
        Code(_, operand) => call(operand(n)),
        Call(_, call) => call(n),
    };
    let names = [hidden("cell"), number(), hidden("subject")];
    names.iter().rev().fold(body, |body, name| Term::lambda(name, body)).builtin()
}

pub(crate) const ROWS: usize = OPERANDS.len();

/// Two lists give the probes: one their operands and targets, and one their numbers.
pub(crate) fn draw(draw: &mut Draw, signature: &Signature) -> Vec<Probe> {
    const MOST: usize = 8;
    let is_possible = |row: &usize| OPERANDS[*row].0.iter().all(|mark| mark.is_in(signature));
    let possible: Vec<_> = (0..OPERANDS.len()).filter(is_possible).collect();
    let (codes, numbers, names) = (draw.list(), draw.list(), symbols(signature));
    let probe = |position: usize| {
        let [code, n] =
            [codes, numbers].map(|list| list.get(position).cloned().unwrap_or_default());
        // 0, 1, −1, 2, −2 … go through the operands, and then as many integers, round after round.
        let code = (2 * index(&code, 1 << 20)).saturating_sub(usize::from(code > 0));
        let (round, place) = (code / (2 * possible.len()), code % (2 * possible.len()));
        let row = possible.get(place).copied().unwrap_or(0);
        let given = if let Data(make) = OPERANDS[row].1 { make(n, &names) } else { n.into() };
        // One round in four is for a procedure that was seen earlier.
        Probe { row, given, back: if round % 4 == 1 { 1 + round / 4 % 7 } else { 0 } }
    };
    (0..codes.len().max(numbers.len()).min(MOST)).map(probe).collect()
}

/// The probes in words.
pub(crate) fn describe(probes: &[Probe]) -> String {
    let one = |Probe { row, given, back }: &Probe| {
        let text = match OPERANDS[*row].1 {
            Data(_) => given.to_string(),
            Code(text, _) | Call(text, _) => text.replace('#', &given.to_string()),
        };
        if *back == 0 { text } else { format!("{text} (for the procedure {back} before the last)") }
    };
    let noun = if probes.len() == 1 { "probe" } else { "probes" };
    format!("the {noun} {}", probes.iter().map(one).collect::<Vec<_>>().join(", then "))
}

/// The answers to the probes, as far as the first that gives no value. Where a probe has left
/// something in its cell, that is an answer too.
pub(crate) fn probe<E: Evaluator>(
    e: &mut E,
    reader: &mut Reader<E>,
    probes: &[Probe],
) -> Vec<Result<Value, Stop>> {
    let mut answers = Vec::new();
    if reader.procedures.is_empty() || probes.is_empty() {
        return answers;
    }
    let zero = e.make(Layer::Integer(Int::ZERO));
    let location = e.allocate(zero);
    let cell = e.make(Layer::Cell(location));
    e.keep(&cell);
    for Probe { row, given, back } in probes {
        let seen = reader.procedures.len();
        let subject = reader.procedures[seen - 1 - back % seen].clone();
        let result = load(e, given).and_then(|given| {
            e.keep(&given);
            let applier = e.applier(*row)?;
            [cell.clone(), given, subject].into_iter().try_fold(applier, |p, x| e.apply(p, x))
        });
        let answer = result.and_then(|result| {
            let (value, content) = (reader.read(e, result)?, e.fetch(location));
            if reader.is_cut {
                return Err(crate::domain::Limit::Depth.into());
            }
            if matches!(e.layer(&content), Layer::Integer(n) if n.is_zero()) {
                return Ok(value);
            }
            let fields = [("probe's cell", reader.read(e, content)?), ("result", value)];
            Ok(Shape::Record(fields.map(|(name, value)| (name.into(), value)).into()).into())
        });
        answers.push(answer);
        if answers.last().is_some_and(Result::is_err) {
            break;
        }
    }
    answers
}
