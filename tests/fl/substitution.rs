//! An independent semantics of the pure language: rewriting by substitution, with no environment,
//! continuation, store or sharing. Only closed terms are substituted, so nothing is captured.

use std::rc::Rc;

use kleene::fl::{Binding, Dialect, Exp, Expression};
use kleene::kernel::{Input, Passing};
use num_bigint::BigInt;

use super::equivalence::random_programs;
use super::{brief, by};

#[derive(Clone)]
enum Term {
    Unit,
    Boolean(bool),
    Integer(BigInt),
    Variable(String),
    Proc(String, Rc<Term>),
    Rec(String, Rc<Term>),
    /// A form that binds nothing: `call`, `if`, `pair`, `error` or a primitive.
    Form(String, Vec<Term>),
}

use Term::*;

fn form<const N: usize>(name: &str, parts: [Term; N]) -> Term {
    Form(name.into(), parts.into())
}

fn proc(name: impl ToString, body: Term) -> Term {
    Proc(name.to_string(), body.into())
}

/// The desugaring of the forms that random programs have.
fn term(e: &Expression) -> Term {
    let bind = |(name, value): &Binding, body| form("call", [proc(name, term(body)), term(value)]);
    let (x, y) = (Variable("x".into()), Variable("y".into()));
    match e.form() {
        Exp::Boolean(b) => Boolean(*b),
        Exp::Integer(n) => Integer(n.into()),
        Exp::Error(_) => form("error", []),
        Exp::Variable(name) => match name.as_str() {
            "nil" => Unit,
            "cons" => proc("x", proc("y", form("pair", [x, y]))),
            name @ ("car" | "null?" | "not?") => proc("x", form(name, [x])),
            name if name.len() == 1 && name.starts_with(char::is_alphabetic) => {
                Variable(name.into())
            }
            name => proc("x", proc("y", form(name, [x, y]))),
        },
        Exp::Proc(name, body) => proc(name, term(body)),
        Exp::Lambda(names, body) => {
            names.iter().rev().fold(term(body), |body, name| proc(name, body))
        }
        Exp::Call(f, operand) => form("call", [term(f), term(operand)]),
        Exp::Apply(f, operands) if f.to_string() == "snd" => form("snd", [term(&operands[0])]),
        Exp::Apply(f, operands) => operands.iter().fold(term(f), |f, e| form("call", [f, term(e)])),
        Exp::If(a, b, c) => form("if", [a, b, c].map(term)),
        Exp::Cond(clauses, last) => form("if", [&clauses[0].0, &clauses[0].1, last].map(term)),
        Exp::Scand(all) => {
            all.iter().rfold(Boolean(true), |rest, e| form("if", [term(e), rest, Boolean(false)]))
        }
        Exp::Scor(all) => {
            all.iter().rfold(Boolean(false), |rest, e| form("if", [term(e), Boolean(true), rest]))
        }
        Exp::Pair(a, b) => form("pair", [a, b].map(term)),
        Exp::List(all) => all.iter().rfold(Unit, |rest, e| form("pair", [term(e), rest])),
        Exp::Let(bindings, body) => bind(&bindings[0], body),
        Exp::WithFields(_, record, body) => match record.form() {
            Exp::Record(fields) => bind(&fields[0], body),
            _ => panic!("no desugaring of {e}"),
        },
        Exp::Letrec(bindings, body) => {
            let (name, value) = &bindings[0];
            form("call", [proc(name, term(body)), Rec(name.to_string(), term(value).into())])
        }
        _ => panic!("no desugaring of {e}"),
    }
}

/// [value/name]term
fn substitute(value: &Term, name: &str, term: &Term) -> Term {
    match term {
        Variable(x) if x == name => value.clone(),
        Proc(x, body) if x != name => Proc(x.clone(), substitute(value, name, body).into()),
        Rec(x, body) if x != name => Rec(x.clone(), substitute(value, name, body).into()),
        Form(head, parts) => {
            Form(head.clone(), parts.iter().map(|part| substitute(value, name, part)).collect())
        }
        _ => term.clone(),
    }
}

