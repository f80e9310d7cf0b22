//! Parsing assertions between commands, and the clauses of loops.

use super::body::{Piece, Role};
use super::parser::{Parser, Purpose};
use super::token::{Bracket, Kind};
use super::words::Word;
use crate::lang::imp::syntax::clauses::Measure;
use crate::lang::imp::{Assertion, BoolExp, Clauses, Comm, Command};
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
        let is_command = |word| matches!(word, Word::Assert | Word::Assume);
        let Some(after) = self.after_flat_braces() else { return Braces::Block };
        if self.word_ahead(inside).is_some_and(is_command) {
            return Braces::Block;
        }
        let is_schema = || (self.next..after).any(|k| self.token(k).kind == Kind::Metavariable);
        let assertion = self.probe(|p| p.braced(Self::assertion));
        match (assertion, self.probe(|p| p.braced(Self::commands))) {
            (Ok(p), Ok(c)) => match (p.form(), c.form()) {
                _ if is_schema() => Braces::Block,
                (BoolExp::Compare(..), Comm::Assign(..) | Comm::Update(..)) => Braces::Either,
                (BoolExp::Connect(..), _) => Braces::Annotation,
                _ => Braces::Block,
            },
            (Ok(_), Err(_)) => Braces::Annotation,
            (Err(p), Err(c)) if p > c => Braces::Annotation,
            (Err(_), _) => Braces::Block,
        }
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

    /// Adds the `invariant` and `variant` clauses that come next, and says whether there were any.
    pub fn clauses(&mut self, clauses: &mut Clauses) -> Parsed<bool> {
        let first = self.next;
        while self.at_clause(0) {
            match self.marked_word() {
                Some(Word::Invariant) => clauses.invariants.push(self.after_word(Self::assertion)?),
                _ => clauses.variant.extend(self.after_word(Self::measures)?),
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

    fn measures(&mut self) -> Parsed<Vec<Measure>> {
        // A tuple may be in brackets.
        let inside = |p: &mut Self| p.list(Kind::Comma, Self::measure);
        let is_bracketed = self.at(Kind::Open(Bracket::Round)) && self.probe(inside).is_err();
        if is_bracketed { self.bracketed(Bracket::Round, inside) } else { inside(self) }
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
