//! The direct semantics, as in Reynolds §2.2–2.5, §4.1 and §5.1: closures over persistent states,
//! and each loop as the least fixed point of its functional F.
//!
//! Each method is one equation. `?` is the strict extension: ⊥ and abort pass through it. F calls
//! its argument w last, so the call w σ is written `Again(σ)`, and a loop takes constant stack.

use std::sync::Arc;

use super::linking::Linked;
use super::metered::{allocate, assign, metered, metered_by, replace_array, spelling, store};
use super::recursion::{self, Environment};
use super::watch::watch;
use crate::domain::Step::{Again, Done};
use crate::domain::{Meter, Step, fix_watched};
use crate::lang::imp::domains::{Halt, catches};
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{
    Algebra, Arithmetic, Bound, Call, Connective, ExpressionAlgebra, Quantifier,
};
use crate::store::{Int, Integers, Name, Operator, Relation, State};
use crate::syntax::{Parsed, Span};

/// Σ → T
pub(crate) type Valuation<T> = Arc<dyn Fn(&State, &mut Meter) -> Result<T, Halt> + Send + Sync>;

/// Σ → (Σ + Σ)⊥
pub(crate) type Transformer = Arc<dyn Fn(State, &mut Meter) -> Result<State, Halt> + Send + Sync>;

pub(crate) struct Textbook {
    pub(super) arithmetic: Arithmetic,
    pub(super) here: Option<Span>,
    /// ρ, among procedures.
    environment: Option<Environment<Transformer>>,
}

impl Textbook {
    pub fn new(arithmetic: Arithmetic) -> Self {
        Self { arithmetic, here: None, environment: None }
    }

    /// fix F = ⊔ Fⁿ⊥
    fn fix(
        &self,
        functional: impl Fn(State, &mut Meter) -> Result<Step<State, State>, Halt>
        + Send
        + Sync
        + 'static,
    ) -> Transformer {
        let here = self.here;
        let least = fix_watched(functional, move |turns, state, m| watch(here, turns, state, m));
        Arc::new(move |state, m| least.apply(state, m))
    }
}

impl ExpressionAlgebra for Textbook {
    type Int = Valuation<Int>;
    type Bool = Valuation<bool>;

    fn integers(&self) -> Integers {
        self.arithmetic.integers
    }

    fn locate(&mut self, span: Option<Span>) {
        self.here = span;
    }

    /// ⟦n⟧σ = n
    fn constant(&mut self, n: &Int) -> Self::Int {
        let n = n.clone();
        metered(move |_, _| Ok(n.clone()))
    }

    /// ⟦x⟧σ = σ x
    fn variable(&mut self, x: &Name) -> Self::Int {
        metered_by(x, |x, state, _| Ok(state.get(x)))
    }

    /// ⟦e + f⟧σ = ⟦e⟧σ + ⟦f⟧σ
    fn binary(&mut self, operator: Operator, e: Self::Int, f: Self::Int) -> Self::Int {
        let arithmetic = self.arithmetic;
        metered(move |state, m| {
            let result = arithmetic.apply(operator, e(state, m)?, &f(state, m)?, m)?;
            result.ok_or_else(|| Halt::Abort(None, state.clone()))
        })
    }

    /// ⟦A(e)⟧σ = if ⟦e⟧σ ∈ dom (σ A) then σ A (⟦e⟧σ) else 0
    fn element(&mut self, array: &Name, index: Self::Int) -> Self::Int {
        metered_by(array, move |array, state, m| {
            let index = index(state, m)?;
            m.spend(index.heap_bytes() / 8)?;
            Ok(state.element(array, &index).cloned().unwrap_or_default())
        })
    }

    /// ⟦lower(A)⟧σ and ⟦upper(A)⟧σ are the ends of dom (σ A)
    fn bound(&mut self, bound: Bound, array: &Name) -> Self::Int {
        metered_by(array, move |array, state, m| {
            let array = state.array(array);
            let end = if bound == Bound::Lower { array.lower() } else { array.upper() };
            Ok(m.spend(end.heap_bytes() / 4).map(|()| end)?)
        })
    }

    /// ⟦true⟧σ = true
    fn truth(&mut self, value: bool) -> Self::Bool {
        metered(move |_, _| Ok(value))
    }

    /// ⟦e < f⟧σ = ⟦e⟧σ < ⟦f⟧σ
    fn compare(&mut self, relation: Relation, e: Self::Int, f: Self::Int) -> Self::Bool {
        metered(move |state, m| Ok(relation.apply(&e(state, m)?, &f(state, m)?, m)?))
    }

