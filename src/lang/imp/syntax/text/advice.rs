//! Why a text does not parse, and what its author is likely to have meant.

use super::parser::Parser;
use super::token::{Bracket, Closer, KEYWORDS, Kind, MINUS, PLUS, Token};
use super::words::Word;
use crate::lang::imp::Connective;
use crate::store::{Operator, Relation};
use crate::syntax::{Parsed, SyntaxError, closest};

const PROCEDURES: &str = "a procedure is declared as a command of its own, as in `proc f(x) { … }`";
const POINTERS: &str = "pointers are not in the language";
const CLASSES: &str = "classes and records are not in the language";
const CLOSURES: &str = "closures are not in the language";
const MATRICES: &str = "arrays of arrays are not in the language: an array has one index";

/// Words and symbols of other languages, and why each is refused.
const FOREIGN: &[(&[&str], &str)] = &[
    (
        &["\"", "'", "`", "“", "‘", "string", "String", "char", "printf", "scanf"],
        "strings are not in the language",
    ),
    (&["proc", "procedure", "fun", "fn", "func", "function", "def", "method", "void"], PROCEDURES),
    (&["class", "struct", "record", "interface", "this", "self"], CLASSES),
    (&["new", "alloc", "malloc", "free", "dispose", "ref", "deref"], POINTERS),
    (&["lambda", "λ", "\\"], CLOSURES),
    (&["float", "double", "real"], "every number must be an integer"),
    (&["break", "continue", "goto"], "there are no jumps: to leave early, use `fail` and `catch`"),
    (&["switch", "match", "case"], "there is no choice by cases: write `if … else if …`"),
    (&["import", "include", "use"], "a program is one file, and imports nothing"),
    (&["downto", "step", "by"], "a `for` loop counts up by 1: write a `while` loop"),
    (&["^"], "there is no power operator"),
];

fn foreign(word: &str) -> Option<&'static str> {
    FOREIGN.iter().find(|(words, _)| words.contains(&word)).map(|&(_, cause)| cause)
}

fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|(all, _)| all.contains(&word))
}

/// The part of another language that the next token belongs to, if that is plain.
pub(super) fn cause(parser: &Parser, expected: &str) -> Option<&'static str> {
    let (last, found, next) = (parser.previous(), parser.peek(), parser.ahead(1));
    let before = parser.token(parser.next.saturating_sub(2));
    let wants_phrase = expected.starts_with("an ") || expected == "a command";
    let named = |token: Token| foreign(parser.spelling(token));
    match (last.kind, found.kind) {
        (_, Kind::Stray) => named(found),
        (Kind::Open(_), Kind::Close(_))
            if Word::spelt(parser.spelling(before)) == Some(Word::Read) =>
        {
            Some("reading is a command, and has no value: write `input x`")
        }
        (Kind::Operator(Operator::Multiply), Kind::Operator(Operator::Multiply)) => foreign("^"),
        _ if wants_phrase && matches!(parser.spelling(found), "*" | "&") && found.touches(next) => {
            Some(POINTERS)
        }
        (Kind::Name, Kind::Arrow) if last.touches(found) && found.touches(next) => Some(POINTERS),
        (Kind::Name, Kind::Dot) if last.touches(found) && next.kind == Kind::Name => Some(CLASSES),
        (Kind::Close(Bracket::Square), Kind::Open(Bracket::Square)) if last.touches(found) => {
            Some(MATRICES)
        }
        (Kind::Open(Bracket::Square), Kind::Open(Bracket::Square)) if before.kind.assigns() => {
            Some(MATRICES)
        }
        (_, Kind::Comma) if expected.starts_with("`]`") => Some(MATRICES),
        _ if before.kind.assigns() && named(last) == Some(PROCEDURES) => Some(CLOSURES),
        (_, Kind::Procedure) if expected != "`;`" => Some(PROCEDURES),
        (Kind::Name, Kind::Open(Bracket::Round)) if follows_type(parser) => Some(PROCEDURES),
        (Kind::Name, Kind::Name) if !found.starts_line() && named(last).is_some() => named(last),
        (_, Kind::Name) if !next.kind.assigns() => named(found),
        _ => None,
    }
}

