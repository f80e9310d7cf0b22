//! The domain of resumptions, Ω ≈ (Σ̂ + (Z × Ω) + (Z → Ω))⊥, of Reynolds §5.6.

use std::fmt;
use std::sync::Arc;

use crate::domain::{Bottom, Budget, Meter, Nested, Port};
use crate::lang::imp::Outcome;
use crate::store::Int;

/// A finite or endless tree of writes and reads, which is computed as it is stepped through.
#[derive(Clone, Debug)]
pub enum Resumption {
    /// ι_term σ, ι_abort σ or ⊥: there is no more input or output.
    Done(Outcome),
    /// ι_out (n, ω): it writes a number, and goes on.
    Write(Int, Rest<()>),
    /// ι_in g: it reads a number, and goes on as that number decides.
    Read(Rest<Int>),
}

type Resume<T> = dyn Fn(T, &mut Meter) -> Resumption + Send + Sync;

/// What follows a write, or a read of a `T`. It can be resumed any number of times.
#[derive(Clone)]
pub struct Rest<T> {
    /// It holds the rest of each construct that is under way, and so of each pending call.
    function: Arc<Nested<Box<Resume<T>>>>,
    budget: Budget,
}

impl<T: 'static> Rest<T> {
    pub(crate) fn new(
        meter: &Meter,
        function: impl Fn(T, &mut Meter) -> Resumption + Send + Sync + 'static,
    ) -> Self {
        Self {
            function: Arc::new(Nested::build(0, || Box::new(function) as _)),
            budget: meter.budget(),
        }
    }

    /// Runs on to the next read or write. Each stretch has the whole budget, so a stream never ends.
    pub fn resume(&self, given: T) -> Resumption {
        self.apply(given, &mut Meter::new(self.budget))
    }

    /// The same, as part of a larger run, whose meter sets the limits and pays.
    pub fn apply(&self, given: T, meter: &mut Meter) -> Resumption {
        const FUEL: u64 = 100;
        match meter.spend(FUEL) {
            Ok(()) => self.function.enter(|function| function(given, meter)),
            Err(limit) => Resumption::Done(limit.into()),
        }
    }

    fn then(self, f: impl Sequel, meter: &Meter) -> Self {
        Self::new(meter, move |given, meter| self.apply(given, meter).then(f.clone(), meter))
    }
}

impl<T> fmt::Debug for Rest<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("…")
    }
}

/// A function from endings to resumptions.
pub(crate) trait Sequel:
    Fn(Outcome, &mut Meter) -> Resumption + Clone + Send + Sync + 'static
{
}

impl<F: Fn(Outcome, &mut Meter) -> Resumption + Clone + Send + Sync + 'static> Sequel for F {}

injections!(Resumption: Bottom => Done);

impl Resumption {
    /// Grafts `f` onto every leaf, which is how the book's f∗ and f† are both defined:
    ///
    /// f (ι_out (n, ω)) = ι_out (n, f ω), and f (ι_in g) = ι_in (λk. f (g k)).
    pub(crate) fn then(self, f: impl Sequel, meter: &mut Meter) -> Self {
        match self {
            Self::Done(outcome) => f(outcome, meter),
            Self::Write(n, rest) => Self::Write(n, rest.then(f, meter)),
            Self::Read(rest) => Self::Read(rest.then(f, meter)),
        }
    }

    /// Follows the path that `port` picks, to its outcome, or to a read that has to wait.
    pub(crate) fn follow(mut self, port: &mut dyn Port, meter: &mut Meter) -> Option<Outcome> {
        loop {
            let next = match self {
                Self::Done(outcome) => return Some(outcome),
                Self::Write(n, rest) => port.write(n, meter).map(|()| rest.apply((), meter)),
                Self::Read(rest) => port.read(meter).transpose()?.map(|n| rest.apply(n, meter)),
            };
            self = next.unwrap_or_else(|limit| Self::Done(limit.into()));
        }
    }
}
