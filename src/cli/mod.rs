//! The command line: the only code that does input and output.
//!
//! `arguments` and `invocation` read a command; `run`, `equiv` and their like carry it out, and
//! reach every language through `languages`.

mod arguments;
mod commands;
mod console;
mod given;
mod invocation;
mod languages;
mod report;
mod source;

use std::io::ErrorKind;
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use anstyle::Style;

use crate::check::Answer;
use crate::store::State;
use arguments::Command;
use commands::{chain, equiv, laws, repl, run, show};
use invocation::Invocation;
use report::failure::Failure;
use report::{layout, terminal};

/// Set by Ctrl-C in the REPL. Every budget watches it.
static INTERRUPT: AtomicBool = AtomicBool::new(false);

/// Carries out the command that the process was started with.
pub fn main() -> ExitCode {
    let exit = match Invocation::parse(std::env::args_os()) {
        Ok(invocation) => conclude(perform(&invocation, &mut State::new())),
        Err(error) => {
            _ = error.print();
            if error.use_stderr() { Exit::Refused } else { Exit::Yes }
        }
    };
    ExitCode::from(exit as u8)
}

/// Carries out one command. A run starts from `state`, and leaves its final state there.
fn perform(invocation: &Invocation, state: &mut State) -> Result<Exit, Failure> {
    match &invocation.command {
        Command::Run(options) => run::run(invocation, options, state),
        Command::Equiv(options) => equiv::equiv(invocation, options),
        Command::Check(options) => equiv::check(invocation, options),
        Command::Laws(options) => laws::laws(options),
        Command::Chain(options) => chain::chain(invocation, options),
        Command::Denote(options) => show::denote(invocation, options),
        Command::Graph(options) => show::graph(invocation, options),
        Command::Repl { lang } => repl::repl(*lang),
        Command::Completions { shell } => show::completions(*shell),
    }
}

/// Shows a failure. A reader that has gone away is none.
fn conclude(result: Result<Exit, Failure>) -> Exit {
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

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Yes = 0,
    No = 1,
    Refused = 2,
    Unknown = 3,
    Diverges = 4,
}

impl Exit {
    /// The code of several answers together: the lowest that is not 0.
    fn gravest(exits: impl IntoIterator<Item = Self>) -> Self {
        exits.into_iter().filter(|&exit| exit != Self::Yes).min().unwrap_or(Self::Yes)
    }

    fn style(self) -> Style {
        match self {
            Self::Yes => layout::GOOD,
            Self::No | Self::Refused => layout::BAD,
            Self::Unknown => layout::DOUBTFUL,
            Self::Diverges => layout::ENDLESS,
        }
    }
}

impl From<Answer> for Exit {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Agree => Self::Yes,
            Answer::Differ => Self::No,
            Answer::Inconclusive => Self::Unknown,
        }
    }
}
