//! What a language tells the engine of laws.

use std::fmt::Display;
use std::sync::Arc;

use fastrand::Rng;
use quickcheck::Arbitrary;

use super::{Outline, Sort};
use crate::check::{Meaning, Observation, Sample};
use crate::syntax::{Span, SyntaxError, sexp};

/// What marks the holes in the text of a context, and the variable that stands for them in its tree.
pub(crate) const HOLE: &str = "□";
pub(crate) const HOLE_VARIABLE: &str = "hole";

/// A language whose laws are schemas, under one choice of its rules.
pub(crate) trait Grammar: Send + Sync + 'static {
    type Input: Sample + 'static;
    type Output: Observation + 'static;

    fn notation(&self) -> Notation;

    /// The words with which a side condition may [narrow](Sort::narrowed) a sort.
    fn sorts(&self) -> &'static [&'static str];

    /// Reads a schema, in which each metavariable is [a name](Notation::stand_in).
    fn outline(&self, text: &str) -> Result<Outline, SyntaxError>;

    /// A random phrase. Each of its variables is one letter, and it binds none that another phrase
    /// has free.
    fn draw(&self, rng: &mut Rng, size: usize, sort: Sort) -> Phrase;

    /// Whether an integer, as it prints, is a phrase.
    fn has_integers(&self) -> bool {
        true
    }

    /// The context that binds the variables that are free in phrases, and shows their last values.
    fn frame(&self, _is_mentioned: &dyn Fn(&str) -> bool) -> String {
        HOLE.into()
    }

    /// The two programs for which two sides without metavariables stand.
    fn complete(&self, sides: [String; 2]) -> Result<[String; 2], SyntaxError> {
        Ok(sides)
    }

    fn meaning(&self, program: &str) -> Result<Meaning<Self::Input, Self::Output>, SyntaxError>;

    /// The same language under another rule, such as `by name`.
    fn under(&self, _rule: &str) -> Option<AnyGrammar<Self::Input, Self::Output>> {
        None
    }

    /// The flags with which the command line chooses these rules.
    fn flags(&self) -> Vec<String> {
        Vec::new()
    }
}

pub(crate) type AnyGrammar<I, O> = Arc<dyn Grammar<Input = I, Output = O>>;

/// How a language is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// In s-expressions, where `$e` is a word like any other.
    Lists,
    /// With operators. A part needs parentheses, and no name has a `$`.
    Infix,
}

impl Notation {
    /// What the parser is given for the `$` of a metavariable.
    pub(super) fn stand_in(self) -> &'static str {
        if self == Self::Lists { "$" } else { "_" }
    }

    /// Refuses what stands between the brackets of the context at `span`, unless it is one phrase.
    pub(super) fn check_filling(self, text: &str, span: Span) -> Result<(), SyntaxError> {
        let is_one = match self {
            Self::Lists => sexp::read_one(text, "").is_ok(),
            Self::Infix => !text.trim().is_empty(),
        };
        is_one
            .then_some(())
            .ok_or_else(|| SyntaxError::invalid(span, "a context takes one expression"))
    }

    /// Text for a phrase that can stand anywhere.
    pub fn enclose(self, text: &str) -> String {
        let is_word = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '\'');
        if self == Self::Lists || is_word { text.into() } else { format!("({text})") }
    }
}

/// A tree of any language, as its text and the way to shrink it.
#[derive(Clone)]
pub(crate) struct Phrase {
    pub(super) text: String,
    pub(super) shrink: Arc<dyn Fn() -> Box<dyn Iterator<Item = Self>> + Send + Sync>,
}

impl Phrase {
    pub fn new<T: Display + Send + Sync + 'static, Smaller: Iterator<Item = T> + 'static>(
        tree: T,
        shrink: impl Fn(&T) -> Smaller + Clone + Send + Sync + 'static,
    ) -> Self {
        let text = tree.to_string().replace(HOLE_VARIABLE, HOLE);
        let shrink = move || -> Box<dyn Iterator<Item = Self>> {
            let again = shrink.clone();
            Box::new(shrink(&tree).map(move |smaller| Self::new(smaller, again.clone())))
        };
        Self { text, shrink: Arc::new(shrink) }
    }

    /// A phrase that stays of its sort however its type shrinks it.
    pub fn of<T: Arbitrary + Display + Send + Sync>(tree: T) -> Self {
        Self::new(tree, T::shrink)
    }
}
