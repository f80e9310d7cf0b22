//! The walk over a term, which hands each equation the meanings of its parts.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::domains::{Binder, Body, Meaning, Value};
use super::equations::*;
use super::passing::Operand;
use super::recursion::{Definition, Sort, letrec};
use crate::domain::deeper;
use crate::lang::kernel::options::Rules;
use crate::lang::kernel::{Fault, Form, Passing, Scope, Term};
use crate::store::Name;

#[derive(Clone)]
pub struct Fold {
    pub rules: Rules,
    pub assignable: Arc<FxHashSet<Name>>,
    /// Whether no run can have an effect. Then name and need are one, and need is the quicker.
    pub is_pure: bool,
    pub is_builtin: bool,
    /// In a probe, the exception that it raises and handles.
    pub probed: Option<Name>,
}

impl Fold {
    /// ⟦term⟧
    pub fn denote(&self, term: &Term) -> Meaning {
        let blamed = match term.form() {
            Form::If(part, ..) | Form::Handle(_, _, part, _) => part.span().or(bare(part).span()),
            _ => None,
        };
        deeper(|| self.equation(term.form())).placed(blamed.or(term.span()))
    }

    fn equation(&self, form: &Form) -> Meaning {
        let e = |term: &Term| self.denote(term);
        let component = |term: &Term| self.operand(term).component();
        let exception = |x| self.probed.as_ref().unwrap_or(x).clone();
        match form {
            Form::Unit => constant(Value::Unit),
            Form::Boolean(b) => constant(Value::Boolean(*b)),
            Form::Integer(n) => constant(Value::integer(n.clone())),
            Form::Symbol(name) => constant(Value::Symbol(name.clone())),
            Form::Variable(x) => variable(x.clone()),
            Form::Error(name) => error(Fault::new(name, "").into()),
            Form::Primitive(p, operands) => primitive(p.clone(), operands.iter().map(e).collect()),
            Form::If(test, yes, no) => branch(e(test), e(yes), e(no)),
            Form::Sequence(first, second) => sequence(e(first), e(second)),
            Form::Lambda(x, body) | Form::Refun(x, body) | Form::Function(_, x, body) => {
                lambda(self.rules, self.under([x], body), form.calling())
            }
            Form::Apply(operator, operand) => apply(self.rules, e(operator), self.operand(operand)),
            Form::Let(bindings, body) => {
                let operands = bindings.iter().map(|(_, term)| self.operand(term).operand());
                define(operands.collect(), self.under(bindings.iter().map(|(x, _)| x), body))
            }
            Form::LetValue(bindings, body) => {
                let values = bindings.iter().map(|(_, term)| e(term));
                define(values.collect(), self.under(bindings.iter().map(|(x, _)| x), body))
            }
            Form::Letrec(bindings, body) => {
                let definitions: Arc<[_]> = bindings.iter().map(|d| self.definition(d)).collect();
                // By value, the definitions are evaluated in order before the body.
                let is_due = |d: &&Definition| d.sort == Sort::Memoised && self.is_strict();
                let first = |rest, d: &Definition| {
                    sequence(variable(d.binder.name.clone()).placed(None), rest)
                };
                let body = definitions.iter().filter(is_due).rfold(e(body), first);
                letrec(definitions, body, self.is_builtin)
            }
            Form::Builtin(term) => {
                let inner = self.builtin().denote(term);
                Meaning::new(move |env, k| inner.at(env, k))
            }
            Form::Tuple(terms) => tuple(terms.iter().map(component).collect()),
            Form::Alternative(tag, term) => alternative(*tag, component(term)),
            Form::Case(subject, branches) => {
                case(e(subject), branches.iter().map(|(x, body)| self.under([x], body)).collect())
            }
            Form::Record(fields) => {
                let (names, parts) = fields.iter().map(|(x, e)| (x.clone(), component(e))).unzip();
                record(names, parts)
            }
            Form::Assign(x, term) => assign(x.clone(), e(term)),
            Form::Label(x, body) => label(self.under([x], body)),
            Form::Jump(target, value) => jump(e(target), e(value)),
            Form::Raise(x, term) => raise(exception(x), e(term)),
            Form::Handle(how, x, handler, body) => handle(*how, exception(x), e(handler), e(body)),
        }
    }

    /// The fold for code that the language supplies.
    fn builtin(&self) -> Self {
        let passing = match self.rules.passing {
            Passing::Denotation => Passing::Name,
            other => other,
        };
        let rules = Rules { passing, scope: Scope::Static, ..self.rules };
        Self { rules, is_builtin: true, ..self.clone() }
    }

    pub fn is_strict(&self) -> bool {
        self.rules.passing.is_strict()
    }

    fn memoises(&self) -> bool {
        self.is_pure || self.is_strict() || self.rules.passing == Passing::Need
    }

    fn binder(&self, name: &Name) -> Binder {
        Binder { name: name.clone(), is_assignable: self.assignable.contains(name) }
    }

    pub fn under<'a>(&self, names: impl IntoIterator<Item = &'a Name>, body: &Term) -> Body {
        Body(names.into_iter().map(|name| self.binder(name)).collect(), self.denote(body))
    }

    fn operand(&self, term: &Term) -> Operand {
        let variable =
            if let Form::Variable(x) = bare(term).form() { Some(x.clone()) } else { None };
        let (passing, memoises, span) = (self.rules.passing, self.memoises(), term.span());
        Operand { meaning: self.denote(term), passing, memoises, variable, span }
    }

    fn definition(&self, (name, term): &(Name, Term)) -> Definition {
        let sort = match bare(term).form() {
            form @ (Form::Lambda(..) | Form::Refun(..) | Form::Function(..)) => {
                Sort::Abstraction(form.calling())
            }
            _ if self.memoises() => Sort::Memoised,
            _ => Sort::Delayed,
        };
        Definition { binder: self.binder(name), meaning: self.denote(term), sort }
    }
}

/// A term without the marks that say that the language supplied it.
fn bare(mut term: &Term) -> &Term {
    while let Form::Builtin(inner) = term.form() {
        term = inner;
    }
    term
}
