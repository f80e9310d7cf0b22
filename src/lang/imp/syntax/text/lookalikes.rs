//! Warnings about text that has one reading here, and another in a language that students know.

use super::keywords::keyword;
use super::lex::Tokens;
use super::token::{Bracket, Kind, Token};
use crate::syntax::{Cursor, Warning};

const FUNCTIONS: [&str; 10] =
    ["abs", "sqrt", "sign", "len", "length", "fact", "factorial", "log", "random", "rand"];

/// Variables that look like something else where they are a whole value.
const VALUES: [(&str, &str); 4] = [
    ("input", "to read into x, write `input x`"),
    ("read", "to read into x, write `read x`"),
    ("TRUE", "for the truth value, write `true`"),
    ("FALSE", "for the truth value, write `false`"),
];

pub(super) fn lookalikes(tokens: &Tokens) -> Vec<Warning> {
    let pairs = || tokens.all.windows(2).map(|pair| (pair[0], pair[1]));
    let divisions = pairs().filter(|&(token, _)| precedes_division(tokens.text, token));
    let message = "the `//` after this starts a comment: to divide, write `/`";
    let mut warnings: Vec<_> =
        divisions.map(|(token, _)| Warning::new(token.span, message)).collect();
    let calls = pairs().filter(|&(_, next)| next.kind == Kind::Open(Bracket::Round));
    let mut unmentioned = FUNCTIONS.to_vec();
    unmentioned.retain(|function| !tokens.procedures.contains(*function));
    for (token, _) in calls {
        let word = &tokens.text[token.span.range()];
        if let Some(position) = unmentioned.iter().position(|function| *function == word) {
            unmentioned.swap_remove(position);
            let message = format!("no such function is declared, so `{word}` is an array");
            warnings.push(Warning::new(token.span, message));
        }
    }
    let spelling = |token: Token| &tokens.text[token.span.range()];
    let is_assigned = |word| pairs().any(|(x, sign)| spelling(x) == word && sign.kind.assigns());
    for (word, advice) in VALUES.into_iter().filter(|(word, _)| tokens.text.contains(word)) {
        let is_value = |run: &&[Token]| {
            let ends = run[2].starts_line() || !run[2].kind.fits_assertion();
            run[0].kind.assigns() && spelling(run[1]) == word && ends
        };
        if let Some(run) = tokens.all.windows(3).find(is_value).filter(|_| !is_assigned(word)) {
            let message = format!("`{word}` is a variable here: {advice}");
            warnings.push(Warning::new(run[1].span, message));
        }
    }
    for (_, label) in
        pairs().filter(|(fail, label)| fail.kind == Kind::Fail && label.kind == Kind::Name)
    {
        if keyword(spelling(label)).is_some_and(Kind::closes_body) {
            let message = "this is the label of the `fail`: for a closer, put a `;` before it";
            warnings.push(Warning::new(label.span, message));
        }
    }
    warnings
}

/// Whether `token` can end an operand, and the rest of its line is like Python's `// 2`.
fn precedes_division(text: &str, token: Token) -> bool {
    let rest = text[token.span.range().end..].trim_start_matches([' ', '\t']);
    let Some(comment) = rest.strip_prefix("//") else { return false };
    let line = comment.split(Cursor::is_line_end).next().unwrap_or_default();
    let divisor = line.trim_matches([' ', '\t', ';', ')']);
    matches!(token.kind, Kind::Name | Kind::Close(Bracket::Round | Bracket::Square))
        && !divisor.is_empty()
        && divisor.bytes().all(|byte| byte.is_ascii_digit())
}
