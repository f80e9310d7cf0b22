//! A run: the loop that takes the tail calls of the semantics, and pays for them.
//!
//! In a continuation semantics every call is a tail call. A meaning therefore returns the call that
//! it would make, as a [`Step`], and the answer is the fixed point of taking steps.

use std::sync::Arc;

use super::denotation::{Code, Context, Next};
use super::heap::{Entry, Heap, Memo, NOTHING, Object};
use super::recurrence::symbolic::{Symbols, unmodelled};
use super::repetition::{Checkpoint, Repetition};
use super::word::Word;
use crate::domain::{Bottom, Limit, Meter, Port, Proof, Turn, iterate};
use crate::lang::kernel::observe::procedure::Origin;
use crate::lang::kernel::{Address, Stop};
use crate::store::Name;
use crate::syntax::Span;

/// A tail call. It holds all that the rest of the run can reach, but the handlers and the store.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// κ v
    Return(Address, Word),
    /// p δ κ, with the caller's environment if a procedure may look at it.
    Call { procedure: Address, argument: Word, caller: Address, k: Address },
    /// ⟦e⟧ρκ
    Enter { entry: Entry, env: Address, k: Address },
    /// κ v, under the handlers that the control point κ had.
    Throw(Address, Word),
}

impl Step {
    pub(crate) fn addresses(self) -> Vec<Address> {
        let of = |word: Word| word.address().unwrap_or(NOTHING);
        match self {
            Self::Return(k, word) | Self::Throw(k, word) => vec![k, of(word)],
            Self::Call { procedure, argument, caller, k } => {
                vec![k, procedure, of(argument), caller]
            }
            Self::Enter { env, k, .. } => vec![k, env],
        }
    }
}

/// The fuel for a step, beyond the `work` that its equations count.
const STEP: u64 = 20;
/// The bytes that may be made before the first collection, and at least between any two.
const NURSERY: u64 = 128 << 10;

/// The state of a run.
pub(crate) struct Machine<'a> {
    pub(crate) code: &'a Arc<Code>,
    pub heap: Heap,
    pub meter: &'a mut Meter,
    pub(crate) port: &'a mut dyn Port,
    /// Fuel that is owed, and paid at the next step.
    pub work: u64,
    pub(crate) handlers: Address,
    /// What Rust holds on to between steps.
    pub(crate) roots: Vec<Address>,
    /// The run that this one goes on from.
    pub(crate) origin: Option<&'a Origin>,
    /// The last application in the user's text.
    pub(crate) site: Option<Span>,
    /// Once a probe has begun, the exception that it raises and handles, by number and by name.
    pub(crate) probed: Option<(u32, Option<Name>)>,
    pub(crate) leaves: usize,

    /// Changes to the store or the handlers, reads and writes.
    pub(crate) changes: u64,
    pub(crate) throws: u64,
    /// Uses of the store, the handlers or the continuation.
    pub(crate) accesses: u64,
    pub(crate) checkpoint: Option<Checkpoint>,
    /// Whether it is evaluating a part of a lazy answer, after which the run goes on even from ⊥.
    pub(crate) is_in_a_part: bool,
    /// What its integers stand for, if it runs for a proof of ⊥.
    pub(crate) symbols: Option<&'a mut Symbols>,

    /// The size of heap at which to collect.
    pub(crate) due: u64,
    /// The bytes held on the meter.
    held: u64,
}

/// A machine with the step that it is to take.
pub(crate) struct Running<'m, 'a> {
    pub machine: &'m mut Machine<'a>,
    pub step: Step,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(code: &'a Arc<Code>, port: &'a mut dyn Port, meter: &'a mut Meter) -> Self {
        Self {
            code,
            heap: Heap::new(),
            meter,
            port,
            work: 0,
            handlers: NOTHING,
            roots: Vec::new(),
            origin: None,
            site: None,
            probed: None,
            leaves: 0,
            changes: 0,
            throws: 0,
            accesses: 0,
            checkpoint: None,
            is_in_a_part: false,
            symbols: None,
            due: NURSERY,
            held: 0,
        }
    }

    /// Takes steps until a value reaches the last continuation.
    pub(crate) fn complete(&mut self, first: impl FnOnce(&mut Self) -> Next) -> Result<Word, Stop> {
        let result = first(self).and_then(|step| {
            let mut running = Running { machine: self, step };
            let turn = |running: &mut Running| {
                if let Step::Return(NOTHING, _) = running.step {
                    return Ok::<_, Stop>(Turn::Done);
                }
                running.step = running.machine.take(running.step)?;
                Ok(Turn::Again)
            };
            // A depth cuts recursive definitions off, and not steps.
            iterate(&mut running, None, Repetition::PATIENCE, turn, |_| Repetition::new())?;
            running.machine.pay()?;
            match running.step {
                Step::Return(_, value) => Ok(value),
                _ => unreachable!("iteration ends without an error only at the last continuation"),
            }
        });
        // Nothing that was pending is any longer.
        (self.handlers, self.checkpoint) = (NOTHING, None);
        self.throws += 1;
        result.map_err(|stop| stop.at(self.site))
    }

