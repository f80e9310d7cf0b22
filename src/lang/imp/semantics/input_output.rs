//! The direct semantics with output and input, as in Reynolds §5.2 and §5.6: ⟦c⟧ ∈ Σ → Ω.

use std::sync::Arc;

use super::expressions;
use super::expressions::{Declaration, Valued};
use super::metered::assign;
use super::textbook::{Transformer, Valuation};
use super::watch::{repetition, stride};
use crate::domain::{Cycle, Meter, Turn, Watch, iterate};
use crate::lang::imp::domains::outcome::{Halt, catches};
use crate::lang::imp::domains::resumption::{Rest, Resumption, Sequel};
use crate::lang::imp::{Algebra, ExpressionAlgebra, Outcome};
use crate::store::{Name, State};

/// Σ → Ω
pub(crate) type Process = Arc<dyn Fn(State, &mut Meter) -> Resumption + Send + Sync>;

/// The fuel for an event: the rest keeps its state, so the next assignment copies a part of it.
const EVENT: u64 = 300;

impl Algebra for Valued<Process> {
    type Comm = Process;

    /// ⟦skip⟧σ = ι_term σ
    fn skip(&mut self) -> Process {
        silent(self.textbook.skip())
    }

    /// ⟦x := e⟧σ = ι_term [σ | x: ⟦e⟧σ]
    fn assign(&mut self, x: &Name, e: Self::Int) -> Process {
        silent(self.textbook.assign(x, e))
    }

    /// ⟦x, y := e, f⟧σ = ι_term [σ | x: ⟦e⟧σ | y: ⟦f⟧σ]
    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> Process {
        silent(self.textbook.assign_all(assignments))
    }

    /// ⟦A(i) := e⟧σ = ι_term [σ | A: [σ A | ⟦i⟧σ: ⟦e⟧σ]], or ⊥ outside the array
    fn update(&mut self, array: &Name, index: Self::Int, e: Self::Int) -> Process {
        silent(self.textbook.update(array, index, e))
    }

    /// ⟦c; d⟧σ = ⟦d⟧∗ (⟦c⟧σ)
    fn sequence(&mut self, commands: Vec<Process>) -> Process {
        let commands: Arc<[Process]> = commands.into();
        Arc::new(move |state, m| in_order(&commands, 0, state, m))
    }

    /// ⟦if b then c else d⟧σ = if ⟦b⟧σ then ⟦c⟧σ else ⟦d⟧σ
    fn conditional(&mut self, b: Self::Bool, c: Process, d: Process) -> Process {
        strict(move |state, m| Ok(if b(&state, m)? { c(state, m) } else { d(state, m) }))
    }

    /// ⟦while b do c⟧ = fix F, where F w σ = if ⟦b⟧σ then w∗ (⟦c⟧σ) else ι_term σ
    fn while_do(&mut self, b: Self::Bool, c: Process) -> Process {
        let this = Arc::new(Loop { before: b, body: c, until: self.truth(false) });
        Arc::new(move |state, m| this.from(0, state, m))
    }

    /// ⟦repeat c until b⟧ = fix F, where F w σ = (λσ′. if ⟦b⟧σ′ then ι_term σ′ else w σ′)∗ (⟦c⟧σ)
    fn repeat_until(&mut self, c: Process, b: Self::Bool) -> Process {
        let this = Arc::new(Loop { before: self.truth(true), body: c, until: b });
        Arc::new(move |state, m| this.from(0, state, m))
    }

    /// ⟦newvar x := e in c⟧σ = (λσ′. [σ′ | x: σ x])† (⟦c⟧[σ | x: ⟦e⟧σ])
    fn newvar(&mut self, x: &Name, e: Self::Int, c: Process) -> Process {
        scope(expressions::variable(x, e), c)
    }

    /// ⟦newarray A(a to b) := e in c⟧, likewise
    fn newarray(&mut self, a: &Name, range: [Self::Int; 2], e: Self::Int, c: Process) -> Process {
        scope(expressions::array(a, range, e), c)
    }

    /// ⟦fail⟧σ = ι_abort σ
    fn fail(&mut self, label: Option<&Name>) -> Process {
        silent(self.textbook.fail(label))
    }

    /// ⟦catchin c with d⟧σ is ⟦c⟧σ, with ⟦d⟧σ′ in the place of each ι_abort σ′
    fn catch(&mut self, label: Option<&Name>, c: Process, d: Process) -> Process {
        let label = label.cloned();
        let handler = move |outcome, m: &mut Meter| match outcome {
            Outcome::Abort(raised, state) if catches(label.as_ref(), raised.as_ref()) => {
                d(state, m)
            }
            outcome => Resumption::Done(outcome),
        };
        Arc::new(move |state, m| c(state, m).then(handler.clone(), m))
    }

