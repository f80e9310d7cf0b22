//! The meaning of a whole program: from an input to an outcome.

use std::sync::Arc;

use super::analysis::Analysis;
use super::evaluator::Evaluator;
use super::observe::input::signature;
use super::observe::reading::{answer, load};
use super::options::Rules;
use super::{
    Fault, Form, Input, Language, Options, Outcome, Stop, Term, admit, machine, textbook, unbound,
};
use crate::check::{Meaning, Signature};
use crate::domain::{Meter, Port};
use crate::store::Name;
use crate::syntax::{SyntaxError, Warning};

/// A meaning that leaves all reading and writing to a port.
pub(super) type OnPort = Arc<dyn Fn(&Input, &mut dyn Port, &mut Meter) -> Outcome + Send + Sync>;

/// The meaning of a program, which can also be run on a port.
#[derive(Clone)]
pub(crate) struct Denoted {
    function: OnPort,
    signature: Signature,
    /// The body, under its formals.
    whole: Term,
    rules: Rules,
}

/// How a program takes its input.
#[derive(Clone, Copy)]
pub(super) struct Interface {
    /// The number of its formals. Without any list of them, its value is applied to the arguments.
    arity: Option<usize>,
    pub is_higher_order: bool,
}

impl Denoted {
    pub(crate) fn new(
        formals: Option<&[Name]>,
        body: &Term,
        language: &Language,
        options: &Options,
    ) -> Result<Self, SyntaxError> {
        admit(body.size())?;
        let names = formals.unwrap_or_default();
        let added = options.primitives.iter().filter(|added| !names.contains(&added.name));
        let added: Vec<_> = added.map(|added| (added.name.clone(), added.curried(None))).collect();
        let body = if added.is_empty() {
            body.clone()
        } else {
            Form::LetValue(added, body.clone()).into()
        };
        let analysis = Analysis::of(&body);
        let passing = options.passing_in(language);
        let rules = Rules { language: *language, passing, scope: options.scope };
        let (arity, is_higher_order) = (formals.map(<[_]>::len), analysis.is_higher_order());
        let denote = if options.is_textbook { textbook::denote } else { machine::program::denote };
        Ok(Self {
            function: denote(names, &body, rules, &analysis, Interface { arity, is_higher_order }),
            signature: signature(&analysis, names.len(), language, passing),
            whole: names.iter().fold(body, |body, name| Term::lambda(name, body)),
            rules,
        })
    }

    pub(crate) fn meaning(&self) -> Meaning<Input, Outcome> {
        let function = self.function.clone();
        Meaning::new(self.signature.clone(), move |input, meter| {
            Outcome::recorded(input, |port| function(input, port, meter))
        })
    }

    /// A warning for each of the first names that nothing binds.
    pub(crate) fn warnings(&self) -> Vec<Warning> {
        unbound::warnings(&self.whole, self.rules)
    }

    /// The outcome at `input`, with all reading and writing left to `port`.
    pub(crate) fn run(&self, input: &Input, port: &mut dyn Port, meter: &mut Meter) -> Outcome {
        (self.function)(input, port, meter)
    }
}

impl Interface {
    /// The outcome at `input`, where `body` gives the program's value from those of its formals.
    pub fn run<E: Evaluator>(
        self,
        mut e: E,
        input: &Input,
        body: impl FnOnce(&mut E, Vec<E::Word>) -> Result<E::Word, Stop>,
    ) -> Outcome {
        let given = &input.arguments[..];
        let (bound, applied) = given.split_at(self.arity.map_or(0, |_| given.len()));
        e.owe(200);
        let words = match self.arity.filter(|&arity| arity != given.len()) {
            Some(arity) => Err(Stop::from(Fault::count(arity, given.len())).by("the program")),
            None => bound.iter().map(|value| load(&mut e, value)).collect(),
        };
        let result = words.and_then(|words| body(&mut e, words));
        answer(
            e,
            result,
            input,
            applied,
            if self.is_higher_order { &input.probing.probes } else { &[] },
        )
    }
}
