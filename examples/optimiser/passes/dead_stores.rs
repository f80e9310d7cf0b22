//! Removal of dead stores: a backward pass. The whole state shows at the end, and at a `fail`.

use std::collections::BTreeSet;

use kleene::Name;
use kleene::imp::build::{
    for_do, if_then_else, newvar, repeat_until, sequence, skip, var, while_do,
};
use kleene::imp::{Comm, Command};

use super::{Bug, Optimiser};

/// The variables that are sure to be overwritten before anything sees them.
type Dead = BTreeSet<Name>;

impl Optimiser {
    /// Takes what is dead after the command, and leaves what is dead before it.
    pub(super) fn drop_dead_stores(self, command: &Command, dead: &mut Dead) -> Command {
        let (command, read) = match command.form() {
            Comm::Assign(x, e) if dead.contains(x) || *e == var(x) => return skip(),
            Comm::Assign(x, e) => {
                dead.insert(x.clone());
                (command.clone(), e.free_variables())
            }
            Comm::Update(_, _, e) if self.has(Bug::IndexIsNoUse) => {
                (command.clone(), e.free_variables())
            }
            Comm::Skip | Comm::Update(..) | Comm::AssignAll(_) => {
                (command.clone(), command.free_variables())
            }
            Comm::Fail(_) if self.has(Bug::FailHidesStore) => return command.clone(),
            Comm::Sequence(commands) => {
                let backward = commands.iter().rev().map(|c| self.drop_dead_stores(c, dead));
                let kept: Vec<_> = backward.filter(|c| *c != skip()).collect();
                return sequence(kept.into_iter().rev());
            }
            Comm::If(b, c, d) => {
                let mut otherwise = dead.clone();
                let c = self.drop_dead_stores(c, dead);
                let d = self.drop_dead_stores(d, &mut otherwise);
                let is_lax = self.has(Bug::EitherBranchOverwrites);
                *dead = if is_lax { &*dead | &otherwise } else { &*dead & &otherwise };
                (if_then_else(b.clone(), c, d), b.free_variables())
            }
            Comm::While(b, c) => {
                dead.clear();
                let c = self.drop_dead_stores(c, dead);
                if !self.has(Bug::LoopAlwaysRuns) {
                    dead.clear();
                }
                let is_dropped = c == skip() && self.has(Bug::EmptyLoopEnds);
                (if is_dropped { c } else { while_do(b.clone(), c) }, b.free_variables())
            }
            Comm::Repeat(c, b) => {
                dead.clear();
                return repeat_until(self.drop_dead_stores(c, dead), b.clone());
            }
            Comm::For(i, first, last, c) => {
                dead.clear();
                let c = self.drop_dead_stores(c, &mut Dead::new());
                return if c == skip() { c } else { for_do(i, first.clone(), last.clone(), c) };
            }
            Comm::NewVar(x, e, c) => {
                dead.insert(x.clone());
                let c = self.drop_dead_stores(c, dead);
                if !self.has(Bug::LocalOverwrites) {
                    dead.remove(x);
                }
                (if c == skip() { c } else { newvar(x, e.clone(), c) }, e.free_variables())
            }
            Comm::Catch(label, c, handler) => {
                let handler = self.drop_dead_stores(handler, &mut dead.clone());
                return Comm::Catch(label.clone(), self.drop_dead_stores(c, dead), handler).into();
            }
            _ => (command.clone(), dead.clone()),
        };
        dead.retain(|x| !read.contains(x));
        command
    }
}
