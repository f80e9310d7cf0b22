//! The search for a recurrent set. No proof rests on it.
//!
//! A guess is the least set of a certain kind that holds some sample calls. The first samples are the
//! next calls of the run. Where a call escapes from the guess, the one that it comes to is a new sample.

use std::collections::{BTreeMap, BTreeSet};

use super::verify::{Recursion, Set};
use crate::logic::{
    Attempt, Formula, GaveUp, Images, Node, Part, Polynomial, SMOOTH, Substitution, Symbol, Terms,
    Valuation, common_divisor, floor,
};
use crate::store::{Division, Int};

/// How many calls of the run are sampled, and how many times a guess may be widened.
const SAMPLES: usize = 6;
const WIDENINGS: usize = 24;
/// The bits past which a sample's number is replaced by a smaller one.
const LONG: u64 = 128;
/// The most slots whose sums and differences are tried.
const MOST_RELATED: usize = 5;

/// Something that is true of a polynomial in the slots.
#[derive(Clone)]
pub(super) struct Fact {
    pub form: Polynomial,
    pub claim: Claim,
}

#[derive(Clone)]
pub(super) enum Claim {
    AtLeast(Int),
    AtMost(Int),
    Congruent { residue: Int, modulus: Int },
}

/// A set, as the guess sees it.
pub(super) struct Guess {
    pub tied: Images,
    pub facts: Vec<Fact>,
    /// The slots on which the tests depend.
    pub relevant: BTreeSet<Symbol>,
}

/// The forms that a guess is about.
#[derive(Clone, Copy, PartialEq)]
enum Forms {
    /// The slots and what the tests compare, with bounds near the tests' constants and near 0.
    Tested,
    /// Also sums and differences of slots, and the bounds at which the run is now.
    Related,
}

/// A set that [`Recursion::accepts`], without the facts that it does not need. There is none to look
/// for if the recursion is merely long.
pub(super) fn recurrent_set(recursion: &mut Recursion) -> Attempt<Option<Guess>> {
    let first = recursion.first()?.into_iter().map(|(slot, n)| (slot, shortened(n.constant)));
    let mut samples = vec![Valuation { numbers: first.collect(), ..Valuation::default() }];
    for k in 0..SAMPLES {
        samples.push(successor(recursion, &samples[k])?);
    }
    if counts_to_an_end(recursion, &samples).unwrap_or(false) {
        return Ok(None);
    }
    let mut guess = widened(recursion, samples.clone(), Forms::Tested)
        .or_else(|_| widened(recursion, samples, Forms::Related))?;
    let set = guess.set(&mut recursion.symbols.terms)?;
    if !recursion.accepts(&set) {
        return Err(GaveUp);
    }
    for index in (0..guess.facts.len()).rev() {
        let fact = guess.facts.remove(index);
        if !guess.set(&mut recursion.symbols.terms).is_ok_and(|set| recursion.accepts(&set)) {
            guess.facts.insert(index, fact);
        }
    }
    Ok(Some(guess))
}

/// Whether the calls count steadily toward one that leads to no other. This asks nothing of the solver.
fn counts_to_an_end(recursion: &mut Recursion, samples: &[Valuation]) -> Attempt<bool> {
    let stride = |slot, k: usize| samples[k + 1].get(slot) - samples[k].get(slot);
    let is_steady = |&slot: &Symbol| (1..SAMPLES).all(|k| stride(slot, k) == stride(slot, 0));
    let [path] = recursion.paths() else { return Ok(false) };
    if !relevant(recursion, &Images::default()).iter().all(is_steady) {
        return Ok(false);
    }
    let (terms, mut turning_points) = (&recursion.symbols.terms, BTreeSet::new());
    for (form, least) in comparisons(terms, path.conditions) {
        let [now, next] = [0, 1].map(|k| samples[k].evaluation(terms).number(form));
        let (now, next) = (now?, next?);
        let calls = floor(&(least - &now), &(next - &now)).0;
        turning_points.extend([&calls + 1, calls].into_iter().filter(|calls| *calls > 0));
    }
    let after = |calls: &Int| {
        let numbers = samples[0].numbers.iter().map(|(&x, n)| (x, n + stride(x, 0) * calls));
        Valuation { numbers: numbers.collect(), ..Valuation::default() }
    };
    let last =
        turning_points.iter().map(after).find(|call| !call.satisfies(terms, path.conditions));
    Ok(last.is_some_and(|last| recursion.follow(&last).is_err()))
}

