//! `kleene repl`: programs typed one after another, on a state that they share.
//!
//! A line that starts with `:` is a command of the command line, or one of the few that change the
//! session.

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering;

use clap::CommandFactory;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::arguments::{Cli, Command};
use super::commands::{conclude, perform};
use super::flags::{INTERRUPT, Rules};
use super::invocation::Invocation;
use super::languages::{self, Language};
use super::report::layout::{joined, plain, quoted};
use super::report::{Exit, Failure, Given, Names, Result, Takes, terminal};
use super::source::Origin;
use crate::store::State;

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

struct Session {
    language: &'static Language,
    state: State,
    /// Each flag of `:set`, with its value.
    flags: Vec<Vec<String>>,
    last: Option<Origin>,
}

pub(crate) fn repl(language: Option<&'static Language>) -> Result<Exit> {
    let broken = |error| Failure::usage(format!("cannot read the terminal: {error}"));
    // Without the handler, Ctrl-C ends the process, as it does for the other commands.
    _ = ctrlc::set_handler(|| INTERRUPT.store(true, Ordering::Relaxed));
    let mut editor = DefaultEditor::new().map_err(broken)?;
    let is_terminal = io::stdin().is_terminal();
    let history = history_file().filter(|_| is_terminal);
    // A session works without its history, so a file that cannot be read or written is passed over.
    history.iter().for_each(|path| _ = editor.load_history(path));
    if is_terminal {
        terminal::report(concat!(
            "kleene ",
            env!("CARGO_PKG_VERSION"),
            "; :help lists the commands\n"
        ))?;
    }
    let language = language.unwrap_or(languages::default());
    let mut session = Session { language, state: State::new(), flags: Vec::new(), last: None };
    loop {
        let entry = match session.read(&mut editor) {
            Ok(entry) => entry,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(Exit::Yes),
            Err(error) => return Err(broken(error)),
        };
        _ = editor.add_history_entry(&entry);
        history.iter().for_each(|path| _ = editor.append_history(path));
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

fn history_file() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder =
        chosen.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("kleene");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

impl Session {
    /// Reads lines until they make a whole entry.
    fn read(&self, editor: &mut DefaultEditor) -> Result<String, ReadlineError> {
        let name = self.language.name;
        let prompts = [format!("{name}> "), format!("{}> ", ".".repeat(name.len()))];
        let [first, further] = if io::stdin().is_terminal() { prompts } else { Default::default() };
        let mut entry = editor.readline(&first)?;
        while self.is_unfinished(&entry) {
            match editor.readline(&further) {
                Ok(line) if !line.trim().is_empty() => entry = format!("{entry}\n{line}"),
                Ok(_) | Err(ReadlineError::Eof) => break,
                Err(error) => return Err(error),
            }
        }
        Ok(entry)
    }

    fn is_unfinished(&self, entry: &str) -> bool {
        match entry.trim() {
            "" => false,
            command if command.starts_with(':') => shlex::split(command).is_none(),
            _ => matches!(
                (self.language.load)(entry, &Rules::default()),
                Err(Failure::Refused(diagnostic)) if diagnostic.is_unfinished
            ),
        }
    }

    fn command(&mut self, line: &str) -> Result<()> {
        let words = shlex::split(line).ok_or_else(|| Failure::usage("a quote is never closed"))?;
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
        let all = joined(self.flags.iter().flatten().map(|word| quoted(word)), " ");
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
        let words = ["kleene", command].into_iter().chain(flags.chain(words).map(String::as_str));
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
    let cli = Cli::command();
    let mut flags = cli.find_subcommand(command).into_iter().flat_map(clap::Command::get_arguments);
    flags.any(|known| known.get_long() == Some(name))
}
