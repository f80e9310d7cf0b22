//! The valuation functions of PostFix, as in Turbak and Gifford §4.3.
//!
//! Each arm is one equation, on a stack written from the top down. `?` passes on the error stack
//! and ⊥.

use std::cmp::Ordering;
use std::sync::Arc;

use super::machine::{Primitive, Stretch, apply};
use super::stack::Transform;
use super::{Closure, Comm, Command, Commands, Outcome, Program, Stack, Value};
use crate::check::outcome::Cause;
use crate::check::{Meaning, Signature};
use crate::domain::deeper;
use crate::lang::calculator::on_arguments;
use crate::lang::calculator::operations::{Sites, arithmetic, relational};
use crate::store::{Int, Operator};
use crate::syntax::{MAX_NESTING, Problem, SyntaxError};

/// 𝒫⟦(postfix N Q)⟧ i* = if length i* = N then the integer on top of 𝒬⟦Q⟧ i* else error
///
/// The first argument is the top of the stack. A run that does k `exec`s needs a depth above k.
///
/// # Errors
/// If the program is nested too deeply.
pub fn meaning(program: &Program) -> Result<Meaning<Vec<Int>, Outcome>, SyntaxError> {
    let (signature, body) = (signature(&program.body)?, closure(&program.body, &mut Sites::new()));
    Ok(on_arguments(program.arity, signature, move |arguments, meter| {
        match apply(&body, arguments.iter().collect(), meter)?.values.pop() {
            Some(Value::Integer(answer)) => Ok(answer),
            Some(Value::Sequence(_)) => {
                Err(Cause::Other("the final stack has a sequence on top").into())
            }
            None => Err(Cause::Other("the final stack is empty").into()),
        }
    }))
}

/// 𝒬⟦Q⟧: the meaning of a bare command sequence, from stacks to stacks.
///
/// ```
/// use kleene::postfix::{parse_commands, transformer};
///
/// let apply = transformer(&parse_commands("swap exec (2)")?)?;
/// assert_eq!(apply.at(&"5 (dup mul) 7".parse()?).to_string(), "[(2), 25, 7]");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the commands are nested too deeply.
pub fn transformer(commands: &Commands) -> Result<Meaning<Stack, Outcome<Stack>>, SyntaxError> {
    let (signature, transform) = (signature(commands)?, Closure::of(commands));
    Ok(Meaning::new(signature, move |stack: &Stack, meter| {
        Outcome::from(apply(&transform, stack.clone(), meter))
    }))
}

/// 𝒬⟦⟧ = id, and 𝒬⟦C . Q⟧ = 𝒬⟦Q⟧ ∘ 𝒞⟦C⟧
pub(super) fn closure(commands: &Commands, sites: &mut Sites) -> Closure {
    let stretches = commands.split_inclusive(|c| *c.form() == Comm::Exec);
    let stretch =
        |q: &[Command]| Stretch(q.iter().map(|c| (command(c, sites), c.span())).collect());
    Closure(Arc::new(Transform {
        stretches: stretches.map(stretch).collect(),
        text: commands.clone(),
    }))
}

/// 𝒞: Command → StackTransform
fn command(command: &Command, sites: &mut Sites) -> Primitive {
    match *command.form() {
        // 𝒞⟦N⟧ s = N . s
        Comm::Constant(ref n) => push(n.into()),
        // 𝒞⟦(Q)⟧ s = 𝒬⟦Q⟧ . s
        Comm::Sequence(ref q) => push(Value::Sequence(deeper(|| closure(q, sites)))),
        // 𝒞⟦pop⟧ (v . s) = s
        Comm::Pop => Box::new(|s| s.pop().map(drop)),
        // 𝒞⟦swap⟧ (v₁ . v₂ . s) = v₂ . v₁ . s
        Comm::Swap => Box::new(|s| s.top().map(|[v2, v1]| std::mem::swap(v1, v2))),
        // 𝒞⟦dup⟧ (v . s) = v . v . s
        Comm::Dup => Box::new(|s| s.top().map(|[v]| v.clone()).and_then(|v| s.push(v))),
        // 𝒞⟦A⟧ (i₁ . i₂ . s) = 𝒜⟦A⟧ i₂ i₁ . s
        Comm::Arithmetic(a) => {
            let (site, divides) =
                (sites.fresh(), matches!(a, Operator::Divide | Operator::Remainder));
            Box::new(move |s| {
                let (i1, i2) =
                    (if divides { s.pop_decisive()? } else { s.pop_int()? }, s.pop_int()?);
                let result = arithmetic(site, a, i2, &i1, s.meter)?;
                s.push(result.into())
            })
        }
        // 𝒞⟦R⟧ (i₁ . i₂ . s) = (if ℛ⟦R⟧ i₂ i₁ then 1 else 0) . s
        Comm::Compare(r) => {
            let site = sites.fresh();
            Box::new(move |s| {
                let (i1, i2) = (s.pop_int()?, s.pop_int()?);
                let holds = relational(site, r, &i2, &i1, s.meter)?;
                s.push(i64::from(holds).into())
            })
        }
        // 𝒞⟦nget⟧ (i . s) = intAt i s . s
        Comm::Nget => Box::new(|s| {
            let index = s.pop_decisive()?;
            s.int_at(&index).and_then(|n| s.push(n.into()))
        }),
        // 𝒞⟦sel⟧ (v₁ . v₂ . i . s) = (if i = 0 then v₁ else v₂) . s
        Comm::Sel => {
            let (site, place) = (sites.fresh(), sites.place(command.span()));
            Box::new(move |s| {
                let (v1, v2, i) = (s.pop()?, s.pop()?, s.pop_decisive()?);
                let is_zero = relational(site, Ordering::Equal, &i, &Int::ZERO, s.meter)?;
                let selected = if s.meter.branch(place, !is_zero) { v2 } else { v1 };
                s.push(selected)
            })
        }
        // 𝒞⟦exec⟧ (t . s) = t s
        Comm::Exec => Box::new(|s| s.pop_sequence().map(|t| s.call(t))),
    }
}

fn push(value: Value) -> Primitive {
    Box::new(move |s| s.push(value.clone()))
}

/// The constants of commands that are not nested too deeply.
pub(super) fn signature(commands: &Commands) -> Result<Signature, SyntaxError> {
    let mut constants = Vec::new();
    for (sequence, depth) in commands.sequences() {
        for command in sequence.iter() {
            match command.form() {
                _ if depth > MAX_NESTING => {
                    return Err(SyntaxError::new(command.span(), Problem::TooDeep));
                }
                Comm::Constant(n) => constants.push(n),
                _ => {}
            }
        }
    }
    Ok(Signature::new().constants(constants))
}

program!(Program: Vec<Int> => Outcome, by meaning);
