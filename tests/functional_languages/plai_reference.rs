//! PLAI's meaning, against an interpreter that substitutes.
//!
//! A variable is replaced by its location, `#n`. A box is the identifier `&n`, and a continuation
//! `^n`. Random programs apply a continuation only while its `bindcc` is still running.

use kleene::kernel::{Input, Options, Passing};
use kleene::plai::{self, Exp, Expression, Program};
use kleene::{Int, Name};

use super::{BUDGET, denoted, samples};

enum Halt {
    Error,
    TooLong,
    Throw(Name, Expression),
}

fn substitute(e: &Expression, x: &Name, location: &Name) -> Expression {
    let s = |e| substitute(e, x, location);
    let under = |y, e: &Expression| if y == x { e.clone() } else { substitute(e, x, location) };
    let name = |y: &Name| if y == x { location } else { y }.clone();
    match e.form() {
        Exp::Variable(y) => Exp::Variable(name(y)),
        Exp::Add(a, b) => Exp::Add(s(a), s(b)),
        Exp::Subtract(a, b) => Exp::Subtract(s(a), s(b)),
        Exp::Multiply(a, b) => Exp::Multiply(s(a), s(b)),
        Exp::With(y, a, b) => Exp::With(y.clone(), s(a), under(y, b)),
        Exp::Rec(y, a, b) => Exp::Rec(y.clone(), under(y, a), under(y, b)),
        Exp::Fun(y, a) => Exp::Fun(y.clone(), under(y, a)),
        Exp::Refun(y, a) => Exp::Refun(y.clone(), under(y, a)),
        Exp::Application(a, b) => Exp::Application(s(a), s(b)),
        Exp::If0(a, b, c) => Exp::If0(s(a), s(b), s(c)),
        Exp::NewBox(a) => Exp::NewBox(s(a)),
        Exp::SetBox(a, b) => Exp::SetBox(s(a), s(b)),
        Exp::OpenBox(a) => Exp::OpenBox(s(a)),
        Exp::Seqn(a, b) => Exp::Seqn(s(a), s(b)),
        Exp::Set(y, a) => Exp::Set(name(y), s(a)),
        Exp::Bindcc(y, a) => Exp::Bindcc(y.clone(), under(y, a)),
        other => other.clone(),
    }
    .into()
}

/// The number of a location or of a box.
fn address(mark: char, e: &impl ToString) -> Result<usize, Halt> {
    e.to_string().strip_prefix(mark).map(|n| n.parse().unwrap()).ok_or(Halt::Error)
}

struct Interpreter {
    passing: Passing,
    /// Values, and operands that are delayed.
    store: Vec<Expression>,
    depth: usize,
}

impl Interpreter {
    fn allocate(&mut self, mark: char, content: Expression) -> Name {
        self.store.push(content);
        format!("{mark}{}", self.store.len() - 1).into()
    }

    fn bind(
        &mut self,
        x: &Name,
        operand: &Expression,
        body: &Expression,
    ) -> Result<Expression, Halt> {
        let is_lazy = matches!(self.passing, Passing::Name | Passing::Need);
        let content = if is_lazy { operand.clone() } else { self.run(operand)? };
        Ok(substitute(body, x, &self.allocate('#', content)))
    }

    fn number(&mut self, e: &Expression) -> Result<Int, Halt> {
        self.run(e)?.to_string().parse().map_err(|_| Halt::Error)
    }

    fn run(&mut self, e: &Expression) -> Result<Expression, Halt> {
        self.depth += 1;
        let result = if self.depth > 200 {
            Err(Halt::TooLong)
        } else {
            stacker::maybe_grow(128 << 10, 4 << 20, || self.rule(e))
        };
        self.depth -= 1;
        result
    }

    fn rule(&mut self, e: &Expression) -> Result<Expression, Halt> {
        let next = match e.form() {
            Exp::Variable(x) if x.as_str().starts_with('#') => {
                let location = address('#', x)?;
                let delayed = self.store[location].clone();
                let value = self.run(&delayed)?;
                if self.passing == Passing::Need && self.store[location] == delayed {
                    self.store[location] = value.clone();
                }
                value
            }
            Exp::Add(a, b) => Exp::Integer(self.number(a)? + self.number(b)?).into(),
            Exp::Subtract(a, b) => Exp::Integer(self.number(a)? - self.number(b)?).into(),
            Exp::Multiply(a, b) => Exp::Integer(self.number(a)? * self.number(b)?).into(),
            Exp::With(x, a, body) => self.bind(x, a, body)?,
            Exp::Rec(x, a, body) => {
                let location = self.allocate('#', a.clone());
                *self.store.last_mut().unwrap() = substitute(a, x, &location);
                substitute(body, x, &location)
            }
            Exp::Application(f, a) => match (self.run(f)?.form(), a.form(), self.passing) {
                (Exp::Refun(x, body), Exp::Variable(location), _)
                | (Exp::Fun(x, body), Exp::Variable(location), Passing::Reference) => {
                    substitute(body, x, location)
                }
                (Exp::Fun(x, body), ..) => self.bind(x, a, body)?,
                (Exp::Variable(k), ..) => return Err(Halt::Throw(k.clone(), self.run(a)?)),
                _ => return Err(Halt::Error),
            },
            Exp::If0(test, zero, other) => {
                if self.number(test)?.is_zero() { zero } else { other }.clone()
            }
            Exp::NewBox(a) => {
                self.run(a).map(|value| Exp::Variable(self.allocate('&', value)))?.into()
            }
            Exp::OpenBox(a) => address('&', &self.run(a)?).map(|n| self.store[n].clone())?,
            Exp::SetBox(a, b) => {
                let (target, value) = (self.run(a)?, self.run(b)?);
                self.store[address('&', &target)?] = value.clone();
                value
            }
            Exp::Set(x, a) => {
                let value = self.run(a)?;
                self.store[address('#', x)?] = value.clone();
                value
            }
            Exp::Seqn(a, b) => self.run(a).map(|_| b.clone())?,
            Exp::Bindcc(x, body) => {
                let k = self.allocate('^', e.clone());
                let body = self.bind(x, &Exp::Variable(k.clone()).into(), body)?;
                match self.run(&body) {
                    Err(Halt::Throw(target, value)) if target == k => value,
                    other => other?,
                }
            }
            _ => return Ok(e.clone()),
        };
        self.run(&next)
    }
}

#[test]
fn random_programs_mostly_give_a_number_and_always_the_one_that_substitution_does() {
    for passing in [Passing::Value, Passing::Name, Passing::Need, Passing::Reference] {
        let mut values = 0;
        for program in samples::<Program>(1_500) {
            let expected =
                match (Interpreter { passing, store: Vec::new(), depth: 0 }).run(program.body()) {
                    Ok(value) => {
                        values += 1;
                        value.to_string()
                    }
                    Err(Halt::Error) => "error".into(),
                    Err(Halt::TooLong) => "⊥".into(),
                    Err(Halt::Throw(..)) => panic!("{program} escapes from its bindcc"),
                };
            let meaning = plai::meaning_with(&program, &Options::new().passing(passing)).unwrap();
            let actual = denoted(&meaning.within(BUDGET).at(&Input::new()));
            assert_eq!(actual, expected, "{program} by {passing:?}");
        }
        assert!(values > 1_200, "{values} by {passing:?}");
    }
}
