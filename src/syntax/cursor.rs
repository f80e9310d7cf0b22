//! A place in a text that moves forward, for every lexer.

use super::Span;

/// A cursor that counts lines and columns, whatever the line ends are.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
    column: u32,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let offset = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Self { text, offset, line: 1, column: 1 }
    }

    pub(crate) fn is_line_end(c: char) -> bool {
        matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
    }

    /// Whether `c` is white space, or one of the invisible marks that editors leave in a file.
    pub(crate) fn is_blank(c: char) -> bool {
        c.is_whitespace()
            || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{2060}' | '\u{1a}')
    }

    /// The text that is still to be read.
    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub(crate) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(crate) fn advance(&mut self) -> Option<char> {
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
    pub(crate) fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            prefix.chars().for_each(|_| _ = self.advance());
        }
        found
    }

    /// Moves past the characters that pass `test`, and returns them.
    pub(crate) fn eat_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        let start = self.offset;
        while self.peek().is_some_and(&test) {
            self.advance();
        }
        &self.text[start..self.offset]
    }

    /// Moves to the end of the line.
    pub(crate) fn skip_line(&mut self) {
        self.eat_while(|c| !Self::is_line_end(c));
    }

    /// Moves past the next `closer`, or to the end of the text if there is none.
    pub(crate) fn skip_past(&mut self, closer: &str) -> bool {
        while !self.eat(closer) {
            if self.advance().is_none() {
                return false;
            }
        }
        true
    }

    /// The empty span at the cursor.
    pub(crate) fn here(&self) -> Span {
        let offset = u32::try_from(self.offset).unwrap_or(u32::MAX);
        Span { start: offset, end: offset, line: self.line, column: self.column }
    }

    /// The span from `start` to the cursor.
    pub(crate) fn since(&self, start: Span) -> Span {
        start.to(self.here())
    }
}
