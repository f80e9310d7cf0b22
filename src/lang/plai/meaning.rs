//! The meaning of a program, by way of the kernel.

use super::ast::Definition;
use super::{Exp, Expression, Program};
use crate::check::Meaning;
use crate::domain::deeper;
use crate::lang::kernel::{
    Denoted, Form, Handling, Input, Kind, Language, Operation, OperatorCheck, Options, Outcome,
    Passing, Scope, Term, hidden,
};
use crate::store::{Name, Operator, Relation};
use crate::syntax::{Problem, Span, SyntaxError, check_nesting, subtrees};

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
    resumes: false,
};

/// The one exception.
const THROW: &str = "throw";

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
    let is_counted = |e: Expression| matches!(e.form(), Exp::Function(..) | Exp::Call(..));
    let counts = program.definitions.iter().any(|definition| definition.parameters.len() != 1)
        || program.bodies().flat_map(subtrees).any(is_counted);
    let rules = Desugaring { passing: options.passing_in(&LANGUAGE), scope: options.scope, counts };
    if counts && (rules.passing, rules.scope) == (Passing::Denotation, Scope::Dynamic) {
        let construct = "a function of several arguments by denotation under dynamic scope";
        return Err(SyntaxError::new(None, Problem::Unsupported { construct }));
    }
    let mut functions = Vec::new();
    for Definition { name, parameters, body } in &program.definitions {
        functions.push((name.clone(), rules.function(parameters, desugar(body, rules, 0)?)));
    }
    let body = desugar(&program.body, rules, 0)?;
    let term = if functions.is_empty() { body } else { Form::Letrec(functions, body).into() };
    Denoted::new(None, &term, &LANGUAGE, options)
}

program!(Program: Input => Outcome, by meaning);

#[derive(Clone, Copy)]
struct Desugaring {
    passing: Passing,
    scope: Scope,
    /// Whether a call may have the wrong number of arguments.
    counts: bool,
}

/// Under dynamic scope a curried function would forget its first parameters. So there a call binds
/// these names to all but its last argument.
fn argument(position: usize) -> Name {
    hidden(&format!("argument {position}"))
}

impl Desugaring {
    /// {fun {x₁ … xₙ} e} = λx₁. … λxₙ. e, which says that it takes n arguments.
    fn function(self, parameters: &[Name], mut body: Term) -> Term {
        let first = match parameters {
            [] => &hidden("ignored"),
            [early @ .., last] if self.scope == Scope::Dynamic && !early.is_empty() => {
                let received = |(k, x): (_, &Name)| (x.clone(), Term::variable(&argument(k)));
                body = Form::Let(early.iter().enumerate().map(received).collect(), body).into();
                last
            }
            [first, rest @ ..] => {
                body = rest.iter().rfold(body, |body, x| Term::lambda(x, body));
                first
            }
        };
        Form::Function(parameters.len(), first.clone(), body).into()
    }

    /// {f e₁ … eₙ} = f e₁ … eₙ, where f must take n arguments.
    fn call(
        self,
        operator: &Expression,
        mut f: Term,
        mut operands: Vec<Term>,
        span: Option<Span>,
    ) -> Term {
        if self.counts {
            let name =
                if let Exp::Variable(name) = operator.form() { name.as_str() } else { "fun" };
            f = Operation::Takes(operands.len()).of(name, [f]).at(span);
        }
        let last = operands.pop().unwrap_or_else(|| Term::integer(0));
        if self.scope == Scope::Static || operands.is_empty() {
            return operands.into_iter().fold(f, |f, e| f.apply(e).at(span)).apply(last);
        }
        let (name, named) = (hidden("function"), (0..).map(argument).zip(operands));
        let call = Form::Let(named.collect(), Term::variable(&name).apply(last).at(span));
        Form::LetValue(vec![(name, f)], call.into()).into()
    }
}

/// A primitive evaluates all its operands before it checks any.
fn desugar(whole: &Expression, rules: Desugaring, nesting: usize) -> Result<Term, SyntaxError> {
    check_nesting(nesting, whole.span())?;
    let e = |part| deeper(|| desugar(part, rules, nesting + 1));
    // {with {x e} b} = {{fun {x} b} e}, but it never shares a location.
    let bind = if rules.passing == Passing::Reference { Form::LetValue } else { Form::Let };
    let term = match whole.form() {
        Exp::Integer(n) => Term::integer(n),
        Exp::Variable(x) => Term::variable(x),
        Exp::Add(a, b) => Operation::Arithmetic(Operator::Add).of("+", [e(a)?, e(b)?]),
        Exp::Subtract(a, b) => Operation::Arithmetic(Operator::Subtract).of("-", [e(a)?, e(b)?]),
        Exp::Multiply(a, b) => Operation::Arithmetic(Operator::Multiply).of("*", [e(a)?, e(b)?]),
        Exp::Divide(a, b) => Operation::Arithmetic(Operator::Divide).of("/", [e(a)?, e(b)?]),
        Exp::With(x, value, body) => bind(vec![(x.clone(), e(value)?)], e(body)?).into(),
        Exp::WithAll(bindings, body) => {
            let bindings = bindings.iter().map(|(x, value)| Ok((x.clone(), e(value)?)));
            bind(bindings.collect::<Result<_, SyntaxError>>()?, e(body)?).into()
        }
        Exp::Rec(x, value, body) => Form::Letrec(vec![(x.clone(), e(value)?)], e(body)?).into(),
        Exp::Fun(x, body) => rules.function(std::slice::from_ref(x), e(body)?),
        Exp::Function(xs, body) => rules.function(xs, e(body)?),
        Exp::Refun(x, body) => Form::Refun(x.clone(), e(body)?).into(),
        Exp::Application(f, operand) => rules.call(f, e(f)?, vec![e(operand)?], whole.span()),
        Exp::Call(f, operands) => {
            rules.call(f, e(f)?, operands.iter().map(e).collect::<Result<_, _>>()?, whole.span())
        }
        Exp::Throw => Form::Raise(THROW.into(), Term::integer(0)).into(),
        // The body jumps past the handler, unless it throws.
        Exp::Try(body, handler) => {
            let (end, caught) = (hidden("end"), Term::lambda(&hidden("thrown"), Term::integer(0)));
            let finish = Form::Jump(Term::variable(&end), e(body)?).into();
            let attempt = Form::Handle(Handling::Terminate, THROW.into(), caught, finish).into();
            Form::Label(end, Form::Sequence(attempt, e(handler)?).into()).into()
        }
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