/// The value of a closed term, or `None` for an error.
fn evaluate(term: &Term, passing: Passing) -> Option<Term> {
    let value = |term: &Term| evaluate(term, passing);
    let operand =
        |term: &Term| if passing == Passing::Value { value(term) } else { Some(term.clone()) };
    let (head, parts) = match term {
        Variable(_) => return None,
        Rec(name, body) => return value(&substitute(term, name, body)),
        Form(head, parts) => (head.as_str(), &parts[..]),
        _ => return Some(term.clone()),
    };
    match (head, parts) {
        ("call", [f, e]) => match value(f)? {
            Proc(name, body) => value(&substitute(&operand(e)?, &name, &body)),
            _ => None,
        },
        ("if", [test, yes, no]) => match value(test)? {
            Boolean(b) => value(if b { yes } else { no }),
            _ => None,
        },
        ("pair", [a, b]) => Some(form("pair", [operand(a)?, operand(b)?])),
        _ => match (head, &parts.iter().map(value).collect::<Option<Vec<_>>>()?[..]) {
            ("car", [Form(_, pair)]) => value(&pair[0]),
            ("snd", [Form(_, pair)]) => value(&pair[1]),
            ("null?", [v]) => Some(Boolean(matches!(v, Unit))),
            ("not?", [Boolean(b)]) => Some(Boolean(!b)),
            ("equal?", [Form(_, p), Form(_, q)]) => {
                let [first, rest] = [0, 1].map(|k| form("equal?", [p[k].clone(), q[k].clone()]));
                value(&form("if", [first, rest, Boolean(false)]))
            }
            ("=" | "equal?", [Integer(m), Integer(n)]) => Some(Boolean(m == n)),
            ("equal?", both) => Some(Boolean(matches!(both, [Unit, Unit]))),
            (_, [Integer(m), Integer(n)]) => arithmetic(head, m, n),
            _ => None,
        },
    }
}

fn arithmetic(name: &str, m: &BigInt, n: &BigInt) -> Option<Term> {
    Some(match name {
        "+" => Integer(m + n),
        "-" => Integer(m - n),
        "*" => Integer(m * n),
        "/" => Integer(m.checked_div(n)?),
        "rem" => Integer(m - m.checked_div(n)? * n),
        "!=" => Boolean(m != n),
        "<" => Boolean(m < n),
        "<=" => Boolean(m <= n),
        ">" => Boolean(m > n),
        ">=" => Boolean(m >= n),
        _ => panic!("no primitive {name}"),
    })
}

/// The leaves of the answer, from left to right. A procedure is seen through its value at 2.
fn leaves(term: &Term, passing: Passing) -> Vec<String> {
    match evaluate(term, passing) {
        Some(Form(_, pair)) => pair.iter().flat_map(|part| leaves(part, passing)).collect(),
        Some(f @ Proc(..)) => leaves(&form("call", [f, Integer(2.into())]), passing),
        Some(Integer(n)) => vec![n.to_string()],
        Some(Boolean(b)) => vec![b.to_string()],
        Some(_) => Vec::new(),
        None => vec!["error".into()],
    }
}

#[test]
fn the_continuation_semantics_agrees_with_substitution() {
    for program in random_programs(Dialect::Fl, 500) {
        let arguments = &[3, -2][..program.formals().len()];
        let close = |body, (name, &n): (&kleene::Name, &i32)| {
            substitute(&Integer(n.into()), name.as_str(), &body)
        };
        let closed = program.formals().iter().zip(arguments).fold(term(program.body()), close);
        for passing in [Passing::Value, Passing::Name, Passing::Need] {
            let input: Input = arguments.iter().copied().collect();
            let mut outcome = by(Dialect::Fl, passing).meaning(&program.to_string()).at(&input);
            if let Some(procedure) = outcome.value().and_then(|value| value.procedure()) {
                outcome = procedure.apply([2.into()]);
            }
            let printed = brief(&outcome);
            let words = printed
                .split(['[', ']', '<', '>', ',', ' '])
                .filter(|word| !["", "unit"].contains(word));
            let words: Vec<_> = words.filter_map(|word| word.split(':').next()).collect();
            assert_eq!(words, leaves(&closed, passing), "{program} by {passing:?}");
        }
    }
}
