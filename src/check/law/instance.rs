//! One choice of phrases for the metavariables of two schemas.
//!
//! No name is captured. The variables of the phrases get primes until neither schema has them, and
//! a phrase is refused if it needs a standard name that a schema binds anew.

use std::fmt;

use indexmap::IndexMap;

use super::grammar::Phrase;
use super::schema::Schema;
use crate::store::Name;

/// One case of a [`Conjecture`](crate::check::Conjecture): a phrase for each metavariable, and the
/// two programs that result.
#[derive(Clone, Default)]
pub struct Instance {
    pub(super) phrases: IndexMap<Name, Phrase>,
    /// The text of each phrase, as it stands in the programs.
    pub(super) texts: IndexMap<Name, String>,
    /// None, if no phrases were found that fit.
    pub(super) programs: Vec<String>,
}

impl Instance {
    /// Each metavariable, with its `$`, and the text that it stands for, in the order of the
    /// schemas. In a context, `□` marks the holes.
    pub fn bindings(&self) -> impl Iterator<Item = (&Name, &str)> {
        self.texts.iter().map(|(name, text)| (name, text.as_str()))
    }

    /// The text of the left program, then that of the right.
    pub fn programs(&self) -> &[String] {
        &self.programs
    }
}

/// The bindings, and the programs: what a failed test should show.
impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bindings().try_for_each(|(name, text)| write!(f, "{name} = `{text}`, "))?;
        write!(f, "`{}`", self.programs.join("` against `"))
    }
}

/// The words of a phrase's text, each with the character that ends it.
fn words(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let ends = |c: char| !c.is_ascii_alphanumeric() && c != '#';
    text.split_inclusive(ends).map(move |piece| piece.split_at(piece.trim_end_matches(ends).len()))
}

pub(crate) fn mentions(text: &str, variable: &str) -> bool {
    words(text).any(|(word, _)| word == variable)
}

/// The text of a phrase or a frame with its variables renamed, unless a schema would capture
/// another of its names.
pub(super) fn apart(text: &str, schemas: &[Schema; 2]) -> Option<String> {
    let is_taken = |name: &Name| schemas.iter().any(|schema| schema.names.contains(name));
    let rename = |(word, end): (&str, &str)| match word.as_bytes() {
        [b'a'..=b'z'] => {
            format!("{}{end}", Name::from(word).fresh(is_taken))
        }
        _ => format!("{word}{end}"),
    };
    let text: String = words(text).map(rename).collect();
    let is_bound = |word| schemas.iter().any(|schema| schema.bound.contains::<str>(word));
    let is_captured = text.split([' ', '(', ')', '{', '}']).any(is_bound);
    (!is_captured).then_some(text)
}
