//! Where the REPL's lines come from: an editor on a terminal, or else a script on standard input.

use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, Stdin};
use std::path::PathBuf;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::cli::report::Failure;
use crate::cli::source::MOST_BYTES;
use crate::syntax::decode;

pub(super) enum Lines {
    /// With the file that keeps the history.
    Terminal(Box<DefaultEditor>, Option<PathBuf>),
    /// With the lines that are decoded and not yet taken, the last first.
    Script(Stdin, Vec<String>),
}

/// Why there is no line.
pub(super) enum NoLine {
    End,
    /// Ctrl-C, which drops the entry.
    Cancelled,
    /// The line is not text. Later ones may be.
    Refused(Failure),
    /// Nothing more can be read.
    Broken(Failure),
}

impl Lines {
    pub fn open() -> Result<Self, Failure> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Script(io::stdin(), Vec::new()));
        }
        let (mut editor, history) = (DefaultEditor::new().map_err(unreadable)?, history_file());
        // A session works without its history, so a file that cannot be read or written is passed over.
        history.iter().for_each(|path| _ = editor.load_history(path));
        Ok(Self::Terminal(Box::new(editor), history))
    }

    /// The next line. Only a terminal shows the prompt.
    pub fn read(&mut self, prompt: &str) -> Result<String, NoLine> {
        match self {
            Self::Terminal(editor, _) => editor.readline(prompt).map_err(|error| match error {
                ReadlineError::Eof => NoLine::End,
                ReadlineError::Interrupted => NoLine::Cancelled,
                ReadlineError::Io(error) if error.kind() == ErrorKind::InvalidData => {
                    NoLine::Refused(Failure::usage("the terminal sent bytes that are not UTF-8"))
                }
                error => NoLine::Broken(unreadable(error)),
            }),
            Self::Script(input, decoded) => {
                if decoded.is_empty() {
                    // A command may read `-` too, so the lock is held for one line only.
                    let bytes = next_bytes(&mut input.lock())
                        .map_err(|why| NoLine::Broken(unreadable(why)))?;
                    let text = decode(&bytes).map_err(|error| NoLine::Refused(error.into()))?;
                    decoded.extend(text.lines().rev().map(String::from));
                }
                decoded.pop().ok_or(NoLine::End)
            }
        }
    }

    pub fn remember(&mut self, entry: &str) {
        if let Self::Terminal(editor, history) = self {
            _ = editor.add_history_entry(entry);
            history.iter().for_each(|path| _ = editor.append_history(path));
        }
    }
}

/// The bytes of one line; or of all that is left, if it is UTF-16, whose line ends are not one byte.
fn next_bytes(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let (mut bytes, mut input) = (Vec::new(), input.take(MOST_BYTES + 1));
    match input.fill_buf()? {
        [0xff, 0xfe, ..]
        | [0xfe, 0xff, ..]
        | [1..=255, 0, 1..=255, 0, ..]
        | [0, 1..=255, 0, 1..=255, ..] => input.read_to_end(&mut bytes)?,
        _ => input.read_until(b'\n', &mut bytes)?,
    };
    if input.limit() == 0 { Err(io::Error::other("a line is over 64 MiB")) } else { Ok(bytes) }
}

fn unreadable(cause: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("cannot read standard input: {cause}"))
}

fn history_file() -> Option<PathBuf> {
    let chosen =
        std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder =
        chosen.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join("kleene");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}
