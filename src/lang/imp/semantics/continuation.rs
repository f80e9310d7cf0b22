//! The continuation semantics of Reynolds §5.8, with one continuation for the normal ending and
//! one for `fail`: ⟦c⟧ ∈ (Σ → Ω) → (Σ → Ω) → Σ → Ω.
//!
//! A continuation is never called, but returned with its argument, so a run takes constant stack.

use std::rc::Rc;
use std::sync::Arc;

use super::expressions::{self, Declaration, Denoting};
use super::linking::Linked;
use super::metered::assign;
use super::textbook::Transformer;
use super::watch::watch;
use crate::domain::{Meter, Nested, Port, Turns};
use crate::lang::imp::domains::{Halt, catches};
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{Algebra, Call, Outcome};
use crate::store::{Int, Name, State};
use crate::syntax::{Parsed, Span};

/// κt ∈ Σ → Ω
type Normal = Rc<dyn Fn(State, &mut Meter) -> Answer>;

/// κf ∈ Label × Σ → Ω
type Failure = Rc<dyn Fn(Option<Name>, State, &mut Meter) -> Answer>;

/// ⟦c⟧ κt κf σ: a command in continuation-passing style.
pub(crate) type Cps = Arc<dyn Fn(Normal, Failure, State, &mut Meter) -> Answer + Send + Sync>;

/// Ω, and the calls that are still to be made.
pub(crate) enum Answer {
    /// κt σ
    Continue(Normal, State),
    /// κf ⟨label, σ⟩
    Fail(Failure, Option<Name>, State),
    /// ι_out (n, κt σ)
    Write(Int, Normal, State),
    /// ι_in (λk. κt [σ | x: k])
    Read(Name, Normal, State),
    Done(Outcome),
}

/// The fuel to make a continuation and to call it.
const CALL: u64 = 40;

/// ⟦c⟧ ι_term ι_abort σ, along the path that `port` picks. It is `None` if a read has to wait.
pub(crate) fn run(c: &Cps, state: State, port: &mut dyn Port, m: &mut Meter) -> Option<Outcome> {
    let term: Normal = Rc::new(|state, _| Answer::Done(Outcome::Value(state)));
    let abort: Failure = Rc::new(|label, state, _| Answer::Done(Outcome::Abort(label, state)));
    let mut answer = c(term, abort, state, m);
    loop {
        let next = match answer {
            Answer::Done(outcome) => return Some(outcome),
            Answer::Continue(kt, state) => m.spend(CALL).map(|()| kt(state, m)),
            Answer::Fail(kf, label, state) => m.spend(CALL).map(|()| kf(label, state, m)),
            Answer::Write(n, kt, state) => {
                m.record_event();
                port.write(n, m).map(|()| Answer::Continue(kt, state))
            }
            Answer::Read(x, kt, state) => {
                m.record_event();
                let k = port.read(m).transpose()?;
                k.and_then(|k| assign(state, &x, k, m)).map(|state| Answer::Continue(kt, state))
            }
        };
        answer = next.unwrap_or_else(|limit| Answer::Done(limit.into()));
    }
}

impl Algebra for Denoting<Cps> {
    type Comm = Cps;

    /// ⟦skip⟧ κt κf σ = κt σ
    fn skip(&mut self) -> Cps {
        basic(self.textbook.skip())
    }

    /// ⟦x := e⟧ κt κf σ = κt [σ | x: ⟦e⟧σ]
    fn assign(&mut self, x: &Name, e: Self::Int) -> Cps {
        basic(self.textbook.assign(x, e))
    }

    /// ⟦x, y := e, f⟧ κt κf σ = κt [σ | x: ⟦e⟧σ | y: ⟦f⟧σ]
    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> Cps {
        basic(self.textbook.assign_all(assignments))
    }

    /// ⟦A(i) := e⟧ κt κf σ = κt [σ | A: [σ A | ⟦i⟧σ: ⟦e⟧σ]], or ⊥ outside the array
    fn update(&mut self, array: &Name, index: Self::Int, e: Self::Int) -> Cps {
        basic(self.textbook.update(array, index, e))
    }

    fn assign_array(&mut self, array: &Name, elements: Vec<Self::Int>) -> Option<Cps> {
        self.textbook.assign_array(array, elements).map(basic)
    }

