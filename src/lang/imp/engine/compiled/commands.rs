//! The equations for commands.

use std::sync::Arc;

use super::cells::{BIG, Cells, Row};
use super::expressions::{Big, Exact, Number, Truth};
use super::frame::{Flow, Frame, Stop};
use super::shapes::{Atom, Context, Quick};
use super::watch::LoopWatch;
use super::{Compiler, SCRATCH};
use crate::domain::{Limit, Turn, iterate_counting};
use crate::lang::imp::domains::{catches, write_outside};
use crate::lang::imp::prover::Prover;
use crate::lang::imp::semantics::linking::Linked;
use crate::lang::imp::semantics::metered::spelling;
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{Algebra, Call, Command, ExpressionAlgebra};
use crate::store::{Int, Name};
use crate::syntax::Parsed;

pub(super) type Code = Exact<()>;

/// The meaning of a command: steps to take in order, and the most fuel that they need outside
/// their loops. The loop around a block, or the whole run, pays for it in advance.
pub(super) struct Block {
    steps: Vec<Step>,
    pub cost: u64,
}

struct Step {
    code: Code,
    /// The step once more, if it is `x := y + k`. That is so common and so small that a block
    /// does it without a call.
    offset: Option<Offset>,
}

#[derive(Clone, Copy)]
struct Offset {
    x: usize,
    y: usize,
    k: i64,
}

impl Block {
    pub fn new(cost: u64, step: impl Fn(&mut Frame) -> Flow + Send + Sync + 'static) -> Self {
        Self { steps: vec![Step { code: Box::new(step), offset: None }], cost }
    }

    #[inline(always)]
    pub fn run(&self, frame: &mut Frame) -> Flow {
        for step in &self.steps {
            if let Some(Offset { x, y, k }) = step.offset
                && let Some(n) = frame.store.variables.word(y)
                && let Some(n) = n.checked_add(k)
                && frame.store.variables.set_word(x, n).is_some()
            {
                continue;
            }
            (step.code)(frame)?;
        }
        Ok(())
    }
}

impl Algebra for Compiler {
    type Comm = Block;

    fn identify(&mut self, node: &Command) {
        self.here = node.clone();
    }

    fn skip(&mut self) -> Block {
        Block { steps: Vec::new(), cost: 0 }
    }

    fn assign(&mut self, x: &Name, e: Number) -> Block {
        let slot = self.slot(x);
        let exact: Code = match e.exact {
            Big::OnSlot(own, operator, f) if own == slot => Box::new(move |frame| {
                frame.meter.spend(20)?;
                let (b, a) = (f(frame)?, frame.store.variables.take(slot, &mut frame.meter));
                let n = frame.apply(operator, a, &b)?;
                frame.set(slot, n)
            }),
            other => {
                let e = other.closure();
                Box::new(move |frame| e(frame).and_then(|n| frame.set(slot, n)))
            }
        };
        let offset = e.quick.as_offset().map(|(y, k)| Offset { x: slot, y, k });
        let mut block = e.quick.plug_into(Assignment { slot, exact, cost: e.cost + 1 });
        block.steps.iter_mut().for_each(|step| step.offset = offset);
        block
    }

    /// Each value waits in a scratch slot until all are known. The last need not, unless an earlier
    /// one goes to the same variable.
    fn assign_all(&mut self, mut assignments: Vec<(&Name, Number)>) -> Block {
        let is_distinct =
            |(last, _): &(&Name, _)| assignments.iter().filter(|(x, _)| x == last).count() == 1;
        let last =
            if assignments.last().is_some_and(is_distinct) { assignments.pop() } else { None };
        let (mut steps, mut moves) = (Vec::new(), Vec::new());
        for (place, (x, e)) in assignments.into_iter().enumerate() {
            let scratch = Name::from(format!("{SCRATCH}{place}"));
            steps.push(self.assign(&scratch, e));
            let value = self.variable(&scratch);
            moves.push(self.assign(x, value));
        }
        steps.extend(last.map(|(x, e)| self.assign(x, e)).into_iter().chain(moves));
        self.sequence(steps)
    }

    fn update(&mut self, name: &Name, index: Number, e: Number) -> Block {
        let (array, name, here) = (self.array(name), name.clone(), self.here.span());
        let (place, value) = (index.exact.closure(), e.exact.closure());
        let exact: Code = Box::new(move |frame| {
            let (index, n, row) = (place(frame)?, value(frame)?, &mut frame.store.arrays[array]);
            frame.meter.spend(20 + index.heap_bytes() / 8)?;
            let outside = || write_outside(here, &name, &index, [row.lower.clone(), row.upper()]);
            let cell = row.cell(&index).ok_or_else(outside)?;
            Ok(row.cells.set(cell, n, &mut frame.meter)?)
        });
        let update = Update { array, exact, cost: index.cost + e.cost + 4 };
        index.quick.atom().plug_into(UpdateOf(update, e.quick.atom()))
    }

