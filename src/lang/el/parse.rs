//! From s-expressions to EL's trees.

use super::print::{arithmetic_word, relational_word};
use super::{BoolExp, Condition, Dialect, Expression, Logical, NumExp, Program};
use crate::domain::deeper;
use crate::lang::calculator::{ORDERINGS, arity};
use crate::store::Operator;
use crate::syntax::{Parsed, Sexp, SyntaxError, sexp};

/// Reads `(el N NE)`, `(elm N NE)` or `(elmm NE)`. Words may be in any letter case.
///
/// # Errors
/// If the text is not in the grammar of the language that its head names.
pub fn parse(text: &str) -> Result<Program, SyntaxError> {
    program(&sexp::read_one(text, PROGRAM)?)
}

const PROGRAM: &str = "`(el N NE)`, `(elm N NE)` or `(elmm NE)`";

pub(super) fn program(whole: &Sexp) -> Parsed<Program> {
    let (dialect, count, body) = match whole.keyword().as_deref() {
        Some("elmm") => operands(whole, "(elmm NE)").map(|[e]| (Dialect::Elmm, None, e))?,
        Some("elm") => operands(whole, "(elm N NE)").map(|[n, e]| (Dialect::Elm, Some(n), e))?,
        Some("el") => operands(whole, "(el N NE)").map(|[n, e]| (Dialect::El, Some(n), e))?,
        _ => return Err(whole.unexpected(PROGRAM)),
    };
    Ok(Program { dialect, arity: count.map_or(Ok(0), arity)?, body: expression(body, dialect)? })
}

/// What follows the first word of a list, which must have as many parts as `pattern`.
fn operands<'a, const N: usize>(list: &'a Sexp, pattern: &str) -> Parsed<&'a [Sexp; N]> {
    let operands = list.list().and_then(|items| items.get(1..)?.try_into().ok());
    operands.ok_or_else(|| list.unexpected(format!("`{pattern}`")))
}

pub(super) fn expression(text: &Sexp, dialect: Dialect) -> Parsed<Expression> {
    let part = |part| deeper(|| expression(part, dialect));
    let needs = |least: Dialect, word| {
        let rule = || SyntaxError::invalid(text.span(), format!("`{dialect}` has no `{word}`"));
        (dialect >= least)
            .then_some(())
            .ok_or_else(|| rule().help(format!("write `({least} N …)`")))
    };
    let word = text.keyword().unwrap_or_default();
    let form = if let Some(n) = text.int() {
        NumExp::Constant(n.clone())
    } else if let Some(a) = Operator::ALL.into_iter().find(|&a| arithmetic_word(a) == word) {
        let [e, f] = operands(text, &format!("({word} NE NE)"))?;
        NumExp::Arithmetic(a, part(e)?, part(f)?)
    } else if word == "arg" {
        needs(Dialect::Elm, "arg")?;
        let [index] = operands(text, "(arg N)")?;
        NumExp::Argument(index.int().ok_or_else(|| index.unexpected("a numeral"))?.clone())
    } else if word == "if" {
        needs(Dialect::El, "if")?;
        let [b, e, f] = operands(text, "(if BE NE NE)")?;
        NumExp::If(condition(b)?, part(e)?, part(f)?)
    } else {
        let forms =
            "one is a numeral, or a list that starts with `arg`, `if` or one of `+ - * / %`";
        return Err(text.unexpected("a numerical expression").help(forms));
    };
    Ok(Expression::new(form).at(text.span()))
}

fn condition(text: &Sexp) -> Parsed<Condition> {
    let part = |part| deeper(|| condition(part));
    let number = |part| deeper(|| expression(part, Dialect::El));
    let word = text.keyword().unwrap_or_default();
    let form = if let Some(value) = text.word().and_then(|word| word.parse().ok()) {
        BoolExp::Constant(value)
    } else if let Some(r) = ORDERINGS.into_iter().find(|&r| relational_word(r) == word) {
        let [e, f] = operands(text, &format!("({word} NE NE)"))?;
        BoolExp::Compare(r, number(e)?, number(f)?)
    } else if word == "and" || word == "or" {
        let [b, c] = operands(text, &format!("({word} BE BE)"))?;
        BoolExp::Logical(if word == "and" { Logical::And } else { Logical::Or }, part(b)?, part(c)?)
    } else {
        let forms =
            "one is `true`, `false`, or a list that starts with `and`, `or` or one of `< = >`";
        return Err(text.unexpected("a boolean expression").help(forms));
    };
    Ok(Condition::new(form).at(text.span()))
}
