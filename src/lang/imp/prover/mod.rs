//! Proofs of ⊥ by recurrent sets.
//!
//! `guess` proposes a set of states, `verify` checks it with the abstract meaning of a turn, and
//! `evidence` puts it into words. A bad guess can lose a proof, but cannot give a wrong one.

mod abstraction;
mod evidence;
mod guess;
mod logic;
mod loops;
mod verify;

use std::sync::OnceLock;

use super::phrase::Phrase;
use super::{Arithmetic, Command};
use crate::domain::{Bottom, Budget, Meter, Proof};
use crate::store::{Array, State};
use abstraction::{Path, Run, Turn};
use guess::Survey;
use logic::Attempt;
use verify::RecurrentSet;

/// The nodes past which a loop is left alone.
const LARGEST_LOOP: usize = 20_000;

/// The allowances that all the stages of a search may use between them.
const STAGES: u64 = 4;

/// Proves that the loops of one command do not end.
pub(crate) struct Prover {
    arithmetic: Arithmetic,
    command: Command,
    loops: OnceLock<Vec<Loop>>,
}

/// A loop, and its study once a run has asked for a proof.
type Loop = (Command, OnceLock<Option<Box<Study>>>);

/// All that is known of a loop before any state is.
struct Study {
    turn: Turn,
    survey: Survey,
    /// The work that one stage of a proof may take.
    allowance: u64,
}

impl Prover {
    pub(crate) fn new(arithmetic: Arithmetic, command: &Command) -> Self {
        Self { arithmetic, command: command.clone(), loops: OnceLock::new() }
    }

    /// A proof that a loop means ⊥ at `state`, a state at its head, if one is found.
    ///
    /// Loops are numbered from 0 in the order in which the fold calls `while_do` and
    /// `repeat_until`. The answer depends on the loop and the state alone. The work is bounded, and
    /// is recorded as the meter's overhead. The study of a loop is not: it is made once, by
    /// whichever run comes first.
    pub(crate) fn prove(&self, index: usize, state: &State, meter: &mut Meter) -> Option<Bottom> {
        let unstudied = |looping| (looping, OnceLock::new());
        let loops = self
            .loops
            .get_or_init(|| loops::loops(&self.command).into_iter().map(unstudied).collect());
        let (looping, study) = loops.get(index)?;
        let Study { turn, survey, allowance } =
            &**study.get_or_init(|| self.study(looping)).as_ref()?;
        let mut inquiry = Inquiry {
            turn,
            start: turn.layout.path_at(state),
            arrays: turn.layout.arrays.iter().map(|(name, _)| state.array(name)).collect(),
            allowance: *allowance,
            left: STAGES * allowance,
            meter,
        };
        let set = guess::recurrent_set(survey, &mut inquiry)?;
        inquiry.left = *allowance;
        let set = guess::simplified(set, survey, &mut inquiry);
        Some(Bottom::proved(Proof::RecurrentSet, evidence::sentence(&set, looping, &inquiry)))
    }

    /// `None` for a loop on which no proof is worth trying.
    fn study(&self, looping: &Command) -> Option<Box<Study>> {
        let size = Phrase::Comm(looping).walk().take(LARGEST_LOOP + 1).count();
        let (test, command) = loops::one_turn(looping).filter(|_| size <= LARGEST_LOOP)?;
        let slice = loops::slice(&command, self.arithmetic);
        let turn = Turn::new(self.arithmetic, slice.layout, &command, &test)?;
        let allowance = (400_000 + 10_000 * size as u64).min(20_000_000);
        let survey =
            Survey::new(&turn, slice.is_partial, Meter::new(Budget::new().fuel(allowance)))?;
        Some(Box::new(Study { turn, survey, allowance }))
    }
}

/// The search for a proof at one state.
struct Inquiry<'a> {
    turn: &'a Turn,
    start: Path,
    arrays: Vec<Array>,
    allowance: u64,
    left: u64,
    meter: &'a mut Meter,
}

impl Inquiry<'_> {
    /// Runs one stage, within the allowance.
    fn stage<T>(&mut self, work: impl FnOnce(&Turn, &Path, &mut Run) -> Attempt<T>) -> Option<T> {
        let budget = Budget::new().fuel(self.allowance.min(self.left));
        let mut run = Run::new(Meter::new(budget), &self.arrays);
        let result = work(self.turn, &self.start, &mut run);
        self.left -= run.meter.spent();
        self.meter.record_overhead(200 + run.meter.spent());
        result.ok()
    }

    fn verifies(&mut self, set: &RecurrentSet) -> bool {
        self.stage(|turn, start, run| set.verify(turn, start, run)).is_some()
    }
}
