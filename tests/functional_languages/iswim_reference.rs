//! Iswim's meaning, against the book's evaluation rules, which substitute.
//!
//! A reference is the variable `#n`, and a continuation the variable `^n`. Random programs throw
//! only to a `callcc` that is still running.

use kleene::iswim::{self, Binary, Exp, Expression, Keyword, Pat, Pattern, Unary};
use kleene::kernel::{Input, Options, Passing};
use kleene::{Division, Int, Operator};

use super::{BUDGET, denoted, samples};

enum Halt {
    Error,
    TooLong,
    Throw(Expression, Expression),
}

type Evaluated<T = Expression> = Result<T, Halt>;

/// e/v→e′, for a closed e′.
fn substitute(e: &Expression, v: &str, new: &Expression) -> Expression {
    fn binds(pattern: &Pattern, v: &str) -> bool {
        match pattern.form() {
            Pat::Tuple(parts) => parts.iter().any(|part| binds(part, v)),
            other => *other == Pat::Variable(v.into()),
        }
    }
    let s = |e: &Expression| substitute(e, v, new);
    let unless = |hidden: bool, e: &Expression| if hidden { e.clone() } else { s(e) };
    let all = |es: &[Expression]| es.iter().map(s).collect();
    match e.form() {
        Exp::Variable(x) if x.as_str() == v => return new.clone(),
        Exp::Unary(op, a) => Exp::Unary(*op, s(a)),
        Exp::Binary(op, a, b) => Exp::Binary(*op, s(a), s(b)),
        Exp::If(a, b, c) => Exp::If(s(a), s(b), s(c)),
        Exp::Abstraction(p, a) => Exp::Abstraction(p.clone(), unless(binds(p, v), a)),
        Exp::Tuple(fields) => Exp::Tuple(all(fields)),
        Exp::Sumcase(a, branches) => Exp::Sumcase(s(a), all(branches)),
        Exp::Listcase(a, b, c) => Exp::Listcase(s(a), s(b), s(c)),
        Exp::Let(one, a) => {
            Exp::Let(vec![(one[0].0.clone(), s(&one[0].1))], unless(binds(&one[0].0, v), a))
        }
        Exp::Letrec(one, a) if !binds(&one[0].0, v) => {
            Exp::Letrec(vec![(one[0].0.clone(), s(&one[0].1))], s(a))
        }
        Exp::NewVar(x, a, b) => Exp::NewVar(x.clone(), s(a), unless(x.as_str() == v, b)),
        _ => return e.clone(),
    }
    .into()
}

fn boolean(b: bool) -> Expression {
    Exp::Keyword(if b { Keyword::True } else { Keyword::False }).into()
}

fn apply(f: &Expression, x: &Expression) -> Expression {
    Exp::Binary(Binary::Apply, f.clone(), x.clone()).into()
}

fn field(k: usize, tuple: &Expression) -> Expression {
    Exp::Unary(Unary::Field(k), tuple.clone()).into()
}

#[derive(Default)]
struct Evaluator {
    is_eager: bool,
    store: Vec<Expression>,
    output: String,
    steps: usize,
    depth: usize,
}

impl Evaluator {
    fn operand(&mut self, e: &Expression) -> Evaluated {
        if self.is_eager { self.evaluate(e) } else { Ok(e.clone()) }
    }

    fn integer(&mut self, e: &Expression) -> Evaluated<Int> {
        if let Exp::Integer(n) = self.evaluate(e)?.form() {
            Ok(n.clone())
        } else {
            Err(Halt::Error)
        }
    }

    fn truth(&mut self, e: &Expression) -> Evaluated<bool> {
        Ok(self.evaluate(e)? == boolean(true))
    }

    fn reference(&mut self, e: &Expression) -> Evaluated<usize> {
        Ok(self.evaluate(e)?.to_string()[1..].parse().unwrap())
    }

