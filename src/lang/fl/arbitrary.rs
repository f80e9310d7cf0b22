//! Random programs. They are typed and their recursion is bounded, so most run to a value.

use quickcheck::{Arbitrary, Gen};

use super::{Dialect, Exp, Expression, Program, parse_as};
use crate::domain::deeper;
use crate::lang::kernel::generator::{self, shrink};
use crate::store::random::{below, numeral, pick};
use crate::store::{Int, Name};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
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

/// How a random expression may go wrong.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Risk {
    None,
    Errors,
    Divergence,
}

/// What a random expression may use. It binds only the names `v0`, `v1` and so on.
#[derive(Clone)]
pub(super) struct Grammar {
    pub dialect: Dialect,
    pub risk: Risk,
    pub variables: Vec<(String, Type)>,
}

impl Grammar {
    /// The grammar over some integer variables.
    pub fn new(dialect: Dialect, risk: Risk, integers: &[&str]) -> Self {
        let variables = integers.iter().map(|&name| (name.into(), Type::Integer)).collect();
        Self { dialect, risk, variables }
    }

    pub fn with(&self, name: &str, sort: Type) -> Self {
        let mut inner = self.clone();
        inner.variables.push((name.into(), sort));
        inner
    }

    fn variable(&self, g: &mut Gen, sort: Type) -> Option<String> {
        let names: Vec<_> = self.variables.iter().filter(|variable| variable.1 == sort).collect();
        (!names.is_empty()).then(|| pick(g, &names).0.clone())
    }

    /// The text of an expression of a type.
    pub fn text(&self, g: &mut Gen, sort: Type, size: usize) -> String {
        deeper(|| {
            if self.risk > Risk::None && below(g, 60) == 0 {
                let loops = self.risk == Risk::Divergence && bool::arbitrary(g);
                return if loops { "((rec v (lambda (w) (v w))) 0)" } else { "(error oops)" }
                    .into();
            }
            match (size, below(g, 10)) {
                (..2, _) => self.leaf(g, sort),
                (_, ..3) => self.general(g, sort, size),
                (_, 3..6) if self.dialect != Dialect::Fl && sort == Type::Integer => {
                    self.effect(g, size)
                }
                _ => self.special(g, sort, size),
            }
        })
    }

    fn leaf(&self, g: &mut Gen, sort: Type) -> String {
        self.variable(g, sort).filter(|_| below(g, 4) > 0).unwrap_or_else(|| match sort {
            Type::Boolean => pick(g, &["#t", "#f"]).into(),
            Type::List => pick(g, &["nil", "'(1 2)", "(list 0)"]).into(),
            Type::Procedure => format!("({} {})", pick(g, &["+", "-", "*"]), numeral(g)),
            Type::Cell => format!("(cell {})", numeral(g)),
            Type::Integer | Type::ControlPoint => numeral(g).to_string(),
        })
    }

    fn fresh(&self) -> String {
        format!("v{}", self.variables.len())
    }

    /// A form that may be of any type.
    fn general(&self, g: &mut Gen, sort: Type, size: usize) -> String {
        let (x, half) = (self.fresh(), size / 2);
        let sorts =
            [Type::Integer, Type::Integer, Type::Procedure, Type::List, Type::Boolean, Type::Cell];
        let bound = pick(g, &sorts[..if self.dialect == Dialect::Fl { 5 } else { 6 }]);
        let choice = below(g, 7);
        if choice < 2 {
            let [test, yes, no] =
                [Type::Boolean, sort, sort].map(|sort| self.text(g, sort, size / 3));
            return match choice {
                0 => format!("(if {test} {yes} {no})"),
                _ => format!("(cond ({test} {yes}) (else {no}))"),
            };
        }
        let (value, body) = (self.text(g, bound, half), self.with(&x, bound).text(g, sort, half));
        match choice {
            2 | 3 => format!("(let (({x} {value})) {body})"),
            4 => format!("(call (proc {x} {body}) {value})"),
            5 => format!("(with-fields ({x}) (record ({x} {value})) {body})"),
            _ => format!("(let (({x} (snd (pair 0 {value})))) {body})"),
        }
    }

