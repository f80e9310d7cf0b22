//! Parsing a whole text: a program, and what it is required and promised to do.

use super::annotation::Braces;
use super::parser::{Parser, Purpose};
use super::token::{Bracket, Kind};
use super::words::Word;
use crate::lang::imp::build::{sequence, truth};
use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Connective};
use crate::syntax::{Parsed, Span, SyntaxError};

/// A command's meaning takes more memory than its few tokens suggest.
const MOST_COMMANDS: usize = 1_100_000;

/// Whether a specification says that its command ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Correctness {
    /// `{p} c {q}`
    Partial,
    /// `[p] c [q]`
    Total,
}

pub(crate) type Triple = (Correctness, Assertion, Command, Assertion);

/// A precondition or a postcondition, and where it is written.
pub(crate) struct Condition {
    side: Word,
    assertion: Assertion,
    span: Span,
}

impl Parser<'_> {
    /// All of the text. A condition that is missing is `true`.
    pub fn triple(&mut self) -> Parsed<Triple> {
        let is_total = self.at(Kind::Open(Bracket::Square));
        let command = if is_total { self.total()? } else { self.partial()? };
        let mut command = self.assemble(command)?;
        if let Comm::Procedures(_, program) = command.form_mut() {
            self.take_precondition(program);
            self.check_places(program)?;
        } else {
            self.check_places(&command)?;
        }
        if self.purpose == Purpose::Check && self.conditions.is_empty() && !command.makes_claims() {
            self.next = 0;
            return Err(self.expected("a precondition").help("write {p} c {q} or [p] c [q]"));
        }
        let [p, q] = [Word::Pre, Word::Post].map(|side| {
            let stated = self.conditions.iter().filter(|one| one.side == side);
            stated.map(|one| one.assertion.clone()).reduce(both).unwrap_or_else(|| truth(true))
        });
        Ok((if is_total { Correctness::Total } else { Correctness::Partial }, p, command, q))
    }

    /// `[p] c [q]`
    fn total(&mut self) -> Parsed<Command> {
        let assertion = |p: &mut Self| p.bracketed(Bracket::Square, Self::assertion);
        self.condition(Word::Pre, assertion)?;
        self.consequence();
        // A command may hold the same brackets, so it is given only the text before the last pair.
        let (end, last) = (self.limit, self.token(self.limit - 1));
        let opener = self.last_pair(Bracket::Square).ok_or_else(|| {
            SyntaxError::expected(last.span, "a postcondition that ends in `]`", self.quote(last))
        })?;
        self.limit = opener - usize::from(self.token(opener - 1).kind.is_consequence());
        let command = self.program()?;
        (self.next, self.limit) = (opener, end);
        self.whole(|p| p.condition(Word::Post, assertion)).map(|()| command)
    }

    /// A program, with or without `{p}` before it and `{q}` after it. In a program to run, those are
    /// annotations like any other.
    fn partial(&mut self) -> Parsed<Command> {
        self.last_braces = self.last_pair(Bracket::Curly);
        if self.purpose == Purpose::Check && self.at_condition(true) {
            self.condition(Word::Pre, |p| p.braced(Self::assertion))?;
            self.consequence();
            self.has_precondition = true;
        } else if let Some(last) = self.last_braces.filter(|&last| last > 0) {
            // Braces that follow an expression with no `;` can only be a postcondition.
            let before = self.token(last - 1).kind;
            let ends_command = matches!(before, Kind::Name | Kind::Number | Kind::Operator(_));
            self.has_precondition = ends_command && self.at_condition(true);
        }
        self.program()
    }

    /// Whether the next token starts the first or the last braces of a specification.
    pub fn at_either_end(&self) -> bool {
        self.has_precondition && (self.next == 0 || self.last_braces == Some(self.next))
    }

    /// Whether braces come next that hold an assertion. `{x = 1}` counts where it is `expected`.
    fn at_condition(&self, expected: bool) -> bool {
        match self.braces() {
            Braces::Either => expected || self.source.has_becomes || self.follows_arrow(),
            braces => braces == Braces::Annotation,
        }
    }

    /// Reads a `pre` or `post` line, or the `{q}` that ends a specification, if one comes next.
    pub fn contract(&mut self) -> Parsed<bool> {
        if let Some(side @ (Word::Pre | Word::Post)) = self.marked_word() {
            self.condition(side, |p| p.after_word(Self::assertion))?;
        } else if self.purpose == Purpose::Check
            && self.last_braces == Some(self.next)
            && self.at_condition(self.has_precondition)
        {
            self.condition(Word::Post, |p| p.braced(Self::assertion))?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn condition(&mut self, side: Word, rule: fn(&mut Self) -> Parsed<Assertion>) -> Parsed<()> {
        let (start, assertion) = (self.peek().span, rule(self)?);
        self.conditions.push(Condition { side, assertion, span: start.to(self.previous().span) });
        Ok(())
    }

    /// The conditions so far.
    pub fn conditions(&self) -> impl Iterator<Item = &Assertion> {
        self.conditions.iter().map(|one| &one.assertion)
    }

    /// Checks that no condition stands in a procedure that is only called.
    pub fn check_conditions(&self, is_in_procedure: impl Fn(Span) -> bool) -> Parsed<()> {
        self.conditions.iter().find(|one| is_in_procedure(one.span)).map_or(Ok(()), |one| {
            let rule = "only the program has a precondition and a postcondition, and no procedure that it calls";
            Err(SyntaxError::invalid(one.span, rule).help("write `assert` in the body"))
        })
    }

    /// In a specification, the `{p}` that starts a program is its precondition, though procedures
    /// stand before it.
    fn take_precondition(&mut self, program: &mut Command) {
        let is_wanted = self.purpose == Purpose::Check
            && self.conditions.iter().all(|one| one.side != Word::Pre);
        if let (Comm::Sequence(all), true) = (program.form_mut(), is_wanted)
            && let (Comm::Annotation(p), Some(span)) = (all[0].form(), all[0].span())
        {
            self.conditions.push(Condition { side: Word::Pre, assertion: p.clone(), span });
            *program = sequence(all.split_off(1));
        }
    }

    /// Checks that no condition stands among the commands.
    fn check_places(&self, program: &Command) -> Parsed<()> {
        if self.conditions.is_empty() {
            return Ok(());
        }
        let is_list = |c: &&Command| matches!(c.form(), Comm::Sequence(_) | Comm::Parallel(_));
        let places = || program.commands().filter(|c| !is_list(c)).filter_map(Command::span);
        let start = places().map(|span| span.range().start).min().unwrap_or(usize::MAX);
        let end = places().map(|span| span.range().end).max().unwrap_or(0);
        let is_misplaced = |one: &&Condition| {
            let place = one.span.range().start;
            start < place && (place < end || one.side == Word::Pre)
        };
        self.conditions.iter().find(is_misplaced).map_or(Ok(()), |one| {
            let rule =
                "a precondition stands before the program, and a postcondition before or after it";
            Err(SyntaxError::invalid(one.span, rule)
                .help("among commands, write `assume` or `assert`"))
        })
    }

    /// Where the brackets that end the text open, if that is still to come.
    fn last_pair(&self, bracket: Bracket) -> Option<usize> {
        let mut depth = 0;
        let opener = (self.next..self.limit).rev().find(|&index| {
            depth += i64::from(self.token(index).kind == Kind::Close(bracket));
            depth -= i64::from(self.token(index).kind == Kind::Open(bracket));
            depth <= 0
        });
        opener.filter(|&index| self.token(index).kind == Kind::Open(bracket))
    }

    /// One or more commands, which must be all that is left.
    fn program(&mut self) -> Parsed<Command> {
        self.header()?;
        while self.contract()? {
            self.eat(Kind::Semicolon);
        }
        self.expect_command()?;
        let program = self.commands()?;
        // Pascal ends a program with `end.`
        self.next += usize::from(self.at(Kind::Dot) && self.previous().kind.closes_body());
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

fn both(p: Assertion, q: Assertion) -> Assertion {
    let span = p.span().zip(q.span()).map(|(first, last)| first.to(last));
    Assertion::new(BoolExp::Connect(Connective::And, p, q)).at(span)
}
