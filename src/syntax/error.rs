//! What can be wrong with a program's text, and where.

use std::fmt;

use thiserror::Error;

use super::Span;

/// How deeply a program may be nested, in every language.
pub(crate) const MAX_NESTING: usize = 2_000;

/// Refuses the phrase at `span` if it is nested past the limit.
pub(crate) fn check_nesting(nesting: usize, span: impl Into<Option<Span>>) -> Parsed<()> {
    if nesting > MAX_NESTING { Err(SyntaxError::new(span, Problem::TooDeep)) } else { Ok(()) }
}

/// What a text or a tree is read as, unless it is refused.
pub(crate) type Parsed<T> = Result<T, SyntaxError>;

/// A program that is refused: it does not parse, or the chosen semantics cannot express it.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
pub struct SyntaxError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    span: Option<Span>,
    problem: Problem,
    advice: Option<String>,
}

impl SyntaxError {
    /// What a message calls the place after the last token.
    pub(crate) const END: &str = "the end of the text";

    pub(crate) fn new(span: impl Into<Option<Span>>, problem: Problem) -> Self {
        Self(Box::new(Details { span: span.into(), problem, advice: None }))
    }

    /// "Expected …, found …". Each is a phrase, with program text in backquotes.
    pub(crate) fn expected(
        span: impl Into<Option<Span>>,
        expected: impl Into<String>,
        found: impl Into<String>,
    ) -> Self {
        Self::new(span, Problem::Expected { expected: expected.into(), found: found.into() })
    }

    /// The error that a program breaks `rule` at a place. A [`Language`](crate::check::Language)
    /// refuses a text or a tree with it.
    pub fn invalid(span: impl Into<Option<Span>>, rule: impl Into<String>) -> Self {
        Self::new(span, Problem::Invalid { rule: rule.into() })
    }

    /// Adds advice on how to mend the program.
    #[must_use]
    pub fn help(mut self, advice: impl Into<String>) -> Self {
        self.0.advice = Some(advice.into());
        self
    }

    /// Where it is. A tree that was built in Rust has no places.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// What is wrong.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// How to mend it, where there is a likely way.
    pub fn advice(&self) -> Option<&str> {
        self.0.advice.as_deref()
    }

    /// Whether more text could mend it.
    #[cfg(feature = "cli")]
    pub(crate) fn is_unfinished(&self) -> bool {
        match self.problem() {
            Problem::Expected { found, .. } => found == Self::END,
            problem => matches!(problem, Problem::Unclosed { .. }),
        }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(span) = self.span() {
            write!(f, "{span}: ")?;
        }
        write!(f, "{}", self.problem())?;
        self.advice().map_or(Ok(()), |advice| write!(f, " ({advice})"))
    }
}

/// The cause of a [`SyntaxError`].
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Problem {
    /// The grammar does not allow what comes next.
    #[error("expected {expected}, found {found}")]
    Expected {
        /// What could come next.
        expected: String,
        /// What does.
        found: String,
    },
    /// A bracket or a comment is never closed.
    #[error("this `{opener}` is never closed: expected `{closer}`")]
    Unclosed {
        /// What opens it.
        opener: String,
        /// What would close it.
        closer: String,
    },
    /// The text could be read in two ways.
    #[error("this could mean {first}, or {second}")]
    Ambiguous {
        /// One reading.
        first: String,
        /// The other.
        second: String,
    },
    /// The program is nested past the limit.
    #[error("the program is nested too deeply: the limit is {MAX_NESTING} levels")]
    TooDeep,
    /// The program breaks a rule beyond the grammar.
    #[error("{rule}")]
    Invalid {
        /// The rule.
        rule: String,
    },
    /// The chosen semantics has no equation for a construct.
    #[error("this semantics cannot express {construct}")]
    Unsupported {
        /// The construct.
        construct: &'static str,
    },
    /// The file holds a zero byte.
    #[error("this is not a text file")]
    NotText,
    /// The file holds bytes that its encoding does not allow.
    #[error("these bytes are not valid {encoding}")]
    Damaged {
        /// The encoding of the rest of the file.
        encoding: &'static str,
    },
}

/// Text that has one reading, which may not be the one that its author meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    span: Span,
    message: String,
}

impl Warning {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    pub(crate) fn unbound(span: Span, name: impl fmt::Display) -> Self {
        Self::new(span, format!("`{name}` is not bound, so it is an error to reach it"))
    }

    /// Where it is.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What to look at.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.span, self.message)
    }
}

/// The candidate that `word` is most likely a slip for, if any is close: "did you mean …?".
pub(crate) fn closest<T: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = T>,
) -> Option<T> {
    let length = word.chars().count();
    if length > 64 {
        return None;
    }
    let lower = word.to_lowercase();
    let near = |candidate: &T| candidate.as_ref() != word && candidate.as_ref().len() <= 256;
    let distance = |candidate: &T| strsim::osa_distance(&lower, &candidate.as_ref().to_lowercase());
    let best = candidates.into_iter().filter(near).min_by_key(distance)?;
    (distance(&best) <= length / 3).then_some(best)
}

/// The first reading of some texts that succeeds, or else the error of the one that got farthest.
/// An error comes with the number of its text.
pub(crate) fn farthest<T>(
    readings: impl IntoIterator<Item = Result<T, (usize, SyntaxError)>>,
) -> Parsed<T> {
    let mut errors = Vec::new();
    for reading in readings {
        match reading {
            Ok(read) => return Ok(read),
            Err(error) => errors.push(error),
        }
    }
    let reach = |(text, error): &(usize, SyntaxError)| (*text, error.span().map(|span| span.start));
    let farthest = errors.into_iter().rev().max_by_key(reach).map(|(_, error)| error);
    Err(farthest.unwrap_or_else(|| unreachable!("there is at least one reading")))
}
