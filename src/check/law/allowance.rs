//! The work that the test of a conjecture may still do.

use std::cell::Cell;

use super::runner::LawTest;

/// It pays for making instances, and for the runs on them.
pub(crate) struct Allowance {
    left: Cell<u64>,
    /// What it costs to make one instance, and to build its meanings.
    instance: u64,
}

impl Allowance {
    /// The allowance of a runner, for the instances of some schemas.
    pub fn new<'a>(runner: LawTest, schemas: impl IntoIterator<Item = &'a String>) -> Self {
        let bytes = |text: &String| (text.len() + 50 * text.matches('$').count()) as u64;
        Self {
            left: runner.work.into(),
            instance: 500 * schemas.into_iter().map(bytes).sum::<u64>(),
        }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.left.get() == 0
    }

    pub(super) fn spend(&self, work: u64) {
        self.left.set(self.left.get().saturating_sub(work));
    }

    pub(super) fn reset(&self, work: u64) {
        self.left.set(work);
    }

    /// Pays for one more instance, if anything is left.
    pub fn affords_instance(&self) -> bool {
        let affords = !self.is_spent();
        self.spend(self.instance);
        affords
    }

    /// The first instance that `attempt` finds, given a size and the number of its failures. The
    /// size falls, since small trees meet more conditions.
    pub fn redraw<A>(
        &self,
        size: usize,
        mut attempt: impl FnMut(usize, usize) -> Option<A>,
    ) -> Option<A> {
        const MOST: usize = 200;
        let mut attempts = (0..MOST).take_while(|_| self.affords_instance());
        attempts.find_map(|failed| attempt((size * (MOST - failed)).div_ceil(MOST), failed))
    }
}
