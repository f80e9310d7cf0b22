//! Sets of states that are given by a range for each of some forms. Unlike paths, they can be
//! joined and widened.

use super::Path;
use crate::domain::{Meter, Poset, stabilise};
use crate::logic::{Attempt, GaveUp, Polynomial, Range, Symbol};
use crate::store::Int;

/// The quantities by which to describe the states that differ from those of `base` in some slots.
pub struct Template {
    base: Path,
    changed: Vec<usize>,
    /// Each quantity is a form, less a polynomial in the symbols of `base`.
    quantities: Vec<(Polynomial, Polynomial)>,
}

/// A range for each quantity of a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Region(pub Vec<Range>);

/// The changed slots past which their sums and differences are left out.
const MOST_PAIRED: usize = 4;

impl Template {
    /// A template of these forms, for the states of a path.
    pub fn new(base: Path, forms: impl IntoIterator<Item = Polynomial>) -> Self {
        let quantities = forms.into_iter().map(|form| (form, Polynomial::default())).collect();
        Self { base, changed: Vec::new(), quantities }
    }

    /// A template for what a command can make of `entry`, if it assigns only the slots in the bit
    /// set `assigned`: their values, how far they have moved, alone and in pairs, and `forms`.
    pub(super) fn after(entry: Path, assigned: u64, forms: &[Polynomial]) -> Self {
        let changed: Vec<_> = (0..entry.store.len()).filter(|k| assigned >> k & 1 == 1).collect();
        let moved = |&k: &usize| (Polynomial::symbol(k as Symbol), entry.store[k].clone());
        let moves: Vec<_> = changed.iter().map(moved).collect();
        let values = moves.iter().map(|(form, _)| form).chain(forms).cloned();
        let mut template = Self { changed, ..Self::new(entry, values) };
        for (k, (x, start)) in moves.iter().enumerate() {
            if start.as_constant().is_none_or(|n| !n.is_zero()) {
                template.quantities.push((x.clone(), start.clone()));
            }
            for (y, other) in moves[..k].iter().filter(|_| moves.len() <= MOST_PAIRED) {
                template.quantities.extend([(x - y, start - other), (x + y, start + other)]);
            }
        }
        template
    }

    /// α: a region that holds some paths, which descend from the base. `None` is the empty set.
    pub fn region(
        &self,
        paths: impl IntoIterator<Item = Path>,
        meter: &mut Meter,
    ) -> Attempt<Option<Region>> {
        let mut all: Option<Region> = None;
        'paths: for mut path in paths {
            let mut region = Region(Vec::with_capacity(self.quantities.len()));
            for (form, start) in &self.quantities {
                let value = &path.value(form, meter)? - start;
                let Some(range) = path.knowledge.range(&value, meter)? else { continue 'paths };
                region.0.push(range);
            }
            all = Some(all.map(|all| all.join(&region)).unwrap_or(region));
        }
        Ok(all)
    }

    /// γ: a path that holds a region.
    pub fn path(&self, region: &Region, meter: &mut Meter) -> Attempt<Path> {
        let mut path = self.base.fork(meter)?;
        for &slot in &self.changed {
            path.store[slot] = path.knowledge.fresh()?;
        }
        let facts = self.quantities.iter().zip(&region.0).filter(|fact| *fact.1 != Range::ALL);
        // Equations go first, as they make the rest simpler.
        let (equations, others): (Vec<_>, _) = facts.partition(|fact| fact.1.as_point().is_some());
        for ((form, start), range) in equations.into_iter().chain(others) {
            let value = &path.value(form, meter)? - start;
            // A congruence between products is not solved, and would only be in the way.
            let bounds = || Range::between(range.lower.clone(), range.upper.clone());
            let range = if form.degree() > 1 { &bounds() } else { range };
            path.knowledge.assume(&value, range, meter)?;
        }
        Ok(path)
    }
}

impl Region {
    pub fn join(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a.join(b)).collect())
    }

    /// The join, widened to the thresholds of each quantity in turn.
    pub fn widen<'a>(&self, other: &Self, thresholds: impl Iterator<Item = &'a [Int]>) -> Self {
        let pairs = self.0.iter().zip(&other.0).zip(thresholds);
        Self(pairs.map(|((a, b), thresholds)| a.widen(b, thresholds)).collect())
    }
}

impl Poset for Region {
    fn approximates(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a.approximates(b))
    }
}

/// [`stabilise`], for a functional that may give up.
pub fn settle<D: Poset + Clone>(
    start: D,
    mut functional: impl FnMut(&D) -> Attempt<D>,
) -> Attempt<D> {
    const MOST_ROUNDS: u64 = 32;
    let step = |element: &Result<D, _>| {
        let element = element.as_ref().map_err(Clone::clone)?;
        functional(element).map_err(|GaveUp| crate::domain::Limit::Fuel.into())
    };
    // Giving up is ⊥ in the lifted domain, and stays so.
    stabilise(Ok(start), MOST_ROUNDS, step).and_then(|element| element).map_err(|_| GaveUp)
}
