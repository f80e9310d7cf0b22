//! Random procedures, and calls of them.

use super::generator::Sampler;
use crate::lang::imp::build::{assign, if_then_else, int, sequence, skip, var};
use crate::lang::imp::syntax::Use;
use crate::lang::imp::syntax::procedure::{Argument, Sorted};
use crate::lang::imp::{Call, Comm, Command, Feature, Procedure};
use crate::store::Name;

/// How a body returns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Leaves {
    Bare,
    WithValue,
}

/// A procedure, perhaps still without its body.
pub(super) type Callable = (Procedure, Option<Leaves>);

impl Sampler<'_> {
    /// A few procedures and a program, of about `size` statements each.
    pub fn with_procedures(&mut self, size: usize) -> Command {
        let all = Vec::from_iter(
            ["f", "g", "p"][..self.rng.usize(1..=3)].iter().map(|name| self.signature(name)),
        );
        let mut procedures = Vec::new();
        for (k, (procedure, leaves)) in all.iter().enumerate() {
            let body = self.within(
                |context| (context.callable, context.leaves) = (all[..k].to_vec(), *leaves),
                |inner| {
                    let mut steps = vec![inner.block(1 + size / 3)];
                    let callee =
                        if inner.rng.bool() { &all[k] } else { &all[inner.rng.usize(..all.len())] };
                    if inner.has(Feature::Loops) && inner.rng.bool() {
                        steps.insert(
                            inner.rng.usize(..2),
                            inner.recursion(procedure, callee).unwrap_or_else(skip),
                        );
                    }
                    sequence(steps.into_iter().chain(leaves.map(|leaves| inner.leave(leaves))))
                },
            );
            procedures.push(Procedure { body, ..procedure.clone() });
        }
        let leaves = self.one_in(4).then_some(Leaves::WithValue);
        let last = all
            .last()
            .and_then(|callee| self.call(callee))
            .map(|call| Comm::Call(call.into()).into());
        (self.context.callable, self.context.leaves) = (all, leaves);
        let program = sequence([self.program(size)].into_iter().chain(last));
        Comm::Procedures(procedures, program).into()
    }

    fn signature(&mut self, name: &str) -> Callable {
        let name =
            Name::from(name).fresh(|x| self.variables.contains(x) || self.arrays.contains(x));
        let numbers = self.variables.iter().map(|x| (x.clone(), Use::Number));
        let mut names =
            Vec::from_iter(numbers.chain(self.arrays.iter().map(|x| (x.clone(), Use::Array))));
        self.rng.shuffle(&mut names);
        let [values, results] =
            self.pick(&[[0, 0], [0, 0], [1, 0], [1, 0], [2, 0], [3, 0], [1, 1], [0, 2]]);
        names.truncate(values + results);
        let results = names.split_off(values.min(names.len()));
        let leaves = match names.len() + results.len() {
            0 if !self.one_in(4) => None,
            _ => self.pick(&[
                None,
                Some(Leaves::Bare),
                Some(Leaves::WithValue),
                Some(Leaves::WithValue),
            ]),
        };
        (Procedure { name, parameters: names, results, body: skip() }, leaves)
    }

    /// A call that may lead back. Most are made only while a variable counts down from a small number.
    fn recursion(&mut self, caller: &Procedure, callee: &Callable) -> Option<Command> {
        let mut call = self.call(callee)?;
        if self.has(Feature::Divergence) && self.one_in(6) {
            return Some(if_then_else(self.assertion(0), Comm::Call(call.into()).into(), skip()));
        } else if caller.name != callee.0.name && !self.has(Feature::Divergence) {
            return None;
        }
        let is_number = |(_, how): &&Sorted| *how == Use::Number;
        let (x, _) = caller.parameters.iter().find(is_number)?;
        let first = call.arguments.iter_mut().find(|one| matches!(one, Argument::Number(_)))?;
        *first = Argument::Number(var(x));
        let step = sequence([assign(x, var(x) - 1), Comm::Call(call.into()).into()]);
        Some(if_then_else(int(0).less_than(var(x)).and(var(x).less_than(5)), step, skip()))
    }

    /// A call, unless there are too few variables to copy back to.
    pub fn call(&mut self, (callee, leaves): &Callable) -> Option<Call> {
        let (mut arguments, mut results) = (Vec::new(), Vec::<Sorted>::new());
        for (_, how) in &callee.parameters {
            arguments.push(match how {
                Use::Number => Argument::Number(self.expression(1)),
                Use::Array => Argument::Array(self.array()?),
            });
        }
        for (_, how) in &callee.results {
            let taken = Vec::from_iter(results.iter().map(|(x, _)| x.clone()));
            let x = match how {
                Use::Number => self.within(|context| context.counters.extend(taken), Self::target),
                Use::Array => self.array().filter(|array| !taken.contains(array)),
            };
            results.push((x?, *how));
        }
        let has_target = *leaves == Some(Leaves::WithValue) && !self.one_in(6);
        let target = has_target.then(|| self.target()).flatten();
        Some(Call { procedure: callee.name.clone(), arguments, results, target })
    }

    pub fn leave(&mut self, leaves: Leaves) -> Command {
        Comm::Return((leaves == Leaves::WithValue).then(|| self.expression(1))).into()
    }
}
