//! The laws of orders and of functions between them, checked on given elements.
//!
//! Each check tries every pair or triple of the elements. So it is a proof where they are the whole
//! domain, and otherwise a test.

use std::fmt::Debug;

use thiserror::Error;

use super::Join;
use crate::domain::{Pointed, Poset};

/// A law of orders that fails, with the elements that show it.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum Violation<D: Debug> {
    /// An element does not approximate itself.
    #[error("not reflexive: {0:?} ⋢ {0:?}")]
    Reflexivity(D),
    /// Two different elements approximate each other.
    #[error("not antisymmetric: {0:?} ⊑ {1:?} ⊑ {0:?}, but they differ")]
    Antisymmetry(D, D),
    /// The first approximates the second, and that the third, but the first does not.
    #[error("not transitive: {0:?} ⊑ {1:?} ⊑ {2:?}, but {0:?} ⋢ {2:?}")]
    Transitivity(D, D, D),
    /// ⊥ does not approximate this element.
    #[error("⊥ is not least: ⊥ ⋢ {0:?}")]
    Bottom(D),
    /// The join of the first two is the third, which is not above both.
    #[error("not an upper bound: {0:?} ⊔ {1:?} = {2:?}")]
    UpperBound(D, D, D),
    /// The third is above the first two, but their join is missing or is not below it.
    #[error("no least upper bound: {2:?} is above {0:?} and {1:?}, but not above their join")]
    LeastUpperBound(D, D, D),
}

/// Checks that ⊑ is reflexive, antisymmetric with respect to `==`, and transitive.
///
/// ```
/// use kleene::domain::Poset;
/// use kleene::domain::toolkit::check_order;
///
/// #[derive(Clone, Debug, PartialEq)]
/// struct Roughly(i32);
///
/// impl Poset for Roughly {
///     fn approximates(&self, other: &Self) -> bool {
///         (0..=1).contains(&(other.0 - self.0))
///     }
/// }
///
/// let violation = check_order(&[0, 1, 2].map(Roughly)).unwrap_err();
/// assert!(violation.to_string().starts_with("not transitive"));
/// ```
///
/// # Errors
/// With the first elements, in the order given, that break a law.
pub fn check_order<D: Poset + PartialEq + Clone + Debug>(
    elements: &[D],
) -> Result<(), Violation<D>> {
    if let Some(a) = elements.iter().find(|a| !a.approximates(a)) {
        return Err(Violation::Reflexivity(a.clone()));
    }
    for (a, b) in ordered_pairs(elements) {
        if b.approximates(a) && a != b {
            return Err(Violation::Antisymmetry(a.clone(), b.clone()));
        }
        if let Some(c) = elements.iter().find(|c| b.approximates(c) && !a.approximates(c)) {
            return Err(Violation::Transitivity(a.clone(), b.clone(), c.clone()));
        }
    }
    Ok(())
}

/// Checks that ⊥ approximates every element.
///
/// # Errors
/// With the first that it does not.
pub fn check_bottom<D: Pointed + Clone + Debug>(elements: &[D]) -> Result<(), Violation<D>> {
    let bottom = D::bottom();
    let missed = elements.iter().find(|a| !bottom.approximates(a));
    missed.map_or(Ok(()), |a| Err(Violation::Bottom(a.clone())))
}

/// Checks that a join is an upper bound, and that it is there and lies below each other one.
///
/// # Errors
/// With the first elements that show otherwise.
pub fn check_joins<D: Join + Debug>(elements: &[D]) -> Result<(), Violation<D>> {
    for (a, b) in pairs(elements) {
        let is_bound = |c: &D| a.approximates(c) && b.approximates(c);
        let join = a.join(b);
        let is_above_join = |c: &D| join.as_ref().is_some_and(|join| join.approximates(c));
        if let Some(join) = join.as_ref().filter(|join| !is_bound(join)) {
            return Err(Violation::UpperBound(a.clone(), b.clone(), join.clone()));
        }
        if let Some(c) = elements.iter().find(|c| is_bound(c) && !is_above_join(c)) {
            return Err(Violation::LeastUpperBound(a.clone(), b.clone(), c.clone()));
        }
    }
    Ok(())
}

/// Two arguments in order, whose images are not.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("not monotone: {:?} ⊑ {:?}, but their images are {:?} ⋢ {:?}", arguments[0], arguments[1], images[0], images[1])]
#[non_exhaustive]
pub struct NotMonotone<A: Debug, B: Debug> {
    /// The first approximates the second.
    pub arguments: [A; 2],
    /// The first does not approximate the second.
    pub images: [B; 2],
}

/// Checks that a ⊑ b implies f a ⊑ f b. Where every chain is finite, that is continuity too.
///
/// ```
/// use kleene::domain::toolkit::{Flat, check_monotone};
///
/// let numbers = [Flat::Bottom, Flat::Value(0), Flat::Value(1)];
/// assert!(check_monotone(&numbers, |n| n.map(|n| n * n)).is_ok());
///
/// let halts = |n: &Flat<i32>| Flat::Value(*n != Flat::Bottom);
/// let counterexample = check_monotone(&numbers, halts).unwrap_err();
/// assert_eq!(counterexample.arguments, [Flat::Bottom, Flat::Value(0)]);
/// ```
///
/// # Errors
/// With the first pair that shows otherwise.
pub fn check_monotone<A: Poset + Clone + Debug, B: Poset + Debug>(
    elements: &[A],
    function: impl Fn(&A) -> B,
) -> Result<(), NotMonotone<A, B>> {
    ordered_pairs(elements).try_for_each(|(a, b)| match [function(a), function(b)] {
        [x, y] if x.approximates(&y) => Ok(()),
        images => Err(NotMonotone { arguments: [a.clone(), b.clone()], images }),
    })
}

/// What a function that is not strict makes of ⊥.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[error("not strict: the image of ⊥ is {image:?}")]
#[non_exhaustive]
pub struct NotStrict<B: Debug> {
    /// f ⊥
    pub image: B,
}

/// Checks that f ⊥ = ⊥.
///
/// # Errors
/// With f ⊥, if it is anything else.
pub fn check_strict<A: Pointed, B: Pointed + Debug>(
    function: impl FnOnce(&A) -> B,
) -> Result<(), NotStrict<B>> {
    let image = function(&A::bottom());
    if image.is_bottom() { Ok(()) } else { Err(NotStrict { image }) }
}

pub(super) fn pairs<D>(elements: &[D]) -> impl Iterator<Item = (&D, &D)> {
    elements.iter().flat_map(move |a| elements.iter().map(move |b| (a, b)))
}

/// The pairs with a ⊑ b.
pub(super) fn ordered_pairs<D: Poset>(elements: &[D]) -> impl Iterator<Item = (&D, &D)> {
    pairs(elements).filter(|(a, b)| a.approximates(b))
}
