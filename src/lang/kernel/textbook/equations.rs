//! One equation for each form, on the meanings of its parts.
//!
//! ρ is an environment, κ a continuation, v a value, δ what a name denotes, and σ a store. The
//! handlers w go with the continuation. `e.then(f)` is λρκ. ⟦e⟧ρ (λv. f v ρ κ), and `all` is the same
//! for several terms, from left to right.

use super::domains::{Body, Meaning, Procedure, Value, all};
use super::passing::{Operand, settled};
use crate::lang::kernel::evaluator::{Evaluator, Kind};
use crate::lang::kernel::options::Rules;
use crate::lang::kernel::{Calling, Handling, Operation, OperatorCheck, Primitive, Scope, Stop};
use crate::store::Name;

/// ⟦c⟧ρκ = κ c
pub fn constant(c: Value) -> Meaning {
    Meaning::new(move |_, k| k.give(c.clone()))
}

/// ⟦error x⟧ρκ = error x
pub fn error(x: Stop) -> Meaning {
    Meaning::new(move |_, k| k.fail(x.clone()))
}

/// ⟦x⟧ρκ = force (ρ x) ρ κ
pub fn variable(x: Name) -> Meaning {
    Meaning::new(move |env, k| match env.get(&x) {
        Some(d) => d.force(env, k),
        None => k.fail(Stop::unbound(&x)),
    })
}

/// ⟦p(e₁, …, eₙ)⟧ρκ = ⟦e₁⟧ρ (λv₁. … ⟦eₙ⟧ρ (λvₙ. force (p ⟨v₁, …, vₙ⟩) ρ κ))
pub fn primitive(p: Primitive, mut operands: Vec<Meaning>) -> Meaning {
    if let Operation::Host(..) = p.operation {
        operands = operands.iter().map(settled).collect();
    }
    all(operands, move |values, env, k| {
        let (p, env) = (p.clone(), env.clone());
        k.with(move |run, k| Ok(p.apply(run, k.site(), &values)?.force(&env, k)))
    })
}

/// ⟦if e₀ e₁ e₂⟧ρκ = ⟦e₀⟧ρ (λb. if b then ⟦e₁⟧ρκ else ⟦e₂⟧ρκ)
pub fn branch(test: Meaning, yes: Meaning, no: Meaning) -> Meaning {
    test.then(move |b, env, k| match b {
        Value::Boolean(true) => yes.at(env, k),
        Value::Boolean(false) => no.at(env, k),
        other => k.refuse("the test", Kind::Boolean, other),
    })
}

/// ⟦e₀ ; e₁⟧ρκ = ⟦e₀⟧ρ (λv. ⟦e₁⟧ρκ)
pub fn sequence(first: Meaning, second: Meaning) -> Meaning {
    first.then(move |_, env, k| second.at(env, k))
}

/// ⟦λx. e⟧ρκ = κ (λδρ′κ′. ⟦e⟧ρ[x : δ]κ′), and under dynamic scope the same with ρ′[x : δ].
pub fn lambda(rules: Rules, body: Body, calling: Calling) -> Meaning {
    Meaning::new(move |env, k| {
        let (body, env) = (body.clone(), env.clone());
        k.give(Value::Procedure(Procedure::new(calling, move |d, caller, k| {
            let env = if rules.scope == Scope::Static { &env } else { caller };
            body.at(env, vec![d.received(rules.passing, caller)], k)
        })))
    })
}

/// ⟦e₀ e₁⟧ρκ = ⟦e₀⟧ρ (λp. operand ⟦e₁⟧ρ (λδ. p δ ρ κ))
pub fn apply(rules: Rules, operator: Meaning, e: Operand) -> Meaning {
    let (operand, location) = (e.operand(), e.location());
    let checks_first = rules.language.operator_check == OperatorCheck::BeforeOperand;
    operator.then(move |p, env, k| {
        let operand = match &p {
            Value::Procedure(p) => {
                if p.calling == Calling::Aliasing {
                    &location
                } else {
                    &operand
                }
            }
            _ if checks_first => return k.refuse("the application", Kind::Procedure, p),
            _ => &operand,
        };
        operand.then(move |d, env, k| p.apply(d, env, k)).at(env, k)
    })
}

