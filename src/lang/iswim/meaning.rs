//! The meaning of a program, by way of the kernel.

use super::exceptions::Exceptions;
use super::{Binary, Exp, Expression, Keyword, Pat, Pattern, Unary};
use crate::check::Meaning;
use crate::domain::deeper;
use crate::lang::kernel::{
    Denoted, Form, Input, Kind, Language, Operation, OperatorCheck, Options, Outcome, Passing,
    Term, hidden,
};
use crate::store::{Name, Operator, Relation};
use crate::syntax::{SyntaxError, check_nesting};

const LANGUAGE: Language = Language {
    passing: Passing::Value,
    operator_check: OperatorCheck::BeforeOperand,
    type_error: Some("typeerror"),
    noun: |kind| match kind {
        Kind::Procedure => "a function",
        Kind::Cell => "a reference",
        other => other.noun(),
    },
    kinds: &[
        Kind::Integer,
        Kind::Boolean,
        Kind::Procedure,
        Kind::Tuple,
        Kind::Alternative,
        Kind::Cell,
        Kind::Continuation,
    ],
    resumes: false,
};

/// The meaning of a program, under eager evaluation and static scope. Its value is applied to
/// any arguments in the input.
///
/// # Errors
/// If the program is nested too deeply.
pub fn meaning(program: &Expression) -> Result<Meaning<Input, Outcome>, SyntaxError> {
    meaning_with(program, &Options::new())
}

/// [`meaning`], with another passing mechanism or scope rule, or with more primitives. Passing by
/// name is the book's normal-order evaluation, and by need its lazy evaluation.
///
/// # Errors
/// As for [`meaning`].
pub fn meaning_with(
    program: &Expression,
    options: &Options,
) -> Result<Meaning<Input, Outcome>, SyntaxError> {
    Ok(denote(program, options)?.meaning())
}

pub(crate) fn denote(program: &Expression, options: &Options) -> Result<Denoted, SyntaxError> {
    let (passing, exceptions) = (options.passing_in(&LANGUAGE), Exceptions::of(program));
    let term = Desugaring { passing, exceptions, nesting: 0, names: 0 }.expression(program)?;
    Denoted::new(None, &exceptions.around(term), &LANGUAGE, options)
}

program!(Expression: Input => Outcome, by meaning);

type Desugared<T = Term> = Result<T, SyntaxError>;
type Bindings = Vec<(Name, Term)>;

struct Desugaring {
    passing: Passing,
    exceptions: Exceptions,
    nesting: usize,
    /// How many fresh names have been made.
    names: usize,
}

pub(super) fn skip() -> Term {
    Form::Tuple(Vec::new()).into()
}

fn boolean(b: bool) -> Term {
    Form::Boolean(b).into()
}

fn field(tuple: &Name, k: usize, taken_by: &str) -> Term {
    Operation::Component(k).of(taken_by, [Term::variable(tuple)])
}

impl Desugaring {
    fn fresh(&mut self) -> Name {
        self.names += 1;
        hidden(&self.names.to_string())
    }

    fn expression(&mut self, e: &Expression) -> Desugared {
        check_nesting(self.nesting, e.span())?;
        let is_in_a_row = matches!(e.form(), Exp::Binary(..) | Exp::Unary(Unary::Field(_), _));
        self.nesting += usize::from(!is_in_a_row);
        let term = deeper(|| self.form(e))?;
        self.nesting -= usize::from(!is_in_a_row);
        Ok(term.at(e.span()))
    }

