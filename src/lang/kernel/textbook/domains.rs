//! The semantic domains.
//!
//! ```text
//! Meaning      = Environment → Continuation → Command
//! Procedure    = Value → Environment → Continuation → Command    (the environment is the caller's)
//! Continuation = Value → Command
//! Command      = Store → Answer
//! Environment  = Name → Value
//! Store        = Location → Value
//! ```

use std::sync::Arc;

use super::run::Run;
use crate::domain::{Counted, List};
use crate::lang::kernel::evaluator::{Address, Evaluator, Kind};
use crate::lang::kernel::{Calling, Stop};
use crate::store::{Int, Name};
use crate::syntax::Span;

/// The values, and then four things that only a name or a component may denote.
#[derive(Clone)]
pub enum Value {
    Unit,
    Boolean(bool),
    Integer(Counted<Int>),
    Symbol(Name),
    Tuple(Counted<[Value]>),
    Alternative(usize, Counted<Value>),
    /// Sorted by name.
    Record(Counted<[(Name, Value)]>),
    Procedure(Procedure),
    Cell(Address),
    Continuation(Counted<Continuation>),

    /// The location of a variable.
    Variable(Address),
    /// A computation, which runs at each use. It has its own environment.
    Delayed(Meaning),
    /// A location that holds a computation, and after the first use its value.
    Memoised(Address),
    /// An operand that runs in the environment of each use.
    Denotation(Meaning),
}

impl Value {
    pub fn integer(n: Int) -> Self {
        let bytes = n.heap_bytes();
        Self::Integer(Counted::holding(Arc::new(n), bytes))
    }

    pub fn tuple(components: &[Self]) -> Self {
        Self::Tuple(Counted::new(components.into()))
    }

    pub fn alternative(tag: usize, component: Self) -> Self {
        Self::Alternative(tag, Counted::new(Arc::new(component)))
    }

    pub fn continuation(k: &Continuation) -> Self {
        Self::Continuation(Counted::new(Arc::new(k.clone())))
    }

    /// p δ ρ κ, where this value must be a procedure p.
    pub fn apply(&self, d: Self, env: &Environment, k: &Continuation) -> Command {
        let Self::Procedure(p) = self else {
            return k.refuse("the application", Kind::Procedure, self.clone());
        };
        let call = p.call(d, env, k);
        k.with(move |run, k| {
            run.site = k.span.or(run.site);
            Ok(call)
        })
    }
}

/// A finite function from names, as the list of its bindings, latest first.
#[derive(Clone)]
pub struct Bindings<T>(List<(Name, T)>);

pub type Environment = Bindings<Value>;

impl<T: Clone> Bindings<T> {
    pub const EMPTY: Self = Self(List::EMPTY);

    /// ρ x
    pub fn get(&self, x: &Name) -> Option<&T> {
        self.0.search(x.as_str().len() as u64 / 16).find(|(name, _)| name == x).map(|(_, d)| d)
    }

    /// ρ[x : δ]
    pub fn bind(&self, x: &Name, d: T) -> Self {
        Self(self.0.with((x.clone(), d)))
    }
}

/// What a closure must be to stand in a domain.
pub trait Shared: Send + Sync + 'static {}

impl<T: Send + Sync + 'static> Shared for T {}

/// A function from the store to the answer. Every call in a continuation semantics is a tail call, so
/// a command gives the next one and does not call it, and the stack stays flat.
pub enum Command {
    Answer(Value),
    Step(Box<Step>),
}

type Step = dyn FnOnce(&mut Run) -> Result<Command, Stop>;

impl Command {
    fn later(command: impl FnOnce() -> Self + 'static) -> Self {
        Self::Step(Box::new(|_| Ok(command())))
    }

    /// The same command, reached by leaving the continuation that was current.
    pub fn jumping(self) -> Self {
        Self::Step(Box::new(|run| {
            run.store.jumps += 1;
            Ok(self)
        }))
    }
}

#[derive(Clone)]
pub struct Continuation {
    function: Counted<dyn Fn(Value) -> Command + Send + Sync>,
    pub handlers: Bindings<Procedure>,
    /// Where an error is reported.
    span: Option<Span>,
}

impl Continuation {
    /// λvσ. v
    pub fn last() -> Self {
        Self {
            function: Counted::new(Arc::new(Command::Answer)),
            handlers: Bindings::EMPTY,
            span: None,
        }
    }

    /// κ v
    pub fn give(&self, v: Value) -> Command {
        let function = self.function.clone();
        Command::later(move || function(v))
    }

    /// λσ. f σ κ, where the [`Run`] has the store and the port.
    pub fn with(
        &self,
        f: impl FnOnce(&mut Run, &Self) -> Result<Command, Stop> + 'static,
    ) -> Command {
        let k = self.clone();
        Command::Step(Box::new(move |run| f(run, &k).map_err(|stop| stop.at(k.span))))
    }

    /// λσ. κ v σ[l : v]
    pub fn give_updating(&self, location: Address, v: Value) -> Command {
        self.with(move |run, k| {
            run.update(location, v.clone());
            Ok(k.give(v))
        })
    }

    /// A number for the place of the term, by which a search knows its comparison.
    pub fn site(&self) -> usize {
        self.span.map_or(0, |span| span.range().start)
    }

    /// λσ. error
    pub fn fail(&self, stop: Stop) -> Command {
        self.with(|_, _| Err(stop))
    }

