//! Outcomes, as a check sees them.

use std::fmt::Debug;

use super::Fault;
use crate::domain::{Bottom, Lifted, flat_order};
use crate::store::{Name, restricted, watch};

/// What is seen of a run. It may be cut short by the budget, and then it only approximates the
/// outcome in the limit.
pub trait Observation: Sized {
    /// Whether this outcome ⊑ `other` in the limit, or `None` if more budget could still settle it
    /// either way.
    fn refines_to(&self, other: &Self) -> Option<bool>;

    /// Whether the two are equal in the limit; by default, whether each refines to the other.
    fn same_as(&self, other: &Self) -> Option<bool> {
        match (self.refines_to(other), other.refines_to(self)) {
            (Some(false), _) | (_, Some(false)) => Some(false),
            (forth, back) => forth.and(back),
        }
    }

    /// Where outcomes are sets: a member of this one that `other` can never have, in words.
    fn only_in(&self, _other: &Self) -> Option<String> {
        None
    }

    /// Why the run did not finish, if it did not.
    fn unfinished(&self) -> Option<&Bottom>;

    /// The error that the run ended with, if it did. The command line points at its place.
    fn error(&self) -> Option<&Fault> {
        None
    }

    /// The outcome with only these variables left to see. By default it stays whole, and a check
    /// that was to observe less and finds a difference says [so](super::Reason::Unobservable).
    #[must_use]
    fn observing(self, _names: &[Name]) -> Self {
        watch::note_whole();
        self
    }

    /// Where outcomes are sets of which some member finishes: the set without its proved ⊥, for a
    /// partial comparison. A set that was cut short must stay open to any further member.
    fn finishing(&self) -> Option<Self> {
        None
    }

    /// Where the run may abort: the outcome with one and the same abort in the place of each.
    fn with_any_abort(&self) -> Option<Self> {
        None
    }

    /// Whether the run may stop at an assumption of the program's own that is false. A comparison
    /// leaves such a sample out.
    fn is_assumed_away(&self) -> bool {
        false
    }

    /// The outcome as a report shows it.
    fn describe(&self) -> String;
}

/// A flat domain: results compare by `==`, and proved ⊥ lies below them all.
impl<T: PartialEq + Debug + 'static> Observation for Lifted<T> {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        flat_order(self.unfinished(), other.unfinished(), || self == other)
    }

    fn unfinished(&self) -> Option<&Bottom> {
        self.as_ref().err()
    }

    fn observing(self, names: &[Name]) -> Self {
        self.map(|result| restricted(result, names))
    }

    fn describe(&self) -> String {
        match self {
            Ok(result) => format!("{result:?}"),
            Err(bottom) => bottom.to_string(),
        }
    }
}
