//! A run: the store, and the loop that takes the commands one after another and pays for them.

use std::sync::Arc;

use super::domains::{Command, Continuation, Environment, Procedure, Value};
use super::fold::Fold;
use super::passing::{forced, settled};
use crate::domain::{Account, Bottom, Counted, Limit, Meter, Port, Proof};
use crate::lang::kernel::analysis::Analysis;
use crate::lang::kernel::evaluator::{Address, Evaluator, Kind, Layer};
use crate::lang::kernel::observe::operands;
use crate::lang::kernel::observe::procedure::{Origin, Snapshot};
use crate::lang::kernel::observe::reading::{answer, call_foreign};
use crate::lang::kernel::options::Rules;
use crate::lang::kernel::program::{Interface, OnPort};
use crate::lang::kernel::{self, Calling, Language, Passing, Stop, Term};
use crate::store::{Map, Name};
use crate::syntax::Span;

/// ⟦program x₁ … xₙ. e⟧ ⟨v₁, …, vₙ⟩ = ⟦e⟧[x₁ : v₁ | … | xₙ : vₙ] (λvσ. v) σ₀
pub(in crate::lang::kernel) fn denote(
    formals: &[Name],
    body: &Term,
    rules: Rules,
    analysis: &Analysis,
    interface: Interface,
) -> OnPort {
    let (assignable, has_effects) = (analysis.located(rules.passing).into(), analysis.has_effects);
    let is_pure = !has_effects && !rules.language.has_state();
    let fold = Fold { rules, assignable, is_pure, is_builtin: false, probed: None };
    let body = fold.under(formals, body);
    Arc::new(move |input, port, meter| {
        interface.run(Run::new(&fold, has_effects, port, meter), input, |run, values| {
            run.complete(body.at(&Environment::EMPTY, values, &Continuation::last()))
        })
    })
}

/// The fuel for a command, and for a use of the store.
const STEP: u64 = 80;
const ACCESS: u64 = 100;

/// A persistent store. As in the books, nothing is ever taken out of it.
#[derive(Clone, Default)]
pub struct Store {
    contents: Map<Address, Counted<Value>>,
    pub jumps: u64,
    /// For each memoised computation that has no value yet, the jumps before it began.
    begun: Map<Address, u64>,
}

pub struct Run<'a> {
    pub store: Store,
    /// Whether the program or a probe of it may have an effect.
    pub has_effects: bool,
    /// The last application in the user's text, where an error that has no place is reported.
    pub site: Option<Span>,
    fold: &'a Fold,
    port: &'a mut dyn Port,
    meter: &'a mut Meter,
    account: Account,
    owed: u64,
    /// The run that this one goes on from, and the procedures that came out of it.
    origin: Option<(&'a Origin, &'a Map<Address, Value>)>,
}

impl<'a> Run<'a> {
    fn new(
        fold: &'a Fold,
        has_effects: bool,
        port: &'a mut dyn Port,
        meter: &'a mut Meter,
    ) -> Self {
        let (store, account) = (Store::default(), Account::open());
        Self { store, has_effects, site: None, fold, port, meter, account, owed: 0, origin: None }
    }

    /// The answer that a command gives.
    fn complete(&mut self, mut command: Command) -> Result<Value, Stop> {
        let result = (|| loop {
            self.meter.spend(STEP + std::mem::take(&mut self.owed))?;
            self.afford()?;
            match command {
                Command::Answer(value) => return Ok(value),
                Command::Step(step) => command = step(self)?,
            }
        })();
        // Nothing that was pending is any longer.
        self.store.jumps += 1;
        result.map_err(|stop: Stop| stop.at(self.site))
    }

    /// Whether a computation that is passed by name was taken for pure, and may no longer be: the
    /// probes of another language's program can have effects.
    pub fn must_repeat(&self) -> bool {
        let by_name = matches!(self.passing(), Passing::Name | Passing::Denotation);
        by_name && self.has_effects
    }

    /// Begins a memoised computation. By value, and where there are no effects, one that needs its
    /// own value is ⊥, unless a jump may have left it since it began.
    pub fn begin(&mut self, location: Address) -> Result<(), Bottom> {
        let is_pending = (self.fold.is_strict() || self.fold.is_pure)
            && self.store.begun.insert(location, self.store.jumps) == Some(self.store.jumps);
        match self.meter.budget().depth_limit() {
            _ if !is_pending => Ok(()),
            Some(_) => Err(Limit::Depth.into()),
            None => Err(Bottom::proved(Proof::Definition, "an expression needs its own value")),
        }
    }

    fn resumable(&self, procedures: Vec<Value>) -> Snapshot {
        let mut known = Map::default();
        for value in procedures {
            if let Layer::Procedure(address) = self.layer(&value) {
                known.insert(address, value);
            }
        }
        let (fold, has_effects) = (self.fold.clone(), self.has_effects);
        let store = Store { jumps: self.store.jumps + 1, ..self.store.clone() };
        Snapshot::new(self.account.held, self.meter, move |call| {
            let mut run = Run::new(&fold, has_effects, call.port, call.meter);
            (run.store, run.origin) = (store.clone(), Some((call.origin, &known)));
            let procedure = known.get(&call.procedure).cloned();
            let procedure = procedure.unwrap_or_else(|| unreachable!("it came out of this run"));
            answer(run, Ok(procedure), call.input, &call.input.arguments, &[])
        })
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.account.close(self.meter);
    }
}

