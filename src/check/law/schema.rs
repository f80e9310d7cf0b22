//! Laws that are written as text with metavariables, for any language of s-expressions.
//!
//! A metavariable is a word of capitals, which name its sort, and perhaps digits: `NE`, `Q2`.

use std::fmt;

use indexmap::IndexSet;
use quickcheck::Gen;

use crate::check::{Claim, Equivalence, Law, Observation, Program, Sample, Sampling, Verdict};
use crate::syntax::SyntaxError;

/// What the metavariables of a language stand for.
pub(crate) trait Instance: Clone + fmt::Display + 'static {
    /// What a schema becomes when its metavariables are filled in.
    type Whole: Program<Input: Sample, Output: Observation>;

    /// Reads a schema whose metavariables are filled in.
    fn read(text: &str) -> Result<Self::Whole, SyntaxError>;

    /// A random phrase of a sort.
    fn generate(sort: &str, g: &mut Gen) -> Self;

    /// Smaller phrases of the same sort.
    fn smaller(&self) -> Vec<Self>;
}

/// A phrase for each metavariable of a law.
#[derive(Clone)]
struct Case<P>(Vec<(&'static str, P)>);

impl<P: Instance> Case<P> {
    fn fill(&self, schema: &'static str) -> Result<P::Whole, SyntaxError> {
        let filled = |piece: &str| match self.0.iter().find(|(name, _)| *name == word(piece)) {
            Some((name, phrase)) => format!("{phrase}{}", &piece[name.len()..]),
            None => piece.into(),
        };
        P::read(&schema.split_inclusive(SEPARATORS).map(filled).collect::<String>())
    }

    fn smaller(&self) -> std::vec::IntoIter<Self> {
        let mut cases = Vec::new();
        for (position, (_, phrase)) in self.0.iter().enumerate() {
            cases.extend(phrase.smaller().into_iter().map(|phrase| {
                let mut case = self.clone();
                case.0[position].1 = phrase;
                case
            }));
        }
        cases.into_iter()
    }
}

impl<P: fmt::Display> fmt::Debug for Case<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bindings: Vec<_> = self.0.iter().map(|(name, p)| format!("{name} = `{p}`")).collect();
        f.write_str(&if bindings.is_empty() { "itself".into() } else { bindings.join(", ") })
    }
}

const SEPARATORS: [char; 3] = [' ', '(', ')'];

fn word(piece: &str) -> &str {
    piece.trim_end_matches(SEPARATORS)
}

/// The catalogue's entry that `left` and `right` have the same meaning in every instance.
pub(crate) fn entry<P: Instance>(
    claim: Claim,
    name: &str,
    left: &'static str,
    right: &'static str,
) -> Law {
    let words = left.split(SEPARATORS).chain(right.split(SEPARATORS));
    let names: IndexSet<_> = words.filter(|word| word.starts_with(char::is_uppercase)).collect();
    let statement = format!("{left} ≡ {}", if right.is_empty() { "nothing" } else { right });
    Law::new(claim, name, statement, move |runner| {
        let phrase =
            |name: &str, g: &mut Gen| P::generate(name.trim_end_matches(char::is_numeric), g);
        let generate =
            |g: &mut Gen| Case(names.iter().map(|&name| (name, phrase(name, g))).collect());
        // A law without metavariables has one case, which is worth a full check.
        let (runner, sampling) = if names.is_empty() {
            (runner.cases(1), Sampling::new())
        } else {
            (runner, Sampling::quick())
        };
        let equivalence = Equivalence::new().sampling(sampling.seed(runner.seed));
        runner.run_with(generate, Case::smaller, |case| match (case.fill(left), case.fill(right)) {
            (Ok(left), Ok(right)) => equivalence.check(&left, &right),
            (Err(error), _) | (_, Err(error)) => Verdict::not_started(error, runner.seed),
        })
    })
}
