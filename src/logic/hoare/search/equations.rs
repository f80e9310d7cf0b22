//! The polynomials that vanish on some states.

use crate::logic::{Attempt, Monomial, Polynomial, Symbol, Terms, common_divisor, floor};
use crate::store::Int;

const PRIME: u64 = (1 << 61) - 1;
const HIGHEST_DEGREE: usize = 6;
const MOST_MONOMIALS: usize = 230;
const MOST_EQUATIONS: usize = 10;

/// A basis for those of the combinations of some polynomials that vanish at one more state, given their
/// values there. The first that does not vanish is used up.
pub fn join(basis: &mut Vec<Polynomial>, values: &[Int]) {
    let Some(used) = values.iter().position(|n| !n.is_zero()) else { return };
    let pivot = basis.remove(used);
    for (p, n) in basis[used..].iter_mut().zip(&values[used + 1..]).filter(|(_, n)| !n.is_zero()) {
        let combined = p.combined(&values[used], &pivot, &-n);
        let common = common_divisor(&combined.content(), &combined.constant);
        *p = combined.floored(&common);
    }
}

/// The linear equations that all rows satisfy. Each gives a later quantity by earlier ones.
pub fn linear(terms: &Terms, quantities: &[Symbol], rows: &[Vec<Int>]) -> Attempt<Vec<Polynomial>> {
    let mut basis: Vec<_> = [Int::ONE.into()]
        .into_iter()
        .chain(quantities.iter().map(|&x| Polynomial::symbol(x)))
        .collect();
    for row in rows {
        terms.effort.spend(60 * basis.iter().map(Polynomial::weight).sum::<u64>())?;
        let at = |m: Monomial| {
            quantities.iter().position(|x| m.factors() == [*x]).map_or(&Int::ONE, |k| &row[k])
        };
        let values: Vec<_> = basis
            .iter()
            .map(|p| p.all_terms().fold(Int::ZERO, |sum, (m, n)| sum + n * at(m)))
            .collect();
        join(&mut basis, &values);
    }
    Ok(basis)
}

/// The last of the quantities that occurs in an equation, which the equation gives by the others.
pub fn subject(quantities: &[Symbol], equation: &Polynomial) -> Option<Symbol> {
    quantities.iter().rev().copied().find(|&x| equation.symbols().any(|y| x == y))
}

/// Equations of rising degree that all rows satisfy, by the method of Buchberger and Möller. It works
/// modulo a prime, and keeps those whose coefficients are small fractions.
pub fn polynomial(
    terms: &Terms,
    quantities: &[Symbol],
    rows: &[Vec<Int>],
) -> Attempt<Vec<Polynomial>> {
    let residue = |n: &Int| floor(n, &PRIME.into()).1.low_word() as u64;
    let mut points: Vec<Vec<u64>> =
        rows.iter().map(|row| row.iter().map(residue).collect()).collect();
    points.sort_unstable();
    points.dedup();
    // Each independent monomial has a row: its pivot, its values, and the monomials that make them.
    let (mut independent, mut echelon) = (Vec::<Monomial>::new(), Vec::<(usize, Vec<u64>)>::new());
    let (mut layer, mut heads, mut equations) =
        (vec![Monomial::ONE], Vec::<Monomial>::new(), Vec::new());
    for _ in 0..=HIGHEST_DEGREE {
        let first = independent.len();
        for monomial in layer {
            if independent.len() >= MOST_MONOMIALS.min(points.len().saturating_sub(4))
                || equations.len() == MOST_EQUATIONS
            {
                return Ok(equations);
            } else if heads.iter().any(|head| head.divides(monomial)) {
                continue;
            }
            terms.effort.spend(
                ((2 * independent.len() + 30) * (points.len() + independent.len())) as u64,
            )?;
            let columns: Vec<_> = monomial
                .factors()
                .iter()
                .filter_map(|x| quantities.iter().position(|y| x == y))
                .collect();
            let mut row: Vec<_> = points
                .iter()
                .map(|point| columns.iter().fold(1, |n, &k| times(n, point[k])))
                .collect();
            row.extend(independent.iter().map(|_| 0).chain([1]));
            for (pivot, other) in &echelon {
                let factor = PRIME - row[*pivot];
                row.iter_mut().zip(other).for_each(|(n, m)| *n = reduced(*n + times(factor, *m)));
            }
            if let Some(pivot) = row[..points.len()].iter().position(|&n| n != 0) {
                let inverse = inverse(row[pivot]);
                echelon.push((pivot, row.into_iter().map(|n| times(n, inverse)).collect()));
                independent.push(monomial);
            } else {
                heads.push(monomial);
                equations.extend(cleared(
                    independent.iter().copied().chain([monomial]).zip(&row[points.len()..]),
                ));
            }
        }
        let multiples = |m: &Monomial| {
            Vec::from_iter(quantities.iter().filter_map(|&x| m.times(Monomial::of(x))))
        };
        layer = independent[first..].iter().flat_map(multiples).collect();
        layer.sort_unstable_by_key(|monomial| monomial.rank());
        layer.dedup();
    }
    Ok(equations)
}

fn reduced(n: u64) -> u64 {
    if n >= PRIME { n - PRIME } else { n }
}

fn times(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    reduced((product as u64 & PRIME) + (product >> 61) as u64)
}

/// n to the power of the prime less 2.
fn inverse(n: u64) -> u64 {
    (0..61).rev().fold(1, |power, bit| {
        times(times(power, power), if (PRIME - 2) >> bit & 1 == 1 { n } else { 1 })
    })
}

/// The polynomial with small integers in the ratios of these residues, if it is short.
fn cleared<'a>(terms: impl Iterator<Item = (Monomial, &'a u64)>) -> Option<Polynomial> {
    let terms: Vec<_> = terms.filter(|(_, n)| **n != 0).collect();
    let is_small = |n: u64| n.min(PRIME - n) < 1 << 24;
    let scale = (1..=360).find(|&scale| {
        terms.len() <= 24 && terms.iter().all(|(_, n)| is_small(times(scale, **n)))
    })?;
    let signed = |n: u64| Int::from(n) - if n > PRIME / 2 { PRIME } else { 0 };
    Some(Polynomial::sum(
        terms.into_iter().map(|(monomial, n)| (monomial, signed(times(scale, *n)))),
    ))
}
