//! Parsing assertions between commands, and the clauses of loops.

use super::body::{Piece, Role};
use super::parser::{Parser, Purpose};
use super::token::{Bracket, Kind, MINUS};
use super::words::Word;
use crate::lang::imp::syntax::clauses::Measure;
use crate::lang::imp::{Assertion, BoolExp, Clauses, Comm, Command, IntExp};
use crate::syntax::{Parsed, SyntaxError, Warning};

const OPEN: Kind = Kind::Open(Bracket::Curly);
const CLOSE: Kind = Kind::Close(Bracket::Curly);

/// What a pair of braces holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Braces {
    Block,
    Annotation,
    /// `{x = 1}`: an equation, or C's assignment.
    Either,
}

/// Whether the assertion was written as `A(e)`.
fn tests_element(p: &Assertion) -> bool {
    let BoolExp::Compare(_, e, _) = p.form() else { return false };
    matches!(e.form(), IntExp::Element(..)) && e.span() == p.span()
}

impl Parser<'_> {
    /// The index after `{…}` or `{{…}}`, if that comes next and has only an assertion's tokens.
    pub fn after_flat_braces(&self) -> Option<usize> {
        let inner = usize::from(self.ahead(1).kind == OPEN);
        let far = self.ahead(inner).to_closer().filter(|_| self.at(OPEN))? + 2 * inner;
        (self.ahead(far).kind == CLOSE).then_some(self.next + far + 1)
    }

    /// What `rule` reads in single or double braces.
    pub fn braced<T>(&mut self, rule: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.bracketed(Bracket::Curly, |p| match p.at(OPEN) {
            true => p.bracketed(Bracket::Curly, rule),
            false => rule(p),
        })
    }

    /// What the braces at the next token hold. Text that is neither has the error that comes later.
    pub(super) fn braces(&self) -> Braces {
        let inside = 1 + usize::from(self.ahead(1).kind == OPEN);
        let Some(after) = self.after_flat_braces() else { return Braces::Block };
        let is_schema = || (self.next..after).any(|k| self.token(k).kind == Kind::Metavariable);
        let is_c_body = !self.source.has_becomes
            && !self.at_either_end()
            && matches!(self.previous().kind, Kind::Close(Bracket::Round) | Kind::Else);
        let assertion = self.probe(|p| p.braced(Self::assertion));
        match (assertion, self.probe(|p| p.braced(Self::commands))) {
            (Ok(p), Ok(c)) => match (p.form(), c.form()) {
                _ if is_schema() || self.is_keyword_command(inside) => Braces::Block,
                (BoolExp::Compare(..), Comm::Assign(..) | Comm::Update(..)) => Braces::Either,
                (BoolExp::Connect(..), Comm::If(..)) if is_c_body => Braces::Block,
                (BoolExp::Connect(..), _) => Braces::Annotation,
                (BoolExp::Compare(_, e, _), _) if e.span() != p.span() => Braces::Annotation,
                _ => Braces::Block,
            },
            // `{f(x)}` is more likely a call than a test of a number.
            (Ok(p), Err(_)) if tests_element(&p) => Braces::Block,
            (Ok(_), Err(_)) => Braces::Annotation,
            (Err(p), Err(c)) if p > c => Braces::Annotation,
            (Err(_), _) => Braces::Block,
        }
    }

    /// Whether `assert (` or `print (` stands at this distance. In `{output - 1 > x}`, it is a variable.
    fn is_keyword_command(&self, distance: usize) -> bool {
        self.word_ahead(distance).is_some() && self.ahead(distance + 1).kind != MINUS
    }

    /// `{p}`, and the arrow after it if another follows.
    pub(super) fn annotation(&mut self, braces: Braces) -> Parsed<Piece> {
        let (first, start, follows_arrow) = (self.next, self.peek().span, self.follows_arrow());
        let p = self.braced(Self::assertion)?;
        let (command, last) = (self.node(start, Comm::Annotation(p)), self.next - 1);
        let role = if self.consequence() || follows_arrow || braces != Braces::Either {
            Role::Annotation
        } else {
            self.next = first;
            Role::Either(self.braced(Self::commands)?)
        };
        Ok(Piece { role, ..Piece::new(command, first, last) })
    }

    pub fn follows_arrow(&self) -> bool {
        self.previous().kind.is_consequence() && self.next > 0
    }

    /// Moves past `->>` or `=>`, if that comes next and stands before braces.
    pub fn consequence(&mut self) -> bool {
        self.peek().kind.is_consequence()
            && self.ahead(1).kind == OPEN
            && self.eat(self.peek().kind)
    }

    /// A piece that stands beside others. There `{x = 1}` is an assertion if the text has `:=`.
    pub fn among_others(&mut self, piece: Piece) -> Command {
        let Role::Either(block) = piece.role else { return piece.command };
        let doubt = match (self.source.has_becomes, self.purpose) {
            (true, Purpose::Run) => "this is an assertion, and is not run: to assign, write `:=`",
            (false, Purpose::Check) => "this is run as an assignment: to assert it, write `==`",
            _ => "",
        };
        if !doubt.is_empty() {
            let span = self.token(piece.first).span.to(self.token(piece.last).span);
            self.warnings.push(Warning::new(span, doubt));
        }
        if self.source.has_becomes { piece.command } else { block }
    }

    /// A piece that is the whole body of a construct.
    pub fn whole_body(&self, piece: Piece) -> Parsed<Command> {
        match piece.role {
            Role::Annotation => {
                Err(SyntaxError::expected(piece.command.span(), "a command", "an assertion")
                    .help("an assertion in braces stands between commands, and is not a body"))
            }
            _ => Ok(piece.alone()),
        }
    }

    /// What follows a keyword: a phrase, which Why3 would put in braces.
    pub fn after_word<T>(&mut self, rule: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.pass_word();
        if self.at(OPEN) { self.braced(rule) } else { rule(self) }
    }

    fn at_clause(&self, distance: usize) -> bool {
        let marked = distance + usize::from(self.ahead(distance).kind == Kind::At);
        matches!(self.word_ahead(marked), Some(Word::Invariant | Word::Variant))
    }

    /// Whether a guard comes next, though it may start with a variable that is named as a clause.
    pub fn at_guard(&self) -> bool {
        let reaches_end = |p: &mut Self| p.assertion().map(|_| p.at(Kind::Arrow) || p.at_clause(0));
        !self.at(Kind::At) && (!self.at_clause(0) || self.probe(reaches_end) == Ok(true))
    }

    /// Adds the `invariant` and `variant` clauses that come next, and says whether there were any.
    pub fn clauses(&mut self, clauses: &mut Clauses) -> Parsed<bool> {
        let first = self.next;
        while self.at_clause(0) {
            match self.marked_word() {
                Some(Word::Invariant) => clauses.invariants.push(self.after_word(Self::assertion)?),
                _ => clauses.variant.extend(self.after_word(|p| p.tuple(Self::measure))?),
            }
            if matches!(self.peek().kind, Kind::Semicolon | Kind::Comma) && self.at_clause(1) {
                self.advance();
            }
        }
        Ok(self.next > first)
    }

    /// The same before a body, where a `;` may end them, and `{p}` before `do` is an invariant.
    pub fn leading_clauses(&mut self, clauses: &mut Clauses) -> Parsed<()> {
        if self.clauses(clauses)? {
            self.eat(Kind::Semicolon);
        }
        if self.after_flat_braces().is_some_and(|after| self.token(after).kind == Kind::Do) {
            clauses.invariants.push(self.braced(Self::assertion)?);
        }
        Ok(())
    }

    /// `if p then e else if q then f else g`, or just `g`
    fn measure(&mut self) -> Parsed<Measure> {
        let mut cases = Vec::new();
        while self.eat(Kind::If) {
            let p: Assertion = self.assertion()?;
            self.expect(Kind::Then, "then")?;
            cases.push((p, self.expression()?));
            self.expect(Kind::Else, "else")?;
        }
        Ok(Measure { cases, otherwise: self.expression()? })
    }
}
