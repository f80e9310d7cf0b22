//! Parsing the declarations of procedures, their calls, and `return`.
//!
//! A declaration is read as a command that only declares, and a call in an expression as a variable
//! that no text can spell. `assembly` and `hoisting` then put each in its place.

use rustc_hash::FxHashSet;

use super::body::{Item, Piece};
use super::expression::Term;
use super::head::Head;
use super::hoisting::Deferred;
use super::keywords::keyword;
use super::parser::Parser;
use super::token::{Bracket, Closer, Kind, MINUS, Token};
use super::words::{Start, Word};
use crate::lang::imp::build::{sequence, skip};
use crate::lang::imp::syntax::Use;
use crate::lang::imp::syntax::procedure::{Argument, Sorted, unknown_procedure};
use crate::lang::imp::{Call, Comm, Command, Expression, IntExp, Procedure};
use crate::store::Name;
use crate::syntax::{Parsed, SyntaxError};

/// The words that start a declaration, beside C's types, and those that close one, in any letter case.
const OPENERS: [&str; 7] = ["proc", "procedure", "fun", "fn", "func", "function", "def"];
const CLOSERS: [&str; 6] = ["endproc", "endprocedure", "endfun", "endfunc", "endfunction", "corp"];

const ROUND: Kind = Kind::Open(Bracket::Round);
const CURLY: Kind = Kind::Open(Bracket::Curly);
const BEGIN: Kind = Kind::Block(Closer::End);

fn is_among(words: &[&str], word: &str) -> bool {
    words.iter().any(|one| one.eq_ignore_ascii_case(word))
}

fn is_result_type(word: &str) -> bool {
    Word::spelt(word) == Some(Word::Type) || word == "void"
}

/// Marks the first word of each declaration, where two names stand as no command could have them,
/// and gives the names that are declared.
pub(super) fn find_procedures(text: &str, tokens: &mut Vec<Token>) -> FxHashSet<Name> {
    let spelling = |token: Token| &text[token.span.range()];
    let is_word =
        |token| Word::spelt(spelling(token)).is_some() || keyword(spelling(token)).is_some();
    let (mut names, mut latest, mut trailers) = (FxHashSet::default(), "", FxHashSet::default());
    for at in 0..tokens.len() - 1 {
        let (token, name, last) = (tokens[at], tokens[at + 1], tokens[..at].last().copied());
        if token.kind != Kind::Name {
            continue;
        }
        let (word, after) = (spelling(token), *tokens.get(at + 2).unwrap_or(&name));
        let is_last = name.starts_line() || matches!(name.kind, Kind::Semicolon | Kind::EndOfText);
        let follows_end = last.is_some_and(|last| last.kind == Kind::Closer(Closer::End));
        let has_list = after.kind == ROUND && !after.starts_line();
        let opens_body = matches!(after.kind, CURLY | BEGIN | Kind::Semicolon | Kind::Colon)
            || after.kind.assigns()
            || after.starts_line()
            || spelling(after).eq_ignore_ascii_case("is");
        // In `(fun mod (2))` and `print⏎fun div (2)`, the first name is a variable.
        let may_start = |last: Token| match last.kind {
            Kind::Semicolon | Kind::Close(Bracket::Curly) | Kind::Skip | BEGIN => true,
            kind if kind.closes_body() => true,
            kind if kind.ends_operand() && token.starts_line() && !is_word(last) => true,
            Kind::Name if spelling(last).eq_ignore_ascii_case("is") => true,
            kind => {
                !is_word(name)
                    && (token.starts_line()
                        || !kind.fits_assertion()
                        || matches!(kind, ROUND | Kind::Colons | Kind::In | Kind::Close(_)))
            }
        };
        if name.kind == Kind::Name
            && !name.starts_line()
            && (is_among(&OPENERS, word) && (has_list || opens_body && !is_word(name))
                || is_result_type(word) && has_list)
            && last.is_none_or(|last| last.kind != Kind::Procedure && may_start(last))
        {
            (tokens[at].kind, latest) = (Kind::Procedure, spelling(name));
            names.insert(Name::spelt(latest));
        } else if latest.is_empty() {
        } else if is_among(&CLOSERS, word)
            && (is_last || name.kind == Kind::Name)
            && last.is_some_and(|last| {
                token.starts_line()
                    || last.kind == Kind::Semicolon
                    || last.kind.ends_operand() && !is_word(last)
            })
        {
            tokens[at].kind = Kind::Closer(Closer::End);
        } else if follows_end
            && !token.starts_line()
            && is_last
            && (word == latest || is_among(&OPENERS, word))
        {
            trailers.insert(token.span);
        }
    }
    if !trailers.is_empty() {
        tokens.retain(|token| !trailers.contains(&token.span));
    }
    names
}

