//! Random programs. They are typed and their recursion is bounded, so most run to a value.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{Dialect, Exp, Expression, Program, parse_as};
use crate::check::law::grammar::HOLE;
use crate::check::law::shrink::shrink;
use crate::check::law::sort::{Kind, Risk, Sort};
use crate::domain::deeper;
use crate::store::random::{below, numeral, pick, source};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Type {
    Integer,
    Boolean,
    /// Of integers.
    List,
    /// From integers to integers.
    Procedure,
    /// Of an integer.
    Cell,
    /// That takes an integer.
    ControlPoint,
}

/// What a random expression may use. It binds only the names `v0`, `v1` and so on.
#[derive(Clone)]
struct Generator {
    dialect: Dialect,
    risk: Risk,
    variables: Vec<(String, Type)>,
}

impl Generator {
    /// The generator over some integer variables.
    fn new(dialect: Dialect, risk: Risk, integers: &[&str]) -> Self {
        let variables = integers.iter().map(|&name| (name.into(), Type::Integer)).collect();
        Self { dialect, risk, variables }
    }

    fn with(&self, name: &str, sort: Type) -> Self {
        let mut inner = self.clone();
        inner.variables.push((name.into(), sort));
        inner
    }

    fn variable(&self, rng: &mut Rng, sort: Type) -> Option<String> {
        let names: Vec<_> = self.variables.iter().filter(|variable| variable.1 == sort).collect();
        (!names.is_empty()).then(|| pick(rng, &names).0.clone())
    }

    /// The text of an expression of a type.
    fn text(&self, rng: &mut Rng, sort: Type, size: usize) -> String {
        deeper(|| {
            if self.risk > Risk::None && below(rng, 60) == 0 {
                let loops = self.risk == Risk::Divergence && rng.bool();
                return if loops { "((rec v (lambda (w) (v w))) 0)" } else { "(error oops)" }
                    .into();
            }
            match (size, below(rng, 10)) {
                (..2, _) => self.leaf(rng, sort),
                (_, ..3) => self.general(rng, sort, size),
                (_, 3..6) if self.dialect != Dialect::Fl && sort == Type::Integer => {
                    self.effect(rng, size)
                }
                _ => self.special(rng, sort, size),
            }
        })
    }

    fn leaf(&self, rng: &mut Rng, sort: Type) -> String {
        self.variable(rng, sort).filter(|_| below(rng, 4) > 0).unwrap_or_else(|| match sort {
            Type::Boolean => pick(rng, &["#t", "#f"]).into(),
            Type::List => pick(rng, &["nil", "'(1 2)", "(list 0)"]).into(),
            Type::Procedure => format!("({} {})", pick(rng, &["+", "-", "*"]), numeral(rng)),
            Type::Cell => format!("(cell {})", numeral(rng)),
            Type::Integer | Type::ControlPoint => numeral(rng).to_string(),
        })
    }

    fn fresh(&self) -> String {
        format!("v{}", self.variables.len())
    }

    /// A form that may be of any type.
    fn general(&self, rng: &mut Rng, sort: Type, size: usize) -> String {
        let (x, half) = (self.fresh(), size / 2);
        let sorts =
            [Type::Integer, Type::Integer, Type::Procedure, Type::List, Type::Boolean, Type::Cell];
        let bound = pick(rng, &sorts[..if self.dialect == Dialect::Fl { 5 } else { 6 }]);
        let choice = below(rng, 7);
        if choice < 2 {
            let [test, yes, no] =
                [Type::Boolean, sort, sort].map(|sort| self.text(rng, sort, size / 3));
            return match choice {
                0 => format!("(if {test} {yes} {no})"),
                _ => format!("(cond ({test} {yes}) (else {no}))"),
            };
        }
        let (value, body) =
            (self.text(rng, bound, half), self.with(&x, bound).text(rng, sort, half));
        match choice {
            2 | 3 => format!("(let (({x} {value})) {body})"),
            4 => format!("(call (proc {x} {body}) {value})"),
            5 => format!("(with-fields ({x}) (record ({x} {value})) {body})"),
            _ => format!("(let (({x} (snd (pair 0 {value})))) {body})"),
        }
    }

