//! The stacks on which bare command sequences are compared.

use std::sync::LazyLock;

use super::{Closure, Comm, Commands, Stack, Value};
use crate::check::{Draw, Sample, Signature};
use crate::store::Int;

/// One sample for a bare command sequence: a stack to start on, and others on which to try the
/// sequences that it leaves behind.
#[derive(Clone, Debug)]
pub struct Probe {
    /// The first is the one to start on.
    pub(super) stacks: Vec<Stack>,
}

impl Probe {
    /// The stack to start on.
    pub fn stack(&self) -> &Stack {
        &self.stacks[0]
    }
}

impl Sample for Probe {
    fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        let (first, second) = (stack(draw, signature), stack(draw, signature));
        let mut stacks = vec![first, second, draw.list().iter().collect()];
        // Empty stacks are the commonest duplicates, and all that shrinking leaves of an idle one.
        stacks.dedup_by(|a, b| a.values.is_empty() && b.values.is_empty());
        Self { stacks }
    }

    fn describe(&self) -> String {
        format!("the stack {}", self.stack())
    }
}

/// The deepest stack that is sampled.
const DEEPEST: usize = 10_000;

/// A stack of any length. Each set bit of a positive number turns a value into a sequence, and a
/// choice may fill the stack from below, to a depth that one of the programs reaches.
fn stack(draw: &mut Draw, signature: &Signature) -> Stack {
    let numbers = draw.list();
    let bits = draw.number().to_i64().map_or(0, |n| n.max(0));
    let depths = Vec::from_iter([0].iter().chain(signature.arities.iter().rev()));
    let depth = *depths[draw.choice(depths.len())];
    let filling = (numbers.len() + 1..=depth.min(DEEPEST)).map(Int::from);
    let value =
        |(k, n): (usize, Int)| if k < 63 && bits >> k & 1 == 1 { sequence(n) } else { n.into() };
    numbers.iter().cloned().chain(filling).enumerate().map(value).collect()
}

/// The sequence that a number stands for: one of a repertoire, or else the one that pushes it.
fn sequence(n: Int) -> Value {
    static REPERTOIRE: LazyLock<Stack> = LazyLock::new(|| {
        let plain =
            "() (1) (pop) (1 add) (swap) (dup) (sub) (0) (exec) (()) (2 mul) (pop pop) (0 1)";
        let text = format!("{plain} (0 0 div) ((dup exec) dup exec) (dup exec)");
        text.parse().unwrap_or_else(|_| unreachable!("the repertoire is a stack"))
    });
    let position = n.to_usize().map(|n| n % (REPERTOIRE.values.len() + 1));
    let known = position.and_then(|position| REPERTOIRE.iter().nth(position)).cloned();
    known.unwrap_or_else(|| Value::Sequence(Closure::of(&Commands::from_iter([Comm::Constant(n)]))))
}

/// Depths of stack that are worth trying: what the commands need themselves, the most that one of
/// their sequences needs, and what a few of them need together.
pub(super) fn depths(commands: &Commands) -> [usize; 3] {
    let nested = || commands.sequences().skip(1).map(|(sequence, _)| reach(sequence));
    let (own, most) = (reach(commands), nested().max().unwrap_or(0));
    [own, most, (own + nested().sum::<usize>().min(most + 16)).min(DEEPEST)]
}

/// How many values of the first stack the commands use, if what they `exec` uses none.
fn reach(commands: &Commands) -> usize {
    /// A guess at the index of an `nget` that follows no numeral.
    const COMPUTED: usize = 200;
    let (mut needed, mut height, mut index) = (0usize, 0usize, COMPUTED);
    for form in commands.iter().map(|command| command.form()) {
        let (pops, pushes) = form.effect();
        let looks = pops + if *form == Comm::Nget { index } else { 0 };
        needed += looks.saturating_sub(height);
        height = height.max(looks) - pops + pushes;
        index = match form {
            Comm::Constant(n) => n.min(&(DEEPEST + 1).into()).to_usize().unwrap_or(0),
            _ => COMPUTED,
        };
    }
    needed
}