    fn form(&mut self, whole: &Expression) -> Desugared {
        Ok(match whole.form() {
            Exp::Integer(n) => Term::integer(n),
            Exp::Variable(x) => Term::variable(x),
            Exp::Keyword(word) => keyword(*word),
            Exp::Unary(operation, e) => {
                let e = self.expression(e)?;
                self.unary(*operation, e)
            }
            Exp::Binary(operation, left, right) => self.binary(*operation, left, right)?,
            Exp::If(test, yes, no) => {
                Form::If(self.expression(test)?, self.expression(yes)?, self.expression(no)?).into()
            }
            Exp::Abstraction(pattern, body) => match pattern.form() {
                Pat::Variable(x) => Term::lambda(x, self.expression(body)?),
                // λp. e = λv. let p ≡ v in e
                Pat::Tuple(_) => {
                    let v = self.fresh();
                    Term::lambda(&v, self.define(vec![(pattern, Term::variable(&v))], body)?)
                }
            },
            Exp::Tuple(fields) => {
                let fields = fields.iter().map(|e| self.expression(e));
                Form::Tuple(fields.collect::<Desugared<_>>()?).into()
            }
            // sumcase @k z of (e₀, …) = eₖ z
            Exp::Sumcase(e, branches) => {
                let (e, z) = (self.expression(e)?, self.fresh());
                let branches = branches.iter().map(|branch| {
                    let applied = self.expression(branch)?.apply(Term::variable(&z));
                    Ok((z.clone(), applied.at(branch.span())))
                });
                Form::Case(e, branches.collect::<Desugared<_>>()?).into()
            }
            Exp::Listcase(list, empty, other) => self.listcase(list, empty, other)?,
            Exp::Let(definitions, body) => {
                let definitions = self.right_sides(definitions)?;
                self.define(definitions, body)?
            }
            Exp::Letrec(definitions, body) => {
                let (mut parts, mut variables) = (Vec::new(), Vec::new());
                for (pattern, value) in self.right_sides(definitions)? {
                    match pattern.form() {
                        Pat::Variable(x) => variables.push((x.clone(), value)),
                        Pat::Tuple(_) => {
                            self.take_apart(pattern, value, &mut parts, &mut variables)
                        }
                    }
                }
                parts.append(&mut variables);
                Form::Letrec(parts, self.expression(body)?).into()
            }
            // newvar v := e in e′ = let v ≡ mkref e in e′, with one reference in normal order too
            Exp::NewVar(v, first, body) => {
                let reference = Operation::NewCell.of("newvar", [self.expression(first)?]);
                Form::LetValue(vec![(v.clone(), reference)], self.expression(body)?).into()
            }
            // while e do e′ = letrec w ≡ λ⟨⟩. if e then e′; w ⟨⟩ else skip in w ⟨⟩
            Exp::While(test, body) => {
                let w = self.fresh();
                let again = || Term::variable(&w).apply(Term::integer(0)).at(test.span());
                let turn = Form::Sequence(self.expression(body)?, again());
                let step = Term::new(Form::If(self.expression(test)?, turn.into(), skip()));
                let function = Term::lambda(&hidden("turn"), step.at(test.span()));
                Form::Letrec(vec![(w.clone(), function)], again()).into()
            }
            Exp::Handle(v, handler, body) => {
                let (handler, body) = (self.expression(handler)?, self.expression(body)?);
                self.exceptions.handle(v, handler, body, whole.span())
            }
        })
    }

    fn unary(&mut self, operation: Unary, e: Term) -> Term {
        let (name, span) = (operation.symbol(), e.span());
        let v = self.fresh();
        let value = || Term::variable(&v);
        let function = |e| Operation::Expect(Kind::Procedure).of(name, [e]).at(span);
        match operation {
            Unary::Negate => {
                Operation::Arithmetic(Operator::Subtract).of(name, [Term::integer(0), e])
            }
            Unary::Not => Operation::Not.of(name, [e]),
            Unary::Field(k) => Operation::Component(k).of(&format!(".{k}"), [e]),
            Unary::Tag(k) => Form::Alternative(k, e).into(),
            // ⟦callcc e⟧ η κ = ⟦e⟧ η (λf. f κ κ)
            Unary::Callcc => Form::Label(v.clone(), function(e).apply(value()).at(span)).into(),
            Unary::MkRef => Operation::NewCell.of(name, [e]),
            Unary::Val => Operation::Fetch.of(name, [e]),
            Unary::Raise => self.exceptions.raise(e),
            // A boolean is written as it is read: as 1 or 0.
            Unary::Write => {
                let digit = Form::If(value(), Term::integer(1), Term::integer(0)).into();
                let is_boolean = Operation::Is(Kind::Boolean).of(name, [value()]);
                let item = Form::If(is_boolean, digit, value()).into();
                let written = Form::Sequence(Operation::Write.of(name, [item]).at(span), value());
                Form::LetValue(vec![(v.clone(), e)], written.into()).into()
            }
            // rec e = e (rec e)
            Unary::Rec => {
                let point = self.fresh();
                let unfolded = value().apply(Term::variable(&point)).at(span);
                let least = Form::Letrec(vec![(point.clone(), unfolded)], Term::variable(&point));
                Form::LetValue(vec![(v.clone(), function(e))], Term::new(least).at(span)).into()
            }
        }
    }

