//! The meaning of procedures, as in Nielson and Nielson's Proc: one least fixed point for them all.
//!
//! An environment ρ gives each procedure a meaning. The declarations mean fix Φ, where Φ ρ p is the
//! meaning of the body of p, with its calls by ρ. So Φⁿ⊥ lets n calls be pending.

use std::sync::Arc;

use super::expressions::Denoting;
use super::linking::{Linked, Routine};
use super::metered::{assign, spelling};
use super::textbook::Valuation;
use super::watch::watch_call;
use crate::domain::{Lazy, Limit, Meter, Nested, Turns, fix_lazily};
use crate::lang::imp::domains::Halt;
use crate::lang::imp::syntax::Use;
use crate::lang::imp::syntax::procedure::{Argument, Sorted};
use crate::lang::imp::{Algebra, Call};
use crate::store::{Array, Int, State};
use crate::syntax::Parsed;

/// The fuel and the bytes that a pending call takes, for each node of its body and for each local.
const FUEL: u64 = 60;
const BYTES: u64 = 200;

/// The pending calls, among which to look for a repeat.
type Pending = Turns<(usize, State)>;

/// ρ: the meaning `C` of each procedure, by its number, for a call on top of those that are pending.
pub(crate) struct Meanings<C>(Arc<dyn Fn(usize, Pending) -> Nested<C> + Send + Sync>);

impl<C> Clone for Meanings<C> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// What the calls in a body mean.
pub(crate) struct Environment<C> {
    linked: Arc<Linked>,
    meanings: Lazy<Meanings<C>>,
    pending: Pending,
}

/// The meaning of a program, at the depth of a run.
type Program<C> = Box<dyn Fn(&mut Meter) -> Result<Nested<C>, Limit> + Send + Sync>;

/// ⟦declarations; c⟧ = ⟦c⟧ (fix Φ), or under a depth n, ⟦c⟧ (Φⁿ⊥). `under` gives the algebra whose
/// calls mean what an environment says.
pub(crate) fn program<A: Algebra<Comm: 'static>>(
    linked: &Arc<Linked>,
    under: impl Fn(Environment<A::Comm>) -> A + Send + Sync + 'static,
) -> Parsed<Program<A::Comm>> {
    let (own, main) = (linked.clone(), linked.routines.len());
    // Φ ρ p = ⟦body of p⟧ρ. The program stands last, as a procedure that nothing calls.
    let body = Arc::new(move |meanings: Lazy<_>, p: usize, pending| {
        let (body, linked) = (own.body(p), own.clone());
        Nested::try_build(own.height, || {
            body.fold(&mut under(Environment { linked, meanings, pending }))
        })
    });
    let nothing = Lazy::bottom();
    (0..=main).try_for_each(|p| body(nothing.clone(), p, Turns::after(0)).map(drop))?;
    let functional = move |below: Lazy<_>| {
        let body = body.clone();
        Meanings(Arc::new(move |p, pending| {
            body(below.clone(), p, pending).unwrap_or_else(|_| unreachable!("it has been folded"))
        }))
    };
    let size = linked.program.size() as u64;
    Ok(Box::new(move |m| {
        m.spend(FUEL * size)?;
        Ok(fix_lazily(m.budget().depth_limit(), functional.clone()).0(main, Turns::after(0)))
    }))
}

/// A call in an environment.
pub(crate) struct Caller<C> {
    linked: Arc<Linked>,
    meanings: Lazy<Meanings<C>>,
    /// `None` where a repeat does not prove that the call is ⊥.
    pending: Option<Pending>,
    procedure: usize,
    inputs: Vec<Argument<Valuation<Int>>>,
    /// What is copied back, from the locals that follow the parameters.
    outputs: Arc<[Sorted]>,
    parameters: usize,
}

#[derive(Clone)]
enum Value {
    Number(Int),
    Array(Array),
}

impl Value {
    /// The memory that a pending call is charged for it.
    fn bytes(&self) -> u64 {
        if let Self::Number(n) = self { n.heap_bytes() } else { 4_096 }
    }

    /// Changes places with the value that `state` has for `x`.
    fn swap(self, (x, _): &Sorted, state: &mut State) -> Self {
        match self {
            Self::Number(n) => Self::Number(state.set(x, n)),
            Self::Array(array) => Self::Array(state.set_array(x, array)),
        }
    }
}

