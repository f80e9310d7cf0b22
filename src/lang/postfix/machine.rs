//! What a stack transformer acts on, and the fixed point that gives `exec` its meaning.
//!
//! `exec` applies a value to the stack, so with `dup` its equation is recursive. With κ for the
//! transformers that are still to be applied, the recursive call is in tail position:
//!
//! ```text
//! F w ⟨κ, s⟩ = w ⟨t . κ′, s′⟩   if κ takes s to an exec of t, on s′, with κ′ left over
//!            = κ s              if it comes to no exec
//! ```
//!
//! So fix F runs in constant stack. A call in tail position adds nothing to κ.

use super::prover::{Prover, Watched};
use super::{Closure, Stack, Value};
use crate::check::outcome::{Cause, Halt};
use crate::domain::{Meter, Turn, iterate};
use crate::store::Int;
use crate::syntax::Span;

/// The meaning of one command: a stack transformer that works in place.
pub(super) type Primitive = Box<dyn Fn(&mut Machine) -> Result<(), Halt> + Send + Sync>;

/// Commands, with their places, of which only the last may be an `exec`.
pub(super) struct Stretch(pub Box<[(Primitive, Option<Span>)]>);

/// What is left of a transformer: its stretches from `next` on.
#[derive(Clone)]
pub(super) struct Rest {
    pub closure: Closure,
    pub next: usize,
}

/// A point ⟨κ, s⟩ of the functional.
pub(super) struct Machine<'a> {
    pub values: Watched<Value>,
    pub pending: Watched<Rest>,
    /// What the last `exec` asked for.
    called: Option<Closure>,
    /// How many times the value of an integer has steered the run.
    pub decisions: u64,
    pub meter: &'a mut Meter,
}

/// The fuel for a command, a stretch and a value of the first stack.
const COMMAND: u64 = 10;
const STRETCH: u64 = 20;
const VALUE: u64 = 8;
/// The bytes of a place on either stack, whose vector may be half empty.
const SLOT: u64 = 32;

const SHORT_STACK: Cause = Cause::Other("too few values on the stack");
const NOT_INTEGER: Cause = Cause::Other("expected an integer, found a sequence");
const NOT_SEQUENCE: Cause = Cause::Other("expected a sequence, found an integer");
const NO_SUCH_VALUE: Cause = Cause::Other("the index is not that of a value on the stack");

/// (fix F) ⟨t, s⟩
pub(super) fn apply(t: &Closure, stack: Stack, meter: &mut Meter) -> Result<Stack, Halt> {
    let depth = meter.budget().depth_limit();
    meter.spend(VALUE * stack.values.len() as u64)?;
    meter.hold(stack.values.iter().map(bytes).sum())?;
    let (values, pending) = (Watched::new(stack.values), Watched::new(Vec::new()));
    let mut machine = Machine { values, pending, called: None, decisions: 0, meter };
    let ending = machine.defer(Rest { closure: t.clone(), next: 0 }).and_then(|()| {
        iterate(&mut machine, depth, Prover::STRIDE, Machine::turn, |_| Prover::new())
    });
    let values = machine.values.into_vec();
    let frames = machine.pending.into_vec().len() as u64;
    machine.meter.release(values.iter().map(bytes).sum::<u64>() + SLOT * frames);
    ending.map(|()| Stack { values })
}

impl Machine<'_> {
    /// F: runs to the next `exec`, or to the end.
    fn turn(&mut self) -> Result<Turn, Halt> {
        while let Some(Rest { closure, next }) = self.pending.pop() {
            self.meter.release(SLOT);
            let commands = &closure.0.stretches[next].0;
            self.meter.spend(STRETCH)?;
            for (command, place) in commands {
                self.meter.spend(COMMAND)?;
                command(self).map_err(|halt| halt.at(*place))?;
            }
            if let Some(callee) = self.called.take() {
                self.defer(Rest { closure, next: next + 1 })?;
                self.defer(Rest { closure: callee, next: 0 })?;
                return Ok(Turn::Again);
            }
        }
        Ok(Turn::Done)
    }

    /// Adds to κ, unless nothing is left to do.
    #[inline]
    fn defer(&mut self, rest: Rest) -> Result<(), Halt> {
        if rest.next < rest.closure.0.stretches.len() {
            self.meter.hold(SLOT)?;
            self.pending.push(rest);
        }
        Ok(())
    }

    /// Applies `t` next. It ends a stretch.
    #[inline]
    pub fn call(&mut self, t: Closure) {
        self.called = Some(t);
    }

    #[inline]
    pub fn push(&mut self, value: Value) -> Result<(), Halt> {
        self.meter.hold(bytes(&value))?;
        self.values.push(value);
        Ok(())
    }

    #[inline]
    pub fn pop(&mut self) -> Result<Value, Halt> {
        let value = self.values.pop().ok_or(SHORT_STACK)?;
        self.meter.release(bytes(&value));
        Ok(value)
    }

    #[inline]
    pub fn pop_int(&mut self) -> Result<Int, Halt> {
        if let Value::Integer(n) = self.pop()? { Ok(n) } else { Err(NOT_INTEGER.into()) }
    }

    /// Pops an integer whose value may steer the run: a test, an index or a divisor.
    #[inline]
    pub fn pop_decisive(&mut self) -> Result<Int, Halt> {
        self.decisions += 1;
        self.pop_int()
    }

    #[inline]
    pub fn pop_sequence(&mut self) -> Result<Closure, Halt> {
        if let Value::Sequence(t) = self.pop()? { Ok(t) } else { Err(NOT_SEQUENCE.into()) }
    }

    /// The `N` values on top, of which the topmost is last.
    #[inline]
    pub fn top<const N: usize>(&mut self) -> Result<&mut [Value; N], Halt> {
        Ok(self.values.top(N).and_then(|top| top.first_chunk_mut()).ok_or(SHORT_STACK)?)
    }

    /// The integer at `index`, which counts from 1 at the top.
    #[inline]
    pub fn int_at(&mut self, index: &Int) -> Result<Int, Halt> {
        match index.to_usize().and_then(|index| self.values.top(index)?.first()) {
            Some(Value::Integer(n)) => Ok(n.clone()),
            Some(Value::Sequence(_)) => Err(NOT_INTEGER.into()),
            None => Err(NO_SUCH_VALUE.into()),
        }
    }
}

/// What a value on the stack is counted as. Copies of a big number count in full.
#[inline]
pub(super) fn bytes(value: &Value) -> u64 {
    match value {
        Value::Integer(n) => SLOT + n.heap_bytes(),
        Value::Sequence(_) => SLOT,
    }
}
