//! The rules for procedures. A call steps to a copy of the body, among declarations of its locals.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::rest::{Form, Local, Part, Rest};
use super::rules::{After, Offer, RULE, Rules, Transitions, lift, silent};
use crate::domain::Limit;
use crate::lang::imp::domains::Halt;
use crate::lang::imp::semantics::inlining::Copied;
use crate::lang::imp::semantics::linking::Linked;
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::syntax::{Phrase, Use, well_formed};
use crate::lang::imp::{Call, Comm, Command};
use crate::store::{Array, Int, Name, State};
use crate::syntax::Parsed;

/// The fuel and the bytes for each node of a tree that the rules make and keep.
const NODE: u64 = 300;

/// The bytes that are held for a local array, whose elements are shared until they are written.
const ARRAY: u64 = 4_096;

#[derive(Default)]
pub(super) struct Calls {
    /// The procedures of each declaration that has been met, and those around the command in hand.
    linked: FxHashMap<*const Comm, Arc<Linked>>,
    around: Option<Arc<Linked>>,
    /// Equal calls have one copy, so a recursion makes only a few.
    copies: FxHashMap<(*const Linked, Call), Rc<Copied>>,
    /// The calls around the command in hand.
    pub pending: u64,
}

/// Checks that the rules apply to a command.
pub(crate) fn admit(command: &Command) -> Parsed<()> {
    Phrase::Comm(command).height()?;
    let has_calls = |c: &Command| matches!(c.form(), Comm::Call(_) | Comm::Return(_));
    if command.commands().any(has_calls) {
        well_formed(&[Phrase::Comm(command)])?;
    }
    command.commands().try_for_each(|c| match c.form() {
        Comm::Procedures(procedures, program) => Linked::new(procedures, program).map(drop),
        _ => Ok(()),
    })
}

impl Rules<'_, '_> {
    /// The steps of a program, or of the `rest` of it, with its declarations in force.
    pub fn among(
        &mut self,
        declarations: &Command,
        rest: Option<&Rest>,
        state: State,
        offer: Offer,
    ) -> Result<Transitions, Limit> {
        if !self.calls.linked.contains_key(&(declarations.form() as _)) {
            let Comm::Procedures(all, program) = declarations.form() else {
                unreachable!("declarations")
            };
            self.meter.spend(NODE * declarations.size() as u64)?;
            let linked =
                Linked::new(all, program).unwrap_or_else(|_| unreachable!("it is admitted"));
            self.calls.linked.insert(declarations.form(), linked);
        }
        let linked = self.calls.linked[&(declarations.form() as _)].clone();
        let rest = rest.cloned().unwrap_or_else(|| Rest::of(&linked.program));
        self.calls.around = Some(linked);
        let steps = self.of(&rest, state, offer)?;
        Ok(lift(steps, |after| after.within(|c| Form::Among(Part(declarations.clone()), c))))
    }

    /// ⟨call p(e; z), σ⟩ → ⟨newvar x := ⟦e⟧σ in newvar r := σ z in (c; z := r), σ⟩
    pub fn call(&mut self, call: &Call, state: State) -> Result<Transitions, Halt> {
        let linked = self.calls.around.clone().unwrap_or_else(|| unreachable!("it is admitted"));
        let key = (Arc::as_ptr(&linked), call.clone());
        if !self.calls.copies.contains_key(&key) {
            let routine = &linked.routines[&call.procedure];
            let price = NODE * (routine.size + routine.locals.len() as u64);
            self.meter.spend(price).and_then(|()| self.meter.hold(price))?;
            self.calls.copies.insert(key.clone(), linked.copy(call).into());
        }
        let Copied { locals, body, arrays } = &*self.calls.copies[&key].clone();
        let mut declared = Vec::new();
        for ((x, how), input) in locals {
            let local = match (input, how) {
                (Some(Argument::Number(e)), _) => Local::Number(self.number(e, &state)?),
                (Some(Argument::Array(array)), _) => Local::Array(state.array(array), ARRAY),
                (None, Use::Number) => Local::Number(Int::ZERO),
                (None, Use::Array) => Local::Array(Array::default(), ARRAY),
            };
            self.meter.spend(RULE)?;
            self.meter.hold(if let Local::Number(n) = &local { n.heap_bytes() } else { ARRAY })?;
            declared.push((x.clone(), local));
        }
        if self.meter.budget().depth_limit() == Some(self.calls.pending) {
            return Ok(silent(After::Bottom(Limit::Depth.into()), state));
        }
        let mut rest = Rest::of(body);
        if !arrays.is_empty() {
            rest = Form::Then(rest, Form::CopyBack(arrays.clone()).into()).into();
        }
        let scoped =
            declared.into_iter().rfold(rest, |c, (x, local)| Form::Local(x, local, c).into());
        Ok(silent(After::Rest(Form::Pending(scoped).into()), state))
    }

    pub fn pending(&mut self, c: &Rest, state: State, offer: Offer) -> Result<Transitions, Limit> {
        self.meter.spend(30 * RULE)?;
        // A search keeps every configuration, and each has its own copy of what is pending.
        self.meter.hold(if self.loops.is_none() { 4 * NODE } else { 0 })?;
        self.calls.pending += 1;
        let steps = self.of(c, state, offer);
        self.calls.pending -= 1;
        Ok(lift(steps?, |after| after.within(Form::Pending)))
    }

    pub fn copy_back(
        &mut self,
        arrays: &[(Name, Name)],
        state: State,
    ) -> Result<Transitions, Limit> {
        self.meter.spend(2 * RULE * arrays.len() as u64)?;
        let copy =
            |next: State, (outer, local): &(Name, Name)| next.with_array(outer, state.array(local));
        Ok(silent(After::Value, arrays.iter().fold(state.clone(), copy)))
    }
}
