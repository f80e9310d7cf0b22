//! The proof of ⊥ by a repeated state, for the semantics that run on persistent states.

use crate::domain::{Bottom, Lifted, Meter, Proof, Turns};
use crate::store::{Int, Name, State};
use crate::syntax::Span;

/// Counts a turn of the loop at `span`, unless the loop means ⊥ at `state`.
pub(super) fn watch(
    span: Option<Span>,
    turns: &mut Turns<State>,
    state: &State,
    meter: &Meter,
) -> Lifted<()> {
    turns.next(state, meter, size_within, |period| comes_back(span, Some(state), period))
}

/// Counts a call of a procedure, given by its number, unless it repeats one that is pending.
pub(super) fn watch_call(
    name: &Name,
    pending: &mut Turns<(usize, State)>,
    call: &(usize, State),
    meter: &mut Meter,
) -> Lifted<()> {
    pending.call(call, meter, |(_, state), most| size_within(state, most), |_| repeated_call(name))
}

/// The sentence for a call that repeats, in every semantics.
pub(crate) fn repeated_call(name: &Name) -> String {
    let name: String = name.as_str().chars().take(300).collect();
    format!("a call of {name} leads to the same call in the same state, so it needs its own result")
}

/// The sentence for a loop that repeats, in every semantics. It shows the state if that is short.
pub(crate) fn comes_back(span: Option<Span>, state: Option<&State>, period: u64) -> String {
    let place = span.map(|span| format!(" at {span}")).unwrap_or_default();
    let state = match state.filter(|state| size_within(state, 32).is_some()) {
        Some(state) if *state == State::new() => "the state in which all is 0".into(),
        Some(state) => format!("the state {state}"),
        None => "the same state".into(),
    };
    let turns = if period == 1 { "each turn".into() } else { format!("every {period} turns") };
    format!("the loop{place} comes back to {state} {turns}")
}

/// About the words in a state, which is what it takes to compare, hash or copy it.
pub(super) fn size(state: &State) -> u64 {
    size_within(state, u64::MAX).unwrap_or(u64::MAX)
}

/// [`size`], unless it is more than `most`. It takes no longer than that to tell.
fn size_within(state: &State, most: u64) -> Option<u64> {
    let named = |name: &Name, n: &Int| 1 + (name.as_str().len() as u64 + n.heap_bytes()) / 32;
    let numbers = state.variables().map(|(x, n)| named(x, n));
    let arrays = state.arrays().flat_map(|(name, array)| {
        array.iter().map(|n| 1 + n.heap_bytes() / 32).chain([named(name, &array.lower())])
    });
    numbers.chain(arrays).try_fold(0, |sum, words| Some(sum + words).filter(|&sum| sum <= most))
}

/// The ⊥ of a nondeterministic run.
pub(crate) fn cycle() -> Bottom {
    let explanation =
        "some schedule comes back to a configuration, with no input or output between";
    Bottom::proved(Proof::Repetition, explanation)
}
