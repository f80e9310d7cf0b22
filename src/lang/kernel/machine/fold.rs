//! The walk over a term, which hands each equation the meanings of its parts.

use super::denotation::{Category, Denotation};
use super::environment::{Binder, Scopes};
use super::meaning::Semantics;
use super::word::Word;
use crate::domain::deeper;
use crate::lang::kernel::analysis::Analysis;
use crate::lang::kernel::{Form, Term};
use crate::store::Name;

/// How deeply meanings may call each other within one step.
const MOST_NESTED: usize = 24;

pub(crate) struct Fold<'a> {
    pub semantics: Semantics,
    pub scopes: Scopes,
    pub analysis: &'a Analysis,
    /// How many forms lie between the term and the start of its step.
    pub nested: usize,
}

impl Fold<'_> {
    /// ⟦term⟧
    pub fn denote(&mut self, term: &Term) -> Denotation {
        let (nested, span) = (self.nested, self.semantics.span);
        let starts_step = nested >= MOST_NESTED;
        self.nested = if starts_step { 0 } else { nested + 1 };
        self.semantics.span = term.span();
        let mut meaning = deeper(|| self.equation(term.form()));
        if starts_step && matches!(meaning.category, Category::Computation) {
            meaning = self.semantics.code.stepped(meaning);
        }
        (self.nested, self.semantics.span) = (nested, span);
        Denotation { span: term.span().or(meaning.span), binder: self.scopes.innermost, ..meaning }
    }

    /// What `inner` builds within the scope of some names.
    pub fn within<T>(
        &mut self,
        names: &[&Name],
        inner: impl FnOnce(&mut Self) -> T,
    ) -> (Binder, T) {
        let binder = self.scopes.enter(names);
        let built = inner(self);
        self.scopes.leave(names);
        (binder, built)
    }

    fn under(&mut self, name: &Name, body: &Term) -> (Binder, Denotation) {
        self.within(&[name], |fold| fold.denote(body))
    }

    fn all<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Vec<Denotation> {
        terms.into_iter().map(|term| self.denote(term)).collect()
    }

    fn variable(&mut self, name: &Name) -> Denotation {
        let may_be_delayed = self.analysis.recursive_values.contains(name);
        self.semantics.variable(name.clone(), self.scopes.resolve(name), may_be_delayed)
    }

    fn equation(&mut self, form: &Form) -> Denotation {
        match form {
            Form::Unit => self.semantics.constant(Word::Unit),
            Form::Boolean(b) => self.semantics.constant(Word::truth(*b)),
            Form::Integer(n) => self.semantics.integer(n.clone()),
            Form::Symbol(name) => self.semantics.symbol(name.clone()),
            Form::Variable(name) => self.variable(name),
            Form::Error(name) => self.semantics.error(name.clone()),
            Form::Primitive(primitive, operands) => {
                let parts = self.all(operands);
                self.semantics.primitive(primitive, parts)
            }
            Form::If(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|part| self.denote(part));
                self.semantics.branch(test, yes, no)
            }
            Form::Sequence(first, second) => {
                let [first, second] = [first, second].map(|part| self.denote(part));
                self.semantics.sequence(first, second)
            }
            Form::Lambda(name, body) | Form::Refun(name, body) | Form::Function(_, name, body) => {
                self.nested = 0;
                let (parameter, body) = self.under(name, body);
                self.semantics.lambda(parameter, body, form.calling())
            }
            Form::Apply(operator, operand) => {
                let [operator, operand] = [operator, operand].map(|part| self.denote(part));
                self.semantics.apply(operator, operand)
            }
            Form::Let(bindings, body) | Form::LetValue(bindings, body) => {
                let (names, terms) = unzip(bindings);
                let mut parts = self.all(terms);
                if let Form::Let(..) = form {
                    parts = parts.into_iter().map(|part| self.semantics.operand(part)).collect();
                }
                let (names, body) = self.within(&names, |fold| fold.denote(body));
                self.semantics.define(names, parts, body)
            }
            Form::Letrec(bindings, body) => {
                let (binder, (definitions, body)) = self.within(&unzip(bindings).0, |fold| {
                    let define = |(name, term): &(_, _)| (fold.variable(name), fold.denote(term));
                    (bindings.iter().map(define).collect(), fold.denote(body))
                });
                self.semantics.letrec(binder, definitions, body, self.analysis.has_effects)
            }
            Form::Builtin(term) => {
                let was_builtin = std::mem::replace(&mut self.semantics.is_builtin, true);
                let meaning = self.denote(term);
                self.semantics.is_builtin = was_builtin;
                meaning
            }
            Form::Tuple(terms) => {
                let parts = self.all(terms);
                self.semantics.tuple(parts)
            }
            Form::Alternative(tag, term) => {
                let part = self.denote(term);
                self.semantics.alternative(*tag, part)
            }
            Form::Case(subject, branches) => {
                let subject = self.denote(subject);
                let branches = branches.iter().map(|(name, body)| self.under(name, body)).collect();
                self.semantics.case(subject, branches)
            }
            Form::Record(fields) => {
                let (names, terms) = unzip(fields);
                let parts = self.all(terms);
                self.semantics.record(names.into_iter().cloned().collect(), parts)
            }
            Form::Assign(name, term) => {
                let value = self.denote(term);
                self.semantics.assign(name.clone(), self.scopes.resolve(name), value)
            }
            Form::Label(name, body) => {
                let (name, body) = self.under(name, body);
                self.semantics.label(name, body)
            }
            Form::Jump(target, value) => {
                let [target, value] = [target, value].map(|part| self.denote(part));
                self.semantics.jump(target, value)
            }
            Form::Raise(name, term) => {
                let value = self.denote(term);
                self.semantics.raise(name.clone(), value)
            }
            Form::Handle(handling, name, handler, body) => {
                let [handler, body] = [handler, body].map(|part| self.denote(part));
                self.semantics.handle(*handling, name.clone(), handler, body)
            }
        }
    }
}

fn unzip(named: &[(Name, Term)]) -> (Vec<&Name>, Vec<&Term>) {
    named.iter().map(|(name, term)| (name, term)).unzip()
}
