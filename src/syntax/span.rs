//! Places in a program's text.

use std::fmt;
use std::ops::Range;

/// A stretch of a program's text. It displays as the `line:column` where it starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) line: u32,
    pub(super) column: u32,
}

impl Span {
    /// The place of some bytes of a text, for a parser of one's own. It takes as long as reading
    /// the text up to there.
    ///
    /// ```
    /// assert_eq!(kleene::syntax::Span::of("x := 1;\ny := é + z", 18..19).to_string(), "2:10");
    /// ```
    pub fn of(text: &str, bytes: Range<usize>) -> Self {
        let mut cursor = super::Cursor::new(text);
        let mut reach = |offset| {
            while cursor.here().range().start < offset && cursor.advance().is_some() {}
            cursor.here()
        };
        reach(bytes.start).to(reach(bytes.end))
    }

    /// The line where it starts, from 1.
    pub fn line(self) -> u32 {
        self.line
    }

    /// The column where it starts, in characters, from 1.
    pub fn column(self) -> u32 {
        self.column
    }

    /// Its bytes in the text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The span from the start of this one to the end of `last`.
    pub(crate) fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
