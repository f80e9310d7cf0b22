//! Procedures that Rust can hold and apply.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::domain::{Budget, Meter, Port, deeper};
use crate::lang::kernel::{Address, Fault, Input, Outcome, Stop, Value};

/// A procedure value.
///
/// One that came out of a run keeps the store as the run left it. Applying it changes nothing: what
/// the call does to the store is seen by the procedures in its result.
///
/// ```
/// use kleene::fl;
/// use kleene::kernel::{Input, Procedure};
///
/// let twice = fl::meaning(&fl::parse("(fl () (lambda (f x) (f (f x))))")?)?.at(&Input::new());
/// let twice = twice.value().and_then(|value| value.procedure()).expect("a procedure");
/// let square = Procedure::new(|x| Ok(x.integer().map_or(x.clone(), |n| (n * n).into())));
/// assert_eq!(twice.apply([square.into(), 3.into()]).to_string(), "81");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone)]
pub struct Procedure(Source);

#[derive(Clone)]
enum Source {
    Run(Origin, Address),
    Rust(Arc<Closure>),
}

type Closure = dyn Fn(&Value) -> Result<Value, Fault> + Send + Sync;

impl Procedure {
    /// A procedure from a closure, which receives its argument fully evaluated.
    pub fn new(function: impl Fn(&Value) -> Result<Value, Fault> + Send + Sync + 'static) -> Self {
        Self(Source::Rust(Arc::new(function)))
    }

    /// Applies it to each argument in turn, within the budget of the run that made it.
    ///
    /// A procedure among the arguments that came out of another run starts from its own store at
    /// each call.
    pub fn apply(&self, arguments: impl IntoIterator<Item = Value>) -> Outcome {
        let budget = self.snapshot().map_or(Budget::new(), |snapshot| snapshot.budget);
        self.apply_metered(&Input::from_iter(arguments), &mut Meter::new(budget))
    }

    /// Applies it as part of a larger run, whose meter sets the limits and pays.
    pub fn apply_metered(&self, input: &Input, meter: &mut Meter) -> Outcome {
        let (Source::Run(origin, procedure), Some(snapshot)) = (&self.0, self.snapshot()) else {
            return self.apply_closure(input, meter);
        };
        let procedure = *procedure;
        Outcome::recorded(input, |port| {
            (snapshot.resume)(Call { origin, procedure, input, port, meter })
        })
    }

    fn apply_closure(&self, input: &Input, meter: &mut Meter) -> Outcome {
        let (Source::Rust(function), [first, rest @ ..]) = (&self.0, &input.arguments[..]) else {
            return Outcome::of(Ok(self.clone().into()));
        };
        match function(first) {
            Ok(result) if !rest.is_empty() => match result.procedure() {
                Some(next) => {
                    let input = Input { arguments: rest.to_vec(), ..input.clone() };
                    deeper(|| next.apply_metered(&input, meter))
                }
                None => {
                    let explanation = format!("expected a procedure, but got {result}");
                    Outcome::of(Err(Fault::new("not-a-procedure", explanation).into()))
                }
            },
            result => Outcome::of(result.map_err(Stop::from)),
        }
    }

    pub(crate) fn of(origin: &Origin, address: Address) -> Self {
        Self(Source::Run(origin.clone(), address))
    }

    /// Its address, if it came out of this run.
    pub(crate) fn address_in(&self, origin: &Origin) -> Option<Address> {
        match &self.0 {
            Source::Run(own, address) if Arc::ptr_eq(&own.0, &origin.0) => Some(*address),
            _ => None,
        }
    }

    fn snapshot(&self) -> Option<&Snapshot> {
        if let Source::Run(origin, _) = &self.0 { origin.0.get() } else { None }
    }

    /// The bytes that it keeps alive.
    pub(crate) fn bytes(&self) -> u64 {
        self.snapshot().map_or(0, |snapshot| snapshot.bytes)
    }
}

/// Identity: a procedure equals its clones. [`Equivalence`](crate::Equivalence) compares behaviour.
impl PartialEq for Procedure {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Source::Rust(f), Source::Rust(g)) => Arc::ptr_eq(f, g),
            (Source::Run(origin, address), _) => other.address_in(origin) == Some(*address),
            _ => false,
        }
    }
}

impl fmt::Debug for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("procedure")
    }
}

/// The run that a procedure came out of. It is set once, before Rust sees the procedure, and refers
/// only to earlier ones, so there is no cycle to leak.
#[derive(Clone, Default)]
pub(crate) struct Origin(Arc<OnceLock<Snapshot>>);

impl Origin {
    pub fn set(&self, snapshot: Snapshot) {
        self.0.get_or_init(|| snapshot);
    }
}

/// A run at one point, from which each application of one of its procedures goes on.
pub(crate) struct Snapshot {
    pub bytes: u64,
    budget: Budget,
    resume: Box<dyn Fn(Call) -> Outcome + Send + Sync>,
}

/// An application of a procedure that came out of a run.
pub(crate) struct Call<'a> {
    pub origin: &'a Origin,
    pub procedure: Address,
    pub input: &'a Input,
    pub port: &'a mut dyn Port,
    pub meter: &'a mut Meter,
}

impl Snapshot {
    pub fn new(
        bytes: u64,
        meter: &Meter,
        resume: impl Fn(Call) -> Outcome + Send + Sync + 'static,
    ) -> Self {
        Self { bytes, budget: meter.budget(), resume: Box::new(resume) }
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        let resume = std::mem::replace(&mut self.resume, Box::new(|_| unreachable!("it is gone")));
        deeper(|| drop(resume));
    }
}
