//! Text with metavariables. The trees have none: each instance is parsed from the text anew.

use std::fmt;

use indexmap::{IndexMap, IndexSet};

use crate::check::law::conjecture::unknown;
use crate::lang::imp::build::{skip, truth, var};
use crate::lang::imp::syntax::{Phrase, Resolver, Tokens, Use, well_formed};
use crate::lang::imp::{Assertion, Comm, Command, Expression};
use crate::store::Name;
use crate::syntax::{Parsed, Span, SyntaxError, Warning};

pub(crate) fn is_schema(text: &str) -> bool {
    Tokens::of(text).is_ok_and(|tokens| tokens.has_metavariables())
}

/// What a metavariable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    Variable,
    Expression,
    Assertion,
    Command,
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["a variable", "an expression", "an assertion", "a command"][*self as usize])
    }
}

/// The metavariables of some schemas, and the names that they spell out, bound or free.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub(super) sorts: IndexMap<Name, Sort>,
    pub(super) variables: IndexSet<Name>,
    pub(super) arrays: IndexSet<Name>,
    pub(super) labels: IndexSet<Name>,
    /// The most processes that one of the schemas starts.
    pub(super) processes: usize,
}

impl Vocabulary {
    /// Takes in a schema of a command.
    pub fn learn_command(&mut self, text: &str) -> Parsed<Vec<Warning>> {
        let (command, warnings) = Tokens::of(text)?.command(self)?;
        self.learn(Phrase::Comm(&command)).map(|()| warnings)
    }

    /// Takes in a schema of an assertion.
    pub(super) fn learn_assertion(&mut self, text: &str) -> Parsed<()> {
        let assertion = Tokens::of(text)?.assertion(self)?;
        self.learn(Phrase::Bool(&assertion))
    }

    fn learn(&mut self, phrase: Phrase) -> Parsed<()> {
        well_formed(&[phrase])?;
        let mut processes = 0;
        for (part, _) in phrase.walk() {
            for (name, how) in part.names() {
                let (same, other) = match how {
                    _ if self.sorts.contains_key(name) => continue,
                    Use::Number => (&mut self.variables, &self.arrays),
                    Use::Array => (&mut self.arrays, &self.variables),
                };
                if other.contains(name) {
                    let rule =
                        format!("`{name}` is an array in one schema and a number in another");
                    return Err(SyntaxError::invalid(part.span(), rule));
                }
                same.insert(name.clone());
            }
            let Phrase::Comm(c) = part else { continue };
            match c.form() {
                Comm::Fail(label) | Comm::Catch(label, ..) => self.labels.extend(label.clone()),
                Comm::Parallel(all) => processes += all.len(),
                _ => {}
            }
        }
        self.processes = self.processes.max(processes);
        Ok(())
    }

    pub(super) fn spells(&self, name: &Name) -> bool {
        self.variables.contains(name) || self.arrays.contains(name)
    }

    pub(super) fn unknown(&self, name: &Name, span: Option<Span>) -> SyntaxError {
        unknown(name.as_str(), span, self.sorts.keys().chain(&self.variables).chain(&self.arrays))
    }

    /// A metavariable that is both read and assigned is a variable.
    fn note(&mut self, name: &Name, sort: Sort, span: Span) -> Parsed<()> {
        let known = self.sorts.entry(name.clone()).or_insert(sort);
        match (*known, sort) {
            (Sort::Expression, Sort::Variable) => *known = sort,
            (Sort::Variable, Sort::Expression) => {}
            (known, _) if known == sort => {}
            (known, _) => {
                let rule = format!("`{name}` stands for {sort} here, but for {known} before");
                return Err(SyntaxError::invalid(span, rule).help("give each its own name"));
            }
        }
        Ok(())
    }
}

/// Notes the sort of each metavariable, and gives a stand-in for it.
impl Resolver for Vocabulary {
    fn variable(&mut self, name: Name, span: Span) -> Parsed<Name> {
        self.note(&name, Sort::Variable, span).map(|()| name)
    }

    fn expression(&mut self, name: Name, span: Span) -> Parsed<Expression> {
        self.note(&name, Sort::Expression, span).map(|()| var(name))
    }

    fn assertion(&mut self, name: Name, span: Span) -> Parsed<Assertion> {
        self.note(&name, Sort::Assertion, span).map(|()| truth(true))
    }

    fn command(&mut self, name: Name, span: Span) -> Parsed<Command> {
        self.note(&name, Sort::Command, span).map(|()| skip())
    }
}
