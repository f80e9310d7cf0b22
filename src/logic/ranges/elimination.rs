//! Fourier–Motzkin elimination over the integers.
//!
//! A product of symbols counts as an unknown of its own. Each step derives inequalities from
//! others or forgets some, so whatever is left is true.

use smallvec::SmallVec;

use crate::domain::Meter;
use crate::logic::Monomial;
use crate::logic::{Attempt, Polynomial, Range, Symbol};
use crate::store::Int;

/// The symbol for the value whose bounds are sought.
pub(super) const GOAL: Symbol = Symbol::MAX - 1;

/// The inequalities that an elimination keeps, and the linear ones that it multiplies.
const MOST_ROWS: usize = 64;
const MOST_FACTORS: usize = 12;

/// A conjunction of inequalities p ≥ 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    rows: Vec<Polynomial>,
    pub is_contradictory: bool,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Adds p ≥ 0. The unknowns are integers, so 2x − 1 ≥ 0 becomes x − 1 ≥ 0.
    pub fn push(&mut self, p: Polynomial) {
        if let Some(n) = p.as_constant() {
            self.is_contradictory |= n.sign().is_lt();
            return;
        }
        let content = p.content();
        let p = p.floored(&content);
        match self.rows.iter_mut().find(|row| row.terms() == p.terms()) {
            Some(row) if p.constant < row.constant => *row = p,
            Some(_) => {}
            None => self.rows.push(p),
        }
    }

    /// Removes the inequalities that `chosen` accepts, and returns them.
    pub fn extract(&mut self, chosen: impl Fn(&Polynomial) -> bool) -> Vec<Polynomial> {
        self.rows.extract_if(.., |row| chosen(row)).collect()
    }

    /// The interval of a polynomial that is not constant, or `None` on a contradiction.
    pub fn interval(&self, form: &Polynomial, meter: &mut Meter) -> Attempt<Option<Range>> {
        let mut system = self.bearing_on(form, meter)?;
        system.multiply(form, meter)?;
        // With GOAL = form, one of the form's unknowns is given by the others.
        let (unknown, a) = &form.terms()[0];
        let definition = form - &Polynomial::symbol(GOAL);
        for row in system.extract(|row| row.coefficient(*unknown).is_some()) {
            let b = row.coefficient(*unknown).map_or(Int::ZERO, |b| b * -(a.sign() as i32));
            meter.spend(20 * row.weight() * definition.weight())?;
            system.push(row.combined(&a.abs(), &definition, &b));
        }
        system.eliminate(meter)?;
        let end = |sign: i64| {
            let bounds = |row: &&Polynomial| row.terms() == [(Monomial::of(GOAL), sign.into())];
            system.rows.iter().find(bounds).map(|row| &row.constant * -sign)
        };
        let interval = Range::ALL.within(end(1).as_ref(), end(-1).as_ref());
        Ok(interval.filter(|_| !system.is_contradictory))
    }

    pub fn is_refuted(&self, meter: &mut Meter) -> Attempt<bool> {
        let mut system = self.clone();
        system.multiply(&Polynomial::default(), meter)?;
        system.eliminate(meter)?;
        Ok(system.is_contradictory)
    }

    /// The inequalities that share symbols with `form`, directly or through others.
    fn bearing_on(&self, form: &Polynomial, meter: &mut Meter) -> Attempt<Self> {
        let mut symbols: SmallVec<[Symbol; 16]> = form.symbols().collect();
        let mut others: SmallVec<[&Polynomial; 16]> = self.rows.iter().collect();
        let mut system = Self { rows: Vec::new(), is_contradictory: self.is_contradictory };
        loop {
            meter.spend(40 + 15 * others.len() as u64)?;
            let before = others.len();
            others.retain(|row| {
                let bears = row.symbols().any(|symbol| symbols.contains(&symbol));
                if bears {
                    symbols.extend(row.symbols());
                    system.rows.push((*row).clone());
                }
                !bears
            });
            if others.len() == before {
                return Ok(system);
            }
        }
    }

    /// Adds what is known of the products that occur: x² ≥ ±x, and pq ≥ 0 where p ≥ 0 and q ≥ 0.
    fn multiply(&mut self, form: &Polynomial, meter: &mut Meter) -> Attempt<()> {
        let terms = self.rows.iter().chain([form]).flat_map(Polynomial::terms);
        let mut products: Vec<_> =
            terms.map(|term| term.0).filter(|m| m.factors().len() > 1).collect();
        products.sort_unstable();
        products.dedup();
        let Some(degree) = products.iter().map(|m| m.factors().len()).max() else { return Ok(()) };
        let occurs = |m: Monomial| products.iter().any(|&product| m.divides(product));
        let is_useful = |p: &Polynomial| p.terms().iter().all(|(m, _)| occurs(*m));
        let linear = self.rows.iter().filter(|row| row.degree() == 1 && is_useful(row));
        let factors: Vec<_> = linear.take(MOST_FACTORS).cloned().collect();
        let mut layer = Self { rows: factors.clone(), is_contradictory: false };
        for _ in 1..degree {
            for p in std::mem::take(&mut layer.rows) {
                for q in &factors {
                    meter.spend(40 * p.weight() * q.weight())?;
                    p.times(q).into_iter().filter(is_useful).for_each(|pq| layer.push(pq));
                }
            }
            for x in products.iter().flat_map(Monomial::factors).map(|&x| Monomial::of(x)) {
                if let Some(square) = x.times(x).filter(|&square| occurs(square)) {
                    let (square, x) = (Polynomial::from(square), Polynomial::from(x));
                    [&square - &x, &square + &x].into_iter().for_each(|row| layer.push(row));
                }
            }
            layer.rows.truncate(MOST_ROWS / 2);
            layer.rows.iter().for_each(|row| self.push(row.clone()));
        }
        Ok(())
    }

    /// Eliminates every unknown but `GOAL`, the cheapest first.
    fn eliminate(&mut self, meter: &mut Meter) -> Attempt<()> {
        while !self.is_contradictory
            && let Some(unknown) = self.cheapest()
        {
            meter.spend(60 + 30 * self.len() as u64)?;
            let rows = self.extract(|row| row.coefficient(unknown).is_some());
            let bounds = || rows.iter().filter_map(|row| Some((row, row.coefficient(unknown)?)));
            for (below, a) in bounds().filter(|(_, a)| a.sign().is_gt()) {
                for (above, b) in bounds().filter(|(_, b)| b.sign().is_lt()) {
                    meter.spend(10 * below.weight() * above.weight() + 3 * self.len() as u64)?;
                    let consequence = below.combined(&-b, above, a);
                    if self.len() < MOST_ROWS || consequence.terms().len() <= 1 {
                        self.push(consequence);
                    }
                }
            }
        }
        Ok(())
    }

    fn cheapest(&self) -> Option<Monomial> {
        let mut counts: SmallVec<[(Monomial, [isize; 2]); 8]> = SmallVec::new();
        for (unknown, coefficient) in self.rows.iter().flat_map(Polynomial::terms) {
            let position =
                counts.iter().position(|(other, _)| other == unknown).unwrap_or_else(|| {
                    counts.push((*unknown, [0, 0]));
                    counts.len() - 1
                });
            counts[position].1[usize::from(coefficient.sign().is_gt())] += 1;
        }
        let candidates = counts.into_iter().filter(|(unknown, _)| *unknown != Monomial::of(GOAL));
        candidates.min_by_key(|(_, [a, b])| a * b - a - b).map(|(unknown, _)| unknown)
    }
}