    /// ⟦c; d⟧ κt κf = ⟦c⟧ (⟦d⟧ κt κf) κf
    fn sequence(&mut self, commands: Vec<Cps>) -> Cps {
        let commands: Arc<[Cps]> = commands.into();
        Arc::new(move |kt, kf, state, _| Answer::Continue(from(commands.clone(), 0, kt, kf), state))
    }

    /// ⟦if b then c else d⟧ κt κf σ = if ⟦b⟧σ then ⟦c⟧ κt κf σ else ⟦d⟧ κt κf σ
    fn conditional(&mut self, b: Self::Bool, c: Cps, d: Cps) -> Cps {
        strict(move |kt, kf, state, m| {
            Ok(if b(&state, m)? { c(kt, kf, state, m) } else { d(kt, kf, state, m) })
        })
    }

    /// ⟦while b do c⟧ κt κf = fix F, where F w σ = if ⟦b⟧σ then ⟦c⟧ w κf σ else κt σ
    fn while_do(&mut self, b: Self::Bool, c: Cps) -> Cps {
        fix(self.textbook.here, move |w, kt, kf, state, m| match b(&state, m) {
            Ok(true) => c(w, kf, state, m),
            Ok(false) => Answer::Continue(kt, state),
            Err(halt) => halted(halt, kf),
        })
    }

    /// ⟦repeat c until b⟧ κt κf = fix F, where F w = ⟦c⟧ (λσ. if ⟦b⟧σ then κt σ else w σ) κf
    fn repeat_until(&mut self, c: Cps, b: Self::Bool) -> Cps {
        fix(self.textbook.here, move |w, kt, kf, state, m| {
            let (b, failure) = (b.clone(), kf.clone());
            let until: Normal = Rc::new(move |state, m| match b(&state, m) {
                Ok(holds) => Answer::Continue(if holds { &kt } else { &w }.clone(), state),
                Err(halt) => halted(halt, failure.clone()),
            });
            c(until, kf, state, m)
        })
    }

    /// ⟦newvar x := e in c⟧ κt κf σ =
    /// ⟦c⟧ (λσ′. κt [σ′ | x: σ x]) (λσ′. κf [σ′ | x: σ x]) [σ | x: ⟦e⟧σ]
    fn newvar(&mut self, x: &Name, e: Self::Int, c: Cps) -> Cps {
        scope(expressions::variable(x, e), c)
    }

    /// ⟦newarray A(a to b) := e in c⟧, likewise
    fn newarray(&mut self, a: &Name, range: [Self::Int; 2], e: Self::Int, c: Cps) -> Cps {
        scope(expressions::array(a, range, e), c)
    }

    /// ⟦fail⟧ κt κf σ = κf σ
    fn fail(&mut self, label: Option<&Name>) -> Cps {
        basic(self.textbook.fail(label))
    }

    /// ⟦catchin c with d⟧ κt κf = ⟦c⟧ κt (⟦d⟧ κt κf), and other labels go to κf
    fn catch(&mut self, label: Option<&Name>, c: Cps, d: Cps) -> Cps {
        let label = label.cloned();
        Arc::new(move |kt, kf, state, m| {
            let (label, d, after) = (label.clone(), d.clone(), kt.clone());
            let handler: Failure = Rc::new(move |raised, state, m| {
                if catches(label.as_ref(), raised.as_ref()) {
                    d(after.clone(), kf.clone(), state, m)
                } else {
                    Answer::Fail(kf.clone(), raised, state)
                }
            });
            m.spend(CALL)
                .map_or_else(|limit| Answer::Done(limit.into()), |()| c(kt, handler, state, m))
        })
    }

    /// ⟦declarations; c⟧ = ⟦c⟧ (fix Φ), where Φ ρ p = ⟦the body of p⟧ρ
    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Parsed<Cps>> {
        let program = self.program(linked);
        Some(
            program
                .map(|c| strict(move |kt, kf, state, m| Ok(c(m)?.enter(|c| c(kt, kf, state, m))))),
        )
    }

