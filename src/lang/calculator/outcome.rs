//! The domain of answers, (Int + Error)⊥, which EL and PostFix share.

use std::fmt;

use crate::check::Observation;
use crate::domain::{Bottom, Limit, Pointed, Poset, flat_order};
use crate::store::Int;
use crate::syntax::Span;

/// How a run of EL or PostFix ends. A program gives an integer, and a command sequence a stack.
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
}

/// What `?` passes on: the error answer, and ⊥. It is the book's `with-int`.
pub(crate) enum Halt {
    Error(Box<Fault>),
    Bottom(Bottom),
}

impl Halt {
    /// The same ending, with an error blamed on the phrase at `span`.
    #[cold]
    pub fn at(mut self, span: Option<Span>) -> Self {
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

impl<T> Outcome<T> {
    /// The outcome of a computation that may halt.
    pub(crate) fn of(ending: Result<T, Halt>) -> Self {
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

impl Observation for Outcome {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        self.refines_by(other, Int::eq)
    }

    fn unfinished(&self) -> Option<&Bottom> {
        self.why_bottom()
    }

    fn describe(&self) -> String {
        self.to_string()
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
