//! The row of any [`check::Language`]: all that the command line needs follows from that trait.

use std::any::Any;
use std::marker::PhantomData;

use super::schema::{self, Schema};
use super::view::{Comparable, View};
use super::{Language, Program};
use crate::check::law::{self, Relation};
use crate::check::{self, Meaning, Observation, Program as _, Rule, Sample};
use crate::cli::flags::{Comparison, Flag};
use crate::cli::report::{
    Ending, Failure, Given, Judgement, Names, Outcome, Reported, Result, Shown, Takes,
};
use crate::domain::{Lifted, Meter, Port};
use crate::store::{Int, State};
use crate::syntax::Tree;

/// An input that the words after a program can give: a [`State`], as in `x=5`, or a `Vec<Int>`.
#[diagnostic::on_unimplemented(
    message = "a command line gives a `State` or a `Vec<Int>`, and not `{Self}`"
)]
pub trait Operands: Sample + 'static {
    /// Whether they are bindings.
    const ARE_NAMED: bool;

    /// The input from the state or from the arguments, whichever it is.
    fn of(state: State, arguments: Vec<Int>) -> Self;

    /// The other way.
    fn parts(&self) -> (Option<State>, &[Int]);
}

impl Operands for State {
    const ARE_NAMED: bool = true;

    fn of(state: State, _: Vec<Int>) -> Self {
        state
    }

    fn parts(&self) -> (Option<State>, &[Int]) {
        (Some(self.clone()), &[])
    }
}

impl Operands for Vec<Int> {
    const ARE_NAMED: bool = false;

    fn of(_: State, arguments: Vec<Int>) -> Self {
        arguments
    }

    fn parts(&self) -> (Option<State>, &[Int]) {
        (None, self)
    }
}

impl<I: Operands> Shown for I {
    fn shown(&self) -> Given {
        let (state, arguments) = self.parts();
        Given {
            state,
            arguments: arguments.iter().map(Int::to_string).collect(),
            ..Given::default()
        }
    }
}

impl Language {
    /// The row of a language that is plugged in.
    pub const fn of<L: check::Language<Input: Operands>>(title: &'static str) -> Self {
        let are_named = L::Input::ARE_NAMED;
        Self {
            schema: Some(|text, _| {
                Ok(Box::new(Side::<L> { text: text.into(), language: PhantomData }))
            }),
            flags: if are_named { &[Flag::Depth, Flag::Observe] } else { &[Flag::Depth] },
            takes: if are_named { Takes::State } else { Takes::Arguments },
            laws: L::laws,
            ..Self::new(L::NAME, title, |text, _| load::<L>(text))
        }
    }
}

pub(super) fn load<L: check::Language<Input: Operands>>(text: &str) -> Result<Box<dyn Program>> {
    Ok(Box::new(L::parse(text)?.denotation()?))
}

impl<I: Operands, O: Observation + 'static> Program for Meaning<I, O> {
    fn run(&self, given: &Given, _: &mut dyn Port, meter: &mut Meter) -> Result<Outcome> {
        let input = I::of(given.state.clone().unwrap_or_default(), given.integers()?);
        Ok(reported(&self.apply(&input, meter)))
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>> {
        let on_integers = (self as &dyn Any).downcast_ref::<Meaning<Vec<Int>, O>>();
        let shared = on_integers.map(|meaning| View::new(meaning.map(|answer| reported(&answer))));
        Ok([View::reported_by(self.clone(), reported)].into_iter().chain(shared).collect())
    }

    fn names(&self) -> Names {
        if I::ARE_NAMED { Names::of(self.signature()) } else { Names::default() }
    }
}

/// Any outcome, in the terms that reports share.
fn reported<O: Observation + 'static>(outcome: &O) -> Outcome {
    fn result<T: Clone + 'static>(outcome: &dyn Any) -> Option<T> {
        let lifted = || outcome.downcast_ref::<Lifted<T>>()?.as_ref().ok();
        outcome.downcast_ref().and_then(check::Outcome::value).or_else(lifted).cloned()
    }
    (outcome.unfinished().cloned().map(Ending::Bottom))
        .or_else(|| outcome.error().map(Ending::from))
        .or_else(|| result(outcome).map(Ending::Number))
        .or_else(|| result(outcome).map(Ending::State))
        .unwrap_or_else(|| Ending::Value(outcome.describe()))
        .into()
}

impl Reported for check::Outcome {
    fn reported(&self) -> Outcome {
        reported(self)
    }
}

/// A text, to be read as a schema when it is compared.
struct Side<L> {
    text: String,
    language: PhantomData<fn() -> L>,
}

impl<L: check::Language<Input: Operands>> Schema for Side<L> {
    fn has_metavariables(&self) -> Result<bool> {
        let patterns = <L as law::instantiation::Schematic>::patterns(&[&self.text])?;
        let is_schema = patterns.iter().any(|pattern| !pattern.metavariables().is_empty());
        // A program that is refused does not become a schema without metavariables.
        if !is_schema && let Ok(program) = L::parse(&self.text) {
            Tree::denotation(&program)?;
        }
        Ok(is_schema)
    }
}

impl<L: check::Language<Input: Operands>> Program for Side<L> {
    fn run(&self, _: &Given, _: &mut dyn Port, _: &mut Meter) -> Result<Outcome> {
        Err(schema::no_program())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>> {
        Ok(vec![View(Box::new(Self { text: self.text.clone(), language: PhantomData }))])
    }
}

impl<L: check::Language<Input: Operands>> Comparable for Side<L> {
    fn compare(&self, candidate: &dyn Any, how: &Comparison) -> Option<Result<Judgement>> {
        let right = candidate.downcast_ref::<Self>()?;
        let relation = if how.relation.refines { Relation::RefinesTo } else { Relation::Equals };
        let (equivalence, sampling) = (how.equivalence(), schema::sampling(how));
        let comparison = law::Comparison { relation, equivalence, sampling };
        Some(Rule::<L>::relating(&self.text, &right.text).map_err(Failure::from).and_then(|rule| {
            schema::judge(&rule.test_by(schema::runner(how), &comparison), how, |smallest| {
                let judgement = Judgement::reported_by(smallest.verdict(), &[], reported)?;
                Ok(schema::of_instance(judgement, smallest.case()))
            })
        }))
    }
}
