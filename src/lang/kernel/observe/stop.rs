//! The ways in which a computation gives no value.

use std::fmt;
use std::sync::Arc;

use thiserror::Error;

use crate::domain::{Bottom, Limit};
use crate::store::Name;
use crate::syntax::Span;

/// Why a computation gave no value.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Stop {
    /// It gave an error answer.
    #[error("error: {0}")]
    Error(#[from] Fault),
    /// It waits for more input.
    #[error("waits for input")]
    Waiting,
    /// It is proved never to finish, or did not within the budget.
    #[error(transparent)]
    Bottom(#[from] Bottom),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Bottom(limit.into())
    }
}

impl Stop {
    #[cold]
    pub(crate) fn unbound(name: &Name) -> Self {
        Fault::new("unbound-variable", format!("`{name}` is not bound here")).into()
    }

    pub(crate) fn unhandled(name: &Name) -> Self {
        Fault::new(name, format!("nothing handles the exception `{name}`")).into()
    }

    pub(crate) fn not_a_variable() -> Self {
        Fault::new("not-a-variable", "only a variable can be passed by reference").into()
    }

    /// Gives an error this place, unless it has one.
    #[cold]
    pub(crate) fn at(mut self, span: Option<Span>) -> Self {
        if let Self::Error(Fault(details)) = &mut self
            && details.span.is_none()
        {
            Arc::make_mut(details).span = span;
        }
        self
    }

    /// Says what it was that failed, before an explanation that starts with a verb.
    #[cold]
    pub(crate) fn by(mut self, subject: &str) -> Self {
        if let Self::Error(Fault(details)) = &mut self
            && details.subject.is_none()
        {
            Arc::make_mut(details).subject = Some(subject.into());
        }
        self
    }

    /// [`by`](Self::by) a primitive.
    #[cold]
    pub(crate) fn of(self, primitive: &Name) -> Self {
        self.by(&format!("`{primitive}`"))
    }
}

/// An error answer: its name, what went wrong, and where in the program's text.
///
/// It displays as in ``1:8: `+` expected an integer, but got true (not-an-integer)``.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
pub struct Fault(Arc<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    name: Name,
    subject: Option<String>,
    explanation: String,
    span: Option<Span>,
}

impl Fault {
    /// An error with a name such as `divide-by-zero`.
    ///
    /// A message puts the explanation after the name of the primitive that failed, so it reads best
    /// if it starts with a verb, as in "expected a prime".
    pub fn new(name: impl Into<Name>, explanation: impl Into<String>) -> Self {
        let (name, explanation) = (name.into(), explanation.into());
        Self(Arc::new(Details { name, subject: None, explanation, span: None }))
    }

    /// The error of being given the wrong number of arguments.
    pub(crate) fn count(expected: usize, given: usize) -> Self {
        let plural = if expected == 1 { "" } else { "s" };
        Self::new(
            "wrong-number-of-args",
            format!("takes {expected} argument{plural}, but got {given}"),
        )
    }

    /// The length of its text, more or less.
    pub(crate) fn letters(&self) -> usize {
        self.name().len() + self.0.explanation.len()
    }

    /// Its name. For an unhandled exception, it is the exception's.
    pub fn name(&self) -> &str {
        self.0.name.as_str()
    }

    /// The phrase whose evaluation failed.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> String {
        let Details { name, subject, explanation, .. } = &*self.0;
        match subject {
            _ if explanation.is_empty() => format!("the program signals `{name}`"),
            Some(subject) => format!("{subject} {explanation} ({name})"),
            None => format!("{explanation} ({name})"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.span().map_or(Ok(()), |span| write!(f, "{span}: "))?;
        f.write_str(&self.message())
    }
}
