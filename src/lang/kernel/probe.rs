//! Probes: the operands by which procedures are told apart.
//!
//! Each is something that a program of the language could do with a procedure, so a difference that
//! a probe shows is a real one.

use super::heap::{Entry, Kind, NOTHING, Word};
use super::input::Mark;
use super::machine::Machine;
use super::reading::Reader;
use super::{Form, Primitive, Shape, Stop, Term, Value, hidden};
use crate::check::{Draw, Signature};
use crate::domain::{Bottom, Proof};
use crate::store::{Int, Name, Operator, Relation};

/// One application of a procedure that has been seen in the answers so far.
#[derive(Clone, Debug)]
pub(super) struct Probe {
    /// A row of [`OPERANDS`].
    operand: usize,
    n: Int,
    /// How many procedures have been seen since the one that is applied.
    back: usize,
}

/// An operand: its text, in which `#` is the probe's number; what it needs; and its term.
struct Operand(&'static str, &'static [Mark], fn(Term) -> Term);

const BOOLEAN: Mark = Mark::Has(Kind::Boolean);
const UNIT: Mark = Mark::Has(Kind::Unit);
const TUPLE: Mark = Mark::Has(Kind::Tuple);
const TAG: Mark = Mark::Has(Kind::Alternative);
const STATE: Mark = Mark::Has(Kind::Cell);

const OPERANDS: &[Operand] = &[
    Operand("#", &[], |n| n),
    Operand("λx. x + #", &[], |n| function(add(x(), n))),
    Operand("λx. error", &[], |_| function(error())),
    Operand("a procedure that counts its calls from #", &[STATE], |n| function(add(n, tally(1)))),
    Operand("error", &[Mark::Lazy], |_| error()),
    Operand("λx. #", &[], function),
    Operand("true", &[BOOLEAN], |_| Form::Boolean(true).into()),
    Operand("false", &[BOOLEAN], |_| Form::Boolean(false).into()),
    Operand("<#, 1>", &[TUPLE], |n| pair(n, Term::integer(1))),
    Operand("λx. ⊥", &[], |_| function(bottom())),
    Operand("⊥", &[Mark::Lazy], |_| bottom()),
    Operand("λx. x", &[], |_| function(x())),
    Operand("λx. x × x + #", &[], |n| function(add(operate(Operator::Multiply, x(), x()), n))),
    Operand("λx. λy. x + x − y", &[], |_| {
        let y = hidden("y");
        function(Term::lambda(&y, operate(Operator::Subtract, add(x(), x()), Term::variable(&y))))
    }),
    Operand("λx. x #", &[], |n| function(x().apply(n))),
    Operand("λx. x < #", &[BOOLEAN], |n| {
        function(Primitive::relation("<", Relation::Less).of([x(), n]))
    }),
    Operand("unit", &[UNIT], |_| Form::Unit.into()),
    Operand("[#, 1, 2]", &[UNIT, TUPLE], |n| list(n, pair, Form::Unit.into())),
    Operand("<>", &[TAG], |_| nothing()),
    Operand("[]", &[TAG], |_| tagged(0, nothing())),
    Operand("[#, 1, 2]", &[TAG], |n| list(n, |a, b| tagged(1, pair(a, b)), tagged(0, nothing()))),
    Operand("@0 #", &[TAG], |n| tagged(0, n)),
    Operand("@1 #", &[TAG], |n| tagged(1, n)),
    Operand("'a", &[Mark::Has(Kind::Symbol)], |_| Form::Symbol("a".into()).into()),
    Operand("<#, error>", &[Mark::Lazy, TUPLE], |n| pair(n, error())),
    Operand("<error, #>", &[Mark::Lazy, TUPLE], |n| pair(error(), n)),
    Operand("a procedure that records its arguments", &[STATE], |_| function(tally_with(x()))),
    Operand("a cell that holds #", &[STATE], |n| Form::Sequence(keep(n), cell()).into()),
    Operand("an operand that counts its uses from #", &[STATE, Mark::Lazy], |n| add(n, tally(1))),
    // It differs from the first in what follows the call.
    Operand("a variable that holds #", &[STATE], |n| n),
];

fn x() -> Term {
    Term::variable(&hidden("x"))
}

fn function(body: Term) -> Term {
    Term::lambda(&hidden("x"), body)
}

fn operate(operator: Operator, a: Term, b: Term) -> Term {
    Primitive::arithmetic("the probe", operator).of([a, b])
}

fn add(a: Term, b: Term) -> Term {
    operate(Operator::Add, a, b)
}

fn error() -> Term {
    Form::Error("probe".into()).into()
}

fn bottom() -> Term {
    let diverge = |_: &mut Machine, _: &[Word]| {
        Err(Bottom::proved(Proof::Definition, "the probe that never returns is run").into())
    };
    Primitive::new("⊥", 0, diverge).of([])
}

fn pair(a: Term, b: Term) -> Term {
    Form::Tuple(vec![a, b]).into()
}

fn nothing() -> Term {
    Form::Tuple(Vec::new()).into()
}

fn tagged(tag: usize, part: Term) -> Term {
    Form::Alternative(tag, part).into()
}

