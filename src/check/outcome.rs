//! The domain of answers, (T + Error)⊥, for any language that has errors.

use std::fmt;

use crate::check::Observation;
use crate::domain::{Bottom, Limit, Pointed, Poset, flat_order};
use crate::store::{Int, Name, restricted};
use crate::syntax::Span;

/// How a run ends, in a language that has an error answer. All errors are equal.
///
/// An evaluator returns `Result<T, Halt>`, and `into` makes that an outcome.
///
/// ```
/// use kleene::check::{Halt, Outcome};
///
/// let outcome: Outcome = Err(Halt::error(None, "no such cell")).into();
/// assert_eq!(outcome.to_string(), "error: no such cell");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome<T = Int> {
    /// With a result.
    Value(T),
    /// With the error answer.
    Error(Fault),
    /// Not at all, or not within the budget.
    Bottom(Bottom),
}

impl<T> Outcome<T> {
    /// The result, if there is one.
    pub fn value(&self) -> Option<&T> {
        if let Self::Value(result) = self { Some(result) } else { None }
    }

    /// Why it is ⊥, if it is.
    pub(crate) fn why_bottom(&self) -> Option<&Bottom> {
        if let Self::Bottom(bottom) = self { Some(bottom) } else { None }
    }

    /// [`Observation::refines_to`], where `results` is the order on results.
    pub(crate) fn refines_by(
        &self,
        other: &Self,
        results: impl FnOnce(&T, &T) -> bool,
    ) -> Option<bool> {
        flat_order(self.why_bottom(), other.why_bottom(), || match (self, other) {
            (Self::Value(a), Self::Value(b)) => results(a, b),
            errors => matches!(errors, (Self::Error(_), Self::Error(_))),
        })
    }
}

/// The cause of an error answer, for a reader. The semantics has one error, so all faults are equal.
#[derive(Clone, Debug, thiserror::Error)]
pub struct Fault {
    span: Option<Span>,
    cause: Cause,
}

impl Fault {
    /// The place of the phrase that failed, if the program came from a text and one phrase did.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// What went wrong, without the place.
    pub fn cause(&self) -> impl fmt::Display {
        &self.cause
    }
}

impl PartialEq for Fault {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Fault {}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.cause)?;
        self.span.map_or(Ok(()), |span| write!(f, " at {span}"))
    }
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error("wrong number of arguments: the program takes {takes}, and was given {given}")]
    Arity { takes: usize, given: usize },
    #[error("division by zero")]
    ZeroDivisor,
    /// An error that only one of the languages has.
    #[error("{0}")]
    Other(&'static str),
    #[error("{0}")]
    Message(Box<str>),
}

/// What `?` passes on: the error answer, and ⊥. It is the book's `with-int`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The error answer.
    Error(Box<Fault>),
    /// ⊥.
    Bottom(Bottom),
}

impl Halt {
    /// The error answer, blamed on the phrase at `span`.
    #[cold]
    pub fn error(span: Option<Span>, cause: impl Into<String>) -> Self {
        Self::from(Cause::Message(cause.into().into())).at(span)
    }

    /// The same ending, with an error blamed on the phrase at `span`.
    #[cold]
    pub(crate) fn at(mut self, span: Option<Span>) -> Self {
        if let Self::Error(fault) = &mut self {
            fault.span = span;
        }
        self
    }
}

impl From<Cause> for Halt {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self::Error(Box::new(Fault { span: None, cause }))
    }
}

injections!(Halt: Bottom => Bottom, Limit => Bottom);

impl<T> From<Result<T, Halt>> for Outcome<T> {
    fn from(ending: Result<T, Halt>) -> Self {
        match ending {
            Ok(result) => Self::Value(result),
            Err(Halt::Error(fault)) => Self::Error(*fault),
            Err(Halt::Bottom(bottom)) => Self::Bottom(bottom),
        }
    }
}

/// The flat order.
impl Poset for Outcome {
    fn approximates(&self, other: &Self) -> bool {
        self.why_bottom().is_some() || self == other
    }
}

impl Pointed for Outcome {
    fn bottom() -> Self {
        Self::Bottom(Limit::Depth.into())
    }
}

impl<T: PartialEq + fmt::Debug + 'static> Observation for Outcome<T> {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        self.refines_by(other, T::eq)
    }

    fn unfinished(&self) -> Option<&Bottom> {
        self.why_bottom()
    }

    fn error(&self) -> Option<&Fault> {
        if let Self::Error(fault) = self { Some(fault) } else { None }
    }

    fn observing(self, names: &[Name]) -> Self {
        if let Self::Value(result) = self { Self::Value(restricted(result, names)) } else { self }
    }

    fn describe(&self) -> String {
        match self {
            Self::Value(result) => format!("{result:?}"),
            Self::Error(fault) => format!("error: {fault}"),
            Self::Bottom(bottom) => bottom.to_string(),
        }
    }
}

impl<T: fmt::Display> fmt::Display for Outcome<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(result) => write!(f, "{result}"),
            Self::Error(fault) => write!(f, "error: {fault}"),
            Self::Bottom(bottom) => write!(f, "{bottom}"),
        }
    }
}
