//! How a run of a sequential command ends: Reynolds' (Σ + Σ)⊥.

use std::fmt;

use crate::check::Observation;
use crate::domain::{Bottom, Limit, Pointed, Poset, Proof, flat_order};
use crate::store::{Int, Name, State};
use crate::syntax::Span;

/// How a run ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// Normally, in this state.
    Value(State),
    /// By a failure that nothing caught, with its label if it has one, in this state.
    Abort(Option<Name>, State),
    /// Not at all, or not within the budget.
    Bottom(Bottom),
}

impl Outcome {
    /// The final state of a run that ended normally.
    pub fn value(&self) -> Option<&State> {
        if let Self::Value(state) = self { Some(state) } else { None }
    }

    /// Whether it is ⊥, proved or not.
    pub fn is_bottom(&self) -> bool {
        matches!(self, Self::Bottom(_))
    }

    /// The same ending, with its state changed.
    pub(crate) fn map_state(self, change: impl FnOnce(State) -> State) -> Self {
        match self {
            Self::Value(state) => Self::Value(change(state)),
            Self::Abort(label, state) => Self::Abort(label, change(state)),
            Self::Bottom(_) => self,
        }
    }
}

/// What `?` passes on in a semantics of states: every ending but the normal one.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    Abort(Option<Name>, State),
    Bottom(Bottom),
}

impl Halt {
    /// The same ending, with the state of an abort changed.
    pub fn map_state(self, change: impl FnOnce(State) -> State) -> Self {
        match self {
            Self::Abort(label, state) => Self::Abort(label, change(state)),
            Self::Bottom(_) => self,
        }
    }
}

/// The ⊥ of a write outside an array.
pub(crate) fn write_outside(
    span: Option<Span>,
    array: &Name,
    index: &Int,
    [lower, upper]: [Int; 2],
) -> Bottom {
    // A search may meet this many times, so it does not spell out what takes long to print.
    let short = |n: &Int| {
        if n.bits() <= 1_000 { n.to_string() } else { format!("a number of {} bits", n.bits()) }
    };
    let array: String = array.as_str().chars().take(300).collect();
    let place = span.map(|span| format!(" at {span}")).unwrap_or_default();
    let range = if lower > upper {
        "is empty".into()
    } else {
        format!("runs from {} to {}", short(&lower), short(&upper))
    };
    Bottom::proved(
        Proof::Definition,
        format!("the write to {array}({}){place} is outside {array}, which {range}", short(index)),
    )
}

/// The labels of the failures of `assert` and `assume`. No text can spell a label in brackets, and
/// no handler takes one.
pub(crate) const ASSERT: &str = "(assert)";
pub(crate) const ASSUME: &str = "(assume)";

/// Whether the label is one in brackets.
pub(crate) fn is_final(label: &Name) -> bool {
    label.as_str().starts_with('(')
}

/// Whether a handler for `handled`, or for every failure if that is `None`, takes this one.
pub(crate) fn catches(handled: Option<&Name>, raised: Option<&Name>) -> bool {
    !raised.is_some_and(is_final) && (handled.is_none() || handled == raised)
}

injections!(Halt: Bottom => Bottom, Limit => Bottom);
injections!(Outcome: State => Value, Bottom => Bottom, Limit => Bottom);

impl From<Halt> for Outcome {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Abort(label, state) => Self::Abort(label, state),
            Halt::Bottom(bottom) => Self::Bottom(bottom),
        }
    }
}

impl From<Result<State, Halt>> for Outcome {
    fn from(result: Result<State, Halt>) -> Self {
        result.map_or_else(Self::from, Self::Value)
    }
}

/// The flat order.
impl Poset for Outcome {
    fn approximates(&self, other: &Self) -> bool {
        self.is_bottom() || self == other
    }
}

impl Pointed for Outcome {
    fn bottom() -> Self {
        Self::Bottom(Limit::Depth.into())
    }
}

impl Observation for Outcome {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        flat_order(self.unfinished(), other.unfinished(), || self == other)
    }

    fn unfinished(&self) -> Option<&Bottom> {
        if let Self::Bottom(bottom) = self { Some(bottom) } else { None }
    }

    fn observing(self, names: &[Name]) -> Self {
        self.map_state(|state| state.restricted(names))
    }

    fn with_any_abort(&self) -> Option<Self> {
        matches!(self, Self::Abort(..)).then(|| Self::Abort(None, State::new()))
    }

    fn is_assumed_away(&self) -> bool {
        matches!(self, Self::Abort(Some(label), _) if label.as_str() == ASSUME)
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(state) => write!(f, "{state}"),
            Self::Abort(None, state) => write!(f, "abort with {state}"),
            Self::Abort(Some(label), state) => write!(f, "abort {label} with {state}"),
            Self::Bottom(bottom) => write!(f, "{bottom}"),
        }
    }
}
