//! The passing mechanisms: what an operand denotes, and how a use of it comes to a value.

use super::domains::{Command, Continuation, Environment, Meaning, Value};
use super::equations::{alternative, constant, error, record, tuple};
use crate::lang::kernel::evaluator::Evaluator;
use crate::lang::kernel::{Passing, Stop};
use crate::store::Name;
use crate::syntax::Span;

/// The meaning of a term that is passed to a procedure or put in a structure.
pub struct Operand {
    pub meaning: Meaning,
    pub passing: Passing,
    /// Whether a computation keeps its value after the first use.
    pub memoises: bool,
    /// The variable that the term is, if it is one.
    pub variable: Option<Name>,
    pub span: Option<Span>,
}

impl Operand {
    /// What a procedure receives: the location of a variable by reference, ⟦e⟧ itself by denotation,
    /// and otherwise the same as a structure holds.
    pub fn operand(&self) -> Meaning {
        match self.passing {
            Passing::Reference if self.variable.is_some() => self.location(),
            Passing::Denotation => constant(Value::Denotation(self.meaning.clone())),
            _ => self.component(),
        }
    }

    /// By value, component ⟦e⟧ρκ = ⟦e⟧ρκ.
    ///
    /// By name, component ⟦e⟧ρκ = κ (⟦e⟧ρ).
    ///
    /// By need, component ⟦e⟧ρκσ = κ l σ[l : ⟦e⟧ρ], for a fresh l.
    pub fn component(&self) -> Meaning {
        let (e, x, memoises) = (self.meaning.clone(), self.variable.clone(), self.memoises);
        if self.passing.is_strict() {
            return e;
        }
        Meaning::new(move |env, k| match x.as_ref().and_then(|x| env.get(x)) {
            // A variable that nothing can assign stands for a computation already.
            Some(d) if !matches!(d, Value::Variable(_) | Value::Denotation(_)) => k.give(d.clone()),
            _ if !memoises => k.give(Value::Delayed(e.within(env))),
            _ => {
                let computation = Value::Delayed(e.within(env));
                k.with(|run, k| Ok(k.give(Value::Memoised(run.allocate(computation)))))
            }
        })
    }

    /// location ⟦x⟧ρκ = κ (ρ x). A variable that has none is never assigned, and its content will do.
    pub fn location(&self) -> Meaning {
        let Some(x) = self.variable.clone() else {
            return error(Stop::not_a_variable().at(self.span));
        };
        self.component().then(move |content, env, k| match env.get(&x) {
            Some(location @ Value::Variable(_)) => k.give(location.clone()),
            _ => k.give(content),
        })
    }
}

impl Value {
    /// force δ ρ κ gives κ the value that δ stands for.
    pub fn force(&self, env: &Environment, k: &Continuation) -> Command {
        let here = env.clone();
        match *self {
            Self::Delayed(ref e) | Self::Denotation(ref e) => e.at(env, k),
            // λσ. force (σ l) ρ κ σ
            Self::Variable(l) => k.with(move |run, k| Ok(run.fetch(l).force(&here, k))),
            // λσ. force (σ l) ρ (λvσ′. κ v σ′[l : v]) σ
            Self::Memoised(l) => k.with(move |run, k| match run.fetch(l) {
                Self::Delayed(e) if run.must_repeat() => Ok(e.at(&here, k)),
                Self::Delayed(e) => {
                    run.begin(l)?;
                    Ok(e.then(move |v, _, k| k.give_updating(l, v)).at(&here, k))
                }
                v => Ok(k.give(v)),
            }),
            _ => k.give(self.clone()),
        }
    }

    /// What a procedure makes of its operand. Code that the language supplies never passes by
    /// denotation, so it closes such an operand in its caller's environment.
    pub fn received(self, passing: Passing, caller: &Environment) -> Self {
        match self {
            Self::Denotation(e) if passing != Passing::Denotation => {
                Self::Delayed(e.within(caller))
            }
            d => d,
        }
    }
}

/// λρκ. force δ ρ κ
pub fn forced(d: Value) -> Meaning {
    Meaning::new(move |env, k| d.force(env, k))
}

/// The same meaning, but for a copy of its value in which every component is evaluated, for Rust.
pub fn settled(e: &Meaning) -> Meaning {
    let part = |d: &Value| settled(&forced(d.clone()));
    e.then(move |v, env, k| match v {
        Value::Tuple(ds) => tuple(ds.iter().map(part).collect()).at(env, k),
        Value::Alternative(tag, d) => alternative(tag, part(&d)).at(env, k),
        Value::Record(fields) => {
            let (names, parts) = fields.iter().map(|(x, d)| (x.clone(), part(d))).unzip();
            record(names, parts).at(env, k)
        }
        v => k.give(v),
    })
}
