//! The ways into the parser.

use std::str::FromStr;

use super::lex::Tokens;
use super::parser::{Parsed, Parser};
use super::rules::well_formed;
use super::token::Kind;
use crate::lang::imp::phrase::Phrase;
use crate::lang::imp::{Assertion, Command, Expression};
use crate::syntax::{SyntaxError, Warning};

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
/// If the text is not a program, could be read in two ways, or is nested too deeply.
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
    let program = parser.program()?;
    well_formed(&[Phrase::Comm(&program)])?;
    parser.warnings.sort_by_key(Warning::span);
    Ok((program, parser.warnings))
}

impl Parser<'_> {
    /// One or more commands, which must be all that is left.
    pub(super) fn program(&mut self) -> Parsed<Command> {
        self.expect_command()?;
        let program = self.commands()?;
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
