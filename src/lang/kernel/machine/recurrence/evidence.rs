//! A recurrent set of calls in words.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::guess::{Claim, Fact, Guess};
use super::pattern::parts;
use super::verify::Recursion;
use crate::lang::kernel::machine::heap::{Entry, NOTHING, Object};
use crate::lang::kernel::machine::run::Step;
use crate::lang::kernel::machine::word::Word;
use crate::lang::kernel::term::is_hidden;
use crate::logic::{Polynomial, Symbol, words};
use crate::store::Name;

/// The evidence: "n stays negative, so the recursion at 1:40 never ends".
pub(super) fn sentence(recursion: &Recursion, guess: &Guess) -> String {
    let (names, verb) = (names(recursion), if recursion.period == 1 { "stays" } else { "is" });
    let spelled = |form: &Polynomial| words::spelled(form, |slot| names[&slot].clone());
    let fact =
        |Fact { form, claim }: &Fact| format!("{} {verb} {}", spelled(form), described(claim));
    let mut reasons: IndexSet<_> = guess.facts.iter().map(fact).collect();
    for (slot, tie) in guess.relevant.iter().filter_map(|x| Some((x, guess.tied.get(x)?))) {
        let (name, value) = (&names[slot], spelled(tie));
        let how = if tie.as_constant().is_some() { "" } else { "equal to " };
        let is_worth_saying = *name != value && name != ANONYMOUS && value.len() <= 40;
        reasons.extend(is_worth_saying.then(|| format!("{name} {verb} {how}{value}")));
    }
    let place = recursion.run.site.map(|span| format!(" at {span}")).unwrap_or_default();
    let end = format!("so the recursion{place} never ends");
    match (words::list(reasons.into_iter().collect()), recursion.period) {
        (reasons, _) if reasons.is_empty() => format!("each call makes another, {end}"),
        (reasons, 1) => format!("{reasons}, {end}"),
        (reasons, period) => format!("after every {period} calls {reasons}, {end}"),
    }
}

fn described(claim: &Claim) -> String {
    match claim {
        Claim::AtLeast(n) => words::at_least(n),
        Claim::AtMost(n) => words::at_most(n),
        Claim::Congruent { residue, modulus } => words::congruent(residue, modulus),
    }
}

const ANONYMOUS: &str = "a number";

/// A name for each slot, after the last variable on the shortest way to it from the call.
fn names(recursion: &Recursion) -> FxHashMap<Symbol, String> {
    let (pattern, code) = (recursion.pattern(), recursion.run.code);
    let binder = |entry: Option<Entry>| entry.map(|entry| &code.names.binders[entry as usize]);
    let shown = |name: &Name| (!is_hidden(name)).then(|| name.to_string());
    let mut names: FxHashMap<_, _> =
        recursion.slots.iter().map(|&slot| (slot, ANONYMOUS.to_owned())).collect();
    let mut seen = FxHashSet::from_iter([NOTHING]);
    // Each object comes with what it is called, and a frame with its binder.
    let mut pending = VecDeque::from([(pattern.root, ANONYMOUS.to_owned(), None)]);
    let abstraction = |word: Word| match pattern.heap[word.address()?] {
        Object::Closure { entry, .. } => binder(code.procedures[entry as usize].binder),
        _ => None,
    };
    while let Some((address, name, frame)) = pending.pop_front() {
        let ((words, env), object) = (parts(&pattern.heap, address), &pattern.heap[address]);
        let around = match *object {
            Object::Closure { .. } => abstraction(Word::Procedure(address)).and_then(|own| own.1),
            Object::Thunk { entry, .. } => code.expressions[entry as usize].binder,
            _ => match recursion.call {
                Step::Enter { entry, .. } if address == pattern.root => {
                    code.expressions[entry as usize].binder
                }
                _ => binder(frame).and_then(|own| own.1),
            },
        };
        if seen.insert(env) {
            pending.push_front((env, name.clone(), around));
        }
        for (index, &word) in words.iter().enumerate() {
            let own = match object {
                _ if address == pattern.root => (index == 1).then(|| {
                    let parameter = abstraction(words[0]).and_then(|own| shown(&own.0[0]));
                    parameter.unwrap_or_else(|| "the argument".into())
                }),
                Object::Named { name, .. } => shown(&code.names.numbered[*name as usize]),
                Object::Pair(_) | Object::Tuple(_) => Some(format!("part {} of {name}", index + 1)),
                Object::Record(_) if matches!(word, Word::Procedure(_)) => None,
                Object::Record(fields) => shown(&fields[index].0).map(|x| format!("{x} of {name}")),
                _ => binder(frame).and_then(|own| shown(own.0.get(index)?)),
            };
            let own = own.unwrap_or_else(|| name.clone());
            match (pattern.slot(word), word.address()) {
                (Some(slot), _) => _ = names.insert(recursion.slots[slot], own),
                (_, Some(at)) if seen.insert(at) => {
                    let is_cell = matches!(word, Word::Cell(_));
                    let own = if is_cell { format!("the content of {own}") } else { own };
                    pending.push_back((at, own, None));
                }
                _ => {}
            }
        }
    }
    names
}
