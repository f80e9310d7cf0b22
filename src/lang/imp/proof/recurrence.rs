//! Recurrent sets as claims: from each state of the set, a turn goes on and ends in the set, or is ⊥.

use super::claims::translate;
use super::conjuncts;
use super::spelling::Speller;
use super::translation::{Demands, Fate, Purpose};
use crate::domain::{Budget, Meter};
use crate::lang::imp::build::{assign, element, int, sequence, truth, var, while_do};
use crate::lang::imp::syntax::{Phrase, signature};
use crate::lang::imp::{Arithmetic, Assertion, BoolExp, Bound, Command, IntExp, Start};
use crate::logic::Terms;
use crate::logic::hoare::{self, Lemma};
use crate::store::{Array, Name, Relation, State};

/// The elements at the start of an array that a set may speak of.
const CELLS: usize = 8;

/// A proof of {p} c {q}, in which c may be ⊥ but may not abort, read or write. It gives the invariant of
/// the last loop, if there is one. Its work is the meter's overhead.
fn closed(
    arithmetic: Arithmetic,
    (p, c, q): (&Assertion, &Command, &Assertion),
    fuel: u64,
    meter: &mut Meter,
) -> Option<Option<Assertion>> {
    // A variable whose value is known gets it as a term, which spares the solver its cases.
    let known = conjuncts(p).into_iter().filter_map(|fact| match fact.form() {
        BoolExp::Compare(Relation::Equal, x, n) => match (x.form(), n.form()) {
            (IntExp::Variable(x), IntExp::Constant(_)) => Some(assign(x, n.clone())),
            _ => None,
        },
        _ => None,
    });
    let (c, terms) =
        (sequence(known.chain([c.clone()])), &mut Terms::new(Budget::new().fuel(fuel)));
    let phrases =
        [Phrase::Bool(p), Phrase::Comm(&c), Phrase::Bool(q)].map(|phrase| (arithmetic, phrase));
    let demands = Demands {
        purpose: Purpose::Recurrence,
        abort: Fate::Forbidden,
        bottom: Fate::Excused,
        counts_events: false,
    };
    let stated = translate(terms, &phrases, |whole| whole.triple(arithmetic, (p, &c, q), demands));
    let invariant = stated.ok().filter(|(_, goals)| goals.is_ok()).and_then(|(whole, _)| {
        let Lemma { conditions, annotations, .. } =
            hoare::prove(whole.terms, &whole.claim).ok()?.pop()?;
        let facts = annotations.last().filter(|_| conditions.unrolled.last() == Some(&None));
        let facts = facts.map(|last| {
            Vec::from_iter(last.invariant.iter().flat_map(|&fact| whole.terms.conjuncts(fact)))
        });
        Some(facts.and_then(|facts| {
            Speller::new(&whole, Default::default()).connected(&facts, false).ok()
        }))
    });
    meter.record_overhead(20_000 + terms.effort.spent());
    invariant
}

/// All the facts at once.
pub(crate) fn conjunction(facts: impl IntoIterator<Item = Assertion>) -> Assertion {
    facts.into_iter().reduce(Assertion::and).unwrap_or_else(|| truth(true))
}

/// That an array has these bounds, and these of its elements, which count from 0.
pub(crate) fn described(
    name: &Name,
    array: &Array,
    cells: impl IntoIterator<Item = usize>,
) -> Vec<Assertion> {
    let ends = [(Bound::Lower, array.lower()), (Bound::Upper, array.upper())];
    let ends = ends.map(|(bound, n)| {
        BoolExp::Compare(Relation::Equal, IntExp::Bound(bound, name.clone()).into(), int(n)).into()
    });
    let cell = |k: usize| {
        Some(
            BoolExp::Compare(
                Relation::Equal,
                element(name, int(array.lower() + k)),
                int(array.get(&(array.lower() + k))?),
            )
            .into(),
        )
    };
    ends.into_iter().chain(cells.into_iter().filter_map(cell)).collect()
}

