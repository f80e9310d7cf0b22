//! The budget of an attempt at a proof.

use std::cell::Cell;

use super::{Attempt, GaveUp};
use crate::domain::Budget;

/// The most bytes that terms may hold.
const MEMORY: u64 = 300 << 20;

/// Work, in the units of fuel. A part of an attempt may have a lower limit, and when it gives up the
/// rest goes on.
pub(crate) struct Effort {
    budget: Budget,
    spent: Cell<u64>,
    held: Cell<u64>,
    limit: u64,
}

impl Effort {
    pub fn new(budget: Budget) -> Self {
        Self { budget, spent: 0.into(), held: 0.into(), limit: budget.fuel_limit() }
    }

    pub fn spend(&self, work: u64) -> Attempt<()> {
        self.record(work);
        if self.left() == 0 || self.budget.is_interrupted() { Err(GaveUp) } else { Ok(()) }
    }

    /// Counts work that is already done. The next [`spend`](Self::spend) notices.
    pub fn record(&self, work: u64) {
        self.spent.set(self.spent.get().saturating_add(work.min(self.left() + 1)));
    }

    /// Counts memory that is kept to the end of the attempt.
    pub fn hold(&self, bytes: u64) {
        self.held.set(self.held.get().saturating_add(bytes));
    }

    /// Leaves at most so much fuel, and gives the limit to restore.
    pub fn narrow(&mut self, fuel: u64) -> u64 {
        let limit = self.limit.min(self.spent().saturating_add(fuel));
        std::mem::replace(&mut self.limit, limit)
    }

    pub fn restore(&mut self, limit: u64) {
        self.limit = limit;
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn left(&self) -> u64 {
        if self.held.get() > MEMORY {
            0
        } else {
            self.limit.saturating_sub(self.spent()).min(1 << 62)
        }
    }
}