    /// A form that belongs to one type.
    fn special(&self, rng: &mut Rng, sort: Type, size: usize) -> String {
        use Type::*;
        let (x, choice) = (self.fresh(), below(rng, 10));
        let operator = pick(
            rng,
            &["+", "+", "-", "*", "/", "rem"][..if self.risk == Risk::None { 4 } else { 6 }],
        );
        let relation = pick(rng, &["=", "!=", "<", "<=", ">", ">="]);
        let mut part = |sort| self.text(rng, sort, size / 2);
        match (sort, choice) {
            (Integer, ..6) => format!("({operator} {} {})", part(Integer), part(Integer)),
            (Integer, 6 | 7) => format!("({} {})", part(Procedure), part(Integer)),
            (Integer, 8) => format!("(let (({x} {})) (if (null? {x}) 0 (car {x})))", part(List)),
            (Integer, _) => {
                let (start, base) = (part(Integer), part(Integer));
                let step = self.with(&x, Integer).text(rng, Integer, size / 3);
                // The step has a copy of the counter, since it may assign what it sees.
                let step = format!("(let (({x} (+ {x}n 0))) {step})");
                let body = format!("(if (< {x}n 1) {base} (+ {step} ({x}r (- {x}n 1))))");
                format!("(letrec (({x}r (lambda ({x}n) {body}))) ({x}r (rem {start} 4)))")
            }
            (Boolean, ..6) => format!("({relation} {} {})", part(Integer), part(Integer)),
            (Boolean, 6) => format!("(scand {} {})", part(Boolean), part(Boolean)),
            (Boolean, 7) => format!("(scor {} (not? {}))", part(Boolean), part(Boolean)),
            (Boolean, _) => format!("(equal? {} {})", part(List), part(List)),
            (List, ..6) => format!("(cons {} {})", part(Integer), part(List)),
            (List, _) => format!("(list {} {})", part(Integer), part(Integer)),
            (Procedure, _) => {
                format!("(lambda ({x}) {})", self.with(&x, Integer).text(rng, Integer, size - 1))
            }
            (Cell | ControlPoint, _) => format!("(cell {})", part(Integer)),
        }
    }

    /// An integer expression that uses the store, the continuation or the handlers.
    fn effect(&self, rng: &mut Rng, size: usize) -> String {
        let (x, half) = (self.fresh(), size / 2);
        let (cell, target) = (self.leaf(rng, Type::Cell), self.variable(rng, Type::ControlPoint));
        let assigned = self
            .variable(rng, Type::Integer)
            .filter(|x| self.dialect == Dialect::Flavar && x != HOLE);
        let number = |rng: &mut Rng| self.text(rng, Type::Integer, half);
        match (below(rng, 10), target, assigned) {
            (..5, _, Some(x)) => {
                format!("(begin (set! {x} (+ {x} {})) {})", number(rng), number(rng))
            }
            (..4, ..) | (5, ..) => {
                format!("(begin (:= {cell} (+ (^ {cell}) {})) {})", number(rng), number(rng))
            }
            (4 | 6, ..) => format!("(^ {cell})"),
            (7 | 8, Some(target), _) => format!("(jump {target} {})", number(rng)),
            (7, ..) => format!(
                "(label {x} {})",
                self.with(&x, Type::ControlPoint).text(rng, Type::Integer, size - 1)
            ),
            _ => {
                let (form, handler) =
                    (pick(rng, &["trap", "handle"]), self.text(rng, Type::Procedure, half));
                format!("({form} {x} {handler} (+ {} (raise {x} {})))", number(rng), number(rng))
            }
        }
    }
}

