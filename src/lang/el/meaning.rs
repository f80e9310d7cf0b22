//! The valuation functions of EL, as in Turbak and Gifford §4.2.
//!
//! Each arm is one equation. `?` is the book's `with-int`: an error passes through it.

use std::cmp::Ordering;

use super::ast::Phrase;
use super::outcome::{Cause, Halt};
use super::{BoolExp, Condition, Expression, Logical, NumExp, Outcome, Program};
use crate::check::{self, Meaning, Signature};
use crate::domain::{Meter, deeper, with_room};
use crate::store::{Division, Int, Operator, Relation};
use crate::syntax::{MAX_NESTING, Problem, SyntaxError, Tree};

/// Int* → T + Error
type Valuation<T> = Box<dyn Fn(&[Int], &mut Meter) -> Result<T, Halt> + Send + Sync>;

/// 𝒫⟦(el N NE)⟧ i* = if length i* = N then 𝒩ℰ⟦NE⟧ i* else error
///
/// # Errors
/// If the program is nested too deeply.
pub fn meaning(program: &Program) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
    let (arity, mut height, mut constants) = (program.arity, 0, Vec::new());
    for (phrase, depth) in Phrase::Num(&program.body).walk() {
        if depth > MAX_NESTING {
            return Err(SyntaxError::new(phrase.span(), Problem::TooDeep));
        }
        height = height.max(depth);
        if let Phrase::Num(e) = phrase
            && let NumExp::Constant(n) = e.form()
        {
            constants.push(n);
        }
    }
    let body = numerical(&program.body);
    let signature = Signature::new().arguments(arity).constants(constants);
    Ok(Meaning::new(signature, move |arguments: &Vec<Int>, meter| {
        Outcome::of(|| {
            expect_arguments(arity, arguments)?;
            with_room(height, || body(arguments, meter))
        })
    }))
}

/// 𝒩ℰ: NumExp → Int* → Answer
fn numerical(expression: &Expression) -> Valuation<Int> {
    let here = expression.span();
    deeper(|| match expression.form() {
        // 𝒩ℰ⟦N⟧ i* = N
        NumExp::Constant(n) => {
            let n = n.clone();
            metered(move |_, _| Ok(n.clone()))
        }
        // 𝒩ℰ⟦(arg N)⟧ i* = if 1 ≤ N ≤ length i* then nth N i* else error
        NumExp::Argument(index) => {
            let position = (index - 1).to_usize();
            metered(move |i, _| {
                let argument = position.and_then(|position| i.get(position));
                argument.cloned().ok_or_else(|| Halt::from(Cause::NoSuchArgument).at(here))
            })
        }
        // 𝒩ℰ⟦(A NE₁ NE₂)⟧ i* = 𝒜⟦A⟧ (𝒩ℰ⟦NE₁⟧ i*) (𝒩ℰ⟦NE₂⟧ i*)
        NumExp::Arithmetic(a, e, f) => {
            let (a, e, f) = (*a, numerical(e), numerical(f));
            metered(move |i, m| {
                let (left, right) = both(&e, &f, i, m)?;
                arithmetic(a, left, &right, m).map_err(|halt| halt.at(here))
            })
        }
        // 𝒩ℰ⟦(if BE NE₁ NE₂)⟧ i* = if ℬℰ⟦BE⟧ i* then 𝒩ℰ⟦NE₁⟧ i* else 𝒩ℰ⟦NE₂⟧ i*
        NumExp::If(b, e, f) => {
            let (b, e, f) = (boolean(b), numerical(e), numerical(f));
            metered(move |i, m| if b(i, m)? { e(i, m) } else { f(i, m) })
        }
    })
}

/// ℬℰ: BoolExp → Int* → BoolAnswer
fn boolean(condition: &Condition) -> Valuation<bool> {
    deeper(|| match condition.form() {
        // ℬℰ⟦true⟧ i* = true
        &BoolExp::Constant(value) => metered(move |_, _| Ok(value)),
        // ℬℰ⟦(R NE₁ NE₂)⟧ i* = ℛ⟦R⟧ (𝒩ℰ⟦NE₁⟧ i*) (𝒩ℰ⟦NE₂⟧ i*)
        BoolExp::Compare(r, e, f) => {
            let (r, e, f) = (*r, numerical(e), numerical(f));
            metered(move |i, m| {
                let (left, right) = both(&e, &f, i, m)?;
                relational(r, &left, &right, m)
            })
        }
        // ℬℰ⟦(L BE₁ BE₂)⟧ i* = ℒ⟦L⟧ (ℬℰ⟦BE₁⟧ i*) (ℬℰ⟦BE₂⟧ i*), so an error on either side is one
        BoolExp::Logical(l, b, c) => {
            let (b, c) = (boolean(b), boolean(c));
            match l {
                Logical::And => metered(move |i, m| Ok(b(i, m)? & c(i, m)?)),
                Logical::Or => metered(move |i, m| Ok(b(i, m)? | c(i, m)?)),
            }
        }
    })
}

/// 𝒜⟦/⟧ i₁ i₂ = if i₂ = 0 then error else i₁ ÷ i₂, truncated; and so on
#[inline]
pub(crate) fn arithmetic(a: Operator, left: Int, right: &Int, m: &mut Meter) -> Result<Int, Halt> {
    a.apply(left, right, Division::Truncate, m)?.ok_or_else(|| Cause::ZeroDivisor.into())
}

/// ℛ⟦<⟧ i₁ i₂ = i₁ < i₂, and so on
#[inline]
pub(crate) fn relational(
    r: Ordering,
    left: &Int,
    right: &Int,
    m: &mut Meter,
) -> Result<bool, Halt> {
    let relation = match r {
        Ordering::Less => Relation::Less,
        Ordering::Equal => Relation::Equal,
        Ordering::Greater => Relation::Greater,
    };
    Ok(relation.apply(left, right, m)?)
}

/// The error answer, unless there are as many arguments as the program `takes`.
pub(crate) fn expect_arguments(takes: usize, arguments: &[Int]) -> Result<(), Halt> {
    let given = arguments.len();
    if given == takes { Ok(()) } else { Err(Cause::Arity { takes, given }.into()) }
}

/// Two operands, of which the first is held while the second is evaluated.
fn both(
    e: &Valuation<Int>,
    f: &Valuation<Int>,
    arguments: &[Int],
    meter: &mut Meter,
) -> Result<(Int, Int), Halt> {
    let left = e(arguments, meter)?;
    meter.hold(left.heap_bytes())?;
    let right = f(arguments, meter);
    meter.release(left.heap_bytes());
    Ok((left, right?))
}

/// A valuation that pays for its node.
fn metered<T: 'static>(
    valuation: impl Fn(&[Int], &mut Meter) -> Result<T, Halt> + Send + Sync + 'static,
) -> Valuation<T> {
    const NODE: u64 = 8;
    // As a node of a tree, it is dropped without deep recursion.
    let valuation = Tree::new(valuation);
    Box::new(move |arguments, meter| {
        meter.spend(NODE)?;
        valuation.form()(arguments, meter)
    })
}

impl check::Program for Program {
    type Input = Vec<Int>;
    type Output = Outcome;

    fn denotation(&self) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
        meaning(self)
    }
}
