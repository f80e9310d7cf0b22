//! Domains made from others, and their orders.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Deref;

use super::Join;
use crate::domain::{Pointed, Poset};

/// The flat domain of any set: ⊥ below values that are all incomparable.
///
/// Its `Ord` is only for use as a key. The information order is [`Poset`]'s.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Flat<T> {
    /// ⊥
    Bottom,
    /// A value.
    Value(T),
}

impl<T> Flat<T> {
    /// The strict extension of `function`.
    pub fn and_then<U>(self, function: impl FnOnce(T) -> Flat<U>) -> Flat<U> {
        match self {
            Self::Bottom => Flat::Bottom,
            Self::Value(value) => function(value),
        }
    }

    /// The strict extension of a total `function`.
    pub fn map<U>(self, function: impl FnOnce(T) -> U) -> Flat<U> {
        self.and_then(|value| Flat::Value(function(value)))
    }
}

impl<T: PartialEq> Poset for Flat<T> {
    fn approximates(&self, other: &Self) -> bool {
        *self == Self::Bottom || self == other
    }
}

impl<T: PartialEq> Pointed for Flat<T> {
    fn bottom() -> Self {
        Self::Bottom
    }
}

impl<T: fmt::Debug> fmt::Debug for Flat<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bottom => f.write_str("⊥"),
            Self::Value(value) => value.fmt(f),
        }
    }
}

macro_rules! product {
    ($($D:ident $k:tt),*) => {
        /// The product, ordered by components.
        impl<$($D: Poset),*> Poset for ($($D,)*) {
            fn approximates(&self, other: &Self) -> bool {
                $(self.$k.approximates(&other.$k))&&*
            }
        }

        impl<$($D: Pointed),*> Pointed for ($($D,)*) {
            fn bottom() -> Self {
                ($($D::bottom(),)*)
            }
        }

        impl<$($D: Join),*> Join for ($($D,)*) {
            fn join(&self, other: &Self) -> Option<Self> {
                Some(($(self.$k.join(&other.$k)?,)*))
            }
        }
    };
}

product!(A 0, B 1);
product!(A 0, B 1, C 2);

/// The sum A + B. Elements of different summands are incomparable, so it has no ⊥ until it is lifted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sum<A, B> {
    /// An element of A.
    Left(A),
    /// An element of B.
    Right(B),
}

impl<A: Poset, B: Poset> Poset for Sum<A, B> {
    fn approximates(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Left(a), Self::Left(b)) => a.approximates(b),
            (Self::Right(a), Self::Right(b)) => a.approximates(b),
            _ => false,
        }
    }
}

/// Finite maps, as functions into D⊥ that are ⊥ at every missing key, ordered by points.
impl<K: Ord, D: Poset> Poset for BTreeMap<K, D> {
    fn approximates(&self, other: &Self) -> bool {
        self.iter().all(|(key, a)| other.get(key).is_some_and(|b| a.approximates(b)))
    }
}

impl<K: Ord, D: Poset> Pointed for BTreeMap<K, D> {
    fn bottom() -> Self {
        Self::new()
    }
}

/// A finite beginning of a stream. In the prefix order, one stream approximates another that is no
/// shorter, if each of its elements does. An endless stream is the limit of a chain of these.
///
/// It derefs to a slice of its elements.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stream<D>(Vec<D>);

impl<D: Clone> Stream<D> {
    /// The stream that starts with `head` and goes on as `tail`.
    pub fn cons(head: D, tail: &Self) -> Self {
        std::iter::once(head).chain(tail.iter().cloned()).collect()
    }

    /// The first element, which is ⊥ for the empty stream.
    pub fn head(&self) -> D
    where
        D: Pointed,
    {
        self.first().cloned().unwrap_or_else(D::bottom)
    }

    /// All but the first element, which is nothing for the empty stream.
    #[must_use]
    pub fn tail(&self) -> Self {
        self.iter().skip(1).cloned().collect()
    }
}

impl<D> Deref for Stream<D> {
    type Target = [D];

    fn deref(&self) -> &[D] {
        &self.0
    }
}

impl<D> FromIterator<D> for Stream<D> {
    fn from_iter<I: IntoIterator<Item = D>>(elements: I) -> Self {
        Self(elements.into_iter().collect())
    }
}

impl<D, const N: usize> From<[D; N]> for Stream<D> {
    fn from(elements: [D; N]) -> Self {
        Self(elements.into())
    }
}

impl<D: Poset> Poset for Stream<D> {
    fn approximates(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.iter().zip(other.iter()).all(|(a, b)| a.approximates(b))
    }
}

impl<D: Poset> Pointed for Stream<D> {
    fn bottom() -> Self {
        Self(Vec::new())
    }
}

impl<D: fmt::Debug> fmt::Debug for Stream<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
