//! The private, mutable form of a state, and all else that one run needs.

use smallvec::{SmallVec, smallvec};

use super::calls::Pending;
use super::cells::{Cells, Row};
use super::{Compiler, Executable, SCRATCH};
use crate::domain::{Bottom, Limit, Meter, Port};
use crate::store::{Int, Name, State};

/// How a command ends. The state, also that of an abort, is in the frame.
///
/// The box keeps the result to one register.
pub(super) type Flow<T = ()> = Result<T, Box<Stop>>;

pub(super) enum Stop {
    Abort(Option<Name>),
    Bottom(Bottom),
    Waiting,
}

impl From<Bottom> for Box<Stop> {
    #[cold]
    fn from(bottom: Bottom) -> Self {
        Box::new(Stop::Bottom(bottom))
    }
}

impl From<Limit> for Box<Stop> {
    #[cold]
    fn from(limit: Limit) -> Self {
        Bottom::from(limit).into()
    }
}

/// A state, by slots.
#[derive(Clone, PartialEq, Hash)]
pub(super) struct Store {
    pub variables: Cells,
    pub arrays: Vec<Row>,
}

impl Store {
    /// `rest`, with every name that has a slot as it is here.
    pub fn to_state(&self, compiler: &Compiler, mut rest: State) -> State {
        for (slot, name) in compiler.variables.iter().enumerate() {
            if !name.as_str().starts_with(SCRATCH) {
                rest.set(name, self.variables.get(slot));
            }
        }
        for (row, name) in self.arrays.iter().zip(&compiler.arrays) {
            rest.set_array(name, row.to_array());
        }
        rest
    }

    /// About the fuel that copying or hashing the store takes.
    pub fn weight(&self) -> u64 {
        self.variables.weight() + self.arrays.iter().map(|row| 4 + row.cells.weight()).sum::<u64>()
    }
}

pub(super) struct Frame<'a> {
    pub store: Store,
    pub meter: Meter,
    /// For each loop, the turns that an entry may take before it is watched.
    pub patience: SmallVec<[u64; 8]>,
    /// The work that watching loops has taken so far, apart from proofs.
    pub watched: u64,
    /// The most work that the states which wait for the prover can take.
    pub reserved: u64,
    pub pending: Pending,
    pub port: &'a mut dyn Port,
    pub executable: &'a Executable,
}

impl<'a> Frame<'a> {
    /// A frame in which every variable is 0.
    pub fn new(executable: &'a Executable, port: &'a mut dyn Port, meter: Meter) -> Self {
        let Compiler { variables, arrays, loops, .. } = &executable.compiler;
        let variables = Cells::new(variables.len(), Int::ZERO);
        let store = Store { variables, arrays: vec![Row::default(); arrays.len()] };
        Self {
            store,
            meter,
            patience: smallvec![super::watch::FIRST_LOOK; loops.len()],
            watched: 0,
            reserved: 0,
            pending: Pending::NONE,
            port,
            executable,
        }
    }

    /// Copies a state in, and pays for copying one out.
    pub fn load(&mut self, state: &State) -> Flow {
        let compiler = &self.executable.compiler;
        self.meter.record_overhead(100 * (compiler.variables.len() + compiler.arrays.len()) as u64);
        for (slot, name) in compiler.variables.iter().enumerate() {
            self.set(slot, state.get(name))?;
        }
        for (row, name) in self.store.arrays.iter_mut().zip(&compiler.arrays) {
            let array = state.array(name);
            self.meter.spend(10 * array.len() as u64)?;
            *row = Row { lower: array.lower(), cells: Cells::new(array.len(), Int::ZERO) };
            for (cell, n) in array.iter().enumerate() {
                row.cells.set(cell, n.clone(), &mut self.meter)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn set(&mut self, slot: usize, n: Int) -> Flow {
        Ok(self.store.variables.set(slot, n, &mut self.meter)?)
    }

    /// Runs `body` with a new variable in `slot`, and restores the outer one however it ends.
    #[inline]
    pub fn with_local<T>(
        &mut self,
        slot: usize,
        mut n: Int,
        body: impl FnOnce(&mut Self) -> Flow<T>,
    ) -> Flow<T> {
        let bytes = self.store.variables.swap(slot, &mut n, &mut self.meter)?;
        self.meter.hold(bytes)?;
        let ending = body(self);
        self.meter.release(bytes);
        let restored = self.store.variables.swap(slot, &mut n, &mut self.meter);
        ending.and_then(|result| Ok(restored.map(|_| result)?))
    }
}
