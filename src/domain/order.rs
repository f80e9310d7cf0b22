//! Partial orders and least elements.

use std::collections::BTreeSet;

use super::{Bottom, Lifted, Limit};
use crate::store::{Int, State};

/// A set with an information order ⊑, which is reflexive, transitive and antisymmetric.
pub trait Poset {
    /// Whether `self` ⊑ `other`.
    fn approximates(&self, other: &Self) -> bool;

    /// Whether the two are the same element: each approximates the other.
    fn equals(&self, other: &Self) -> bool {
        self.approximates(other) && other.approximates(self)
    }
}

/// A poset with a least element.
pub trait Pointed: Poset + Sized {
    /// The least element, ⊥.
    fn bottom() -> Self;

    /// Whether this is the least element.
    fn is_bottom(&self) -> bool {
        self.approximates(&Self::bottom())
    }
}

macro_rules! discrete {
    ($($set:ty),*) => {$(
        /// The discrete order: equality.
        impl Poset for $set {
            fn approximates(&self, other: &Self) -> bool {
                self == other
            }
        }
    )*};
}

discrete!((), bool, char, i32, i64, u8, u32, u64, usize, &str, String, Int, State);

/// Lifting puts ⊥ below everything, so lifting a discrete order gives a flat domain.
impl<T: Poset> Poset for Lifted<T> {
    fn approximates(&self, other: &Self) -> bool {
        match (self, other) {
            (Err(_), _) => true,
            (Ok(_), Err(_)) => false,
            (Ok(a), Ok(b)) => a.approximates(b),
        }
    }
}

impl<T: Poset> Pointed for Lifted<T> {
    /// The ⊥ at the foot of every chain, F⁰⊥.
    fn bottom() -> Self {
        Err(Limit::Depth.into())
    }
}

/// Whether x ⊑ y in the limit of a flat domain, or `None` if more budget could settle it either way.
///
/// It is given the ⊥ of each side that is one, and asks `results` only if neither is.
pub(crate) fn flat_order(
    x: Option<&Bottom>,
    y: Option<&Bottom>,
    results: impl FnOnce() -> bool,
) -> Option<bool> {
    match (x, y) {
        (Some(Bottom::Diverges(_)), _) => Some(true),
        (Some(Bottom::Unknown(_)), _) | (_, Some(Bottom::Unknown(_))) => None,
        (None, Some(Bottom::Diverges(_))) => Some(false),
        (None, None) => Some(results()),
    }
}

/// The powerset, ordered by inclusion.
impl<T: Ord> Poset for BTreeSet<T> {
    fn approximates(&self, other: &Self) -> bool {
        self.is_subset(other)
    }
}

impl<T: Ord> Pointed for BTreeSet<T> {
    fn bottom() -> Self {
        Self::new()
    }
}
