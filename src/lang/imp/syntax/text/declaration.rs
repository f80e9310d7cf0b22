//! Parsing declarations. A state is total, so most declare nothing, and only their assignments are
//! left.

use super::body::Piece;
use super::expression::Term;
use super::head::Head;
use super::parser::{Parser, ambiguous};
use super::token::{Bracket, Kind};
use super::words::Word;
use crate::lang::imp::build::truth;
use crate::lang::imp::{Assertion, Comm};
use crate::store::Name;
use crate::syntax::Parsed;

impl Parser<'_> {
    /// Moves past `program NAME(a, b) ::` and the conditions after the name, if that comes next.
    pub fn header(&mut self) -> Parsed<()> {
        if !self.eat(Kind::Program) {
            return Ok(());
        }
        self.advance();
        if self.at(Kind::Open(Bracket::Round)) && !self.peek().starts_line() {
            self.bracketed(Bracket::Round, |p| {
                let marks = [Kind::Name, Kind::Comma, Kind::Colon, Kind::Semicolon, Kind::Box];
                while marks.into_iter().any(|kind| p.eat(kind)) {}
                Ok(())
            })?;
        }
        while self.contract()?
            || [Kind::Semicolon, Kind::Colons, Kind::Colon].into_iter().any(|kind| self.eat(kind))
        {
        }
        Ok(())
    }

    /// Whether `int x`, `var x` or `x, y : int` comes next, and not `let x := e in`.
    pub fn at_declaration(&self) -> bool {
        let after_word = self.ahead(1 + usize::from(self.ahead(1).kind == Kind::Box));
        match self.word() {
            Some(Word::Type) => after_word.kind == Kind::Name,
            Some(Word::Var) => after_word.kind == Kind::Name && !self.at_local(),
            _ => {
                let mut after = (1..).step_by(2);
                let end = after.find(|&k| self.ahead(k).kind != Kind::Comma).unwrap_or_default();
                self.ahead(end).kind == Kind::Colon && self.is_type(end + 1)
            }
        }
    }

    pub fn is_type(&self, distance: usize) -> bool {
        Word::spelt(self.spelling(self.ahead(distance))) == Some(Word::Type)
    }

    /// Moves past the `[]` that marks an array.
    fn empty_brackets(&mut self) {
        self.next += usize::from(self.at(Kind::Box) && self.previous().touches(self.peek()));
    }

    /// Moves past a type, and says whether it is that of truth values.
    pub fn sort(&mut self) -> Parsed<bool> {
        if !self.is_type(0) {
            return Err(self.expected("`int` or `bool`"));
        }
        let word = self.advance();
        self.empty_brackets();
        Ok(self.spelling(word).starts_with(['b', 'B']))
    }

    /// `int x, y = e`, `var x, y : int` or `x : int, y : int`
    pub fn declaration(&mut self) -> Parsed<Vec<Piece>> {
        let (first, mut is_truth, mut untyped) = (self.next, false, Vec::new());
        self.next += usize::from(self.word() == Some(Word::Var));
        let assignments = self.list(Kind::Comma, |p| {
            let name = p.ahead(1 + usize::from(p.ahead(1).kind == Kind::Box));
            if p.is_type(0) && name.kind == Kind::Name && (p.next == first || !name.starts_line()) {
                is_truth = p.sort()?;
            }
            let (start, x) = (p.peek().span, p.name("a variable")?);
            if !p.declared.insert(x.clone()) {
                let (new, old) = (format!("a new variable `{x}`"), "the one declared before");
                return Err(ambiguous(start, new, old)
                    .help(format!("for a new one, write `newvar {x} := 0 in …`")));
            }
            p.declarations.push((x.clone(), start));
            if p.ahead(1).kind.assigns() || matches!(p.ahead(1).kind, Kind::Comma | Kind::Semicolon)
            {
                p.empty_brackets();
            }
            untyped.push(x.clone());
            let has_type = p.eat(Kind::Colon);
            let holds_truth = if has_type { p.sort()? } else { is_truth };
            if holds_truth {
                p.truths.extend(untyped.drain(..));
            } else if has_type {
                untyped.clear();
            }
            if !p.eat(Kind::Equals) && !p.eat(Kind::Becomes) {
                return Ok(None);
            }
            let form = p.assigned(start, x, None)?;
            Ok(Some(Piece::new(p.node(start, form), first, p.next - 1)))
        })?;
        Ok(assignments.into_iter().flatten().collect())
    }

    /// The same where a body is awaited, as one command.
    pub fn declaration_as_body(&mut self) -> Parsed<Piece> {
        let (first, start) = (self.next, self.peek().span);
        let all = Vec::from_iter(self.declaration()?.into_iter().map(|piece| piece.command));
        Ok(Piece::new(self.node(start, Self::in_order(all)), first, self.next - 1))
    }

    /// Whether `let x := e in` or `var x := e in` comes next.
    pub fn at_local(&self) -> bool {
        let reaches_in = |p: &mut Self| {
            p.advance();
            p.local_variable()?;
            p.value().map(|_| p.at(Kind::In))
        };
        self.word() == Some(Word::Var) && self.probe(reaches_in) == Ok(true)
    }

    /// `x := e in`, after `newvar`, `let` or `var`.
    pub fn local(&mut self) -> Parsed<Head> {
        let (x, value) = (self.local_variable()?, self.value()?);
        self.expect(Kind::In, "in")?;
        if let Term::Bool(_) = value {
            self.truths.insert(x.clone());
        }
        Ok(match value.assertion() {
            Some(p) => Head::NewTruth(x, p.clone(), self.source.unused_name()),
            None => Head::NewVar(x, self.integer(value)?),
        })
    }

    fn local_variable(&mut self) -> Parsed<Name> {
        let x = self.variable()?;
        if self.eat(Kind::Colon) {
            self.sort()?;
        }
        self.becomes().map(|()| x)
    }

    /// `(i := a; b; i++)`, after C's `for`. Its counter is not local.
    pub fn counting(&mut self) -> Parsed<(Comm, Assertion, Comm)> {
        let steps = |p: &mut Self, end: Kind| match p.at(end) {
            true => Ok(Vec::new()),
            false => p.list(Kind::Comma, Self::step),
        };
        let declared = self.declared.len();
        let parts = self.bracketed(Bracket::Round, |p| {
            let start = match p.at_declaration() {
                true => p.declaration()?.into_iter().map(|piece| piece.command).collect(),
                false => steps(p, Kind::Semicolon)?,
            };
            p.expect(Kind::Semicolon, ";")?;
            let test = if p.at(Kind::Semicolon) { truth(true) } else { p.assertion()? };
            p.expect(Kind::Semicolon, ";")?;
            Ok((
                Self::in_order(start),
                test,
                Self::in_order(steps(p, Kind::Close(Bracket::Round))?),
            ))
        });
        self.declared.truncate(declared);
        parts
    }
}