    fn bind(&mut self, pattern: &Pattern, value: &Expression, body: &Expression) -> Evaluated {
        let value = self.operand(value)?;
        match pattern.form() {
            Pat::Variable(x) => Ok(substitute(body, x.as_str(), &value)),
            // From the right, since the last of two equal names wins.
            Pat::Tuple(parts) => (parts.iter().enumerate().rev())
                .try_fold(body.clone(), |body, (k, part)| {
                    self.bind(part, &field(k, &value), &body)
                }),
            _ => unimplemented!("{pattern}"),
        }
    }

    fn evaluate(&mut self, e: &Expression) -> Evaluated {
        (self.steps, self.depth) = (self.steps + 1, self.depth + 1);
        let result = if self.depth > 200 || self.steps > 20_000 {
            Err(Halt::TooLong)
        } else {
            stacker::maybe_grow(128 << 10, 4 << 20, || self.rule(e))
        };
        self.depth -= 1;
        result
    }

    fn rule(&mut self, e: &Expression) -> Evaluated {
        let next = match e.form() {
            Exp::Keyword(Keyword::Error | Keyword::TypeError) => return Err(Halt::Error),
            Exp::Keyword(Keyword::Nil) => iswim::parse("@0 ⟨⟩").unwrap(),
            Exp::Unary(operation, a) => return self.unary(*operation, a),
            Exp::Binary(operation, a, b) => return self.binary(*operation, a, b),
            Exp::If(test, yes, no) => if self.truth(test)? { yes } else { no }.clone(),
            Exp::Tuple(fields) => {
                return Ok(Exp::Tuple(
                    fields.iter().map(|e| self.operand(e)).collect::<Evaluated<_>>()?,
                )
                .into());
            }
            Exp::Sumcase(a, branches) => match self.evaluate(a)?.form() {
                Exp::Unary(Unary::Tag(k), z) => apply(&branches[*k], z),
                _ => return Err(Halt::Error),
            },
            Exp::Listcase(a, empty, other) => match self.evaluate(a)?.form() {
                Exp::Unary(Unary::Tag(1), z) => apply(&apply(other, &field(0, z)), &field(1, z)),
                _ => empty.clone(),
            },
            Exp::Let(one, body) => self.bind(&one[0].0, &one[0].1, body)?,
            Exp::Letrec(one, body) => {
                let Exp::Abstraction(u, inner) = one[0].1.form() else { unimplemented!("{e}") };
                let unfolded =
                    Exp::Abstraction(u.clone(), Exp::Letrec(one.clone(), inner.clone()).into());
                self.bind(&one[0].0, &unfolded.into(), body)?
            }
            Exp::NewVar(x, first, body) => {
                substitute(body, x.as_str(), &self.unary(Unary::MkRef, first)?)
            }
            _ => return Ok(e.clone()),
        };
        self.evaluate(&next)
    }

    fn unary(&mut self, operation: Unary, a: &Expression) -> Evaluated {
        Ok(match operation {
            Unary::Negate => Exp::Integer(-self.integer(a)?).into(),
            Unary::Not => boolean(!self.truth(a)?),
            Unary::Tag(_) => Exp::Unary(operation, self.operand(a)?).into(),
            Unary::Field(k) => match self.evaluate(a)?.form() {
                Exp::Tuple(fields) => self.evaluate(&fields[k])?,
                _ => return Err(Halt::Error),
            },
            Unary::MkRef => {
                let value = self.evaluate(a)?;
                self.store.push(value);
                Exp::Variable(format!("#{}", self.store.len() - 1).into()).into()
            }
            Unary::Val => self.reference(a).map(|r| self.store[r].clone())?,
            Unary::Write => self.evaluate(a).inspect(|z| self.output += &format!("!{z} "))?,
            Unary::Callcc => {
                let k = Expression::new(Exp::Variable(format!("^{}", self.steps).into()));
                match self.evaluate(&apply(a, &k)) {
                    Err(Halt::Throw(target, value)) if target == k => value,
                    other => other?,
                }
            }
            _ => unimplemented!("{operation:?}"),
        })
    }

