//! The meaning of a program, by way of the kernel.

use super::{Exp, Expression, Program};
use crate::check::Meaning;
use crate::domain::deeper;
use crate::lang::kernel::{
    Denoted, Form, Input, Kind, Language, Operation, OperatorCheck, Options, Outcome, Passing,
    Term, hidden,
};
use crate::store::{Operator, Relation};
use crate::syntax::{SyntaxError, check_nesting};

const LANGUAGE: Language = Language {
    passing: Passing::Value,
    operator_check: OperatorCheck::AfterOperand,
    type_error: None,
    noun: |kind| match kind {
        Kind::Integer => "a number",
        Kind::Procedure => "a function",
        Kind::Cell => "a box",
        other => other.noun(),
    },
    kinds: &[Kind::Integer, Kind::Procedure, Kind::Cell],
};

/// The meaning of a program, by value and under static scope. Its value is applied to any
/// arguments in the input.
///
/// # Errors
/// If the program is nested too deeply.
pub fn meaning(program: &Program) -> Result<Meaning<Input, Outcome>, SyntaxError> {
    meaning_with(program, &Options::new())
}

/// [`meaning`], with another passing mechanism or scope rule, or with more primitives.
///
/// # Errors
/// As for [`meaning`].
pub fn meaning_with(
    program: &Program,
    options: &Options,
) -> Result<Meaning<Input, Outcome>, SyntaxError> {
    Ok(denote(program, options)?.meaning())
}

pub(crate) fn denote(program: &Program, options: &Options) -> Result<Denoted, SyntaxError> {
    let passing = options.passing_in(&LANGUAGE);
    let mut functions = Vec::new();
    for definition in &program.definitions {
        let body = desugar(&definition.body, passing, 0)?;
        functions.push((definition.name.clone(), Term::lambda(&definition.parameter, body)));
    }
    let body = desugar(&program.body, passing, 0)?;
    let term = if functions.is_empty() { body } else { Form::Letrec(functions, body).into() };
    Denoted::new(None, &term, &LANGUAGE, options)
}

program!(Program: Input => Outcome, by meaning);

/// A primitive evaluates all its operands before it checks any.
fn desugar(whole: &Expression, passing: Passing, nesting: usize) -> Result<Term, SyntaxError> {
    check_nesting(nesting, whole.span())?;
    let e = |part| deeper(|| desugar(part, passing, nesting + 1));
    let term = match whole.form() {
        Exp::Integer(n) => Term::integer(n),
        Exp::Variable(x) => Term::variable(x),
        Exp::Add(a, b) => Operation::Arithmetic(Operator::Add).of("+", [e(a)?, e(b)?]),
        Exp::Subtract(a, b) => Operation::Arithmetic(Operator::Subtract).of("-", [e(a)?, e(b)?]),
        Exp::Multiply(a, b) => Operation::Arithmetic(Operator::Multiply).of("*", [e(a)?, e(b)?]),
        // {with {x e} b} = {{fun {x} b} e}, but it never shares a location.
        Exp::With(x, value, body) => {
            let bind = if passing == Passing::Reference { Form::LetValue } else { Form::Let };
            bind(vec![(x.clone(), e(value)?)], e(body)?).into()
        }
        Exp::Rec(x, value, body) => Form::Letrec(vec![(x.clone(), e(value)?)], e(body)?).into(),
        Exp::Fun(x, body) => Term::lambda(x, e(body)?),
        Exp::Refun(x, body) => Form::Refun(x.clone(), e(body)?).into(),
        Exp::Application(operator, operand) => e(operator)?.apply(e(operand)?),
        Exp::If0(test, zero, other) => {
            let is_zero =
                Operation::Relation(Relation::Equal).of("if0", [e(test)?, Term::integer(0)]);
            Form::If(is_zero.at(test.span()), e(zero)?, e(other)?).into()
        }
        Exp::NewBox(value) => Operation::NewCell.of("newbox", [e(value)?]),
        Exp::SetBox(target, value) => Operation::Update.of("setbox", [e(target)?, e(value)?]),
        Exp::OpenBox(target) => Operation::Fetch.of("openbox", [e(target)?]),
        Exp::Seqn(first, second) => Form::Sequence(e(first)?, e(second)?).into(),
        Exp::Set(x, value) => Form::Assign(x.clone(), e(value)?).into(),
        // A continuation is a function that never returns.
        Exp::Bindcc(k, body) => {
            let label = hidden("continuation");
            let body = Form::LetValue(vec![(k.clone(), Term::escape(&label))], e(body)?);
            Form::Label(label, body.into()).into()
        }
    };
    Ok(term.at(whole.span()))
}
