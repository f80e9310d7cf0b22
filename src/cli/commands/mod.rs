//! The commands, and what they share.

mod chain;
mod class;
mod equiv;
mod laws;
mod reference;
mod run;
mod show;
mod verdict;

pub(super) use show::completions;

use std::io::ErrorKind;

use super::arguments::Task;
use super::invocation::Invocation;
use super::report::{Exit, Failure, Result, terminal};
use crate::store::State;

/// Carries out a task. A run starts from `state`, and leaves its final state there.
pub(super) fn perform(call: &Invocation, task: &Task, state: &mut State) -> Result<Exit> {
    match task {
        Task::Run(options) => run::run(call, options, state),
        Task::Equiv(options) => equiv::equiv(call, options),
        Task::Check(options) => equiv::check(call, options),
        Task::Laws(options) => laws::laws(options),
        Task::Chain(options) => chain::chain(call, options),
        Task::Denote(options) => show::denote(call, options),
        Task::Graph(options) => show::graph(call, options),
    }
}

/// Shows a failure. A reader that has gone away is none.
pub(super) fn conclude(result: Result<Exit>) -> Exit {
    match result {
        Ok(exit) => exit,
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => Exit::Yes,
        Err(Failure::Output(error)) => {
            conclude(Err(Failure::usage(format!("cannot write the report: {error}"))))
        }
        Err(Failure::Refused(diagnostic)) => {
            terminal::complain(&diagnostic);
            Exit::Refused
        }
    }
}
