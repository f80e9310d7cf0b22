//! Configurations: frames to work on, and the few bytes in which a search keeps each.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{Graph, IDLE, Place, Region};
use super::history::Trace;
use crate::domain::{Limit, Meter};
use crate::store::{Array, Int, State};

/// A configuration, with its trace. Runs that have read or written differently never merge, so
/// every cycle of frames is silent.
#[derive(Default)]
pub(super) struct Frame {
    pub trace: Trace,
    /// How many numbers have been read.
    pub reads: usize,
    /// Where each process is.
    pub places: Vec<Place>,
    pub numbers: Vec<Int>,
    arrays: Vec<Shared>,
    /// The bytes on the heap that no [`Codec`] holds yet.
    bytes: u64,
}

/// An array, which frames share until one writes to it. A local that is out of scope has none.
#[derive(Clone, Default)]
struct Shared {
    cells: Option<Rc<Cells>>,
    /// Its number in the codec, unless it has changed.
    code: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Cells {
    pub lower: Int,
    pub elements: Vec<Int>,
}

const CELL: u64 = size_of::<Int>() as u64;

impl Cells {
    pub fn upper(&self) -> Int {
        &self.lower + self.elements.len() - 1
    }

    /// The position of `index`, unless that is outside the array.
    pub fn position(&self, index: &Int) -> Option<usize> {
        index.offset_from(&self.lower).filter(|&position| position < self.elements.len())
    }

    fn bytes(&self) -> u64 {
        100 + self.elements.iter().map(|n| CELL + n.heap_bytes()).sum::<u64>()
    }

    pub fn to_array(&self) -> Array {
        Array::new(&self.lower, &self.elements)
    }
}

impl Frame {
    /// The frame for `state`, before any process has started.
    pub fn new(graph: &Graph, state: &State, meter: &mut Meter) -> Result<Self, Limit> {
        meter.spend(20 * graph.slots.total())?;
        let mut numbers: Vec<_> = graph.variables.iter().map(|x| state.get(x)).collect();
        numbers.resize(graph.slots.numbers, Int::ZERO);
        let (places, arrays) = (vec![IDLE; graph.slots.processes], Vec::new());
        let mut frame = Self { places, numbers, arrays, ..Self::default() };
        frame.arrays.resize(graph.slots.arrays, Shared::default());
        for (slot, name) in graph.arrays.iter().enumerate() {
            let array = state.array(name);
            meter.spend(100 + 10 * array.len() as u64)?;
            let elements = array.iter().cloned().collect();
            frame.arrays[slot].cells = Some(Rc::new(Cells { lower: array.lower(), elements }));
        }
        Ok(frame)
    }

    /// `start`, with the global variables and arrays of this frame.
    pub fn to_state(&self, graph: &Graph, start: &State) -> State {
        let numbers = graph.variables.iter().zip(&self.numbers);
        let state = numbers.fold(start.clone(), |state, (x, n)| state.with(x, n));
        let arrays = graph.arrays.iter().enumerate();
        arrays
            .fold(state, |state, (slot, name)| state.with_array(name, self.array(slot).to_array()))
    }

    /// The fuel to build that state, and the bytes that it takes.
    pub fn state_cost(&self, graph: &Graph) -> (u64, u64) {
        const NODE: u64 = 3_500;
        let arrays = (0..graph.arrays.len()).map(|slot| 2 * NODE + self.array(slot).bytes());
        let numbers = self.numbers[..graph.variables.len()].iter().map(|n| 100 + n.heap_bytes());
        let bytes = NODE + arrays.chain(numbers).sum::<u64>();
        (bytes / 4, bytes)
    }

    /// Makes this frame a copy of `source`, in the room that it has.
    #[inline]
    pub fn copy(&mut self, source: &Self) {
        (self.trace, self.reads, self.bytes) = (source.trace, source.reads, source.bytes);
        self.places.clone_from(&source.places);
        self.numbers.clone_from(&source.numbers);
        self.arrays.clone_from(&source.arrays);
    }

