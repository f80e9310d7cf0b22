//! Linear ranking functions for a graph of paths, by Farkas' lemma.
//!
//! Each round finds a function that no path raises and that bounds some, and drops those paths. A nested
//! function does that in phases: each part starts to fall once the one before it is negative.

use std::collections::BTreeMap;

use crate::logic::solver::{Simplex, consequences};
use crate::logic::{Attempt, GaveUp, Monomial, Polynomial, Symbol, Terms, common_divisor, floor};
use crate::store::Int;

const DEEPEST: usize = 3;

/// A way through one turn, from one case of the states to another.
#[derive(Clone, PartialEq)]
pub struct Path {
    pub cases: [usize; 2],
    /// These are at least 0.
    known: Vec<Polynomial>,
    /// The quantities before and after the turn, of which the first is 1.
    values: [Vec<Polynomial>; 2],
}

/// For each case, a coefficient for each quantity.
pub type Function = Vec<Vec<Int>>;

impl Path {
    pub fn new(
        terms: &Terms,
        cases: [usize; 2],
        mut known: Vec<Polynomial>,
        mut values: [Vec<Polynomial>; 2],
    ) -> Attempt<Self> {
        // An equation that gives a variable by the others removes it.
        let solved = |known: &[Polynomial]| {
            let equations =
                known.iter().filter(|p| p.degree() == 1 && known.contains(&p.negated()));
            let mut units = equations.flat_map(|p| {
                p.terms().iter().rev().filter(|(_, n)| n.abs() == 1).map(move |term| (p, term))
            });
            units.next().map(|(p, (x, n))| (x.factors()[0], &Polynomial::from(*x) - &p.scaled(n)))
        };
        while let Some((x, value)) = solved(&known) {
            terms.effort.spend(100 * (known.len() * (known.len() + 10)) as u64)?;
            for p in known.iter_mut().chain(values.iter_mut().flatten()) {
                *p = p.substituted(x, &value).filter(|p| p.weight() < 200).ok_or(GaveUp)?;
            }
            known = known.into_iter().map(Polynomial::rounded).filter(|p| !p.is_zero()).collect();
        }
        known.extend(consequences(&terms.effort, &known, &values.concat())?.into_iter().take(30));
        let mut path = Self { cases, known, values };
        // The simplest inequalities stay, if they give the others.
        path.known.sort_by_key(|p| (p.degree(), p.terms().len()));
        for k in (0..path.known.len()).rev() {
            let p = path.known.remove(k);
            if !path.implies(terms, &p)? {
                path.known.insert(k, p);
            }
        }
        Ok(path)
    }

    /// Whether p ≥ 0 all along it, without rounding.
    fn implies(&self, terms: &Terms, p: &Polynomial) -> Attempt<bool> {
        let mut program = LinearProgram::default();
        program.entails(terms, self, vec![(Int::ONE.into(), p.clone())])?;
        program.is_feasible(terms)
    }
}

/// Conditions on unknown coefficients, which are the symbols of its polynomials.
#[derive(Default)]
struct LinearProgram {
    simplex: Simplex<()>,
    unknowns: Symbol,
    is_infeasible: bool,
}

impl LinearProgram {
    fn unknown(&mut self) -> Attempt<Polynomial> {
        self.unknowns =
            self.unknowns.checked_add(1).filter(|&count| count < 20_000).ok_or(GaveUp)?;
        Ok(Polynomial::symbol(self.unknowns))
    }

    fn require(&mut self, terms: &Terms, p: &Polynomial) {
        // A multiple of a solution will do, so the constant is scaled up in place of being rounded.
        let p = p.clone().plus(&p.constant * (p.content().max(Int::ONE) - 1));
        self.is_infeasible |= p
            .as_constant()
            .map_or_else(|| self.simplex.require(&p, (), &terms.effort).is_some(), |n| *n < 0);
    }

    /// That Σ cᵢpᵢ ≥ 0 along a path: it is a sum of what is known there, and a constant that is not negative.
    fn entails(
        &mut self,
        terms: &Terms,
        path: &Path,
        mut sum: Vec<(Polynomial, Polynomial)>,
    ) -> Attempt<()> {
        for p in &path.known {
            let multiplier = self.unknown()?;
            self.require(terms, &multiplier);
            sum.push((multiplier.negated(), p.clone()));
        }
        let mut columns = BTreeMap::<Monomial, Polynomial>::new();
        for (coefficient, (monomial, n)) in
            sum.iter().flat_map(|(c, p)| p.all_terms().map(move |term| (c, term)))
        {
            let column = columns.entry(monomial).or_default();
            terms.effort.spend(100 + 30 * column.weight())?;
            *column = column.combined(&Int::ONE, coefficient, n);
        }
        for (monomial, column) in columns {
            self.require(terms, &column);
            if monomial != Monomial::ONE {
                self.require(terms, &column.negated());
            }
        }
        Ok(())
    }

    fn is_feasible(&mut self, terms: &Terms) -> Attempt<bool> {
        Ok(!self.is_infeasible && self.simplex.check(&terms.effort)?.is_none())
    }
}