    /// The error of a construct that wants a value of another kind.
    pub fn refuse(&self, construct: &'static str, wanted: Kind, found: Value) -> Command {
        self.with(move |run, _| Err(run.unexpected(wanted, &found).by(construct)))
    }

    /// The same continuation, under the handlers w[x : p].
    pub fn handling(&self, x: &Name, p: Procedure) -> Self {
        Self { handlers: self.handlers.bind(x, p), ..self.clone() }
    }
}

type Function = dyn Fn(Value, &Environment, &Continuation) -> Command + Send + Sync;

#[derive(Clone)]
pub struct Procedure {
    function: Counted<Function>,
    /// Whether it takes its operand by reference, whatever the passing mechanism.
    pub calling: Calling,
}

impl Procedure {
    pub fn new(
        calling: Calling,
        f: impl Fn(Value, &Environment, &Continuation) -> Command + Shared,
    ) -> Self {
        Self { function: Counted::new(Arc::new(f)), calling }
    }

    /// p δ ρ κ
    pub fn call(&self, d: Value, caller: &Environment, k: &Continuation) -> Command {
        (self.function)(d, caller, k)
    }

    /// What tells it from every other procedure that is alive.
    pub fn identity(&self) -> Address {
        Address(std::ptr::from_ref(&*self.function).addr() as u64)
    }
}

type Valuation = dyn Fn(&Environment, &Continuation) -> Command + Send + Sync;

#[derive(Clone)]
pub struct Meaning(Counted<Valuation>);

impl Meaning {
    pub fn new(f: impl Fn(&Environment, &Continuation) -> Command + Shared) -> Self {
        Self(Counted::new(Arc::new(f)))
    }

    /// ⟦e⟧ρκ
    pub fn at(&self, env: &Environment, k: &Continuation) -> Command {
        let (e, env, k) = (self.clone(), env.clone(), k.clone());
        Command::later(move || (e.0)(&env, &k))
    }

    /// λρκ. ⟦e⟧ρ (λv. rest v ρ κ)
    pub fn then(
        &self,
        rest: impl Fn(Value, &Environment, &Continuation) -> Command + Shared,
    ) -> Self {
        let (e, rest) = (self.clone(), Procedure::new(Calling::Curried, rest));
        Self::new(move |env, k| {
            let free = (rest.clone(), env.clone(), k.clone());
            let function = Arc::new(move |v| free.0.call(v, &free.1, &free.2));
            let (handlers, span) = (k.handlers.clone(), k.span);
            e.at(env, &Continuation { function: Counted::new(function), handlers, span })
        })
    }

    /// λρ′κ. ⟦e⟧ρκ
    pub fn within(&self, env: &Environment) -> Self {
        let (e, env) = (self.clone(), env.clone());
        Self::new(move |_, k| e.at(&env, k))
    }

    /// The same meaning, whose errors are reported at `span`.
    pub fn placed(self, span: Option<Span>) -> Self {
        Self::new(move |env, k| (self.0)(env, &Continuation { span, ..k.clone() }))
    }
}

type Rest = dyn Fn(Vec<Value>, &Environment, &Continuation) -> Command + Send + Sync;

/// λρκ. ⟦e₁⟧ρ (λv₁. … ⟦eₙ⟧ρ (λvₙ. rest ⟨v₁, …, vₙ⟩ ρ κ))
pub fn all(
    terms: Vec<Meaning>,
    rest: impl Fn(Vec<Value>, &Environment, &Continuation) -> Command + Shared,
) -> Meaning {
    fn from(index: usize, whole: Arc<(Vec<Meaning>, Box<Rest>)>, done: List<Value>) -> Meaning {
        match whole.0.get(index).cloned() {
            Some(e) => {
                e.then(move |v, env, k| from(index + 1, whole.clone(), done.with(v)).at(env, k))
            }
            None => Meaning::new(move |env, k| {
                let mut values: Vec<_> = done.iter().cloned().collect();
                values.reverse();
                (whole.1)(values, env, k)
            }),
        }
    }
    from(0, Arc::new((terms, Box::new(rest))), List::EMPTY)
}

/// A name, where it is bound.
#[derive(Clone)]
pub struct Binder {
    pub name: Name,
    /// Whether an assignment may reach it. Any other name can do without a location.
    pub is_assignable: bool,
}

impl Binder {
    /// What the name denotes if it is given δ: a fresh location that holds δ, unless δ is a location.
    pub fn locate(&self, d: Value, run: &mut Run) -> Value {
        let needs_location = self.is_assignable && !matches!(d, Value::Variable(_));
        if needs_location { Value::Variable(run.allocate(d)) } else { d }
    }
}

/// The meaning of a term e, under the binders x₁ … xₙ.
#[derive(Clone)]
pub struct Body(pub Arc<[Binder]>, pub Meaning);

impl Body {
    /// ⟦e⟧ρ[x₁ : δ₁ | … | xₙ : δₙ]κ
    pub fn at(&self, env: &Environment, ds: Vec<Value>, k: &Continuation) -> Command {
        let (Self(xs, e), env) = (self.clone(), env.clone());
        k.with(move |run, k| {
            let bind = |env: Environment, (x, d): (&Binder, _)| env.bind(&x.name, x.locate(d, run));
            Ok(e.at(&xs.iter().zip(ds).fold(env, bind), k))
        })
    }
}
