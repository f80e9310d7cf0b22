//! A small optimiser for sequential `imp` under the default arithmetic. It leaves any other
//! construct as it is. Each `self.has(Bug::…)` is a planted bug, and the other arm is the right code.

mod bugs;
mod constants;
mod dead_stores;
mod folding;
mod loops;

pub use bugs::Bug;

use kleene::imp::Command;

/// The optimiser, with at most one bug switched on.
#[derive(Clone, Copy)]
pub struct Optimiser(Option<Bug>);

impl Optimiser {
    pub const CORRECT: Self = Self(None);

    pub fn with(bug: Bug) -> Self {
        Self(Some(bug))
    }

    pub fn optimise(self, program: &Command) -> Command {
        let program = self.reshape_loops(program);
        let program = self.propagate(&program, &mut Default::default());
        self.drop_dead_stores(&program, &mut Default::default())
    }

    fn has(self, bug: Bug) -> bool {
        self.0 == Some(bug)
    }
}
