//! Linear inequalities over the rationals, by the simplex method of Dutertre and de Moura.
//!
//! Each monomial is an unknown of its own. Bounds are integers, and a variable outside the basis
//! always has an integer value, so a row needs only one denominator.

use rustc_hash::FxHashMap;

use crate::logic::effort::Effort;
use crate::logic::{Attempt, GaveUp, Monomial, Polynomial, Symbol, common_divisor, floor};
use crate::store::Int;

/// The pivots after which Bland's rule takes over, which cannot cycle.
const FREE_PIVOTS: usize = 200;

pub const LOWER: usize = 0;
pub const UPPER: usize = 1;

/// Multipliers for the reasons of some inequalities, whose sum is then a negative number.
pub type Farkas<R> = Vec<(Int, R)>;

type Bound<R> = Option<(Int, R)>;

#[derive(Clone)]
struct Variable<R> {
    bounds: [Bound<R>; 2],
    /// In the basis, this is the value times the denominator of its row.
    value: Int,
    row: Option<usize>,
}

/// denominator × basic = sum, whose variables are outside the basis and in order.
#[derive(Clone)]
struct Row {
    basic: usize,
    denominator: Int,
    sum: Vec<(usize, Int)>,
}

/// Each bound has a reason `R`.
#[derive(Clone)]
pub struct Simplex<R> {
    variables: Vec<Variable<R>>,
    rows: Vec<Row>,
    forms: FxHashMap<Polynomial, usize>,
    /// The bounds that have been replaced, oldest first.
    trail: Vec<(usize, usize, Bound<R>)>,
    /// Where the search starts: a symbol that is not listed starts at 0.
    pub start: FxHashMap<Symbol, Int>,
}

impl<R> Default for Simplex<R> {
    fn default() -> Self {
        let (variables, rows, forms, trail, start) = Default::default();
        Self { variables, rows, forms, trail, start }
    }
}

impl<R: Clone> Simplex<R> {
    /// The variable for a polynomial without a constant.
    pub fn variable(&mut self, form: &Polynomial, effort: &Effort) -> usize {
        effort.record(30 + 15 * form.weight());
        if let Some(&known) = self.forms.get(form) {
            return known;
        }
        let mut variable = Variable { bounds: [None, None], value: Int::ZERO, row: None };
        match form.terms() {
            [(monomial, n)] if *n == 1 => variable.value = self.starting(*monomial),
            terms => {
                let (mut denominator, mut sum) = (Int::ONE, Vec::new());
                for (monomial, n) in terms {
                    let x = self.variable(&(*monomial).into(), effort);
                    let (own, d) = match self.variables[x].row.map(|row| &self.rows[row]) {
                        Some(row) => (&row.sum[..], &row.denominator),
                        None => (&[(x, Int::ONE)][..], &Int::ONE),
                    };
                    sum = combined(d, &sum, &(n * &denominator), own, effort);
                    denominator *= d;
                    reduce(&mut denominator, &mut sum);
                }
                (variable.value, variable.row) = (self.total(&sum), Some(self.rows.len()));
                self.rows.push(Row { basic: self.variables.len(), denominator, sum });
            }
        }
        self.forms.insert(form.clone(), self.variables.len());
        self.variables.push(variable);
        self.variables.len() - 1
    }

    fn starting(&self, monomial: Monomial) -> Int {
        let factor = |x| self.start.get(x).cloned().unwrap_or_default();
        monomial.factors().iter().map(factor).fold(Int::ONE, |product, n| product * n)
    }

    fn total(&self, sum: &[(usize, Int)]) -> Int {
        sum.iter().fold(Int::ZERO, |total, (x, n)| total + n * &self.variables[*x].value)
    }

    /// The value of a variable, as a numerator and a positive denominator.
    pub fn fraction(&self, x: usize) -> (&Int, &Int) {
        let variable = &self.variables[x];
        (&variable.value, variable.row.map_or(&Int::ONE, |row| &self.rows[row].denominator))
    }

