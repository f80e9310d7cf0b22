//! The command line: the only code that does input and output.
//!
//! Each module uses only those before it: `report`, `console`, `flags`, `languages`, `source`,
//! `arguments`, `invocation`, `commands`, `repl`.

mod arguments;
mod commands;
mod console;
mod flags;
mod invocation;
mod languages;
mod repl;
mod report;
mod source;

use std::process::ExitCode;

use crate::store::State;
use arguments::Command;
use invocation::Invocation;
use report::exit::Exit;

/// Carries out the command that the process was started with.
pub fn main() -> ExitCode {
    let exit = match Invocation::parse(std::env::args_os()) {
        Ok(call) => commands::conclude(match &call.command {
            Command::Task(task) => commands::perform(&call, task, &mut State::new()),
            Command::Repl { lang } => repl::repl(*lang),
            Command::Completions { shell } => commands::completions(*shell),
        }),
        Err(error) => {
            _ = error.print();
            if error.use_stderr() { Exit::Refused } else { Exit::Yes }
        }
    };
    ExitCode::from(exit as u8)
}
