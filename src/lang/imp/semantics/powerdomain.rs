//! The direct semantics of guarded commands, as in Reynolds §7.3: ⟦c⟧ ∈ Σ → P(Σ̂⊥).

use std::sync::Arc;

use super::expressions::{self, Declaration, Denoting};
use super::linking::Linked;
use super::textbook::{Transformer, Valuation};
use super::watch::size;
use crate::domain::{Bottom, Meter, Plotkin, Step};
use crate::lang::imp::domains::{Halt, catches};
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{Algebra, Behaviour, Call, Execution, Outcome};
use crate::store::{Name, State};
use crate::syntax::Parsed;

/// Σ̂ = Σ + Σ
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Final {
    Normal(State),
    Abort(Option<Name>, State),
}

/// Σ → P(Σ̂⊥)
pub(crate) type SetValued = Arc<dyn Fn(State, &mut Meter) -> Plotkin<Final> + Send + Sync>;

type Guarded = Vec<(Valuation<bool>, SetValued)>;

impl Algebra for Denoting<SetValued> {
    type Comm = SetValued;

    /// ⟦skip⟧σ = {σ}
    fn skip(&mut self) -> SetValued {
        determinate(self.textbook.skip())
    }

    /// ⟦x := e⟧σ = {[σ | x: ⟦e⟧σ]}
    fn assign(&mut self, x: &Name, e: Self::Int) -> SetValued {
        determinate(self.textbook.assign(x, e))
    }

    /// ⟦x, y := e, f⟧σ = {[σ | x: ⟦e⟧σ | y: ⟦f⟧σ]}
    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> SetValued {
        determinate(self.textbook.assign_all(assignments))
    }

    /// ⟦A(i) := e⟧σ = {[σ | A: [σ A | ⟦i⟧σ: ⟦e⟧σ]]}, or {⊥} outside the array
    fn update(&mut self, array: &Name, index: Self::Int, e: Self::Int) -> SetValued {
        determinate(self.textbook.update(array, index, e))
    }

    fn assign_array(&mut self, array: &Name, elements: Vec<Self::Int>) -> Option<SetValued> {
        self.textbook.assign_array(array, elements).map(determinate)
    }

    /// ⟦c; d⟧σ = ⟦d⟧∗ (⟦c⟧σ)
    fn sequence(&mut self, commands: Vec<SetValued>) -> SetValued {
        Arc::new(move |state, m| {
            let mut ends = normal(state);
            for c in &commands {
                if let Err(limit) = m.spend(MEMBER * ends.results().count() as u64) {
                    return Bottom::from(limit).into();
                }
                ends = star(ends, |state| c(state, m), |abort| abort);
            }
            ends
        })
    }

    /// ⟦if b then c else d⟧σ = if ⟦b⟧σ then ⟦c⟧σ else ⟦d⟧σ
    fn conditional(&mut self, b: Self::Bool, c: SetValued, d: SetValued) -> SetValued {
        strict(move |state, m| Ok(if b(&state, m)? { c(state, m) } else { d(state, m) }))
    }

    /// ⟦while b do c⟧ = ⟦do b → c od⟧
    fn while_do(&mut self, b: Self::Bool, c: SetValued) -> SetValued {
        repetitive(vec![(b, c)])
    }

    /// ⟦repeat c until b⟧ = fix F, where F w σ = (λσ′. if ⟦b⟧σ′ then {σ′} else w σ′)∗ (⟦c⟧σ)
    fn repeat_until(&mut self, c: SetValued, b: Self::Bool) -> SetValued {
        Arc::new(move |state, m| {
            Plotkin::fix(state, m, |state, m| {
                let ends = c(state, m);
                let test = |state| match b(&state, m) {
                    Ok(true) => normal(state).map(Step::Done),
                    Ok(false) => Plotkin::unit(Step::Again(state)),
                    Err(halt) => halted(halt).map(Step::Done),
                };
                star(ends, test, Step::Done)
            })
        })
    }

    /// ⟦newvar x := e in c⟧σ = (λσ′. [σ′ | x: σ x])† (⟦c⟧[σ | x: ⟦e⟧σ])
    fn newvar(&mut self, x: &Name, e: Self::Int, c: SetValued) -> SetValued {
        scope(expressions::variable(x, e), c)
    }

    /// ⟦newarray A(a to b) := e in c⟧, likewise
    fn newarray(
        &mut self,
        a: &Name,
        range: [Self::Int; 2],
        e: Self::Int,
        c: SetValued,
    ) -> SetValued {
        scope(expressions::array(a, range, e), c)
    }

    /// ⟦fail⟧σ = {⟨abort, σ⟩}
    fn fail(&mut self, label: Option<&Name>) -> SetValued {
        determinate(self.textbook.fail(label))
    }

    /// ⟦catchin c with d⟧σ is ⟦c⟧σ, with ⟦d⟧σ′ in the place of each ⟨abort, σ′⟩
    fn catch(&mut self, label: Option<&Name>, c: SetValued, d: SetValued) -> SetValued {
        let label = label.cloned();
        Arc::new(move |state, m| {
            c(state, m).and_then(|end| match end {
                Final::Abort(raised, state) if catches(label.as_ref(), raised.as_ref()) => {
                    d(state, m)
                }
                end => Plotkin::unit(end),
            })
        })
    }

