//! The meanings agree with independent semantics: rewrite rules, after Turbak and Gifford §3.2.

use std::collections::{BTreeMap, VecDeque};

use kleene::domain::{Bottom, Limit};
use kleene::el::{self, BoolExp, Logical, NumExp};
use kleene::postfix::{self, Comm, Commands, Outcome};
use kleene::{Budget, Operator};
use num_bigint::BigInt;

use super::{integers, random};

fn calculate(a: Operator, m: &BigInt, n: &BigInt) -> Option<BigInt> {
    match a {
        Operator::Add => Some(m + n),
        Operator::Subtract => Some(m - n),
        Operator::Multiply => Some(m * n),
        _ if *n == BigInt::ZERO => None,
        Operator::Divide => Some(m / n),
        _ => Some(m % n),
    }
}

/// ⟨Q, S⟩, where a value is its own text, and the top is last.
struct Configuration {
    commands: VecDeque<Comm>,
    stack: Vec<Comm>,
}

impl Configuration {
    fn pop_integer(&mut self) -> Option<BigInt> {
        if let Comm::Constant(n) = self.stack.pop()? { Some((&n).into()) } else { None }
    }

    /// One transition, or `None` where the configuration is stuck.
    fn rewrite(&mut self, command: Comm) -> Option<()> {
        let pushed = match command {
            Comm::Constant(_) | Comm::Sequence(_) => vec![command],
            Comm::Pop => self.stack.pop().map(|_| vec![])?,
            Comm::Swap => vec![self.stack.pop()?, self.stack.pop()?],
            Comm::Dup => vec![self.stack.pop()?; 2],
            Comm::Sel => {
                let (no, yes) = (self.stack.pop()?, self.stack.pop()?);
                vec![if self.pop_integer()? == BigInt::ZERO { no } else { yes }]
            }
            Comm::Arithmetic(a) => {
                let (n, m) = (self.pop_integer()?, self.pop_integer()?);
                vec![Comm::Constant(calculate(a, &m, &n)?.into())]
            }
            Comm::Compare(r) => {
                let (n, m) = (self.pop_integer()?, self.pop_integer()?);
                vec![Comm::Constant(i32::from(m.cmp(&n) == r).into())]
            }
            Comm::Nget => {
                let index = usize::try_from(self.pop_integer()?).ok()?;
                let value = self.stack.iter().rev().nth(index.checked_sub(1)?)?;
                matches!(value, Comm::Constant(_)).then(|| vec![value.clone()])?
            }
            Comm::Exec => {
                let Comm::Sequence(body) = self.stack.pop()? else { return None };
                body.iter().rev().for_each(|c| self.commands.push_front(c.form().clone()));
                vec![]
            }
            _ => unreachable!("{command} has no rule"),
        };
        self.stack.extend(pushed);
        Some(())
    }
}

/// How rewriting ends within `depth` − 1 uses of the rule for `exec`: with a stack, stuck, or not.
fn rewrite(commands: &Commands, stack: &[i64], depth: u64) -> Option<Result<Vec<Comm>, ()>> {
    let mut now = Configuration {
        commands: commands.iter().map(|c| c.form().clone()).collect(),
        stack: stack.iter().rev().map(|&n| Comm::Constant(n.into())).collect(),
    };
    let mut execs_left = depth.checked_sub(1)?;
    while let Some(command) = now.commands.pop_front() {
        let is_exec = command == Comm::Exec;
        if now.rewrite(command).is_none() {
            return Some(Err(()));
        }
        execs_left = execs_left.checked_sub(is_exec.into())?;
    }
    Some(Ok(now.stack))
}

const ARGUMENTS: [[i64; 3]; 3] = [[0, 1, 2], [3, -2, 0], [7, 7, -40]];

