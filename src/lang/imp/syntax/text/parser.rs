//! The parser's place among the tokens, and the errors that any rule can raise.
//!
//! Only text without a body in it is ever read again, so parsing takes linear time.

use super::advice::{advice, cause};
use super::contract::Condition;
use super::hoisting::Deferred;
use super::lex::Tokens;
use super::token::{Bracket, Kind, Token};
use crate::domain::deeper;
use crate::lang::imp::build::{skip, truth, var};
use crate::lang::imp::{Assertion, Command, Expression};
use crate::store::Name;
use crate::syntax::{MAX_NESTING, Parsed, Problem, Span, SyntaxError, Tree, Warning};

/// What the metavariables of a schema stand for. The parser asks by the position of each.
pub(crate) trait Resolver {
    fn variable(&mut self, name: Name, span: Span) -> Parsed<Name>;
    fn expression(&mut self, name: Name, span: Span) -> Parsed<Expression>;
    fn assertion(&mut self, name: Name, span: Span) -> Parsed<Assertion>;
    fn command(&mut self, name: Name, span: Span) -> Parsed<Command>;
}

/// Stands for any resolver in a probe, which must leave no trace.
struct Placeholders;

impl Resolver for Placeholders {
    fn variable(&mut self, name: Name, _: Span) -> Parsed<Name> {
        Ok(name)
    }
    fn expression(&mut self, name: Name, _: Span) -> Parsed<Expression> {
        Ok(var(name))
    }
    fn assertion(&mut self, _: Name, _: Span) -> Parsed<Assertion> {
        Ok(truth(true))
    }
    fn command(&mut self, _: Name, _: Span) -> Parsed<Command> {
        Ok(skip())
    }
}

/// What a text is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Run,
    Check,
}

