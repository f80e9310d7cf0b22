//! A place in a text that moves forward, for every lexer.

use super::{Parsed, Problem, Span, SyntaxError};

/// A cursor that counts lines and columns, whatever the line ends are.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    column: u32,
    /// The most tokens that the text may have, and how many it has had.
    room: u64,
    tokens: u64,
}

/// Whether a comment may hold others.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nesting {
    Flat,
    Nested,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        let offset = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Self { text, offset, line: 1, column: 1, room: 2_000_000, tokens: 0 }
    }

    /// Sets the most tokens, for a language whose meaning takes less memory for each.
    pub fn with_room(self, room: u64) -> Self {
        Self { room, ..self }
    }

    /// Counts the token that began at `start`. This bounds the work and the memory of reading a
    /// program and building its meaning. A long numeral counts as many, for the time that it takes.
    pub fn count_token(&mut self, start: Span) -> Parsed<()> {
        let span = self.since(start);
        let digits = self.text[span.range()].bytes().filter(u8::is_ascii_digit).count() as u64;
        self.tokens += 1 + digits * digits.isqrt() / 5_000;
        if self.tokens <= self.room {
            return Ok(());
        }
        let rule = format!("the program is too large: the limit is {} tokens", self.room);
        Err(SyntaxError::invalid(span, rule).help("a numeral of a million digits counts as 200000"))
    }

    pub fn is_line_end(c: char) -> bool {
        matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
    }

    /// Whether `c` is white space, or one of the invisible marks that editors leave in a file.
    pub fn is_blank(c: char) -> bool {
        c.is_whitespace()
            || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{2060}' | '\u{1a}')
    }

    /// The text that is still to be read.
    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn advance(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.offset += c.len_utf8();
        if Self::is_line_end(c) && !(c == '\r' && self.peek() == Some('\n')) {
            (self.line, self.column) = (self.line.saturating_add(1), 1);
        } else {
            self.column = self.column.saturating_add(1);
        }
        Some(c)
    }

    /// Moves past `prefix`, if it comes next.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            prefix.chars().for_each(|_| _ = self.advance());
        }
        found
    }

    /// Moves past the characters that pass `test`, and returns them.
    pub fn eat_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let start = self.offset;
        while self.peek().is_some_and(&test) {
            self.advance();
        }
        &self.text[start..self.offset]
    }

    /// Moves to the end of the line.
    pub fn skip_line(&mut self) {
        self.eat_while(|c| !Self::is_line_end(c));
    }

    /// Moves past blanks and comments, and returns them. A comment follows `#` or `//` to the end
    /// of the line, or stands between `/*` and `*/`.
    pub fn skip_blanks(&mut self) -> Parsed<&'a str> {
        let start = self.offset;
        loop {
            self.eat_while(Self::is_blank);
            if self.eat("#") || self.eat("//") {
                self.skip_line();
            } else if !self.skip_comment("/*", "*/", Nesting::Flat)? {
                return Ok(&self.text[start..self.offset]);
            }
        }
    }

    /// Moves past a comment between `opener` and `closer`, if one comes next.
    pub fn skip_comment(&mut self, opener: &str, closer: &str, nesting: Nesting) -> Parsed<bool> {
        let start = self.here();
        let found = self.eat(opener);
        let (opened, mut open) = (self.since(start), usize::from(found));
        while open > 0 {
            if self.eat(closer) {
                open -= 1;
            } else if nesting == Nesting::Nested && self.eat(opener) {
                open += 1;
            } else if self.advance().is_none() {
                let problem = Problem::Unclosed { opener: opener.into(), closer: closer.into() };
                return Err(SyntaxError::new(opened, problem));
            }
        }
        Ok(found)
    }

    /// The empty span at the cursor.
    pub fn here(&self) -> Span {
        let offset = u32::try_from(self.offset).unwrap_or(u32::MAX);
        Span { start: offset, end: offset, line: self.line, column: self.column }
    }

    /// The span from `start` to the cursor.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.here())
    }
}
