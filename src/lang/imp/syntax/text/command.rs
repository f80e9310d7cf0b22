//! Parsing one command, or the head of one whose body is still to come.

use super::body::{Claim, Item, Piece, Reach};
use super::head::Head;
use super::parser::{Parser, ambiguous};
use super::token::{Bracket, Closer, Kind, Token};
use crate::lang::imp::{Assertion, Clauses, Comm, Command, Communication, Expression};
use crate::syntax::{Parsed, SyntaxError};

impl Parser<'_> {
    /// Commands as far as a token that no body among them can take, with no block left open.
    pub fn commands(&mut self) -> Parsed<Command> {
        self.scope().map(Piece::alone)
    }

    fn scope(&mut self) -> Parsed<Piece> {
        let (blocks, declared) = (std::mem::take(&mut self.blocks), self.declared.len());
        let piece = self.body(Reach::Processes)?;
        self.blocks = blocks;
        self.declared.truncate(declared);
        Ok(piece)
    }

    /// A command or a head, at a token that [starts one](Kind::starts_command).
    pub fn item(&mut self, reach: Reach) -> Parsed<Item> {
        let (first, token) = (self.next, self.peek());
        if token.kind == Kind::Procedure {
            return self.procedure();
        } else if let Some((head, closable)) = self.head()? {
            return Ok(Item::Head(self.opened(head, first, closable)));
        }
        let mut claims = Vec::new();
        let command = match token.kind {
            Kind::Open(bracket) => self.bracketed(bracket, Self::commands)?,
            Kind::Block(closer) => self.nested(|p| p.block(closer, &mut claims))?,
            Kind::Name if self.at_communication(0) && self.word().is_none() && !self.at_call() => {
                self.communications(reach, &mut claims)?
            }
            Kind::Metavariable if !self.at_assignment() => {
                self.advance();
                self.resolve(token, |r, name, span| r.command(name, span))?.at(token.span)
            }
            _ => {
                let form = self.simple()?;
                self.node(token.span, form)
            }
        };
        Ok(Item::Piece(Piece { claims, ..Piece::new(command, first, self.next - 1) }))
    }

    /// The part of a command before its last body, and whether a closer may end that body.
    fn head(&mut self) -> Parsed<Option<(Head, bool)>> {
        let (is_local, keyword) = (self.at_local(), self.advance());
        let head = match keyword.kind {
            Kind::Name if is_local => return Ok(Some((self.local()?, true))),
            Kind::Try => {
                let c = self.enclosed(keyword, Kind::Handle, "catch")?;
                let is_block = self.at(Kind::Open(Bracket::Curly))
                    && self.token(self.next - 2).kind == Kind::Close(Bracket::Curly);
                return Ok(Some((Head::Handler(None, c), !is_block)));
            }
            Kind::For if self.at(Kind::Open(Bracket::Round)) => {
                let (start, test, step) = self.counting()?;
                let [start, step] = [start, step].map(|form| self.node(keyword.span, form));
                self.has_bare_body = true;
                let (clauses, closable) = self.before_turns(true)?;
                return Ok(Some((Head::Counting(start, test, step, clauses), closable)));
            }
            Kind::While => {
                let (b, bracketed) = self.head_test()?;
                let (clauses, closable) = self.before_turns(bracketed)?;
                return Ok(Some((Head::While(b, clauses), closable)));
            }
            Kind::If => return self.tested(Head::Then).map(Some),
            Kind::Await => self.tested(Head::Await)?.0,
            Kind::For => {
                let i = self.variable()?;
                self.becomes()?;
                let range = self.range()?;
                let (clauses, closable) = self.before_turns(false)?;
                return Ok(Some((Head::For(i, range, clauses), closable)));
            }
            Kind::NewVar => self.local()?,
            Kind::NewArray => {
                let array = self.name("an array")?;
                let range = self.subscript(Self::range)?.ok_or_else(|| self.expected("`(`"))?;
                Head::NewArray(array, range, self.initial_value()?)
            }
            Kind::CatchIn => Head::Handler(None, self.enclosed(keyword, Kind::With, "with")?),
            Kind::Catch => {
                let label = self.name("a label")?;
                self.expect(Kind::In, "in")?;
                Head::Handler(Some(label), self.enclosed(keyword, Kind::With, "with")?)
            }
            Kind::Crit => Head::Critical,
            Kind::Channel => {
                let h = self.name("a channel")?;
                self.expect(Kind::In, "in")?;
                Head::Channel(h)
            }
            _ => {
                self.next -= 1;
                return Ok(None);
            }
        };
        Ok(Some((head, false)))
    }

    /// The test of a head, and whether it is in brackets, so that C's style may follow.
    fn head_test(&mut self) -> Parsed<(Assertion, bool)> {
        let opens = self.at(Kind::Open(Bracket::Round));
        let end = (self.next..).find(|&index| !self.token(index).kind.fits_assertion());
        let has_mark = end.is_some_and(|end| match self.token(end).kind {
            Kind::Open(Bracket::Curly) => self.last_braces != Some(end) || !self.has_precondition,
            kind => matches!(kind, Kind::Then | Kind::Do),
        });
        self.has_bare_body = opens && !has_mark;
        let b = self.assertion()?;
        Ok((b, opens && self.previous().kind == Kind::Close(Bracket::Round)))
    }

    /// The word before a body, and whether it is there. C's style has none after `)` or before `{`.
    fn before_body(&mut self, bracketed: bool, word: Kind, spelling: &str) -> Parsed<bool> {
        self.has_bare_body = false;
        let in_c_style = (bracketed || self.at(Kind::Open(Bracket::Curly))) && !self.at(word);
        if in_c_style { Ok(false) } else { self.expect(word, spelling).map(|()| true) }
    }

    /// The same for a loop, with the clauses on either side of the word.
    fn before_turns(&mut self, bracketed: bool) -> Parsed<(Clauses, bool)> {
        let mut clauses = Clauses::default();
        self.leading_clauses(&mut clauses)?;
        let closable = self.before_body(bracketed, Kind::Do, "do")?;
        if closable {
            self.leading_clauses(&mut clauses)?;
        }
        Ok((clauses, closable))
    }

    /// A test and `then`.
    pub fn tested(&mut self, head: fn(Assertion) -> Head) -> Parsed<(Head, bool)> {
        let (b, bracketed) = self.head_test()?;
        Ok((head(b), self.before_body(bracketed, Kind::Then, "then")?))
    }

    pub fn becomes(&mut self) -> Parsed<()> {
        if self.eat(Kind::Equals) { Ok(()) } else { self.expect(Kind::Becomes, ":=") }
    }

    /// `:= e in`
    fn initial_value(&mut self) -> Parsed<Expression> {
        self.becomes()?;
        let e = self.expression()?;
        self.expect(Kind::In, "in")?;
        Ok(e)
    }

    /// The commands between two words, such as `repeat` and `until`.
    fn enclosed(&mut self, opener: Token, closer: Kind, spelling: &str) -> Parsed<Command> {
        let c = self.nested(Self::scope)?;
        self.close(opener, closer, spelling)?;
        self.whole_body(c)
    }

    fn simple(&mut self) -> Parsed<Comm> {
        if matches!(self.peek().kind, Kind::Name | Kind::Metavariable) {
            return self.named_command();
        }
        let keyword = self.advance();
        Ok(match keyword.kind {
            Kind::Skip => Comm::Skip,
            Kind::Fail => self.failure()?,
            Kind::Bang => Comm::Write(self.expression()?),
            Kind::Query => Comm::Read(self.variable()?),
            Kind::Repeat => {
                let (c, b) = (self.enclosed(keyword, Kind::Until, "until")?, self.assertion()?);
                let mut clauses = Clauses::default();
                self.clauses(&mut clauses)?;
                Comm::Repeat(clauses.around(c), b)
            }
            _ => {
                let rule = "`do` starts a guarded loop, `do b -> c od`, but no guard follows";
                return Err(SyntaxError::invalid(keyword.span, rule)
                    .help("for a loop that tests last, write `repeat c until b`"));
            }
        })
    }

    /// `begin c end`, `if b → c □ … fi` or `do b → c □ … od`
    pub fn block(&mut self, closer: Closer, claims: &mut Vec<Claim>) -> Parsed<Command> {
        let (first, opener) = (self.next, self.advance());
        self.blocks[closer as usize] += 1;
        let mut body = |p: &mut Self| {
            let mut piece = p.body(Reach::Processes)?;
            *claims = std::mem::take(&mut piece.claims);
            if closer == Closer::End { Ok(piece.alone()) } else { p.whole_body(piece) }
        };
        let mut clauses = Clauses::default();
        let mut annotate = |p: &mut Self| {
            if closer == Closer::Od { p.leading_clauses(&mut clauses) } else { Ok(()) }
        };
        let arm = |p: &mut Self| {
            if !p.at_guard() {
                annotate(p)?;
            }
            let guard = p.assertion()?;
            annotate(p)?;
            p.expect(Kind::Arrow, "->")?;
            p.expect_command()?;
            Ok((guard, body(p)?))
        };
        let mut command: Command = match closer {
            Closer::Fi => Comm::Alternative(self.list(Kind::Box, arm)?).into(),
            Closer::Od => Comm::Repetition(self.list(Kind::Box, arm)?).into(),
            Closer::End => body(self)?,
        };
        self.blocks[closer as usize] -= 1;
        self.close(opener, Kind::Closer(closer), closer.word())?;
        // Had the block taken a closer that a body inside it took, this one would be free.
        claims.retain(|claim| self.token(claim.closer).kind == Kind::Closer(closer));
        claims.fill(Claim { closer: self.next - 1, owner: first, matters: true });
        if closer == Closer::Od
            && let Comm::Repetition(arms) = command.form_mut()
        {
            self.clauses(&mut clauses)?;
            arms[0].1 = clauses.around(arms[0].1.clone());
        }
        Ok(match closer {
            Closer::End => command,
            _ => command.at(opener.span.to(self.previous().span)),
        })
    }

    fn at_communication(&self, distance: usize) -> bool {
        self.ahead(distance).kind == Kind::Name
            && matches!(self.ahead(distance + 1).kind, Kind::Bang | Kind::Query)
    }

    fn communication(&mut self) -> Parsed<Communication> {
        let h = self.name("a channel")?;
        Ok(match self.advance().kind {
            Kind::Bang => Communication::Send(h, self.expression()?),
            _ => Communication::Receive(h, self.variable()?),
        })
    }

    /// `h ! e`, `h ? x` or `h ? x ▷ c □ …`
    fn communications(&mut self, reach: Reach, claims: &mut Vec<Claim>) -> Parsed<Command> {
        let start = self.peek().span;
        let mut offer = self.communication()?;
        if !self.at(Kind::Triangle) {
            return Ok(self.node(start, Comm::Communicate(offer)));
        }
        let mut arms = Vec::new();
        loop {
            self.expect(Kind::Triangle, "|>")?;
            self.expect_command()?;
            let mut body = self.nested(|p| p.body(Reach::Sequence))?;
            *claims = std::mem::take(&mut body.claims);
            arms.push((offer, self.whole_body(body)?));
            if !self.at(Kind::Box) || !self.at_communication(1) {
                return Ok(self.node(start, Comm::Select(arms)));
            }
            let separator = self.advance();
            if reach == Reach::Sequence {
                let inner = format!("another arm of the choice at {start}");
                return Err(ambiguous(separator.span, inner, "an arm of the choice around that")
                    .help("put the inner choice in brackets"));
            }
            offer = self.communication()?;
        }
    }

    pub fn expect_command(&self) -> Parsed<()> {
        if self.peek().kind.starts_command() { Ok(()) } else { Err(self.expected("a command")) }
    }
}
