//! The one reader of s-expressions.
//!
//! It takes `( )`, `[ ]` and `{ }`, which must pair up; `'x` for `(quote x)`; comments after `;`
//! and within `#| |#`, which nest; `#;` before an s-expression to leave out; and a `#lang` line.

use std::fmt;

use super::cursor::Nesting;
use super::{Cursor, Parsed, Problem, Separated, Span, SyntaxError, Tree, check_nesting};
use crate::domain::deeper;
use crate::store::{Int, Name, ParseIntError};

/// An s-expression, with its place.
pub(crate) type Sexp = Tree<Datum>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Datum {
    Int(Int),
    /// Any other word, in the case in which it was written.
    Symbol(Name),
    List(Vec<Sexp>),
}

impl Sexp {
    pub(crate) fn int(&self) -> Option<&Int> {
        if let Datum::Int(n) = self.form() { Some(n) } else { None }
    }

    pub(crate) fn symbol(&self) -> Option<&Name> {
        if let Datum::Symbol(name) = self.form() { Some(name) } else { None }
    }

    pub(crate) fn list(&self) -> Option<&[Sexp]> {
        if let Datum::List(items) = self.form() { Some(items) } else { None }
    }

    /// A symbol in lower case, for a language that ignores case.
    pub(crate) fn word(&self) -> Option<String> {
        self.symbol().map(|name| name.as_str().to_lowercase())
    }

    /// The [`word`](Self::word) that a list starts with.
    pub(crate) fn keyword(&self) -> Option<String> {
        self.list()?.first()?.word()
    }

    /// The s-expression without a quotation mark before it, which Racket needs before a program.
    pub(crate) fn unquoted(&self) -> &Self {
        match self.list() {
            Some([head, quoted]) if head.symbol().is_some_and(|x| x.as_str() == "quote") => quoted,
            _ => self,
        }
    }

    /// The error that `expected` should stand here instead.
    pub(crate) fn unexpected(&self, expected: impl Into<String>) -> SyntaxError {
        let text = self.to_string();
        let shown: String = text.chars().take(40).collect();
        let cut = if shown.len() < text.len() { " …" } else { "" };
        SyntaxError::expected(self.span(), expected, format!("`{shown}{cut}`"))
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(n) => write!(f, "{n}"),
            Self::Symbol(name) => write!(f, "{name}"),
            Self::List(items) => write!(f, "({})", Separated(items, " ")),
        }
    }
}

/// Reads a text that holds exactly one s-expression, described to the user as `what`.
pub(crate) fn read_one(text: &str, what: &str) -> Parsed<Sexp> {
    match read(text)?.as_slice() {
        [] => Err(SyntaxError::expected(Cursor::new(text).here(), what, SyntaxError::END)),
        [only] => Ok(only.clone()),
        [_, extra, ..] => Err(extra.unexpected(SyntaxError::END)),
    }
}

/// Reads all the s-expressions of a text.
pub(crate) fn read(text: &str) -> Parsed<Vec<Sexp>> {
    let mut cursor = Cursor::new(text);
    let mut items = Vec::new();
    while skip_blanks(&mut cursor, 0)?.is_some() {
        items.push(item(&mut cursor, 0)?);
    }
    Ok(items)
}

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];
const QUOTES: [char; 3] = ['\'', '’', '‘'];

fn item(cursor: &mut Cursor, nesting: usize) -> Parsed<Sexp> {
    check_nesting(nesting, cursor.here())?;
    let first = skip_blanks(cursor, nesting)?;
    let start = cursor.here();
    let datum = if let Some(&pair) = BRACKETS.iter().find(|pair| Some(pair.0) == first) {
        cursor.advance();
        cursor.count_token(start)?;
        deeper(|| list(cursor, pair, cursor.since(start), nesting))?
    } else if first.is_some_and(|c| QUOTES.contains(&c)) {
        cursor.advance();
        cursor.count_token(start)?;
        let quote = Sexp::new(Datum::Symbol("quote".into())).at(cursor.since(start));
        Datum::List(vec![quote, deeper(|| item(cursor, nesting + 1))?])
    } else {
        atom(cursor)?
    };
    Ok(Sexp::new(datum).at(cursor.since(start)))
}

fn list(
    cursor: &mut Cursor,
    (opener, closer): (char, char),
    opened: Span,
    nesting: usize,
) -> Parsed<Datum> {
    let mut items = Vec::new();
    while let Some(next) = skip_blanks(cursor, nesting)? {
        if BRACKETS.iter().any(|pair| pair.1 == next) {
            let place = cursor.here();
            cursor.advance();
            if next == closer {
                return Ok(Datum::List(items));
            }
            let expected = format!("`{closer}` to close the `{opener}` at {opened}");
            return Err(SyntaxError::expected(cursor.since(place), expected, format!("`{next}`")));
        }
        items.push(item(cursor, nesting + 1)?);
    }
    let problem = Problem::Unclosed { opener: opener.into(), closer: closer.into() };
    Err(SyntaxError::new(opened, problem))
}

fn atom(cursor: &mut Cursor) -> Parsed<Datum> {
    let start = cursor.here();
    let ends = |c: char| Cursor::is_blank(c) || c.is_control() || "()[]{};\"`,“”".contains(c);
    let text = cursor.rest();
    while cursor.peek().is_some_and(|c| !ends(c)) && !cursor.rest().starts_with("#|") {
        cursor.advance();
    }
    let word = &text[..text.len() - cursor.rest().len()];
    if word.is_empty() {
        return Err(stray(cursor));
    }
    cursor.count_token(start)?;
    let unsigned = word.trim_start_matches(['-', '−', '–', '+']);
    let is_numeric = |c: char| c.is_ascii_digit() || matches!(c, '.' | '/');
    let is_fraction =
        unsigned.contains(|c: char| c.is_ascii_digit()) && unsigned.chars().all(is_numeric);
    match word.parse() {
        Ok(n) => Ok(Datum::Int(n)),
        Err(ParseIntError::Malformed(_)) if !is_fraction => {
            Ok(Datum::Symbol(word.replace(['−', '–'], "-").into()))
        }
        Err(error) => Err(SyntaxError::invalid(cursor.since(start), error.to_string())),
    }
}

/// The error for what comes next, which starts no s-expression.
fn stray(cursor: &mut Cursor) -> SyntaxError {
    let (start, next) = (cursor.here(), cursor.advance());
    let found = next.map_or(SyntaxError::END.into(), |c| format!("`{}`", c.escape_debug()));
    let error = SyntaxError::expected(cursor.since(start), "a number, a name or a list", found);
    match next {
        Some(',') => error.help("only spaces separate items, and a number has no commas"),
        Some('"' | '“' | '”') => error.help("there are no strings; a comment follows `;`"),
        Some(c) if c.is_control() => {
            error.help("remove this control character, which may be a terminal's colour code")
        }
        _ => error,
    }
}

/// Moves past blanks and comments, and returns the character that follows them.
fn skip_blanks(cursor: &mut Cursor, nesting: usize) -> Parsed<Option<char>> {
    loop {
        cursor.eat_while(Cursor::is_blank);
        let language = cursor.rest().strip_prefix("#lang");
        if language.is_some_and(|rest| rest.starts_with(Cursor::is_blank)) || cursor.eat(";") {
            cursor.skip_line();
        } else if cursor.eat("#;") {
            deeper(|| item(cursor, nesting + 1))?;
        } else if !cursor.skip_comment("#|", "|#", Nesting::Nested)? {
            return Ok(cursor.peek());
        }
    }
}
