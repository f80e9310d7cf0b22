//! The entries of a language's catalogue of laws and non-laws.

use std::fmt::{self, Debug, Display};
use std::sync::Arc;

use super::{Grammar, Relation};
use crate::check::{Answer, Conjecture, LawReport, LawTest};

/// What a catalogue says of one of its entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Claim {
    /// It is a law: no case may refute it.
    Holds,
    /// It is a non-law: the test must refute it, which shows that the test can fail.
    Fails,
}

/// An entry in a language's catalogue of laws and non-laws.
#[derive(Clone)]
pub struct Law {
    name: String,
    statement: String,
    claim: Claim,
    test: Arc<dyn Fn(LawTest) -> LawReport<String> + Send + Sync>,
}

impl Law {
    pub(crate) fn new<C: Display>(
        claim: Claim,
        name: impl Into<String>,
        statement: impl Into<String>,
        test: impl Fn(LawTest) -> LawReport<C> + Send + Sync + 'static,
    ) -> Self {
        let test = Arc::new(move |runner| test(runner).map(|smallest| smallest.to_string()));
        Self { name: name.into(), statement: statement.into(), claim, test }
    }

    /// Its name, which is unique in its catalogue.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it says, with any side condition.
    pub fn statement(&self) -> &str {
        &self.statement
    }

    /// Whether it is a law or a non-law.
    pub fn claim(&self) -> Claim {
        self.claim
    }

    /// Tests it. A non-law is given twenty times the cases, and stops at its counterexample.
    pub fn test(&self, runner: LawTest) -> LawReport<String> {
        let factor = if self.claim == Claim::Fails { 20 } else { 1 };
        (self.test)(runner.cases(runner.cases.saturating_mul(factor)))
    }

    /// Whether a report on it bears out the claim.
    pub fn is_borne_out_by<C>(&self, report: &LawReport<C>) -> bool {
        !report.run.has_panicked
            && report.answer()
                == if self.claim == Claim::Holds { Answer::Agree } else { Answer::Differ }
    }
}

impl Debug for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.name, self.statement)
    }
}

/// What an entry says. Each part can be given to `kleene equiv` as it stands.
pub(crate) fn statement(
    claim: Claim,
    relation: Relation,
    [left, right]: [&str; 2],
    conditions: &str,
    flags: &[String],
) -> String {
    let sign = relation.signs()[usize::from(claim == Claim::Fails)];
    let clause =
        |word, text: &str| if text.is_empty() { String::new() } else { format!("  {word} {text}") };
    let (conditions, flags) = (clause("where", conditions), clause("with", &flags.join(" ")));
    format!("{left}  {sign}  {}{conditions}{flags}", if right.is_empty() { "''" } else { right })
}

/// The entries that two schemas and their side conditions make in a language.
pub(crate) trait Catalogue: Grammar + Clone {
    fn law(&self, name: &str, sides: [&'static str; 2], conditions: &'static str) -> Law {
        self.entry(Claim::Holds, name, sides, conditions)
    }

    fn non_law(&self, name: &str, sides: [&'static str; 2], conditions: &'static str) -> Law {
        self.entry(Claim::Fails, name, sides, conditions)
    }

    fn entry(
        &self,
        claim: Claim,
        name: &str,
        sides: [&'static str; 2],
        conditions: &'static str,
    ) -> Law {
        let statement = statement(claim, Relation::Equals, sides, conditions, &self.flags());
        let grammar = Arc::new(self.clone());
        Law::new(claim, name, statement, move |runner| {
            let conjecture = Conjecture::new(grammar.clone(), sides[0], sides[1]);
            match conjecture.and_then(|conjecture| conjecture.provided(conditions)) {
                Ok(conjecture) => conjecture.test(runner),
                Err(error) => unreachable!("the tests read {sides:?}: {error}"),
            }
        })
    }
}

impl<G: Grammar + Clone> Catalogue for G {}