/// Whether a state is in one of the cases of a set.
pub(crate) fn contains(
    arithmetic: Arithmetic,
    cases: &[Assertion],
    state: &State,
    meter: &mut Meter,
) -> bool {
    let (start, mut own) = (Start::from(state.clone()), Meter::new(Budget::new().fuel(1_000_000)));
    let is_inside = cases.iter().any(|case| {
        arithmetic.predicate(case).is_ok_and(|p| p.apply(&start, &mut own) == Ok(true))
    });
    meter.record_overhead(20 * own.spent());
    is_inside
}

/// Whether `turns`, which aborts where its loop would end, leads from each case into one.
pub(crate) fn is_recurrent(
    arithmetic: Arithmetic,
    cases: &[Assertion],
    turns: &Command,
    fuel: u64,
    meter: &mut Meter,
) -> bool {
    let Some(set) = cases.iter().cloned().reduce(Assertion::or) else { return false };
    cases.iter().all(|case| {
        closed(arithmetic, (case, turns, &set), fuel / cases.len() as u64, meter).is_some()
    })
}

/// A recurrent set that holds a state, however the turns choose. It is the invariant that shows that the
/// loop never gets to its end, with the values that this needs of what the loop leaves alone.
pub(crate) fn recurrent_set(
    arithmetic: Arithmetic,
    turn: &Command,
    state: &State,
    fuel: u64,
    meter: &mut Meter,
) -> Option<Assertion> {
    let (names, assigned) = (signature(Phrase::Comm(turn), arithmetic), turn.assigned_variables());
    let numbers = names
        .variables
        .iter()
        .map(|x| BoolExp::Compare(Relation::Equal, var(x), int(state.get(x))).into());
    let arrays = names.arrays.iter().flat_map(|name| described(name, &state.array(name), 0..CELLS));
    let here: Vec<Assertion> = numbers.chain(arrays).collect();
    let looping = while_do(truth(true), turn.clone());
    let invariant =
        closed(arithmetic, (&conjunction(here.clone()), &looping, &truth(true)), fuel, meter)??;
    let is_kept = |fact: &Assertion| {
        matches!(fact.form(), BoolExp::Compare(_, e, _) if matches!(e.form(), IntExp::Bound(..)))
            || fact.free_variables().is_disjoint(&assigned)
    };
    let found = conjuncts(&invariant).into_iter().filter(|p| *p.form() != BoolExp::Constant(true));
    let mut facts = Vec::from_iter(found.cloned());
    let needed = facts.len();
    facts.extend(here.into_iter().filter(is_kept));
    let mut is_closed = |facts: &[Assertion], fuel| {
        is_recurrent(arithmetic, &[conjunction(facts.to_vec())], turn, fuel, meter)
    };
    is_closed(&facts, fuel).then_some(())?;
    for k in (needed..facts.len()).rev().take(16) {
        let fact = facts.remove(k);
        if !is_closed(&facts, fuel / 16) {
            facts.insert(k, fact);
        }
    }
    for k in 0..facts.len().min(8) {
        let with = |fact| [&facts[..k], &[fact], &facts[k + 1..]].concat();
        let rounder = signs(&facts[k]).into_iter().map(with).find(|set| is_closed(set, fuel / 16));
        facts = rounder.unwrap_or(facts);
    }
    Some(conjunction(facts))
        .filter(|set| contains(arithmetic, std::slice::from_ref(set), state, meter))
}

/// What a bound says of a sign, the weaker first.
fn signs(fact: &Assertion) -> Vec<Assertion> {
    use Relation::{AtLeast, AtMost, Greater, Less};
    let BoolExp::Compare(relation, e, n) = fact.form() else { return Vec::new() };
    let relations = match (relation, n.form()) {
        (AtLeast | Greater, IntExp::Constant(n)) if *n > 0 => [AtLeast, Greater],
        (AtMost | Less, IntExp::Constant(n)) if *n < 0 => [AtMost, Less],
        _ => return Vec::new(),
    };
    relations.map(|relation| BoolExp::Compare(relation, e.clone(), int(0)).into()).into()
}
