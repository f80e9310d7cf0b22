//! What all the languages of the kernel share on the command line.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::view::Comparable;
use super::{Program, View};
use crate::check::{Answer, Meaning};
use crate::cli::flags::{Comparison, Rules};
use crate::cli::report::layout::joined;
use crate::cli::report::{Ending, Failure, Given, Judgement, Outcome, Reported, Shown};
use crate::domain::{Meter, Port, deeper};
use crate::lang::imp::Semantics;
use crate::lang::kernel::{self, Denoted, Input, Options, Shape, Stop, Value};
use crate::store::Int;
use crate::syntax::{Datum, Sexp, Warning, sexp};

/// The options that the flags choose.
pub(super) fn options(rules: &Rules) -> Result<Options, Failure> {
    let options = if is_textbook(rules)? { Options::new().textbook() } else { Options::new() };
    let options = options.scope(rules.scope.unwrap_or_default());
    Ok(rules.passing.into_iter().fold(options, Options::passing))
}

/// Whether the flags choose the textbook meaning over the machine.
pub(super) fn is_textbook(rules: &Rules) -> Result<bool, Failure> {
    match rules.semantics.unwrap_or_default() {
        Semantics::Direct => Ok(false),
        Semantics::Textbook => Ok(true),
        _ => Err(Failure::usage("this language's --semantics is direct or textbook")),
    }
}

/// A program, with the warnings for its text.
pub(super) fn program(denoted: Denoted, mut warnings: Vec<Warning>) -> Box<dyn Program> {
    warnings.extend(denoted.warnings());
    Box::new(Kernel { denoted, warnings })
}

struct Kernel {
    denoted: Denoted,
    warnings: Vec<Warning>,
}

impl Program for Kernel {
    fn run(
        &self,
        given: &Given,
        port: &mut dyn Port,
        meter: &mut Meter,
    ) -> Result<Outcome, Failure> {
        let input: Input =
            given.arguments.iter().map(|word| argument(word)).collect::<Result<_, _>>()?;
        Ok(self.denoted.run(&input, port, meter).reported())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>, Failure> {
        let (meaning, whole) = (self.denoted.meaning(), self.denoted.meaning());
        let on_integers =
            Meaning::new(meaning.signature().clone(), move |arguments: &Vec<Int>, meter| {
                meaning.apply(&arguments.iter().cloned().collect(), meter)
            });
        Ok(vec![View(Box::new(Whole(whole))), View::on_integers(&on_integers)])
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// The view of a whole meaning, which notices an agreement that rests on errors alone.
struct Whole(Meaning<Input, kernel::Outcome>);

impl Comparable for Whole {
    fn compare(&self, candidate: &dyn Any, how: &Comparison) -> Option<Result<Judgement, Failure>> {
        let seen = Arc::new([const { AtomicBool::new(false) }; 2]);
        let [left, right] = [self, candidate.downcast_ref()?].map(|Self(meaning)| {
            let seen = seen.clone();
            View::new(meaning.map(move |outcome| {
                let fails = matches!(outcome.results.last(), Some(Err(Stop::Error(_))));
                for (seen, holds) in seen.iter().zip([fails, outcome.is_informative()]) {
                    if holds && !seen.load(Relaxed) {
                        seen.store(true, Relaxed);
                    }
                }
                outcome
            }))
        });
        Some(left.compare(&right, how)?.map(|judgement| {
            let only_fails = seen[0].load(Relaxed) && !seen[1].load(Relaxed);
            Judgement {
                rests_on_errors: only_fails && judgement.answer == Answer::Agree,
                ..judgement
            }
        }))
    }
}

impl Reported for kernel::Outcome {
    fn reported(&self) -> Outcome {
        let ending = match self.result() {
            Ok(value) => match value.integer() {
                Some(n) => Ending::Number(n.clone()),
                None => Ending::Value(self.to_string()),
            },
            Err(Stop::Error(fault)) => Ending::Error(fault.message(), fault.span()),
            Err(Stop::Waiting) => Ending::Input,
            Err(Stop::Bottom(bottom)) => Ending::Bottom(bottom.clone()),
        };
        let output: Vec<_> = self.output().cloned().collect();
        let dialogue = (output.len() < self.events.len()).then(|| joined(&self.events, " "));
        Outcome { output, dialogue, ..ending.into() }
    }
}

impl Shown for Input {
    fn shown(&self) -> Given {
        Given {
            arguments: self.arguments().iter().map(spelling).collect(),
            input: self.numbers().to_vec(),
            probe: self.probing(),
            ..Given::default()
        }
    }
}

/// Reads a literal, or a list or a dotted pair of such. Commas are ignored, so a printed list will do.
fn argument(word: &str) -> Result<Value, Failure> {
    let read = sexp::read_one(&word.replace(',', " "), "an argument")
        .and_then(|datum| literal(&datum, false));
    read.map_err(|error| {
        Failure::usage(format!("in the argument `{}`: {}", word.escape_debug(), error.problem()))
            .help("an argument is a number, `true`, `false`, `unit`, a symbol, a list `(1 2)` or a pair `(1 . 2)`")
    })
}

fn literal(datum: &Sexp, is_quoted: bool) -> Result<Value, crate::syntax::SyntaxError> {
    let part = |part: &Sexp| deeper(|| literal(part, is_quoted));
    let is = |part: &Sexp, word: &str| part.symbol().is_some_and(|name| name.as_str() == word);
    Ok(match datum.form() {
        Datum::Int(n) => n.clone().into(),
        Datum::Symbol(name) => match (name.as_str().to_lowercase().as_str(), is_quoted) {
            ("#t", _) | ("true", false) => true.into(),
            ("#f", _) | ("false", false) => false.into(),
            ("#u", _) | ("unit", false) => Shape::Unit.into(),
            (word, _) if word.starts_with('#') || word == "." => {
                return Err(datum.unexpected("a literal"));
            }
            (word, _) => Value::symbol(word),
        },
        Datum::List(items) => match items.as_slice() {
            [quote, inner] if !is_quoted && is(quote, "quote") => deeper(|| literal(inner, true))?,
            [first, dot, second] if is(dot, ".") => Value::pair(part(first)?, part(second)?),
            _ => Value::list(items.iter().map(part).collect::<Result<Vec<_>, _>>()?),
        },
    })
}

/// The word that [`argument`] reads as a sampled value.
fn spelling(value: &Value) -> String {
    match (value.shape(), value.elements()) {
        (_, Some(elements)) => format!("({})", joined(elements.into_iter().map(spelling), " ")),
        (Shape::Tuple(parts), _) => format!("({})", joined(parts.iter().map(spelling), " . ")),
        (Shape::Symbol(name), _)
            if !["true", "false", "unit", "quote"].contains(&name.as_str()) =>
        {
            name.to_string()
        }
        _ => value.to_string(),
    }
}
