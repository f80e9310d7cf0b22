//! The valuation functions of EL, as in Turbak and Gifford §4.2.
//!
//! Each arm is one equation. `?` is the book's `with-int`: an error passes through it.

use super::ast::Phrase;
use super::{BoolExp, Condition, Expression, Logical, NumExp, Outcome, Program, laws, parse};
use crate::check::outcome::{Cause, Halt};
use crate::check::{Language, Law, Meaning, Signature};
use crate::domain::{Meter, Nested, deeper};
use crate::lang::calculator::on_arguments;
use crate::lang::calculator::operations::{Sites, arithmetic, relational};
use crate::store::Int;
use crate::syntax::{MAX_NESTING, Problem, SyntaxError, Tree};

const NO_SUCH_ARGUMENT: Cause = Cause::Other("the index is not that of an argument");

/// Int* → T + Error
type Valuation<T> = Box<dyn Fn(&[Int], &mut Meter) -> Result<T, Halt> + Send + Sync>;

/// 𝒫⟦(el N NE)⟧ i* = if length i* = N then 𝒩ℰ⟦NE⟧ i* else error
///
/// # Errors
/// If the program is nested too deeply.
pub fn meaning(program: &Program) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
    let (mut height, mut constants) = (0, Vec::new());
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
    let body = Nested::build(height, || numerical(&program.body, &mut Sites::new()));
    let signature = Signature::new().constants(constants);
    Ok(on_arguments(program.arity, signature, move |i, meter| body.enter(|body| body(i, meter))))
}

/// 𝒩ℰ: NumExp → Int* → Answer
fn numerical(expression: &Expression, sites: &mut Sites) -> Valuation<Int> {
    let here = expression.span();
    deeper(|| match *expression.form() {
        // 𝒩ℰ⟦N⟧ i* = N
        NumExp::Constant(ref n) => {
            let n = n.clone();
            metered(move |_, _| Ok(n.clone()))
        }
        // 𝒩ℰ⟦(arg N)⟧ i* = if 1 ≤ N ≤ length i* then nth N i* else error
        NumExp::Argument(ref index) => {
            let position = (index - 1).to_usize();
            metered(move |i, _| {
                let argument = position.and_then(|position| i.get(position));
                argument.cloned().ok_or_else(|| Halt::from(NO_SUCH_ARGUMENT).at(here))
            })
        }
        // 𝒩ℰ⟦(A NE₁ NE₂)⟧ i* = 𝒜⟦A⟧ (𝒩ℰ⟦NE₁⟧ i*) (𝒩ℰ⟦NE₂⟧ i*)
        NumExp::Arithmetic(a, ref e, ref f) => {
            let (e, f, site) = (numerical(e, sites), numerical(f, sites), sites.fresh());
            metered(move |i, m| {
                let (i1, i2) = both(&e, &f, i, m)?;
                arithmetic(site, a, i1, &i2, m).map_err(|halt| halt.at(here))
            })
        }
        // 𝒩ℰ⟦(if BE NE₁ NE₂)⟧ i* = if ℬℰ⟦BE⟧ i* then 𝒩ℰ⟦NE₁⟧ i* else 𝒩ℰ⟦NE₂⟧ i*
        NumExp::If(ref b, ref e, ref f) => {
            let place = b.span().filter(|_| !matches!(b.form(), BoolExp::Constant(_)));
            let (b, e, f) = (boolean(b, sites), numerical(e, sites), numerical(f, sites));
            metered(move |i, m| {
                let holds = b(i, m)?;
                if m.branch(place, holds) { e(i, m) } else { f(i, m) }
            })
        }
    })
}

/// ℬℰ: BoolExp → Int* → BoolAnswer
fn boolean(condition: &Condition, sites: &mut Sites) -> Valuation<bool> {
    deeper(|| match *condition.form() {
        // ℬℰ⟦true⟧ i* = true
        BoolExp::Constant(value) => metered(move |_, _| Ok(value)),
        // ℬℰ⟦(R NE₁ NE₂)⟧ i* = ℛ⟦R⟧ (𝒩ℰ⟦NE₁⟧ i*) (𝒩ℰ⟦NE₂⟧ i*)
        BoolExp::Compare(r, ref e, ref f) => {
            let (e, f, site) = (numerical(e, sites), numerical(f, sites), sites.fresh());
            metered(move |i, m| {
                let (i1, i2) = both(&e, &f, i, m)?;
                Ok(relational(site, r, &i1, &i2, m)?)
            })
        }
        // ℬℰ⟦(L BE₁ BE₂)⟧ i* = ℒ⟦L⟧ (ℬℰ⟦BE₁⟧ i*) (ℬℰ⟦BE₂⟧ i*), so an error on either side is one
        BoolExp::Logical(l, ref p, ref q) => {
            let (p, q) = (boolean(p, sites), boolean(q, sites));
            match l {
                Logical::And => metered(move |i, m| Ok(p(i, m)? & q(i, m)?)),
                Logical::Or => metered(move |i, m| Ok(p(i, m)? | q(i, m)?)),
            }
        }
    })
}

/// Two operands, of which the first is held while the second is evaluated.
fn both(
    e: &Valuation<Int>,
    f: &Valuation<Int>,
    arguments: &[Int],
    meter: &mut Meter,
) -> Result<(Int, Int), Halt> {
    let first = e(arguments, meter)?;
    meter.hold(first.heap_bytes())?;
    let second = f(arguments, meter);
    meter.release(first.heap_bytes());
    Ok((first, second?))
}

/// A valuation that pays for its node.
fn metered<T>(
    valuation: impl Fn(&[Int], &mut Meter) -> Result<T, Halt> + Send + Sync + 'static,
) -> Valuation<T> {
    const NODE: u64 = 8;
    Box::new(move |arguments, meter| {
        meter.spend(NODE)?;
        valuation(arguments, meter)
    })
}

program!(Program: Vec<Int> => Outcome, by meaning);

impl Language for Program {
    const NAME: &'static str = "el";
    type Input = Vec<Int>;
    type Output = Outcome;

    fn forms() -> Vec<Self> {
        let texts = [
            "(el 2 (+ (- 0 (arg 1)) (* 0 (arg 2))))",
            "(el 2 (if (and (< 0 0) (= 0 0)) (/ 0 0) (% 0 0)))",
            "(el 2 (if (or (> 0 0) (or true false)) 0 0))",
            "(el 2 0)",
        ];
        texts.into_iter().flat_map(parse).collect()
    }

    fn meaning(program: &Tree<Self>) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
        meaning(program.form())
    }

    fn parse(text: &str) -> Result<Tree<Self>, SyntaxError> {
        parse(text).map(Tree::new)
    }

    fn laws() -> Vec<Law> {
        laws()
    }
}
