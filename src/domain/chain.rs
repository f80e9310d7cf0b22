//! Kleene iteration on elements that can be compared.

use super::{Lifted, Limit, Pointed, Poset};

/// The endless chain ⊥, F⊥, F²⊥, … of a functional.
///
/// ```
/// use std::collections::BTreeSet;
///
/// let evens = |s: &BTreeSet<u32>| s.iter().map(|n| n + 2).chain([0]).collect();
/// assert_eq!(kleene::domain::chain(evens).nth(3), Some(BTreeSet::from([0, 2, 4])));
/// ```
pub fn chain<D: Pointed>(mut functional: impl FnMut(&D) -> D) -> impl Iterator<Item = D> {
    std::iter::successors(Some(D::bottom()), move |element| Some(functional(element)))
}

/// Applies a functional, from `start`, until its result is stable.
///
/// From ⊥, and for a monotone functional, that is the least fixed point.
///
/// ```
/// use std::collections::BTreeSet;
///
/// let orbit = |s: &BTreeSet<u32>| s.iter().map(|n| (n + 2) % 6).chain([0]).collect();
/// let least = kleene::domain::stabilise(BTreeSet::new(), 100, orbit);
/// assert_eq!(least, Ok(BTreeSet::from([0, 2, 4])));
/// ```
///
/// # Errors
/// If it is not stable after `depth` applications.
pub fn stabilise<D: Poset>(start: D, depth: u64, mut functional: impl FnMut(&D) -> D) -> Lifted<D> {
    let mut element = start;
    for _ in 0..depth {
        let next = functional(&element);
        if next.equals(&element) {
            return Ok(next);
        }
        element = next;
    }
    Err(Limit::Depth.into())
}
