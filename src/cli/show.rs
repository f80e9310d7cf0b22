//! `kleene denote`, `kleene graph` and `kleene completions`: commands that print a document.

use clap::CommandFactory;
use clap_complete::Shell;

use super::arguments::{Cli, Denote, Graph, Rules};
use super::failure::{Diagnostic, Failure};
use super::invocation::Invocation;
use super::languages::Notation;
use super::source::Loaded;
use super::{Exit, advice, terminal};
use crate::domain::Meter;

pub(super) fn denote(call: &Invocation, options: &Denote) -> Result<Exit, Failure> {
    let loaded = call.sole_program(&options.programs)?.load(&Rules::default())?;
    loaded.warnings().for_each(|warning| terminal::complain(&warning));
    let notation = if options.latex { Notation::Latex } else { Notation::Text };
    terminal::print(loaded.offered("denote", loaded.program.denote(notation))?.trim_end())?;
    Ok(Exit::Yes)
}

pub(super) fn graph(call: &Invocation, options: &Graph) -> Result<Exit, Failure> {
    let (source, words) = call.program(&options.programs)?;
    let given = options.input.given().extended(source.language.takes, &words)?;
    let loaded = source.load(&options.rules)?;
    loaded.greet(&given)?;
    let budget = options.limits.budget();
    let graph = terminal::with_progress("exploring", None, || {
        loaded.program.graph(&given, &mut Meter::new(budget))
    });
    let (dot, cut) = loaded.offered("graph", graph)?;
    terminal::print(dot.trim_end())?;
    let Some(limit) = cut else { return Ok(Exit::Yes) };
    let warning = Diagnostic::warning(format!("the graph is not whole: {limit}"), None);
    terminal::complain(&advice::raise(limit, budget).iter().fold(warning, Diagnostic::help));
    Ok(Exit::Unknown)
}

pub(super) fn completions(shell: Shell) -> Result<Exit, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "kleene", &mut script);
    terminal::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Exit::Yes)
}

impl Loaded {
    /// The result of a command that not every language has.
    fn offered<T>(&self, command: &str, result: Option<Result<T, Failure>>) -> Result<T, Failure> {
        let lacking =
            || Failure::usage(format!("{} has no `{command}`", self.source.language.name));
        result.ok_or_else(lacking)?.map_err(|failure| failure.within(&self.source))
    }
}
