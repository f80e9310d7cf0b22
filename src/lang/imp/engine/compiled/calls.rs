//! Calls. A procedure's variables have slots like any other: a call saves them, and puts them back.

use std::mem::{replace, swap, take};
use std::sync::Arc;

use super::Compiler;
use super::cells::{BIG, Row};
use super::commands::Block;
use super::expressions::{Exact, Number};
use super::frame::{Flow, Frame, Store};
use super::shapes::{Atom, Quick};
use crate::domain::{Limit, Nested, Turns, on_new_stack, with_room};
use crate::lang::imp::Call;
use crate::lang::imp::semantics::linking::Linked;
use crate::lang::imp::semantics::watch::repeated_call;
use crate::lang::imp::syntax::Use;
use crate::lang::imp::syntax::procedure::{Argument, Sorted};
use crate::store::{Int, Name};
use crate::syntax::Parsed;

/// The bytes of stack that a call is counted to take, and those for each closure that is around it.
const CALL_BYTES: u64 = 320;
const LEVEL_BYTES: u64 = 96;

/// The pending calls past which each is watched for a repeat, and pays for the stack that it touches.
const SHALLOW: u64 = 64;

/// The counted bytes that the caller's own stack is taken to have room for, those of each new
/// stack, and the fuel for one.
const FIRST_STACK: u64 = 256 << 10;
const NEW_STACK: u64 = 16 << 20;
const NEW_STACK_FUEL: u64 = 20_000;

/// The most variables of a procedure whose calls have a quick form.
const MOST_WORDS: usize = 8;

/// A procedure, compiled.
pub(super) struct Callee {
    name: Name,
    /// The slots of its own variables, and of its own arrays, each in the order of its locals.
    variables: Vec<usize>,
    arrays: Vec<usize>,
    body: Nested<Block>,
    /// Only one in so many shallow calls looks for room on the stack, for bodies of this height in all.
    stride: u64,
    height: usize,
    fuel: u64,
    /// What one pending call of it holds, up to the next call.
    bytes: u64,
}

/// The pending calls of a run.
pub(super) struct Pending {
    count: u64,
    /// The counted bytes that are left on the newest stack.
    room: u64,
    /// The outer values of their variables.
    saved: Vec<Int>,
    /// For each procedure, its calls past the shallow ones.
    watched: Vec<Turns<Store>>,
}

impl Pending {
    pub const NONE: Self =
        Self { count: 0, room: FIRST_STACK, saved: Vec::new(), watched: Vec::new() };
}

/// One call in the text.
struct Site {
    callee: usize,
    numbers: Vec<Exact<Int>>,
    arrays: Vec<Passing>,
    /// Each variable that is copied back: its place among the callee's, and the slot that gets it.
    number_outputs: Vec<(usize, usize)>,
    array_outputs: Vec<(usize, usize)>,
}

/// The quick form of a call that passes no array and copies at most one number back.
struct OnWords {
    /// The slot of each variable of the callee, and its first value.
    inputs: Vec<(usize, Input)>,
    /// The slot of the callee's that is copied back, and the one that gets it.
    output: Option<(usize, usize)>,
}

/// An argument. `y + k` is so common that it takes no call.
enum Input {
    Offset(usize, i64),
    Other(Atom),
}

/// How the array in a slot becomes a parameter.
#[derive(Clone, Copy)]
enum Passing {
    Copied(usize),
    /// It is moved there and back, since nothing changes it or looks for it meanwhile.
    Lent(usize),
}

