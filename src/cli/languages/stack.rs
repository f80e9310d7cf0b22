//! PostFix and EL on the command line.

use super::{Language, Program, Reported, Shown, View};
use crate::check::{self, Meaning, Observation};
use crate::cli::arguments::{Comparison, Flag, Rules};
use crate::cli::given::Given;
use crate::cli::report::failure::Failure;
use crate::cli::report::outcome::{Ending, Outcome};
use crate::domain::Meter;
use crate::domain::port::Port;
use crate::lang::postfix::{Behaviour, Commands, Probe, Stack, Value};
use crate::lang::{el, postfix};
use crate::store::Int;
use crate::syntax::SyntaxError;

pub(super) const LANGUAGES: &[Language] = &[
    Language {
        flags: &[Flag::Depth],
        laws: postfix::laws,
        ..Language::new("postfix", "PostFix: a program, or bare commands", load_postfix)
    },
    Language { laws: el::laws, ..Language::new("el", "EL, ELM and ELMM", load_el) },
];

fn load_el(text: &str, _: &Rules) -> Result<Box<dyn Program>, Failure> {
    Ok(Box::new(el::meaning(&el::parse(text)?)?))
}

fn load_postfix(text: &str, _: &Rules) -> Result<Box<dyn Program>, Failure> {
    if postfix::parse::starts_as_program(text)? {
        return Ok(Box::new(postfix::meaning(&postfix::parse(text)?)?));
    }
    let commands = postfix::parse_commands(text)?;
    Ok(Box::new(Bare { transformer: postfix::transformer(&commands)?, commands }))
}

/// A program of either language.
impl Program for Meaning<Vec<Int>, el::Outcome> {
    fn run(&self, given: &Given, _: &mut dyn Port, meter: &mut Meter) -> Result<Outcome, Failure> {
        Ok(self.apply(&given.integers()?, meter).reported())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>, Failure> {
        Ok(vec![View::new(self.clone()), View::on_integers(self)])
    }
}

/// A bare command sequence. Its arguments are the stack, from the top down.
struct Bare {
    commands: Commands,
    transformer: Meaning<Stack, postfix::Outcome<Stack>>,
}

impl Program for Bare {
    fn run(&self, given: &Given, _: &mut dyn Port, meter: &mut Meter) -> Result<Outcome, Failure> {
        let refusal = |error: SyntaxError| {
            Failure::usage(format!("in the arguments: {}", error.problem()))
                .help("they are the stack from the top down, as in `3 '(1 add)'`")
        };
        let stack = given.arguments.join("\n").parse().map_err(refusal)?;
        Ok(self.transformer.apply(&stack, meter).reported())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>, Failure> {
        Ok(vec![View::new(check::Program::denotation(&self.commands)?)])
    }
}

impl Shown for Probe {
    fn shown(&self) -> Given {
        Given { arguments: self.stack().iter().map(Value::to_string).collect(), ..Given::default() }
    }
}

fn reported<T>(outcome: &el::Outcome<T>, result: impl FnOnce(&T) -> Ending) -> Outcome {
    Outcome::from(match outcome {
        el::Outcome::Value(value) => result(value),
        el::Outcome::Error(fault) => Ending::Error(fault.cause().to_string(), fault.span()),
        el::Outcome::Bottom(bottom) => Ending::Bottom(bottom.clone()),
    })
}

impl Reported for el::Outcome {
    fn reported(&self) -> Outcome {
        reported(self, |n| Ending::Number(n.clone()))
    }
}

impl Reported for postfix::Outcome<Stack> {
    fn reported(&self) -> Outcome {
        reported(self, |stack| Ending::Value(stack.to_string()))
    }
}

impl Reported for Behaviour {
    fn reported(&self) -> Outcome {
        self.outcome().reported()
    }

    /// Where the stacks look alike, it says what the sequence that differs does.
    fn reported_against(&self, other: &Self) -> Outcome {
        let nested = |difference| Ending::Value(format!("{}, and {difference}", self.outcome()));
        self.only_in(other).map_or_else(|| self.reported(), |difference| nested(difference).into())
    }
}