/// The forms that a formula compares, each with the n of "at least n".
fn comparisons(terms: &Terms, formula: Formula) -> impl Iterator<Item = (&Polynomial, &Int)> {
    terms.walk([formula]).into_iter().filter_map(|part| match part {
        Part::Formula(p) => match terms.node(p) {
            Node::AtLeast(form, least) => Some((terms.form(*form), least)),
            _ => None,
        },
        Part::Symbol(_) => None,
    })
}

fn widened(recursion: &mut Recursion, mut samples: Vec<Valuation>, forms: Forms) -> Attempt<Guess> {
    for _ in 0..WIDENINGS {
        let guess = Guess::around(recursion, &samples, forms)?;
        let set = guess.set(&mut recursion.symbols.terms)?;
        match recursion.escape(&set)? {
            None => return Ok(guess),
            Some(call) => samples.push(successor(recursion, &call)?),
        }
    }
    Err(GaveUp)
}

/// The call that this one comes to.
fn successor(recursion: &mut Recursion, call: &Valuation) -> Attempt<Valuation> {
    let terms = &recursion.symbols.terms;
    let known = recursion.paths().iter().position(|path| call.satisfies(terms, path.conditions));
    if known.is_none() {
        recursion.follow(call)?;
    }
    let path = &recursion.paths()[known.unwrap_or(recursion.paths().len() - 1)];
    let (mut next, mut evaluation) = (call.clone(), call.evaluation(&recursion.symbols.terms));
    for (&slot, e) in &path.next {
        let n = evaluation.number(e).unwrap_or_else(|_| call.get(slot) + 1);
        next.numbers.insert(slot, shortened(n));
    }
    Ok(next)
}

/// The number, or a large one with the same sign and the same remainders by small numbers.
fn shortened(n: Int) -> Int {
    if n.bits() <= LONG {
        return n;
    }
    let modulus = Int::from(SMOOTH) * Int::from(i64::MAX) * Int::from(n.sign() as i64);
    floor(&n, &modulus).1 + modulus
}