impl Evaluator for Run<'_> {
    type Word = Value;

    fn language(&self) -> &Language {
        &self.fold.rules.language
    }

    fn passing(&self) -> Passing {
        self.fold.rules.passing
    }

    fn meter(&mut self) -> &mut Meter {
        self.meter
    }

    fn owe(&mut self, fuel: u64) {
        self.owed += fuel;
    }

    fn afford(&mut self) -> Result<(), Limit> {
        self.account.settle(self.meter)
    }

    fn calling(&self, value: &Value) -> Calling {
        if let Value::Procedure(p) = value { p.calling } else { Calling::Curried }
    }

    fn kind(value: &Value) -> Option<Kind> {
        Some(match value {
            Value::Unit => Kind::Unit,
            Value::Boolean(_) => Kind::Boolean,
            Value::Integer(_) => Kind::Integer,
            Value::Symbol(_) => Kind::Symbol,
            Value::Tuple(_) => Kind::Tuple,
            Value::Alternative(..) => Kind::Alternative,
            Value::Record(_) => Kind::Record,
            Value::Procedure(_) => Kind::Procedure,
            Value::Cell(_) => Kind::Cell,
            Value::Continuation(_) => Kind::Continuation,
            _ => return None,
        })
    }

    fn layer<'v>(&'v self, value: &'v Value) -> Layer<'v, Value> {
        match value {
            Value::Unit => Layer::Unit,
            Value::Boolean(b) => Layer::Boolean(*b),
            Value::Integer(n) => Layer::Integer((**n).clone()),
            Value::Symbol(name) => Layer::Symbol(name),
            Value::Tuple(components) => Layer::Tuple(components),
            Value::Alternative(tag, component) => Layer::Alternative(*tag, component),
            Value::Record(fields) => Layer::Record((&**fields).into()),
            Value::Procedure(procedure) => Layer::Procedure(procedure.identity()),
            Value::Cell(location) => Layer::Cell(*location),
            _ => Layer::Continuation,
        }
    }

    fn make(&mut self, layer: Layer<Value>) -> Value {
        match layer {
            Layer::Unit | Layer::Procedure(_) | Layer::Continuation => Value::Unit,
            Layer::Boolean(b) => Value::Boolean(b),
            Layer::Integer(n) => Value::integer(n),
            Layer::Symbol(name) => Value::Symbol(name.clone()),
            Layer::Tuple(components) => Value::tuple(components),
            Layer::Alternative(tag, component) => Value::alternative(tag, component.clone()),
            Layer::Record(fields) => Value::Record(Counted::new(fields.into())),
            Layer::Cell(location) => Value::Cell(location),
        }
    }

    fn allocate(&mut self, value: Value) -> Address {
        let location = Address(self.store.contents.len() as u64);
        self.update(location, value);
        location
    }

    fn fetch(&mut self, location: Address) -> Value {
        self.owed += ACCESS;
        let content = self.store.contents.get(&location);
        Value::clone(content.unwrap_or_else(|| unreachable!("a location has a content")))
    }

    fn update(&mut self, location: Address, value: Value) {
        self.owed += ACCESS;
        self.store.begun.remove(&location);
        self.store.contents.insert(location, Counted::new(Arc::new(value)));
    }

    fn port(&mut self) -> (&mut dyn Port, &mut Meter) {
        (self.port, self.meter)
    }

    fn known(&self, d: &Value) -> Option<Value> {
        let value = if let Value::Memoised(at) = d { self.store.contents.get(at)? } else { d };
        Self::kind(value).map(|_| value.clone())
    }

    fn evaluate(&mut self, d: Value) -> Result<Value, Stop> {
        self.complete(d.force(&Environment::EMPTY, &Continuation::last()))
    }

    fn apply(&mut self, operator: Value, argument: Value) -> Result<Value, Stop> {
        match operator {
            Value::Procedure(p) => {
                self.complete(p.call(argument, &Environment::EMPTY, &Continuation::last()))
            }
            other => Err(self.unexpected(Kind::Procedure, &other).by("the application")),
        }
    }

    fn applier(&mut self, row: usize, exception: Option<&Name>) -> Result<Value, Stop> {
        let fold = Fold { probed: exception.cloned(), ..self.fold.clone() };
        self.has_effects |= self.language().has_state() || operands::has_effects(row);
        self.evaluate(Value::Delayed(fold.denote(&operands::applier(row))))
    }

    fn import(&mut self, procedure: &kernel::Procedure) -> Value {
        let own = self.origin.and_then(|(origin, own)| own.get(&procedure.address_in(origin)?));
        own.cloned().unwrap_or_else(|| {
            let procedure = Counted::holding(Arc::new(procedure.clone()), procedure.bytes());
            Value::Procedure(Procedure::new(Calling::Curried, move |d, caller, k| {
                let procedure = procedure.clone();
                let call = settled(&forced(d)).then(move |v, _, k| {
                    let procedure = procedure.clone();
                    k.with(move |run, k| Ok(k.give(call_foreign(run, &procedure, v)?)))
                });
                call.at(caller, k)
            }))
        })
    }

    fn snapshot(&mut self, procedures: Vec<Value>) -> Result<Snapshot, Limit> {
        Ok(self.resumable(procedures))
    }

    fn end(self, procedures: Vec<Value>) -> Snapshot {
        self.resumable(procedures)
    }
}
