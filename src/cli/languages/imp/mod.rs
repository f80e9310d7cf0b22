//! Reynolds' imperative language on the command line.

mod claims;
mod doubts;
mod integers;

use super::program::{Observer, Program};
use super::{Language, View};
use crate::cli::flags::{Comparison, Flag, Rules};
use crate::cli::report::layout::{counted, joined};
use crate::cli::report::{
    Diagnostic, Ending, Failure, Given, Names, Outcome, Reported, Result, Shown, Takes, in_flag,
};
use crate::domain::{Budget, Meter, Port, on_one_stack};
use crate::lang::imp::engine::atomic::configurations::Configurations;
use crate::lang::imp::laws::schema::{Vocabulary, is_schema};
use crate::lang::imp::meaning::runner::Runner;
use crate::lang::imp::syntax::{Phrase, signature};
use crate::lang::imp::{
    self, Arithmetic, Assertion, Behaviour, Command, Event, Execution, Notation, Schedule,
    Semantics, Start,
};
use crate::store::Operator;
use crate::syntax::Warning;
use claims::Schema;
use integers::{InRange, admit};

pub(super) static LANGUAGE: Language = Language {
    flags: &[
        Flag::Depth,
        Flag::Integers,
        Flag::Division,
        Flag::Checked,
        Flag::Semantics,
        Flag::Input,
        Flag::Trace,
        Flag::Assume,
        Flag::Observe,
        Flag::AnyAbort,
        Flag::Where,
        Flag::With,
        Flag::Without,
    ],
    takes: Takes::State,
    laws: imp::laws,
    check: Some(|text, rules, how| claims::check(text, rules, how, claims::claim)),
    outline: Some(|text, rules, how| claims::check(text, rules, how, claims::outline)),
    ..Language::new("imp", "Reynolds' imperative languages", load)
};

/// The most outcomes of a set that get a schedule, and the most steps that are shown of each.
const MOST_SCHEDULES: usize = 1_000;
const MOST_STEPS: usize = 1_000;

struct Imp {
    command: Command,
    runner: Runner,
    /// Its text and its rules.
    schema: Schema,
}

fn load(text: &str, rules: &Rules) -> Result<Box<dyn Program>> {
    let schema = |warnings| Schema { text: text.into(), warnings, rules: *rules };
    let (command, warnings) = match imp::parse_with_warnings(text) {
        Ok((command, warnings)) => (command.erased(), warnings),
        Err(_) if is_schema(text) => {
            return Ok(Box::new(schema(Vocabulary::default().learn_command(text)?)));
        }
        Err(error) => return Err(error.into()),
    };
    let runner = Runner::new(rules.arithmetic(), rules.semantics.unwrap_or_default(), &command)?;
    Ok(Box::new(Imp { command, runner, schema: schema(warnings) }))
}

impl Imp {
    /// A program with choice or concurrency gives a set, even of one.
    fn outcome(&self, behaviour: &Behaviour) -> Outcome {
        if self.runner.is_deterministic { behaviour.reported() } else { set(behaviour) }
    }
}

impl Program for Imp {
    fn run(&self, given: &Given, port: &mut dyn Port, meter: &mut Meter) -> Result<Outcome> {
        let port = &mut InRange::new(self.schema.rules.arithmetic().integers, given, port)?;
        Ok(self.outcome(&self.runner.run(given.start().state(), port, meter)))
    }

    fn trace(
        &self,
        given: &Given,
        port: &mut dyn Port,
        meter: &mut Meter,
        observer: Observer,
    ) -> Result<Outcome> {
        if let Some(Semantics::Textbook | Semantics::Continuation) = self.schema.rules.semantics {
            let refusal = Failure::usage("this semantics takes no steps for --trace to show");
            return Err(refusal.help("leave out --semantics"));
        }
        let port = &mut InRange::new(self.schema.rules.arithmetic().integers, given, port)?;
        // Only the default semantics finds schedules.
        let runner = Runner::new(self.schema.rules.arithmetic(), Semantics::Direct, &self.command)?;
        let behaviour = runner.trace(given.start().state(), port, meter, Some(observer));
        let mut outcome = self.outcome(&behaviour);
        if let Ending::Set(members, _) = &mut outcome.ending {
            let schedules = known(&behaviour).map(Execution::schedule).take(MOST_SCHEDULES);
            // The schedules share as much fuel again as the run had.
            let fuel = meter.budget().fuel_limit().max(Budget::new().fuel_limit());
            let share = fuel / members.len().clamp(1, MOST_SCHEDULES) as u64;
            for (member, schedule) in members.iter_mut().zip(schedules) {
                member.steps =
                    schedule.map(|one| on_one_stack(|| steps(one, share))).unwrap_or_default();
            }
        }
        Ok(outcome)
    }

    fn graph(
        &self,
        given: &Given,
        most: usize,
        meter: &mut Meter,
    ) -> Option<Result<Configurations>> {
        let (arithmetic, start) = (self.schema.rules.arithmetic(), given.start());
        let mut graph = || Ok(Configurations::new(arithmetic, &self.command, &start, most, meter)?);
        Some(admit(arithmetic.integers, given).and_then(|()| graph()))
    }

