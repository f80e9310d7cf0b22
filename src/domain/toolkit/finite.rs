//! Finite posets, in which every question is answered by looking at all the elements.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Debug};
use std::ops::Deref;
use std::sync::Arc;

use thiserror::Error;

use super::Sum;
use super::laws::ordered_pairs;
use crate::domain::{Lifted, Pointed, Poset};

/// Finitely many elements of a poset, under its order. It is collected from them, or made from a
/// diagram, and derefs to a slice of them.
///
/// ```
/// use kleene::domain::toolkit::FinitePoset;
///
/// let g = FinitePoset::from_diagram(['a', 'b'], [('a', 'b')])?;
/// let h = FinitePoset::from_diagram(['c', 'd', 'e'], [('c', 'd'), ('c', 'e')])?;
/// assert_eq!(g.functions_to(&h).count(), 9);
/// assert_eq!(g.functions_to(&h).filter(|f| f.is_monotone()).count(), 5);
/// assert_eq!(h.bottom().map(|least| *least.label()), Some('c'));
/// # Ok::<(), kleene::domain::toolkit::NotAnOrder<char>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FinitePoset<D>(Vec<D>);

/// An element of a poset that was given by a diagram. It shows as its label.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex<T> {
    label: T,
    /// The labels of all that it approximates.
    above: Arc<BTreeSet<T>>,
}

impl<T> Vertex<T> {
    /// Its name in the diagram.
    pub fn label(&self) -> &T {
        &self.label
    }
}

impl<T: Ord> Poset for Vertex<T> {
    fn approximates(&self, other: &Self) -> bool {
        self.above.contains(&other.label)
    }
}

impl<T: Debug> Debug for Vertex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.label.fmt(f)
    }
}

/// Why a diagram is not that of a partial order.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum NotAnOrder<T: Debug> {
    /// An edge names something that is not an element.
    #[error("an edge names {0:?}, which is not an element")]
    Unknown(T),
    /// Each of two elements lies below the other.
    #[error("{0:?} and {1:?} each lie below the other")]
    Cycle(T, T),
}

impl<T: Ord + Clone + Debug> FinitePoset<Vertex<T>> {
    /// The least order on `labels` in which the first end of each edge lies below the second.
    ///
    /// # Errors
    /// If the edges make a cycle, or name something that is not among the labels.
    pub fn from_diagram(
        labels: impl IntoIterator<Item = T>,
        edges: impl IntoIterator<Item = (T, T)>,
    ) -> Result<Self, NotAnOrder<T>> {
        let alone = |label: T| (label.clone(), BTreeSet::from([label]));
        let mut above: BTreeMap<T, BTreeSet<T>> = labels.into_iter().map(alone).collect();
        for (low, high) in edges {
            let higher = above.get(&high).ok_or_else(|| NotAnOrder::Unknown(high.clone()))?.clone();
            if !above.contains_key(&low) {
                return Err(NotAnOrder::Unknown(low));
            }
            if low != high && higher.contains(&low) {
                return Err(NotAnOrder::Cycle(low, high));
            }
            for set in above.values_mut().filter(|set| set.contains(&low)) {
                set.extend(higher.iter().cloned());
            }
        }
        Ok(Self(
            above.into_iter().map(|(label, set)| Vertex { label, above: set.into() }).collect(),
        ))
    }

    /// The element with this label.
    pub fn vertex(&self, label: &T) -> Option<&Vertex<T>> {
        self.iter().find(|vertex| vertex.label == *label)
    }
}

impl<D: Poset> FinitePoset<D> {
    /// The elements above all of `subset`.
    pub fn upper_bounds(&self, subset: &[&D]) -> Vec<&D> {
        self.iter().filter(|bound| subset.iter().all(|a| a.approximates(bound))).collect()
    }

    /// The elements below all of `subset`.
    pub fn lower_bounds(&self, subset: &[&D]) -> Vec<&D> {
        self.iter().filter(|bound| subset.iter().all(|a| bound.approximates(a))).collect()
    }

    /// The least upper bound of `subset`, if it has one.
    pub fn lub(&self, subset: &[&D]) -> Option<&D> {
        let bounds = self.upper_bounds(subset);
        bounds.iter().copied().find(|least| bounds.iter().all(|b| least.approximates(b)))
    }

    /// The greatest lower bound of `subset`, if it has one.
    pub fn glb(&self, subset: &[&D]) -> Option<&D> {
        let bounds = self.lower_bounds(subset);
        bounds.iter().copied().find(|greatest| bounds.iter().all(|b| b.approximates(greatest)))
    }

