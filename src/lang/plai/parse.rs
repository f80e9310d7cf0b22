//! From s-expressions to programs.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::ast::Definition;
use super::{Exp, Expression, Program};
use crate::domain::deeper;
use crate::store::Name;
use crate::syntax::{
    Cursor, Datum, Node, Parsed, Problem, Sexp, SyntaxError, check_nesting, closest, sexp, subtrees,
};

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

/// The forms that courses add. Their words are variables in an application to one argument.
const EXTENSIONS: [(&str, &str); 4] = [
    ("/", "{/ a b}"),
    ("with*", "{with* {{name value} …} body}"),
    ("try", "{try body catch handler}"),
    ("throw", "{throw}"),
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
    let mut items = items.iter().map(Sexp::unquoted);
    let (mut definitions, mut defined) = (Vec::new(), BTreeSet::new());
    while let Some(item) = items.next() {
        let Some(("deffun", parts)) = headed(item) else {
            let body = expression(item, 0)?;
            return match items.next() {
                None => well_spelt(Program { definitions, body }),
                Some(extra) => Err(unexpected(extra, SyntaxError::END)
                    .help("a program has its definitions first, and then one expression")),
            };
        };
        let [header, body] = parts else { return Err(misshapen(item)) };
        let Some([name, parameters @ ..]) = header.list() else { return Err(misshapen(item)) };
        let (name, parameters) = (identifier(name)?, distinct(parameters)?);
        if !defined.insert(name.clone()) {
            return Err(SyntaxError::invalid(header.span(), format!("`{name}` is defined twice")));
        }
        definitions.push(Definition { name, parameters, body: expression(body, 0)? });
    }
    let mut end = Cursor::new(text.trim_end());
    end.eat_while(|_| true);
    Err(SyntaxError::expected(end.here(), "an expression", SyntaxError::END))
}

/// Refuses a call of a word that nothing binds and that is nearly a keyword, as in `{wiht {x 1} x}`.
fn well_spelt(program: Program) -> Parsed<Program> {
    let all = || program.bodies().flat_map(subtrees);
    let defined = program.definitions.iter().flat_map(|d| d.parameters.iter().chain([&d.name]));
    let bound: BTreeSet<_> =
        all().flat_map(|e| e.form().binds().0).chain(defined.cloned()).collect();
    for call in all() {
        let keywords = FORMS.iter().chain(&EXTENSIONS).map(|(keyword, _)| *keyword);
        if let Exp::Call(operator, _) = call.form()
            && let Exp::Variable(word) = operator.form()
            && !bound.contains(word)
            && let Some(keyword) = closest(word.as_str(), keywords.filter(|word| word.len() > 1))
        {
            let rule = format!("`{word}` is neither a keyword nor bound");
            let error = SyntaxError::invalid(operator.span(), rule);
            return Err(error.help(format!("did you mean `{keyword}`?")));
        }
    }
    Ok(program)
}

