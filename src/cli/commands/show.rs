//! `kleene denote`, `kleene graph` and `kleene completions`: commands that print a document.

use clap_complete::Shell;

use crate::cli::arguments::{Cli, Denote, Graph};
use crate::cli::flags::Rules;
use crate::cli::invocation::Invocation;
use crate::cli::report::dot::dot;
use crate::cli::report::layout::counted;
use crate::cli::report::{Diagnostic, Exit, Failure, Result, advice, terminal};
use crate::cli::source::Loaded;
use crate::domain::Meter;
use crate::lang::imp::Notation;

pub(crate) fn denote(call: &Invocation, options: &Denote) -> Result<Exit> {
    let loaded = call.sole_program(&options.programs)?.load(&Rules::default())?;
    loaded.warnings().for_each(|warning| terminal::complain(&warning));
    let notation = if options.latex { Notation::Latex } else { Notation::Text };
    terminal::print(loaded.offered("denote", loaded.program.denote(notation))?.trim_end())?;
    Ok(Exit::Yes)
}

pub(crate) fn graph(call: &Invocation, options: &Graph) -> Result<Exit> {
    if options.rules.semantics.is_some() {
        let refusal = "--semantics means nothing for graph, which draws atomic steps";
        return Err(Failure::usage(refusal));
    }
    let (source, words) = call.program(&options.programs)?;
    let given = options.input.given().extended(source.language.takes, &words)?;
    let loaded = source.load(&options.rules)?;
    loaded.check_names(&given)?;
    let (budget, most) = (options.limits.budget(), options.nodes.try_into().unwrap_or(usize::MAX));
    let drawing = terminal::with_progress("exploring", None, || {
        loaded.program.graph(&given, most, &mut Meter::new(budget))
    });
    let graph = loaded.offered("graph", drawing)?;
    terminal::print(dot(&graph))?;
    if graph.is_whole() {
        return Ok(Exit::Yes);
    }
    let (cause, remedy) = match graph.limit {
        Some(limit) => (limit.to_string(), advice::raise(limit, budget)),
        None => (
            format!("it has more than {}", counted(most, "node")),
            Some(format!("--nodes {}", most.saturating_mul(10))),
        ),
    };
    let warning = Diagnostic::warning(format!("the graph is not whole: {cause}"), None);
    let advice = remedy.map(|flag| format!("try {flag}"));
    terminal::complain(&advice.iter().fold(warning, Diagnostic::help));
    Ok(Exit::Unknown)
}

pub(crate) fn completions(shell: Shell) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(
        shell,
        &mut Cli::grammar(),
        crate::cli::languages::command(),
        &mut script,
    );
    terminal::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(Exit::Yes)
}

impl Loaded {
    /// The result of a command that not every language has.
    fn offered<T>(&self, command: &str, result: Option<Result<T>>) -> Result<T> {
        let lacking =
            || Failure::usage(format!("{} has no `{command}`", self.source.language.name));
        result.ok_or_else(lacking)?.map_err(|failure| failure.within(&self.source))
    }
}