    /// ⟦call p(e)⟧ρ κt κf σ = ρ p (κt ∘ leave) (κf ∘ leave) [σ | x: ⟦e⟧σ]
    fn call(&mut self, call: &Call, inputs: Vec<Argument<Self::Int>>) -> Option<Cps> {
        let caller = self.environment.as_ref()?.caller(call, inputs)?;
        Some(strict(move |kt, kf, state, m| {
            let (body, inner, activation) = caller.enter(state, m)?;
            // The continuations hold those of every pending call, so they need room to be dropped.
            let rest = Rc::new(Nested::build(0, || (activation, kt, kf)));
            let leave = move |ending, m: &mut Meter| {
                rest.enter(|(activation, kt, kf)| match activation.leave(ending, m) {
                    Ok(end) => Answer::Continue(kt.clone(), end),
                    Err(halt) => halted(halt, kf.clone()),
                })
            };
            let same = leave.clone();
            let kt: Normal = Rc::new(move |end, m| same(Ok(end), m));
            let kf: Failure = Rc::new(move |label, end, m| leave(Err(Halt::Abort(label, end)), m));
            Ok(body.enter(|body| body(kt, kf, inner, m)))
        }))
    }

    /// ⟦!e⟧ κt κf σ = ι_out (⟦e⟧σ, κt σ)
    fn write(&mut self, e: Self::Int) -> Option<Cps> {
        Some(strict(move |kt, _, state, m| Ok(Answer::Write(e(&state, m)?, kt, state))))
    }

    /// ⟦?x⟧ κt κf σ = ι_in (λk. κt [σ | x: k])
    fn read(&mut self, x: &Name) -> Option<Cps> {
        let x = x.clone();
        Some(Arc::new(move |kt, _, state, _| Answer::Read(x.clone(), kt, state)))
    }
}

fn halted(halt: Halt, kf: Failure) -> Answer {
    match halt {
        Halt::Abort(label, state) => Answer::Fail(kf, label, state),
        Halt::Bottom(bottom) => Answer::Done(bottom.into()),
    }
}

/// A command that ends at once if one of its expressions has no value.
fn strict(
    f: impl Fn(Normal, Failure, State, &mut Meter) -> Result<Answer, Halt> + Send + Sync + 'static,
) -> Cps {
    Arc::new(move |kt, kf, state, m| {
        f(kt, kf.clone(), state, m).unwrap_or_else(|halt| halted(halt, kf))
    })
}

fn basic(transformer: Transformer) -> Cps {
    strict(move |kt, _, state, m| Ok(Answer::Continue(kt, transformer(state, m)?)))
}

/// The continuation that runs the commands from the one at `first` on. Each is made when it is due.
fn from(commands: Arc<[Cps]>, first: usize, kt: Normal, kf: Failure) -> Normal {
    if first == commands.len() {
        return kt;
    }
    Rc::new(move |state, m| {
        let rest = from(commands.clone(), first + 1, kt.clone(), kf.clone());
        commands[first](rest, kf.clone(), state, m)
    })
}

fn scope(declare: Declaration, c: Cps) -> Cps {
    strict(move |kt, kf, state, m| {
        let (inner, hidden) = declare(state, m)?;
        let same = hidden.clone();
        let kt: Normal = Rc::new(move |end, m| Answer::Continue(kt.clone(), same.restore(end, m)));
        let kf: Failure =
            Rc::new(move |label, end, m| Answer::Fail(kf.clone(), label, hidden.restore(end, m)));
        Ok(c(kt, kf, inner, m))
    })
}

/// F w κt κf σ
type Functional = Arc<dyn Fn(Normal, Normal, Failure, State, &mut Meter) -> Answer + Send + Sync>;

fn fix(
    span: Option<Span>,
    f: impl Fn(Normal, Normal, Failure, State, &mut Meter) -> Answer + Send + Sync + 'static,
) -> Cps {
    let f: Functional = Arc::new(f);
    Arc::new(move |kt, kf, state, _| {
        Answer::Continue(approximant(f.clone(), span, Turns::after(0), kt, kf), state)
    })
}

/// F⁰⊥ = ⊥, and Fⁿ⁺¹⊥ = F (Fⁿ⊥), where n is the depth less the turns taken.
fn approximant(
    f: Functional,
    span: Option<Span>,
    turns: Turns<State>,
    kt: Normal,
    kf: Failure,
) -> Normal {
    Rc::new(move |state, m| {
        let mut turns = turns.clone();
        if let Err(bottom) = watch(span, &mut turns, &state, m) {
            return Answer::Done(bottom.into());
        }
        let w = approximant(f.clone(), span, turns, kt.clone(), kf.clone());
        f(w, kt.clone(), kf.clone(), state, m)
    })
}
