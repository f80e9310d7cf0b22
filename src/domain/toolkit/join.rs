//! Least upper bounds.

use std::collections::{BTreeMap, BTreeSet};

use super::{Flat, Stream, Sum};
use crate::domain::{Lifted, Pointed, Poset};
use crate::store::Int;

/// A poset in which any two elements that have an upper bound have a least one.
///
/// Not every poset is such; [`FinitePoset::lub`](super::FinitePoset::lub) works in any finite one.
pub trait Join: Poset + Clone {
    /// `self` ⊔ `other`, or `None` if the two have no upper bound.
    fn join(&self, other: &Self) -> Option<Self>;
}

/// ⊔ of finitely many elements, or `None` if they have no upper bound. That of none is ⊥.
///
/// ```
/// use kleene::domain::toolkit::{Flat::{Bottom, Value}, lub};
///
/// assert_eq!(lub([(Value(1), Bottom), (Bottom, Value('a'))]), Some((Value(1), Value('a'))));
/// assert_eq!(lub([Value(1), Value(2)]), None);
/// ```
pub fn lub<D: Join + Pointed>(elements: impl IntoIterator<Item = D>) -> Option<D> {
    elements.into_iter().try_fold(D::bottom(), |bound, element| bound.join(&element))
}

/// The join in an order where only comparable elements have an upper bound.
fn greater<D: Poset + Clone>(a: &D, b: &D) -> Option<D> {
    if a.approximates(b) { Some(b.clone()) } else { b.approximates(a).then(|| a.clone()) }
}

macro_rules! discrete {
    ($($set:ty),*) => {$(
        impl Join for $set {
            fn join(&self, other: &Self) -> Option<Self> {
                greater(self, other)
            }
        }
    )*};
}

discrete!((), bool, char, i32, i64, u8, u32, u64, usize, &str, String, Int);

impl<T: PartialEq + Clone> Join for Flat<T> {
    fn join(&self, other: &Self) -> Option<Self> {
        greater(self, other)
    }
}

impl<D: Join> Join for Lifted<D> {
    fn join(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Ok(a), Ok(b)) => a.join(b).map(Ok),
            _ => greater(self, other),
        }
    }
}

impl<A: Join, B: Join> Join for Sum<A, B> {
    fn join(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Self::Left(a), Self::Left(b)) => a.join(b).map(Self::Left),
            (Self::Right(a), Self::Right(b)) => a.join(b).map(Self::Right),
            _ => None,
        }
    }
}

impl<K: Ord + Clone, D: Join> Join for BTreeMap<K, D> {
    fn join(&self, other: &Self) -> Option<Self> {
        let mut bound = self.clone();
        for (key, b) in other {
            bound
                .insert(key.clone(), self.get(key).map_or_else(|| Some(b.clone()), |a| a.join(b))?);
        }
        Some(bound)
    }
}

impl<D: Join> Join for Stream<D> {
    fn join(&self, other: &Self) -> Option<Self> {
        let (short, long) = if self.len() <= other.len() { (self, other) } else { (other, self) };
        let common = short.iter().zip(long.iter()).map(|(a, b)| a.join(b));
        common.chain(long[short.len()..].iter().cloned().map(Some)).collect()
    }
}

impl<T: Ord + Clone> Join for BTreeSet<T> {
    fn join(&self, other: &Self) -> Option<Self> {
        Some(self | other)
    }
}
