//! Propagation of constants and copies: a forward pass.

use std::collections::BTreeMap;

use kleene::Name;
use kleene::imp::build::{
    assign, for_do, if_then_else, newvar, repeat_until, sequence, skip, update, var, while_do,
};
use kleene::imp::{BoolExp, Comm, Command, Expression, IntExp};

use super::{Bug, Optimiser};

/// The variables that are known to equal a constant or another variable.
#[derive(Clone, Default)]
pub struct Facts(BTreeMap<Name, Expression>);

impl Facts {
    pub fn get(&self, x: &Name) -> Option<&Expression> {
        self.0.get(x)
    }

    pub fn forget(&mut self, x: &Name) {
        self.0.retain(|y, value| y != x && *value != var(x));
    }

    fn forget_assigned(&mut self, c: &Command) {
        c.assigned_variables().iter().for_each(|x| self.forget(x));
    }

    fn learn(&mut self, x: &Name, e: &Expression) {
        self.forget(x);
        if matches!(e.form(), IntExp::Constant(_) | IntExp::Variable(_)) {
            self.0.insert(x.clone(), e.clone());
        }
    }

    fn keep_common(&mut self, other: &Self) {
        self.0.retain(|x, value| other.get(x) == Some(value));
    }
}

impl Optimiser {
    /// Takes what is known before the command, and leaves what is known after it.
    pub(super) fn propagate(self, command: &Command, facts: &mut Facts) -> Command {
        match command.form() {
            Comm::Assign(x, e) => {
                let (e, mut stale) = (self.fold(e, facts), facts.clone());
                facts.learn(x, &e);
                if self.has(Bug::StaleCopy) {
                    stale.0.remove(x);
                    facts.0.append(&mut stale.0);
                }
                assign(x, e)
            }
            Comm::AssignAll(pairs) => {
                let mut folded = Vec::new();
                for (x, e) in pairs {
                    let e = self.fold(e, facts);
                    if self.has(Bug::OrderedAssignment) {
                        facts.learn(x, &e);
                    }
                    folded.push((x.clone(), e));
                }
                facts.forget_assigned(command);
                Comm::AssignAll(folded).into()
            }
            Comm::Update(array, i, e) => update(array, self.fold(i, facts), self.fold(e, facts)),
            Comm::Sequence(commands) => sequence(commands.iter().map(|c| self.propagate(c, facts))),
            Comm::If(b, c, d) => {
                let b = self.fold_test(b, facts);
                if let BoolExp::Constant(holds) = b.form() {
                    return self.propagate(if *holds { c } else { d }, facts);
                }
                let mut otherwise = facts.clone();
                let (c, d) = (self.propagate(c, facts), self.propagate(d, &mut otherwise));
                if !self.has(Bug::OneSidedJoin) {
                    facts.keep_common(&otherwise);
                }
                if_then_else(b, c, d)
            }
            Comm::While(b, c) => {
                let before = facts.clone();
                facts.forget_assigned(c);
                let b = self.fold_test(b, facts);
                let mut inner = if self.has(Bug::StaleInLoop) { before } else { facts.clone() };
                match b.form() {
                    BoolExp::Constant(false) => skip(),
                    _ => while_do(b, self.propagate(c, &mut inner)),
                }
            }
            Comm::Repeat(c, b) => {
                facts.forget_assigned(c);
                repeat_until(self.propagate(c, facts), self.fold_test(b, facts))
            }
            Comm::For(i, first, last, c) => {
                let (first, last) = (self.fold(first, facts), self.fold(last, facts));
                facts.forget_assigned(command);
                let mut inner = facts.clone();
                if !self.has(Bug::CounterCapture) {
                    inner.forget(i);
                }
                for_do(i, first, last, self.propagate(c, &mut inner))
            }
            Comm::NewVar(x, e, c) => {
                let e = self.fold(e, facts);
                facts.learn(x, &e);
                let c = self.propagate(c, facts);
                if !self.has(Bug::LocalLeaks) {
                    facts.forget(x);
                }
                newvar(x, e, c)
            }
            Comm::NewArray(array, first, last, e, c) => {
                let [first, last, e] = [first, last, e].map(|e| self.fold(e, facts));
                Comm::NewArray(array.clone(), first, last, e, self.propagate(c, facts)).into()
            }
            Comm::Catch(label, c, handler) => {
                let mut failed = facts.clone();
                if !self.has(Bug::StaleInHandler) {
                    failed.forget_assigned(c);
                }
                let (c, handler) = (self.propagate(c, facts), self.propagate(handler, &mut failed));
                facts.keep_common(&failed);
                Comm::Catch(label.clone(), c, handler).into()
            }
            _ => {
                facts.forget_assigned(command);
                command.clone()
            }
        }
    }
}
