//! Evaluation, as far as the first abstraction or the first variable that has no value.

use super::Strategy;
use super::code::{Address, Code, Instruction, Spelling};
use super::heap::{Cell, Heap, Id};
use crate::domain::{Limit, Meter};

/// Why an evaluation gives no value.
pub(crate) enum Stop {
    /// It needs its own value, so it has none.
    Repeats,
    /// It reached a free variable, which only reduction can pass.
    Unbound(Spelling),
    /// It made all the contractions that it was allowed this time.
    Paused,
    Spent(Limit),
}

injections!(Stop: Limit => Spent);

/// The outermost form of a term, whose parts are cells.
pub(crate) enum Layer {
    Abstraction { binder: Id, name: Spelling, body: Id },
    Application(Id, Id),
    Bound(Id),
    Free(Spelling),
}

/// What is to be done with a value.
#[derive(Clone, Copy)]
enum Frame {
    /// Apply it to this operand.
    Operand(Id),
    /// Apply this abstraction to it: its body, and its environment.
    Operator(Address, Id),
    /// Keep it as the value of this closure.
    Remember(Id),
}

pub(crate) struct Machine<'a> {
    code: &'a Code,
    strategy: Strategy,
    heap: Heap,
    stack: Vec<Frame>,
    /// The most frames that the stack has held.
    highest: usize,
    contractions: u64,
    depth: Option<u64>,
    pub meter: &'a mut Meter,
}

/// The fuel of a step, beside that of the cells that it makes.
const STEP: u64 = 6;

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, strategy: Strategy, meter: &'a mut Meter) -> Self {
        let (heap, depth) = (Heap::new(), meter.budget().depth_limit());
        Self { code, strategy, heap, stack: Vec::new(), highest: 0, contractions: 0, depth, meter }
    }

    /// Whether work may be shared, and ⊥ proved. An approximant counts the book's contractions.
    pub fn seeks_the_limit(&self) -> bool {
        self.depth.is_none()
    }

    pub fn contractions(&self) -> u64 {
        self.contractions
    }

    /// The whole term.
    pub fn start(&mut self) -> Result<Id, Limit> {
        if self.depth == Some(0) {
            return Err(Limit::Depth);
        }
        self.delay(self.code.root(), Heap::EMPTY)
    }

    /// The value of a cell, if about `allowance` contractions reach it.
    pub fn evaluate(&mut self, start: Id, allowance: u64) -> Result<Id, Stop> {
        self.stack.clear();
        let (mut focus, mut watch) = (start, Watch::new());
        loop {
            self.meter.spend(STEP)?;
            focus = self.heap.known(focus);
            let abstraction = match self.heap[focus] {
                Cell::Closure(address, environment) => match self.code[address] {
                    Instruction::Abstraction(_, body) => Some((body, environment)),
                    _ => {
                        if self.seeks_the_limit() {
                            self.push(Frame::Remember(focus))?;
                        }
                        focus = self.unwind(address, environment)?;
                        continue;
                    }
                },
                Cell::Free(name) if self.strategy != Strategy::Reduction => {
                    return Err(Stop::Unbound(name));
                }
                _ => None,
            };
            let Some(frame) = self.stack.pop() else { return Ok(focus) };
            watch.returned_to(self.stack.len());
            let (body, environment, operand) = match (frame, abstraction) {
                (Frame::Remember(closure), _) => {
                    self.heap.remember(closure, focus);
                    continue;
                }
                (Frame::Operand(operand), None) => {
                    focus = self.heap.make(Cell::Stuck(focus, operand), self.meter)?;
                    continue;
                }
                (Frame::Operand(operand), Some((body, environment))) => {
                    if self.strategy == Strategy::Eager {
                        self.push(Frame::Operator(body, environment))?;
                        focus = operand;
                        continue;
                    }
                    (body, environment, operand)
                }
                (Frame::Operator(body, environment), _) => (body, environment, focus),
            };
            // (λv. e) e′ → e/v→e′
            let environment = self.heap.make(Cell::Binding(operand, environment), self.meter)?;
            self.contractions += 1;
            if self.depth == Some(self.contractions) {
                return Err(Limit::Depth.into());
            } else if self.seeks_the_limit() {
                watch.contracted_to((body, environment), self.stack.len(), allowance)?;
            }
            focus = self.unwind(body, environment)?;
        }
    }

    /// The outermost form of a cell, as it stands.
    pub fn layer(&mut self, id: Id) -> Result<Layer, Limit> {
        Ok(match self.heap[id] {
            Cell::Closure(address, environment) => match self.code[address] {
                Instruction::Abstraction(name, body) => {
                    let parameter = self.heap.make(Cell::Parameter(id), self.meter)?;
                    let inner =
                        self.heap.make(Cell::Binding(parameter, environment), self.meter)?;
                    Layer::Abstraction { binder: id, name, body: self.delay(body, inner)? }
                }
                Instruction::Application(operator, operand) => Layer::Application(
                    self.delay(operator, environment)?,
                    self.delay(operand, environment)?,
                ),
                _ => unreachable!("`delay` makes no closure of a variable"),
            },
            Cell::Stuck(operator, operand) => Layer::Application(operator, operand),
            Cell::Parameter(binder) => Layer::Bound(binder),
            Cell::Free(name) => Layer::Free(name),
            Cell::Empty | Cell::Binding(..) => unreachable!("an environment is not a term"),
        })
    }

    /// Stacks the operands of a subterm, and gives what is applied to them.
    #[inline]
    fn unwind(&mut self, mut address: Address, environment: Id) -> Result<Id, Limit> {
        while let Instruction::Application(operator, operand) = self.code[address] {
            let operand = self.delay(operand, environment)?;
            self.push(Frame::Operand(operand))?;
            address = operator;
        }
        self.delay(address, environment)
    }

    /// The cell for a subterm in an environment.
    #[inline]
    fn delay(&mut self, address: Address, environment: Id) -> Result<Id, Limit> {
        match self.code[address] {
            Instruction::Bound(index) => self.heap.look_up(index, environment, self.meter),
            Instruction::Free(name) => self.heap.make(Cell::Free(name), self.meter),
            _ => self.heap.make(Cell::Closure(address, environment), self.meter),
        }
    }

    #[inline]
    fn push(&mut self, frame: Frame) -> Result<(), Limit> {
        self.meter.spend(STEP)?;
        if self.stack.len() == self.highest {
            self.meter.hold(size_of::<Frame>() as u64)?;
            self.highest += 1;
        }
        self.stack.push(frame);
        Ok(())
    }
}

impl Drop for Machine<'_> {
    fn drop(&mut self) {
        self.meter.release(self.heap.bytes() + (self.highest * size_of::<Frame>()) as u64);
    }
}

/// Finds that a term contracts to itself while its value is still awaited (Brent's method).
struct Watch {
    /// A contractum, and the frames below it. None of these has had its value yet.
    pending: Option<((Address, Id), usize)>,
    contractions: u64,
}

impl Watch {
    fn new() -> Self {
        Self { pending: None, contractions: 0 }
    }

    fn returned_to(&mut self, height: usize) {
        self.pending.take_if(|(_, below)| height < *below);
    }

    fn contracted_to(&mut self, term: (Address, Id), height: usize, most: u64) -> Result<(), Stop> {
        if self.pending.is_some_and(|(pending, _)| pending == term) {
            return Err(Stop::Repeats);
        }
        self.contractions += 1;
        if self.pending.is_none() || self.contractions.is_power_of_two() {
            self.pending = Some((term, height));
        }
        if self.contractions > most { Err(Stop::Paused) } else { Ok(()) }
    }
}
