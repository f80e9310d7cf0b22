//! The direct semantics with output and input, as in Reynolds §5.2 and §5.6: ⟦c⟧ ∈ Σ → Ω.

use std::sync::Arc;

use super::expressions::{self, Declaration, Denoting};
use super::linking::Linked;
use super::metered::assign;
use super::textbook::{Transformer, Valuation};
use super::watch::watch;
use crate::domain::{Meter, Turns};
use crate::lang::imp::domains::resumption::{Rest, Resumption, Sequel};
use crate::lang::imp::domains::{Halt, catches};
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{Algebra, Call, ExpressionAlgebra, Outcome};
use crate::store::{Name, State};
use crate::syntax::{Parsed, Span};

/// Σ → Ω
pub(crate) type Process = Arc<dyn Fn(State, &mut Meter) -> Resumption + Send + Sync>;

/// The fuel for an event: the rest keeps its state, so the next assignment copies a part of it.
const EVENT: u64 = 300;

impl Algebra for Denoting<Process> {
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

    fn assign_array(&mut self, array: &Name, elements: Vec<Self::Int>) -> Option<Process> {
        self.textbook.assign_array(array, elements).map(silent)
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
        Loop { span: self.textbook.here, before: b, body: c, until: self.truth(false) }.fix()
    }

    /// ⟦repeat c until b⟧ = fix F, where F w σ = (λσ′. if ⟦b⟧σ′ then ι_term σ′ else w σ′)∗ (⟦c⟧σ)
    fn repeat_until(&mut self, c: Process, b: Self::Bool) -> Process {
        Loop { span: self.textbook.here, before: self.truth(true), body: c, until: b }.fix()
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

    /// ⟦declarations; c⟧ = ⟦c⟧ (fix Φ), where Φ ρ p = ⟦the body of p⟧ρ
    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Parsed<Process>> {
        let program = self.program(linked);
        Some(program.map(|c| strict(move |state, m| Ok(c(m)?.enter(|c| c(state, m))))))
    }

    /// ⟦call p(e; z)⟧ρ, as in the direct semantics, at each leaf
    fn call(&mut self, call: &Call, inputs: Vec<Argument<Self::Int>>) -> Option<Process> {
        let caller = self.environment.as_ref()?.caller(call, inputs)?.resumable();
        Some(strict(move |state, m| {
            let (body, inner, activation) = caller.enter(state, m)?;
            let activation = Arc::new(activation);
            let leave = move |outcome, m: &mut Meter| match outcome {
                Outcome::Value(end) => done(activation.leave(Ok(end), m)),
                Outcome::Abort(label, end) => {
                    done(activation.leave(Err(Halt::Abort(label, end)), m))
                }
                Outcome::Bottom(_) => done(outcome),
            };
            Ok(body.enter(|body| body(inner, m)).then(leave, m))
        }))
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
    span: Option<Span>,
    before: Valuation<bool>,
    body: Process,
    until: Valuation<bool>,
}

impl Loop {
    fn fix(self) -> Process {
        let this = Arc::new(self);
        strict(move |state, m| this.from(0, state, m))
    }

    /// Fⁿ⊥ σ, where n is the depth less the turns that are `taken`. An event ends the iteration, so
    /// none lies between two states that are compared.
    fn from(
        self: &Arc<Self>,
        taken: u64,
        mut state: State,
        m: &mut Meter,
    ) -> Result<Resumption, Halt> {
        let mut turns = Turns::after(taken);
        loop {
            watch(self.span, &mut turns, &state, m)?;
            if !(self.before)(&state, m)? {
                return Ok(done(state));
            }
            state = match (self.body)(state, m) {
                Resumption::Done(Outcome::Value(next)) => next,
                other => {
                    let (this, taken) = (self.clone(), turns.count);
                    let rest = move |state, m: &mut Meter| {
                        this.after(taken, state, m).unwrap_or_else(done)
                    };
                    return Ok(other.then(star(rest), m));
                }
            };
            if (self.until)(&state, m)? {
                return Ok(done(state));
            }
        }
    }

    /// λσ′. if until σ′ then σ′ else w σ′
    fn after(
        self: &Arc<Self>,
        taken: u64,
        state: State,
        m: &mut Meter,
    ) -> Result<Resumption, Halt> {
        if (self.until)(&state, m)? { Ok(done(state)) } else { self.from(taken, state, m) }
    }
}