    /// Whether the two are the same configuration.
    pub fn equals(&self, other: &Self, meter: &mut Meter) -> Result<bool, Limit> {
        meter.spend(self.numbers.len() as u64 / 8 * 8 + self.bytes / 32)?;
        if (self.trace, &self.places, &self.numbers) != (other.trace, &other.places, &other.numbers)
        {
            return Ok(false);
        }
        meter.spend(self.changed_cells())?;
        Ok(self.arrays.iter().zip(&other.arrays).all(|(a, b)| a.cells == b.cells))
    }

    /// The length of the arrays that have changed since the frame was decoded.
    pub fn changed_cells(&self) -> u64 {
        let changed = self.arrays.iter().filter(|array| array.code.is_none());
        changed.flat_map(|array| &array.cells).map(|cells| cells.elements.len() as u64).sum()
    }

    #[inline]
    pub fn set(&mut self, slot: usize, n: Int, meter: &Meter) -> Result<(), Limit> {
        let bytes = n.heap_bytes();
        let old = std::mem::replace(&mut self.numbers[slot], n);
        self.exchange(old.heap_bytes(), bytes, meter)
    }

    pub fn array(&self, slot: usize) -> &Cells {
        static EMPTY: Cells = Cells { lower: Int::ZERO, elements: Vec::new() };
        self.arrays[slot].cells.as_deref().unwrap_or(&EMPTY)
    }

    /// Fills a slot with λk ∈ lower to upper. n.
    pub fn allocate(
        &mut self,
        slot: usize,
        [lower, upper]: [Int; 2],
        n: Int,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        meter.spend((lower.heap_bytes() + upper.heap_bytes()) / 4)?;
        let length = (upper - &lower + 1).max(Int::ZERO).to_usize().ok_or(Limit::Memory)?;
        self.exchange(0, (length as u64).saturating_mul(CELL + n.heap_bytes()), meter)?;
        meter.spend((length as u64).saturating_mul(10).saturating_add(50))?;
        let cells = Some(Rc::new(Cells { lower, elements: vec![n; length] }));
        self.arrays[slot] = Shared { cells, code: None };
        Ok(())
    }

    /// Puts another array in a slot.
    pub fn set_array(&mut self, slot: usize, cells: Cells, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(self.array(slot).elements.len() as u64)?;
        let old = if self.arrays[slot].code.is_none() { self.array(slot).bytes() } else { 0 };
        self.exchange(old.min(self.bytes), cells.bytes(), meter)?;
        self.arrays[slot] = Shared { cells: Some(Rc::new(cells)), code: None };
        Ok(())
    }

    /// Sets the element at a [position](Cells::position).
    pub fn store(
        &mut self,
        (slot, position): (usize, usize),
        n: Int,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let Some(mut cells) = self.arrays[slot].cells.take() else { return Ok(()) };
        if Rc::strong_count(&cells) > 1 {
            meter.spend(30 + 3 * cells.elements.len() as u64)?;
            self.exchange(0, CELL * cells.elements.len() as u64, meter)?;
        }
        let bytes = n.heap_bytes();
        let old = std::mem::replace(&mut Rc::make_mut(&mut cells).elements[position], n);
        self.arrays[slot] = Shared { cells: Some(cells), code: None };
        self.exchange(old.heap_bytes(), bytes, meter)
    }

    /// Ends the scopes and the processes of a region.
    pub fn clear(
        &mut self,
        Region { start, end }: &Region,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        meter.spend(end.total() - start.total())?;
        let numbers = self.numbers[start.numbers..end.numbers].iter_mut().map(std::mem::take);
        let arrays = self.arrays[start.arrays..end.arrays].iter_mut().map(std::mem::take);
        let own = arrays.filter(|array| array.code.is_none()).flat_map(|array| array.cells);
        let freed = numbers.map(|n| n.heap_bytes()).chain(own.map(|cells| cells.bytes())).sum();
        self.bytes = self.bytes.saturating_sub(freed);
        self.places[start.processes..end.processes].fill(IDLE);
        Ok(())
    }

