//! Where a body ends.
//!
//! In the open style a body is one command. In the closed style it runs across `;` to its closer.
//! Which style a head such as `while b do` has is not known until later, so heads and commands wait
//! in one list. A closer or an `else` goes to the nearest head that can take it, and the heads that
//! are left are open. If one of those could have taken the word instead, to make another program,
//! the text is refused.

use super::annotation::Braces;
use super::head::{Head, Opened};
use super::parser::{Parser, ambiguous};
use super::token::{Bracket, Closer, Kind};
use crate::lang::imp::{Comm, Command};
use crate::syntax::{Parsed, SyntaxError, Warning, check_nesting};

/// Whether a body goes on past `∥`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Sequence,
    Processes,
}

/// A whole command, from its `first` token to its `last`.
pub(crate) struct Piece {
    pub command: Command,
    pub first: usize,
    pub last: usize,
    pub claims: Vec<Claim>,
    pub role: Role,
}

/// Whether a piece is an annotation with no brackets around it.
pub(crate) enum Role {
    Command,
    Annotation,
    /// `{x = 1}`, with its reading as a block.
    Either(Command),
}

impl Piece {
    pub fn new(command: Command, first: usize, last: usize) -> Self {
        Self { command, first, last, claims: Vec::new(), role: Role::Command }
    }

    /// Its command, where no other stands beside it.
    pub fn alone(self) -> Command {
        if let Role::Either(block) = self.role { block } else { self.command }
    }
}

/// The token `closer`, perhaps an `else`, went to the head at `owner`, but an earlier head could
/// have it.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    pub closer: usize,
    pub owner: usize,
    /// Whether the owner's body would be shorter without it.
    pub matters: bool,
}

pub(crate) enum Item {
    Head(Opened),
    Piece(Piece),
    Par,
}

