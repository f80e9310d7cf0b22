//! Calls in a guided run. A recursion counts as a loop, whose turns are its pending calls.

use std::mem::swap;
use std::sync::Arc;

use super::algebra::Distances;
use super::run::{Run, Traced, traced};
use crate::domain::{Limit, Nested};
use crate::lang::imp::Call;
use crate::lang::imp::semantics::linking::Linked;
use crate::lang::imp::syntax::Use;
use crate::lang::imp::syntax::procedure::{Argument, Sorted};
use crate::store::{Array, Int};
use crate::syntax::Parsed;

/// The fuel and the bytes for a pending call, for each of its locals, and for each level around a call.
const FUEL: u64 = 20;
const BYTES: u64 = 200;

/// The slot of a variable or of an array.
type Slot = (usize, Use);

pub(super) struct Callee {
    locals: Vec<Slot>,
    body: Nested<Traced>,
    weight: u64,
}

/// What a slot of either sort holds.
#[derive(Default)]
struct Value(Int, Option<Array>);

impl Value {
    fn swap(&mut self, &(slot, how): &Slot, run: &mut Run) {
        match how {
            Use::Number => swap(&mut self.0, &mut run.variables[slot]),
            Use::Array => swap(self.1.get_or_insert_default(), &mut run.arrays[slot]),
        }
    }
}

impl Distances {
    fn place(&mut self, (x, how): &Sorted) -> Slot {
        (if *how == Use::Array { self.array(x) } else { self.slot(x) }, *how)
    }

    pub(super) fn declare(&mut self, linked: &Arc<Linked>) -> Parsed<Traced> {
        self.linked = Some((linked.clone(), self.callees.len()));
        for routine in linked.routines.values() {
            let locals = Vec::from_iter(routine.locals.iter().map(|local| self.place(local)));
            let body = Nested::try_build(routine.height, || routine.body.fold(self))?;
            self.callees.push(Callee {
                weight: 4 + locals.len() as u64 + routine.nesting,
                locals,
                body,
            });
        }
        // The last value of a procedure's own variable is the one that it started with.
        let shared = |&slot: &usize| linked.shared.contains(&self.variables[slot]);
        self.assigned = self.assigned.iter().copied().filter(shared).collect();
        let program = Nested::try_build(linked.height, || linked.program.fold(self))?;
        self.linked = None;
        Ok(Box::new(move |run| program.enter(|c| c(run))))
    }

    pub(super) fn call_site(
        &mut self,
        call: &Call,
        inputs: Vec<Argument<Traced<Int>>>,
    ) -> Option<Traced> {
        let (linked, first) = self.linked.as_ref()?;
        let (number, parameters) =
            (first + linked.routines.get_index_of(&call.procedure)?, call.arguments.len());
        let mut value = |input: Argument<Traced<Int>>| match input {
            Argument::Number(e) => traced(move |run| Ok(Value(e(run)?, None))),
            Argument::Array(name) => {
                let slot = self.array(&name);
                traced(move |run| Ok(Value(Int::ZERO, Some(run.arrays[slot].clone()))))
            }
        };
        let inputs = Vec::from_iter(inputs.into_iter().map(&mut value));
        let outputs = Vec::from_iter(call.outputs().map(|output| self.place(&output)));
        self.assigned
            .extend(outputs.iter().filter(|(_, how)| *how == Use::Number).map(|&(slot, _)| slot));
        Some(traced(move |run| {
            let Callee { locals, body, weight } = &run.callees[number];
            let mut values = inputs.iter().map(|e| e(run)).collect::<Result<Vec<_>, _>>()?;
            if run.meter.budget().depth_limit() == Some(run.pending) {
                return Err(Limit::Depth.into());
            }
            run.meter.spend(FUEL * weight)?;
            values.resize_with(locals.len(), Value::default);
            let exchange = |values: &mut [Value], slots: &[Slot], run: &mut Run| {
                values.iter_mut().zip(slots).for_each(|(value, slot)| value.swap(slot, run));
            };
            exchange(&mut values, locals, run);
            let bytes =
                BYTES * weight + values.iter().map(|value| value.0.heap_bytes()).sum::<u64>();
            run.meter.hold(bytes)?;
            run.meter.record_turns(run.pending);
            run.pending += 1;
            let ending = body.enter(|body| body(run));
            run.pending -= 1;
            run.meter.release(bytes);
            exchange(&mut values, locals, run);
            ending.map(|()| exchange(&mut values[parameters..], &outputs, run))
        }))
    }
}
