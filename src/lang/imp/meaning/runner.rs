//! One way to run a command by any of its semantics.

use std::sync::Arc;

use super::sequential::checkable;
use crate::check::Meaning;
use crate::domain::{Meter, Nested, Port, Recorder};
use crate::lang::imp::domains::Input;
use crate::lang::imp::engine::atomic::{Graph, explore};
use crate::lang::imp::engine::compiled::Compiled;
use crate::lang::imp::semantics::continuation::{self, Cps};
use crate::lang::imp::semantics::expressions::Denoting;
use crate::lang::imp::semantics::inlining::Aim;
use crate::lang::imp::semantics::input_output::Process;
use crate::lang::imp::semantics::powerdomain::SetValued;
use crate::lang::imp::semantics::transition;
use crate::lang::imp::syntax::{Phrase, runnable};
use crate::lang::imp::{
    Algebra, Arithmetic, Behaviour, Command, Ending, Execution, Outcome, Start,
};
use crate::store::State;
use crate::syntax::{Problem, SyntaxError};

/// A definition of what commands mean. They agree wherever they apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Semantics {
    /// The fast engines, for the whole language: compiled closures, or a search of atomic steps.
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

/// A command, made ready to run by one semantics.
pub(crate) struct Runner {
    arithmetic: Arithmetic,
    command: Command,
    pub is_deterministic: bool,
    engine: Engine,
}

enum Engine {
    Compiled(Compiled),
    Graph(Arc<Graph>),
    Textbook(Meaning<State, Outcome>),
    Resumptions(Nested<Process>),
    Powerdomain(Nested<SetValued>),
    Continuations(Nested<Cps>),
    Transitions,
}

/// The meaning of a command in the algebra whose commands mean a `C`.
pub(crate) fn denote<C>(arithmetic: Arithmetic, command: &Command) -> Result<Nested<C>, SyntaxError>
where
    Denoting<C>: Algebra<Comm = C>,
{
    Nested::try_build(Phrase::Comm(command).height()?, || {
        command.fold(&mut Denoting::new(arithmetic))
    })
}

impl Runner {
    pub fn new(
        arithmetic: Arithmetic,
        semantics: Semantics,
        command: &Command,
    ) -> Result<Self, SyntaxError> {
        let is_deterministic = command.is_deterministic();
        let is_silent = || command.first_event().is_none();
        let elsewhere = |error: SyntaxError| match error.problem() {
            Problem::Unsupported { .. } => {
                error.help("the direct and the transition semantics cover the whole language")
            }
            _ => error,
        };
        if !is_deterministic {
            runnable(command)?;
        }
        let transitions = || transition::admit(command).map(|()| Engine::Transitions);
        let engine = match (semantics, is_deterministic) {
            (Semantics::Direct, true) => Compiled::new(arithmetic, command).map(Engine::Compiled),
            // A graph has no calls, only copies.
            (Semantics::Direct, false) => match command.inlined(Aim::Run) {
                Ok(plain) => Graph::new(arithmetic, &plain).map(Arc::new).map(Engine::Graph),
                Err(_) => transitions(),
            },
            (Semantics::Textbook, true) if is_silent() => {
                arithmetic.textbook(command).map(Engine::Textbook)
            }
            (Semantics::Textbook, _) if is_silent() => {
                denote(arithmetic, command).map(Engine::Powerdomain)
            }
            (Semantics::Textbook, _) => denote(arithmetic, command).map(Engine::Resumptions),
            (Semantics::Continuation, _) => denote(arithmetic, command).map(Engine::Continuations),
            (Semantics::Transition, _) => transitions(),
        };
        let engine = engine.map_err(elsewhere)?;
        Ok(Self { arithmetic, command: command.clone(), is_deterministic, engine })
    }

    /// Runs from `state`, on `port`.
    ///
    /// A [deterministic](Command::is_deterministic) command reads and writes there as it goes, and
    /// its one execution lists no events. Any other only reads there, each number once and when
    /// some execution first wants it, and its executions list their events.
    pub fn run(&self, state: &State, port: &mut dyn Port, meter: &mut Meter) -> Behaviour {
        let outcome = match &self.engine {
            Engine::Compiled(compiled) => compiled.run(state, port, meter),
            Engine::Textbook(meaning) => Some(meaning.apply(state, meter)),
            Engine::Resumptions(c) => c.enter(|c| c(state.clone(), meter).follow(port, meter)),
            Engine::Continuations(c) => {
                c.enter(|c| continuation::run(c, state.clone(), port, meter))
            }
            Engine::Graph(graph) => return explore(graph, state, Input::new(port), meter),
            Engine::Powerdomain(c) => return c.enter(|c| c(state.clone(), meter)).into(),
            Engine::Transitions if self.is_deterministic => {
                return self.trace(state, port, meter, None);
            }
            Engine::Transitions => {
                let start = (&self.command, state);
                return transition::search(self.arithmetic, start, Input::new(port), meter);
            }
        };
        Execution::new(Vec::new(), outcome.map_or(Ending::Waiting, Ending::Outcome)).into()
    }

    /// [`run`](Self::run), by the transition semantics, with each configuration shown to `observer`.
    ///
    /// A command with choice or concurrency has no one trace: it is only run, and the executions of
    /// the default semantics have schedules.
    pub fn trace(
        &self,
        state: &State,
        port: &mut dyn Port,
        meter: &mut Meter,
        observer: Option<transition::Observer>,
    ) -> Behaviour {
        if !self.is_deterministic {
            return self.run(state, port, meter);
        }
        let ending =
            transition::execute(self.arithmetic, (&self.command, state), port, meter, observer);
        Execution::new(Vec::new(), ending.unwrap_or_else(Ending::from)).into()
    }

    /// The meaning, whose executions list all their events.
    pub fn into_meaning(self) -> Meaning<Start, Behaviour> {
        let (arithmetic, command) = (self.arithmetic, self.command.clone());
        let compiled = match &self.engine {
            Engine::Compiled(compiled) => Some(compiled.clone()),
            _ => None,
        };
        let meaning = checkable(arithmetic, Phrase::Comm(&command), move |start: &Start, meter| {
            let mut port = Recorder::new(start.input());
            let behaviour = self.run(start.state(), &mut port, meter);
            if self.is_deterministic { behaviour.after(port.events) } else { behaviour }
        });
        compiled.iter().fold(meaning, |meaning, compiled| compiled.speed_up(meaning))
    }
}
