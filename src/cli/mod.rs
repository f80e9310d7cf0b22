//! The command line: the only code that does input and output.

// Each module uses only those before it: `report`, `console`, `flags`, `languages`, `source`,
// `arguments`, `invocation`, `commands`, `repl`.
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

use crate::check::Language;
use crate::store::State;
use arguments::Command;
use invocation::Invocation;
use languages::plugged::Operands;
use report::exit::Exit;

/// The `main` of a language of one's own, whose input is a [`State`] or a `Vec<Int>`.
///
/// It carries out the command that the process was started with: `run`, `equiv` for two programs,
/// two schemas or a class, `chain`, `laws` or `repl`, with the reports and exit codes of `kleene`.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     kleene::cli::main_for::<kleene::el::Program>()
/// }
/// ```
pub fn main_for<L: Language<Input: Operands>>() -> ExitCode {
    languages::OWN
        .get_or_init(|| languages::Language::of::<L>("Run and compare programs by their meanings"));
    main()
}

/// Carries out the command that the process was started with.
#[doc(hidden)]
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
