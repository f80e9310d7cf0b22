//! From s-expressions to programs.

use std::collections::BTreeSet;

use super::ast::Definition;
use super::{Exp, Expression, Program};
use crate::domain::deeper;
use crate::store::Name;
use crate::syntax::{Cursor, Datum, Parsed, Problem, Sexp, SyntaxError, closest, sexp};

/// Each keyword, and how its form is written.
const FORMS: [(&str, &str); 16] = [
    ("+", "{+ a b}"),
    ("-", "{- a b}"),
    ("*", "{* a b}"),
    ("with", "{with {name value} body}"),
    ("rec", "{rec {name value} body}"),
    ("fun", "{fun {name} body}"),
    ("refun", "{refun {name} body}"),
    ("if0", "{if0 test then else}"),
    ("newbox", "{newbox value}"),
    ("setbox", "{setbox box value}"),
    ("openbox", "{openbox box}"),
    ("seqn", "{seqn first second}"),
    ("set", "{set name value}"),
    ("bindcc", "{bindcc name body}"),
    ("withcc", "{withcc name body}"),
    ("deffun", "{deffun {function name} body}"),
];

/// Reads a program: any number of `deffun`s, and an expression. Each may be quoted, as in Racket.
///
/// ```
/// let program = kleene::plai::parse("(with [x 5] (+ x x))")?;
/// assert_eq!(program.to_string(), "{with {x 5} {+ x x}}");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the text is not a program, defines a function twice, or is nested too deeply.
pub fn parse(text: &str) -> Result<Program, SyntaxError> {
    let items = sexp::read(text)?;
    let mut items = items.iter().map(|item| match headed(item) {
        Some(("quote", [quoted])) => quoted,
        _ => item,
    });
    let (mut definitions, mut defined) = (Vec::new(), BTreeSet::new());
    while let Some(item) = items.next() {
        let Some(("deffun", parts)) = headed(item) else {
            let body = expression(item)?;
            return match items.next() {
                None => Ok(Program { definitions, body }),
                Some(extra) => Err(unexpected(extra, SyntaxError::END)
                    .help("a program has its definitions first, and then one expression")),
            };
        };
        let [header, body] = parts else { return Err(misshapen(item)) };
        let [name, parameter] = group(header, item)?.each_ref().map(identifier);
        let (name, parameter) = (name?, parameter?);
        if !defined.insert(name.clone()) {
            return Err(SyntaxError::invalid(header.span(), format!("`{name}` is defined twice")));
        }
        definitions.push(Definition { name, parameter, body: expression(body)? });
    }
    let mut end = Cursor::new(text.trim_end());
    end.eat_while(|_| true);
    Err(SyntaxError::expected(end.here(), "an expression", SyntaxError::END))
}

fn expression(whole: &Sexp) -> Parsed<Expression> {
    let e = |part| deeper(|| expression(part));
    let form = match (whole.form(), headed(whole)) {
        (Datum::Int(n), _) => Exp::Integer(n.clone()),
        (Datum::Symbol(name), _) => Exp::Variable(name.clone()),
        (_, Some(("+", [a, b]))) => Exp::Add(e(a)?, e(b)?),
        (_, Some(("-", [a, b]))) => Exp::Subtract(e(a)?, e(b)?),
        (_, Some(("*" | "×", [a, b]))) => Exp::Multiply(e(a)?, e(b)?),
        (_, Some((keyword @ ("with" | "rec"), [binding, body]))) => {
            let [name, value] = group(binding, whole)?;
            let form = if keyword == "with" { Exp::With } else { Exp::Rec };
            form(identifier(name)?, e(value)?, e(body)?)
        }
        (_, Some((keyword @ ("fun" | "refun"), [parameters, body]))) => {
            let [parameter] = group(parameters, whole)?;
            let form = if keyword == "fun" { Exp::Fun } else { Exp::Refun };
            form(identifier(parameter)?, e(body)?)
        }
        (_, Some(("if0", [test, zero, other]))) => Exp::If0(e(test)?, e(zero)?, e(other)?),
        (_, Some(("newbox", [value]))) => Exp::NewBox(e(value)?),
        (_, Some(("setbox", [target, value]))) => Exp::SetBox(e(target)?, e(value)?),
        (_, Some(("openbox", [target]))) => Exp::OpenBox(e(target)?),
        (_, Some(("seqn", [first, second]))) => Exp::Seqn(e(first)?, e(second)?),
        (_, Some(("set", [name, value]))) => Exp::Set(identifier(name)?, e(value)?),
        (_, Some(("bindcc" | "withcc", [name, body]))) => Exp::Bindcc(identifier(name)?, e(body)?),
        (_, Some(("deffun", _))) => {
            let error = SyntaxError::invalid(whole.span(), "`deffun` comes before the expression");
            return Err(error.help("inside an expression, define a function with `rec` and `fun`"));
        }
        (Datum::List(items), _) => match items.as_slice() {
            [operator, operand] if shape(whole).is_none() => {
                Exp::Application(e(operator)?, e(operand)?)
            }
            _ => return Err(misshapen(whole)),
        },
    };
    Ok(Expression::new(form).at(whole.span()))
}

/// The word that a list starts with, and the rest of the list.
fn headed(list: &Sexp) -> Option<(&str, &[Sexp])> {
    let (head, rest) = list.list()?.split_first()?;
    Some((head.symbol()?.as_str(), rest))
}

/// How a list should be written, if it starts with a keyword.
fn shape(list: &Sexp) -> Option<&'static str> {
    let (head, _) = headed(list)?;
    FORMS.iter().find(|(keyword, _)| *keyword == head).map(|(_, shape)| *shape)
}

/// The items of a list that is a part of the form `whole`.
fn group<'a, const N: usize>(list: &'a Sexp, whole: &Sexp) -> Parsed<&'a [Sexp; N]> {
    list.list().and_then(|items| items.try_into().ok()).ok_or_else(|| misshapen(whole))
}

fn identifier(word: &Sexp) -> Parsed<Name> {
    word.symbol().cloned().ok_or_else(|| unexpected(word, "a name"))
}

fn misshapen(list: &Sexp) -> SyntaxError {
    if let Some(shape) = shape(list) {
        return unexpected(list, format!("`{shape}`"));
    }
    let error = unexpected(list, "`{function argument}`");
    let words = FORMS.iter().map(|(keyword, _)| *keyword);
    match headed(list).and_then(|(head, _)| closest(head, words)) {
        Some(keyword) => error.help(format!("did you mean `{keyword}`?")),
        None => error.help("a function takes one argument, so write `{{f a} b}` for two"),
    }
}

/// [`Sexp::unexpected`], in this language's brackets.
fn unexpected(found: &Sexp, expected: impl Into<String>) -> SyntaxError {
    match found.unexpected(expected).problem() {
        Problem::Expected { expected, found: text } => {
            SyntaxError::expected(found.span(), expected, text.replace('(', "{").replace(')', "}"))
        }
        other => SyntaxError::new(found.span(), other.clone()),
    }
}
