//! The turns of one entry to a loop: the depth that cuts them short, and the proof of ⊥ from a
//! state that comes back.

use std::sync::Arc;

use super::{Bottom, Lifted, Limit, Meter, Proof};

/// Counts turns, and finds a cycle by Brent's method: it keeps the state of the last turn whose
/// number was a power of two. A copy is cheap, so a continuation can hold one.
#[derive(Clone)]
pub(crate) struct Turns<S> {
    pub count: u64,
    kept: Option<Arc<Kept<S>>>,
}

struct Kept<S> {
    state: S,
    turn: u64,
    /// The reads and writes before it. A state that comes back after another proves nothing.
    events: u64,
    /// It is looked for at the multiples of this, so that a large state is seldom compared.
    stride: u64,
}

impl<S: Clone + PartialEq> Turns<S> {
    /// The account of a loop that has taken `count` turns.
    pub fn after(count: u64) -> Self {
        Self { count, kept: None }
    }

    /// Counts a turn that starts in `state`, unless the loop means ⊥ there.
    ///
    /// `size` is the work of comparing a state, unless that is more than it is given: a large state
    /// is not kept until the turns have paid for it. `explain` puts a period into words.
    pub fn next(
        &mut self,
        state: &S,
        meter: &Meter,
        size: impl FnOnce(&S, u64) -> Option<u64>,
        explain: impl FnOnce(u64) -> String,
    ) -> Lifted<()> {
        self.count += 1;
        let (turn, events) = (self.count, meter.events());
        if let Some(depth) = meter.budget().depth_limit() {
            return if turn > depth { Err(Limit::Depth.into()) } else { Ok(()) };
        }
        if let Some(kept) = &self.kept
            && turn.is_multiple_of(kept.stride)
            && (kept.events, &kept.state) == (events, state)
        {
            return Err(Bottom::proved(Proof::Repetition, explain(turn - kept.turn)));
        }
        if turn > 1
            && turn.is_power_of_two()
            && let Some(size) = size(state, turn.saturating_mul(16))
        {
            let stride = (size / 16).next_power_of_two();
            self.kept = Some(Arc::new(Kept { state: state.clone(), turn, events, stride }));
        }
        Ok(())
    }

    /// [`next`](Self::next), where the turns are pending calls. One count can then come up any number
    /// of times, so the work is paid for.
    pub fn call(
        &mut self,
        state: &S,
        meter: &mut Meter,
        size: impl Fn(&S, u64) -> Option<u64>,
        explain: impl FnOnce(u64) -> String,
    ) -> Lifted<()> {
        let most = 16 << (self.count + 1).trailing_zeros();
        meter.spend(size(state, most).unwrap_or(most))?;
        self.next(state, meter, size, explain)
    }
}