/// `nesting` counts the forms around it, once `{+ a b c}` and the like are written out.
fn expression(whole: &Sexp, nesting: usize) -> Parsed<Expression> {
    check_nesting(nesting, whole.span())?;
    let within = |forms, part| deeper(|| expression(part, nesting + forms));
    let (e, at) = (|part| within(1, part), |form| Expression::new(form).at(whole.span()));
    // {+ a b c} = {+ {+ a b} c}
    let chain = |form: fn(_, _) -> Exp, first, rest: &[Sexp]| {
        rest.iter()
            .zip((1..=rest.len()).rev())
            .try_fold(within(rest.len(), first)?, |a, (b, forms)| {
                Ok(at(form(a, deeper(|| expression(b, nesting + forms))?)))
            })
    };
    let form = match (whole.form(), headed(whole)) {
        (Datum::Int(n), _) => Exp::Integer(n.clone()),
        (Datum::Symbol(name), _) => Exp::Variable(name.clone()),
        (_, Some(("+", [a, rest @ ..]))) if !rest.is_empty() => return chain(Exp::Add, a, rest),
        (_, Some(("-", [a, b]))) => Exp::Subtract(e(a)?, e(b)?),
        (_, Some(("*" | "×", [a, rest @ ..]))) if !rest.is_empty() => {
            return chain(Exp::Multiply, a, rest);
        }
        (_, Some(("/", [a, b]))) => Exp::Divide(e(a)?, e(b)?),
        (_, Some((keyword @ ("with" | "with*"), [list, body])))
            if let Some(list) = list.list()
                && list.iter().all(|binding| binding.list().is_some()) =>
        {
            let bindings = list.iter().map(|binding| group::<2>(binding, whole));
            let bindings = bindings.collect::<Parsed<Vec<_>>>()?;
            if keyword == "with" && list.len() > 1 {
                let names = distinct(bindings.iter().map(|[name, _]| name))?.into_iter();
                let values = bindings.iter().map(|[_, value]| e(value));
                Exp::WithAll(names.zip(values.collect::<Parsed<Vec<_>>>()?).collect(), e(body)?)
            } else {
                // {with* {{x a} {y b}} e} = {with {x a} {with {y b} e}}
                let mut each = bindings.iter().enumerate();
                return each.try_rfold(within(list.len(), body)?, |body, (k, [name, value])| {
                    Ok(at(Exp::With(identifier(name)?, within(k + 1, value)?, body)))
                });
            }
        }
        (_, Some((keyword @ ("with" | "rec"), [binding, body]))) => {
            let [name, value] = group(binding, whole)?;
            let form = if keyword == "with" { Exp::With } else { Exp::Rec };
            form(identifier(name)?, e(value)?, e(body)?)
        }
        (_, Some(("fun", [parameters, body]))) => match parameters.list() {
            Some([parameter]) => Exp::Fun(identifier(parameter)?, e(body)?),
            Some(parameters) => Exp::Function(distinct(parameters)?, e(body)?),
            None => return Err(misshapen(whole)),
        },
        (_, Some(("refun", [parameters, body]))) => {
            let [parameter] = group(parameters, whole)?;
            Exp::Refun(identifier(parameter)?, e(body)?)
        }
        (_, Some(("if0", [test, zero, other]))) => Exp::If0(e(test)?, e(zero)?, e(other)?),
        (_, Some(("newbox", [value]))) => Exp::NewBox(e(value)?),
        (_, Some(("setbox", [target, value]))) => Exp::SetBox(e(target)?, e(value)?),
        (_, Some(("openbox", [target]))) => Exp::OpenBox(e(target)?),
        (_, Some(("seqn", [a, rest @ ..]))) if !rest.is_empty() => {
            return chain(Exp::Seqn, a, rest);
        }
        (_, Some(("try", [body, word, handler]))) if word.word().as_deref() == Some("catch") => {
            Exp::Try(e(body)?, e(handler)?)
        }
        (_, Some(("throw", []))) => Exp::Throw,
        (_, Some(("set", [name, value]))) => Exp::Set(identifier(name)?, e(value)?),
        (_, Some(("bindcc" | "withcc", [name, body]))) => Exp::Bindcc(identifier(name)?, e(body)?),
        (_, Some(("deffun", _))) => {
            let error = SyntaxError::invalid(whole.span(), "`deffun` comes before the expression");
            return Err(error.help("inside an expression, define a function with `rec` and `fun`"));
        }
        (Datum::List(items), _) => match items.as_slice() {
            [operator, operand] if shape(whole, &FORMS).is_none() => {
                Exp::Application(e(operator)?, e(operand)?)
            }
            [operator, operands @ ..] if any_shape(whole).is_none() => {
                Exp::Call(e(operator)?, operands.iter().map(e).collect::<Parsed<_>>()?)
            }
            _ => return Err(misshapen(whole)),
        },
    };
    Ok(at(form))
}

/// The word that a list starts with, and the rest of the list.
fn headed(list: &Sexp) -> Option<(&str, &[Sexp])> {
    let (head, rest) = list.list()?.split_first()?;
    Some((head.symbol()?.as_str(), rest))
}

/// How a list should be written, if it starts with a keyword.
fn shape(list: &Sexp, forms: &[(&str, &'static str)]) -> Option<&'static str> {
    let (head, _) = headed(list)?;
    forms.iter().find(|(keyword, _)| *keyword == head).map(|(_, shape)| *shape)
}

fn any_shape(list: &Sexp) -> Option<&'static str> {
    shape(list, &FORMS).or_else(|| shape(list, &EXTENSIONS))
}

/// The items of a list that is a part of the form `whole`.
fn group<'a, const N: usize>(list: &'a Sexp, whole: &Sexp) -> Parsed<&'a [Sexp; N]> {
    list.list().and_then(|items| items.try_into().ok()).ok_or_else(|| misshapen(whole))
}

fn identifier(word: &Sexp) -> Parsed<Name> {
    word.symbol().cloned().ok_or_else(|| unexpected(word, "a name"))
}

/// The names that one form binds, of which no two may be the same.
fn distinct<'a>(words: impl IntoIterator<Item = &'a Sexp>) -> Parsed<Vec<Name>> {
    let mut names = IndexSet::new();
    for word in words {
        if !names.insert(identifier(word)?) {
            return Err(SyntaxError::invalid(word.span(), format!("`{word}` is bound twice")));
        }
    }
    Ok(names.into_iter().collect())
}

fn misshapen(list: &Sexp) -> SyntaxError {
    unexpected(list, format!("`{}`", any_shape(list).unwrap_or("{function argument …}")))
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
