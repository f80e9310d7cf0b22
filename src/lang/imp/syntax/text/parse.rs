//! The ways into the parser.

use std::str::FromStr;

use super::lookalikes::lookalikes;
use super::parser::{Parser, Resolver};
use super::token::{Bracket, Kind};
use crate::lang::imp::syntax::{Phrase, Tokens, well_formed};
use crate::lang::imp::{Assertion, Command, Expression};
use crate::syntax::{Parsed, SyntaxError, Warning};

/// A command's meaning takes more memory than its few tokens suggest.
const MOST_COMMANDS: usize = 1_100_000;

/// Reads a program, in any of the spellings that `notes/imp.md` lists.
///
/// ```
/// use kleene::imp;
///
/// let book = imp::parse("while x ≠ 0 do (y := y × x; x := x − 1)")?;
/// assert_eq!(imp::parse("while (x != 0) { y *= x; x--; }")?, book);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is not a program, could be read in two ways, or is too large or nested too deeply.
pub fn parse(text: &str) -> Result<Command, SyntaxError> {
    parse_with_warnings(text).map(|(program, _)| program)
}

/// Reads a program as [`parse`] does, and lists the places where it may not mean what it seems to.
///
/// ```
/// let (_, warnings) = kleene::imp::parse_with_warnings("while x > 0 do\n  x--;\n  y++")?;
/// assert_eq!(warnings[0].span().line(), 3);
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// As for [`parse`].
pub fn parse_with_warnings(text: &str) -> Result<(Command, Vec<Warning>), SyntaxError> {
    let tokens = Tokens::of(text)?;
    let mut parser = Parser::new(&tokens);
    let program = parser.program().map_err(|error| match tokens.specification() {
        Ok(_) => error.help("this is a specification: check it, or leave out its assertions"),
        Err(_) => error,
    })?;
    well_formed(&[Phrase::Comm(&program)])?;
    Ok((program, parser.into_warnings(&tokens)))
}

/// Whether a specification says that its command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Correctness {
    /// `{p} c {q}`
    Partial,
    /// `[p] c [q]`
    Total,
}

pub(crate) type Triple = (Correctness, Assertion, Command, Assertion);

impl Tokens<'_> {
    pub fn has_metavariables(&self) -> bool {
        self.all.iter().any(|token| token.kind == Kind::Metavariable)
    }

    /// The command, with what `resolver` gives for each metavariable. It may not be well formed.
    pub fn command(&self, resolver: &mut dyn Resolver) -> Parsed<(Command, Vec<Warning>)> {
        let mut parser = Parser::new(self).resolving(resolver);
        Ok((parser.program()?, parser.into_warnings(self)))
    }

    /// The same for an assertion.
    pub fn assertion(&self, resolver: &mut dyn Resolver) -> Parsed<Assertion> {
        Parser::new(self).resolving(resolver).whole(Parser::assertion)
    }

    /// `{p} c {q}` or `[p] c [q]`
    pub fn specification(&self) -> Parsed<(Triple, Vec<Warning>)> {
        let mut parser = Parser::new(self);
        let (correctness, bracket) = match parser.peek().kind {
            Kind::Open(Bracket::Curly) => (Correctness::Partial, Bracket::Curly),
            Kind::Open(Bracket::Square) => (Correctness::Total, Bracket::Square),
            _ => {
                return Err(parser.expected("a precondition").help("write {p} c {q} or [p] c [q]"));
            }
        };
        let p = parser.bracketed(bracket, Parser::assertion)?;
        // A command may hold the same brackets, so it is given only the text before the last pair.
        let end = parser.limit;
        parser.limit = self.last_pair(bracket, parser.next).ok_or_else(|| {
            let last = self.all[end - 1];
            let expected = format!("a postcondition that ends in `{}`", bracket.closer());
            SyntaxError::expected(last.span, expected, parser.quote(last))
        })?;
        let c = parser.program()?;
        parser.limit = end;
        let q = parser.whole(|parser| parser.bracketed(bracket, Parser::assertion))?;
        well_formed(&[Phrase::Bool(&p), Phrase::Comm(&c), Phrase::Bool(&q)])?;
        Ok(((correctness, p, c, q), parser.into_warnings(self)))
    }

    /// Where the brackets that end the text open, if that is at `earliest` or later.
    fn last_pair(&self, bracket: Bracket, earliest: usize) -> Option<usize> {
        let mut depth = 0;
        let opener = (earliest..self.all.len() - 1).rev().find(|&index| {
            depth += i64::from(self.all[index].kind == Kind::Close(bracket));
            depth -= i64::from(self.all[index].kind == Kind::Open(bracket));
            depth <= 0
        });
        opener.filter(|&index| self.all[index].kind == Kind::Open(bracket))
    }
}

impl Parser<'_> {
    fn into_warnings(mut self, tokens: &Tokens) -> Vec<Warning> {
        self.warnings.extend(lookalikes(tokens));
        self.warnings.sort_by_key(Warning::span);
        self.warnings
    }

    /// One or more commands, which must be all that is left.
    fn program(&mut self) -> Parsed<Command> {
        self.expect_command()?;
        let program = self.commands()?;
        if self.limit > MOST_COMMANDS
            && let Some(extra) = program.commands().nth(MOST_COMMANDS)
        {
            let rule = "the program is too large: it has more than 1,100,000 commands";
            return Err(SyntaxError::invalid(extra.span(), rule));
        }
        match (self.peek().kind, self.previous().kind) {
            (Kind::EndOfText, _) => Ok(program),
            (_, Kind::Semicolon) => Err(self.expected("a command")),
            _ => Err(self.expected("`;`")),
        }
    }
}

impl FromStr for Command {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Self> {
        parse(text)
    }
}

impl FromStr for Expression {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Self> {
        let e = Parser::new(&Tokens::of(text)?).whole(Parser::expression)?;
        well_formed(&[Phrase::Int(&e)]).map(|()| e)
    }
}

impl FromStr for Assertion {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Parsed<Self> {
        let p = Parser::new(&Tokens::of(text)?).whole(Parser::assertion)?;
        well_formed(&[Phrase::Bool(&p)]).map(|()| p)
    }
}