    fn binary(&mut self, operation: Binary, left: &Expression, right: &Expression) -> Desugared {
        let (name, a, b) = (operation.symbol(), self.expression(left)?, self.expression(right)?);
        // The left operand is checked before the right one starts, which a constant cannot show.
        let checked = |kind, a| match (kind, left.form(), right.form()) {
            (_, _, Exp::Integer(_))
            | (Kind::Integer, Exp::Integer(_) | Exp::Binary(Binary::Arithmetic(_), ..), _) => a,
            _ => Operation::Expect(kind).of(name, [a]).at(left.span()),
        };
        let connective =
            |table, a, b| Operation::Connective(table).of(name, [checked(Kind::Boolean, a), b]);
        let is_eager = self.passing.is_strict();
        Ok(match operation {
            Binary::Apply => a.apply(b),
            Binary::Throw => Form::Jump(a, b).into(),
            Binary::Arithmetic(operator) => {
                Operation::Arithmetic(operator).of(name, [checked(Kind::Integer, a), b])
            }
            Binary::Compare(relation) => {
                Operation::Relation(relation).of(name, [checked(Kind::Integer, a), b])
            }
            Binary::SameRef => Operation::Same(Kind::Cell).of(name, [checked(Kind::Cell, a), b]),
            Binary::And if is_eager => connective(|p, q| p && q, a, b),
            Binary::Or if is_eager => connective(|p, q| p || q, a, b),
            Binary::Implies if is_eager => connective(|p, q| !p || q, a, b),
            Binary::Iff => connective(|p, q| p == q, a, b),
            // In normal order these are conditionals.
            Binary::And => Form::If(a, b, boolean(false)).into(),
            Binary::Or => Form::If(a, boolean(true), b).into(),
            Binary::Implies => Form::If(a, b, boolean(true)).into(),
            // e :: e′ = @1 ⟨e, e′⟩
            Binary::Cons => Form::Alternative(1, Form::Tuple(vec![a, b]).into()).into(),
            Binary::Assign => Operation::Update.of(name, [checked(Kind::Cell, a), b]),
            Binary::Sequence => Form::Sequence(a, b).into(),
        })
    }

    /// listcase e of (e₀, e₁) = sumcase e of (λ⟨⟩. e₀, λ⟨x, y⟩. e₁ x y)
    fn listcase(&mut self, list: &Expression, empty: &Expression, other: &Expression) -> Desugared {
        let (pair, x, y) = (self.fresh(), self.fresh(), self.fresh());
        let [head, tail] = [0, 1].map(|k| field(&pair, k, "listcase").at(list.span()));
        // Under dynamic scope, applying λp. λq. e twice would lose p.
        let nonempty = if let Exp::Abstraction(p, inner) = other.form()
            && let Exp::Abstraction(q, body) = inner.form()
        {
            self.define(vec![(p, head), (q, tail)], body)?
        } else {
            let apply = |f: Term, operand| f.apply(Term::variable(operand)).at(other.span());
            let applied = [&x, &y].into_iter().fold(self.expression(other)?, apply);
            Form::Let(vec![(x, head), (y, tail)], applied).into()
        };
        let branches = vec![(pair.clone(), self.expression(empty)?), (pair, nonempty)];
        Ok(Form::Case(self.expression(list)?, branches).into())
    }

    fn right_sides<'a>(
        &mut self,
        definitions: &'a [(Pattern, Expression)],
    ) -> Desugared<Vec<(&'a Pattern, Term)>> {
        definitions.iter().map(|(pattern, e)| Ok((pattern, self.expression(e)?))).collect()
    }

    /// let p₀ ≡ e₀, … in e = (λp₀. … e) e₀ …
    ///
    /// Each pattern is matched before the next right side starts, and no right side sees a pattern.
    fn define(&mut self, definitions: Vec<(&Pattern, Term)>, body: &Expression) -> Desugared {
        let (mut parts, mut variables) = (Vec::new(), Vec::new());
        let is_plain = definitions.iter().all(|(p, _)| matches!(p.form(), Pat::Variable(_)));
        for (pattern, value) in definitions {
            match pattern.form() {
                Pat::Variable(x) if is_plain => variables.push((x.clone(), value)),
                _ => self.take_apart(pattern, value, &mut parts, &mut variables),
            }
        }
        let body = Form::Let(variables, self.expression(body)?).into();
        Ok(parts.into_iter().rfold(body, |body, part| Form::Let(vec![part], body).into()))
    }

    /// Names `value` and each part of it that the pattern selects, and binds the variables to those.
    fn take_apart(
        &mut self,
        pattern: &Pattern,
        value: Term,
        parts: &mut Bindings,
        variables: &mut Bindings,
    ) {
        let whole = self.fresh();
        parts.push((whole.clone(), value));
        match pattern.form() {
            Pat::Variable(x) => {
                variables.push((x.clone(), Term::variable(&whole).at(pattern.span())))
            }
            Pat::Tuple(patterns) => {
                for (k, part) in patterns.iter().enumerate() {
                    let selected = field(&whole, k, "⟨…⟩").at(pattern.span());
                    deeper(|| self.take_apart(part, selected, parts, variables));
                }
            }
        }
    }
}

fn keyword(word: Keyword) -> Term {
    let name = word.symbol();
    match word {
        Keyword::True => boolean(true),
        Keyword::False => boolean(false),
        // nil = @0 ⟨⟩
        Keyword::Nil => Form::Alternative(0, skip()).into(),
        Keyword::Skip => skip(),
        Keyword::Error | Keyword::TypeError => Form::Error(name.into()).into(),
        Keyword::ReadInt => Operation::Read.of(name, []),
        Keyword::ReadBool => Operation::Relation(Relation::NotEqual)
            .of(name, [Operation::Read.of(name, []), Term::integer(0)]),
        // mkexception = mkref ⟨⟩
        Keyword::MkException => Operation::NewCell.of(name, [skip()]),
    }
}
