//! Proofs of ⊥ by recurrent sets.

use super::{Arithmetic, Command};
use crate::domain::{Bottom, Meter};
use crate::store::State;

/// Proves that the loops of one command do not end.
pub(crate) struct Prover;

impl Prover {
    pub(crate) fn new(_arithmetic: Arithmetic, _command: &Command) -> Self {
        Self
    }

    /// A proof that a loop means ⊥ at `state`, a state at its head, if one is found.
    ///
    /// Loops are numbered from 0 in the order in which the fold calls `while_do` and
    /// `repeat_until`. The answer depends on the loop and the state alone. The work is bounded, and
    /// is recorded as the meter's overhead.
    pub(crate) fn prove(
        &self,
        _index: usize,
        _state: &State,
        _meter: &mut Meter,
    ) -> Option<Bottom> {
        None
    }
}
