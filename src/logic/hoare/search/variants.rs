//! The search for a variant. The solver finds a path that the tuple so far does not lower, and the paths
//! so far give the next tuple. If there is none, the states are told into cases, each with its own.

use indexmap::IndexSet;

use super::ranking::{Path, rank};
use super::vocabulary::Vocabulary;
use crate::logic::hoare::{Annotation, Conditions, Measure};
use crate::logic::{Answer, Attempt, Formula, GaveUp, Polynomial, Solver, Substitution, Terms};
use crate::store::Int;

const MOST_PATHS: usize = 28;
const MOST_SPLITS: usize = 14;

/// The fuel for one way of telling cases apart.
const ATTEMPT: u64 = 120_000_000;

pub struct Variants<'a> {
    pub conditions: &'a mut Conditions,
    pub known: &'a [Annotation],
    pub words: &'a Vocabulary,
    pub looping: usize,
}

impl Variants<'_> {
    /// A variant that has no cases; or, if `by_cases`, one that has.
    pub fn find(&mut self, terms: &mut Terms, by_cases: bool) -> Attempt<Vec<Measure>> {
        let Vocabulary { atoms, own, changing, fixed, .. } = self.words;
        let test = self.conditions.program.loops[self.looping].test;
        let mut ways = vec![(Formula::TRUE, Vec::new()), (test, Vec::new())];
        if by_cases {
            let signs = changing
                .iter()
                .chain(fixed)
                .flat_map(|&x| [0, -1].map(|n| Polynomial::symbol(x).plus(n)));
            let splits: IndexSet<_> = atoms[..*own]
                .iter()
                .copied()
                .chain(signs.map(|p| terms.natural(&p).positive()))
                .collect();
            let splits: Vec<_> = splits
                .into_iter()
                .filter(|p| {
                    !terms.conjuncts(test).contains(p) && !terms.conjuncts(test).contains(&!*p)
                })
                .take(MOST_SPLITS)
                .collect();
            let together = (2..=4).map(|count| splits.iter().copied().take(count).collect());
            ways = splits
                .iter()
                .map(|&p| vec![p])
                .chain(together)
                .chain(splits.windows(2).skip(1).map(<[_]>::to_vec))
                .map(|some| (test, some))
                .collect();
        } else {
            // What a textbook would try: the distance by which a test holds, with a turn to spare or without.
            let tested = terms
                .conjuncts(test)
                .into_iter()
                .chain(atoms[..*own].iter().flat_map(|&p| [p, !p]).take(8));
            for p in Vec::from_iter(tested.filter_map(|p| terms.inequality(p))) {
                let variant = vec![Measure::from(if p.constant == -1 { p.plus(1) } else { p })];
                if terms.within(ATTEMPT / 8, |terms| self.is_variant(terms, &variant)) {
                    return Ok(variant);
                }
            }
        }
        let found = ways.into_iter().find_map(|(next, splits)| {
            terms.within(ATTEMPT, |terms| self.synthesise(terms, next, &splits)).ok()
        });
        let mut variant = found.ok_or(GaveUp)?;
        for k in (0..variant.len()).rev() {
            let shorter = [&variant[..k], &variant[k + 1..]].concat();
            if terms.within(ATTEMPT / 8, |terms| self.is_variant(terms, &shorter)) {
                variant = shorter;
            }
        }
        Ok(variant)
    }

    fn visits(&self) -> Vec<usize> {
        (0..self.conditions.visits.len())
            .filter(|&k| self.conditions.visits[k].looping == self.looping)
            .collect()
    }

    fn is_variant(&mut self, terms: &mut Terms, variant: &[Measure]) -> bool {
        self.visits().into_iter().all(|number| {
            let visit = self.conditions.visits[number].clone();
            let Ok([floor, falls]) = self.conditions.descent(terms, number, variant) else {
                return false;
            };
            [(visit.back, falls), (visit.turn, floor)]
                .into_iter()
                .take(if variant.is_empty() { 1 } else { 2 })
                .all(|(point, p)| {
                    let known = self.conditions.known(terms, &point, self.known);
                    known.is_ok_and(|known| {
                        Solver::default().refutes(terms, &[known, vec![!p]].concat())
                    })
                })
        })
    }

    /// A variant with a case for each outcome of the splits. Only turns after which `next` holds count.
    fn synthesise(
        &mut self,
        terms: &mut Terms,
        next: Formula,
        splits: &[Formula],
    ) -> Attempt<Vec<Measure>> {
        let Vocabulary { changing, fixed, atoms, own, .. } = self.words;
        let products = atoms[..*own]
            .iter()
            .filter_map(|&p| terms.inequality(p))
            .filter(|p| p.degree() > 1)
            .take(2);
        let variables = changing
            .iter()
            .chain(fixed)
            .take(12)
            .filter(|&&x| terms.name(x).is_some())
            .map(|&x| Polynomial::symbol(x));
        let quantities: Vec<_> =
            [Int::ONE.into()].into_iter().chain(variables).chain(products).collect();
        let last =
            Measure { cases: vec![(next, Polynomial::default())], otherwise: Int::from(-1).into() };
        let start: Vec<_> = (next != Formula::TRUE).then_some(last).into_iter().collect();
        let (mut cases, mut paths, mut variant) = (IndexSet::new(), Vec::new(), start.clone());
        let (mut visits, mut solver) = (self.visits(), Solver::default());
        visits.reverse();
        let mut pending = visits.clone();
        while let Some(&number) = pending.last() {
            let visit = self.conditions.visits[number].clone();
            let mut roots = self.conditions.known(terms, &visit.back, self.known)?;
            roots.push(self.conditions.say(terms, &visit.back, next)?);
            let rises = !self.conditions.descent(terms, number, &variant)?[1];
            let mut ends = [Formula::TRUE; 2];
            let mut answer = solver.solve(terms, &[&roots[..], &[rises]].concat())?;
            if let Answer::Satisfied(model) | Answer::Open(model) = &answer
                && !splits.is_empty()
            {
                for (point, case) in [&visit.turn, &visit.back].into_iter().zip(&mut ends) {
                    for &split in splits {
                        let said = self.conditions.say(terms, point, split)?;
                        let is_false = !model.satisfies(terms, said);
                        *case = terms.and([*case, split.negated_if(is_false)]);
                        roots.push(said.negated_if(is_false));
                    }
                }
                answer =
                    solver.solve(terms, &[&roots[..], &[rises]].concat()).and_then(|again| {
                        if let Answer::Refuted(_) = again { Err(GaveUp) } else { Ok(again) }
                    })?;
            }
            if let Answer::Refuted(_) = answer {
                pending.pop();
                continue;
            }
            let mut at = |state| {
                quantities
                    .iter()
                    .map(|p| Substitution::new(state).term(terms, p))
                    .collect::<Attempt<Vec<_>>>()
            };
            let values = [at(&visit.turn.state)?, at(&visit.back.state)?];
            let symbols: Vec<_> = values.iter().flatten().flat_map(Polynomial::symbols).collect();
            let known = solver
                .case(terms, &roots, &symbols)?
                .into_iter()
                .filter_map(|p| terms.inequality(p))
                .collect();
            let path = Path::new(terms, ends.map(|case| cases.insert_full(case).0), known, values)?;
            if paths.contains(&path) || paths.len() == MOST_PATHS {
                return Err(GaveUp);
            }
            paths.push(path);
            let sum = |coefficients: &Vec<Int>| {
                quantities
                    .iter()
                    .zip(coefficients)
                    .fold(Polynomial::default(), |sum, (p, n)| sum.combined(&Int::ONE, p, n))
            };
            let measure = |function: &Vec<Vec<Int>>| {
                let otherwise = function.last().map(sum).unwrap_or_default();
                let cases = cases
                    .iter()
                    .copied()
                    .zip(function.iter().map(sum))
                    .filter(|(_, e)| *e != otherwise);
                Measure { cases: cases.collect(), otherwise }
            };
            variant = start
                .iter()
                .cloned()
                .chain(rank(terms, &paths, cases.len())?.iter().map(measure))
                .collect();
            pending.clone_from(&visits);
        }
        // The last part is for a turn that starts below the floor and never comes back.
        variant.push(Polynomial::default().into());
        Ok(variant)
    }
}
