//! The proof of ⊥ by a repeated state, for the semantics that run on persistent states.

use crate::domain::{Bottom, Proof};
use crate::store::State;

/// The ⊥ of a loop that is back at `state`, with no input or output in between.
pub(crate) fn repetition(state: &State) -> Bottom {
    Bottom::proved(Proof::Repetition, format!("a loop comes back to {state}"))
}

/// The numbers in a state, which is what it takes to compare, hash or copy it.
pub(crate) fn size(state: &State) -> u64 {
    let elements: usize = state.arrays().map(|(_, array)| 1 + array.len()).sum();
    (state.variables().count() + elements) as u64
}

/// How many turns a loop takes between two looks at its state, so that looking stays cheap.
pub(crate) fn stride(state: &State) -> u64 {
    1 + size(state) / 4
}

/// The ⊥ of a nondeterministic run.
pub(crate) fn cycle() -> Bottom {
    let explanation =
        "some schedule comes back to a configuration, with no input or output between";
    Bottom::proved(Proof::Repetition, explanation)
}