    /// The value of a polynomial, as a numerator and a positive denominator.
    pub fn value(&self, p: &Polynomial) -> (Int, Int) {
        p.terms().iter().fold((p.constant.clone(), Int::ONE), |(sum, below), (monomial, n)| {
            match self.forms.get(&(*monomial).into()).map(|&x| self.fraction(x)) {
                Some((value, d)) if *d == below => (sum + n * value, below),
                Some((value, d)) => (sum * d + n * value * &below, below * d),
                None => (sum + n * self.starting(*monomial) * &below, below),
            }
        })
    }

    /// The value of a polynomial, rounded down.
    pub fn floor(&self, p: &Polynomial) -> Int {
        let (numerator, denominator) = self.value(p);
        floor(&numerator, &denominator).0
    }

    pub fn bounds(&self, form: &Polynomial) -> [Option<&Int>; 2] {
        let of =
            |side: usize| Some(&self.variables[*self.forms.get(form)?].bounds[side].as_ref()?.0);
        [of(LOWER), of(UPPER)]
    }

    /// Adds p ≥ 0, rounded, where p is not constant.
    pub fn require(&mut self, p: &Polynomial, reason: R, effort: &Effort) -> Option<Farkas<R>> {
        let (factor, form) = p.factored();
        let (x, slack) = (self.variable(&form, effort), floor(&p.constant, &factor.abs()).0);
        if factor > 0 {
            self.bound(x, LOWER, -slack, reason, effort)
        } else {
            self.bound(x, UPPER, slack, reason, effort)
        }
    }

    /// Adds a bound, unless it contradicts the other one.
    pub fn bound(
        &mut self,
        x: usize,
        side: usize,
        n: Int,
        reason: R,
        effort: &Effort,
    ) -> Option<Farkas<R>> {
        let is_beyond = |m: &Int| if side == LOWER { n > *m } else { n < *m };
        let variable = &mut self.variables[x];
        if variable.bounds[side].as_ref().is_some_and(|(old, _)| !is_beyond(old)) {
            return None;
        } else if let Some((_, other)) =
            variable.bounds[1 - side].as_ref().filter(|(m, _)| is_beyond(m))
        {
            return Some(vec![(Int::ONE, reason), (Int::ONE, other.clone())]);
        }
        let shift =
            (variable.row.is_none() && is_beyond(&variable.value)).then(|| &n - &variable.value);
        self.trail.push((x, side, variable.bounds[side].replace((n, reason))));
        if let Some(shift) = shift {
            effort.record(12 * self.rows.len() as u64);
            self.variables[x].value += &shift;
            for row in &self.rows {
                if let Some(n) = coefficient(&row.sum, x) {
                    self.variables[row.basic].value += &(n * &shift);
                }
            }
        }
        None
    }

