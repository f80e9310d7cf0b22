//! The cells of one run. They never change, and a cell that was made lately is not made again, so
//! a computation that repeats itself comes back to the very same cells.

use std::hash::BuildHasher;
use std::ops::Index;

use rustc_hash::FxBuildHasher;

use super::code::{Address, Spelling};
use crate::domain::{Limit, Meter};

/// The number of a cell. Equal numbers stand for equal terms; unequal ones may too.
pub(crate) type Id = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Cell {
    /// The environment that binds nothing.
    Empty,
    /// An environment: its innermost binding, and the rest.
    Binding(Id, Id),
    /// A subterm in an environment.
    Closure(Address, Id),
    /// The variable that stands for the parameter of this closure of an abstraction. It is younger
    /// than the closure, so it is never free there, and one for each closure is enough.
    Parameter(Id),
    Free(Spelling),
    /// A variable, or another such cell, applied to an operand.
    Stuck(Id, Id),
}

pub(crate) struct Heap {
    /// Each cell, with its value if that is known, or else with itself.
    cells: Vec<(Cell, Id)>,
    /// The last cell made with each hash.
    recent: Vec<Id>,
}

impl Heap {
    pub const EMPTY: Id = 0;
    const MOST_RECENT: usize = 1 << 14;
    const FUEL: u64 = 12;
    const BYTES: u64 = size_of::<(Cell, Id)>() as u64;

    pub fn new() -> Self {
        Self { cells: vec![(Cell::Empty, Self::EMPTY)], recent: vec![Self::EMPTY; 256] }
    }

    #[inline]
    pub fn make(&mut self, cell: Cell, meter: &mut Meter) -> Result<Id, Limit> {
        meter.spend(Self::FUEL)?;
        let slot = FxBuildHasher.hash_one(cell) as usize & (self.recent.len() - 1);
        if self[self.recent[slot]] == cell {
            return Ok(self.recent[slot]);
        }
        meter.hold(Self::BYTES)?;
        let id = Id::try_from(self.cells.len()).map_err(|_| Limit::Memory)?;
        self.cells.push((cell, id));
        self.recent[slot] = id;
        if self.recent.len() < Self::MOST_RECENT && self.cells.len() > self.recent.len() {
            // Each hash has one more bit, so each cell is in one of its two copies.
            self.recent.extend_from_within(..);
        }
        Ok(id)
    }

    /// The memory that `make` has counted.
    pub fn bytes(&self) -> u64 {
        (self.cells.len() as u64 - 1) * Self::BYTES
    }

    /// The binding with this de Bruijn index.
    #[inline]
    pub fn look_up(&self, index: u32, environment: Id, meter: &mut Meter) -> Result<Id, Limit> {
        meter.spend(2 * u64::from(index))?;
        let parts = |environment| match self[environment] {
            Cell::Binding(innermost, rest) => (innermost, rest),
            _ => unreachable!("an environment binds every bound variable of its subterm"),
        };
        Ok(parts((0..index).fold(environment, |environment, _| parts(environment).1)).0)
    }

    /// The value of a cell if that is known, or else the cell.
    #[inline]
    pub fn known(&self, id: Id) -> Id {
        self.cells[id as usize].1
    }

    pub fn remember(&mut self, id: Id, value: Id) {
        self.cells[id as usize].1 = value;
    }
}

impl Index<Id> for Heap {
    type Output = Cell;

    #[inline]
    fn index(&self, id: Id) -> &Cell {
        &self.cells[id as usize].0
    }
}