impl Parser<'_> {
    /// Commands as far as a token that none of them can take. None at all is `skip`.
    pub fn body(&mut self, reach: Reach) -> Parsed<Piece> {
        let (mut items, mut separated, mut heads) = (Vec::new(), true, 0);
        loop {
            let token = self.peek();
            let awaited = matches!(items.last(), Some(Item::Head(_) | Item::Par));
            if !awaited && self.contract()? {
                separated = true;
                continue;
            }
            let (is_joined, braces) =
                (!separated && !self.after_closer() && !token.starts_line(), self.braces());
            match token.kind {
                _ if braces != Braces::Block => {
                    // Only an assertion can follow a command with nothing between them.
                    items.push(Item::Piece(self.annotation(
                        if is_joined || self.at_either_end() { Braces::Annotation } else { braces },
                    )?));
                    (separated, heads) = (true, 0);
                }
                kind if kind.starts_command() && is_joined => {
                    return Err(self.expected("`;`"));
                }
                Kind::Name if self.at_declaration() => {
                    let pieces = if awaited {
                        vec![self.declaration_as_body()?]
                    } else {
                        self.declaration()?
                    };
                    items.extend(pieces.into_iter().map(Item::Piece));
                    separated = false;
                }
                kind if kind.starts_command() => {
                    items.push(self.item(reach)?);
                    separated = matches!(items.last(), Some(Item::Head(_)));
                    heads = if separated { heads + 1 } else { 0 };
                    check_nesting(heads, token.span)?;
                }
                Kind::Semicolon if !awaited => separated = self.eat(Kind::Semicolon),
                Kind::Par if reach == Reach::Processes && !awaited && !items.is_empty() => {
                    items.push(Item::Par);
                    separated = self.eat(Kind::Par);
                }
                kind if (matches!(kind, Kind::Else | Kind::Elif) || kind.closes_body())
                    && self.end_body(&mut items)? =>
                {
                    separated = true;
                }
                _ => return self.join(items),
            }
        }
    }

    /// After `}`, `end` and the like, no `;` is needed.
    fn after_closer(&self) -> bool {
        self.previous().kind == Kind::Close(Bracket::Curly) || self.previous().kind.closes_body()
    }

    /// Gives the next token to the nearest head that takes it, unless an open block needs it.
    fn end_body(&mut self, items: &mut Vec<Item>) -> Parsed<bool> {
        let (closer, word) = (self.next, self.peek());
        let takes = |item: &Item| matches!(item, Item::Head(opened) if opened.takes(word.kind));
        let Some(nearest) = items.iter().rposition(takes) else { return Ok(false) };
        if matches!(word.kind, Kind::Closer(kind) if word.spare < self.blocks[kind as usize]) {
            return self.leave_to_block(&items[..nearest]).map(|()| false);
        }
        let inside = items.split_off(nearest + 1);
        let is_command = |item: &&Item| matches!(item, Item::Piece(piece) if !matches!(piece.role, Role::Annotation));
        let long = inside.iter().filter(is_command).count() > 1
            || matches!(inside[..], [_, .., Item::Piece(Piece { role: Role::Annotation, .. })]);
        let body = self.join(inside)?;
        let Some(Item::Head(mut opened)) = items.pop() else { return Ok(false) };
        let passed_on =
            |claim: &Claim| claim.matters && opened.takes(self.token(claim.closer).kind);
        let matters = long || body.claims.iter().any(passed_on);
        let claim = Claim { closer, owner: opened.first, matters };
        let body = self.whole_body(body)?;
        self.advance();
        self.declared.truncate(opened.declared);
        items.push(match opened.head {
            Head::Then(b) if word.kind == Kind::Elif => {
                opened.arms.push((b, body, word.span));
                let (head, closable) = self.tested(Head::Then)?;
                let (last, claim) = (self.next - 1, Some(claim));
                Item::Head(Opened { head, last, closable, claim, ..opened })
            }
            Head::Then(b) if word.kind == Kind::Else => Item::Head(Opened {
                head: Head::Else(b, body),
                last: closer,
                claim: Some(claim),
                ..opened
            }),
            _ => {
                let (first, span) = (opened.first, self.token(opened.first).span.to(word.span));
                let claims = opened.claim.into_iter().chain([claim]).collect();
                Item::Piece(Piece { claims, ..Piece::new(opened.with(body, span), first, closer) })
            }
        });
        Ok(true)
    }

    /// The next token closes the block, though a head could take it. That is a choice if the block
    /// could have had a closer that went to one of the `earlier` items.
    fn leave_to_block(&self, earlier: &[Item]) -> Parsed<()> {
        let mut claims = earlier.iter().flat_map(|item| match item {
            Item::Piece(piece) => piece.claims.as_slice(),
            _ => &[],
        });
        match claims.find(|claim| self.at(self.token(claim.closer).kind)) {
            Some(&claim) => Err(self.contested(claim, "the block around it")),
            None => Ok(()),
        }
    }

    /// One command from `items`, whose heads are all in the open style. It works from the right.
    fn join(&mut self, mut items: Vec<Item>) -> Parsed<Piece> {
        if matches!(items.last(), Some(Item::Head(_) | Item::Par)) {
            return Err(self.expected("a command"));
        }
        let (mut processes, mut sequence, mut later) =
            (Vec::new(), Vec::<Piece>::new(), Vec::new());
        while let Some(item) = items.pop() {
            let piece = match (item, sequence.pop()) {
                (Item::Head(opened), Some(body)) => {
                    let body = self.annotated_body(&opened, body, &mut sequence);
                    self.check_open(&opened, &body, &later)?;
                    let next = sequence
                        .iter()
                        .rev()
                        .take(3)
                        .find(|next| matches!(next.role, Role::Command));
                    self.check_indentation(&opened, &body, next)?;
                    self.complete(opened, body)?
                }
                (item, mut next) => {
                    next.iter_mut().for_each(|next| self.merge(&mut later, &mut next.claims));
                    sequence.extend(next);
                    let Item::Piece(piece) = item else {
                        processes.push(self.group(Comm::Sequence, std::mem::take(&mut sequence)));
                        continue;
                    };
                    piece
                }
            };
            sequence.push(piece);
        }
        sequence.last_mut().into_iter().for_each(|first| self.merge(&mut later, &mut first.claims));
        processes.push(self.group(Comm::Sequence, sequence));
        if processes.len() > 1 {
            let whole = |one: Piece| {
                let (first, last) = (one.first, one.last);
                Piece::new(one.alone(), first, last)
            };
            processes = processes.into_iter().map(whole).collect();
        }
        Ok(Piece { claims: later, ..self.group(Comm::Parallel, processes) })
    }

    /// An open body takes in the command that its annotations stand before.
    fn annotated_body(&mut self, opened: &Opened, body: Piece, later: &mut Vec<Piece>) -> Piece {
        let is_command = |piece: &Piece| matches!(piece.role, Role::Command);
        let leads = match (&body.role, later.last()) {
            (Role::Command, _) | (_, None) => false,
            (Role::Annotation, _) => true,
            (Role::Either(_), Some(next)) => self.leads_body(opened, &body, next),
        };
        let found = leads.then(|| later.iter().rposition(is_command)).flatten();
        let Some(position) = found else { return body };
        let mut pieces = later.split_off(position);
        let claims = std::mem::take(&mut pieces[0].claims);
        pieces.push(body);
        Piece { claims, ..self.group(Comm::Sequence, pieces) }
    }

    /// Whether `{x = 1}` is an annotation of the `next` command, and not the whole body. The layout
    /// must show it, or else the other branch.
    fn leads_body(&mut self, opened: &Opened, braces: &Piece, next: &Piece) -> bool {
        if !opened.closable || !self.source.has_becomes || next.first != braces.last + 1 {
            return false;
        }
        let starts_so = |c: &Command| matches!(c.form(), Comm::Sequence(all) if matches!(all[0].form(), Comm::Annotation(_)));
        let next = self.token(next.first);
        let leads = next.indent > self.token(opened.last).indent
            || !next.starts_line() && matches!(&opened.head, Head::Else(_, c) if starts_so(c));
        if !leads && !next.starts_line() {
            let doubt =
                "this is the whole body, and is run as an assignment: to assert it, write `==`";
            self.warnings.push(Warning::new(self.token(braces.first).span, doubt));
        }
        leads
    }

    fn complete(&self, opened: Opened, mut body: Piece) -> Parsed<Piece> {
        let span = self.token(opened.first).span.to(self.token(body.last).span);
        self.merge(&mut body.claims, &mut Vec::from_iter(opened.claim));
        let (claims, last) = (std::mem::take(&mut body.claims), body.last);
        let first = opened.first;
        Ok(Piece { claims, ..Piece::new(opened.with(self.whole_body(body)?, span), first, last) })
    }

    /// The pieces, which come last first, as one.
    fn group(&mut self, form: fn(Vec<Command>) -> Comm, mut pieces: Vec<Piece>) -> Piece {
        let (first, last) = match pieces.as_slice() {
            [] => (self.next, self.next),
            [_] => return pieces.swap_remove(0),
            [last, .., first] => (first.first, last.last),
        };
        let commands: Vec<_> =
            pieces.into_iter().rev().map(|piece| self.among_others(piece)).collect();
        let form = if commands.is_empty() { Comm::Skip } else { form(commands) };
        let command = Command::new(form).at(self.token(first).span.to(self.token(last).span));
        Piece::new(command, first, last)
    }

    /// Moves `more` into `claims`, which keeps one claim of each kind, and so stays short.
    fn merge(&self, claims: &mut Vec<Claim>, more: &mut Vec<Claim>) {
        let kind = |claim: &Claim| (self.token(claim.closer).kind, claim.matters);
        for claim in more.drain(..) {
            claims.retain(|other| kind(other) != kind(&claim));
            claims.push(claim);
        }
    }

    /// Refuses a head in the open style that could as well have a word from its `body` or `later`.
    fn check_open(&self, opened: &Opened, body: &Piece, later: &[Claim]) -> Parsed<()> {
        let head = self.token(opened.first);
        let claims = body.claims.iter().map(|claim| (claim, true));
        for (&claim, in_body) in claims.chain(later.iter().map(|claim| (claim, false))) {
            let word = self.token(claim.closer);
            // In `if a then c; if b then d else e`, the `;` has ended the first `if`.
            let differs = claim.matters || in_body == matches!(word.kind, Kind::Else | Kind::Elif);
            // C gives an `else` to the nearest `if`, so there only the layout can disagree.
            let misaligned = word.starts_line()
                && word.column == head.indent
                && word.column < self.token(claim.owner).indent;
            if opened.takes(word.kind) && differs && (opened.closable || misaligned) {
                let rival = format!("the {} at {}", self.quote(head), head.span);
                return Err(self.contested(claim, &rival));
            }
        }
        Ok(())
    }

    fn contested(&self, claim: Claim, rival: &str) -> SyntaxError {
        let (word, owner) = (self.token(claim.closer), self.token(claim.owner));
        let (quoted, owned) = (self.quote(word), self.quote(owner));
        let nearest = format!("the {quoted} of the {owned} at {}", owner.span);
        ambiguous(word.span, nearest, format!("that of {rival}"))
            .help("close both, or put their bodies in brackets")
    }

    /// Warns if `next` is indented as part of `body`, which has ended. After a procedure, it refuses.
    fn check_indentation(
        &mut self,
        opened: &Opened,
        body: &Piece,
        next: Option<&Piece>,
    ) -> Parsed<()> {
        let Some(next) = next.map(|next| self.token(next.first)) else { return Ok(()) };
        let (head, inside) = (self.token(opened.first), self.token(body.first));
        let misleads = match inside.starts_line() {
            true => next.column >= inside.column && inside.column > self.token(opened.last).indent,
            false => next.column > head.column,
        };
        let is_annotated = inside.to_closer().is_some_and(|far| body.first + far < body.last);
        let bracketed =
            matches!(inside.kind, Kind::Open(_) | Kind::Block(Closer::End)) && !is_annotated;
        let warned = self.warnings.last().is_some_and(|warning| warning.span() == next.span);
        if misleads && next.starts_line() && !bracketed && !warned {
            let message = format!(
                "this is indented as part of the {} at {}, whose body has ended: to include it, \
                 put the body in brackets",
                self.quote(head),
                head.span
            );
            if let Head::Procedure(_) = opened.head {
                return Err(SyntaxError::invalid(next.span, message));
            }
            self.warnings.push(Warning::new(next.span, message));
        }
        Ok(())
    }
}
