//! From s-expressions to programs. Case is ignored.

use super::keywords::{in_the_draft, keyword, may_be_hidden};
use super::library::is_primitive;
use super::{Binding, Dialect, Exp, Expression, Program};
use crate::domain::deeper;
use crate::store::Name;
use crate::syntax::{Cursor, Datum, Parsed, Sexp, SyntaxError, sexp};

/// Reads a program of FL or FLK.
///
/// # Errors
/// If the text is not one.
pub fn parse(text: &str) -> Result<Program, SyntaxError> {
    parse_as(Dialect::Fl, text)
}

/// Reads a program of any dialect.
///
/// The head may be left out, with the parameters: one expression among some definitions will do.
///
/// # Errors
/// If the text is not one.
pub fn parse_as(dialect: Dialect, text: &str) -> Result<Program, SyntaxError> {
    let all = sexp::read(text)?;
    let head = all.first().and_then(Sexp::keyword);
    let (formals, items) = match (head.as_deref(), all.first().and_then(Sexp::list), dialect) {
        (Some("program"), Some([_, items @ ..]), Dialect::Hoopla) => (Vec::new(), items),
        (Some("program"), ..) => {
            let refusal = all[0].unexpected("`(fl (name …) body definition …)`");
            return Err(refusal.help("`program` heads HOOPLA, whose files end in `.hoopla`"));
        }
        (Some("fl" | "flk"), _, Dialect::Hoopla) => {
            return Err(all[0].unexpected("`(program body definition …)`"));
        }
        (Some("fl" | "flk"), Some([_, formals, items @ ..]), _) => (names(formals)?, items),
        (Some("fl" | "flk"), ..) => {
            return Err(all[0].unexpected("`(fl (name …) body definition …)`"));
        }
        _ => (Vec::new(), &all[..]),
    };
    if let (Some("fl" | "flk" | "program"), Some(extra)) = (head.as_deref(), all.get(1)) {
        return Err(extra.unexpected(SyntaxError::END));
    }
    let starts = |item: &Sexp, word| item.keyword().as_deref() == Some(word);
    let defined = items.iter().filter(|item| starts(item, "define")).flat_map(definition);
    let mut bound = formals.iter().cloned().chain(defined.map(|definition| definition.0));
    let has_def = dialect != Dialect::Hoopla && bound.all(|name| name.as_str() != "def");
    let (definitions, bodies): (Vec<_>, Vec<_>) =
        items.iter().partition(|item| starts(item, "define") || (has_def && starts(item, "def")));
    let body = match bodies[..] {
        [body] => body,
        [_, extra, ..] => return Err(extra.unexpected("a definition, for a program has one body")),
        [] => {
            let place = all.first().map_or(Some(Cursor::new(text).here()), Sexp::span);
            return Err(SyntaxError::expected(place, "an expression to evaluate", "none"));
        }
    };
    let definitions = definitions.into_iter().map(definition).collect::<Result<Vec<_>, _>>()?;
    let bound = formals.iter().chain(definitions.iter().map(|definition| &definition.0));
    let parser = Parser { dialect, hidden: Vec::new() }.under(bound);
    let define = |(name, parameters, value): (Name, Option<Vec<Name>>, &Sexp)| {
        let body = parser.under(parameters.iter().flatten()).expression(value)?;
        let lambda = |names| Expression::new(Exp::Lambda(names, body.clone())).at(value.span());
        Ok((name, parameters.map_or_else(|| body.clone(), lambda)))
    };
    Ok(Program {
        dialect,
        has_library: head.as_deref() != Some("flk"),
        formals,
        body: parser.expression(body)?,
        definitions: definitions.into_iter().map(define).collect::<Result<_, SyntaxError>>()?,
    })
}

/// `(define I E)` or `(define (I I*) E)`
fn definition(sexp: &Sexp) -> Parsed<(Name, Option<Vec<Name>>, &Sexp)> {
    let Some([_, target, value]) = sexp.list() else {
        let word = sexp.keyword().unwrap_or_default();
        return Err(sexp.unexpected(format!("`({word} name value)`")));
    };
    match target.list() {
        Some([first, rest @ ..]) => Ok((name(first)?, Some(each(rest, name)?), value)),
        _ => Ok((name(target)?, None, value)),
    }
}