    /// The least element, if there is one.
    pub fn bottom(&self) -> Option<&D> {
        self.lub(&[])
    }

    /// The greatest element, if there is one.
    pub fn top(&self) -> Option<&D> {
        self.glb(&[])
    }

    /// The edges of the Hasse diagram: the pairs a ⊏ b with nothing between them.
    pub fn covers(&self) -> impl Iterator<Item = (&D, &D)> {
        let is_below = |a: &D, b: &D| a.approximates(b) && !b.approximates(a);
        ordered_pairs(self).filter(move |(a, b)| {
            is_below(a, b) && !self.iter().any(|c| is_below(a, c) && is_below(c, b))
        })
    }

    /// The pairs of which neither approximates the other, each once.
    pub fn incomparable(&self) -> impl Iterator<Item = (&D, &D)> {
        let pairs =
            self.iter().enumerate().flat_map(|(k, a)| self[k..].iter().map(move |b| (a, b)));
        pairs.filter(|(a, b)| !a.approximates(b) && !b.approximates(a))
    }
}

impl<D: Poset + Clone> FinitePoset<D> {
    /// D⊥, with a new least element.
    pub fn lifted(&self) -> FinitePoset<Lifted<D>> {
        FinitePoset(std::iter::once(Lifted::bottom()).chain(self.iter().cloned().map(Ok)).collect())
    }

    /// D × E
    pub fn product<E: Clone>(&self, other: &FinitePoset<E>) -> FinitePoset<(D, E)> {
        let row = |a: &D| Vec::from_iter(other.iter().map(|b| (a.clone(), b.clone())));
        FinitePoset(self.iter().flat_map(row).collect())
    }

    /// D + E
    pub fn sum<E: Clone>(&self, other: &FinitePoset<E>) -> FinitePoset<Sum<D, E>> {
        let right = other.iter().cloned().map(Sum::Right);
        FinitePoset(self.iter().cloned().map(Sum::Left).chain(right).collect())
    }

    /// All the functions from D to E, monotone or not. They are made one by one, as there are many.
    pub fn functions_to<E: Clone>(
        &self,
        other: &FinitePoset<E>,
    ) -> impl Iterator<Item = Table<D, E>> {
        let first = (self.is_empty() || !other.is_empty()).then(|| vec![0; self.len()]);
        let choices = std::iter::successors(first, |choice| {
            let last = choice.iter().rposition(|&image| image + 1 < other.len())?;
            let mut next = choice.clone();
            next[last] += 1;
            next[last + 1..].fill(0);
            Some(next)
        });
        choices.map(|choice| {
            Table(self.iter().cloned().zip(choice.into_iter().map(|k| other[k].clone())).collect())
        })
    }
}

impl<D> Deref for FinitePoset<D> {
    type Target = [D];

    fn deref(&self) -> &[D] {
        &self.0
    }
}

/// An element that comes twice is kept once.
impl<D: Poset> FromIterator<D> for FinitePoset<D> {
    fn from_iter<I: IntoIterator<Item = D>>(elements: I) -> Self {
        let mut distinct: Vec<D> = Vec::new();
        for element in elements {
            if !distinct.iter().any(|seen| seen.equals(&element)) {
                distinct.push(element);
            }
        }
        Self(distinct)
    }
}

/// A function on a finite poset, as its graph. Functions are ordered by points.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Table<A, B>(Vec<(A, B)>);

impl<A: Poset, B: Poset> Table<A, B> {
    /// The image of `argument`, if that is in the function's domain.
    pub fn at(&self, argument: &A) -> Option<&B> {
        self.0.iter().find(|(a, _)| a.equals(argument)).map(|(_, image)| image)
    }

    /// Whether it keeps the order. On a finite poset, that makes it continuous.
    pub fn is_monotone(&self) -> bool {
        super::laws::pairs(&self.0).all(|((a, x), (b, y))| !a.approximates(b) || x.approximates(y))
    }
}

impl<A: Poset, B: Poset> Poset for Table<A, B> {
    fn approximates(&self, other: &Self) -> bool {
        self.0.iter().all(|(a, x)| other.at(a).is_some_and(|y| x.approximates(y)))
    }
}

impl<A: Debug, B: Debug> Debug for Table<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.0.iter().map(|(a, image)| (a, image))).finish()
    }
}
