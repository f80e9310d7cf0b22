//! The Plotkin powerdomain of a flat domain, as in Reynolds §7.2.

mod cycles;

use std::collections::{BTreeMap, BTreeSet};

use super::{Bottom, Limit, Meter, Pointed, Poset, Proof, Step};

pub(crate) use cycles::on_cycles;

/// An element of P(T⊥): the results that a computation may have, and perhaps ⊥. It is never empty.
///
/// The order is Egli and Milner's, not inclusion: a set grows only while it holds ⊥. One that holds
/// an [unknown](Bottom::Unknown) ⊥ approximates its limit, which may have more results.
///
/// ```
/// use kleene::domain::{Plotkin, Pointed, Poset};
///
/// let coin = Plotkin::unit(0).union(Plotkin::unit(1));
/// let sums = coin.clone().and_then(|a| coin.clone().map(|b| a + b));
/// assert!(sums.results().eq(&[0, 1, 2]));
/// assert!(!coin.approximates(&sums));
/// assert!(coin.union(Plotkin::bottom()).approximates(&sums));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Plotkin<T> {
    results: BTreeSet<T>,
    proved: Option<Bottom>,
    limit: Option<Limit>,
}

impl<T: Ord> Plotkin<T> {
    /// No element, but the unit of union.
    const EMPTY: Self = Self { results: BTreeSet::new(), proved: None, limit: None };

    /// {x}
    pub fn unit(result: T) -> Self {
        Self { results: BTreeSet::from([result]), proved: None, limit: None }
    }

    /// X ∪ Y: either may happen.
    pub fn union(self, other: Self) -> Self {
        let is_larger = self.results.len() >= other.results.len();
        let (mut results, fewer) =
            if is_larger { (self.results, other.results) } else { (other.results, self.results) };
        results.extend(fewer);
        let limits = self.limit.into_iter().chain(other.limit);
        let limit = limits.min_by_key(|&limit| limit == Limit::Depth);
        Self { results, proved: self.proved.or(other.proved), limit }
    }

    /// f∗ X: the union of f x for each result x, and ⊥ if X holds it.
    pub fn and_then<U: Ord>(self, f: impl FnMut(T) -> Plotkin<U>) -> Plotkin<U> {
        let bottoms = Plotkin { results: BTreeSet::new(), proved: self.proved, limit: self.limit };
        self.results.into_iter().map(f).fold(bottoms, Plotkin::union)
    }

    /// f† X: f x for each result x, and ⊥ if X holds it.
    pub fn map<U: Ord>(self, f: impl FnMut(T) -> U) -> Plotkin<U> {
        let results = self.results.into_iter().map(f).collect();
        Plotkin { results, proved: self.proved, limit: self.limit }
    }

    /// The members other than ⊥, in order.
    pub fn results(&self) -> impl Iterator<Item = &T> {
        self.results.iter()
    }

    /// Why it holds ⊥, if it does: a proof, a limit that ran out, or one of each.
    pub fn bottoms(&self) -> impl Iterator<Item = Bottom> + use<T> {
        self.proved.clone().into_iter().chain(self.limit.map(Bottom::from))
    }

    /// (fix F) `start`, where F w a = (λs. w a′ if s is `Again(a′)`, {b} if it is `Done(b)`)∗ (`step` a).
    ///
    /// Under the meter's depth n it is Fⁿ⊥. In the limit each argument is stepped from once, and
    /// one that can come back proves that the set holds ⊥.
    ///
    /// ```
    /// use kleene::domain::{Bottom, Budget, Meter, Plotkin, Step};
    ///
    /// // Go round a clock in steps of 4, and stop at any time.
    /// let step = |hour: u32, _: &mut Meter| {
    ///     Plotkin::unit(Step::Done(hour)).union(Plotkin::unit(Step::Again((hour + 4) % 12)))
    /// };
    /// let hours = Plotkin::fix(1, &mut Meter::new(Budget::new()), step);
    /// assert!(hours.results().eq(&[1, 5, 9]));
    /// assert!(matches!(hours.bottoms().next(), Some(Bottom::Diverges(_))));
    /// ```
    pub fn fix<A: Ord + Clone>(
        start: A,
        meter: &mut Meter,
        mut step: impl FnMut(A, &mut Meter) -> Plotkin<Step<A, T>>,
    ) -> Self {
        /// The fuel and the bytes for an argument that is met.
        const FUEL: u64 = 400;
        const BYTES: u64 = 4_000;
        let depth = meter.budget().depth_limit();
        let (mut whole, mut due, mut turns) = (Self::EMPTY, vec![start.clone()], 0);
        // Each argument has a number, in the order in which they are met and stepped from.
        let (mut numbers, mut successors) = (BTreeMap::from([(start, 0)]), Vec::new());
        let mut held = 0;
        let limit = 'turns: loop {
            if due.is_empty() || depth == Some(turns) {
                break (!due.is_empty()).then_some(Limit::Depth);
            }
            turns += 1;
            if depth.is_some() {
                // An approximant tells an argument at one turn from the same at the next.
                meter.release(std::mem::take(&mut held));
                (numbers, successors) = Default::default();
            }
            for argument in std::mem::take(&mut due) {
                if let Err(limit) = meter.spend(FUEL).and_then(|()| meter.hold(BYTES)) {
                    break 'turns Some(limit);
                }
                held += BYTES;
                let mut targets = Vec::new();
                whole = whole.union(step(argument, meter).and_then(|next| match next {
                    Step::Done(result) => Self::unit(result),
                    Step::Again(argument) => {
                        let fresh = numbers.len() as u32;
                        targets.push(*numbers.entry(argument).or_insert_with_key(|argument| {
                            due.push(argument.clone());
                            fresh
                        }));
                        Self::EMPTY
                    }
                }));
                successors.push(targets);
            }
        };
        meter.release(held);
        let edges = |from: usize| successors.get(from).map_or(&[][..], Vec::as_slice);
        let can_repeat = depth.is_none() && !on_cycles(numbers.len(), edges).is_empty();
        let explanation = "a loop can come back to a state";
        let proved = can_repeat.then(|| Bottom::proved(Proof::Repetition, explanation));
        whole.union(Self { results: BTreeSet::new(), proved, limit })
    }
}

/// {⊥}
impl<T> From<Bottom> for Plotkin<T> {
    fn from(bottom: Bottom) -> Self {
        let limit = bottom.limit();
        Self { results: BTreeSet::new(), proved: limit.is_none().then_some(bottom), limit }
    }
}

/// X ⊑ Y iff (if ⊥ ∈ X then X ⊆ Y ∪ {⊥} else X = Y).
impl<T: Ord> Poset for Plotkin<T> {
    fn approximates(&self, other: &Self) -> bool {
        match self.bottoms().next() {
            Some(_) => self.results.is_subset(&other.results),
            None => self == other,
        }
    }
}

impl<T: Ord> Pointed for Plotkin<T> {
    fn bottom() -> Self {
        Bottom::from(Limit::Depth).into()
    }
}
