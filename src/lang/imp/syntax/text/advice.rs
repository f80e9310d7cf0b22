//! What the author of text that does not parse is likely to have meant.

use super::parser::Parser;
use super::token::{Bracket, Closer, KEYWORDS, Kind, MINUS, PLUS, Token};
use crate::lang::imp::Connective;
use crate::store::{Operator, Relation};
use crate::syntax::{SyntaxError, closest};

/// Words and symbols of other languages, and what to write here.
const FOREIGN: &[(&[&str], &str)] = &[
    (&["elif", "elsif", "elseif"], "write `else if`"),
    (&["endif", "endwhile", "endfor", "wend"], "write `end`"),
    (&["print", "write", "output", "printf"], "`!e` writes the value of e"),
    (&["read", "input", "scanf"], "`?x` reads a number into x"),
    (&["var", "let"], "a variable needs no declaration; `newvar x := e in c` makes a local one"),
    (&["mod"], "the remainder is `rem` or `%`"),
    (&["div"], "the quotient is `/`"),
    (&["abort"], "write `fail`"),
    (&["break", "continue", "return", "goto"], "to leave early, use `fail` and `catch`"),
    (&["&"], "write `and` or `&&`"),
    (&["|"], "write `or` or `||`"),
    (&["^"], "there is no power operator"),
    (&["←"], "an assignment is `x := e`"),
];

/// Advice for an error at the parser's next token, where `expected` should have come.
pub(crate) fn advice(parser: &Parser, expected: &str) -> Option<String> {
    let (last, found, next) = (parser.previous(), parser.peek(), parser.ahead(1));
    let wants_name = matches!(expected, "a variable" | "an expression");
    let is_keyword = KEYWORDS.iter().any(|(all, _)| all.contains(&parser.spelling(found)));
    if is_keyword && (next.kind.assigns() || wants_name && !found.starts_line()) {
        return Some(format!("{} is a keyword, so it cannot be a variable", parser.quote(found)));
    }
    if let Some(word) = misspelt(parser, last).or_else(|| misspelt(parser, found)) {
        return Some(word);
    }
    let advice = match (last.kind, found.kind) {
        (_, Kind::Connective(Connective::Or)) if parser.spelling(found) == "||" => {
            "`||` means \"or\": to run commands in parallel, write `par`"
        }
        (Kind::Name, Kind::Open(Bracket::Square)) => "write `A[i]` with no space before the `[`",
        (Kind::Name, Kind::Relation(Relation::Equal | Relation::Less)) if expected == "`:=`" => {
            "an assignment is `x := e`"
        }
        (Kind::Open(Bracket::Round), Kind::Operator(Operator::Multiply))
        | (_, Kind::Operator(Operator::Subtract))
            if expected == "a command" =>
        {
            "a comment starts with `//`, `#` or `/*`"
        }
        (Kind::Operator(Operator::Multiply), Kind::Operator(Operator::Multiply)) => {
            "there is no power operator"
        }
        (PLUS, PLUS) | (MINUS, _) if is_step(parser) => {
            "`x++` and `x--` are commands, and cannot be part of an expression"
        }
        (_, Kind::Block(Closer::Od)) if expected == "`do`" => {
            "this `do` has a guard, so it starts a loop of its own: `do b -> c od`"
        }
        (Kind::For, Kind::Open(Bracket::Round)) => "write `for i := a to b do c`",
        (Kind::Number, Kind::Name | Kind::Open(Bracket::Round)) if last.touches(found) => {
            "a number is decimal digits alone, and a product needs `*`"
        }
        (_, Kind::Comma) if expected.starts_with("`)`") => {
            "there are no functions, and an array has one index"
        }
        (_, Kind::Else | Kind::Closer(_) | Kind::Done | Kind::Close(_) | Kind::Until)
            if expected == "`;`" || (expected == "a command" && last.kind == Kind::Semicolon) =>
        {
            "nothing that it could belong to is still open"
        }
        _ => return None,
    };
    Some(advice.into())
}

/// Whether the text around the error has `++` or `--`.
fn is_step(parser: &Parser) -> bool {
    let before = parser.token(parser.next.saturating_sub(2));
    parser.at(PLUS) || (before.kind == MINUS && before.touches(parser.previous()))
}

fn misspelt(parser: &Parser, token: Token) -> Option<String> {
    let word = parser.spelling(token);
    let is_target = token.span == parser.peek().span && parser.ahead(1).kind.assigns();
    if !matches!(token.kind, Kind::Name | Kind::Stray) || is_target {
        return None;
    }
    instead_of(word)
}

/// The error, with advice on `word` if it has none yet and the word looks like a slip.
pub(super) fn advise_on(word: &str, error: SyntaxError) -> SyntaxError {
    let advice = instead_of(word).filter(|_| error.advice().is_none());
    advice.into_iter().fold(error, SyntaxError::help)
}

fn instead_of(word: &str) -> Option<String> {
    match FOREIGN.iter().find(|(words, _)| words.contains(&word)) {
        Some((_, advice)) => Some((*advice).into()),
        None => keyword_like(word),
    }
}

/// "Did you mean …?", if `word` is close to a keyword.
pub(super) fn keyword_like(word: &str) -> Option<String> {
    let keyword = closest(word, KEYWORDS.iter().map(|(spellings, _)| spellings[0]))?;
    Some(format!("did you mean `{keyword}`?"))
}
