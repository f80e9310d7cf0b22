//! One way to run a command by any of its semantics.

use super::resuming::Process;
use super::valued::Valued;
use super::{Behaviour, Ending, Event, Execution, Start};
use crate::domain::{Limit, Meter, with_room};
use crate::lang::imp::direct::Direct;
use crate::lang::imp::phrase::Phrase;
use crate::lang::imp::port::Port;
use crate::lang::imp::{Arithmetic, Comm, Command, Outcome};
use crate::store::{Int, State};
use crate::syntax::SyntaxError;

/// A definition of what commands mean. They agree wherever they apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// The fast form of the others, for the whole language.
    #[default]
    Direct,
    /// The book's direct semantics: with resumptions for input and output, or with the Plotkin
    /// powerdomain for guarded commands. It has no concurrency, nor choice and events together.
    Textbook,
    /// Two continuations, for the normal ending and for `fail`. It has no choice or concurrency.
    Continuation,
    /// Small steps between configurations, for the whole language.
    Transition,
}

type Deterministic = dyn Fn(&State, &mut dyn Port, &mut Meter) -> Option<Outcome> + Send + Sync;

/// A command, made ready to run by one semantics.
pub(crate) struct Runner(Box<Deterministic>);

impl Runner {
    pub(crate) fn new(
        arithmetic: Arithmetic,
        semantics: Semantics,
        command: &Command,
    ) -> Result<Self, SyntaxError> {
        let height = Phrase::Comm(command).height()?;
        Ok(match semantics {
            Semantics::Direct => {
                let direct = Direct::new(arithmetic, command)?;
                Self(Box::new(move |state, port, meter| direct.run(state, port, meter)))
            }
            _ => {
                let process = command.fold(&mut Valued::<Process>::new(arithmetic))?;
                Self(Box::new(move |state, port, meter| {
                    with_room(height, || process(state.clone(), meter).follow(port, meter))
                }))
            }
        })
    }

    /// Runs from `state`, on `port`.
    ///
    /// A [deterministic](Command::is_deterministic) command reads and writes there as it goes, and
    /// its one execution lists no events. Any other only reads there, each number once and when
    /// some execution first wants it, and its executions list their events.
    pub(crate) fn run(&self, state: &State, port: &mut dyn Port, meter: &mut Meter) -> Behaviour {
        let ending = self.0(state, port, meter).map_or(Ending::Waiting, Ending::Outcome);
        Execution::new(Vec::new(), ending).into()
    }

    /// The behaviour at `start`, with all its events.
    pub(super) fn at(&self, start: &Start, meter: &mut Meter) -> Behaviour {
        let mut port = Recorder { input: start.input().iter(), events: Vec::new() };
        let ending =
            self.0(start.state(), &mut port, meter).map_or(Ending::Waiting, Ending::Outcome);
        Execution::new(port.events, ending).into()
    }
}

/// The port that reads from a list, and keeps all events.
struct Recorder<'a> {
    input: std::slice::Iter<'a, Int>,
    events: Vec<Event>,
}

impl Recorder<'_> {
    fn record(&mut self, event: Event, meter: &mut Meter) -> Result<(), Limit> {
        let (fuel, bytes) = event.cost();
        meter.spend(fuel)?;
        meter.hold(bytes)?;
        self.events.push(event);
        Ok(())
    }
}

impl Port for Recorder<'_> {
    fn read(&mut self, meter: &mut Meter) -> Result<Option<Int>, Limit> {
        let next = self.input.next();
        next.map(|n| self.record(Event::Read(n.clone()), meter).map(|()| n.clone())).transpose()
    }

    fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit> {
        self.record(Event::Write(n), meter)
    }
}

impl Command {
    /// Whether it has no guarded command, `∥`, critical region or channel, and so one execution.
    pub fn is_deterministic(&self) -> bool {
        self.find(|form| {
            matches!(
                form,
                Comm::Alternative(_)
                    | Comm::Repetition(_)
                    | Comm::Parallel(_)
                    | Comm::Critical(_)
                    | Comm::Await(..)
                    | Comm::Channel(..)
                    | Comm::Communicate(_)
                    | Comm::Select(_)
            )
        })
        .is_none()
    }

    /// The first command in the text whose form is `wanted`.
    pub(super) fn find(&self, wanted: impl Fn(&Comm) -> bool) -> Option<&Self> {
        Phrase::Comm(self).walk().find_map(|(phrase, _)| match phrase {
            Phrase::Comm(command) if wanted(command.form()) => Some(command),
            _ => None,
        })
    }
}