/// Advice for an error at the parser's next token, where `expected` should have come.
pub(super) fn advice(parser: &Parser, expected: &str) -> Option<String> {
    let (last, found, next) = (parser.previous(), parser.peek(), parser.ahead(1));
    let wants_name =
        matches!(expected, "a variable" | "an expression" | "an assertion or an expression");
    if is_keyword(parser.spelling(found))
        && (next.kind.assigns() || wants_name && !found.starts_line())
    {
        return Some(format!("{} is a keyword, so it cannot be a variable", parser.quote(found)));
    }
    if found.kind == Kind::Name && !next.kind.assigns() {
        let wanted = |keyword: &str, _| expected.starts_with(&format!("`{keyword}`"));
        if let Some(slip) = keyword_like(parser.spelling(found), wanted) {
            return Some(slip);
        }
    }
    let advice = match (last.kind, found.kind) {
        (_, Kind::Connective(Connective::Or)) if parser.spelling(found) == "||" => {
            "`||` means \"or\": to run commands in parallel, write `par`"
        }
        (Kind::Name, Kind::Open(Bracket::Square)) if !last.touches(found) => {
            "write `A[i]` with no space before the `[`"
        }
        (Kind::Name, Kind::Open(Bracket::Square)) if follows_type(parser) => {
            "for an array of a given size, write `A := [0, 0, 0]` or `newarray A(0 to 2) := 0 in …`"
        }
        (
            Kind::Name,
            Kind::Relation(Relation::Equal | Relation::Less) | Kind::Colon | Kind::Stray,
        ) if expected == "`:=`" => "an assignment is `x := e`",
        (_, MINUS) if expected == "a command" && next.kind == MINUS => {
            "a comment starts with `//`, `#`, `/*` or `(*`, and a decrement is `x--`"
        }
        (PLUS, PLUS) | (MINUS, _) if is_step(parser) => {
            "`x++` and `x--` are commands, and cannot be part of an expression"
        }
        (_, Kind::Block(Closer::Od)) if expected == "`do`" => {
            "this `do` has a guard, so it starts a loop of its own: `do b -> c od`"
        }
        (Kind::Number, Kind::Name | Kind::Open(Bracket::Round)) if last.touches(found) => {
            "a number is decimal digits alone, and a product needs `*`"
        }
        (_, kind)
            if (kind.closes_body()
                || matches!(kind, Kind::Else | Kind::Elif | Kind::Close(_) | Kind::Until))
                && (expected == "`;`"
                    || expected == "a command" && last.kind == Kind::Semicolon) =>
        {
            "nothing that it could belong to is still open"
        }
        _ => return None,
    };
    Some(advice.into())
}

/// Whether the last token is a name that is being declared.
fn follows_type(parser: &Parser) -> bool {
    let before = parser.token(parser.next.saturating_sub(2));
    matches!(Word::spelt(parser.spelling(before)), Some(Word::Type | Word::Var))
}

/// Whether the text around the error has `++` or `--`.
fn is_step(parser: &Parser) -> bool {
    let before = parser.token(parser.next.saturating_sub(2));
    parser.at(PLUS) || (before.kind == MINUS && before.touches(parser.previous()))
}

impl Parser<'_> {
    /// Refuses a name that stands where a command should start, unless what follows it looks like a
    /// slip in an assignment.
    pub fn refuse_stray_name(&self) -> Parsed<()> {
        let (name, next) = (self.peek(), self.ahead(1));
        let starts_command = |keyword: &str, kind: Kind| kind.starts_command() && keyword.len() > 3;
        let slip = || keyword_like(self.spelling(name), starts_command);
        let is_subscript = matches!(next.kind, Kind::Open(Bracket::Round | Bracket::Square));
        let is_call = next.kind == Kind::Open(Bracket::Round)
            && next.to_closer().is_some_and(|far| {
                let after = self.ahead(far + 2);
                after.starts_line() || !after.kind.fits_assertion() && after.kind != Kind::Stray
            });
        let is_sign = matches!(
            next.kind,
            Kind::Relation(_) | Kind::Colon | Kind::Stray | Kind::Dot | Kind::Arrow
        );
        let rule = match foreign(self.spelling(name)) {
            _ if self.is_probing => return Ok(()),
            Some(PROCEDURES) if is_keyword(self.spelling(next)) && self.has_list(2) => {
                format!("{} is a keyword, so it cannot name a procedure", self.quote(next))
            }
            Some(cause) => cause.into(),
            None if is_call && slip().is_none() => return Err(self.unknown_procedure(name)),
            None if (is_subscript || is_sign) && slip().is_none() => return Ok(()),
            None if matches!(self.word(), Some(Word::Invariant | Word::Variant)) => {
                format!("{} belongs to a loop, and stands before its body", self.quote(name))
            }
            None => format!("{} is not a command, and no `:=` follows it", self.quote(name)),
        };
        Err(slip().into_iter().fold(SyntaxError::invalid(name.span, rule), SyntaxError::help))
    }
}

/// "Did you mean …?", if `word` is a keyword but for its case, or is close to one that `fits` here.
pub(super) fn keyword_like(word: &str, fits: impl Fn(&str, Kind) -> bool) -> Option<String> {
    let is_like = |keyword: &str, kind| {
        let starts_alike =
            word.get(..1).is_some_and(|first| first.eq_ignore_ascii_case(&keyword[..1]));
        word.eq_ignore_ascii_case(keyword) || starts_alike && fits(keyword, kind)
    };
    let keywords = KEYWORDS.iter().filter(|(all, kind)| is_like(all[0], *kind));
    let keyword = closest(word, keywords.map(|(all, _)| all[0]))?;
    Some(format!("did you mean `{keyword}`?"))
}