impl Program {
    /// A random program of a dialect, whose arguments are integers. [`Arbitrary`] gives those of FL.
    pub fn arbitrary_in(dialect: Dialect, g: &mut Gen) -> Self {
        let rng = &mut source(g);
        let text = if dialect == Dialect::Hoopla {
            format!("(program {})", object(rng, 0, g.size()))
        } else {
            let formals = &["a", "b"][..below(rng, 3)];
            let sort = pick(
                rng,
                &[Type::Integer, Type::Integer, Type::List, Type::Boolean, Type::Procedure],
            );
            let body = Generator::new(dialect, Risk::Errors, formals).text(rng, sort, g.size());
            format!("(fl ({}) {body})", formals.join(" "))
        };
        known(dialect, &text)
    }
}

fn known(dialect: Dialect, text: &str) -> Program {
    parse_as(dialect, text).unwrap_or_else(|error| unreachable!("`{text}` parses, but {error}"))
}

/// An expression for a metavariable. It may use the cell `c`, the control point `k` and, in FLAVAR!,
/// the variable `a`.
pub(super) fn phrase(dialect: Dialect, rng: &mut Rng, size: usize, sort: Sort) -> Expression {
    use Type::*;
    if dialect == Dialect::Hoopla {
        let text = object(rng, sort.is_context.into(), size);
        return known(dialect, &if sort.is_context { text.replace("v0", HOLE) } else { text }).body;
    }
    let is_pure = sort.is_pure || dialect == Dialect::Fl || below(rng, 4) == 0;
    let holes = if sort.is_context { &[HOLE; 2][..] } else { &[] };
    let mut generator =
        Generator::new(if is_pure { Dialect::Fl } else { dialect }, sort.risk, holes);
    if !is_pure {
        generator = generator.with("c", Cell).with("k", ControlPoint);
        generator.variables.extend((dialect == Dialect::Flavar).then(|| ("a".into(), Integer)));
    }
    let others = [Boolean, Boolean, Procedure, Procedure, List, Cell];
    let of = match sort.kind {
        Some(Kind::Boolean) => Boolean,
        Some(Kind::Function) => Procedure,
        None if rng.bool() => pick(rng, &others[..6 - usize::from(is_pure)]),
        _ => Integer,
    };
    known(dialect, &generator.text(rng, of, size)).body
}

/// The text of a HOOPLA expression for an integer, under so many variables.
fn object(rng: &mut Rng, variables: usize, size: usize) -> String {
    let (x, choice) = (format!("v{variables}"), below(rng, 6));
    let (operator, relation) = (pick(rng, &["+", "-", "*"]), pick(rng, &["=", "<", ">="]));
    if size < 2 {
        return if choice < 4 && variables > 0 {
            format!("v{}", below(rng, variables))
        } else {
            numeral(rng).to_string()
        };
    }
    let mut part = |more| deeper(|| object(rng, variables + more, size / 2));
    match choice {
        ..2 => format!("(send {operator} {} {})", part(0), part(0)),
        2 => format!("(if (send {relation} {} 1) {} {})", part(0), part(0), part(0)),
        3 => format!("(let (({x} {})) {})", part(0), part(1)),
        4 => format!(
            "(send m (object (method m (self {x}) {}) (method m (self {x}) 0)) {})",
            part(1),
            part(0)
        ),
        _ => format!(
            "(send get (send make (class ({x}) (method get (self) {})) {}))",
            part(1),
            part(0)
        ),
    }
}

impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        Self::arbitrary_in(Dialect::Fl, g)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let shrink = |e| shrink(e, Some(Exp::Integer(0.into())));
        let mut smaller: Vec<_> =
            shrink(&self.body).map(|body| Self { body, ..self.clone() }).collect();
        for (position, (_, value)) in self.definitions.iter().enumerate() {
            smaller.extend(shrink(value).map(|value| {
                let mut program = self.clone();
                program.definitions[position].1 = value;
                program
            }));
        }
        Box::new(smaller.into_iter())
    }
}
