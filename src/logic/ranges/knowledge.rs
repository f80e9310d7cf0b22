//! What is known of some unknown integers.

use super::elimination::{GOAL, Rows};
use crate::domain::Meter;
use crate::logic::{Attempt, GaveUp, Polynomial, Range, Symbol, floor};
use crate::store::Int;

/// A conjunction of equations, congruences and inequalities.
///
/// Linear equations and congruences are kept solved: "x is odd" is x = 2k + 1 for a new symbol k.
/// A symbol never changes its meaning, so a polynomial stays valid as knowledge grows.
#[derive(Clone, Debug)]
pub struct Knowledge {
    /// Each symbol equals a linear polynomial, which mentions no symbol solved before it.
    solved: Vec<(Symbol, Polynomial)>,
    /// They mention no solved symbol.
    rows: Rows,
    unused: Symbol,
}

impl Knowledge {
    /// Nothing, about the symbols below `symbols`.
    pub fn new(symbols: Symbol) -> Self {
        Self { solved: Vec::new(), rows: Rows::default(), unused: symbols }
    }

    /// The number of constraints.
    pub fn size(&self) -> usize {
        self.solved.len() + self.rows.len()
    }

    /// Whether a contradiction has come to light.
    pub fn is_contradictory(&self) -> bool {
        self.rows.is_contradictory
    }

    /// Whether a search finds a contradiction.
    pub fn is_refuted(&self, meter: &mut Meter) -> Attempt<bool> {
        self.rows.is_refuted(meter)
    }

    /// A new symbol, of which nothing is known.
    pub fn fresh(&mut self) -> Attempt<Polynomial> {
        if self.unused == GOAL {
            return Err(GaveUp);
        }
        self.unused += 1;
        Ok(Polynomial::symbol(self.unused - 1))
    }

    /// An equal polynomial that mentions no solved symbol.
    pub fn normal(&self, p: &Polynomial, meter: &mut Meter) -> Attempt<Polynomial> {
        meter.spend(10 * p.weight() + 5 * self.solved.len() as u64)?;
        self.solved.iter().try_fold(p.clone(), |p, (x, value)| substitute(p, *x, value, meter))
    }

    /// A range that holds every value of `p`, or `None` on a contradiction.
    pub fn range(&self, p: &Polynomial, meter: &mut Meter) -> Attempt<Option<Range>> {
        let p = self.normal(p, meter)?;
        if let Some(n) = p.as_constant() {
            return Ok((!self.is_contradictory()).then(|| Range::point(n.clone())));
        }
        let (factor, form) = p.factored();
        Ok(self.rows.interval(&form, meter)?.map(|range| range.mapped(&factor, &p.constant)))
    }

    /// Learns p ∈ `range`.
    pub fn assume(&mut self, p: &Polynomial, range: &Range, meter: &mut Meter) -> Attempt<()> {
        let shifted = |n: &Int| p.clone().plus(-n);
        if let Some(n) = range.as_point() {
            return self.assume_zero(&shifted(n), meter);
        }
        if range.modulus != 1 {
            let multiple = self.fresh()?.scaled(&range.modulus);
            self.assume_zero(&(&shifted(&range.residue) - &multiple), meter)?;
        }
        let gaps = range.lower.iter().map(shifted);
        let mut gaps = gaps.chain(range.upper.iter().map(|n| shifted(n).negated()));
        gaps.try_for_each(|gap| self.assume_natural(&gap, meter))
    }

    /// Learns p ≥ 0.
    pub fn assume_natural(&mut self, p: &Polynomial, meter: &mut Meter) -> Attempt<()> {
        meter.spend(60)?;
        let p = self.normal(p, meter)?;
        self.rows.push(p);
        Ok(())
    }

    /// Learns p = 0, by Euclid's algorithm on its coefficients.
    fn assume_zero(&mut self, p: &Polynomial, meter: &mut Meter) -> Attempt<()> {
        loop {
            meter.spend(100)?;
            let p = self.normal(p, meter)?;
            let content = p.content();
            if !floor(&p.constant, &content).1.is_zero() {
                self.rows.is_contradictory = true;
                return Ok(());
            }
            let p = p.floored(&content);
            let smallest = p.terms().iter().rev().min_by_key(|(_, n)| n.abs());
            let (Some((monomial, a)), 1) = (smallest, p.degree()) else {
                self.rows.push(p.negated());
                self.rows.push(p);
                return Ok(());
            };
            // For p = ax + q, the integer t = x + ⌊q / a⌋ can take the place of x, and then p has
            // smaller coefficients. If a = ±1, then t = ±p = 0.
            let x = monomial.factors()[0];
            let t = if a.abs() == 1 { Polynomial::default() } else { self.fresh()? };
            let value = &(&t + &Polynomial::symbol(x)) - &p.clone().floored(a);
            for row in self.rows.extract(|row| row.symbols().any(|symbol| symbol == x)) {
                self.rows.push(substitute(row, x, &value, meter)?);
            }
            self.solved.push((x, value));
        }
    }
}

fn substitute(
    p: Polynomial,
    x: Symbol,
    value: &Polynomial,
    meter: &mut Meter,
) -> Attempt<Polynomial> {
    if p.symbols().all(|symbol| symbol != x) {
        return Ok(p);
    }
    let growth = value.weight().saturating_pow(p.degree() as u32);
    meter.spend(growth.saturating_mul(15 * p.weight()))?;
    p.substituted(x, value).ok_or(GaveUp)
}