/// ⟦let x₁ = e₁, … in e⟧ρκ = ⟦e₁⟧ρ (λδ₁. … ⟦e⟧ρ[x₁ : δ₁ | …]κ)
pub fn define(operands: Vec<Meaning>, body: Body) -> Meaning {
    all(operands, move |ds, env, k| body.at(env, ds, k))
}

/// ⟦⟨e₁, …, eₙ⟩⟧ρκ = component ⟦e₁⟧ρ (λδ₁. … κ ⟨δ₁, …, δₙ⟩)
pub fn tuple(components: Vec<Meaning>) -> Meaning {
    all(components, |ds, _, k| k.give(Value::tuple(&ds)))
}

/// ⟦@i e⟧ρκ = component ⟦e⟧ρ (λδ. κ ⟨i, δ⟩)
pub fn alternative(tag: usize, component: Meaning) -> Meaning {
    component.then(move |d, _, k| k.give(Value::alternative(tag, d)))
}

/// ⟦{x₁ = e₁, …}⟧ρκ = component ⟦e₁⟧ρ (λδ₁. … κ [x₁ : δ₁ | …])
pub fn record(names: Vec<Name>, components: Vec<Meaning>) -> Meaning {
    all(components, move |ds, _, k| {
        let fields = names.iter().cloned().zip(ds).collect();
        k.with(move |run, k| Ok(k.give(run.record(fields))))
    })
}

/// ⟦case e of x₀. e₀, …⟧ρκ = ⟦e⟧ρ (λ⟨i, δ⟩. ⟦eᵢ⟧ρ[xᵢ : δ]κ)
pub fn case(subject: Meaning, branches: Vec<Body>) -> Meaning {
    subject.then(move |v, env, k| match v {
        Value::Alternative(tag, d) => match branches.get(tag) {
            Some(branch) => branch.at(env, vec![(*d).clone()], k),
            None => k.with(move |run, _| Err(run.no_branch(tag).by("the case analysis"))),
        },
        other => k.refuse("the case analysis", Kind::Alternative, other),
    })
}

/// ⟦x := e⟧ρκ = ⟦e⟧ρ (λvσ. κ v σ[ρ x : v])
pub fn assign(x: Name, e: Meaning) -> Meaning {
    e.then(move |v, env, k| match env.get(&x) {
        Some(&Value::Variable(location)) => k.give_updating(location, v),
        _ => k.fail(Stop::unbound(&x)),
    })
}

/// ⟦label x e⟧ρκ = ⟦e⟧ρ[x : κ]κ
pub fn label(body: Body) -> Meaning {
    Meaning::new(move |env, k| body.at(env, vec![Value::continuation(k)], k))
}

/// ⟦jump e₀ e₁⟧ρκ = ⟦e₀⟧ρ (λκ′. ⟦e₁⟧ρ (λv. κ′ v))
pub fn jump(target: Meaning, e: Meaning) -> Meaning {
    target.then(move |target, env, k| match target {
        Value::Continuation(target) => e.then(move |v, _, _| target.give(v).jumping()).at(env, k),
        other => k.refuse("the jump", Kind::Continuation, other),
    })
}

/// ⟦raise x e⟧ρwκ = ⟦e⟧ρw (λv. w x v ρ w κ)
pub fn raise(x: Name, e: Meaning) -> Meaning {
    e.then(move |v, env, k| match k.handlers.get(&x) {
        Some(handler) => handler.call(v, env, k),
        None => k.fail(Stop::unhandled(&x)),
    })
}

/// ⟦trap x e₀ e₁⟧ρwκ = ⟦e₀⟧ρw (λp. ⟦e₁⟧ρw[x : p]κ)
///
/// ⟦handle x e₀ e₁⟧ρwκ = ⟦e₀⟧ρw (λp. ⟦e₁⟧ρw[x : λvρ′w′κ′. p v ρ′ w κ]κ)
pub fn handle(handling: Handling, x: Name, handler: Meaning, body: Meaning) -> Meaning {
    handler.then(move |p, env, k| match (p, handling) {
        (Value::Procedure(p), Handling::Resume) => body.at(env, &k.handling(&x, p)),
        (Value::Procedure(p), Handling::Terminate) => {
            let exit = k.clone();
            let p = Procedure::new(Calling::Curried, move |v, raiser, _| {
                p.call(v, raiser, &exit).jumping()
            });
            body.at(env, &k.handling(&x, p))
        }
        (other, _) => k.refuse("the handler", Kind::Procedure, other),
    })
}