impl Parser<'_> {
    /// Whether the token is the name of a procedure that the text declares.
    pub fn is_procedure(&self, token: Token) -> bool {
        let procedures = &self.source.procedures;
        !procedures.is_empty()
            && token.kind == Kind::Name
            && procedures.contains(&self.name_of(token))
    }

    /// Whether brackets open at this distance, on the line of the token before.
    pub fn has_list(&self, distance: usize) -> bool {
        self.ahead(distance).kind == ROUND && !self.ahead(distance).starts_line()
    }

    /// Moves past a word that is no keyword, if it comes next and is not being assigned.
    fn eat_word(&mut self, words: &[&str]) -> bool {
        is_among(words, self.spelling(self.peek()))
            && !self.ahead(1).kind.assigns()
            && self.eat(Kind::Name)
    }

    /// A declaration, or its head if the body is not in braces or in `begin … end`.
    pub fn procedure(&mut self) -> Parsed<Item> {
        let (first, opener) = (self.next, self.advance());
        let mut procedure = self.signature(opener)?;
        let is_prototype = self.eat(Kind::Semicolon) && is_result_type(self.spelling(opener));
        if !is_prototype {
            while self.contract()? {
                self.eat(Kind::Semicolon);
            }
            _ = self.eat_word(&["is"])
                || [Kind::Equals, Kind::Becomes, Kind::Colon, Kind::Do]
                    .into_iter()
                    .any(|kind| self.eat(kind));
            if !self.at(CURLY) && !self.at_begin() {
                let head = Head::Procedure(procedure.into());
                return Ok(Item::Head(self.opened(head, first, true)));
            }
            let outer = std::mem::take(&mut self.declared);
            procedure.body = self.nested(Self::procedure_body)?;
            self.declared = outer;
        }
        let declared = Vec::from_iter((!is_prototype).then_some(procedure));
        let command = self.node(opener.span, Comm::Procedures(declared, skip()));
        Ok(Item::Piece(Piece::new(command, first, self.next - 1)))
    }

    /// `f(a, b : int; r) : int`, after its `opener`.
    fn signature(&mut self, opener: Token) -> Parsed<Procedure> {
        let name = self.name("a name")?;
        let (parameters, results) = match self.at(ROUND) {
            true => self.lists(Self::parameter, Self::parameter)?,
            false => Default::default(),
        };
        let is_marked = matches!(self.peek().kind, Kind::Colon | Kind::Arrow)
            || is_among(&["returns", "return"], self.spelling(self.peek()));
        let (sort, after) = (self.ahead(is_marked.into()), self.ahead(1 + usize::from(is_marked)));
        let has_type = is_result_type(self.spelling(sort)) && (is_marked || after.kind == CURLY);
        self.next += if has_type { 1 + usize::from(is_marked) } else { 0 };
        if self.spelling(if has_type { sort } else { opener }).starts_with(['b', 'B']) {
            self.truths.insert(name.clone());
        }
        let [parameters, results] =
            [parameters, results].map(|all| all.into_iter().flatten().collect());
        Ok(Procedure { name, parameters, results, body: skip() })
    }

    /// `(a, b; c, d)`, where either list may be empty.
    fn lists<A, B>(
        &mut self,
        before: fn(&mut Self) -> Parsed<A>,
        after: fn(&mut Self) -> Parsed<B>,
    ) -> Parsed<(Vec<A>, Vec<B>)> {
        self.bracketed(Bracket::Round, |p| {
            let is_empty = |p: &Self| matches!(p.peek().kind, Kind::Semicolon | Kind::Close(_));
            let first = if is_empty(p) { Vec::new() } else { p.list(Kind::Comma, before)? };
            let has_more = p.eat(Kind::Semicolon) && !is_empty(p);
            let second = if has_more { p.list(Kind::Comma, after)? } else { Vec::new() };
            match p.at(Kind::Semicolon) {
                true => Err(SyntaxError::invalid(
                    p.peek().span,
                    "only one `;` may stand here, before the results",
                )
                .help("put `,` between the others")),
                false => Ok((first, second)),
            }
        })
    }

    /// `x`, `int x`, `x : int`, `A[]` and the like. C's `void` is none.
    fn parameter(&mut self) -> Parsed<Option<Sorted>> {
        let (first, word, next) = (self.next, self.spelling(self.peek()), self.ahead(1));
        if is_among(&["var", "ref", "out", "inout", "res"], word) && next.kind == Kind::Name {
            let rule = "a parameter passes by value, or else is a result";
            let advice =
                "put those that are copied back after a `;`, as in `p(a; r)`, and in each call too";
            return Err(SyntaxError::invalid(self.peek().span, rule).help(advice));
        } else if word == "void"
            && is_result_type(self.spelling(self.token(first.saturating_sub(3))))
            && self.previous().kind == ROUND
            && next.kind == Kind::Close(Bracket::Round)
        {
            self.advance();
            return Ok(None);
        }
        let is_typed = self.is_type(0)
            && self.ahead(1 + usize::from(next.kind == Kind::Box)).kind == Kind::Name;
        let mut is_truth = is_typed && self.sort()?;
        let x = self.name("a parameter")?;
        self.eat(Kind::Box);
        let has_type = self.eat(Kind::Colon) || self.is_type(0);
        let is_array = has_type && self.eat_word(&["array"]);
        if if is_array { self.eat_word(&["of"]) } else { has_type } {
            is_truth = self.sort()?;
        }
        if is_truth {
            self.truths.insert(x.clone());
        }
        let is_array = is_array || (first..self.next).any(|at| self.token(at).kind == Kind::Box);
        Ok(Some((x, if is_array { Use::Array } else { Use::Number })))
    }

    /// Whether `begin` comes next, or after declarations of variables, as in Pascal.
    fn at_begin(&self) -> bool {
        use Kind::*;
        let declares =
            |kind| matches!(kind, Name | Number | Comma | Colon | Semicolon | Box | Becomes);
        let after = (0..).map(|k| self.ahead(k).kind).find(|&kind| !declares(kind));
        self.at(BEGIN) || self.at(Name) && self.at_declaration() && after == Some(BEGIN)
    }

    fn procedure_body(&mut self) -> Parsed<Command> {
        if self.at(CURLY) {
            return self.bracketed(Bracket::Curly, Self::commands);
        }
        let mut steps = Vec::new();
        while self.at(Kind::Name) && self.at_declaration() {
            steps.extend(self.declaration()?.into_iter().map(|piece| piece.command));
            self.eat(Kind::Semicolon);
        }
        if !self.at(BEGIN) {
            return Err(self.expected("`begin`"));
        }
        let block = self.block(Closer::End, &mut Vec::new())?;
        Ok(if steps.is_empty() { block } else { sequence(steps.into_iter().chain([block])) })
    }

    /// Whether a call comes next as a command, without the word `call`.
    pub fn at_call(&self) -> bool {
        self.is_procedure(self.peek()) && self.start(0) == Start::Nothing && self.word().is_none()
    }

    /// `p`, `p(e, f)` or `p(e, f; x, y)`
    pub fn call(&mut self) -> Parsed<Call> {
        if !self.is_procedure(self.peek()) {
            return Err(self.unknown_procedure(self.peek()));
        }
        let procedure = self.name("a procedure")?;
        let argument = |p: &mut Self| p.returned().map(Argument::Number);
        let result = |p: &mut Self| match p.ahead(1).kind {
            Kind::Comma | Kind::Semicolon | Kind::Close(_) => Ok((p.variable()?, Use::Number)),
            _ => Err(SyntaxError::invalid(
                p.peek().span,
                "what follows `;` in a call is copied back, so it must be a variable",
            )),
        };
        let (arguments, results) =
            if self.has_list(0) { self.lists(argument, result)? } else { Default::default() };
        Ok(Call { procedure, arguments, results, target: None })
    }

    /// A call in an expression.
    pub fn call_for_value(&mut self) -> Parsed<Expression> {
        let (start, call) = (self.peek().span, self.call()?);
        let is_truth = self.truths.contains(&call.procedure);
        let stand_in = self.defer(Deferred::Call(call));
        if is_truth {
            self.truths.insert(stand_in.clone());
        }
        Ok(self.node(start, IntExp::Variable(stand_in)))
    }

    /// What is passed or returned. An assertion is 1 or 0.
    fn returned(&mut self) -> Parsed<Expression> {
        let (start, value): (_, Term) = (self.peek().span, self.value()?);
        let Some(p) = value.assertion().cloned() else { return self.integer(value) };
        let stand_in = self.defer(Deferred::Truth(p));
        Ok(self.node(start, IntExp::Variable(stand_in)))
    }

    /// `return` or `return e`. On a later line, e must be indented.
    pub fn leave(&mut self) -> Parsed<Comm> {
        let (word, next) = (self.advance(), self.peek());
        self.has_return = true;
        let starts_value =
            matches!(next.kind, Kind::Name | Kind::Number | Kind::Metavariable | Kind::Truth(_))
                || matches!(
                    next.kind,
                    ROUND | MINUS | Kind::Not | Kind::Bang | Kind::Quantifier(_)
                );
        if !starts_value || next.starts_line() && next.indent <= word.indent {
            return Ok(Comm::Return(None));
        }
        let value = self.value()?;
        self.using(word.span, value, |e| Comm::Return(Some(e)))
    }

    pub fn unknown_procedure(&self, name: Token) -> SyntaxError {
        let mut declared = Vec::from_iter(
            self.source.procedures.iter().filter(|_| !self.is_probing).map(Name::as_str),
        );
        declared.sort_unstable();
        unknown_procedure(Some(name.span), self.spelling(name), declared)
    }
}
