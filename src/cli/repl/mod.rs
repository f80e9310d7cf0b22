//! `kleene repl`: programs typed one after another, on a state that they share.
//!
//! A line that starts with `:` is a command of the command line, or one of the few that change the
//! session.

mod lines;
mod words;

use std::ffi::OsString;
use std::sync::atomic::Ordering;

use super::arguments::{Cli, Command};
use super::commands::{conclude, perform};
use super::flags::{INTERRUPT, Rules};
use super::invocation::Invocation;
use super::languages::{self, Language};
use super::report::layout::{joined, plain, quoted};
use super::report::{Exit, Failure, Given, Names, Result, Takes, terminal};
use super::source::{MOST_BYTES, Origin};
use crate::store::State;
use lines::{Lines, NoLine};

/// The commands that are passed on to the command line, and those of the session itself.
const PASSED_ON: [&str; 7] = ["run", "equiv", "check", "laws", "chain", "denote", "graph"];
const OWN: [&str; 7] = ["lang", "state", "reset", "set", "load", "help", "quit"];

const HELP: &str = "\
Type a program to run it. One that is unfinished goes on in the next line; an empty line ends it.
Ctrl-C stops a run, and Ctrl-D leaves.

  :lang [NAME]          show the languages, or change to one
  :state [x=5 …]        show the current state, or change some of it
  :reset                go back to the state in which every variable is 0
  :set [--fuel 1e6 …]   set the flags of later commands; with none, clear them
  :load FILE            change to a file's language, and run it
  :run  :equiv  :check  :laws  :chain  :denote  :graph
                        as on the command line; a program left out is the last one typed
  :help  :quit

For example, after a loop:  :chain x=0..5   or   :equiv -e 'x := 0'
";

/// An entry is parsed again after each line, to see whether it is whole. Once that has taken so
/// many bytes, it runs to the next empty line.
const MOST_PARSED: usize = 10_000_000;

struct Session {
    language: &'static Language,
    state: State,
    /// Each flag of `:set`, with its value.
    flags: Vec<Vec<String>>,
    last: Option<Origin>,
}

pub(crate) fn repl(language: Option<&'static Language>) -> Result<Exit> {
    // Without the handler, Ctrl-C ends the process, as it does for the other commands.
    _ = ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed));
    let mut lines = Lines::open()?;
    if matches!(lines, Lines::Terminal(..)) {
        let kleene = concat!("kleene ", env!("CARGO_PKG_VERSION"));
        let title = languages::OWN.get().map_or(kleene, |own| own.name);
        terminal::report(format!("{title}; :help lists the commands\n"))?;
    }
    let language = language.unwrap_or(languages::default());
    let mut session = Session { language, state: State::new(), flags: Vec::new(), last: None };
    loop {
        let entry = match session.read(&mut lines) {
            Ok(entry) => entry,
            Err(NoLine::Cancelled) => continue,
            Err(NoLine::End) => return Ok(Exit::Yes),
            Err(NoLine::Broken(failure)) => return Err(failure),
            Err(NoLine::Refused(failure)) => {
                conclude(Err(failure));
                continue;
            }
        };
        lines.remember(&entry);
        INTERRUPT.store(false, Ordering::Relaxed);
        let result = match entry.trim().strip_prefix(':') {
            Some("quit" | "q") => return Ok(Exit::Yes),
            Some(command) => session.command(command),
            None if entry.trim().is_empty() => continue,
            None => session.run(Origin::Text(entry)),
        };
        match result {
            Err(Failure::Output(error)) => return Err(error.into()),
            result => _ = conclude(result.map(|()| Exit::Yes)),
        }
    }
}

impl Session {
    /// Reads lines until they make a whole entry.
    fn read(&self, lines: &mut Lines) -> Result<String, NoLine> {
        let name = self.language.name;
        let further = format!("{}> ", ".".repeat(name.len()));
        let (mut entry, mut parsed) = (lines.read(&format!("{name}> "))?, 0);
        while parsed > MOST_PARSED || self.is_unfinished(&entry) {
            parsed += entry.len();
            match lines.read(&further) {
                Ok(_) if entry.len() as u64 > MOST_BYTES => break,
                Ok(line) if !line.trim().is_empty() => entry.extend(["\n", &line]),
                Ok(_) | Err(NoLine::End) => break,
                Err(other) => return Err(other),
            }
        }
        Ok(entry)
    }

    fn is_unfinished(&self, entry: &str) -> bool {
        match entry.trim() {
            "" => false,
            command if command.starts_with(':') => words::split(command).is_none(),
            _ => matches!(
                (self.language.load)(entry, &Rules::default()),
                Err(Failure::Refused(diagnostic)) if diagnostic.is_unfinished
            ),
        }
    }

