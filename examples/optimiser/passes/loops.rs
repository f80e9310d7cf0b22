//! Loop-invariant motion and unrolling.

use std::collections::BTreeSet;

use kleene::Name;
use kleene::imp::build::{
    assign, for_do, if_then_else, newvar, repeat_until, seq, sequence, skip, while_do,
};
use kleene::imp::{Assertion, Comm, Command, Expression};

use super::folding::constant;
use super::{Bug, Optimiser};

/// The most copies that unrolling makes, and the largest body that it copies.
const MOST_COPIES: i64 = 3;
const LARGEST_BODY: usize = 12;

impl Optimiser {
    /// Moves an invariant assignment out of each loop, or else unrolls it. Inner loops go first.
    pub(super) fn reshape_loops(self, command: &Command) -> Command {
        let inner = |c| self.reshape_loops(c);
        match command.form() {
            Comm::Sequence(commands) => sequence(commands.iter().map(inner)),
            Comm::If(b, c, d) => if_then_else(b.clone(), inner(c), inner(d)),
            Comm::Repeat(c, b) => repeat_until(inner(c), b.clone()),
            Comm::NewVar(x, e, c) => newvar(x, e.clone(), inner(c)),
            Comm::Catch(label, c, d) => Comm::Catch(label.clone(), inner(c), inner(d)).into(),
            Comm::While(b, c) => {
                let c = inner(c);
                let hoisted = self.hoist(b, None, &c, |rest| while_do(b.clone(), rest));
                hoisted.unwrap_or_else(|| self.unroll_while(b, c))
            }
            Comm::For(i, first, last, c) => {
                let (c, runs) = (inner(c), first.clone().at_most(last.clone()));
                let looping = |body| for_do(i, first.clone(), last.clone(), body);
                let hoisted = self.hoist(&runs, Some(i), &c, looping);
                hoisted
                    .or_else(|| self.unroll_for(i, [first, last], &c))
                    .unwrap_or_else(|| looping(c))
            }
            _ => command.clone(),
        }
    }

    /// `if runs then (x := e; the loop without it)`, for an assignment in the body that gives x the
    /// same value at every turn.
    fn hoist(
        self,
        runs: &Assertion,
        counter: Option<&Name>,
        body: &Command,
        looping: impl Fn(Command) -> Command,
    ) -> Option<Command> {
        let steps = match body.form() {
            Comm::Sequence(steps) => &steps[..],
            _ => std::slice::from_ref(body),
        };
        steps.iter().enumerate().find_map(|(k, step)| {
            let Comm::Assign(x, e) = step.form() else { return None };
            let before = sequence(steps[..k].to_vec());
            let rest = sequence([&steps[..k], &steps[k + 1..]].concat());
            let mut varying: BTreeSet<_> = rest.assigned_variables();
            varying.extend(counter.cloned());
            let is_invariant = !varying.contains(x)
                && varying.is_disjoint(&e.free_variables())
                && (!e.free_variables().contains(x) || self.has(Bug::HoistAccumulator));
            let is_unseen = (!before.free_variables().contains(x) || self.has(Bug::HoistPastUse))
                && (!runs.free_variables().contains(x) || self.has(Bug::HoistTested))
                && (cannot_fail(&before) || self.has(Bug::HoistPastFail));
            (is_invariant && is_unseen).then(|| match seq(step.clone(), looping(rest)) {
                hoisted if self.has(Bug::HoistUnguarded) => hoisted,
                hoisted => if_then_else(runs.clone(), hoisted, skip()),
            })
        })
    }

    /// `while b do (c; if b then c)`
    fn unroll_while(self, b: &Assertion, c: Command) -> Command {
        let again = match c.clone() {
            c if c.size() > LARGEST_BODY || c == skip() => return while_do(b.clone(), c),
            c if self.has(Bug::UnrollUntested) => c,
            c => if_then_else(b.clone(), c, skip()),
        };
        while_do(b.clone(), seq(c, again))
    }

    /// `newvar i := first in c; …; newvar i := last in c`
    fn unroll_for(self, i: &Name, range: [&Expression; 2], c: &Command) -> Option<Command> {
        let (first, last) = (constant(range[0])?, constant(range[1])?);
        let count = (last - first + 1).to_i64()?;
        let count = if self.has(Bug::UnrollEmptyRange) { count.max(1) } else { count };
        let is_steady = !c.assigned_variables().contains(i) || self.has(Bug::UnrollAssignedCounter);
        let copy = |k| match first + k {
            value if self.has(Bug::UnrollLeaksCounter) => seq(assign(i, value), c.clone()),
            value => newvar(i, value, c.clone()),
        };
        (is_steady && count <= MOST_COPIES && c.size() <= LARGEST_BODY)
            .then(|| sequence((0..count).map(copy)))
    }
}

fn cannot_fail(command: &Command) -> bool {
    match command.form() {
        Comm::Skip | Comm::Assign(..) | Comm::AssignAll(_) | Comm::Update(..) => true,
        Comm::Sequence(commands) => commands.iter().all(cannot_fail),
        Comm::If(_, c, d) => cannot_fail(c) && cannot_fail(d),
        Comm::While(_, c) | Comm::For(.., c) | Comm::NewVar(.., c) => cannot_fail(c),
        _ => false,
    }
}
