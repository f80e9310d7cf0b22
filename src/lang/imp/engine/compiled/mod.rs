//! The default meaning: the direct semantics of `textbook`, made fast.
//!
//! It is still closures, built by the same fold. Names are resolved to slots once, and a run
//! updates a private frame between the state that it takes and the state that it gives.
//!
//! Each expression has two closures. The *quick* one works on machine words and gives up on
//! anything else: an overflow, a big number, a zero divisor, an index outside its array. The
//! *exact* one then starts again, which is sound because expressions have no effects.

mod calls;
mod cells;
mod commands;
mod expressions;
mod frame;
mod shapes;
mod watch;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::check::Meaning;
use crate::domain::{Meter, Nested, Port, Recorder};
use crate::lang::imp::prover::Prover;
use crate::lang::imp::semantics::linking::Linked;
use crate::lang::imp::syntax::Phrase;
use crate::lang::imp::{Arithmetic, Command, Outcome};
use crate::store::{Int, Name, State};
use crate::syntax::SyntaxError;
use commands::Block;
use frame::{Frame, Stop};

/// The meaning of a command without choice or concurrency.
#[derive(Clone)]
pub(crate) struct Compiled(Arc<Executable>);

struct Executable {
    code: Nested<Block>,
    compiler: Compiler,
}

/// How the names of scratch slots begin. They are in no state.
const SCRATCH: &str = "\0";

/// The algebra. It gives each name a slot, and each loop a prover.
struct Compiler {
    arithmetic: Arithmetic,
    variables: IndexSet<Name, FxBuildHasher>,
    arrays: IndexSet<Name, FxBuildHasher>,
    loops: Vec<Prover>,
    callees: Vec<calls::Callee>,
    /// The procedures that the command in hand can call, and the place of the first among `callees`.
    linked: Option<(Arc<Linked>, usize)>,
    /// The command whose method is being called.
    here: Command,
}

impl Compiled {
    pub fn new(arithmetic: Arithmetic, command: &Command) -> Result<Self, SyntaxError> {
        let height = Phrase::Comm(command).height()?;
        let (variables, arrays, loops, callees, linked) = Default::default();
        let here = command.clone();
        let mut compiler = Compiler { arithmetic, variables, arrays, loops, callees, linked, here };
        let code = Nested::try_build(height, || command.fold(&mut compiler))?;
        Ok(Self(Arc::new(Executable { code, compiler })))
    }

    /// The outcome from `state`, or `None` if the run waits for input.
    pub fn run(&self, state: &State, port: &mut dyn Port, meter: &mut Meter) -> Option<Outcome> {
        let mut frame = Frame::new(&self.0, port, meter.clone());
        let ending = frame.load(state).and_then(|()| self.execute(&mut frame));
        *meter = frame.meter.clone();
        let end = || frame.store.to_state(&self.0.compiler, state.clone());
        match ending.map_err(|stop| *stop) {
            Ok(()) => Some(Outcome::Value(end())),
            Err(Stop::Abort(label)) => Some(Outcome::Abort(label, end())),
            Err(Stop::Bottom(bottom)) => Some(Outcome::Bottom(bottom)),
            Err(Stop::Waiting) => None,
        }
    }

    /// `meaning`, which must be this one's, with a shortcut for checks if it has no loops, arrays or
    /// procedures. Then building states would take most of a sample's time.
    pub fn speed_up<I, O>(&self, meaning: Meaning<I, O>) -> Meaning<I, O> {
        let Compiler { loops, arrays, callees, .. } = &self.0.compiler;
        if !loops.is_empty() || !arrays.is_empty() || !callees.is_empty() {
            return meaning;
        }
        let compiled = self.clone();
        meaning.with_shortcut(move |names| Box::new(compiled.on_values(names)))
    }

    /// The meaning on the values of `names`, where every other variable starts at 0.
    fn on_values(&self, names: &[Name]) -> impl Fn(&mut [Int], &mut Meter) -> bool + use<> {
        let slot =
            |(position, name)| Some((position, self.0.compiler.variables.get_index_of(name)?));
        let slots: Vec<(usize, usize)> = names.iter().enumerate().filter_map(slot).collect();
        let compiled = self.clone();
        move |values, meter| {
            let mut port = Recorder::new(&[]);
            let mut frame = Frame::new(&compiled.0, &mut port, meter.clone());
            let load = slots.iter().try_for_each(|&(k, slot)| frame.set(slot, values[k].clone()));
            let ended = load.and_then(|()| compiled.execute(&mut frame)).is_ok();
            slots.iter().for_each(|&(k, slot)| values[k] = frame.store.variables.get(slot));
            *meter = frame.meter;
            ended && meter.events() == 0
        }
    }

    fn execute(&self, frame: &mut Frame) -> frame::Flow {
        self.0.code.enter(|block| {
            frame.meter.spend(block.cost)?;
            block.run(frame)
        })
    }
}

impl Compiler {
    fn slot(&mut self, variable: &Name) -> usize {
        self.variables.insert_full(variable.clone()).0
    }

    fn array(&mut self, name: &Name) -> usize {
        self.arrays.insert_full(name.clone()).0
    }
}
