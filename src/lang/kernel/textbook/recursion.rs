//! Recursive definitions, as the least fixed point of a functional on environments.

use std::sync::Arc;

use super::domains::{Binder, Environment, Meaning, Procedure, Value};
use super::run::Run;
use crate::domain::{Counted, Lazy, fix_lazily};
use crate::lang::kernel::Calling;
use crate::lang::kernel::evaluator::{Address, Evaluator};

/// One x = e of a `letrec`.
pub struct Definition {
    pub binder: Binder,
    pub meaning: Meaning,
    pub sort: Sort,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Abstraction(Calling),
    /// It runs at each use.
    Delayed,
    /// It runs at the first use.
    Memoised,
}

/// ⟦letrec x₁ = e₁, … in e⟧ρκ = ⟦e⟧(F (fix F))κ, where F ρ′ = ρ[x₁ : ⟦e₁⟧ρ′ | …]
///
/// Under the depth n, Fⁿ⊥ stands for fix F, unless the language supplied the definitions. One that
/// needs a location gets it first, so that all the approximants share it.
pub fn letrec(definitions: Arc<[Definition]>, body: Meaning, is_builtin: bool) -> Meaning {
    Meaning::new(move |env, k| {
        let (definitions, body, env) = (definitions.clone(), body.clone(), env.clone());
        k.with(move |run, k| {
            let depth = run.meter().budget().depth_limit().filter(|_| !is_builtin);
            let located =
                Counted::<[_]>::new(definitions.iter().map(|d| d.locate(depth, run)).collect());
            let functional = {
                let (definitions, located) = (definitions.clone(), located.clone());
                move |below: Lazy<Environment>| {
                    definitions.iter().zip(&*located).fold(env.clone(), |env, (d, located)| {
                        let denoted = located.as_ref().map(|(_, denoted)| denoted.clone());
                        env.bind(&d.binder.name, denoted.unwrap_or_else(|| d.below(&below)))
                    })
                }
            };
            let env = fix_lazily(depth, functional);
            for (d, located) in definitions.iter().zip(&*located) {
                if let Some((location, _)) = located {
                    run.update(*location, d.denoting(d.meaning.within(&env)));
                }
            }
            Ok(body.at(&env, k))
        })
    })
}

impl Definition {
    /// ⟦e⟧ρ′, where ρ′ is not unfolded until that is used. If ρ′ is ⊥, an abstraction gives λx. ⊥.
    fn below(&self, env: &Lazy<Environment>) -> Value {
        let (e, env) = (self.meaning.clone(), env.clone());
        self.denoting(Meaning::new(move |_, k| match env.unfold() {
            Ok(env) => e.at(&env, k),
            Err(limit) => k.fail(limit.into()),
        }))
    }

    /// What stands for a computation: itself, or for an abstraction λδρκ. ⟦e⟧ (λp. p δ ρ κ).
    fn denoting(&self, e: Meaning) -> Value {
        let Sort::Abstraction(calling) = self.sort else { return Value::Delayed(e) };
        Value::Procedure(Procedure::new(calling, move |d, caller, k| {
            e.then(move |p, caller, k| match p {
                Value::Procedure(p) => p.call(d.clone(), caller, k),
                _ => unreachable!("an abstraction gives a procedure"),
            })
            .at(caller, k)
        }))
    }

    /// The location for its computation and what its name denotes, if it is assigned or is to run
    /// only once. An approximant may run it again where no effect can show that.
    fn locate(&self, depth: Option<u64>, run: &mut Run) -> Option<(Address, Value)> {
        let is_memoised = self.sort == Sort::Memoised;
        let runs_once = is_memoised && (depth.is_none() || run.has_effects);
        (self.binder.is_assignable || runs_once).then(|| {
            let location = run.allocate(Value::Unit);
            let d = if is_memoised { Value::Memoised(location) } else { Value::Variable(location) };
            (location, self.binder.locate(d, run))
        })
    }
}
