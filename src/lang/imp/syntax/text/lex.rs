//! From text to tokens, and the few things about a token that take a look ahead.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::keywords::{find_header, find_keywords, free_done, join_closers};
use super::procedure::find_procedures;
use super::token::{Bracket, Closer, KEYWORDS, Kind, SYMBOLS, Token};
use super::words::Word;
use crate::store::Name;
use crate::store::name::{continues_name, starts_name};
use crate::syntax::{Cursor, Nesting, Span, SyntaxError};

const TAB_WIDTH: u32 = 8;

/// A text and its tokens, of which the last is the end of the text.
pub(crate) struct Tokens<'a> {
    pub(crate) text: &'a str,
    pub(crate) all: Vec<Token>,
    /// Whether `:=` occurs in it.
    pub(super) has_becomes: bool,
    /// The names that `channel` declares.
    pub(super) channels: FxHashSet<&'a str>,
    /// The names of the procedures that it declares.
    pub(super) procedures: FxHashSet<Name>,
    unused: OnceCell<Name>,
}

impl<'a> Tokens<'a> {
    pub(crate) fn of(text: &'a str) -> Result<Self, SyntaxError> {
        let mut cursor = Cursor::new(text).with_room(6_500_000);
        let mut all: Vec<Token> = Vec::new();
        let mut widening = 0_u32;
        loop {
            let (last, blank) = (all.last().copied(), skip_blanks(&mut cursor)?);
            let start = cursor.here();
            let same_line = last.filter(|last| last.span.line() == start.line());
            let margin = blank.rsplit(Cursor::is_line_end).next().unwrap_or_default();
            let tabs = margin.matches('\t').fold(0, |n, _| u32::saturating_add(n, TAB_WIDTH - 1));
            widening = same_line.map_or(tabs, |_| widening.saturating_add(tabs));
            let column = start.column().saturating_add(widening);
            let indent = same_line.map_or(column, |last| last.indent);
            if cursor.peek().is_none() {
                let span = last.map_or(start, |last| end_of(text, last));
                all.push(Token { kind: Kind::EndOfText, span, column, indent, spare: 0 });
                break;
            }
            let kind = token(&mut cursor)?;
            cursor.count_token(start)?;
            all.push(Token { kind, span: cursor.since(start), column, indent, spare: 0 });
        }
        free_done(&mut all);
        let has_becomes = all.iter().any(|token| token.kind == Kind::Becomes);
        let declarations = all.windows(2).filter(|pair| pair[0].kind == Kind::Channel);
        let channels = declarations.map(|pair| &text[pair[1].span.range()]).collect();
        join_closers(&mut all);
        let procedures = find_procedures(text, &mut all);
        find_header(text, &mut all);
        match_flat_brackets(&mut all);
        find_keywords(text, &mut all, &channels);
        find_guarded_commands(text, &mut all);
        count_spare_closers(&mut all);
        Ok(Self { text, all, has_becomes, channels, procedures, unused: OnceCell::new() })
    }

    /// A name that the text does not have.
    pub(super) fn unused_name(&self) -> Name {
        let find = || {
            let taken: FxHashSet<_> = self.words().map(|(word, _)| word).collect();
            Name::from("next").fresh(|x| taken.contains(x.as_str()))
        };
        self.unused.get_or_init(find).clone()
    }

    /// Each token's text and place, for a grammar of a few words.
    pub(crate) fn words(&self) -> impl Iterator<Item = (&'a str, Span)> {
        self.all.iter().map(|token| (&self.text[token.span.range()], token.span))
    }
}

/// Moves past spaces and comments, and gives the last stretch of them that has no `(* *)`.
fn skip_blanks<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, SyntaxError> {
    loop {
        let blank = cursor.skip_blanks()?;
        if !cursor.skip_comment("(*", "*)", Nesting::Nested)? {
            return Ok(blank);
        }
    }
}

/// The place just after `token`, which is where something that is missing would have stood.
fn end_of(text: &str, token: Token) -> Span {
    let mut cursor = Cursor::new(text).with_room(6_500_000);
    while cursor.here().range().end < token.span.range().end && cursor.advance().is_some() {}
    cursor.here()
}

fn token(cursor: &mut Cursor) -> Result<Kind, SyntaxError> {
    let rest = cursor.rest();
    if rest.starts_with(starts_name) {
        let word = cursor.eat_while(continues_name);
        let keyword = KEYWORDS.iter().find(|(spellings, _)| spellings.contains(&word));
        return Ok(keyword.map_or(Kind::Name, |&(_, kind)| kind));
    }
    if rest.starts_with(|c: char| c.is_ascii_digit()) {
        return number(cursor);
    }
    if rest.strip_prefix('$').is_some_and(|name| name.starts_with(starts_name)) {
        cursor.advance();
        cursor.eat_while(continues_name);
        return Ok(Kind::Metavariable);
    }
    let symbol = SYMBOLS.iter().find(|(spellings, _)| spellings.iter().any(|s| cursor.eat(s)));
    if symbol.is_none() {
        cursor.advance();
    }
    Ok(symbol.map_or(Kind::Stray, |&(_, kind)| kind))
}