    /// ⟦!e⟧σ = ι_out (⟦e⟧σ, ι_term σ)
    fn write(&mut self, e: Self::Int) -> Option<Process> {
        Some(strict(move |state, m| {
            m.spend(EVENT)?;
            let n = e(&state, m)?;
            Ok(Resumption::Write(n, Rest::new(m, move |(), _| done(state.clone()))))
        }))
    }

    /// ⟦?x⟧σ = ι_in (λk. ι_term [σ | x: k])
    fn read(&mut self, x: &Name) -> Option<Process> {
        let x = x.clone();
        Some(strict(move |state, m| {
            m.spend(EVENT)?;
            let x = x.clone();
            let rest =
                move |k, m: &mut Meter| assign(state.clone(), &x, k, m).map_or_else(done, done);
            Ok(Resumption::Read(Rest::new(m, rest)))
        }))
    }
}

fn done(outcome: impl Into<Outcome>) -> Resumption {
    Resumption::Done(outcome.into())
}

/// A command without input or output.
fn silent(transformer: Transformer) -> Process {
    Arc::new(move |state, m| done(transformer(state, m)))
}

/// A command that ends at once if one of its expressions has no value.
fn strict(
    f: impl Fn(State, &mut Meter) -> Result<Resumption, Halt> + Send + Sync + 'static,
) -> Process {
    Arc::new(move |state, m| f(state, m).unwrap_or_else(done))
}

/// f∗: goes on from a normal ending, and passes every other by.
fn star(
    f: impl Fn(State, &mut Meter) -> Resumption + Clone + Send + Sync + 'static,
) -> impl Sequel {
    move |outcome, m: &mut Meter| match outcome {
        Outcome::Value(state) => f(state, m),
        outcome => Resumption::Done(outcome),
    }
}

fn scope(declare: Declaration, c: Process) -> Process {
    strict(move |state, m| {
        let (inner, hidden) = declare(state, m)?;
        let dagger = move |outcome: Outcome, m: &mut Meter| {
            done(outcome.map_state(|end| hidden.restore(end, m)))
        };
        Ok(c(inner, m).then(dagger, m))
    })
}

/// The commands from the one at `first` on. Only an event makes the rest a closure.
fn in_order(
    commands: &Arc<[Process]>,
    first: usize,
    mut state: State,
    m: &mut Meter,
) -> Resumption {
    for (position, command) in commands.iter().enumerate().skip(first) {
        match command(state, m) {
            Resumption::Done(Outcome::Value(next)) => state = next,
            other => {
                let commands = commands.clone();
                return other
                    .then(star(move |state, m| in_order(&commands, position + 1, state, m)), m);
            }
        }
    }
    done(state)
}

/// The functional F w σ = if before σ then (λσ′. if until σ′ then σ′ else w σ′)∗ (body σ) else σ.
///
/// Since w∗ (ι_term σ′) = w σ′, the call is in tail position from one event to the next.
struct Loop {
    before: Valuation<bool>,
    body: Process,
    until: Valuation<bool>,
}

/// A loop between two turns.
struct Point<'a> {
    state: State,
    turns: u64,
    meter: &'a mut Meter,
}

impl Loop {
    /// Fⁿ⊥ σ, where n is the depth less the `turns` that have been taken.
    fn from(self: &Arc<Self>, turns: u64, state: State, meter: &mut Meter) -> Resumption {
        let depth = meter.budget().depth_limit().map(|depth| depth.saturating_sub(turns));
        let mut point = Point { state, turns, meter };
        match iterate(&mut point, depth, 1, |point| self.turn(point), |_| Cycle::new()) {
            Ok(()) => done(point.state),
            Err(stop) => stop,
        }
    }

    fn turn(self: &Arc<Self>, point: &mut Point) -> Result<Turn, Resumption> {
        let Point { state, turns, meter: m } = point;
        if !(self.before)(state, m).map_err(done)? {
            return Ok(Turn::Done);
        }
        *turns += 1;
        match (self.body)(std::mem::take(state), m) {
            Resumption::Done(Outcome::Value(next)) => *state = next,
            other => {
                let (this, turns) = (self.clone(), *turns);
                return Err(other.then(star(move |state, m| this.after(turns, state, m)), m));
            }
        }
        Ok(if (self.until)(state, m).map_err(done)? { Turn::Done } else { Turn::Again })
    }

    /// λσ′. if until σ′ then σ′ else w σ′
    fn after(self: &Arc<Self>, turns: u64, state: State, m: &mut Meter) -> Resumption {
        match (self.until)(&state, m) {
            Ok(true) => done(state),
            Ok(false) => self.from(turns, state, m),
            Err(halt) => done(halt),
        }
    }
}

/// An event ends an iteration, so none lies between two looks.
impl Watch<Point<'_>, Resumption> for Cycle<State> {
    fn look(&mut self, point: &mut Point, turns: u64) -> Result<u64, Resumption> {
        let state = &point.state;
        if self.repeats(turns, 0, |kept| kept == state, || state.clone()) {
            return Err(done(repetition(state)));
        }
        Ok(stride(state))
    }
}