fn each<'a, T>(items: &'a [Sexp], read: impl FnMut(&'a Sexp) -> Parsed<T>) -> Parsed<Vec<T>> {
    items.iter().map(read).collect()
}

fn name(sexp: &Sexp) -> Parsed<Name> {
    let word = sexp.word().filter(|word| !word.starts_with('#'));
    word.map(Name::from).ok_or_else(|| sexp.unexpected("a name"))
}

fn names(sexp: &Sexp) -> Parsed<Vec<Name>> {
    let refusal = || sexp.unexpected("a list of names, as in `(x y)` or `()`");
    each(sexp.list().ok_or_else(refusal)?, name)
}

/// `(a b)`, described to the user as `what`.
fn couple<'a>(sexp: &'a Sexp, what: &str) -> Parsed<(&'a Sexp, &'a Sexp)> {
    if let Some([a, b]) = sexp.list() { Ok((a, b)) } else { Err(sexp.unexpected(what)) }
}

/// The names of `(I E)*`, and their expressions, which are not yet read.
fn bindings(items: &[Sexp]) -> Parsed<(Vec<Name>, Vec<&Sexp>)> {
    let binding =
        |item| couple(item, "`(name value)`").and_then(|(x, value)| Ok((name(x)?, value)));
    Ok(each(items, binding)?.into_iter().unzip())
}

/// A literal, or a word as `other` takes it.
fn atom(sexp: &Sexp, other: fn(Name) -> Exp) -> Parsed<Exp> {
    Ok(match (sexp.int(), sexp.word().as_deref()) {
        (Some(n), _) => Exp::Integer(n.clone()),
        (_, Some("#u")) => Exp::Unit,
        (_, Some("#t" | "#true")) => Exp::Boolean(true),
        (_, Some("#f" | "#false")) => Exp::Boolean(false),
        _ => other(name(sexp).map_err(|_| sexp.unexpected("`#t`, `#f`, `#u` or a name"))?),
    })
}

fn quotation(sexp: &Sexp) -> Parsed<Exp> {
    let element = |item: &Sexp| Ok(Expression::new(deeper(|| quotation(item))?).at(item.span()));
    match sexp.list() {
        Some(items) => each(items, element).map(Exp::List),
        None => atom(sexp, Exp::Symbol),
    }
}

#[derive(Clone)]
struct Parser {
    dialect: Dialect,
    /// The keywords that variables hide here.
    hidden: Vec<Name>,
}

