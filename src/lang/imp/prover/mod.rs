//! Proofs of ⊥ by recurrent sets.
//!
//! `guess` proposes a set of states, and `verify` tries it with the abstract meaning of a turn, which is
//! quick. The solver then confirms it, and `evidence` puts it into words. A bad guess can lose a proof,
//! but cannot give a wrong one.

mod abstraction;
mod confirm;
mod evidence;
mod guess;
mod loops;
mod verify;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::build::sequence;
use super::proof::recurrence::{contains, is_recurrent};
use super::semantics::inlining::Aim;
use super::semantics::linking::Linked;
use super::syntax::Phrase;
use super::{Arithmetic, Assertion, Comm, Command};
use crate::domain::{Bottom, Budget, Meter, Proof};
use crate::logic::Attempt;
use crate::store::{Array, State};
use abstraction::{Path, Run, Turn};
use guess::Hints;
use verify::RecurrentSet;

/// The nodes past which a loop is left alone.
const LARGEST_LOOP: usize = 20_000;

/// The nodes past which a loop gets no larger allowance.
const LARGE_LOOP: usize = 1_960;

/// The allowances that all the stages of a search may use between them.
const STAGES: u64 = 4;

/// The fuel on which the solver confirms a set, besides what a large loop adds.
const CONFIRMING: u64 = 20_000_000;

/// The answers that are remembered for one loop.
const MOST_ANSWERS: usize = 1024;

/// Proves that one loop does not end.
pub(crate) struct Prover {
    arithmetic: Arithmetic,
    pub looping: Command,
    /// The procedures that it may call.
    linked: Option<Arc<Linked>>,
    /// Its nodes, up to [`LARGE_LOOP`], and whether it is seen to have no loop inside.
    shape: OnceLock<(usize, bool)>,
    /// Made when a run first asks for a proof, with the work that it took.
    analysis: OnceLock<(Option<Box<Analysis>>, u64)>,
}

/// All that is known of a loop before any state is.
struct Analysis {
    arithmetic: Arithmetic,
    /// One turn, which fails where the loop would end, and its abstract meaning.
    command: Command,
    turn: Turn,
    hints: Hints,
    /// The work that one stage of a proof may take.
    allowance: u64,
    /// A check meets the same few states again and again.
    answers: Mutex<FxHashMap<Vec<i64>, Answer>>,
    /// What the solver has said of each set and period, and the work that it took.
    confirmed: Mutex<FxHashMap<Period, (bool, u64)>>,
}

type Period = (Vec<Assertion>, usize);

/// A proof if one was found, and the work of the search. The work is counted whenever the answer
/// is given, so that no result depends on which run asked first.
type Answer = (Option<Bottom>, u64);

impl Prover {
    /// The prover for the node of a loop. A construct that it does not know gets no proof.
    pub fn new(arithmetic: Arithmetic, looping: Command) -> Self {
        Self {
            arithmetic,
            looping,
            linked: None,
            shape: OnceLock::new(),
            analysis: OnceLock::new(),
        }
    }

    /// The same, for a loop among procedures. One that leads to a recursion gets no proof.
    pub fn calling(self, linked: Option<Arc<Linked>>) -> Self {
        Self { linked, ..self }
    }

    /// The most work that [`prove`](Self::prove) can take: the analysis, the search, and the wording.
    pub fn most_work(&self) -> u64 {
        (STAGES + 2) * self.allowance()
    }

    /// Whether it is known that no other loop runs while this one does.
    pub fn is_innermost(&self) -> bool {
        self.shape().1
    }

    /// The work that one stage of a proof may take.
    fn allowance(&self) -> u64 {
        400_000 + 10_000 * self.shape().0 as u64
    }

    fn shape(&self) -> (usize, bool) {
        *self.shape.get_or_init(|| {
            let size = Phrase::Comm(&self.looping).walk().take(LARGE_LOOP).count();
            let is_loop = |c: &Command| {
                matches!(
                    c.form(),
                    Comm::While(..) | Comm::Repeat(..) | Comm::For(..) | Comm::Call(_)
                )
            };
            (size, size < LARGE_LOOP && !self.looping.commands().skip(1).any(is_loop))
        })
    }

    /// A proof that the loop means ⊥ at `state`, a state at its head, if one is found.
    ///
    /// The answer depends on the loop and the state alone. The work is recorded as the meter's
    /// overhead. The analysis is made once, by whichever run comes first, so every call records the
    /// same share of it.
    pub fn prove(&self, state: &State, meter: &mut Meter) -> Option<Bottom> {
        // The abstract meaning of a turn knows no other integers.
        if !self.arithmetic.is_unbounded() {
            return None;
        }
        let (analysis, work) = self.analysis.get_or_init(|| {
            let mut meter = Meter::new(Budget::new().fuel(self.allowance()));
            (self.analyse(&mut meter), meter.spent() + meter.overhead())
        });
        meter.record_overhead(work / 8);
        let (proof, work) = analysis.as_ref()?.answer(&self.looping, state);
        meter.record_overhead(work);
        proof
    }

