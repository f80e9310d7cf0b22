//! A row of integers that are kept as bare words while they fit.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::domain::{Limit, Meter};
use crate::store::{Array, Int};

/// The word in a cell whose value is kept elsewhere.
pub(super) const BIG: i64 = i64::MIN;

#[derive(Clone, Default)]
pub(super) struct Cells {
    words: Vec<i64>,
    /// The values of the cells marked `BIG`. An entry stays, and is counted, when a word is
    /// written over its mark, so that writing a word takes no test.
    bigs: FxHashMap<usize, Int>,
    /// The value of a marked cell that has no entry.
    fill: Int,
}

/// The bytes of an entry in `bigs`.
fn entry_bytes(n: &Int) -> u64 {
    48 + n.heap_bytes()
}

/// `None`, on a path that the compiler should lay out as a rare jump.
#[cold]
fn give_up<T>() -> Option<T> {
    None
}

fn as_word(n: &Int) -> Option<i64> {
    n.to_i64().filter(|&word| word != BIG)
}

impl Cells {
    pub fn new(length: usize, fill: Int) -> Self {
        let words = vec![as_word(&fill).unwrap_or(BIG); length];
        Self { words, bigs: FxHashMap::default(), fill }
    }

    /// [`new`](Self::new), for a length that a budget allows but the machine may not.
    pub fn allocate(length: usize, fill: Int) -> Result<Self, Limit> {
        if length > 1 << 20 {
            Vec::<i64>::new().try_reserve_exact(length).map_err(|_| Limit::Memory)?;
        }
        Ok(Self::new(length, fill))
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// The value of a cell, if there is such a cell and it holds a word.
    #[inline(always)]
    pub fn word(&self, cell: usize) -> Option<i64> {
        match self.words.get(cell) {
            None | Some(&BIG) => give_up(),
            Some(&word) => Some(word),
        }
    }

    /// Writes a word, if there is such a cell and the word is not the mark.
    #[inline(always)]
    pub fn set_word(&mut self, cell: usize, word: i64) -> Option<()> {
        match self.words.get_mut(cell) {
            Some(place) if word != BIG => {
                *place = word;
                Some(())
            }
            _ => give_up(),
        }
    }

    #[inline]
    pub fn get(&self, cell: usize) -> Int {
        self.word(cell)
            .map_or_else(|| self.bigs.get(&cell).unwrap_or(&self.fill).clone(), Int::from)
    }

    /// Writes any value. It is written even where the budget cannot hold it.
    #[inline]
    pub fn set(&mut self, cell: usize, n: Int, meter: &mut Meter) -> Result<(), Limit> {
        if let Some(word) = as_word(&n) {
            self.words[cell] = word;
            return Ok(());
        }
        self.words[cell] = BIG;
        let bytes = entry_bytes(&n);
        meter.exchange(self.bigs.insert(cell, n).as_ref().map_or(0, entry_bytes), bytes)
    }

    /// Changes the places of a word and a cell's. What comes out may be the mark.
    #[inline(always)]
    pub fn swap_word(&mut self, cell: usize, word: &mut i64) {
        std::mem::swap(&mut self.words[cell], word);
    }

    /// Changes the places of `n` and a cell's value, and gives the bytes that `n` then holds.
    #[inline(always)]
    pub fn swap(&mut self, cell: usize, n: &mut Int, meter: &mut Meter) -> Result<u64, Limit> {
        if let (Some(old), Some(new)) = (self.word(cell), n.to_i64())
            && self.set_word(cell, new).is_some()
        {
            *n = old.into();
            return Ok(0);
        }
        self.swap_big(cell, n, meter)
    }

    #[cold]
    fn swap_big(&mut self, cell: usize, n: &mut Int, meter: &mut Meter) -> Result<u64, Limit> {
        let new = std::mem::replace(n, self.get(cell));
        self.set(cell, new, meter).map(|()| n.heap_bytes())
    }

    /// Moves a value out, so that it can be updated in place, and leaves 0.
    pub fn take(&mut self, cell: usize, meter: &mut Meter) -> Int {
        let n = self.get(cell);
        self.words[cell] = 0;
        meter.release(self.bigs.remove(&cell).as_ref().map_or(0, entry_bytes));
        n
    }

    /// The bytes that `set` has counted for these cells.
    pub fn big_bytes(&self) -> u64 {
        self.bigs.values().map(entry_bytes).sum()
    }

    /// About the fuel that copying or hashing the cells takes.
    pub fn weight(&self) -> u64 {
        (self.words.len() + 16 * self.bigs.len()) as u64
    }
}

impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(cell, &word)| word != BIG || self.get(cell) == other.get(cell);
        self.words == other.words && self.words.iter().enumerate().all(is_same)
    }
}

/// A big number counts by its lowest word only.
impl Hash for Cells {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        for (cell, &word) in self.words.iter().enumerate() {
            hasher.write_i64(if word == BIG { self.get(cell).low_word() } else { word });
        }
    }
}

/// An array in a frame.
#[derive(Clone, Default, PartialEq, Hash)]
pub(super) struct Row {
    pub lower: Int,
    pub cells: Cells,
}

impl Row {
    /// The cell for `index`, if both it and the first index are words. It may be past the end.
    #[inline(always)]
    pub fn cell_for_word(&self, index: i64) -> Option<usize> {
        index.checked_sub(self.lower.to_i64()?)?.try_into().ok()
    }

    /// The cell for `index`, unless that is outside the array.
    pub fn cell(&self, index: &Int) -> Option<usize> {
        index.offset_from(&self.lower).filter(|&cell| cell < self.cells.len())
    }

    pub fn upper(&self) -> Int {
        &self.lower + self.cells.len() - 1
    }

    pub fn to_array(&self) -> Array {
        Array::new(&self.lower, (0..self.cells.len()).map(|cell| self.cells.get(cell)))
    }
}