    #[inline]
    fn exchange(&mut self, old: u64, new: u64, meter: &Meter) -> Result<(), Limit> {
        self.bytes = self.bytes.saturating_sub(old).saturating_add(new);
        meter.afford(self.bytes)
    }
}

/// Writes frames as strings of bytes, about one for each slot. Equal frames give equal strings.
#[derive(Default)]
pub(super) struct Codec {
    /// The arrays and the large numbers, each kept once and written as its index.
    arrays: IndexSet<Rc<Cells>, FxBuildHasher>,
    large: IndexSet<Int, FxBuildHasher>,
}

impl Codec {
    /// Appends `frame` to `key`. Its trace comes first.
    pub fn encode(&mut self, frame: &Frame, key: &mut Vec<u8>, m: &mut Meter) -> Result<(), Limit> {
        put(key, frame.trace as u64);
        put(key, frame.reads as u64);
        frame.places.iter().for_each(|&place| put(key, place as u64));
        for n in &frame.numbers {
            // The lowest bit tells an index from a number, and the next is the number's sign.
            match n.to_i64().filter(|n| n.unsigned_abs() < 1 << 62) {
                Some(n) => put(key, n.unsigned_abs() << 2 | u64::from(n < 0) << 1),
                None => {
                    put(key, (intern(&mut self.large, n, 64 + n.heap_bytes(), m)? as u64) << 1 | 1)
                }
            }
        }
        for array in &frame.arrays {
            let code = match (&array.cells, array.code) {
                (None, _) => 0,
                (_, Some(code)) => code,
                (Some(cells), None) => 1 + intern(&mut self.arrays, cells, cells.bytes(), m)?,
            };
            put(key, code as u64);
        }
        Ok(())
    }

    /// Reads `key` into a frame of the same graph.
    pub fn decode(&self, mut key: &[u8], frame: &mut Frame) {
        let key = &mut key;
        (frame.trace, frame.reads, frame.bytes) = (take(key) as Trace, take(key) as usize, 0);
        frame.places.fill_with(|| take(key) as Place);
        frame.numbers.fill_with(|| match take(key) {
            code if code & 1 == 1 => self.large[(code >> 1) as usize].clone(),
            code if code & 2 == 2 => Int::from(-((code >> 2) as i64)),
            code => Int::from((code >> 2) as i64),
        });
        frame.arrays.fill_with(|| {
            let code = take(key) as usize;
            Shared { cells: code.checked_sub(1).map(|k| self.arrays[k].clone()), code: Some(code) }
        });
    }
}

fn intern<T: Clone + Eq + std::hash::Hash>(
    table: &mut IndexSet<T, FxBuildHasher>,
    value: &T,
    bytes: u64,
    meter: &mut Meter,
) -> Result<usize, Limit> {
    meter.spend(bytes / 4)?;
    let (index, is_new) = table.insert_full(value.clone());
    meter.hold(if is_new { bytes } else { 0 })?;
    Ok(index)
}

/// Appends a number, seven bits to a byte.
#[inline]
pub(super) fn put(key: &mut Vec<u8>, mut n: u64) {
    while n >= 0x80 {
        key.push(n as u8 | 0x80);
        n >>= 7;
    }
    key.push(n as u8);
}

/// Takes the number that [`put`] wrote.
#[inline]
pub(super) fn take(key: &mut &[u8]) -> u64 {
    let (mut n, mut shift) = (0, 0);
    while let Some((byte, rest)) = key.split_first() {
        *key = rest;
        n |= u64::from(byte & 0x7f) << shift;
        shift += 7;
        if *byte < 0x80 {
            break;
        }
    }
    n
}