    fn views(&self, comparison: &Comparison) -> Result<Vec<View>> {
        if comparison.is_of_schemas() {
            return Ok(vec![self.schema.view()]);
        }
        let (rules, text) = (self.schema.rules, comparison.search.assume.as_deref());
        let meaning =
            rules.arithmetic().behaviour_by(rules.semantics.unwrap_or_default(), &self.command)?;
        let assumed = assumption(comparison)?.map(|p| rules.arithmetic().predicate(&p)).transpose();
        let assumed = assumed.map_err(in_flag("--assume", text.unwrap_or_default()))?;
        Ok(vec![View::assuming(meaning, assumed), self.schema.view()])
    }

    fn denote(&self, notation: Notation) -> Option<Result<String>> {
        Some(imp::denote(&self.command, notation).map_err(Failure::from))
    }

    fn warnings(&self) -> &[Warning] {
        &self.schema.warnings
    }

    fn doubts(&self, given: &Given) -> Result<Vec<Diagnostic>> {
        doubts::doubts(&self.command, &self.schema, &self.names(), given)
    }

    fn convention(&self) -> Option<&'static str> {
        self.schema.rules.convention([Phrase::Comm(&self.command)])
    }

    fn names(&self) -> Names {
        Names::of(&signature(Phrase::Comm(&self.command), self.schema.rules.arithmetic()))
    }
}

/// The assertion of `--assume`.
fn assumption(comparison: &Comparison) -> Result<Option<Assertion>> {
    let read = |text: &str| text.parse().map_err(in_flag("--assume", text));
    comparison.search.assume.as_deref().map(read).transpose()
}

impl Rules {
    fn arithmetic(&self) -> Arithmetic {
        let arithmetic = Arithmetic::new()
            .integers(self.integers.unwrap_or_default())
            .division(self.division.unwrap_or_default());
        if self.checked { arithmetic.checked() } else { arithmetic }
    }

    /// The rule of division, if one of the phrases divides and the flags leave the rule unsaid.
    fn convention<'a>(
        &self,
        phrases: impl IntoIterator<Item = Phrase<'a>>,
    ) -> Option<&'static str> {
        let divides = |(part, _)| {
            matches!(Phrase::operator(part), Some(Operator::Divide | Operator::Remainder))
        };
        let rule = match self.checked {
            true => "division truncates; --division changes that",
            false => "division truncates, and x / 0 = 0; --division and --checked change that",
        };
        (self.division.is_none() && phrases.into_iter().flat_map(Phrase::walk).any(divides))
            .then_some(rule)
    }
}

impl Given {
    fn start(&self) -> Start {
        Start::from(self.state.clone().unwrap_or_default()).with_input(&self.input)
    }
}

impl Shown for Start {
    fn shown(&self) -> Given {
        Given { state: Some(self.state().clone()), input: self.input().into(), ..Given::default() }
    }
}

impl Reported for Behaviour {
    fn reported(&self) -> Outcome {
        match self.executions() {
            [only] => only.reported(),
            _ => set(self),
        }
    }
}

fn set(behaviour: &Behaviour) -> Outcome {
    let ending =
        Ending::Set(known(behaviour).map(Execution::reported).collect(), behaviour.limit());
    Outcome { output: behaviour.output().cloned().collect(), ..ending.into() }
}

/// The executions that are known to their end.
fn known(behaviour: &Behaviour) -> impl Iterator<Item = &Execution> {
    behaviour.executions().iter().filter(|one| one.limit().is_none())
}

/// The first steps, as far as `fuel` lasts, and the count of the others.
fn steps(schedule: &Schedule, fuel: u64) -> Vec<String> {
    let mut lines: Vec<_> =
        schedule.moves_within(fuel).take(MOST_STEPS).map(|step| step.to_string()).collect();
    let more = schedule.steps() - lines.len() as u64;
    lines.extend((more > 0).then(|| format!("… and {}", counted(more, "more step"))));
    lines
}

impl Reported for Execution {
    fn reported(&self) -> Outcome {
        let ending = match self.ending() {
            imp::Ending::Outcome(imp::Outcome::Value(state)) => Ending::State(state.clone()),
            imp::Ending::Outcome(imp::Outcome::Abort(label, state)) => {
                Ending::Abort(label.clone(), state.clone())
            }
            imp::Ending::Outcome(imp::Outcome::Bottom(bottom)) => Ending::Bottom(bottom.clone()),
            imp::Ending::Deadlock => Ending::Deadlock,
            imp::Ending::Waiting => Ending::Input,
        };
        let events = self.events();
        let reads = events.iter().any(|event| matches!(event, Event::Read(_)));
        let dialogue = reads.then(|| joined(events, " "));
        Outcome { output: self.output().cloned().collect(), dialogue, ..ending.into() }
    }
}
