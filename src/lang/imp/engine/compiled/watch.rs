//! The watch for divergence on one entry to a loop.
//!
//! What it tries depends on the run alone and never on the budget, so more budget cannot lose a
//! proof. While the run goes on, its work stays within a small share of the run's. When the budget
//! has run out, all the loops that were running share one allowance.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::frame::{Flow, Frame, Stop, Store};
use crate::domain::{Bottom, Limit, Proof, Watch};
use crate::lang::imp::semantics::watch::comes_back;
use crate::store::State;

/// The turns that a loop takes before it is first watched.
pub(super) const FIRST_LOOK: u64 = 8;

/// The watch may do this much work, and then one unit for every `SHARE` of the run's.
const GRANT: u64 = 100_000;
const SHARE: u64 = 100;

/// The most work that the states which wait for the prover may need between them, in all loops.
const MOST_RESERVED: u64 = 1_000_000_000;

/// The weight past which a store's arrays are left out of its fingerprint.
const HEAVY: u64 = 512;

#[derive(Default)]
pub(super) struct LoopWatch {
    index: usize,
    search: Search,
    /// The turn at which the search for a cycle starts afresh.
    window_ends: u64,
    /// States at the loop's head that the prover has yet to see, and the turn of the next.
    queue: VecDeque<Store>,
    next_proof: u64,
}

/// The search for a cycle, by baby steps and giant steps: it notes the fingerprints of m turns in a
/// row and then looks at every mth. That meets any period that fits in the window.
#[derive(Default)]
enum Search {
    #[default]
    Resting,
    Noting {
        seen: FxHashMap<u64, u64>,
        m: u64,
        until: u64,
    },
    /// A fingerprint came back. Only the same state after the same period is a proof.
    Confirming {
        store: Store,
        events: u64,
        period: u64,
    },
}

impl Watch<Frame<'_>, Box<Stop>> for Box<LoopWatch> {
    #[inline(never)]
    fn look(&mut self, frame: &mut Frame, turns: u64) -> Flow<u64> {
        let weight = frame.store.weight();
        let stride = self.seek_cycle(frame, turns, weight)?;
        if turns >= self.next_proof && self.has_room(frame) && frame.afford(weight) {
            self.queue.push_back(frame.store.clone());
            frame.reserved += self.price(frame);
            self.next_proof = turns.saturating_mul(4);
        }
        // The prover is dear, so it waits for a run that is long, or for one that has failed.
        while frame.meter.overhead() + GRANT < frame.meter.spent() / SHARE && !self.queue.is_empty()
        {
            self.prove_next(frame)?;
        }
        Ok(stride)
    }

    #[inline(never)]
    fn end(&mut self, frame: &mut Frame, turns: u64, result: Flow) -> Flow {
        // A loop that took so long and ended is trusted for longer at its next entry.
        frame.patience[self.index] = turns.saturating_mul(4);
        let is_spent = |stop: &Stop| {
            matches!(stop, Stop::Bottom(Bottom::Unknown(Limit::Fuel | Limit::Memory)))
        };
        let (price, waiting) = (self.price(frame), self.queue.len() as u64);
        let outside = frame.reserved - waiting * price;
        let mut proofs = Ok(());
        if result.as_ref().is_err_and(|stop| is_spent(stop)) {
            // The states of the loops outside came first, so they have the first claim.
            let allowance =
                frame.meter.budget().fuel_limit().saturating_mul(500).saturating_add(30_000_000);
            let affordable = waiting.min(allowance.saturating_sub(self.claimed(frame)) / price);
            proofs = (0..affordable).try_for_each(|_| self.prove_next(frame));
        }
        frame.reserved = outside;
        proofs.and(result)
    }
}

impl LoopWatch {
    #[cold]
    pub fn new(index: usize) -> Box<Self> {
        Box::new(Self { index, ..Self::default() })
    }

    /// The most work that the prover can do on one state of this loop.
    fn price(&self, frame: &Frame) -> u64 {
        frame.executable.compiler.loops[self.index].most_work()
    }

    /// The work that the loops around this one have reserved. An innermost loop need not heed it,
    /// since only one of those runs at a time.
    fn claimed(&self, frame: &Frame) -> u64 {
        let prover = &frame.executable.compiler.loops[self.index];
        let own = self.queue.len() as u64 * prover.most_work();
        if prover.is_innermost() { 0 } else { frame.reserved - own }
    }

    /// Whether one more state may wait. A loop takes at most half of what the loops around it leave.
    fn has_room(&self, frame: &Frame) -> bool {
        let (price, waiting) = (self.price(frame), self.queue.len() as u64);
        self.claimed(frame) + 2 * (waiting + 1) * price <= MOST_RESERVED
    }

    /// Takes one step of the search, and says how many turns to take before the next.
    fn seek_cycle(&mut self, frame: &mut Frame, turns: u64, weight: u64) -> Flow<u64> {
        if let Search::Confirming { store, events, period } = &self.search {
            if *events == frame.meter.events() && *store == frame.store {
                return Err(self.repetition(frame, *period, weight).into());
            }
            self.search = Search::Resting;
        }
        if turns >= self.window_ends {
            let m = turns.isqrt().min(1024);
            self.search = Search::Noting { seen: FxHashMap::default(), m, until: turns + m };
            self.window_ends = turns.saturating_mul(3);
        }
        let hashed = if weight > HEAVY { frame.store.variables.weight() } else { weight };
        if let Search::Noting { seen, m, until } = &mut self.search
            && frame.afford(hashed + 8)
        {
            let (store, events) = (&frame.store, frame.meter.events());
            let fingerprint = match weight {
                ..=HEAVY => FxBuildHasher.hash_one((store, events)),
                _ => FxBuildHasher.hash_one((&store.variables, events)),
            };
            match seen.get(&fingerprint) {
                None if turns < *until => {
                    seen.insert(fingerprint, turns);
                    return Ok(1);
                }
                None => return Ok(*m),
                Some(then) if frame.afford(weight) => {
                    let period = turns - then;
                    self.search = Search::Confirming { store: frame.store.clone(), events, period };
                    return Ok(period);
                }
                Some(_) => {}
            }
        }
        self.search = Search::Resting;
        Ok(self.window_ends - turns)
    }

    fn repetition(&self, frame: &Frame, period: u64, weight: u64) -> Bottom {
        let compiler = &frame.executable.compiler;
        let state = (weight <= 32).then(|| frame.store.to_state(compiler, State::new()));
        let span = compiler.loops[self.index].looping.span();
        Bottom::proved(Proof::Repetition, comes_back(span, state.as_ref(), period))
    }

    fn prove_next(&mut self, frame: &mut Frame) -> Flow {
        let Some(store) = self.queue.pop_front() else { return Ok(()) };
        frame.reserved -= self.price(frame);
        frame.meter.record_overhead(30 * store.weight());
        let state = store.to_state(&frame.executable.compiler, State::new());
        let prover = &frame.executable.compiler.loops[self.index];
        prover.prove(&state, &mut frame.meter).map_or(Ok(()), |proof| Err(proof.into()))
    }
}

impl Frame<'_> {
    /// Whether the watch may do this much work now. If so, it is counted.
    fn afford(&mut self, work: u64) -> bool {
        let affordable = self.watched + work <= GRANT + self.meter.spent() / SHARE;
        self.watched += if affordable { work } else { 0 };
        affordable
    }
}