    /// ⟦¬p⟧σ = ¬⟦p⟧σ
    fn not(&mut self, p: Self::Bool) -> Self::Bool {
        metered(move |state, m| Ok(!p(state, m)?))
    }

    /// ⟦p ∧ q⟧σ = ⟦p⟧σ ∧ ⟦q⟧σ, from the left
    fn connect(&mut self, connective: Connective, p: Self::Bool, q: Self::Bool) -> Self::Bool {
        metered(move |state, m| {
            let left = p(state, m)?;
            connective.settled_by(left).map_or_else(|| Ok(connective.of(left, q(state, m)?)), Ok)
        })
    }

    /// ⟦forall i in a to b. p⟧σ = ∀n ∈ ⟦a⟧σ to ⟦b⟧σ. ⟦p⟧[σ | i: n]
    fn quantify(
        &mut self,
        quantifier: Quantifier,
        i: &Name,
        [a, b]: [Self::Int; 2],
        p: Self::Bool,
    ) -> Self::Bool {
        let i = i.clone();
        metered(move |state, m| {
            let (mut n, last) = (a(state, m)?, b(state, m)?);
            while n <= last {
                let mut inner = state.clone();
                m.spend(400 + n.heap_bytes() + spelling(&i))?;
                inner.set(&i, &n);
                if p(&inner, m).map_err(|halt| halt.map_state(|_| state.clone()))?
                    != quantifier.unit()
                {
                    return Ok(!quantifier.unit());
                }
                n += &Int::ONE;
            }
            Ok(quantifier.unit())
        })
    }
}

impl Algebra for Textbook {
    type Comm = Transformer;

    /// ⟦skip⟧σ = σ
    fn skip(&mut self) -> Transformer {
        Arc::new(|state, m| Ok(m.spend(10).map(|()| state)?))
    }

    /// ⟦x := e⟧σ = [σ | x: ⟦e⟧σ]
    fn assign(&mut self, x: &Name, e: Self::Int) -> Transformer {
        let x = x.clone();
        Arc::new(move |state, m| {
            let n = e(&state, m)?;
            Ok(assign(state, &x, n, m)?)
        })
    }

    /// ⟦x, y := e, f⟧σ = [σ | x: ⟦e⟧σ | y: ⟦f⟧σ]
    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> Transformer {
        let assignments: Vec<_> = assignments.into_iter().map(|(x, e)| (x.clone(), e)).collect();
        Arc::new(move |state, m| {
            let mut pairs = assignments.iter();
            pairs.try_fold(state.clone(), |next, (x, e)| Ok(assign(next, x, e(&state, m)?, m)?))
        })
    }

    /// ⟦A(i) := e⟧σ = if ⟦i⟧σ ∈ dom (σ A) then [σ | A: [σ A | ⟦i⟧σ: ⟦e⟧σ]] else ⊥
    fn update(&mut self, array: &Name, index: Self::Int, e: Self::Int) -> Transformer {
        let (array, here) = (array.clone(), self.here);
        Arc::new(move |state, m| {
            let (index, n) = (index(&state, m)?, e(&state, m)?);
            Ok(store(state, &array, &index, n, here, m)?)
        })
    }

    /// ⟦c; d⟧ = ⟦d⟧⊥ ∘ ⟦c⟧
    fn sequence(&mut self, commands: Vec<Transformer>) -> Transformer {
        Arc::new(move |state, m| commands.iter().try_fold(state, |state, c| c(state, m)))
    }

    /// ⟦if b then c else d⟧σ = if ⟦b⟧σ then ⟦c⟧σ else ⟦d⟧σ
    fn conditional(&mut self, b: Self::Bool, c: Transformer, d: Transformer) -> Transformer {
        Arc::new(move |state, m| if b(&state, m)? { c(state, m) } else { d(state, m) })
    }

    /// ⟦while b do c⟧ = fix F, where F w σ = if ⟦b⟧σ then w⊥(⟦c⟧σ) else σ
    fn while_do(&mut self, b: Self::Bool, c: Transformer) -> Transformer {
        self.fix(move |state, m| Ok(if b(&state, m)? { Again(c(state, m)?) } else { Done(state) }))
    }

    /// ⟦repeat c until b⟧ = fix F, where F w = (λσ. if ⟦b⟧σ then σ else w σ)⊥ ∘ ⟦c⟧
    fn repeat_until(&mut self, c: Transformer, b: Self::Bool) -> Transformer {
        self.fix(move |state, m| {
            let state = c(state, m)?;
            Ok(if b(&state, m)? { Done(state) } else { Again(state) })
        })
    }

