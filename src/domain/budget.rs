//! Deterministic limits on a run, and the meter that counts against them.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Limit;

/// What one run may use.
///
/// All three limits are counted, never measured, so a run gives the same answer on every machine.
/// More budget can only turn an unknown answer into a known one, or lengthen the output.
///
/// ```
/// use kleene::Budget;
///
/// let budget = Budget::new().depth(10).fuel(1_000_000).memory(1 << 20);
/// assert_eq!(budget.depth_limit(), Some(10));
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Budget {
    depth: Option<u64>,
    fuel: u64,
    memory: u64,
    interrupt: Option<&'static AtomicBool>,
}

impl Budget {
    /// No bound on depth, fuel for a few seconds, and 1 GiB.
    pub const fn new() -> Self {
        Self { depth: None, fuel: 2_000_000_000, memory: 1 << 30, interrupt: None }
    }

    /// Replaces every fixed point by its approximant Fⁿ⊥.
    pub const fn depth(self, n: u64) -> Self {
        Self { depth: Some(n), ..self }
    }

    /// Bounds the work of a run. A unit is about a nanosecond or two; `u64::MAX` lasts centuries.
    pub const fn fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    /// Bounds the bytes that a run may hold.
    pub const fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Ends a run with [`Limit::Interrupt`] soon after `flag` is set.
    pub const fn interrupted_by(self, flag: &'static AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// The n of Fⁿ⊥, or `None` for the limit of the chain.
    pub const fn depth_limit(&self) -> Option<u64> {
        self.depth
    }

    /// The fuel that a run starts with.
    pub const fn fuel_limit(&self) -> u64 {
        self.fuel
    }

    /// The bytes that a run may hold.
    pub const fn memory_limit(&self) -> u64 {
        self.memory
    }

    /// This budget, with each limit that `other` sets lowered to it. A default sets no limit.
    pub(crate) fn narrowed_by(self, other: Self) -> Self {
        let least = |own: u64, set: u64, default| if set == default { own } else { own.min(set) };
        Self {
            depth: self.depth.into_iter().chain(other.depth).min(),
            fuel: least(self.fuel, other.fuel, Self::new().fuel),
            memory: least(self.memory, other.memory, Self::new().memory),
            interrupt: self.interrupt.or(other.interrupt),
        }
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new()
    }
}

/// The account of one run: what it has used of its [`Budget`].
///
/// A semantics charges what its steps cost, at about a unit of fuel for a nanosecond or two, so
/// that fuel bounds time in every language.
#[derive(Clone, Debug)]
pub struct Meter {
    /// Fuel at hand. It comes from `reserve` in slices, so that spending is one subtraction.
    slice: u64,
    reserve: u64,
    held: u64,
    overhead: u64,
    events: u64,
    notes: u64,
    most_turns: u64,
    budget: Budget,
    /// Whether a search listens to the run.
    pub(crate) is_heard: bool,
}

impl Meter {
    const SLICE: u64 = 1 << 22;

    /// A meter with all of `budget` left.
    #[inline]
    pub fn new(budget: Budget) -> Self {
        let slice = budget.fuel.min(Self::SLICE);
        let reserve = budget.fuel - slice;
        Self {
            slice,
            reserve,
            held: 0,
            overhead: 0,
            events: 0,
            notes: 0,
            most_turns: 0,
            budget,
            is_heard: false,
        }
    }

    /// The budget that the run started with.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// Spends fuel.
    ///
    /// # Errors
    /// If too little is left, or the run is interrupted.
    #[inline]
    pub fn spend(&mut self, fuel: u64) -> Result<(), Limit> {
        match self.slice.checked_sub(fuel) {
            Some(left) => {
                self.slice = left;
                Ok(())
            }
            None => self.refill(fuel),
        }
    }

    #[cold]
    fn refill(&mut self, fuel: u64) -> Result<(), Limit> {
        if self.budget.is_interrupted() {
            return Err(Limit::Interrupt);
        }
        let left = (self.slice + self.reserve).checked_sub(fuel).ok_or(Limit::Fuel)?;
        self.slice = left.min(Self::SLICE);
        self.reserve = left - self.slice;
        Ok(())
    }

    /// The fuel spent so far.
    pub fn spent(&self) -> u64 {
        self.budget.fuel - self.slice - self.reserve
    }

    /// Counts `bytes` as held until they are released.
    ///
    /// # Errors
    /// If they do not fit in the budget.
    #[inline]
    pub fn hold(&mut self, bytes: u64) -> Result<(), Limit> {
        self.afford(bytes)?;
        self.held = self.held.saturating_add(bytes);
        Ok(())
    }

    /// Gives back bytes that were held.
    #[inline]
    pub fn release(&mut self, bytes: u64) {
        self.held = self.held.saturating_sub(bytes);
    }

    /// Checks that `bytes` more would fit, before something short-lived is built.
    #[inline]
    pub(crate) fn afford(&self, bytes: u64) -> Result<(), Limit> {
        if self.held.saturating_add(bytes) > self.budget.memory {
            Err(Limit::Memory)
        } else {
            Ok(())
        }
    }

    /// Counts a value of `new` bytes in the place of one of `old` bytes.
    #[inline]
    pub(crate) fn exchange(&mut self, old: u64, new: u64) -> Result<(), Limit> {
        self.release(old);
        self.hold(new)
    }

    /// Records work on a proof of ⊥. It costs no fuel, or a failed proof could change an answer.
    pub(crate) fn record_overhead(&mut self, work: u64) {
        self.overhead = self.overhead.saturating_add(work);
    }

    /// The work on proofs so far, in units of fuel.
    pub(crate) fn overhead(&self) -> u64 {
        self.overhead
    }

    /// Records a read or a write. A state that comes back after one proves nothing.
    pub(crate) fn record_event(&mut self) {
        self.events += 1;
    }

    /// The reads and writes so far.
    pub(crate) fn events(&self) -> u64 {
        self.events
    }

    /// Records that a loop has ended after so many turns.
    #[inline]
    pub(crate) fn record_turns(&mut self, turns: u64) {
        self.most_turns = self.most_turns.max(turns);
    }

    /// The turns of the longest loop so far.
    pub(crate) fn most_turns(&self) -> u64 {
        self.most_turns
    }

    /// Notes that the run did something which its language may warn of. The language says what.
    pub(crate) fn note(&mut self) {
        self.notes += 1;
    }

    /// The notes so far.
    pub(crate) fn notes(&self) -> u64 {
        self.notes
    }
}