    fn command(&mut self, line: &str) -> Result<()> {
        let words = words::split(line).ok_or_else(|| Failure::usage("a quote is never closed"))?;
        let (name, words) =
            words.split_first().map_or(("help", &[][..]), |(name, rest)| (name, rest));
        let shown = match (name, words) {
            _ if PASSED_ON.contains(&name) => return self.pass_on(name, words),
            ("load", [file]) => return self.run(Origin::file(file)),
            ("help" | "h" | "?", []) => HELP.into(),
            ("lang", []) => languages::table().to_string(),
            ("lang", [name]) => {
                let unknown = Failure::usage(format!("there is no language `{name}`"));
                let unknown = unknown.suggest(name, languages::all().map(|one| one.name));
                self.change_to(languages::named(name).ok_or(unknown)?);
                String::new()
            }
            ("state", _) => {
                let given = Given { state: Some(self.state.clone()), ..Given::default() };
                self.state = given.extended(Takes::State, words)?.state.unwrap_or_default();
                format!("{}\n", plain(Names::default().show(&self.state)))
            }
            ("reset", []) => {
                self.state = State::new();
                String::new()
            }
            ("set", _) => self.set(words)?,
            _ if OWN.contains(&name) => {
                return Err(
                    Failure::usage(format!("`:{name}` does not take that")).help("see :help")
                );
            }
            _ => {
                let unknown = Failure::usage(format!("there is no command `:{name}`"));
                return Err(unknown
                    .help("see :help")
                    .suggest(name, PASSED_ON.into_iter().chain(OWN)));
            }
        };
        Ok(terminal::report(shown)?)
    }

    /// The flags and the last program belong to a language, so they go with it.
    fn change_to(&mut self, language: &'static Language) {
        if language.name != self.language.name {
            (self.language, self.flags, self.last) = (language, Vec::new(), None);
        }
    }

    fn set(&mut self, words: &[String]) -> Result<String> {
        let flags: Vec<_> =
            words.chunk_by(|_, next| !next.starts_with("--")).map(Vec::from).collect();
        for flag in &flags {
            let command = PASSED_ON.into_iter().find(|command| takes(command, flag));
            let unknown = || Failure::usage(format!("no command has a flag `{}`", flag[0]));
            if self.invocation(command.ok_or_else(unknown)?, flag).is_none() {
                return Ok(String::new());
            }
        }
        self.flags
            .retain(|old| !flags.is_empty() && flags.iter().all(|new| long(new) != long(old)));
        self.flags.extend(flags);
        let all = joined(self.flags.iter().flatten().map(quoted), " ");
        Ok(format!("{}\n", if all.is_empty() { "no flags are set" } else { &all }))
    }

    fn run(&mut self, program: Origin) -> Result<()> {
        program.language().into_iter().for_each(|language| self.change_to(language));
        self.last = Some(program);
        self.pass_on("run", &[])
    }

    fn pass_on(&mut self, command: &str, words: &[String]) -> Result<()> {
        let Some(invocation) = self.invocation(command, words) else { return Ok(()) };
        let Command::Task(task) = &invocation.command else { return Ok(()) };
        perform(&invocation, task, &mut self.state).map(drop)
    }

    /// A command with the session's flags, unless it is mistaken, which is then shown.
    fn invocation(&self, command: &str, words: &[String]) -> Option<Invocation> {
        let flags = self.flags.iter().filter(|flag| takes(command, flag)).flatten();
        let words = [languages::command(), command]
            .into_iter()
            .chain(flags.chain(words).map(String::as_str));
        let parsed = Invocation::parse(words.map(OsString::from));
        let mut invocation = parsed.inspect_err(|error| _ = error.print()).ok()?;
        (invocation.usual, invocation.implicit) = (self.language, self.last.clone());
        Some(invocation)
    }
}

/// The name of a flag, from its words.
fn long(flag: &[String]) -> Option<&str> {
    flag.first()?.strip_prefix("--")?.split('=').next()
}

/// Whether a command has this flag. `chain` sets the depth itself.
fn takes(command: &str, flag: &[String]) -> bool {
    let Some(name) = long(flag).filter(|&name| (command, name) != ("chain", "depth")) else {
        return false;
    };
    let cli = Cli::grammar();
    let mut flags = cli.find_subcommand(command).into_iter().flat_map(clap::Command::get_arguments);
    flags.any(|known| known.get_long() == Some(name))
}