impl Parser {
    /// The parser for the scope of some names.
    fn under<'a>(&self, names: impl IntoIterator<Item = &'a Name>) -> Self {
        let mut inner = self.clone();
        for name in names {
            if may_be_hidden(name.as_str()) && !inner.hidden.contains(name) {
                inner.hidden.push(name.clone());
            }
        }
        inner
    }

    fn expression(&self, sexp: &Sexp) -> Parsed<Expression> {
        let form = match sexp.form() {
            Datum::List(items) => deeper(|| self.compound(sexp, items))?,
            _ => atom(sexp, Exp::Variable)?,
        };
        Ok(Expression::new(form).at(sexp.span()))
    }

    fn expressions(&self, items: &[Sexp]) -> Parsed<Vec<Expression>> {
        each(items, |item| self.expression(item))
    }

    fn bind(&self, names: Vec<Name>, values: Vec<&Sexp>) -> Parsed<Vec<Binding>> {
        let values = values.into_iter().map(|value| self.expression(value));
        names.into_iter().zip(values).map(|(name, value)| Ok((name, value?))).collect()
    }

    fn compound(&self, sexp: &Sexp, items: &[Sexp]) -> Parsed<Exp> {
        let [first, rest @ ..] = items else {
            return Err(sexp
                .unexpected("an expression")
                .help("the empty list is `(list)` or `'()`"));
        };
        let word = first.word().unwrap_or_default();
        let is_hidden = self.hides(&word);
        if !is_hidden
            && self.dialect != Dialect::Hoopla
            && let Some(form) = self.published(&word, rest, sexp)?
        {
            return Ok(form);
        }
        match keyword(&word).filter(|(family, _)| family.is_in(self.dialect) && !is_hidden) {
            Some((_, shape)) => self
                .form(&word, rest, sexp)?
                .ok_or_else(|| sexp.unexpected(format!("`({word}{shape})`"))),
            None if word == "define" => {
                let rule = "a definition cannot be inside an expression";
                let advice =
                    "definitions follow the program's body; `let` and `letrec` make local ones";
                Err(SyntaxError::invalid(sexp.span(), rule).help(advice))
            }
            None => Ok(Exp::Apply(self.expression(first)?, self.expressions(rest)?)),
        }
    }

    fn hides(&self, word: &str) -> bool {
        self.hidden.iter().any(|name| name.as_str() == word)
    }

    /// The form that the published book writes so. With another shape, the list is an application.
    fn published(&self, word: &str, rest: &[Sexp], whole: &Sexp) -> Parsed<Option<Exp>> {
        let is_name = |sexp| name(sexp).is_ok();
        let fits = match (word, rest) {
            ("lam", [x, _]) | ("sym", [x]) | ("prim", [x, ..]) | ("recur", [x, _, _]) => is_name(x),
            ("abs", [xs, _]) => names(xs).is_ok(),
            ("app", [_, _]) => true,
            _ => false,
        };
        match (in_the_draft(word).filter(|_| fits), word.strip_prefix('@')) {
            // Under a variable `proc`, this must print as a `lambda`.
            (Some("proc"), _) if self.hides("proc") => {
                let x = [name(&rest[0])?];
                Ok(Some(Exp::Lambda(x.to_vec(), self.under(&x).expression(&rest[1])?)))
            }
            (Some(draft), _) => self.form(draft, rest, whole),
            (_, Some(name)) if is_primitive(name, self.dialect) => {
                Ok(Some(Exp::Primop(name.into(), self.expressions(rest)?)))
            }
            _ => Ok(None),
        }
    }

    /// The form that `word` starts, unless `rest` has the wrong shape.
    fn form(&self, word: &str, rest: &[Sexp], whole: &Sexp) -> Parsed<Option<Exp>> {
        let e = |sexp| self.expression(sexp);
        let within = |names: &[Name], sexp| self.under(names).expression(sexp);
        Ok(Some(match (word, rest) {
            ("symbol", [x]) => Exp::Symbol(name(x)?),
            ("error", [x]) => Exp::Error(name(x)?),
            ("quote", [datum]) if self.dialect == Dialect::Hoopla && datum.list().is_some() => {
                return Err(datum.unexpected("a symbol").help("HOOPLA has no lists"));
            }
            ("quote", [datum]) => quotation(datum)?,
            ("primop", [x, all @ ..]) => Exp::Primop(name(x)?, self.expressions(all)?),
            ("proc", [x, body]) => Exp::Proc(name(x)?, within(&[name(x)?], body)?),
            ("rec", [x, body]) => Exp::Rec(name(x)?, within(&[name(x)?], body)?),
            ("label", [x, body]) => Exp::Label(name(x)?, within(&[name(x)?], body)?),
            ("lambda", [xs, body]) => Exp::Lambda(names(xs)?, within(&names(xs)?, body)?),
            ("call", [a, b]) => Exp::Call(e(a)?, e(b)?),
            ("if", [a, b, c]) => Exp::If(e(a)?, e(b)?, e(c)?),
            ("pair", [a, b]) => Exp::Pair(e(a)?, e(b)?),
            ("list", all) => Exp::List(self.expressions(all)?),
            ("scand", all) => Exp::Scand(self.expressions(all)?),
            ("scor", all) => Exp::Scor(self.expressions(all)?),
            ("begin", all) => Exp::Begin(self.expressions(all)?),
            ("cond", [clauses @ .., last]) => self.cond(clauses, last)?,
            ("let" | "letrec" | "let*", [_, _]) | ("let", [_, _, _]) => {
                return self.local(word, rest, whole);
            }
            ("record", fields) => {
                let (names, values) = bindings(fields)?;
                Exp::Record(self.bind(names, values)?)
            }
            ("recordrec", fields) => {
                let (names, values) = bindings(fields)?;
                Exp::Recordrec(self.under(&names).bind(names, values)?)
            }
            ("select", [x, a]) => Exp::Select(name(x)?, e(a)?),
            ("override", [a, b]) => Exp::Override(e(a)?, e(b)?),
            ("conceal", [xs, a]) => Exp::Conceal(names(xs)?, e(a)?),
            ("restrict", [xs, a]) => Exp::Restrict(names(xs)?, e(a)?),
            ("with-fields", [xs, a, b]) => {
                Exp::WithFields(names(xs)?, e(a)?, within(&names(xs)?, b)?)
            }
            ("rename", [couples, a]) => {
                let Some(couples) = couples.list() else { return Ok(None) };
                let read =
                    |item| couple(item, "`(old new)`").and_then(|(a, b)| Ok((name(a)?, name(b)?)));
                Exp::Rename(each(couples, read)?, e(a)?)
            }
            ("cell", [a]) => Exp::Cell(e(a)?),
            ("set!", [x, a]) => Exp::Set(name(x)?, e(a)?),
            ("jump", [a, b]) => Exp::Jump(e(a)?, e(b)?),
            ("raise", [x, a]) => Exp::Raise(name(x)?, e(a)?),
            ("trap", [x, a, b]) => Exp::Trap(name(x)?, e(a)?, e(b)?),
            ("handle", [x, a, b]) => Exp::Handle(name(x)?, e(a)?, e(b)?),
            ("method", [m, xs, body]) => match names(xs)?.split_first() {
                Some((receiver, xs)) => {
                    Exp::Method(name(m)?, receiver.clone(), xs.into(), e(body)?)
                }
                None => return Ok(None),
            },
            ("object", all) | ("object-compose", all @ [_, _]) | ("null-object", all @ []) => {
                Exp::Object(self.expressions(all)?)
            }
            ("class", [xs, all @ ..]) => Exp::Class(names(xs)?, self.expressions(all)?),
            ("send", [m, a, all @ ..]) => Exp::Send(name(m)?, e(a)?, self.expressions(all)?),
            _ => return Ok(None),
        }))
    }

    fn cond(&self, clauses: &[Sexp], last: &Sexp) -> Parsed<Exp> {
        let is_else = |test: &Sexp| test.word().as_deref() == Some("else");
        let clause = |clause| match couple(clause, "`(test action)`")? {
            (test, _) if is_else(test) => {
                Err(SyntaxError::invalid(test.span(), "`else` must be the last clause"))
            }
            (test, action) => Ok((self.expression(test)?, self.expression(action)?)),
        };
        let clauses = each(clauses, clause)?;
        match last.list() {
            Some([test, action]) if is_else(test) => {
                Ok(Exp::Cond(clauses, self.expression(action)?))
            }
            _ => Err(last.unexpected("a last clause `(else action)`")),
        }
    }

    /// `let` and `letrec`; and `let*` and the named `let`, which are read as what they stand for.
    fn local(&self, word: &str, rest: &[Sexp], whole: &Sexp) -> Parsed<Option<Exp>> {
        let (label, list, body) = match rest {
            [list, body] => (None, list, body),
            [label, list, body] if label.symbol().is_some() && self.dialect != Dialect::Hoopla => {
                (Some(name(label)?), list, body)
            }
            _ => return Ok(None),
        };
        let Some(list) = list.list() else { return Ok(None) };
        let (names, values) = bindings(list)?;
        let inner = self.under(names.iter().chain(&label));
        let (body, at) = (inner.expression(body)?, |form| Expression::new(form).at(whole.span()));
        Ok(Some(match (word, label) {
            ("letrec", _) => Exp::Letrec(inner.bind(names, values)?, body),
            ("let*", _) => {
                let (mut parser, mut lets) = (self.clone(), Vec::new());
                for (name, value) in names.into_iter().zip(values) {
                    let value = parser.expression(value)?;
                    parser = parser.under([&name]);
                    lets.push((name, value));
                }
                let nest = |body, binding| at(Exp::Let(vec![binding], body));
                lets.into_iter().rev().fold(body, nest).form().clone()
            }
            (_, Some(label)) => {
                let operands = values.into_iter().map(|value| self.expression(value));
                let procedure = at(Exp::Rec(label, at(Exp::Lambda(names, body))));
                Exp::Apply(procedure, operands.collect::<Result<_, _>>()?)
            }
            (_, None) => Exp::Let(self.bind(names, values)?, body),
        }))
    }
}