impl Guess {
    fn around(recursion: &mut Recursion, samples: &[Valuation], forms: Forms) -> Attempt<Self> {
        let (mut tied, mut histories) = (Images::default(), BTreeMap::new());
        let first = recursion.first()?;
        for &slot in recursion.slots.iter().filter(|slot| first.contains_key(slot)) {
            let history: Vec<_> = samples.iter().map(|sample| sample.get(slot)).collect();
            if history.iter().all(|n| *n == first[&slot].constant) {
                tied.insert(slot, first[&slot].clone());
            } else if let twin = *histories.entry(history).or_insert(slot)
                && twin != slot
            {
                tied.insert(slot, Polynomial::symbol(twin));
            }
        }
        let relevant = relevant(recursion, &tied);
        let tests: Vec<_> = recursion.paths().iter().map(|path| path.conditions).collect();
        let terms = &mut recursion.symbols.terms;
        terms.effort.spend(30 * (first.len() * samples.len()) as u64)?;

        // Each form comes with the numbers n at which "at least n" may be worth saying.
        let free: Vec<_> = relevant.iter().filter(|slot| !tied.contains_key(slot)).collect();
        let free: Vec<_> = free.into_iter().map(|&slot| Polynomial::symbol(slot)).collect();
        let mut thresholds: Vec<_> = free.iter().map(|x| (x.clone(), Vec::new())).collect();
        let mut add = |form: Polynomial, least: Option<Int>| {
            match thresholds.iter_mut().find(|known| known.0 == form) {
                Some(known) => known.1.extend(least),
                None => thresholds.push((form, Vec::from_iter(least))),
            };
        };
        for test in tests {
            let test = Substitution::new(&tied).formula(terms, test)?;
            for (form, least) in comparisons(terms, test) {
                if form.symbols().all(|x| relevant.contains(&x)) {
                    add(form.clone(), Some(least.clone()));
                }
            }
        }
        let related = if forms == Forms::Related { MOST_RELATED } else { 0 };
        for (k, y) in free.iter().enumerate().take(related) {
            free[..k].iter().flat_map(|x| [x - y, x + y]).for_each(|form| add(form, None));
        }

        let mut facts = Vec::new();
        for (form, mut thresholds) in thresholds {
            let values = samples.iter().map(|sample| sample.evaluation(terms).number(&form));
            let values = values.collect::<Attempt<Vec<_>>>()?;
            thresholds.extend([Int::ZERO, Int::ONE]);
            if forms == Forms::Related {
                thresholds.extend(values.iter().take(SAMPLES / 2).flat_map(|n| [n.clone(), n + 1]));
            }
            let claims = claims(&values, &thresholds);
            facts.extend(claims.map(|claim| Fact { form: form.clone(), claim }));
        }
        Ok(Self { tied, facts, relevant })
    }

    fn set(&self, terms: &mut Terms) -> Attempt<Set> {
        let facts = self.facts.iter().map(|fact| fact.formula(terms));
        let facts = facts.collect::<Attempt<Vec<_>>>()?;
        Ok(Set { tied: self.tied.clone(), facts: terms.and(facts) })
    }
}

/// The slots in the tests, and those that flow into them.
fn relevant(recursion: &Recursion, tied: &Images) -> BTreeSet<Symbol> {
    let (terms, paths) = (&recursion.symbols.terms, recursion.paths());
    let mut pending = terms.variables(paths.iter().map(|path| path.conditions));
    let mut relevant = BTreeSet::new();
    while let Some(slot) = pending.pop() {
        if relevant.insert(slot) {
            let sources = paths.iter().filter_map(|path| path.next.get(&slot));
            let sources = sources.chain(tied.get(&slot)).flat_map(Polynomial::symbols);
            pending.extend(terms.variables(sources.map(Part::Symbol)));
        }
    }
    relevant
}

/// The tightest bounds at the thresholds, and the strongest congruence, that all the values meet.
fn claims(values: &[Int], thresholds: &[Int]) -> impl Iterator<Item = Claim> + use<> {
    let least = thresholds.iter().filter(|&t| values.iter().all(|n| n >= t)).max();
    let beyond = thresholds.iter().filter(|&t| values.iter().all(|n| n < t)).min();
    let modulus = values.iter().fold(Int::ZERO, |m, n| common_divisor(&m, &(n - &values[0])));
    let congruence = (modulus > 1 && modulus.bits() <= 16)
        .then(|| Claim::Congruent { residue: floor(&values[0], &modulus).1, modulus });
    [least.cloned().map(Claim::AtLeast), beyond.map(|t| Claim::AtMost(t - 1)), congruence]
        .into_iter()
        .flatten()
}

impl Fact {
    fn formula(&self, terms: &mut Terms) -> Attempt<Formula> {
        Ok(match self.claim.clone() {
            Claim::AtLeast(n) => terms.at_most(&n.into(), &self.form),
            Claim::AtMost(n) => terms.at_most(&self.form, &n.into()),
            Claim::Congruent { residue, modulus } => {
                let remainder = terms.remainder(Division::Floor, &self.form, &modulus.into())?;
                terms.equal(&remainder, &residue.into())
            }
        })
    }
}