    fn binary(&mut self, operation: Binary, a: &Expression, b: &Expression) -> Evaluated {
        Ok(match operation {
            Binary::Apply => match self.evaluate(a)?.form() {
                Exp::Abstraction(p, body) => {
                    self.bind(p, b, body).and_then(|e| self.evaluate(&e))?
                }
                _ => return Err(Halt::Error),
            },
            Binary::Throw => return Err(Halt::Throw(self.evaluate(a)?, self.evaluate(b)?)),
            Binary::Arithmetic(operator) => {
                let (m, n) = (self.integer(a)?, self.integer(b)?);
                let divided = || Division::Truncate.divide(&m, &n).ok_or(Halt::Error);
                Exp::Integer(match operator {
                    Operator::Add => &m + &n,
                    Operator::Subtract => &m - &n,
                    Operator::Multiply => &m * &n,
                    Operator::Divide => divided()?.0,
                    _ => divided()?.1,
                })
                .into()
            }
            Binary::Compare(relation) => {
                boolean(relation.holds(self.integer(a)?.cmp(&self.integer(b)?)))
            }
            Binary::And if self.is_eager => boolean(self.truth(a)? & self.truth(b)?),
            Binary::Or if self.is_eager => boolean(self.truth(a)? | self.truth(b)?),
            Binary::Implies if self.is_eager => boolean(!self.truth(a)? | self.truth(b)?),
            Binary::And => boolean(self.truth(a)? && self.truth(b)?),
            Binary::Or => boolean(self.truth(a)? || self.truth(b)?),
            Binary::Implies => boolean(!self.truth(a)? || self.truth(b)?),
            Binary::Iff => boolean(self.truth(a)? == self.truth(b)?),
            Binary::Cons => {
                self.unary(Unary::Tag(1), &Exp::Tuple(vec![a.clone(), b.clone()]).into())?
            }
            Binary::Assign => {
                let r = self.reference(a)?;
                self.evaluate(b).inspect(|z| self.store[r] = z.clone())?
            }
            Binary::Sequence => self.evaluate(a).and_then(|_| self.evaluate(b))?,
            _ => unimplemented!("{operation:?}"),
        })
    }

    /// An eager canonical form, or any that has no parts, as an answer prints.
    fn show(&self, z: &Expression) -> Option<String> {
        match z.form() {
            Exp::Integer(_) | Exp::Keyword(_) => Some(z.to_string()),
            _ if !self.is_eager => None,
            Exp::Tuple(pair) => Some(format!("<{}, {}>", pair[0], pair[1])),
            _ => {
                let (mut list, mut elements) = (z, Vec::new());
                while let Exp::Unary(Unary::Tag(1), cell) = list.form()
                    && let Exp::Tuple(pair) = cell.form()
                {
                    elements.push(pair[0].to_string());
                    list = &pair[1];
                }
                Some(format!("[{}]", elements.join(", ")))
            }
        }
    }
}

#[test]
fn random_programs_mostly_give_a_value_and_always_the_one_that_the_rules_do() {
    for (passing, least) in [(Passing::Value, 1_600), (Passing::Name, 1_100)] {
        let mut values = 0;
        for program in samples::<Expression>(2_000) {
            let meaning = iswim::meaning_with(&program, &Options::new().passing(passing)).unwrap();
            let actual = denoted(&meaning.within(BUDGET).at(&Input::new()));
            let mut reference =
                Evaluator { is_eager: passing == Passing::Value, ..Evaluator::default() };
            let ending = match reference.evaluate(&program) {
                Ok(z) => reference.show(&z).inspect(|_| values += 1),
                Err(Halt::Error) => Some("error".into()),
                Err(Halt::TooLong) => Some("⊥".into()),
                Err(Halt::Throw(..)) => panic!("{program} throws out of its callcc"),
            };
            if let Some(ending) = ending {
                assert_eq!(actual, reference.output + &ending, "{program} by {passing:?}");
            }
        }
        assert!(values > least, "{values} by {passing:?}");
    }
}