/// What a pending call has to put back.
pub(crate) struct Activation {
    linked: Arc<Linked>,
    procedure: usize,
    outer: Vec<Value>,
    outputs: Arc<[Sorted]>,
    parameters: usize,
    pub bytes: u64,
}

impl<C> Environment<C> {
    pub fn caller(&self, call: &Call, inputs: Vec<Argument<Valuation<Int>>>) -> Option<Caller<C>> {
        Some(Caller {
            procedure: self.linked.routines.get_index_of(&call.procedure)?,
            linked: self.linked.clone(),
            meanings: self.meanings.clone(),
            pending: Some(self.pending.clone()),
            inputs,
            outputs: call.outputs().collect(),
            parameters: call.arguments.len(),
        })
    }
}

impl<C> Caller<C> {
    /// The same, in a program with choice.
    pub fn unwatched(self) -> Self {
        Self { pending: None, ..self }
    }

    /// The same, where the meter does not count reads and writes: it may be new after each.
    pub fn resumable(self) -> Self {
        if self.linked.has_events { self.unwatched() } else { self }
    }

    /// ρ p, and [σ | x: ⟦e⟧σ | y: 0] for each parameter x and each other local y.
    pub fn enter(
        &self,
        mut state: State,
        m: &mut Meter,
    ) -> Result<(Nested<C>, State, Activation), Halt> {
        let Some((name, routine)) = self.linked.routines.get_index(self.procedure) else {
            unreachable!("the number is that of a procedure")
        };
        let Routine { locals, size, .. } = routine;
        let mut values = Vec::with_capacity(locals.len());
        for (k, (x, how)) in locals.iter().enumerate() {
            m.spend(2 * FUEL + 2 * spelling(x))?;
            values.push(match (self.inputs.get(k), how) {
                (Some(Argument::Number(e)), _) => Value::Number(e(&state, m)?),
                (Some(Argument::Array(array)), _) => Value::Array(state.array(array)),
                (None, Use::Number) => Value::Number(Int::ZERO),
                (None, Use::Array) => Value::Array(Array::default()),
            });
        }
        let meanings = self.meanings.unfold()?;
        let bytes = BYTES * (16 + size + locals.len() as u64);
        m.spend(FUEL * (16 + size))?;
        m.hold(bytes + values.iter().map(Value::bytes).sum::<u64>())?;
        let outer = values.into_iter().zip(locals).map(|(v, x)| v.swap(x, &mut state)).collect();
        let mut pending = self.pending.clone();
        if let Some(pending) = &mut pending {
            watch_call(name, pending, &(self.procedure, state.clone()), m)?;
        }
        let (linked, outputs) = (self.linked.clone(), self.outputs.clone());
        let Self { procedure, parameters, .. } = *self;
        let activation = Activation { linked, procedure, outer, outputs, parameters, bytes };
        Ok((meanings.0(procedure, pending.unwrap_or(Turns::after(0))), state, activation))
    }
}

impl Activation {
    /// λσ′. [σ′ | x: σ x | z: σ′ r], for each local x, and at a normal ending for each result r and
    /// the variable z that stands for it.
    pub fn leave(&self, ending: Result<State, Halt>, m: &mut Meter) -> Result<State, Halt> {
        let (locals, mut inner) = (&self.linked.routines[self.procedure].locals, Vec::new());
        let mut restore = |mut state| {
            inner.extend(self.outer.iter().zip(locals).map(|(v, x)| v.clone().swap(x, &mut state)));
            m.release(self.bytes + inner.iter().map(Value::bytes).sum::<u64>());
            state
        };
        let mut state = match ending {
            Ok(state) => restore(state),
            Err(halt) => return Err(halt.map_state(restore)),
        };
        for ((z, _), value) in self.outputs.iter().zip(inner.into_iter().skip(self.parameters)) {
            state = match value {
                Value::Number(n) => assign(state, z, n, m)?,
                Value::Array(array) => state.with_array(z, array),
            };
        }
        Ok(state)
    }
}

impl<C: 'static> Denoting<C> {
    /// [`program`], for the semantics whose commands mean a `C`.
    pub fn program(&self, linked: &Arc<Linked>) -> Parsed<Program<C>>
    where
        Self: Algebra<Comm = C>,
    {
        let arithmetic = self.textbook.arithmetic;
        program(linked, move |rho| Self { environment: Some(rho), ..Self::new(arithmetic) })
    }
}
