//! Sets of states, and arithmetic on them.

use super::Landmark;
use crate::domain::Meter;
use crate::logic::{Attempt, GaveUp, Knowledge, Polynomial, Range, floor};
use crate::store::{Division, Int};

/// A set of states: those that the store gives for any values of the symbols that the knowledge
/// allows.
#[derive(Clone, Debug)]
pub struct Path {
    pub store: Vec<Polynomial>,
    pub knowledge: Knowledge,
}

/// A value that depends on the state: together, the paths hold all the states in question.
pub type Cases<T> = Vec<(Path, T)>;

/// The terms past which a product is not multiplied out.
const MOST_TERMS: usize = 36;
pub(super) const HIGHEST_DEGREE: usize = 3;

impl Path {
    pub(super) fn new(store: Vec<Polynomial>) -> Self {
        Self { knowledge: Knowledge::new(store.len() as _), store }
    }

    /// A copy, paid for.
    pub fn fork(&self, meter: &mut Meter) -> Attempt<Self> {
        meter.spend(60 + 15 * (self.store.len() + self.knowledge.size()) as u64)?;
        Ok(self.clone())
    }

    /// The value of a form.
    pub fn value(&mut self, form: &Polynomial, meter: &mut Meter) -> Attempt<Polynomial> {
        let mut sum = Polynomial::from(form.constant.clone());
        meter.spend(20)?;
        for (monomial, coefficient) in form.terms() {
            let mut product = self.store[usize::from(monomial.factors()[0])].clone();
            for &slot in &monomial.factors()[1..] {
                product = self.product(product, self.store[usize::from(slot)].clone(), meter)?;
            }
            meter.spend(20 + 5 * (sum.weight() + product.weight() * form.weight()))?;
            sum = sum.combined(&Int::ONE, &product, coefficient);
        }
        Ok(sum)
    }

    /// A range that holds every value of a form, or `None` if the path is empty.
    pub fn range(&mut self, form: &Polynomial, meter: &mut Meter) -> Attempt<Option<Range>> {
        let value = self.value(form, meter)?;
        self.knowledge.range(&value, meter)
    }

    /// p × q. Where that would be unwieldy, a factor gives way to a symbol with the same range.
    pub(super) fn product(
        &mut self,
        p: Polynomial,
        q: Polynomial,
        meter: &mut Meter,
    ) -> Attempt<Polynomial> {
        let mut factors = [self.knowledge.normal(&p, meter)?, self.knowledge.normal(&q, meter)?];
        loop {
            let [p, q] = &mut factors;
            if (p.degree(), p.terms().len()) > (q.degree(), q.terms().len()) {
                std::mem::swap(p, q);
            }
            if p.degree() + q.degree() <= HIGHEST_DEGREE
                && p.terms().len() * q.terms().len() <= MOST_TERMS
            {
                meter.spend(p.weight().saturating_mul(20 * q.weight()))?;
                return p.times(q).ok_or(GaveUp);
            }
            let range = self.knowledge.range(q, meter)?.unwrap_or(Range::ALL);
            let symbol = self.knowledge.fresh()?;
            self.knowledge.assume(&symbol, &range, meter)?;
            if p == q {
                p.clone_from(&symbol);
            }
            *q = symbol;
        }
    }

    /// Splits the path by how many of the ascending `cuts` are at most `p`.
    pub(super) fn cut(
        self,
        p: &Polynomial,
        cuts: &[Int],
        meter: &mut Meter,
    ) -> Attempt<Cases<usize>> {
        let Some(range) = self.knowledge.range(p, meter)? else { return Ok(Vec::new()) };
        let rank = |n: &Int| cuts.partition_point(|cut| cut <= n);
        let first = range.lower.as_ref().map_or(0, rank);
        let last = range.upper.as_ref().map_or(cuts.len(), rank);
        if first == last {
            return Ok(vec![(self, first)]);
        }
        let mut cases = Vec::new();
        for rank in first..=last {
            let (lower, upper) = (cuts[..rank].last(), cuts.get(rank).map(|cut| cut - 1));
            if let Some(piece) = range.within(lower, upper.as_ref()) {
                let mut path = self.fork(meter)?;
                path.knowledge.assume(p, &piece, meter)?;
                cases.extend((!path.knowledge.is_contradictory()).then_some((path, rank)));
            }
        }
        Ok(cases)
    }

