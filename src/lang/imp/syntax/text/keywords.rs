//! Words that shape a program, such as `endif` and `try`. Each is a keyword in a text that never
//! has it where a variable stands.

use rustc_hash::FxHashSet;

use super::token::{Bracket, Closer, Kind, MINUS, PLUS, Token};
use super::words::{Start, Word};

const WORDS: [(&[&str], Kind); 4] = [
    (&["endif", "endc", "endtry"], Kind::EndIf),
    (&["endw", "endwh", "endwhile", "wend", "endfor", "rof"], Kind::Done),
    (&["elif", "elsif", "elseif"], Kind::Elif),
    (&["try"], Kind::Try),
];

pub(super) fn keyword(word: &str) -> Option<Kind> {
    let spells = |all: &[&str]| all.iter().any(|one| one.eq_ignore_ascii_case(word));
    WORDS.iter().find(|(all, _)| spells(all)).map(|&(_, kind)| kind)
}

/// `done` is a common name for a flag: in a program that assigns it, or has it where only a
/// variable can stand, it is a variable.
pub(super) fn free_done(tokens: &mut [Token]) {
    use Kind::*;
    let joins = |kind| matches!(kind, Operator(_) | Relation(_) | Comma | To) || kind.assigns();
    let is_variable = |at: usize| {
        // After `x++`, or at the start of a line after a slip, it still closes a loop.
        let is_wanted = match &tokens[..at] {
            [.., a, b] if matches!(a.kind, Operator(_)) && a.touches(*b) && a.kind == b.kind => {
                false
            }
            [.., last] => joins(last.kind) || matches!(last.kind, Bang | Query | Open(_)),
            [] => false,
        };
        is_wanted && !tokens[at].starts_line()
            || tokens.get(at + 1).is_some_and(|next| joins(next.kind))
    };
    if (0..tokens.len()).any(|at| tokens[at].kind == Done && is_variable(at)) {
        let uses = tokens.iter_mut().filter(|token| token.kind == Done);
        uses.for_each(|token| token.kind = Name);
    }
}

/// Makes `end if`, `end while` and `end for` one token, where no test or counter follows.
pub(super) fn join_closers(tokens: &mut Vec<Token>) {
    let (mut has_test, mut seconds) = (false, FxHashSet::default());
    for at in (1..tokens.len()).rev() {
        let (last, token) = (tokens[at - 1], tokens[at]);
        let is_second = last.kind == Kind::Closer(Closer::End)
            && matches!(token.kind, Kind::If | Kind::While | Kind::For)
            && !token.starts_line();
        if is_second {
            let next = tokens[at + 1];
            let is_head = has_test || next.kind == Kind::Open(Bracket::Round);
            if !next.kind.fits_assertion() || next.starts_line() && !is_head {
                tokens[at - 1].kind = if token.kind == Kind::If { Kind::EndIf } else { Kind::Done };
                tokens[at - 1].span = last.span.to(token.span);
                seconds.insert(token.span.range().start);
            }
        }
        has_test = matches!(token.kind, Kind::Then | Kind::Do | Kind::Arrow)
            || token.kind == Kind::Open(Bracket::Curly) && !token.starts_line()
            || has_test && token.kind.fits_assertion();
    }
    if !seconds.is_empty() {
        tokens.retain(|token| !seconds.contains(&token.span.range().start));
    }
}

