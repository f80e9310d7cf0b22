//! PostFix on the command line.

use super::{Language, Program, View, plugged, schema};
use crate::check::{self, Meaning};
use crate::cli::flags::{Comparison, Flag, Rules};
use crate::cli::report::printing::{printed, printed_briefly};
use crate::cli::report::{Ending, Failure, Given, Outcome, Reported, Result, Shown};
use crate::domain::{Meter, Port};
use crate::lang::postfix::laws::PostFix;
use crate::lang::postfix::{self, Behaviour, Commands, Difference, Probe, Stack, Value};
use crate::syntax::{SyntaxError, sexp};

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Depth, Flag::Where],
    schema: Some(|text, _| match is_program(text)? {
        true => schema::of(PostFix(postfix::parse), text),
        false => schema::of(PostFix(postfix::parse_commands), text),
    }),
    load,
    ..Language::of::<postfix::Program>("PostFix: a program, or bare commands")
};

/// Whether a text is meant as a program, and not as bare commands.
fn is_program(text: &str) -> Result<bool, SyntaxError> {
    Ok(sexp::read(text)?.first().is_some_and(postfix::parse::is_program))
}

fn load(text: &str, _: &Rules) -> Result<Box<dyn Program>> {
    if is_program(text)? {
        return plugged::load::<postfix::Program>(text);
    }
    let commands = postfix::parse_commands(text)?;
    Ok(Box::new(Bare { transformer: postfix::transformer(&commands)?, commands }))
}

/// A bare command sequence. Its arguments are the stack, from the top down.
struct Bare {
    commands: Commands,
    transformer: Meaning<Stack, postfix::Outcome<Stack>>,
}

impl Program for Bare {
    fn run(&self, given: &Given, _: &mut dyn Port, meter: &mut Meter) -> Result<Outcome> {
        let refusal = |error: SyntaxError| {
            Failure::usage(format!("in the arguments: {}", error.problem()))
                .help("they are the stack from the top down, as in `3 '(1 add)'`")
        };
        let stack = given.arguments.join("\n").parse().map_err(refusal)?;
        let outcome = self.transformer.apply(&stack, meter);
        Ok(reported(&outcome, |stack| match printed(stack, meter) {
            Ok(text) => Ending::Value(text),
            Err(limit) => Ending::Bottom(limit.into()),
        }))
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>> {
        Ok(vec![View::new(check::Program::denotation(&self.commands)?)])
    }
}

fn reported<T>(outcome: &postfix::Outcome<T>, result: impl FnOnce(&T) -> Ending) -> Outcome {
    Outcome::from(match outcome {
        postfix::Outcome::Value(value) => result(value),
        postfix::Outcome::Error(fault) => fault.into(),
        postfix::Outcome::Bottom(bottom) => Ending::Bottom(bottom.clone()),
    })
}

impl Shown for Probe {
    fn shown(&self) -> Given {
        Given { arguments: self.stack().iter().map(Value::to_string).collect(), ..Given::default() }
    }
}

impl Reported for postfix::Outcome<Stack> {
    fn reported(&self) -> Outcome {
        reported(self, |stack| Ending::Value(printed_briefly(stack)))
    }
}

impl Reported for Behaviour {
    fn reported(&self) -> Outcome {
        self.outcome().reported()
    }

    /// Where the stacks look alike, it says what the sequence that differs does.
    fn reported_against(&self, other: &Self) -> Outcome {
        let Some(difference) = self.difference(other).filter(Difference::is_nested) else {
            return self.reported();
        };
        Ending::Value(printed_briefly(format_args!(
            "{}, and {}",
            self.outcome(),
            difference.own_side()
        )))
        .into()
    }
}
