//! The ways into the parser.

use std::str::FromStr;

use super::contract::Triple;
use super::lookalikes::lookalikes;
use super::parser::{Parser, Purpose, Resolver};
use super::token::Kind;
use crate::lang::imp::syntax::{Phrase, Tokens, Use, well_formed};
use crate::lang::imp::{Assertion, Command, Expression};
use crate::syntax::{Parsed, SyntaxError, Warning};

/// The words that have two readings, and the use elsewhere in a text that makes each a name.
const DOUBTFUL: [(&str, Use); 4] =
    [("assert", Use::Array), ("assume", Use::Array), ("True", Use::Number), ("False", Use::Number)];

/// Reads a program, in any of the spellings that `notes/imp.md` lists. Of a specification, it gives
/// the command, with any assertions in braces as annotations.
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
    let ((_, _, program, _), warnings) = Tokens::of(text)?.checked(Purpose::Run)?;
    Ok((program, warnings))
}

impl Tokens<'_> {
    pub fn has_metavariables(&self) -> bool {
        self.all.iter().any(|token| token.kind == Kind::Metavariable)
    }

    /// The command, with what `resolver` gives for each metavariable. It may not be well formed.
    pub fn command(&self, resolver: &mut dyn Resolver) -> Parsed<(Command, Vec<Warning>)> {
        let ((_, _, command, _), warnings) = self.read(Purpose::Run, Some(resolver))?;
        Ok((command, warnings))
    }

    /// The same for an assertion.
    pub fn assertion(&self, resolver: &mut dyn Resolver) -> Parsed<Assertion> {
        Parser::new(self).resolving(resolver).whole(Parser::assertion)
    }

    /// The same for an expression.
    pub fn expression(&self, resolver: &mut dyn Resolver) -> Parsed<Expression> {
        Parser::new(self).resolving(resolver).whole(Parser::expression)
    }

    /// `{p} c {q}`, `[p] c [q]`, or a program that makes claims in some other way.
    pub fn specification(&self) -> Parsed<(Triple, Vec<Warning>)> {
        self.checked(Purpose::Check)
    }

    fn checked(&self, purpose: Purpose) -> Parsed<(Triple, Vec<Warning>)> {
        let (triple, warnings) = self.read(purpose, None)?;
        well_formed(&phrases(&triple)).map(|()| (triple, warnings))
    }

    /// Reads the text, and reads it again if a word that was taken for a keyword is a name in it.
    fn read(
        &self,
        purpose: Purpose,
        mut resolver: Option<&mut dyn Resolver>,
    ) -> Parsed<(Triple, Vec<Warning>)> {
        let mut names = Vec::new();
        loop {
            let mut parser = Parser::new(self);
            if let Some(resolver) = &mut resolver {
                parser = parser.resolving(*resolver);
            }
            (parser.purpose, parser.names) = (purpose, names.clone());
            let triple = parser.triple()?;
            let is_name = |&&(word, how): &&(&str, Use)| {
                let parts = phrases(&triple).into_iter().flat_map(Phrase::walk);
                let mut used = parts.flat_map(|(part, _)| part.names());
                self.text.contains(word)
                    && used.any(|(x, other)| x.as_str() == word && other == how)
            };
            if names.is_empty() {
                names.extend(DOUBTFUL.iter().filter(is_name).map(|(word, _)| word));
            }
            if names == parser.names {
                let mut warnings = parser.warnings;
                warnings.extend(lookalikes(self));
                warnings.sort_by_key(Warning::span);
                return Ok((triple, warnings));
            }
        }
    }
}

fn phrases((_, p, c, q): &Triple) -> [Phrase<'_>; 3] {
    [Phrase::Bool(p), Phrase::Comm(c), Phrase::Bool(q)]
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