/// A lexicographic tuple that every path lowers. There is at least one path.
pub fn rank(terms: &Terms, paths: &[Path], cases: usize) -> Attempt<Vec<Function>> {
    let (width, mut paths, mut tuple) = (paths[0].values[0].len(), paths.to_vec(), Vec::new());
    let mut phases: Vec<_> = (1..width).flat_map(|k| [(k, 1), (k, -1)]).collect();
    loop {
        // A path that cannot be taken again lowers the number of cases that are still in reach.
        let reach = |from: usize| {
            let mut seen = indexmap::IndexSet::from([from]);
            (0..cases).for_each(|_| {
                seen.extend(Vec::from_iter(
                    paths
                        .iter()
                        .filter(|path| seen.contains(&path.cases[0]))
                        .map(|path| path.cases[1]),
                ))
            });
            seen.len() - 1
        };
        let (heights, before) = (Vec::from_iter((0..cases).map(reach)), paths.len());
        paths.retain(|path| heights[path.cases[0]] == heights[path.cases[1]]);
        let constant = |&height: &usize| {
            (0..width).map(|k| Int::from(if k == 0 { height } else { 0 })).collect()
        };
        tuple.extend((paths.len() < before).then(|| heights.iter().map(constant).collect()));
        if paths.is_empty() {
            return Ok(tuple);
        }
        let targets = (1..=DEEPEST).flat_map(|depth| {
            [None]
                .into_iter()
                .chain((0..paths.len()).map(Some))
                .take(if paths.len() == 1 { 1 } else { usize::MAX })
                .map(move |one| (depth, one))
        });
        let found = targets.map(|(depth, one)| {
            Ok(nested(terms, &paths, cases, depth, one)?.map(|found| (found, one)))
        });
        match found.filter_map(Attempt::transpose).next().transpose()? {
            Some((found, one)) => {
                tuple.extend(found);
                paths.drain(one.map_or(0..paths.len(), |one| one..one + 1));
            }
            None => tuple.push(vec![phase(terms, &mut paths, &mut phases)?; cases]),
        }
    }
}

/// A nested function of this depth that bounds one path, or all, and that no other path raises.
fn nested(
    terms: &Terms,
    paths: &[Path],
    cases: usize,
    depth: usize,
    target: Option<usize>,
) -> Attempt<Option<Vec<Function>>> {
    let (mut program, width) = (LinearProgram::default(), paths[0].values[0].len());
    let unknowns =
        (0..depth * cases * width).map(|_| program.unknown()).collect::<Attempt<Vec<_>>>()?;
    for (number, path) in paths.iter().enumerate() {
        let at = |part: usize, end: usize| {
            let coefficients = unknowns[(part * cases + path.cases[end]) * width..].iter().cloned();
            coefficients
                .zip(&path.values[end])
                .map(move |(c, p)| (c, if end == 0 { p.clone() } else { p.negated() }))
        };
        let is_target = target.is_none_or(|target| target == number);
        for part in 0..depth {
            let mut fall: Vec<_> = at(part, 0).chain(at(part, 1)).collect();
            fall.extend(is_target.then(|| (Int::from(-1).into(), Int::ONE.into())));
            fall.extend(
                part.checked_sub(1)
                    .filter(|_| is_target)
                    .into_iter()
                    .flat_map(|earlier| at(earlier, 0)),
            );
            program.entails(terms, path, fall)?;
        }
        if is_target {
            program.entails(terms, path, at(depth - 1, 0).collect())?;
        }
    }
    if !program.is_feasible(terms)? {
        return Ok(None);
    }
    let fractions: Vec<_> = unknowns.iter().map(|c| program.simplex.value(c)).collect();
    let scale = fractions
        .iter()
        .fold(Int::ONE, |scale, (n, d)| floor(d, &common_divisor(d, &(n * &scale))).0 * scale);
    let all: Vec<_> = fractions.iter().map(|(n, d)| floor(&(n * &scale), d).0).collect();
    Ok(Some(
        all.chunks(cases * width)
            .map(|part| part.chunks(width).map(<[_]>::to_vec).collect())
            .collect(),
    ))
}

/// A quantity that no path raises and some lower. Those paths are then left only where it is negative.
fn phase(terms: &Terms, paths: &mut [Path], untried: &mut Vec<(usize, i64)>) -> Attempt<Vec<Int>> {
    const MARGIN: i64 = 2;
    for (place, &(k, sign)) in untried.iter().enumerate() {
        let falls = |path: &Path, by: i64| {
            path.implies(
                terms,
                &(&path.values[0][k] - &path.values[1][k]).scaled(&sign.into()).plus(-by),
            )
        };
        let levels = paths
            .iter()
            .map(|path| Ok([falls(path, 0)?, falls(path, 1)?]))
            .collect::<Attempt<Vec<_>>>()?;
        if levels.iter().all(|level| level[0]) && levels.iter().any(|level| level[1]) {
            for (path, _) in paths.iter_mut().zip(levels).filter(|(_, level)| level[1]) {
                let is_negative = path.values[0][k].scaled(&Int::from(-sign)).plus(-MARGIN - 1);
                *path = Path::new(
                    terms,
                    path.cases,
                    [&path.known[..], &[is_negative]].concat(),
                    path.values.clone(),
                )?;
            }
            untried.remove(place);
            return Ok((0..paths[0].values[0].len())
                .map(|j| {
                    Int::from(if j == 0 {
                        MARGIN
                    } else if j == k {
                        sign
                    } else {
                        0
                    })
                })
                .collect());
        }
    }
    Err(GaveUp)
}
