//! The outcomes at a witness, laid out so that one sees where they differ.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{BAD, Cell, FAINT, Table, abridged, contrasted, paint, plain};
use super::{Ending, Names, Outcome};
use crate::store::Name;

/// The most characters of one value, and of one outcome. JSON has them whole.
const VALUE: usize = 60;
const OUTCOME: usize = 160;
/// The most members of a set that are listed, and the most variables unless more differ.
const MOST: usize = 10;

/// A row for each labelled outcome; and if all have states, a column for each variable.
pub(crate) fn table(labels: &[String], outcomes: &[Outcome], names: &Names) -> Table {
    let states = outcomes.iter().map(|one| one.ending.state().map(|state| names.values(state)));
    match states.collect::<Option<Vec<_>>>() {
        Some(states) => Table::new(2, columns(labels, outcomes, &states)),
        None => Table::new(2, lines(labels, outcomes, names)),
    }
}

fn columns(
    labels: &[String],
    outcomes: &[Outcome],
    states: &[BTreeMap<Name, String>],
) -> Vec<Vec<Cell>> {
    let all: BTreeSet<&Name> = states.iter().flat_map(BTreeMap::keys).collect();
    let differs = |x: &Name| states.iter().any(|state| state.get(x) != states[0].get(x));
    let is_shown = |x: &&&Name| all.len() <= MOST || states.len() == 1 || differs(x);
    let mut header = vec![plain("")];
    let mut rows: Vec<_> = labels.iter().map(|label| vec![plain(label)]).collect();
    for x in all.iter().filter(is_shown).take(4 * MOST) {
        header.push(paint(FAINT, x));
        let values = states.iter().map(|state| state.get(*x).cloned().unwrap_or("0".into()));
        for (row, value) in rows.iter_mut().zip(contrasted(values, VALUE)) {
            row.push(if differs(x) { paint(BAD, value) } else { plain(value) });
        }
    }
    let events = contrasted(outcomes.iter().map(|one| one.events().unwrap_or_default()), VALUE);
    for ((row, Outcome { ending, .. }), events) in rows.iter_mut().zip(outcomes).zip(events) {
        row.extend([plain(events), paint(ending.style(), ending.heading().unwrap_or_default())]);
    }
    Some(header).filter(|header| header.len() > 1).into_iter().chain(rows).collect()
}

fn lines(labels: &[String], outcomes: &[Outcome], names: &Names) -> Vec<Vec<Cell>> {
    let lines = contrasted(outcomes.iter().map(|one| one.line(names)), OUTCOME);
    let mut rows = Vec::new();
    for (side, (outcome, line)) in outcomes.iter().zip(lines).enumerate() {
        rows.push(vec![plain(&labels[side]), paint(outcome.ending.style(), line)]);
        if let Ending::Set(members, _) = &outcome.ending {
            rows.extend(set(members, outcomes.get(1 - side), names));
        }
    }
    rows
}

/// The members of a set. Those that the other side lacks come first, and are marked.
fn set(members: &[Outcome], other: Option<&Outcome>, names: &Names) -> Vec<Vec<Cell>> {
    // Two proofs of ⊥ are one outcome, whatever their evidence.
    let key = |one: &Outcome| (one.events(), one.ending.heading(), one.ending.state().cloned());
    let whole = other.filter(|other| other.ending.limit().is_none());
    let theirs = whole.map(|other| other.possibilities().iter().map(key).collect::<BTreeSet<_>>());
    let is_own = |one: &&Outcome| theirs.as_ref().is_some_and(|all| !all.contains(&key(one)));
    let (own, shared): (Vec<_>, Vec<_>) = members.iter().partition(is_own);
    let marked = own.into_iter().map(|one| (one, "only here"));
    let rows =
        marked.chain(shared.into_iter().map(|one| (one, ""))).take(MOST).map(|(one, mark)| {
            let line = abridged(&one.line(names), OUTCOME);
            vec![plain(""), paint(one.ending.style(), line), paint(BAD, mark)]
        });
    rows.chain((members.len() > MOST).then(|| vec![plain(""), plain("…")])).collect()
}
