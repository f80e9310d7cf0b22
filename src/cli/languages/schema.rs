//! Schemas in `equiv`, for every language.

use std::any::Any;
use std::sync::Arc;

use super::Program;
use super::view::{Comparable, View};
use crate::check::law::{Grammar, schema};
use crate::check::{
    Answer, Conjecture, Counterexample, Instance, LawReport, LawTest, Sampling, Tally,
};
use crate::cli::flags::Comparison;
use crate::cli::report::{
    Failure, Given, Judgement, Outcome, Reported, Result, Shown, Unit, in_flag,
};
use crate::domain::{Meter, Port};

/// A text that may have metavariables. A plain program is a schema too, to stand beside one.
pub(crate) trait Schema: Program {
    fn has_metavariables(&self) -> Result<bool>;
}

/// A text, to be read as a schema of a language when it is compared.
pub(super) fn of<G>(grammar: G, text: &str) -> Result<Box<dyn Schema>>
where
    G: Grammar<Input: Shown, Output: Reported>,
{
    Ok(Box::new(Side { grammar: Arc::new(grammar), text: text.into() }))
}

struct Side<G> {
    grammar: Arc<G>,
    text: Arc<str>,
}

impl<G: Grammar<Input: Shown, Output: Reported>> Schema for Side<G> {
    fn has_metavariables(&self) -> Result<bool> {
        Ok(schema::Schema::read(&*self.grammar, &self.text)?.has_metavariables())
    }
}

impl<G: Grammar<Input: Shown, Output: Reported>> Program for Side<G> {
    fn run(&self, _: &Given, _: &mut dyn Port, _: &mut Meter) -> Result<Outcome> {
        Err(no_program())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>> {
        Ok(vec![View(Box::new(Self { grammar: self.grammar.clone(), text: self.text.clone() }))])
    }
}

impl<G: Grammar<Input: Shown, Output: Reported>> Comparable for Side<G> {
    fn compare(&self, candidate: &dyn Any, how: &Comparison) -> Option<Result<Judgement>> {
        let right = candidate.downcast_ref::<Self>()?;
        (self.grammar.flags() == right.grammar.flags()).then(|| {
            let mut conjecture = Conjecture::new(self.grammar.clone(), &self.text, &right.text)?;
            for text in &how.relation.conditions {
                conjecture = conjecture.provided(text).map_err(in_flag("--where", text))?;
            }
            let is_schema = conjecture.has_metavariables();
            conjecture =
                conjecture.sampling(if is_schema { sampling(how) } else { how.sampling().seed(0) });
            conjecture = if how.relation.refines { conjecture.refinement() } else { conjecture };
            conjecture = if how.relation.partial { conjecture.partial() } else { conjecture };
            judge(&conjecture.test(runner(how)), how, |smallest| {
                Ok(of_instance(Judgement::of(smallest.verdict(), &[])?, smallest.case()))
            })
        })
    }
}

/// The judgement on the programs of an instance, with what its metavariables stand for.
pub(super) fn of_instance(judgement: Judgement, instance: &Instance) -> Judgement {
    let bindings = instance.bindings().map(|(x, text)| (x.to_string(), text.into()));
    Judgement { instance: bindings.collect(), programs: instance.programs().to_vec(), ..judgement }
}

pub(super) fn no_program() -> Failure {
    Failure::usage("this has a metavariable, so it is a schema and not a program")
        .help(format!("`{} equiv` compares schemas", super::command()))
}

/// How the instances are drawn.
pub(super) fn runner(how: &Comparison) -> LawTest {
    LawTest::new().seed(how.search.seed).cases(how.search.samples.unwrap_or(1_000))
}

/// How each instance is sampled.
pub(super) fn sampling(how: &Comparison) -> Sampling {
    let fuel = how.limits.fuel.unwrap_or(Sampling::quick().budget.fuel_limit());
    let sampling = Sampling::quick().budget(how.limits.budget().fuel(fuel));
    if how.search.strict { sampling.strict() } else { sampling }
}

/// The judgement on two schemas, where `refuted` gives the one on a counterexample.
pub(super) fn judge<A, I, O>(
    report: &LawReport<Counterexample<A, I, O>>,
    how: &Comparison,
    refuted: impl FnOnce(&Counterexample<A, I, O>) -> Result<Judgement>,
) -> Result<Judgement> {
    let (decided, undecided) = (report.decided(), report.cases() - report.decided());
    let judgement = match report.counterexample() {
        Some(smallest) => refuted(smallest)?,
        None if how.search.strict && undecided > 0 => Judgement::new(Answer::Inconclusive),
        None => Judgement::new(report.answer()),
    };
    let tally = Tally { decided, undecided, ..Tally::default() };
    Ok(Judgement { seed: report.seed(), tally, unit: Unit::Instance, ..judgement })
}