fn list(n: Term, cons: fn(Term, Term) -> Term, nil: Term) -> Term {
    cons(n, cons(Term::integer(1), cons(Term::integer(2), nil)))
}

/// The cell that probes with state use, and that is read after each probe.
fn cell() -> Term {
    Term::variable(&hidden("cell"))
}

fn keep(value: Term) -> Term {
    Primitive::update("the probe").of([cell(), value])
}

fn kept() -> Term {
    Primitive::fetch("the probe").of([cell()])
}

fn tally(step: i32) -> Term {
    keep(add(kept(), Term::integer(step)))
}

/// A record of the arguments so far, in which their order shows.
fn tally_with(argument: Term) -> Term {
    keep(add(
        add(argument, Term::integer(1)),
        operate(Operator::Multiply, kept(), Term::integer(10)),
    ))
}

/// The name of a probe's number, which is passed as a variable.
pub(super) fn number() -> Name {
    hidden("n")
}

/// For each operand e, λcell. λn. λp. p e.
pub(super) fn appliers() -> impl Iterator<Item = Term> {
    OPERANDS.iter().enumerate().map(|(row, Operand(_, _, operand))| {
        let (subject, result, n) = (hidden("subject"), hidden("result"), Term::variable(&number()));
        let mut body = Term::variable(&subject).apply(operand(n.clone()));
        if row == OPERANDS.len() - 1 {
            let after = Form::Sequence(keep(n), Term::variable(&result));
            body = Form::LetValue(vec![(result, body)], after.into()).into();
        }
        let names = [hidden("cell"), number(), subject];
        names.iter().rev().fold(body, |body, name| Term::lambda(name, body)).builtin()
    })
}

/// Two lists give the probes: one their operands and targets, and one their numbers.
pub(super) fn draw(draw: &mut Draw, signature: &Signature) -> Vec<Probe> {
    const MOST: usize = 8;
    let is_possible = |row: &usize| OPERANDS[*row].1.iter().all(|mark| mark.is_in(signature));
    let possible: Vec<_> = (0..OPERANDS.len()).filter(is_possible).collect();
    let (codes, numbers) = (draw.list(), draw.list());
    let probe = |position: usize| {
        let code = codes.get(position).map_or(0, |code| code.to_i64().unwrap_or(0));
        // 0, 1, −1, 2, −2 … name the operands in order; a code past those is most often an integer.
        let index = (code.unsigned_abs() % (1 << 20)) as usize * 2
            - usize::from(code > 0 && code % (1 << 20) != 0);
        let (round, row) = (index / possible.len(), index % possible.len());
        let operand = if round % 3 == 2 || round == 1 && row % 2 == 0 { 0 } else { possible[row] };
        let back = if round == 0 { 0 } else { [0, 1, 0, 2, 0, 3, 1][index % 7] };
        Probe { operand, n: numbers.get(position).cloned().unwrap_or_default(), back }
    };
    (0..codes.len().max(numbers.len()).min(MOST)).map(probe).collect()
}

/// The probes in words.
pub(super) fn describe(probes: &[Probe]) -> String {
    let one = |Probe { operand, n, back }: &Probe| {
        let text = OPERANDS[*operand].0.replace('#', &n.to_string());
        if *back == 0 { text } else { format!("{text} (for the procedure {back} before the last)") }
    };
    let noun = if probes.len() == 1 { "probe" } else { "probes" };
    format!("the {noun} {}", probes.iter().map(one).collect::<Vec<_>>().join(", then "))
}

impl Machine<'_> {
    /// The answers to the probes, as far as the first that gives no value. Where a probe has left
    /// something in its cell, that is an answer too.
    pub(super) fn probe(
        &mut self,
        reader: &mut Reader,
        probes: &[Probe],
        appliers: &[Entry],
    ) -> Vec<Result<Value, Stop>> {
        let mut answers = Vec::new();
        if reader.procedures.is_empty() || probes.is_empty() || appliers.is_empty() {
            return answers;
        }
        let cell = self.locate(Word::Small(0));
        self.roots.push(cell);
        for Probe { operand, n, back } in probes {
            let seen = reader.procedures.len();
            let subject = Word::Object(Kind::Procedure, reader.procedures[seen - 1 - back % seen]);
            let (applier, n) =
                (self.closure(appliers[*operand], NOTHING), self.heap.integer(n.clone()));
            self.roots.extend(n.address());
            let operands = [Word::Object(Kind::Cell, cell), n, subject];
            let result =
                operands.into_iter().try_fold(applier, |p, operand| self.apply(p, operand));
            let answer = result.and_then(|result| {
                let (value, content) = (reader.read(self, result)?, self.fetch(cell));
                if content == Word::Small(0) {
                    return Ok(value);
                }
                let fields = [("probe's cell", reader.read(self, content)?), ("result", value)];
                Ok(Shape::Record(fields.map(|(name, value)| (name.into(), value)).into()).into())
            });
            answers.push(answer);
            if answers.last().is_some_and(Result::is_err) {
                break;
            }
        }
        answers
    }
}