    /// `None` for a loop on which no proof is worth trying.
    fn analyse(&self, meter: &mut Meter) -> Option<Box<Analysis>> {
        let size_of = |c: &Command| Phrase::Comm(c).walk().take(LARGEST_LOOP + 1).count();
        let mut looping = self.looping.clone();
        if let Some(linked) = &self.linked
            && size_of(&looping) <= LARGEST_LOOP
            && looping.calls().next().is_some()
        {
            meter.record_overhead(self.allowance() / 4);
            looping = linked.inline(&looping, Aim::Proof(LARGE_LOOP as u64)).ok()?;
        }
        let size = size_of(&looping);
        meter.record_overhead(500 * size as u64);
        let (test, command) = loops::one_turn(&looping).filter(|_| size <= LARGEST_LOOP)?;
        let slice = loops::slice(&command, self.arithmetic);
        let turn = Turn::new(self.arithmetic, slice.footprint, &command, &test)?;
        let mut run = Run::new(meter.clone(), &[]);
        let hints = Hints::new(&turn, slice.is_partial, &mut run);
        *meter = run.meter;
        Some(Box::new(Analysis {
            arithmetic: self.arithmetic,
            command,
            confirmed: Mutex::default(),
            turn,
            hints: hints?,
            allowance: self.allowance(),
            answers: Mutex::default(),
        }))
    }
}

impl Analysis {
    fn answer(&self, looping: &Command, state: &State) -> Answer {
        let footprint = &self.turn.footprint;
        let words: Option<Vec<_>> =
            footprint.variables.iter().map(|x| state.get(x).to_i64()).collect();
        let Some(key) = words.filter(|_| footprint.arrays.is_empty()) else {
            return self.search(looping, state);
        };
        let answers = || self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let known = answers().get(&key).cloned();
        known.unwrap_or_else(|| {
            let answer = self.search(looping, state);
            let mut answers = answers();
            if answers.len() == MOST_ANSWERS {
                answers.clear();
            }
            answers.insert(key, answer.clone());
            answer
        })
    }

    fn search(&self, looping: &Command, state: &State) -> Answer {
        let Self { turn, hints, allowance, .. } = self;
        let mut search = ProofSearch {
            turn,
            start: turn.footprint.path_at(state),
            arrays: turn.footprint.arrays.iter().map(|(name, _)| state.array(name)).collect(),
            allowance: *allowance,
            left: STAGES * allowance,
            work: 0,
            read: BTreeSet::new(),
        };
        let proof = guess::recurrent_set(hints, &mut search).and_then(|set| {
            search.left = *allowance;
            let set = guess::simplified(set, hints, &mut search);
            // Where there was no time to simplify it, the solver may need a set with fewer facts.
            let plain = set.bounding(&turn.tested);
            let mut is_proved = |set: &RecurrentSet, is_verified: bool| {
                (search.left, search.read) = (*allowance, BTreeSet::new());
                if !search.verifies(set) && !is_verified {
                    return false;
                }
                let (cases, mut meter) = (set.assertions(&search), Meter::new(Budget::new()));
                let is_proved = contains(self.arithmetic, &cases, state, &mut meter)
                    && self.confirms((cases, set.period), &mut meter);
                search.work += meter.overhead();
                is_proved
            };
            let set = if is_proved(&set, true) {
                Some(set)
            } else {
                Some(plain).filter(|plain| is_proved(plain, false))
            };
            set.map(|set| {
                Bottom::proved(Proof::RecurrentSet, evidence::sentence(&set, looping, &search))
            })
        });
        (proof, search.work)
    }

    fn confirms(&self, set: Period, meter: &mut Meter) -> bool {
        let confirmed = || self.confirmed.lock().unwrap_or_else(PoisonError::into_inner);
        let known = confirmed().get(&set).copied();
        let (is_recurrent, work) = known.unwrap_or_else(|| {
            let (turns, mut own) =
                (sequence(vec![self.command.clone(); set.1]), Meter::new(Budget::new()));
            let answer = (
                is_recurrent(
                    self.arithmetic,
                    &set.0,
                    &turns,
                    CONFIRMING + 4 * self.allowance,
                    &mut own,
                ),
                own.overhead(),
            );
            let mut confirmed = confirmed();
            if confirmed.len() == MOST_ANSWERS {
                confirmed.clear();
            }
            *confirmed.entry(set).or_insert(answer)
        });
        meter.record_overhead(work);
        is_recurrent
    }
}

/// The search for a proof at one state.
struct ProofSearch<'a> {
    turn: &'a Turn,
    start: Path,
    arrays: Vec<Array>,
    allowance: u64,
    left: u64,
    work: u64,
    /// The elements of unchanged arrays that its stages have read.
    read: BTreeSet<(usize, usize)>,
}

impl ProofSearch<'_> {
    /// Runs one stage, within the allowance.
    fn stage<T>(&mut self, work: impl FnOnce(&Turn, &Path, &mut Run) -> Attempt<T>) -> Option<T> {
        let budget = Budget::new().fuel(self.allowance.min(self.left));
        let mut run = Run::new(Meter::new(budget), &self.arrays);
        let result = work(self.turn, &self.start, &mut run);
        self.left -= run.meter.spent();
        self.read.extend(run.read);
        self.work += 200 + run.meter.spent();
        result.ok()
    }

    fn verifies(&mut self, set: &RecurrentSet) -> bool {
        self.stage(|turn, start, run| set.verify(turn, start, run)).is_some()
    }
}