    #[inline(always)]
    pub(super) fn take(&mut self, step: Step) -> Next {
        self.work += STEP;
        self.pay()?;
        if self.heap.bytes() > self.due {
            self.collect(step)?;
        }
        let code = &**self.code;
        match step {
            Step::Return(k, value) => match self.heap[k] {
                Object::Frame { entry, env, held, next } => {
                    code.continuations[entry as usize](self, Context { env, held, k: next }, value)
                }
                Object::Update { thunk, effects, next } => {
                    self.memoise(thunk, effects, value);
                    Ok(Step::Return(next, value))
                }
                Object::Restore { handlers, next } => {
                    self.handlers = handlers;
                    self.changes += 1;
                    Ok(Step::Return(next, value))
                }
                _ => unreachable!("a continuation is a frame"),
            },
            Step::Call { procedure, argument, caller, k } => {
                let Object::Closure { entry, env } = self.heap[procedure] else {
                    unreachable!("an operator is checked before it is called")
                };
                self.unfold(env)?;
                (code.procedures[entry as usize].body)(self, [env, caller], argument, k)
            }
            Step::Enter { entry, env, k } => {
                self.unfold(env)?;
                code.expressions[entry as usize].run(self, env, k)
            }
            Step::Throw(control, value) => Ok(Step::Return(self.leave_for(control), value)),
        }
    }

    /// Takes on the handlers of a control point, and gives its continuation.
    pub(crate) fn leave_for(&mut self, control: Address) -> Address {
        let Object::Control { k, handlers } = self.heap[control] else {
            unreachable!("a control point is checked before it is thrown to")
        };
        self.handlers = handlers;
        self.throws += 1;
        k
    }

    /// The exception that a number stands for in this run.
    pub(crate) fn exception(&self, number: u32) -> u32 {
        self.probed.as_ref().filter(|_| number == 0).map_or(number, |probed| probed.0)
    }

    /// The continuation as a value.
    pub(crate) fn capture(&mut self, k: Address) -> Address {
        self.accesses += 1;
        self.heap.add(Object::Control { k, handlers: self.handlers })
    }

    /// A count that stands still only while the store, the handlers and all that is pending do.
    pub(crate) fn epoch(&self, memo: Memo) -> u64 {
        if memo == Memo::Once { self.throws } else { self.throws + self.changes }
    }

    pub(super) fn effects(&self) -> u64 {
        self.changes + self.throws + self.accesses
    }

    /// The value that a word stands for, or else its thunk, which has not run.
    #[inline(always)]
    pub(crate) fn value(&self, word: Word) -> Result<Word, Address> {
        match word {
            Word::Delayed(thunk) => match self.heap[thunk] {
                Object::Evaluated(value) => Ok(value),
                _ => Err(thunk),
            },
            value => Ok(value),
        }
    }

    /// Gives `k` the value that a word stands for.
    #[inline]
    pub(crate) fn force(&mut self, word: Word, k: Address) -> Next {
        self.value(word)
            .map_or_else(|thunk| self.begin(thunk, k), |value| Ok(Step::Return(k, value)))
    }

    /// Runs a thunk that has no value yet.
    pub(crate) fn begin(&mut self, thunk: Address, k: Address) -> Next {
        let Object::Thunk { entry, env, memo, since } = self.heap[thunk] else {
            return Err(unmodelled());
        };
        let now = Some(self.epoch(memo));
        if since == now {
            return Err(self.circular(entry, memo).into());
        }
        self.heap[thunk] = Object::Thunk { entry, env, memo, since: now };
        let k = self.heap.add(Object::Update { thunk, effects: self.effects(), next: k });
        self.work += 10;
        Ok(Step::Enter { entry, env, k })
    }

    /// The ⊥ of a thunk that demands itself.
    #[cold]
    fn circular(&self, entry: Entry, memo: Memo) -> Bottom {
        if self.meter.budget().depth_limit().is_some() {
            return Limit::Depth.into();
        }
        let place = self.code.expressions[entry as usize].span.map(|span| format!(" at {span}"));
        let proof = if memo == Memo::Once { Proof::Definition } else { Proof::Repetition };
        let place = place.unwrap_or_default();
        Bottom::proved(proof, format!("the expression{place} needs its own value"))
    }

    fn memoise(&mut self, thunk: Address, effects: u64, value: Word) {
        let observable = self.effects() != effects;
        match &mut self.heap[thunk] {
            Object::Thunk { memo: Memo::IfUnobservable, since, .. } if observable => *since = None,
            object => {
                *object = Object::Evaluated(value);
                self.changes += u64::from(observable);
            }
        }
    }

    /// Spends the fuel that is owed.
    #[inline(always)]
    pub(crate) fn pay(&mut self) -> Result<(), Limit> {
        self.meter.spend(std::mem::take(&mut self.work))
    }

    /// Collects, and holds all that the heap may grow to before the next time. When that is does not
    /// depend on the budget, so neither does the fuel that it takes.
    #[cold]
    fn collect(&mut self, step: Step) -> Result<(), Limit> {
        let roots = [&step.addresses(), &self.roots, &[self.handlers][..]].concat();
        let wanted = self.checkpoint.map(|checkpoint| checkpoint.step.addresses());
        if !self.heap.collect(roots, wanted.unwrap_or_default()) {
            self.checkpoint = None;
        }
        let (live, extent) = (self.heap.bytes(), self.heap.extent());
        self.meter.spend(extent / 16 + live / 4)?;
        self.due = (2 * live).max(live + NURSERY).max(extent);
        if self.due > Heap::MOST_BYTES {
            return Err(Limit::Memory);
        }
        self.meter.release(std::mem::take(&mut self.held));
        self.meter.hold(self.due)?;
        self.held = self.due;
        Ok(())
    }
}

impl Drop for Machine<'_> {
    fn drop(&mut self) {
        self.meter.release(self.held);
    }
}