/// Gives its kind to each of [`WORDS`] that is a keyword in the text, and to the `catch` of a `try`.
pub(super) fn find_keywords(text: &str, tokens: &mut [Token], channels: &FxHashSet<&str>) {
    let spelling = |token: Token| &text[token.span.range()];
    let (mut names, mut keywords, mut ends_in_then) = (Vec::new(), Vec::new(), false);
    let is_handler = |tokens: &[Token], at: usize| {
        tokens[at].kind == Kind::Catch && tokens.get(at + 2).is_none_or(|one| one.kind != Kind::In)
    };
    let has_handler = (0..tokens.len()).any(|at| is_handler(tokens, at));
    for at in (0..tokens.len()).rev() {
        let (token, word) = (tokens[at], spelling(tokens[at]));
        ends_in_then = token.kind == Kind::Then || ends_in_then && token.kind.fits_assertion();
        let Some(kind) = (token.kind == Kind::Name).then(|| keyword(word)).flatten() else {
            continue;
        };
        let ahead = |distance: usize| tokens[(at + distance).min(tokens.len() - 1)];
        let is_target = match Start::of(ahead, || channels.contains(word)) {
            Start::Equation => kind != Kind::Elif || !ends_in_then,
            start => start == Start::Command,
        };
        let is_operand = matches!(ahead(1).kind, Kind::Operator(_) | Kind::Relation(_))
            && (kind != Kind::Elif || ahead(1).kind != MINUS);
        let last = tokens[..at].last().map(|last| last.kind);
        let fits = match kind {
            Kind::Try => has_handler && !last.is_some_and(wants_operand),
            // `fail endif` may have a label, and so settles nothing.
            _ if last == Some(Kind::Fail) && !token.starts_line() => continue,
            _ => follows_command(text, &tokens[..at], token),
        };
        let list = if fits && !is_target && !is_operand { &mut keywords } else { &mut names };
        list.push(word);
    }
    let names = FxHashSet::from_iter(names);
    let keywords: FxHashSet<_> =
        keywords.into_iter().filter(|word| !names.contains(word)).collect();
    let has_try = keywords.iter().any(|word| keyword(word) == Some(Kind::Try));
    for at in (0..tokens.len()).filter(|_| !keywords.is_empty()) {
        let word = spelling(tokens[at]);
        if has_try && is_handler(tokens, at) {
            tokens[at].kind = Kind::Handle;
        } else if let Some(kind) = keywords.contains(word).then(|| keyword(word)).flatten() {
            tokens[at].kind = kind;
        }
    }
}

fn wants_operand(kind: Kind) -> bool {
    matches!(kind, Kind::Relation(_) | Kind::Bang | Kind::Query | Kind::Comma) || kind.assigns()
}

/// Whether the tokens `before` this one can end a command.
fn follows_command(text: &str, before: &[Token], token: Token) -> bool {
    match *before {
        [.., a, b] if matches!(b.kind, PLUS | MINUS) => {
            a.kind == b.kind && a.touches(b) && !b.touches(token)
        }
        [.., last] => match (last.kind, Word::spelt(&text[last.span.range()])) {
            (Kind::Name, Some(Word::Type)) => false,
            (Kind::Name, Some(word)) => {
                matches!(word, Word::Fail | Word::Return) || token.starts_line()
            }
            (Kind::Skip | Kind::Fail | Kind::Semicolon | Kind::Close(_), _) => true,
            (kind, _) => kind.ends_operand() || kind.closes_body(),
        },
        [] => false,
    }
}

/// Finds `program NAME … is`. Its `is` opens a block if an `end` is left for it, and a `.` or the
/// name may follow that `end`.
pub(super) fn find_header(text: &str, tokens: &mut Vec<Token>) {
    let spelling = |token: &Token| &text[token.span.range()];
    let is = |token: &Token, word: &str| spelling(token).eq_ignore_ascii_case(word);
    let front = tokens
        .iter()
        .take_while(|token| !matches!(token.kind, Kind::Becomes | Kind::Procedure))
        .count();
    let starts_header = |&at: &usize| {
        let follows_condition =
            || matches!(tokens[at - 1].kind, Kind::Close(Bracket::Curly | Bracket::Square));
        is(&tokens[at], "program")
            && tokens[at + 1].kind == Kind::Name
            && (at == 0 || follows_condition())
    };
    let Some(first) = (0..front).find(starts_header) else { return };
    tokens[first].kind = Kind::Program;
    let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
    let has_end = count(Kind::Closer(Closer::End)) > count(Kind::Block(Closer::End));
    let opens = |&at: &usize| {
        is(&tokens[at], "is")
            && !tokens[at + 1].kind.assigns()
            && !wants_operand(tokens[at - 1].kind)
    };
    if let Some(at) = (first + 2..front).find(opens) {
        tokens[at].kind = if has_end { Kind::Block(Closer::End) } else { Kind::Colons };
    }
    let name = spelling(&tokens[first + 1]);
    let is_trailer =
        |one: &&Token| matches!(one.kind, Kind::Dot | Kind::Semicolon) || spelling(one) == name;
    let end = tokens.len() - 1;
    let trailer = end - tokens[first + 2..end].iter().rev().take_while(is_trailer).count();
    if tokens[trailer - 1].kind == Kind::Closer(Closer::End) {
        tokens.drain(trailer..end);
    }
}
