//! Guesses at facts about ranges of elements: what the claim says of a whole array, or what a turn
//! says of one element, for the part that a counter has passed.

use indexmap::IndexSet;

use super::outlook::Outlook;
use super::vocabulary::Vocabulary;
use crate::logic::hoare::{Claim, Loop, Statement, statements};
use crate::logic::{
    Attempt, Formula, Images, Node, Part, Polynomial, Substitution, Symbol, Terms, Unknown,
};

const MOST_BODIES: usize = 16;

pub fn candidates(
    terms: &mut Terms,
    claim: &Claim,
    looping: &Loop,
    outlook: &Outlook,
    words: &Vocabulary,
) -> Attempt<Vec<Formula>> {
    let parts = terms.walk(outlook.formulas.iter().copied());
    let is_live = |terms: &Terms, p: Formula| {
        terms.variables([p]).iter().all(|x| {
            outlook.live.contains(x)
                || words.ghosts.contains(x)
                || looping.ghosts.values().any(|y| x == y)
        })
    };
    let formulas: Vec<_> = parts
        .iter()
        .filter_map(|part| if let Part::Formula(p) = part { Some(*p) } else { None })
        .filter(|&p| is_live(terms, p))
        .collect();
    let arrays: Vec<_> =
        claim.bounds.iter().filter(|(array, _)| outlook.live.contains(array)).take(4).collect();
    let (mut all, k) = (IndexSet::new(), terms.fresh(Unknown::Index, "k")?);
    let is_of_elements =
        |p: Polynomial| p.terms().len() == 2 && p.symbols().all(|x| terms.name(x).is_none());
    let compares_elements =
        formulas.iter().any(|&p| terms.inequality(p).is_some_and(is_of_elements));
    for (counter, start) in words.entry.iter().take(6) {
        let (i, index) = (Polynomial::symbol(*counter), Polynomial::symbol(k));
        let near = |p: &Polynomial, n: i64| p.clone().plus(n);
        let mut bodies = IndexSet::new();
        for &p in &formulas {
            if let Node::All(k, range, body) = terms.node(p).clone() {
                for moved in [-2, -1, 0, 1].map(|n| near(&i, n)) {
                    all.extend(
                        [[range[0].clone(), moved.clone()], [moved, range[1].clone()]]
                            .map(|range| terms.all(k, range, body)),
                    );
                }
            } else if is_indexed_by(terms, p, *counter) && bodies.len() < MOST_BODIES {
                let body = terms.replace(p, *counter, index.clone())?;
                bodies.extend([body, !body]);
            }
        }
        // A program that compares two elements may be keeping one below or above all the others.
        for &(&array, &bounds) in arrays.iter().filter(|_| compares_elements) {
            let any = terms.read(array, bounds, &index)?;
            for at in [-1, 0, 1].map(|n| near(&i, n)) {
                let one = terms.read(array, bounds, &at)?;
                bodies.extend([terms.at_most(&one, &any), terms.at_most(&any, &one)]);
            }
        }
        for statement in statements(&looping.body) {
            let Statement::Assign(pairs) = statement else { continue };
            for (array, value) in pairs.iter().filter(|(array, _)| outlook.live.contains(array)) {
                let Some(Unknown::Update(_, at, e)) =
                    value.as_symbol().map(|x| terms.unknown(x).clone())
                else {
                    continue;
                };
                let (Some(&bounds), Some(&ghost)) =
                    (claim.bounds.get(array), looping.ghosts.get(array))
                else {
                    continue;
                };
                if at.symbols().any(|x| x == *counter) && bodies.len() < 2 * MOST_BODIES {
                    let now = Images::from_iter([(*counter, index.clone())]);
                    let old: Images = now
                        .clone()
                        .into_iter()
                        .chain([(*array, Polynomial::symbol(ghost))])
                        .collect();
                    let at = Substitution::new(&now).term(terms, &at)?;
                    let written = terms.read(*array, bounds, &at)?;
                    for images in [&now, &old] {
                        let e = Substitution::new(images).term(terms, &e)?;
                        bodies.insert(terms.equal(&written, &e));
                    }
                    let (new, old) =
                        (terms.read(*array, bounds, &index)?, terms.read(ghost, bounds, &index)?);
                    bodies.insert(terms.equal(&new, &old));
                }
            }
        }
        let mut ranges = IndexSet::from([
            [start.clone(), near(&i, -1)],
            [near(start, -1), near(&i, -1)],
            [near(&i, 1), start.clone()],
            [i.clone(), near(start, -1)],
        ]);
        for [lower, upper] in arrays.iter().map(|(_, bounds)| bounds.map(Polynomial::symbol)) {
            ranges.extend(
                [near(&i, -1), i.clone(), near(start, -1)].map(|last| [lower.clone(), last]),
            );
            ranges.extend(
                [i.clone(), near(&i, 1), near(start, 1)].map(|first| [first, upper.clone()]),
            );
        }
        bodies.retain(|&body| {
            terms
                .variables([body])
                .iter()
                .all(|x| *x == k || outlook.live.contains(x) || !looping.ghosts.contains_key(x))
        });
        for range in ranges {
            all.extend(bodies.iter().map(|&body| terms.all(k, range.clone(), body)));
        }
    }
    Ok(all.into_iter().filter(|p| p.positive() != Formula::TRUE).collect())
}

/// Whether a formula has no quantifier, and reads an element at an index that depends on the counter.
fn is_indexed_by(terms: &Terms, p: Formula, counter: Symbol) -> bool {
    let parts = terms.walk([p]);
    let reads = |part: &Part| {
        let Part::Symbol(x) = part else { return false };
        matches!(terms.unknown(*x), Unknown::Element(_, index) if index.symbols().any(|y| y == counter))
    };
    let quantifies =
        |part: &Part| matches!(part, Part::Formula(p) if matches!(terms.node(*p), Node::All(..)));
    parts.iter().any(reads) && !parts.iter().any(quantifies)
}