    /// ⟦newvar x := e in c⟧σ = (λσ′. [σ′ | x: σ x])† (⟦c⟧[σ | x: ⟦e⟧σ]), where † acts on abort too
    fn newvar(&mut self, x: &Name, e: Self::Int, c: Transformer) -> Transformer {
        let x = x.clone();
        Arc::new(move |state, m| {
            let (outer, n) = (state.get(&x), e(&state, m)?);
            m.hold(outer.heap_bytes())?;
            let ending = c(assign(state, &x, n, m)?, m);
            dagger(ending, |mut state| {
                m.release(state.set(&x, outer).heap_bytes());
                state
            })
        })
    }

    /// ⟦newarray A(a to b) := e in c⟧σ = (λσ′. [σ′ | A: σ A])† (⟦c⟧[σ | A: λk ∈ ⟦a⟧σ to ⟦b⟧σ. ⟦e⟧σ])
    fn newarray(
        &mut self,
        array: &Name,
        [a, b]: [Self::Int; 2],
        e: Self::Int,
        c: Transformer,
    ) -> Transformer {
        let array = array.clone();
        Arc::new(move |mut state, m| {
            let (fresh, bytes) = allocate([a(&state, m)?, b(&state, m)?], e(&state, m)?, m)?;
            m.spend(spelling(&array))?;
            let outer = state.set_array(&array, fresh);
            let ending = c(state, m);
            m.release(bytes);
            dagger(ending, |state| state.with_array(&array, outer))
        })
    }

    /// ⟦A := [e₀, e₁, …]⟧σ = [σ | A: λk. ⟦eₖ⟧σ]
    fn assign_array(&mut self, array: &Name, elements: Vec<Self::Int>) -> Option<Transformer> {
        let array = array.clone();
        Some(Arc::new(move |state, m| {
            let values = elements.iter().map(|e| e(&state, m)).collect::<Result<_, _>>()?;
            Ok(replace_array(state, &array, values, m)?)
        }))
    }

    /// ⟦fail⟧σ = ⟨abort, σ⟩
    fn fail(&mut self, label: Option<&Name>) -> Transformer {
        let label = label.cloned();
        Arc::new(move |state, m| {
            m.spend(10 + label.as_ref().map_or(0, spelling))?;
            Err(Halt::Abort(label.clone(), state))
        })
    }

    /// ⟦catchin c with d⟧σ = ⟦d⟧σ′ if ⟦c⟧σ = ⟨abort, σ′⟩, and otherwise ⟦c⟧σ
    fn catch(&mut self, label: Option<&Name>, c: Transformer, d: Transformer) -> Transformer {
        let label = label.cloned();
        Arc::new(move |state, m| match c(state, m) {
            Err(Halt::Abort(raised, state)) if catches(label.as_ref(), raised.as_ref()) => {
                d(state, m)
            }
            ending => ending,
        })
    }

    /// ⟦declarations; c⟧ = ⟦c⟧ (fix Φ), where Φ ρ p = ⟦the body of p⟧ρ
    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Parsed<Transformer>> {
        let arithmetic = self.arithmetic;
        let under = move |rho| Self { environment: Some(rho), ..Self::new(arithmetic) };
        Some(
            recursion::program(linked, under)
                .map(|c| -> Transformer { Arc::new(move |state, m| c(m)?.enter(|c| c(state, m))) }),
        )
    }

    /// ⟦call p(e; z)⟧ρ σ = (λσ′. [σ′ | x: σ x | r: σ r | z: σ′ r])† (ρ p [σ | x: ⟦e⟧σ | r: σ z])
    fn call(&mut self, call: &Call, inputs: Vec<Argument<Self::Int>>) -> Option<Transformer> {
        let caller = self.environment.as_ref()?.caller(call, inputs)?;
        Some(Arc::new(move |state, m| {
            let (body, inner, activation) = caller.enter(state, m)?;
            activation.leave(body.enter(|body| body(inner, m)), m)
        }))
    }
}

/// f†: applies f to the final state, of a normal ending or of an abort.
fn dagger(ending: Result<State, Halt>, f: impl FnOnce(State) -> State) -> Result<State, Halt> {
    match ending {
        Ok(state) => Ok(f(state)),
        Err(halt) => Err(halt.map_state(f)),
    }
}