    /// A form that belongs to one type.
    fn special(&self, g: &mut Gen, sort: Type, size: usize) -> String {
        use Type::*;
        let (x, choice) = (self.fresh(), below(g, 10));
        let operator = pick(
            g,
            &["+", "+", "-", "*", "/", "rem"][..if self.risk == Risk::None { 4 } else { 6 }],
        );
        let relation = pick(g, &["=", "!=", "<", "<=", ">", ">="]);
        let mut part = |sort| self.text(g, sort, size / 2);
        match (sort, choice) {
            (Integer, ..6) => format!("({operator} {} {})", part(Integer), part(Integer)),
            (Integer, 6 | 7) => format!("({} {})", part(Procedure), part(Integer)),
            (Integer, 8) => format!("(let (({x} {})) (if (null? {x}) 0 (car {x})))", part(List)),
            (Integer, _) => {
                let (start, base) = (part(Integer), part(Integer));
                let step = self.with(&x, Integer).text(g, Integer, size / 3);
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
                format!("(lambda ({x}) {})", self.with(&x, Integer).text(g, Integer, size - 1))
            }
            (Cell | ControlPoint, _) => format!("(cell {})", part(Integer)),
        }
    }

    /// An integer expression that uses the store, the continuation or the handlers.
    fn effect(&self, g: &mut Gen, size: usize) -> String {
        let (x, half) = (self.fresh(), size / 2);
        let (cell, target) = (self.leaf(g, Type::Cell), self.variable(g, Type::ControlPoint));
        let assigned = self.variable(g, Type::Integer).filter(|_| self.dialect == Dialect::Flavar);
        let number = |g: &mut Gen| self.text(g, Type::Integer, half);
        match (below(g, 10), target, assigned) {
            (..5, _, Some(x)) => format!("(begin (set! {x} (+ {x} {})) {})", number(g), number(g)),
            (..4, ..) | (5, ..) => {
                format!("(begin (:= {cell} (+ (^ {cell}) {})) {})", number(g), number(g))
            }
            (4 | 6, ..) => format!("(^ {cell})"),
            (7 | 8, Some(target), _) => format!("(jump {target} {})", number(g)),
            (7, ..) => format!(
                "(label {x} {})",
                self.with(&x, Type::ControlPoint).text(g, Type::Integer, size - 1)
            ),
            _ => {
                let (form, handler) =
                    (pick(g, &["trap", "handle"]), self.text(g, Type::Procedure, half));
                format!("({form} {x} {handler} (+ {} (raise {x} {})))", number(g), number(g))
            }
        }
    }
}

impl generator::Binding for Exp {
    fn zero() -> Self {
        Self::Integer(Int::ZERO)
    }

    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(name) | Self::Set(name, _) = self { Some(name) } else { None }
    }

    fn parts_mut(&mut self) -> Vec<(Vec<Name>, &mut Expression)> {
        use Exp::*;
        let names = match self {
            Proc(x, _) | Rec(x, _) | Label(x, _) => vec![x.clone()],
            Lambda(xs, _) | WithFields(xs, ..) | Class(xs, _) => xs.clone(),
            Method(_, x, xs, _) => xs.iter().chain([&*x]).cloned().collect(),
            Let(all, _) | Letrec(all, _) | Recordrec(all) => {
                all.iter().map(|(x, _)| x.clone()).collect()
            }
            _ => Vec::new(),
        };
        let binds_only_last = matches!(self, Let(..) | WithFields(..));
        let mut parts: Vec<_> =
            self.expressions_mut().into_iter().map(|part| (Vec::new(), part)).collect();
        let first = if binds_only_last { parts.len() - 1 } else { 0 };
        parts[first..].iter_mut().for_each(|part| part.0.clone_from(&names));
        parts
    }
}

impl Program {
    /// A random program of a dialect, whose arguments are integers. [`Arbitrary`] gives those of FL.
    pub fn arbitrary_in(dialect: Dialect, g: &mut Gen) -> Self {
        let text = if dialect == Dialect::Hoopla {
            format!("(program {})", object(g, 0, g.size()))
        } else {
            let formals = &["a", "b"][..below(g, 3)];
            let sort = pick(
                g,
                &[Type::Integer, Type::Integer, Type::List, Type::Boolean, Type::Procedure],
            );
            let body = Grammar::new(dialect, Risk::Errors, formals).text(g, sort, g.size());
            format!("(fl ({}) {body})", formals.join(" "))
        };
        parse_as(dialect, &text)
            .unwrap_or_else(|error| unreachable!("`{text}` parses, but {error}"))
    }
}

/// The text of a HOOPLA expression for an integer, under so many variables.
fn object(g: &mut Gen, variables: usize, size: usize) -> String {
    let (x, choice) = (format!("v{variables}"), below(g, 6));
    let (operator, relation) = (pick(g, &["+", "-", "*"]), pick(g, &["=", "<", ">="]));
    if size < 2 {
        return if choice < 4 && variables > 0 {
            format!("v{}", below(g, variables))
        } else {
            numeral(g).to_string()
        };
    }
    let mut part = |more| deeper(|| object(g, variables + more, size / 2));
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
