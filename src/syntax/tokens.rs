//! The tokens of Reynolds' functional languages: the lambda calculus and Iswim.

use super::{Cursor, Parsed, Problem, Span, SyntaxError, check_nesting};
use crate::domain::deeper;
use crate::store::name::{Name, PRIMES, continues_name};

/// A language's symbols and keywords. Two spaces set each apart from the next, and one space its
/// spellings, of which the book's is first.
pub(crate) type Spellings = str;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    /// A name or a number.
    Word(Name),
    /// A symbol or a keyword, in the book's spelling.
    Symbol(&'static str),
    End,
}

/// A text that is read one token ahead.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    text: &'a str,
    /// Each spelling with its symbol, in order, so that the longest of those that fit is the last.
    symbols: Vec<(&'static str, &'static str)>,
    /// The length of a name that is more than a word, if a text starts with one.
    long_name: fn(&str) -> Option<usize>,
    cursor: Cursor<'a>,
    next: Token,
    here: Span,
    last: Span,
    nesting: usize,
}

/// A word may hold any kind of digit, and λ ends it.
pub(crate) fn is_in_word(c: char) -> bool {
    (continues_name(c) || c.is_alphanumeric()) && !matches!(c, 'λ' | '𝜆')
}

impl AsMut<Self> for Tokens<'_> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str, spellings: &'static Spellings) -> Parsed<Self> {
        Self::with_names(text, spellings, |_| None)
    }

    /// The tokens of a language whose names are not all words.
    pub fn with_names(
        text: &'a str,
        spellings: &'static Spellings,
        long_name: fn(&str) -> Option<usize>,
    ) -> Parsed<Self> {
        let spelt = |row: &'static str| {
            let symbol = row.split_once(' ').map_or(row, |(first, _)| first);
            row.split_whitespace().map(move |spelling| (spelling, symbol))
        };
        let mut symbols: Vec<_> = spellings.split("  ").map(str::trim).flat_map(spelt).collect();
        symbols.sort_unstable();
        let cursor = Cursor::new(text);
        let here = cursor.here();
        let mut tokens = Self {
            text,
            symbols,
            long_name,
            cursor,
            next: Token::End,
            here,
            last: here,
            nesting: 0,
        };
        tokens.advance()?;
        Ok(tokens)
    }

    pub fn peek(&self) -> &Token {
        &self.next
    }

    /// Whether `symbol` comes next.
    pub fn at(&self, symbol: &str) -> bool {
        matches!(self.next, Token::Symbol(next) if next == symbol)
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        self.here
    }

    /// The place of the last token read.
    pub fn last(&self) -> Span {
        self.last
    }

    /// The span from `start` to the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.last)
    }

    /// Moves past `symbol`, if it comes next.
    pub fn eat(&mut self, symbol: &str) -> Parsed<bool> {
        let found = self.at(symbol);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol)? { Ok(()) } else { Err(self.unexpected(format!("`{symbol}`"))) }
    }

    /// Moves past the `closer` of the bracket at `opened`.
    pub fn close(&mut self, opened: Span, closer: &str) -> Parsed<()> {
        let opener = self.text[opened.range()].to_owned();
        if self.eat(closer)? {
            Ok(())
        } else if self.next == Token::End {
            Err(SyntaxError::new(opened, Problem::Unclosed { opener, closer: closer.into() }))
        } else {
            Err(self.unexpected(format!("`{closer}` to close the `{opener}` at {opened}")))
        }
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.next == Token::End { Ok(()) } else { Err(self.unexpected(SyntaxError::END)) }
    }

    /// The error that `expected` should come next.
    pub fn unexpected(&self, expected: impl Into<String>) -> SyntaxError {
        let found = match self.next {
            Token::End => SyntaxError::END.into(),
            _ => format!("`{:.40}`", &self.text[self.here.range()]),
        };
        SyntaxError::expected(self.here, expected, found)
    }

    /// Reads a phrase that is nested one level more.
    pub fn nested<T>(&mut self, phrase: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        Self::nested_in(self, phrase)
    }

    /// [`nested`](Self::nested), for a parser that holds the tokens.
    pub fn nested_in<P: AsMut<Self>, T>(
        parser: &mut P,
        phrase: impl FnOnce(&mut P) -> Parsed<T>,
    ) -> Parsed<T> {
        let tokens = parser.as_mut();
        check_nesting(tokens.nesting, tokens.here)?;
        tokens.nesting += 1;
        let result = deeper(|| phrase(parser));
        parser.as_mut().nesting -= 1;
        result
    }

    pub fn advance(&mut self) -> Parsed<()> {
        self.last = self.here;
        let end_of_last = self.cursor.here();
        while self.cursor.skip_blanks().and_then(|_| self.at_dashed_comment())? {
            self.cursor.skip_line();
        }
        let start = self.cursor.here();
        self.next = self.token()?;
        self.cursor.count_token(start)?;
        self.here = if self.next == Token::End { end_of_last } else { self.cursor.since(start) };
        Ok(())
    }

    fn token(&mut self) -> Parsed<Token> {
        let (start, rest) = (self.cursor.here(), self.cursor.rest());
        let Some(first) = self.cursor.peek() else { return Ok(Token::End) };
        if let Some(length) = (self.long_name)(rest).filter(|_| !PRIMES.contains(&first)) {
            self.cursor.eat(&rest[..length]);
            return Ok(Token::Word(Name::spelt(&rest[..length])));
        }
        let splits_a_word = |spelling: &str| {
            spelling.ends_with(is_in_word) && rest[spelling.len()..].starts_with(is_in_word)
        };
        let earlier = &self.symbols[..self.symbols.partition_point(|(text, _)| *text <= rest)];
        let longest =
            (earlier.iter().rev().take_while(|(spelling, _)| spelling.starts_with(first)))
                .find(|(spelling, _)| rest.starts_with(spelling) && !splits_a_word(spelling));
        if let Some(&(spelling, symbol)) = longest {
            self.cursor.eat(spelling);
            return Ok(Token::Symbol(symbol));
        }
        if is_in_word(first) && !PRIMES.contains(&first) {
            return Ok(Token::Word(Name::spelt(self.cursor.eat_while(is_in_word))));
        }
        self.cursor.advance();
        let found = format!("`{}`", first.escape_debug());
        Err(SyntaxError::expected(self.cursor.since(start), "a name or a symbol", found))
    }

    /// Whether a `--` comment comes next. In a language that subtracts, it must start its line.
    fn at_dashed_comment(&self) -> Parsed<bool> {
        let mut after = self.cursor;
        if !after.eat("--") {
            return Ok(false);
        }
        if !self.symbols.iter().any(|(spelling, _)| *spelling == "-") {
            return Ok(true);
        }
        let start = self.cursor.here();
        if after.peek().is_some_and(|c| !Cursor::is_blank(c) && c != '-') {
            Ok(false)
        } else if self.next == Token::End || start.line() > self.last.line() {
            Ok(true)
        } else {
            let (first, second) = ("a comment".into(), "two minus signs".into());
            let error = SyntaxError::new(after.since(start), Problem::Ambiguous { first, second });
            Err(error.help("start the comment with `#`, or write `- -`"))
        }
    }
}