    /// Splits the path by the sign of `p`: −1, 0 or 1.
    pub(super) fn signs(self, p: &Polynomial, meter: &mut Meter) -> Attempt<Cases<i64>> {
        let cases = self.cut(p, &[Int::ZERO, Int::ONE], meter)?;
        Ok(cases.into_iter().map(|(path, rank)| (path, rank as i64 - 1)).collect())
    }

    /// Splits the path by the value of a landmark that is given as a form.
    pub fn classes(mut self, landmark: &Landmark, meter: &mut Meter) -> Attempt<Cases<usize>> {
        match landmark {
            Landmark::Sign(form) => {
                let value = self.value(form, meter)?;
                self.cut(&value, &[Int::ZERO, Int::ONE], meter)
            }
            Landmark::Residue(form, modulus) => {
                let count = modulus.to_usize().filter(|&count| count > 0).ok_or(GaveUp)?;
                let value = self.value(form, meter)?;
                let [_, residue] = self.euclid(&value, &modulus.clone().into(), meter)?;
                self.cut(&residue, &(1..count).map(Int::from).collect::<Vec<_>>(), meter)
            }
        }
    }

    /// The quotient and remainder of a by b, where b has the sign `sign`, which is ±1.
    pub(super) fn divide(
        self,
        rule: Division,
        [a, b]: [&Polynomial; 2],
        sign: i64,
        meter: &mut Meter,
    ) -> Attempt<Cases<[Polynomial; 2]>> {
        let size = self.knowledge.normal(&b.scaled(&sign.into()), meter)?;
        let dividends = if rule == Division::Truncate || size.degree() > 0 {
            self.cut(a, &[Int::ZERO], meter)?
        } else {
            vec![(self, 1)]
        };
        let mut cases = Vec::new();
        for (mut path, rank) in dividends {
            // The rules differ only in the sign s of the remainder: sa = q|b| + r with 0 ≤ r < |b|.
            let s = Int::from(match rule {
                Division::Truncate if rank == 0 => -1,
                Division::Floor => sign,
                Division::Truncate | Division::Euclid => 1,
            });
            let [q, r] = path.euclid(&a.scaled(&s), &size, meter)?;
            cases.push((path, [q.scaled(&(&s * sign)), r.scaled(&s)]));
        }
        Ok(cases)
    }

    /// q and r with a = qb + r and 0 ≤ r < b, for a positive b.
    fn euclid(
        &mut self,
        a: &Polynomial,
        b: &Polynomial,
        meter: &mut Meter,
    ) -> Attempt<[Polynomial; 2]> {
        if let (Some(m), Some(n)) =
            (self.knowledge.normal(a, meter)?.as_constant(), b.as_constant())
        {
            meter.spend((1 + m.bits() / 64).saturating_mul(20 + n.bits() / 16))?;
            let (q, r) = floor(m, n);
            return Ok([q.into(), r.into()]);
        }
        let q = self.knowledge.fresh()?;
        let r = a - &self.product(q.clone(), b.clone(), meter)?;
        self.knowledge.assume_natural(&r, meter)?;
        self.knowledge.assume_natural(&(b - &r).plus(-1), meter)?;
        // The sign of q does not follow by linear reasoning where qb is a product of unknowns.
        if b.degree() > 0
            && let Some(range) = self.knowledge.range(a, meter)?
        {
            let zero = |_| Int::ZERO;
            let (lower, upper) = (range.lower.filter(|n| *n >= 0), range.upper.filter(|n| *n <= 0));
            self.knowledge.assume(&q, &Range::between(lower.map(zero), upper.map(zero)), meter)?;
        }
        // Congruences pass through equations only, so one that the bounds imply is made explicit.
        for part in [&q, &r] {
            if let Some(range) = self.knowledge.range(part, meter)?
                && range.as_point().is_some()
            {
                self.knowledge.assume(part, &range, meter)?;
            }
        }
        Ok([q, r])
    }
}
