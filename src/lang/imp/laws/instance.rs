//! One choice of trees for the metavariables of a law.

use std::collections::BTreeSet;
use std::fmt;

use indexmap::IndexMap;
use quickcheck::Arbitrary;

use super::schema::Sort;
use crate::lang::imp::build::var;
use crate::lang::imp::syntax::Resolver;
use crate::lang::imp::{Assertion, Command, Expression};
use crate::store::Name;
use crate::syntax::{Parsed, Span, SyntaxError};

/// What a metavariable stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Binding {
    /// A variable, where the metavariable is assigned or bound.
    Variable(Name),
    /// An integer expression.
    Expression(Expression),
    /// An assertion.
    Assertion(Assertion),
    /// A command.
    Command(Command),
}

impl Binding {
    /// The variables and arrays that are free in it.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        match self {
            Self::Variable(x) => [x.clone()].into(),
            Self::Expression(e) => e.free_variables(),
            Self::Assertion(p) => p.free_variables(),
            Self::Command(c) => c.free_variables(),
        }
    }

    /// The free variables and arrays that it may assign.
    pub fn assigned_variables(&self) -> BTreeSet<Name> {
        if let Self::Command(c) = self { c.assigned_variables() } else { BTreeSet::new() }
    }

    /// Simpler bindings of the same sort. A variable is as simple as any other.
    pub(super) fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        match self {
            Self::Variable(_) => quickcheck::empty_shrinker(),
            Self::Expression(e) => Box::new(e.shrink().map(Self::Expression)),
            Self::Assertion(p) => Box::new(p.shrink().map(Self::Assertion)),
            Self::Command(c) => Box::new(c.shrink().map(Self::Command)),
        }
    }

    /// It with `replacement` for the free variable `x`, unless that needs a variable and is none.
    pub(super) fn with(&self, replacement: &Self, x: &Name) -> Option<Self> {
        Some(match (self, replacement) {
            (Self::Variable(y), Self::Variable(_)) if y == x => replacement.clone(),
            (Self::Variable(_), Self::Variable(_)) => self.clone(),
            (Self::Command(c), Self::Variable(y)) => Self::Command(c.rename([(x, y)])),
            (Self::Expression(e), _) => Self::Expression(e.substitute([(x, replacement.value()?)])),
            (Self::Assertion(p), _) => Self::Assertion(p.substitute([(x, replacement.value()?)])),
            _ => return None,
        })
    }

    fn value(&self) -> Option<Expression> {
        match self {
            Self::Variable(x) => Some(var(x)),
            Self::Expression(e) => Some(e.clone()),
            _ => None,
        }
    }
}

impl fmt::Display for Binding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(x) => x.fmt(f),
            Self::Expression(e) => e.fmt(f),
            Self::Assertion(p) => p.fmt(f),
            Self::Command(c) => c.fmt(f),
        }
    }
}

/// One case of a [`Conjecture`](super::Conjecture): a tree for each metavariable, and the two
/// programs that result.
#[derive(Clone)]
pub struct Instance {
    pub(super) bindings: IndexMap<Name, Binding>,
    /// None where the bindings break a side condition or a rule of the language.
    pub(super) programs: Vec<Command>,
    pub(super) assumption: Option<Assertion>,
}

impl Instance {
    pub(super) fn of(bindings: IndexMap<Name, Binding>) -> Self {
        Self { bindings, programs: Vec::new(), assumption: None }
    }

    /// Each metavariable, with its `$`, and what it stands for, in the order of the text.
    pub fn bindings(&self) -> impl Iterator<Item = (&Name, &Binding)> {
        self.bindings.iter()
    }

    /// What a metavariable such as `"$c"` stands for.
    pub fn get(&self, metavariable: &str) -> Option<&Binding> {
        self.bindings.get(metavariable)
    }

    /// The left program, then the right.
    pub fn programs(&self) -> &[Command] {
        &self.programs
    }

    /// What `name` stands for: itself, unless it is a metavariable.
    pub(super) fn meaning_of(&self, name: &Name) -> Binding {
        self.bindings.get(name).cloned().unwrap_or_else(|| Binding::Variable(name.clone()))
    }
}

fn unbound(name: &Name, sort: Sort, span: Span) -> SyntaxError {
    SyntaxError::invalid(span, format!("`{name}` does not stand for {sort}"))
}

impl Resolver for Instance {
    fn variable(&mut self, name: Name, span: Span) -> Parsed<Name> {
        let Binding::Variable(x) = self.meaning_of(&name) else {
            return Err(unbound(&name, Sort::Variable, span));
        };
        Ok(x)
    }

    fn expression(&mut self, name: Name, span: Span) -> Parsed<Expression> {
        self.meaning_of(&name).value().ok_or_else(|| unbound(&name, Sort::Expression, span))
    }

    fn assertion(&mut self, name: Name, span: Span) -> Parsed<Assertion> {
        let Binding::Assertion(p) = self.meaning_of(&name) else {
            return Err(unbound(&name, Sort::Assertion, span));
        };
        Ok(p)
    }

    fn command(&mut self, name: Name, span: Span) -> Parsed<Command> {
        let Binding::Command(c) = self.meaning_of(&name) else {
            return Err(unbound(&name, Sort::Command, span));
        };
        Ok(c)
    }
}

/// The bindings, or where there are none the programs: what a failed test should show.
impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<_> = match self.bindings.is_empty() {
            true => self.programs.iter().map(|program| format!("`{program}`")).collect(),
            false => self.bindings().map(|(name, tree)| format!("{name} = `{tree}`")).collect(),
        };
        f.write_str(&shown.join(", "))
    }
}