#[test]
fn a_program_gives_what_rewriting_does_and_is_proved_bottom_only_where_that_goes_on() {
    let mut seen = BTreeMap::<_, u32>::new();
    for program in random::<postfix::Program>(3_000) {
        let meaning = postfix::meaning(&program).unwrap().within(Budget::new().fuel(30_000));
        for arguments in ARGUMENTS.iter().map(|all| &all[..program.arity()]) {
            let rewritten = |depth| {
                Some(rewrite(program.body(), arguments, depth)?.ok().and_then(
                    |mut s| match s.pop() {
                        Some(Comm::Constant(n)) => Some(n),
                        _ => None,
                    },
                ))
            };
            let (kind, agrees) = match meaning.at(&integers(arguments)) {
                Outcome::Value(n) => ("value", rewritten(u64::MAX) == Some(Some(n))),
                Outcome::Error(_) => ("error", rewritten(u64::MAX) == Some(None)),
                Outcome::Bottom(Bottom::Unknown(_)) => ("unknown", true),
                // Rewriting has no budget for numbers that are squared again and again.
                Outcome::Bottom(_) if program.to_string().contains("dup mul") => continue,
                Outcome::Bottom(_) => ("diverges", rewritten(300).is_none()),
            };
            assert!(agrees, "{program} on {arguments:?}: {kind}");
            *seen.entry(kind).or_default() += 1;
        }
    }
    assert!(seen["value"] > 3_000 && seen["error"] > 500 && seen["diverges"] > 50, "{seen:?}");
    assert!(seen.get("unknown") < Some(&100), "{seen:?}");
}

#[test]
fn each_approximant_of_bare_commands_leaves_the_stack_that_rewriting_does() {
    for commands in random::<Commands>(1_000) {
        let meaning = postfix::transformer(&commands).unwrap();
        for (stack, depth) in ARGUMENTS.iter().cycle().zip([0, 1, 2, 3, 5, 14]) {
            let shown = |values: Vec<Comm>| values.iter().rev().map(Comm::to_string).collect();
            let expected = rewrite(&commands, stack, depth).map(|ending| ending.map(shown));
            let found = match meaning.approximant(depth).at(&stack.iter().copied().collect()) {
                Outcome::Value(s) => Some(Ok(Vec::from_iter(s.iter().map(|v| v.to_string())))),
                Outcome::Error(_) => Some(Err(())),
                Outcome::Bottom(bottom) => {
                    assert_eq!(bottom.limit(), Some(Limit::Depth));
                    None
                }
            };
            assert_eq!(found, expected, "{commands} on {stack:?} at depth {depth}");
        }
    }
}

/// The big-step relation of EL, where `None` is an expression that is stuck.
fn evaluate(e: &el::Expression, arguments: &[i64]) -> Option<BigInt> {
    match e.form() {
        NumExp::Constant(n) => Some(n.into()),
        NumExp::Argument(k) => (1..).zip(arguments).find(|(at, _)| k == at).map(|(_, &n)| n.into()),
        NumExp::Arithmetic(a, e, f) => {
            calculate(*a, &evaluate(e, arguments)?, &evaluate(f, arguments)?)
        }
        NumExp::If(b, e, f) => evaluate(if decide(b, arguments)? { e } else { f }, arguments),
    }
}

fn decide(b: &el::Condition, arguments: &[i64]) -> Option<bool> {
    match b.form() {
        BoolExp::Constant(value) => Some(*value),
        BoolExp::Compare(r, e, f) => {
            Some(evaluate(e, arguments)?.cmp(&evaluate(f, arguments)?) == *r)
        }
        BoolExp::Logical(l, b, c) => {
            let (b, c) = (decide(b, arguments)?, decide(c, arguments)?);
            Some(if *l == Logical::And { b && c } else { b || c })
        }
    }
}

#[test]
fn an_el_program_gives_what_evaluation_does() {
    for program in random::<el::Program>(2_000) {
        let meaning = el::meaning(&program).unwrap();
        for arguments in ARGUMENTS.iter().map(|all| &all[..program.arity()]) {
            let found = meaning.at(&integers(arguments)).value().map(BigInt::from);
            assert_eq!(found, evaluate(program.body(), arguments), "{program} on {arguments:?}");
        }
    }
}