impl Compiler {
    pub(super) fn declare(&mut self, linked: &Arc<Linked>) -> Parsed<Block> {
        self.linked = Some((linked.clone(), self.callees.len()));
        let stride = if linked.height <= 32 { 4 } else { 1 };
        for (name, routine) in &linked.routines {
            let of = |sort| routine.locals.iter().filter(move |(_, how)| *how == sort);
            let variables = Vec::from_iter(of(Use::Number).map(|(x, _)| self.slot(x)));
            let arrays = Vec::from_iter(of(Use::Array).map(|(x, _)| self.array(x)));
            let body = Nested::try_build(routine.height, || routine.body.fold(self))?;
            let locals = variables.len() as u64 + 32 * arrays.len() as u64;
            let height = if stride == 1 { routine.height } else { stride as usize * linked.height };
            let fuel = 12 + 4 * locals + body.enter(|block| block.cost);
            let bytes = CALL_BYTES + 16 * locals + LEVEL_BYTES * routine.nesting;
            let name = name.clone();
            self.callees.push(Callee {
                name,
                variables,
                arrays,
                body,
                stride,
                height,
                fuel,
                bytes,
            });
        }
        // The extra levels are room for the first stack.
        let program = Nested::try_build(linked.height + 256, || linked.program.fold(self))?;
        self.linked = None;
        let cost = program.enter(|block| block.cost);
        Ok(Block::new(cost, move |frame| program.enter(|block| block.run(frame))))
    }

    pub(super) fn call_site(
        &mut self,
        call: &Call,
        inputs: Vec<Argument<Number>>,
    ) -> Option<Block> {
        let (linked, first) = self.linked.clone()?;
        let (number, _, routine) = linked.routines.get_full(&call.procedure)?;
        let (numbers, arrays, number_outputs, array_outputs) = Default::default();
        let mut site =
            Site { callee: first + number, numbers, arrays, number_outputs, array_outputs };
        let (mut cost, mut uses) = (2, rustc_hash::FxHashMap::<Name, usize>::default());
        for input in &inputs {
            if let Argument::Array(array) = input {
                *uses.entry(array.clone()).or_default() += 1;
            }
        }
        let is_array = |(_, how): &&Sorted| *how == Use::Array;
        let is_quick = routine.locals.len() <= MOST_WORDS
            && !routine.locals.iter().any(|local| is_array(&local))
            && call.outputs().count() <= 1;
        let mut words = Vec::new();
        for (input, (x, _)) in inputs.into_iter().zip(&routine.locals) {
            match input {
                Argument::Number(e) if is_quick => {
                    cost += e.cost + 2;
                    words.push(match e.quick.as_offset() {
                        Some((y, k)) => Input::Offset(y, k),
                        None => Input::Other(e.quick.atom()),
                    });
                    site.numbers.push(e.exact.closure());
                }
                Argument::Number(e) => {
                    cost += e.cost + 2;
                    site.numbers.push(e.closure());
                }
                Argument::Array(array) => {
                    let is_lent = uses[&array] == 1
                        && !routine.assigned.contains(x)
                        && !linked.shared.contains(&array);
                    let pass = if is_lent { Passing::Lent } else { Passing::Copied };
                    site.arrays.push(pass(self.array(&array)));
                }
            }
        }
        let arrays = routine.locals[..call.arguments.len()].iter().filter(is_array).count();
        let mut places = (call.arguments.len() - arrays.., arrays..);
        for (x, how) in call.outputs() {
            match how {
                Use::Number => site.number_outputs.push((places.0.next()?, self.slot(&x))),
                Use::Array => site.array_outputs.push((places.1.next()?, self.array(&x))),
            }
        }
        // A result that is lent comes back as it was.
        site.array_outputs.retain(|&(place, _)| matches!(site.arrays[place], Passing::Copied(_)));
        if !is_quick {
            return Some(Block::new(cost, move |frame| frame.call(&site)));
        }
        words.resize_with(routine.locals.len(), || Input::Other(Atom::Constant(0)));
        let inputs = Vec::from_iter(routine.locals.iter().map(|(x, _)| self.slot(x)).zip(words));
        let output = site.number_outputs.first().map(|&(place, slot)| (inputs[place].0, slot));
        let quick = OnWords { inputs, output };
        Some(Block::new(cost, move |frame| frame.call_on_words(&site, &quick)))
    }
}