    fn sequence(&mut self, commands: Vec<Block>) -> Block {
        let cost = commands.iter().map(|block| block.cost).sum();
        // A long block is called, not copied, or deep nests of sequences would take quadratic time.
        let steps = |block: Block| match block.steps.len() {
            ..=256 => block.steps,
            _ => Block::new(0, move |frame| block.run(frame)).steps,
        };
        Block { steps: commands.into_iter().flat_map(steps).collect(), cost }
    }

    fn conditional(&mut self, b: Truth, c: Block, d: Block) -> Block {
        b.quick.plug_into(Conditional {
            exact: b.exact,
            cost: b.cost + c.cost.max(d.cost) + 1,
            arms: [c, d],
        })
    }

    fn while_do(&mut self, b: Truth, c: Block) -> Block {
        b.quick.plug_into(While {
            index: self.next_loop(),
            exact: b.exact,
            cost: b.cost + c.cost + 1,
            body: c,
        })
    }

    fn repeat_until(&mut self, c: Block, b: Truth) -> Block {
        let (index, cost) = (self.next_loop(), b.cost + c.cost + 2);
        let (b, exact) = (b.quick.boxed(), b.exact);
        Block::new(3, move |frame| {
            let mut turns = 0;
            frame.least_fixed_point(index, |frame| {
                frame.meter.spend(cost)?;
                c.run(frame)?;
                // The last turn does not go again, but it is one.
                turns += 1;
                frame.meter.record_turns(turns);
                Ok(if frame.test(&b, &exact)? { Turn::Done } else { Turn::Again })
            })
        })
    }

    fn newvar(&mut self, x: &Name, e: Number, c: Block) -> Block {
        let first = e.quick.as_constant().filter(|&word| word != BIG);
        let (slot, cost, e) = (self.slot(x), e.cost + c.cost + 8, e.closure());
        Block::new(cost, move |frame| {
            // Most declarations in a procedure are of this kind: they hold the value of a call.
            if let (Some(mut word), Some(_)) = (first, frame.store.variables.word(slot)) {
                frame.store.variables.swap_word(slot, &mut word);
                let ending = c.run(frame);
                frame.store.variables.swap_word(slot, &mut word);
                return ending;
            }
            let n = e(frame)?;
            frame.with_local(slot, n, |frame| c.run(frame))
        })
    }

    fn newarray(&mut self, name: &Name, [a, b]: [Number; 2], e: Number, c: Block) -> Block {
        let (array, cost) = (self.array(name), a.cost + b.cost + e.cost + c.cost + 60);
        let [a, b, e] = [a, b, e].map(Number::closure);
        Block::new(cost, move |frame| {
            let (lower, upper, fill) = (a(frame)?, b(frame)?, e(frame)?);
            let big = lower.heap_bytes() + upper.heap_bytes() + fill.heap_bytes();
            let length = (upper - &lower + 1).max(Int::ZERO).to_usize().ok_or(Limit::Memory)?;
            let bytes = (length as u64).saturating_mul(8).saturating_add(big);
            frame.meter.hold(bytes)?;
            frame.meter.spend(bytes / 4)?;
            let fresh = Row { lower, cells: Cells::allocate(length, fill)? };
            let outer = std::mem::replace(&mut frame.store.arrays[array], fresh);
            let ending = c.run(frame);
            let inner = std::mem::replace(&mut frame.store.arrays[array], outer);
            frame.meter.release(bytes + inner.cells.big_bytes());
            ending
        })
    }

    fn assign_array(&mut self, name: &Name, elements: Vec<Number>) -> Option<Block> {
        let (array, cost) = (self.array(name), elements.iter().map(|e| e.cost + 20).sum::<u64>());
        let elements: Vec<_> = elements.into_iter().map(Number::closure).collect();
        Some(Block::new(cost + 60, move |frame| {
            let mut cells = Cells::allocate(elements.len(), Int::ZERO)?;
            for (cell, e) in elements.iter().enumerate() {
                cells.set(cell, e(frame)?, &mut frame.meter)?;
            }
            let old =
                std::mem::replace(&mut frame.store.arrays[array], Row { lower: Int::ZERO, cells });
            frame.meter.release(old.cells.big_bytes());
            Ok(())
        }))
    }

    fn fail(&mut self, label: Option<&Name>) -> Block {
        let label = label.cloned();
        Block::new(20, move |_| Err(Box::new(Stop::Abort(label.clone()))))
    }

    fn catch(&mut self, label: Option<&Name>, c: Block, d: Block) -> Block {
        let (cost, label) = (c.cost + d.cost + 2 + label.map_or(0, spelling), label.cloned());
        let is_caught = move |stop: &Stop| matches!(stop, Stop::Abort(raised) if catches(label.as_ref(), raised.as_ref()));
        Block::new(cost, move |frame| match c.run(frame) {
            Err(stop) if is_caught(&stop) => d.run(frame),
            ending => ending,
        })
    }

    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Parsed<Block>> {
        Some(self.declare(linked))
    }