    /// A moment to come back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (x, side, old) in self.trail.drain(mark..).rev() {
            self.variables[x].bounds[side] = old;
        }
    }

    /// Moves the values inside their bounds, or shows that they cannot be.
    pub fn check(&mut self, effort: &Effort) -> Attempt<Option<Farkas<R>>> {
        for pivots in 0.. {
            effort.spend(20 + 12 * self.rows.len() as u64)?;
            let is_free = pivots < FREE_PIVOTS;
            let violations = self
                .rows
                .iter()
                .enumerate()
                .filter_map(|(r, row)| Some((r, row, self.violated(row)?)));
            let Some((r, row, side)) = violations
                .min_by_key(|(_, row, _)| (if is_free { row.sum.len() } else { 0 }, row.basic))
            else {
                return Ok(None);
            };
            // The bound that keeps a variable from moving the way that would help.
            let blocking = |(x, n): &(usize, Int)| {
                let variable = &self.variables[*x];
                let bound = variable.bounds[if *n > 0 { 1 - side } else { side }].as_ref();
                bound.filter(|(bound, _)| *bound == variable.value)
            };
            let cost = |(x, n): &&(usize, Int)| {
                let bounds = self.variables[*x].bounds.iter().flatten().count();
                (if is_free { 2 * bounds + usize::from(n.abs() != 1) } else { 0 }, *x)
            };
            let (target, reason) = self.variables[row.basic].bounds[side].clone().ok_or(GaveUp)?;
            match row.sum.iter().filter(|term| blocking(term).is_none()).min_by_key(cost) {
                Some((x, n)) => self.pivot(r, (*x, n.clone()), target, effort),
                None => {
                    let others = row
                        .sum
                        .iter()
                        .filter_map(|term| Some((term.1.abs(), blocking(term)?.1.clone())));
                    return Ok(Some(others.chain([(row.denominator.clone(), reason)]).collect()));
                }
            }
        }
        Err(GaveUp)
    }

    fn violated(&self, row: &Row) -> Option<usize> {
        let Variable { bounds: [lower, upper], value, .. } = &self.variables[row.basic];
        let is_below = lower.as_ref().is_some_and(|(n, _)| *value < n * &row.denominator);
        let is_above = || upper.as_ref().is_some_and(|(n, _)| *value > n * &row.denominator);
        if is_below { Some(LOWER) } else { is_above().then_some(UPPER) }
    }

    /// Brings x into the basis, and puts the row's basic variable at `target`.
    fn pivot(&mut self, r: usize, (x, a): (usize, Int), target: Int, effort: &Effort) {
        let Row { basic, denominator, sum } = &self.rows[r];
        let (basic, size, sign) = (*basic, a.abs(), Int::from(if a > 0 { -1 } else { 1 }));
        // This is 0, and has −|a| of x.
        let zero = combined(&sign, sum, &-&sign, &[(basic, denominator.clone())], effort);
        self.rows[r] = Row { basic: x, denominator: Int::ONE, sum: vec![(x, Int::ONE)] };
        (self.variables[basic].value, self.variables[basic].row) = (target, None);
        self.variables[x].row = Some(r);
        effort.record(12 * self.rows.len() as u64);
        for k in 0..self.rows.len() {
            let row = &mut self.rows[k];
            let Some(n) = coefficient(&row.sum, x) else { continue };
            row.sum = combined(&size, &row.sum, n, &zero, effort);
            row.denominator *= &size;
            reduce(&mut row.denominator, &mut row.sum);
            let basic = row.basic;
            self.variables[basic].value = self.total(&self.rows[k].sum);
        }
    }
}

fn coefficient(sum: &[(usize, Int)], x: usize) -> Option<&Int> {
    sum.binary_search_by_key(&x, |term| term.0).ok().map(|at| &sum[at].1)
}

/// a × left + b × right
fn combined<'a>(
    a: &Int,
    mut left: &'a [(usize, Int)],
    b: &Int,
    mut right: &'a [(usize, Int)],
    effort: &Effort,
) -> Vec<(usize, Int)> {
    let (mut sum, mut work) = (Vec::with_capacity(left.len() + right.len()), 60);
    while let Some(x) = left.first().into_iter().chain(right.first()).map(|term| term.0).min() {
        let mut n = Int::ZERO;
        for (factor, terms) in [(a, &mut left), (b, &mut right)] {
            if let Some(((_, m), rest)) = terms.split_first().filter(|(term, _)| term.0 == x) {
                n += &(factor * m);
                *terms = rest;
            }
        }
        work += 35 + n.heap_bytes() * (30 + n.heap_bytes() / 16);
        sum.extend((!n.is_zero()).then_some((x, n)));
    }
    effort.record(work);
    sum
}

fn reduce(denominator: &mut Int, sum: &mut [(usize, Int)]) {
    let step =
        |divisor: Int, (_, n): &(usize, Int)| (divisor != 1).then(|| common_divisor(&divisor, n));
    if let Some(divisor) = sum.iter().try_fold(denominator.clone(), step).filter(|n| *n != 1) {
        sum.iter_mut().map(|(_, n)| n).chain([denominator]).for_each(|n| *n = floor(n, &divisor).0);
    }
}