    /// ⟦if g fi⟧σ = if ⟦g⟧σ = {false} then {⟨abort, σ⟩} else ⟦g⟧σ
    fn alternative(&mut self, arms: Guarded) -> Option<SetValued> {
        Some(Arc::new(move |state, m| {
            guarded(&arms, state, m).unwrap_or_else(|state| halted(Halt::Abort(None, state)))
        }))
    }

    /// ⟦do g od⟧ = fix F, where F w σ = if ⟦g⟧σ = {false} then {σ} else w∗ (⟦g⟧σ)
    fn repetition(&mut self, arms: Guarded) -> Option<SetValued> {
        Some(repetitive(arms))
    }

    /// ⟦declarations; c⟧ = ⟦c⟧ (fix Φ), where Φ ρ p = ⟦the body of p⟧ρ
    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Parsed<SetValued>> {
        let program = self.program(linked);
        Some(program.map(|c| strict(move |state, m| Ok(c(m)?.enter(|c| c(state, m))))))
    }

    /// ⟦call p(e; z)⟧ρ, as in the direct semantics, for each member
    fn call(&mut self, call: &Call, inputs: Vec<Argument<Self::Int>>) -> Option<SetValued> {
        let caller = self.environment.as_ref()?.caller(call, inputs)?.unwatched();
        Some(strict(move |state, m| {
            let (body, inner, activation) = caller.enter(state, m)?;
            let ends = body.enter(|body| body(inner, m));
            m.spend((STATE + activation.bytes / 4) * ends.results().count() as u64)?;
            let leave = |end| match end {
                Final::Normal(state) => activation.leave(Ok(state), &mut m.clone()),
                Final::Abort(label, state) => {
                    activation.leave(Err(Halt::Abort(label, state)), &mut m.clone())
                }
            };
            let ends = ends.and_then(|end| leave(end).map_or_else(halted, normal));
            m.release(activation.bytes);
            Ok(ends)
        }))
    }
}

/// The fuel to put a member in a set.
const MEMBER: u64 = 100;

/// ⟦b → c □ …⟧σ: the union of ⟦c⟧σ over the guards that hold. For {false}, it gives σ back.
fn guarded(arms: &Guarded, state: State, m: &mut Meter) -> Result<Plotkin<Final>, State> {
    let holds =
        |(b, c)| Valuation::<bool>::as_ref(b)(&state, m).map(|b| b.then_some(c)).transpose();
    let open: Vec<&SetValued> = match arms.iter().map(|(b, c)| (b, c)).filter_map(holds).collect() {
        Ok(open) => open,
        Err(halt) => return Ok(halted(halt)),
    };
    open.into_iter().map(|c| c(state.clone(), m)).reduce(Plotkin::union).ok_or(state)
}

fn repetitive(arms: Guarded) -> SetValued {
    Arc::new(move |state, m| {
        Plotkin::fix(state, m, |state, m| match guarded(&arms, state, m) {
            Ok(ends) => star(ends, |state| Plotkin::unit(Step::Again(state)), Step::Done),
            Err(state) => normal(state).map(Step::Done),
        })
    })
}

/// f∗: goes on from each normal ending, and passes each abort by.
fn star<T: Ord>(
    ends: Plotkin<Final>,
    mut f: impl FnMut(State) -> Plotkin<T>,
    pass: fn(Final) -> T,
) -> Plotkin<T> {
    ends.and_then(|end| match end {
        Final::Normal(state) => f(state),
        abort => Plotkin::unit(pass(abort)),
    })
}

fn scope(declare: Declaration, c: SetValued) -> SetValued {
    strict(move |state, m| {
        let (inner, hidden) = declare(state, m)?;
        Ok(c(inner, m).map(|end| match end {
            Final::Normal(state) => Final::Normal(hidden.restore(state, m)),
            Final::Abort(label, state) => Final::Abort(label, hidden.restore(state, m)),
        }))
    })
}

fn normal(state: State) -> Plotkin<Final> {
    Plotkin::unit(Final::Normal(state))
}

fn halted(halt: Halt) -> Plotkin<Final> {
    match halt {
        Halt::Abort(label, state) => Plotkin::unit(Final::Abort(label, state)),
        Halt::Bottom(bottom) => bottom.into(),
    }
}

/// A command that ends at once if one of its expressions has no value.
fn strict(
    f: impl Fn(State, &mut Meter) -> Result<Plotkin<Final>, Halt> + Send + Sync + 'static,
) -> SetValued {
    Arc::new(move |state, m| f(state, m).unwrap_or_else(halted))
}

/// A command with one ending. That is a state of its own, which sets will compare with others.
fn determinate(transformer: Transformer) -> SetValued {
    strict(move |state, m| {
        m.spend(STATE + 100 * size(&state))?;
        transformer(state, m).map(normal)
    })
}

/// The fuel for a new state. Sets share no account of their members, so it is a unit for each byte,
/// and then the fuel bounds their memory.
const STATE: u64 = 3_500;

impl From<Plotkin<Final>> for Behaviour {
    fn from(ends: Plotkin<Final>) -> Self {
        let results = ends.results().cloned().map(|end| match end {
            Final::Normal(state) => Outcome::Value(state),
            Final::Abort(label, state) => Outcome::Abort(label, state),
        });
        let outcomes = results.chain(ends.bottoms().map(Outcome::Bottom));
        Self::of(outcomes.map(|outcome| Execution::new(Vec::new(), outcome)))
    }
}