pub(crate) struct Parser<'a> {
    pub source: &'a Tokens<'a>,
    tokens: &'a [Token],
    /// The index of the next token.
    pub next: usize,
    /// The index of the token that counts as the end of the text.
    pub limit: usize,
    depth: usize,
    /// How many blocks in the innermost bracket wait for each kind of closer.
    pub blocks: [u32; 3],
    /// The variables that `int` has declared, in the brackets that are still open.
    pub declared: indexmap::IndexSet<Name>,
    /// Every declaration of a variable so far.
    pub declarations: Vec<(Name, Span)>,
    /// The calls in expressions so far, and whether there has been a `return`.
    pub deferred: Vec<Deferred>,
    pub has_return: bool,
    resolver: Option<&'a mut dyn Resolver>,
    pub warnings: Vec<Warning>,
    pub purpose: Purpose,
    /// The words that an earlier reading found to be names, and so no keywords.
    pub names: Vec<&'static str>,
    pub conditions: Vec<Condition>,
    /// Whether the text starts with `{p}`, and where the braces that end it open.
    pub has_precondition: bool,
    pub last_braces: Option<usize>,
    /// Whether the test in hand may end at a `)` that a body follows at once, as in C.
    pub has_bare_body: bool,
    /// Whether comparisons chain here, as they do under a guarded quantifier.
    pub chains: bool,
    /// The variables that have been given a truth value, or declared to hold one.
    pub truths: rustc_hash::FxHashSet<Name>,
    pub is_probing: bool,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a Tokens) -> Self {
        Self {
            source: tokens,
            tokens: &tokens.all,
            next: 0,
            limit: tokens.all.len() - 1,
            depth: 0,
            blocks: [0; 3],
            declared: indexmap::IndexSet::new(),
            declarations: Vec::new(),
            deferred: Vec::new(),
            has_return: false,
            resolver: None,
            warnings: Vec::new(),
            purpose: Purpose::Run,
            names: Vec::new(),
            conditions: Vec::new(),
            has_precondition: false,
            last_braces: None,
            has_bare_body: false,
            chains: false,
            truths: rustc_hash::FxHashSet::default(),
            is_probing: false,
        }
    }

    pub fn resolving(self, resolver: &'a mut dyn Resolver) -> Self {
        Self { resolver: Some(resolver), ..self }
    }

    /// What `rule` would read here, or else how far it would get. The parser stays as it is.
    pub fn probe<T>(&self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Result<T, usize> {
        let mut trial = Self {
            next: self.next,
            limit: self.limit,
            depth: self.depth,
            names: self.names.clone(),
            is_probing: true,
            ..Self::new(self.source)
        };
        rule(&mut trial).map_err(|_| trial.next)
    }

    pub fn is_name(&self, word: &str) -> bool {
        self.names.contains(&word)
    }

    pub fn token(&self, index: usize) -> Token {
        match index < self.limit {
            true => self.tokens[index],
            false => Token { kind: Kind::EndOfText, ..self.tokens[self.limit] },
        }
    }

    pub fn peek(&self) -> Token {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> Token {
        self.token(self.next + distance)
    }

    pub fn previous(&self) -> Token {
        self.token(self.next.saturating_sub(1))
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek();
        self.next += 1;
        token
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.peek().kind == kind
    }

    pub fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, kind: Kind, spelling: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    pub fn spelling(&self, token: Token) -> &'a str {
        &self.source.text[token.span.range()]
    }

    /// The token in backquotes, cut short if it is long.
    pub fn quote(&self, token: Token) -> String {
        let spelling = self.spelling(token);
        match (spelling.chars().next(), spelling.char_indices().nth(40)) {
            (None, _) => SyntaxError::END.into(),
            (_, Some((cut, _))) => format!("`{}…`", &spelling[..cut]),
            (Some(c), _) if token.kind == Kind::Stray && !c.is_ascii_graphic() => {
                format!("`{}` (U+{:04X})", c.escape_debug(), u32::from(c))
            }
            _ => format!("`{spelling}`"),
        }
    }

    /// "Expected …" at the next token, unless there is a plainer cause.
    pub fn expected(&self, what: &str) -> SyntaxError {
        let error = SyntaxError::expected(self.peek().span, what, self.quote(self.peek()));
        if self.is_probing {
            error
        } else if let Some(cause) = cause(self, what) {
            SyntaxError::invalid(self.peek().span, cause)
        } else {
            advice(self, what).into_iter().fold(error, SyntaxError::help)
        }
    }

    /// Moves past the closer of `opener`.
    pub fn close(&mut self, opener: Token, kind: Kind, closer: &str) -> Parsed<()> {
        if self.eat(kind) {
            return Ok(());
        }
        let (span, opener) = (opener.span, self.spelling(opener).to_owned());
        Err(match self.at(Kind::EndOfText) {
            true => SyntaxError::new(span, Problem::Unclosed { opener, closer: closer.into() }),
            false => self.expected(&format!("`{closer}` to close the `{opener}` at {span}")),
        })
    }

    /// What `inside` reads, between the next token and its closing bracket.
    pub fn bracketed<T>(
        &mut self,
        bracket: Bracket,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let opener = self.advance();
        let phrase = self.nested(inside)?;
        self.close(opener, Kind::Close(bracket), bracket.closer())?;
        Ok(phrase)
    }

    /// Runs a rule one level down. A level of a tree can take two: an operator and a bracket.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > 2 * MAX_NESTING {
            return Err(SyntaxError::new(self.peek().span, Problem::TooDeep));
        }
        self.depth += 1;
        let phrase = deeper(|| rule(self));
        self.depth -= 1;
        phrase
    }

    /// What `rule` reads, which must be all that is left.
    pub fn whole<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let phrase = rule(self)?;
        if self.at(Kind::EndOfText) { Ok(phrase) } else { Err(self.expected("nothing more")) }
    }

    /// One or more of what `rule` reads, with `separator` between them.
    pub fn list<T>(
        &mut self,
        separator: Kind,
        mut rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut all = vec![rule(self)?];
        while self.eat(separator) {
            all.push(rule(self)?);
        }
        Ok(all)
    }

    /// A node that reaches from `start` to the last token read.
    pub fn node<F>(&self, start: Span, form: F) -> Tree<F> {
        Tree::new(form).at(start.to(self.previous().span))
    }

    pub fn name_of(&self, token: Token) -> Name {
        Name::spelt(self.spelling(token))
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        let name = self.eat(Kind::Name).then(|| self.name_of(self.previous()));
        name.ok_or_else(|| self.expected(what))
    }

    pub fn variable(&mut self) -> Parsed<Name> {
        match self.eat(Kind::Metavariable) {
            true => self.resolve(self.previous(), |r, name, span| r.variable(name, span)),
            false => self.name("a variable"),
        }
    }

    pub fn resolve<T>(
        &mut self,
        metavariable: Token,
        ask: impl FnOnce(&mut dyn Resolver, Name, Span) -> Parsed<T>,
    ) -> Parsed<T> {
        let name = self.name_of(metavariable);
        if self.is_probing {
            return ask(&mut Placeholders, name, metavariable.span);
        }
        let Some(resolver) = self.resolver.as_deref_mut() else {
            let rule = format!("`{name}` is a metavariable, which only a law can have");
            return Err(SyntaxError::invalid(metavariable.span, rule));
        };
        ask(resolver, name, metavariable.span)
    }
}

pub(super) fn ambiguous(
    span: Span,
    first: impl Into<String>,
    second: impl Into<String>,
) -> SyntaxError {
    SyntaxError::new(span, Problem::Ambiguous { first: first.into(), second: second.into() })
}