fn number(cursor: &mut Cursor) -> Result<Kind, SyntaxError> {
    let (start, is_digit) = (cursor.here(), |c: char| c.is_ascii_digit());
    cursor.eat_while(is_digit);
    if cursor.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(is_digit)) {
        cursor.advance();
        cursor.eat_while(is_digit);
        return Err(SyntaxError::invalid(cursor.since(start), "every number must be an integer"));
    }
    Ok(Kind::Number)
}

/// Fills in [`Token::to_closer`]. In such braces, `→` is an implication, as in Coq and Why3.
fn match_flat_brackets(tokens: &mut [Token]) {
    let mut open = Vec::new();
    for at in 0..tokens.len() {
        match tokens[at].kind {
            Kind::Open(bracket) => {
                if bracket == Bracket::Curly {
                    open.clear();
                }
                open.push(at);
            }
            Kind::Close(bracket) => {
                if let Some(opener) = open.pop().filter(|&k| tokens[k].kind == Kind::Open(bracket))
                {
                    tokens[opener].spare = (at - opener) as u32;
                    let inside = if bracket == Bracket::Curly { opener..at } else { 0..0 };
                    let arrows = tokens[inside].iter_mut().filter(|one| one.kind == Kind::Arrow);
                    arrows.for_each(|arrow| arrow.kind = Kind::Implies);
                }
            }
            Kind::Arrow => {}
            kind if kind.fits_assertion() => {}
            _ => open.clear(),
        }
    }
}

/// An `if` or a `do` opens a guarded command when an assertion and `→` follow it. A loop's clauses
/// may stand between them too.
fn find_guarded_commands(text: &str, tokens: &mut [Token]) {
    // Whether `→` follows after an assertion's tokens alone, and whether it does after a clause's.
    let (mut guard_follows, mut clauses_follow) = (false, false);
    for at in (0..tokens.len()).rev() {
        let kind = tokens[at].kind;
        let is_clause = |token: &Token| {
            let word = Word::spelt(&text[token.span.range()]);
            token.kind == Kind::At || matches!(word, Some(Word::Invariant | Word::Variant))
        };
        // No command can end a run of such tokens before `→`, but one can start it.
        let starts_clause = || is_clause(&tokens[at + 1]) && !tokens[at + 2].kind.assigns();
        let opens = match kind {
            Kind::If if guard_follows => Some(Closer::Fi),
            Kind::Do if guard_follows || clauses_follow && starts_clause() => Some(Closer::Od),
            _ => None,
        };
        let in_clause = match kind {
            Kind::If | Kind::Then | Kind::Else | Kind::Semicolon | Kind::At => opens.is_none(),
            Kind::Open(Bracket::Curly) => tokens[at].to_closer().is_some(),
            _ => kind.fits_assertion() || kind == Kind::Close(Bracket::Curly),
        };
        guard_follows |= clauses_follow
            && kind == Kind::Name
            && is_clause(&tokens[at])
            && follows_operand(tokens, at);
        guard_follows = kind == Kind::Arrow || guard_follows && kind.fits_assertion();
        clauses_follow = kind == Kind::Arrow || clauses_follow && in_clause;
        tokens[at].kind = opens.map_or(kind, Kind::Block);
    }
}

/// Whether the token follows what ends an operand, and is not being assigned.
fn follows_operand(tokens: &[Token], at: usize) -> bool {
    at > 0 && tokens[at - 1].kind.ends_operand() && !tokens[at + 1].kind.assigns()
}

/// Fills in [`Token::spare`].
fn count_spare_closers(tokens: &mut [Token]) {
    let (mut spare, mut outer) = ([0_u32; 3], Vec::new());
    for token in tokens.iter_mut().rev() {
        match token.kind {
            Kind::Close(Bracket::Round | Bracket::Curly)
            | Kind::Until
            | Kind::With
            | Kind::Handle => {
                outer.push(std::mem::take(&mut spare));
            }
            Kind::Open(Bracket::Round | Bracket::Curly)
            | Kind::Repeat
            | Kind::CatchIn
            | Kind::Try
            | Kind::Catch => spare = outer.pop().unwrap_or_default(),
            Kind::Closer(closer) => {
                token.spare = spare[closer as usize];
                spare[closer as usize] += 1;
            }
            Kind::Block(closer) => {
                spare[closer as usize] = spare[closer as usize].saturating_sub(1);
            }
            _ => {}
        }
    }
}
