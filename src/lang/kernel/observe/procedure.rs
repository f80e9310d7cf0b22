//! Procedures that Rust can hold and apply.

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::domain::{Budget, Meter, deeper};
use crate::lang::kernel::machine::denotation::{Abstraction, Code, Context, Denotation};
use crate::lang::kernel::machine::heap::{Address, Entry, Heap, Object};
use crate::lang::kernel::machine::run::Machine;
use crate::lang::kernel::machine::word::Word;
use crate::lang::kernel::{Fault, Input, Outcome, Stop, Value};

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
    Run(World, Address),
    Rust(Arc<Function>),
}

type Function = dyn Fn(&Value) -> Result<Value, Fault> + Send + Sync;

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
        let budget = self.remains().map_or(Budget::new(), |remains| remains.budget);
        self.apply_metered(&Input::from_iter(arguments), &mut Meter::new(budget))
    }

    /// Applies it as part of a larger run, whose meter sets the limits and pays.
    pub fn apply_metered(&self, input: &Input, meter: &mut Meter) -> Outcome {
        let (Source::Run(world, address), Some(remains)) = (&self.0, self.remains()) else {
            return self.apply_closure(input, meter);
        };
        Outcome::recorded(input, |port| {
            let mut m = Machine::new(&remains.code, port, meter);
            m.work += remains.heap.extent() / 8;
            (m.heap, m.roots, m.origin) =
                (remains.heap.clone(), remains.roots.clone(), Some(world));
            (m.changes, m.throws) = remains.moment;
            let procedure = Word::Procedure(*address);
            let result = m.apply_all(procedure, &input.arguments);
            m.observe(result, input, &[])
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

    pub(crate) fn of(world: &World, address: Address) -> Self {
        Self(Source::Run(world.clone(), address))
    }

    /// Its address, if it came out of this run.
    pub(crate) fn address_in(&self, world: &World) -> Option<Address> {
        match &self.0 {
            Source::Run(own, address) if Arc::ptr_eq(&own.0, &world.0) => Some(*address),
            _ => None,
        }
    }

    fn remains(&self) -> Option<&Remains> {
        if let Source::Run(world, _) = &self.0 { world.0.get() } else { None }
    }

    /// The bytes that it keeps alive.
    pub(crate) fn bytes(&self) -> u64 {
        self.remains().map_or(0, |remains| remains.heap.bytes().max(remains.heap.extent()))
    }
}

/// Identity: a procedure equals its clones. [`Equivalence`](crate::Equivalence) compares behaviour.
impl PartialEq for Procedure {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Source::Rust(f), Source::Rust(g)) => Arc::ptr_eq(f, g),
            (Source::Run(world, address), _) => other.address_in(world) == Some(*address),
            _ => false,
        }
    }
}

impl fmt::Debug for Procedure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("procedure")
    }
}

/// What is left of a run whose answer held a procedure. It is set once, before Rust sees the answer,
/// and refers only to earlier ones, so there is no cycle to leak.
#[derive(Clone, Default)]
pub(crate) struct World(Arc<OnceLock<Remains>>);

struct Remains {
    code: Arc<Code>,
    heap: Heap,
    roots: Vec<Address>,
    /// Counts of changes and throws, past any at which a thunk began.
    moment: (u64, u64),
    budget: Budget,
}

impl World {
    pub fn set(&self, m: &Machine, heap: Heap, roots: Vec<Address>) {
        let (code, moment, budget) = (m.code.clone(), (m.changes, m.throws + 1), m.meter.budget());
        self.0.get_or_init(|| Remains { code, heap, roots, moment, budget });
    }
}

impl Drop for Remains {
    fn drop(&mut self) {
        let heap = std::mem::replace(&mut self.heap, Heap::new());
        deeper(|| drop(heap));
    }
}

/// The abstraction that calls a procedure from outside the run. It is the first of every program.
pub(crate) const FOREIGN: Entry = 0;

impl Code {
    pub fn foreign(&mut self) -> Abstraction {
        // Its environment is the pair of the procedure and the argument.
        let argument = Denotation::ready(|m, env| match m.heap.components(env)[1] {
            Word::Variable(location) => Ok(m.fetch(location)),
            word => Ok(word),
        });
        let argument = self.settled(argument.forced());
        let call = self.then(argument, |m, cx, argument| {
            let foreign = m.heap.components(cx.env)[0].address().map(|at| m.heap[at].clone());
            let Some(Object::Foreign(procedure)) = foreign else {
                unreachable!("the closure of a foreign procedure holds it")
            };
            cx.give(m.consult(&[argument], |values, meter| {
                let input = Input::from_iter(values.iter().cloned());
                procedure.apply_metered(&input, meter).result().cloned().map_err(Stop::clone)
            })?)
        });
        let body = move |m: &mut Machine, [own, caller]: [Address; 2], argument, k| {
            let pair = [Word::Procedure(own), m.close(argument, caller)];
            let env = m.heap.add(Object::Pair(pair));
            call(m, Context { env, held: Word::Unit, k })
        };
        Abstraction { body: Box::new(body), closes: true, aliases: false }
    }
}
