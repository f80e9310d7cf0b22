//! Proofs that a PostFix run is ⊥.
//!
//! Suppose that since some moment a run has touched only the top part u of the stack, and that u is
//! on top again of a stack that is no shorter; and that the same is true of the pending
//! transformers. Then the run does the same again, for ever, whatever piles up beneath. If no
//! integer has steered it in between, the integers in u need not even be the same ones.

use super::Value;
use super::machine::{Machine, Rest, bytes};
use crate::check::outcome::Halt;
use crate::domain::{Bottom, Proof, Watch};

/// A stack that knows how far down it has been touched since it was last marked.
pub(super) struct Watched<T> {
    items: Vec<T>,
    /// How many items at the bottom are untouched.
    untouched: usize,
}

impl<T: Clone> Watched<T> {
    /// The most items that a mark keeps, so that a proof needs no memory to speak of.
    const MOST_KEPT: usize = 1 << 16;

    pub fn new(items: Vec<T>) -> Self {
        Self { items, untouched: 0 }
    }

    pub fn into_vec(self) -> Vec<T> {
        self.items
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let item = self.items.pop();
        self.untouched = self.untouched.min(self.items.len());
        item
    }

    /// The `count` items on top, of which the topmost is last.
    #[inline]
    pub fn top(&mut self, count: usize) -> Option<&mut [T]> {
        let start = self.items.len().checked_sub(count)?;
        self.untouched = self.untouched.min(start);
        Some(&mut self.items[start..])
    }

    /// Keeps the top of the stack, at most `most` items of it, and starts to watch afresh.
    fn mark(&mut self, most: usize) -> Mark<T> {
        let height = self.items.len();
        self.untouched = height;
        Mark {
            height,
            top: self.items[height.saturating_sub(most.min(Self::MOST_KEPT))..].to_vec(),
        }
    }

    /// Whether all that has been touched since `mark` is on top again, with no less beneath it.
    fn is_back_at(&self, mark: &Mark<T>, mut alike: impl FnMut(&T, &T) -> bool) -> bool {
        let touched = mark.height - self.untouched;
        let mut pairs = mark.top.iter().rev().zip(self.items.iter().rev()).take(touched);
        self.items.len() >= mark.height
            && touched <= mark.top.len()
            && pairs.all(|(then, now)| alike(then, now))
    }
}

struct Mark<T> {
    height: usize,
    top: Vec<T>,
}

/// The earlier configuration that a run is compared with.
struct Checkpoint {
    values: Mark<Value>,
    pending: Mark<Rest>,
    decisions: u64,
}

/// Brent's method: the checkpoint is renewed whenever the number of turns has doubled.
pub(super) struct Prover {
    kept: Option<Checkpoint>,
    /// The work on proofs so far. It never outgrows the run's own, so time stays linear.
    work: u64,
}

impl Prover {
    /// The turns from one look to the next.
    pub const STRIDE: u64 = 8;

    pub fn new() -> Self {
        Self { kept: None, work: 0 }
    }
}

impl Watch<Machine<'_>, Halt> for Prover {
    fn look(&mut self, machine: &mut Machine, turns: u64) -> Result<u64, Halt> {
        let mut work = 0;
        if let Some(then) = self.kept.as_ref().filter(|_| self.work <= machine.meter.spent())
            && let Some(proved) = then.recurs_in(machine, &mut work)
        {
            return Err(proved.into());
        }
        if turns.is_power_of_two() {
            let most = usize::try_from(machine.meter.spent()).unwrap_or(usize::MAX);
            let (values, pending) = (machine.values.mark(most), machine.pending.mark(most));
            work += (values.top.len() + pending.top.len()) as u64;
            self.kept = Some(Checkpoint { values, pending, decisions: machine.decisions });
        }
        self.work += work;
        machine.meter.record_overhead(work);
        Ok(Self::STRIDE)
    }
}

impl Checkpoint {
    /// The proof of ⊥, if the run from this checkpoint to `now` must repeat.
    fn recurs_in(&self, now: &Machine, work: &mut u64) -> Option<Bottom> {
        let was_steered = now.decisions != self.decisions;
        let mut same_integers = true;
        let recurs = now.pending.is_back_at(&self.pending, |a, b| {
            *work += 1;
            (a.closure.identity(), a.next) == (b.closure.identity(), b.next)
        }) && now.values.is_back_at(&self.values, |a, b| {
            *work += bytes(a) / 16;
            match (a, b) {
                (Value::Sequence(s), Value::Sequence(t)) => s.identity() == t.identity(),
                (Value::Integer(m), Value::Integer(n)) => {
                    same_integers &= m == n;
                    same_integers || !was_steered
                }
                _ => false,
            }
        });
        let grows = now.values.items.len() > self.values.height
            || now.pending.items.len() > self.pending.height;
        let (proof, how) = match (same_integers, grows) {
            _ if !recurs => return None,
            (true, false) => (Proof::Repetition, "the same commands and the same stack"),
            (true, true) => {
                (Proof::RecurrentSet, "the same commands and the same top of the stack")
            }
            (false, _) => (Proof::RecurrentSet, "the same commands, whatever the integers are"),
        };
        Some(Bottom::proved(proof, format!("`exec` keeps coming back to {how}")))
    }
}
