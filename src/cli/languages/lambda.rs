//! The lambda calculus on the command line.

use super::kernel::is_textbook;
use super::{Language, Program, View, schema};
use crate::check::Meaning;
use crate::cli::flags::{Comparison, Flag, Rules};
use crate::cli::report::{Ending, Failure, Given, Outcome, Reported, Shown};
use crate::domain::{Meter, Port};
use crate::lang::kernel::{Passing, Scope};
use crate::lang::lambda::{self, Behaviour, Strategy, Term};
use crate::syntax::Warning;

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope, Flag::Where],
    schema: Some(|text, rules| match is_textbook(rules)? {
        true => Err(Failure::usage("--semantics textbook means nothing for a schema of terms")),
        false => schema::of(strategy(rules)?, text),
    }),
    laws: lambda::laws,
    ..Language::new("lambda", "the lambda calculus", load)
};

struct Lambda {
    meaning: Meaning<Vec<Term>, lambda::Outcome>,
    behaviour: Meaning<Vec<Term>, Behaviour>,
    warnings: Vec<Warning>,
}

fn strategy(rules: &Rules) -> Result<Strategy, Failure> {
    let strategy = match rules.passing {
        None => Strategy::Reduction,
        Some(Passing::Name | Passing::Need) => Strategy::NormalOrder,
        Some(Passing::Value) => Strategy::Eager,
        Some(Passing::Reference | Passing::Denotation) => {
            return Err(Failure::usage("the lambda calculus passes by name, need or value")
                .help("leave out --passing to get the normal form"));
        }
    };
    if rules.scope == Some(Scope::Dynamic) {
        return Err(Failure::usage("the lambda calculus has static scope")
            .help("--lang iswim runs a term under dynamic scope"));
    }
    Ok(strategy)
}

fn load(text: &str, rules: &Rules) -> Result<Box<dyn Program>, Failure> {
    let strategy = strategy(rules)?;
    let evaluator =
        if is_textbook(rules)? { lambda::textbook::run } else { lambda::meaning::machine };
    let (term, mut warnings) = lambda::parse_with_warnings(text)?;
    if strategy != Strategy::Reduction && warnings.is_empty() {
        let mut first = None;
        term.each_free(&mut Default::default(), &mut |name, span, _| {
            first = first.take().or_else(|| Some(Warning::unbound(span?, name)));
        });
        warnings.extend(first);
    }
    Ok(Box::new(Lambda {
        meaning: strategy.meaning_by(evaluator, &term)?,
        behaviour: strategy.behaviour_by(evaluator, &term)?,
        warnings,
    }))
}

const MOST_NUMERAL: usize = 1_000_000;

/// The term that a word on the command line stands for. A number is its Church numeral.
fn operand(word: &str) -> Result<Term, Failure> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let refusal = |cause| format!("the argument `{word:.40}` is not a term: {cause}");
        return lambda::parse(word).map_err(|cause| Failure::usage(refusal(cause)));
    }
    let numeral = word.parse().ok().filter(|&n| n <= MOST_NUMERAL).map(Term::numeral);
    numeral.ok_or_else(|| Failure::usage("a Church numeral must be from 0 to 1,000,000"))
}

impl Program for Lambda {
    fn run(&self, given: &Given, _: &mut dyn Port, meter: &mut Meter) -> Result<Outcome, Failure> {
        // A few digits stand for a large term, so the numerals are paid for before they are made.
        let parts = given.arguments.iter().filter_map(|word| word.parse::<usize>().ok());
        let parts = parts.filter(|&n| n <= MOST_NUMERAL).sum::<usize>() as u64;
        if let Err(limit) = meter.spend(100 * parts).and_then(|()| meter.hold(200 * parts)) {
            return Ok(Ending::Bottom(limit.into()).into());
        }
        let operands = given.arguments.iter().map(|word| operand(word));
        Ok(self.meaning.apply(&operands.collect::<Result<_, _>>()?, meter).reported())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>, Failure> {
        Ok(vec![View::new(self.behaviour.clone())])
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Shown for Vec<Term> {
    fn shown(&self) -> Given {
        Given {
            arguments: self.iter().map(|term| format!("({term})")).collect(),
            ..Given::default()
        }
    }
}

impl Reported for lambda::Outcome {
    fn reported(&self) -> Outcome {
        match self {
            Self::Value(term) => Ending::Value(term.to_string()),
            Self::Unbound(name, span) => Ending::Error(format!("`{name}` is not bound"), *span),
            Self::Bottom(bottom) => Ending::Bottom(bottom.clone()),
        }
        .into()
    }
}

impl Reported for Behaviour {
    fn reported(&self) -> Outcome {
        self.shown().reported()
    }
}
