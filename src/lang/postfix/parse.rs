//! From s-expressions to PostFix's trees.

use std::sync::LazyLock;

use indexmap::IndexMap;

use super::{Comm, Command, Commands, Program};
use crate::domain::deeper;
use crate::lang::calculator::arity;
use crate::syntax::{Parsed, Sexp, SyntaxError, closest, sexp};

static WORDS: LazyLock<IndexMap<String, Comm>> =
    LazyLock::new(|| Comm::words().map(|form| (form.to_string(), form)).collect());

/// Reads `(postfix N Q)`. Words may be in any letter case, and it may be quoted as in Racket.
///
/// # Errors
/// If the text is not one program.
pub fn parse(text: &str) -> Result<Program, SyntaxError> {
    program(&sexp::read_one(text, PROGRAM)?)
}

const PROGRAM: &str = "`(postfix N commands…)`";

pub(super) fn program(whole: &Sexp) -> Parsed<Program> {
    match whole.unquoted().list() {
        Some([_, count, body @ ..]) if is_program(whole) => {
            Ok(Program::new(arity(count)?, commands(body)?))
        }
        _ => Err(whole.unexpected(PROGRAM)),
    }
}

/// Reads a bare command sequence, perhaps empty.
///
/// # Errors
/// If the text holds anything but commands.
pub fn parse_commands(text: &str) -> Result<Commands, SyntaxError> {
    commands(&sexp::read(text)?)
}

/// Whether an s-expression is meant as a program, and not as a command.
pub(crate) fn is_program(text: &Sexp) -> bool {
    text.unquoted().keyword().is_some_and(|head| head == "postfix")
}

pub(super) fn commands(texts: &[Sexp]) -> Parsed<Commands> {
    texts.iter().map(command).collect()
}

fn command(text: &Sexp) -> Parsed<Command> {
    let form = if let Some(n) = text.int() {
        Comm::Constant(n.clone())
    } else if let Some(nested) = text.list() {
        Comm::Sequence(deeper(|| commands(nested))?)
    } else {
        let word = text.word().unwrap_or_default();
        WORDS.get(&word).ok_or_else(|| text.unexpected("a command").help(advice(&word)))?.clone()
    };
    Ok(Command::new(form).at(text.span()))
}

/// What to write in the place of a word that is no command.
fn advice(word: &str) -> String {
    let words = || WORDS.keys().map(String::as_str);
    let symbols = ["+", "-", "*", "/", "%", "<", "=", ">"];
    let named = symbols.into_iter().zip(words()).find(|pair| pair.0 == word).map(|pair| pair.1);
    match named.or_else(|| closest(word, words().chain(["postfix"]))) {
        _ if word == "postfix" => "a program is `(postfix N commands…)`, alone in its file".into(),
        Some(meant) => format!("did you mean `{meant}`?"),
        None => {
            format!("the commands are {}; a comment follows `;`", Vec::from_iter(words()).join(" "))
        }
    }
}