impl OnWords {
    /// Gives the callee's variables their first values, and `words` their outer ones. It changes
    /// nothing unless all of those are words.
    #[inline(always)]
    fn enter(&self, store: &mut Store, words: &mut [i64; MOST_WORDS]) -> Option<()> {
        for (k, (slot, e)) in self.inputs.iter().enumerate() {
            store.variables.word(*slot)?;
            let word = match e {
                Input::Offset(y, k) => store.variables.word(*y)?.checked_add(*k),
                Input::Other(e) => e.get(store),
            };
            words[k] = word.filter(|&word| word != BIG)?;
        }
        self.exchange(store, words);
        Some(())
    }

    #[inline(always)]
    fn exchange(&self, store: &mut Store, words: &mut [i64; MOST_WORDS]) {
        for (k, (slot, _)) in self.inputs.iter().enumerate() {
            store.variables.swap_word(*slot, &mut words[k]);
        }
    }
}

impl Frame<'_> {
    #[inline(always)]
    fn call_on_words(&mut self, site: &Site, quick: &OnWords) -> Flow {
        let mut words = [0; MOST_WORDS];
        if quick.enter(&mut self.store, &mut words).is_none() {
            return self.call(site);
        }
        let callee = &self.executable.compiler.callees[site.callee];
        let ending = self.pend(
            callee,
            0,
            #[inline(always)]
            |frame| frame.run_body(site.callee, callee),
        );
        let (Some((from, to)), Ok(())) = (quick.output, &ending) else {
            quick.exchange(&mut self.store, &mut words);
            return ending;
        };
        let Some(word) = self.store.variables.word(from) else {
            let n = self.store.variables.get(from);
            quick.exchange(&mut self.store, &mut words);
            return self.set(to, n);
        };
        quick.exchange(&mut self.store, &mut words);
        self.store.variables.set_word(to, word);
        ending
    }

    #[inline(never)]
    fn call(&mut self, site: &Site) -> Flow {
        let base = self.pending.saved.len();
        let ending = self.call_above(site, base);
        self.pending.saved.truncate(base);
        ending
    }

    /// The values of the callee's variables wait in `saved`, from `base` on.
    #[inline(always)]
    fn call_above(&mut self, site: &Site, base: usize) -> Flow {
        let callee = &self.executable.compiler.callees[site.callee];
        self.meter.spend(callee.fuel.min(40))?;
        for e in &site.numbers {
            let n = e(self)?;
            self.pending.saved.push(n);
        }
        self.pending.saved.resize(base + callee.variables.len(), Int::ZERO);
        let bytes = self.exchange(callee, base)?;
        let ending = self.pend(callee, bytes, |frame| match callee.arrays.is_empty() {
            true => frame.run_body(site.callee, callee),
            false => frame.run_with_arrays(site, callee),
        });
        let restored = self.exchange(callee, base);
        ending?;
        restored?;
        for &(place, slot) in &site.number_outputs {
            let n = replace(&mut self.pending.saved[base + place], Int::ZERO);
            self.set(slot, n)?;
        }
        Ok(())
    }

    /// Runs one more pending call, which holds `bytes` of big numbers, if the depth allows it.
    #[inline(always)]
    fn pend(&mut self, callee: &Callee, bytes: u64, body: impl FnOnce(&mut Self) -> Flow) -> Flow {
        if self.meter.budget().depth_limit() == Some(self.pending.count) {
            return Err(Limit::Depth.into());
        }
        self.meter.spend(callee.fuel)?;
        self.meter.hold(callee.bytes + bytes)?;
        self.meter.record_turns(self.pending.count);
        self.pending.count += 1;
        let ending = body(self);
        self.pending.count -= 1;
        self.meter.release(callee.bytes + bytes);
        ending
    }

    /// The callee's variables change places with the values that wait. Gives the bytes that now wait.
    #[inline(always)]
    fn exchange(&mut self, callee: &Callee, base: usize) -> Flow<u64> {
        let mut bytes = 0;
        for (n, &slot) in self.pending.saved[base..].iter_mut().zip(&callee.variables) {
            bytes += self.store.variables.swap(slot, n, &mut self.meter)?;
        }
        Ok(bytes)
    }

    #[inline(always)]
    fn run_body(&mut self, number: usize, callee: &Callee) -> Flow {
        let outer = self.pending.room;
        let ending = match outer.checked_sub(callee.bytes) {
            Some(room) if self.pending.count <= SHALLOW => {
                self.pending.room = room;
                match (self.pending.count - 1) & (callee.stride - 1) {
                    0 => self.run_with_room(callee),
                    _ => callee.body.within_room().run(self),
                }
            }
            _ => self.run_deep(number, callee),
        };
        self.pending.room = outer;
        ending
    }

    #[inline(never)]
    fn run_with_room(&mut self, callee: &Callee) -> Flow {
        with_room(callee.height, || callee.body.within_room().run(self))
    }

    /// A new stack is taken where the count of bytes says, so that its price is the same everywhere.
    #[inline(never)]
    fn run_deep(&mut self, number: usize, callee: &Callee) -> Flow {
        self.meter.spend(callee.bytes / 4)?;
        let outer = self.watch_call(number, callee)?;
        let run = |frame: &mut Self, room: u64| {
            frame.pending.room = room.saturating_sub(callee.bytes);
            callee.body.enter(|body| body.run(frame))
        };
        let ending = match self.pending.room {
            room if room >= callee.bytes => run(self, room),
            _ => self.meter.spend(NEW_STACK_FUEL).map_err(Into::into).and_then(|()| {
                on_new_stack(NEW_STACK as usize, callee.height, || run(self, NEW_STACK))
            }),
        };
        self.pending.watched[number] = outer;
        ending
    }

    /// Counts a call, unless it repeats a pending one. Gives the account as it was.
    #[inline(never)]
    fn watch_call(&mut self, number: usize, callee: &Callee) -> Flow<Turns<Store>> {
        let Self { pending: Pending { watched, .. }, store, meter, executable, .. } = self;
        watched.resize(executable.compiler.callees.len(), Turns::after(0));
        let outer = watched[number].clone();
        let size = |store: &Store, most| Some(store.weight()).filter(|&weight| weight <= most);
        watched[number].call(store, meter, size, |_| repeated_call(&callee.name))?;
        Ok(outer)
    }

    /// [`run_body`](Self::run_body), with the callee's arrays in their slots.
    #[inline(never)]
    fn run_with_arrays(&mut self, site: &Site, callee: &Callee) -> Flow {
        let (mut rows, mut bytes) = (Vec::with_capacity(callee.arrays.len()), 0);
        for passing in &site.arrays {
            rows.push(match *passing {
                Passing::Lent(slot) => take(&mut self.store.arrays[slot]),
                Passing::Copied(slot) => {
                    let row = &self.store.arrays[slot];
                    bytes += 8 * row.cells.len() as u64;
                    self.meter.spend(40 + 2 * row.cells.weight())?;
                    self.meter.hold(8 * row.cells.len() as u64 + row.cells.big_bytes())?;
                    row.clone()
                }
            });
        }
        rows.resize(callee.arrays.len(), Row::default());
        let exchange = |rows: &mut [Row], slots: &mut [Row]| {
            rows.iter_mut()
                .zip(&callee.arrays)
                .for_each(|(row, &slot)| swap(row, &mut slots[slot]));
        };
        exchange(&mut rows, &mut self.store.arrays);
        let ending = self.run_body(site.callee, callee);
        exchange(&mut rows, &mut self.store.arrays);
        for (row, passing) in rows.iter_mut().zip(&site.arrays) {
            if let Passing::Lent(slot) = *passing {
                self.store.arrays[slot] = take(row);
            }
        }
        if ending.is_ok() {
            for &(place, slot) in &site.array_outputs {
                swap(&mut rows[place], &mut self.store.arrays[slot]);
            }
        }
        self.meter.release(bytes + rows.iter().map(|row| row.cells.big_bytes()).sum::<u64>());
        ending
    }
}
