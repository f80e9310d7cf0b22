//! Procedures and calls as trees, and the rules that tie the one to the other.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ast::{Comm, Command, Expression};
use super::phrase::{Phrase, Use};
use crate::store::Name;
use crate::syntax::{Parsed, Span, SyntaxError, closest};

/// The variable that `return e` sets outside every procedure.
pub(crate) const RESULT: &str = "result";

/// A parameter, or a variable or an array that stands for one.
pub(crate) type Sorted = (Name, Use);

/// The declaration of a procedure or a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Procedure {
    pub(crate) name: Name,
    /// Those that pass by value.
    pub(crate) parameters: Vec<Sorted>,
    /// Those after `;`, which are copied in, and copied back at a normal ending.
    pub(crate) results: Vec<Sorted>,
    pub(crate) body: Command,
}

/// `call p(e, f; y, z)`, or `x := p(e, f)`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub(crate) procedure: Name,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) results: Vec<Sorted>,
    /// The variable that gets what the procedure returns.
    pub(crate) target: Option<Name>,
}

/// What a call passes. `E` is an expression, or in an algebra its meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Argument<E = Expression> {
    Number(E),
    Array(Name),
}

impl Procedure {
    /// Whether it works on the program's variables. Otherwise all its variables are its own.
    pub(crate) fn is_shared(&self) -> bool {
        let returns = |c: &Command| matches!(c.form(), Comm::Return(_));
        self.parameters.is_empty() && self.results.is_empty() && !self.body.commands().any(returns)
    }

    pub(crate) fn formals(&self) -> impl Iterator<Item = &Sorted> {
        self.parameters.iter().chain(&self.results)
    }
}

impl Call {
    /// All that is copied in, in the order of the parameters.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = Argument> {
        let result = |(x, how): &Sorted| match how {
            Use::Number => Argument::Number(super::build::var(x)),
            Use::Array => Argument::Array(x.clone()),
        };
        self.arguments.iter().cloned().chain(self.results.iter().map(result))
    }

    /// All that is copied back: the results, then the value.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = Sorted> {
        self.results.iter().cloned().chain(self.target.clone().map(|x| (x, Use::Number)))
    }
}

impl Command {
    /// Whether it has a `return e`.
    pub(crate) fn returns_value(&self) -> bool {
        self.commands().any(|c| matches!(c.form(), Comm::Return(Some(_))))
    }

    /// Its calls, each with its place.
    pub(crate) fn calls(&self) -> impl Iterator<Item = (&Call, Option<Span>)> {
        self.commands().filter_map(|c| match c.form() {
            Comm::Call(call) => Some((&**call, c.span())),
            _ => None,
        })
    }
}

pub(crate) fn misplaced_declaration(span: Option<Span>) -> SyntaxError {
    SyntaxError::invalid(span, "a procedure is declared at the top level, and not inside a body")
}

pub(crate) fn unknown_procedure<'a>(
    span: Option<Span>,
    name: &str,
    declared: impl IntoIterator<Item = &'a str>,
) -> SyntaxError {
    let error = SyntaxError::invalid(span, format!("no procedure `{name}` is declared"));
    let close = closest(name, declared).map(|close| format!("did you mean `{close}`?"));
    error.help(
        close.unwrap_or("declare one as in `proc f(x, y) { … }`; an array has one index".into()),
    )
}

/// Checks that each name is declared once, and that each call fits its declaration.
pub(crate) fn check_calls(procedures: &[Procedure], program: &Command) -> Parsed<()> {
    let mut declared = FxHashMap::default();
    for procedure @ Procedure { name, body, .. } in procedures {
        let refuse = |rule| Err(SyntaxError::invalid(body.span(), rule));
        if declared.insert(name, (procedure, body.returns_value())).is_some() {
            return refuse(format!("the procedure `{name}` is declared twice"));
        } else if let Some(x) = repeated(procedure.formals().map(|(x, _)| x)) {
            return refuse(format!("`{name}` has two parameters named `{x}`"));
        }
    }
    let bodies = procedures.iter().map(|procedure| &procedure.body).chain([program]);
    for (phrase, _) in bodies.flat_map(|body| Phrase::Comm(body).walk()) {
        let is_both = |(x, how): &(&Name, Use)| *how == Use::Array && declared.contains_key(x);
        if let Some((x, _)) = phrase.names().find(is_both) {
            let rule = format!("`{x}` is used as both a procedure and an array");
            return Err(SyntaxError::invalid(phrase.span(), rule));
        }
        let Phrase::Comm(c) = phrase else { continue };
        let call = match c.form() {
            Comm::Procedures(..) => return Err(misplaced_declaration(c.span())),
            Comm::Call(call) => call,
            _ => continue,
        };
        let Some(&(callee, has_value)) = declared.get(&call.procedure) else {
            let names = procedures.iter().map(|procedure| procedure.name.as_str());
            return Err(unknown_procedure(c.span(), call.procedure.as_str(), names));
        };
        if let Some(rule) = misfit(call, callee, has_value) {
            return Err(SyntaxError::invalid(c.span(), rule));
        }
    }
    Ok(())
}

fn repeated<'a>(mut names: impl Iterator<Item = &'a Name>) -> Option<&'a Name> {
    let mut seen = BTreeSet::new();
    names.find(|x| !seen.insert(*x))
}

/// How a call fails to fit its procedure, if it does.
fn misfit(call: &Call, callee: &Procedure, has_value: bool) -> Option<String> {
    let name = &callee.name;
    let counts = |values: usize, results: usize| {
        let plural = |n| if n == 1 { "" } else { "s" };
        let values = format!("{values} argument{}", plural(values));
        match results {
            0 => values,
            _ => format!("{values} and, after `;`, {results} variable{}", plural(results)),
        }
    };
    let wanted = (callee.parameters.len(), callee.results.len());
    let given = (call.arguments.len(), call.results.len());
    if wanted != given {
        let (wanted, given) = (counts(wanted.0, wanted.1), counts(given.0, given.1));
        return Some(format!("`{name}` takes {wanted}, but this call has {given}"));
    }
    for ((x, how), input) in callee.formals().zip(call.inputs()) {
        match (how, input) {
            (Use::Array, Argument::Number(_)) => {
                return Some(format!(
                    "`{x}` is an array in `{name}`, but this call passes a number"
                ));
            }
            (Use::Number, Argument::Array(_)) => {
                return Some(format!(
                    "`{x}` is a number in `{name}`, but this call passes an array"
                ));
            }
            _ => {}
        }
    }
    if let Some(x) = repeated(call.results.iter().map(|(x, _)| x)) {
        return Some(format!("`{x}` stands for two results of `{name}`, which must be distinct"));
    }
    (call.target.is_some() && !has_value)
        .then(|| format!("`{name}` has no `return e`, so a call of it has no value"))
}
