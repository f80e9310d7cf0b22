//! Proofs of ⊥ in a search: at the head of a loop that runs alone, a configuration in a recurrent set
//! has no other outcome, and is not expanded.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::frame::Frame;
use super::graph::{Graph, Place, Site, Target};
use crate::domain::{Bottom, Meter, Proof};
use crate::lang::imp::build::{fail, if_then_else};
use crate::lang::imp::proof::recurrence::{contains, recurrent_set};
use crate::lang::imp::syntax::{Phrase, signature};
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command};
use crate::store::State;

/// The nodes past which a loop is left alone.
const LARGEST_LOOP: usize = 400;

/// The fuel that a run spends before the first attempt, and the factor until the next that fails.
const PATIENCE: u64 = 500_000;
const GROWTH: u64 = 16;

/// The most work of an attempt, and the most sets that a run keeps.
const MOST_WORK: u64 = 100_000_000;
const MOST_SETS: usize = 16;

/// What a proof needs of a loop.
pub(super) struct Head {
    arithmetic: Arithmetic,
    /// One turn, which aborts where the loop would end.
    turn: Command,
    conclusion: String,
    numbers: Vec<Target>,
    arrays: Vec<Target>,
}

impl Builder {
    /// Notes that a place is the head of a loop.
    pub fn watch(
        &mut self,
        place: Place,
        site: &Site,
        arithmetic: Arithmetic,
        node: &Command,
    ) -> Place {
        let is_small = Phrase::Comm(node).walk().nth(LARGEST_LOOP).is_none();
        let (turn, conclusion) = match node.form() {
            _ if !is_small || site.path.is_some() || !arithmetic.is_unbounded() => return place,
            Comm::While(b, c) => {
                (if_then_else(b.clone(), c.clone(), fail()), "the loop's test stays true")
            }
            Comm::Repetition(arms) => {
                (Comm::Alternative(arms.clone()).into(), "some guard always holds")
            }
            _ => return place,
        };
        let names = signature(Phrase::Comm(node), arithmetic);
        let numbers = names.variables.into_iter().filter_map(|x| self.numbers.find(x)).collect();
        let arrays = names.arrays.into_iter().filter_map(|x| self.arrays.find(x)).collect();
        self.heads.insert(
            place,
            Head { arithmetic, turn, conclusion: conclusion.into(), numbers, arrays },
        );
        place
    }
}

/// The recurrent sets that a run has found, and the fuel at which it tries for another.
pub(super) struct Traps {
    sets: Vec<(Place, Assertion)>,
    next: FxHashMap<Place, u64>,
    /// The work of the attempts so far.
    work: u64,
}

impl Traps {
    pub fn new() -> Self {
        Self { sets: Vec::new(), next: FxHashMap::default(), work: 0 }
    }

    /// A proof that every execution from a configuration is ⊥. What is tried depends only on the fuel
    /// that has been spent, so more budget never loses a proof.
    pub fn catch(&mut self, graph: &Graph, frame: &Frame, meter: &mut Meter) -> Option<Bottom> {
        if meter.spent() < PATIENCE || meter.budget().depth_limit().is_some() {
            return None;
        }
        let (place, spent) = (frame.places[0], meter.spent());
        let (head, opens) = (graph.heads.get(&place)?, graph.atom(place)?.site.opens);
        let next = self.next.entry(place).or_insert(PATIENCE);
        let is_due =
            spent >= *next && self.sets.len() < MOST_SETS && self.work < 2 * MOST_WORK + spent;
        let is_pending =
            opens.is_some_and(|k| !frame.numbers[graph.declarations[k].pending].is_zero());
        if is_pending || !is_due && self.sets.iter().all(|(own, _)| *own != place) {
            return None;
        }
        // Looking costs fuel, so that it cannot outweigh the search.
        meter.spend(5_000 + frame.state_cost(graph).0).ok()?;
        let state: State = head.numbers.iter().map(|x| (&x.name, &frame.numbers[x.slot])).collect();
        let state = head
            .arrays
            .iter()
            .fold(state, |state, x| state.with_array(&x.name, frame.array(x.slot).to_array()));
        let mut known = self.sets.iter().filter(|(own, _)| *own == place).map(|(_, set)| set);
        let set = match known
            .find(|set| contains(head.arithmetic, std::slice::from_ref(set), &state, meter))
        {
            Some(set) => set.clone(),
            None if is_due => {
                let before = meter.overhead();
                let found = recurrent_set(
                    head.arithmetic,
                    &head.turn,
                    &state,
                    (8 * spent).min(MOST_WORK),
                    meter,
                );
                self.work += meter.overhead() - before;
                *next = if found.is_some() { spent } else { spent.saturating_mul(GROWTH) };
                self.sets.extend(found.clone().map(|set| (place, set)));
                found?
            }
            None => return None,
        };
        let (set, conclusion) = (set.to_string(), &head.conclusion);
        Some(Bottom::proved(
            Proof::RecurrentSet,
            if set == "true" {
                format!("in every state, {conclusion}")
            } else {
                format!("`{set}` stays true, so {conclusion}")
            },
        ))
    }
}