    fn call(&mut self, call: &Call, inputs: Vec<Argument<Number>>) -> Option<Block> {
        self.call_site(call, inputs)
    }

    fn write(&mut self, e: Number) -> Option<Block> {
        let (cost, e) = (e.cost + 5, e.closure());
        Some(Block::new(cost, move |frame| {
            let n = e(frame)?;
            frame.meter.record_event();
            Ok(frame.port.write(n, &mut frame.meter)?)
        }))
    }

    fn read(&mut self, x: &Name) -> Option<Block> {
        let slot = self.slot(x);
        Some(Block::new(5, move |frame| {
            frame.meter.record_event();
            let n = frame.port.read(&mut frame.meter)?.ok_or_else(|| Box::new(Stop::Waiting))?;
            frame.set(slot, n)
        }))
    }
}

impl Compiler {
    fn next_loop(&mut self) -> usize {
        let linked = self.linked.as_ref().map(|(linked, _)| linked.clone());
        self.loops.push(Prover::new(self.arithmetic, self.here.clone()).calling(linked));
        self.loops.len() - 1
    }
}

impl Frame<'_> {
    /// Runs the loop with this index, whose functional is `step`.
    #[inline(always)]
    fn least_fixed_point(
        &mut self,
        index: usize,
        step: impl FnMut(&mut Self) -> Flow<Turn>,
    ) -> Flow {
        let (depth, patience) = (self.meter.budget().depth_limit(), self.patience[index]);
        let (flow, turns) =
            iterate_counting(self, depth, patience, step, |_| LoopWatch::new(index));
        self.meter.record_turns(turns);
        flow
    }

    /// The value of a test, from the quick form if that can give it.
    #[inline(always)]
    fn test(&mut self, quick: &impl Quick<bool>, exact: &Exact<bool>) -> Flow<bool> {
        match quick.get(&self.store) {
            Some(value) => Ok(value),
            None => self.exactly(exact),
        }
    }

    #[cold]
    #[inline(never)]
    fn exactly<T>(&mut self, exact: &Exact<T>) -> Flow<T> {
        exact(self)
    }
}

/// `x := e`, for any shape of e.
struct Assignment {
    slot: usize,
    exact: Code,
    cost: u64,
}

impl Context<i64> for Assignment {
    type Whole = Block;

    fn fill(self, e: impl Quick<i64>) -> Block {
        let Self { slot, exact, cost } = self;
        Block::new(cost, move |frame| {
            let written = e.get(&frame.store).and_then(|n| frame.store.variables.set_word(slot, n));
            written.map_or_else(|| frame.exactly(&exact), Ok)
        })
    }
}

/// `A(i) := e`, for any shapes of i and then of e.
struct Update {
    array: usize,
    exact: Code,
    cost: u64,
}

struct UpdateOf(Update, Atom);

struct UpdateAt<I>(Update, I);

impl Context<i64> for UpdateOf {
    type Whole = Block;

    fn fill(self, index: impl Quick<i64>) -> Block {
        self.1.plug_into(UpdateAt(self.0, index))
    }
}

impl<I: Quick<i64>> Context<i64> for UpdateAt<I> {
    type Whole = Block;

    fn fill(self, e: impl Quick<i64>) -> Block {
        let Self(Update { array, exact, cost }, index) = self;
        Block::new(cost, move |frame| {
            let store = &mut frame.store;
            let mut write = || {
                let (index, n, row) =
                    (index.get(store)?, e.get(store)?, store.arrays.get_mut(array)?);
                row.cells.set_word(row.cell_for_word(index)?, n)
            };
            write().map_or_else(|| frame.exactly(&exact), Ok)
        })
    }
}

/// `if b then c else d`, for any shape of b.
struct Conditional {
    exact: Exact<bool>,
    arms: [Block; 2],
    cost: u64,
}

impl Context<bool> for Conditional {
    type Whole = Block;

    fn fill(self, b: impl Quick<bool>) -> Block {
        let Self { exact, arms: [c, d], cost } = self;
        Block::new(
            cost,
            move |frame| if frame.test(&b, &exact)? { c.run(frame) } else { d.run(frame) },
        )
    }
}

/// `while b do c`, for any shape of b.
struct While {
    index: usize,
    exact: Exact<bool>,
    body: Block,
    cost: u64,
}

impl Context<bool> for While {
    type Whole = Block;

    fn fill(self, b: impl Quick<bool>) -> Block {
        let Self { index, exact, body, cost } = self;
        Block::new(3, move |frame| {
            frame.least_fixed_point(
                index,
                #[inline(always)]
                |frame| {
                    frame.meter.spend(cost)?;
                    if frame.test(&b, &exact)? {
                        body.run(frame).map(|()| Turn::Again)
                    } else {
                        Ok(Turn::Done)
                    }
                },
            )
        })
    }
}
