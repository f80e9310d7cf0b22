//! What is seen of a bare command sequence: transform equivalence, as in Turbak and Gifford §3.4.
//!
//! Two stacks are alike if they have the same integers in the same places, and sequences that are
//! alike as transformers in the others. So each sequence that a run leaves is applied to the
//! probe's stacks, and each that those runs leave, and so on. A run makes no new sequence, so that
//! ends in a finite graph, at any depth of nesting. Two graphs are compared by simulation.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{apply, bytes};
use super::meaning::{closure, signature};
use super::probe::depths;
use super::{Closure, Commands, Outcome, Probe, Stack, Value};
use crate::check::{self, Meaning, Observation, Signature};
use crate::domain::{Bottom, Limit, Meter};
use crate::lang::calculator::operations::Sites;
use crate::syntax::SyntaxError;

/// What bare commands do on a [`Probe`], and what the sequences that they leave do in turn.
#[derive(Clone, Debug)]
pub struct Behaviour {
    probe: Probe,
    /// The commands themselves, on the first stack alone; then each sequence met, on every stack.
    nodes: Vec<Node>,
    /// The node of each sequence, by its identity.
    positions: FxHashMap<usize, usize>,
    /// The values in all the outcomes.
    size: usize,
}

#[derive(Clone, Debug)]
struct Node {
    closure: Closure,
    outcomes: Vec<Outcome<Stack>>,
}

/// Two command sequences that stand in the same place, and a stack that tells them apart.
///
/// They are the commands that were compared, or sequences that those leave on the stack. Applying
/// the [`transformer`](super::transformer) of each to the stack gives the two outcomes again.
#[derive(Clone, Copy, Debug)]
pub struct Difference<'a> {
    commands: [&'a Commands; 2],
    stack: &'a Stack,
    outcomes: [&'a Outcome<Stack>; 2],
    is_nested: bool,
}

impl<'a> Difference<'a> {
    /// The two sequences.
    pub fn commands(&self) -> [&'a Commands; 2] {
        self.commands
    }

    /// The stack to apply them to.
    pub fn stack(&self) -> &'a Stack {
        self.stack
    }

    /// What they give there. The difference shows without looking inside any sequence.
    pub fn outcomes(&self) -> [&'a Outcome<Stack>; 2] {
        self.outcomes
    }

    /// Whether they are sequences that the compared commands leave, and not those themselves.
    pub fn is_nested(&self) -> bool {
        self.is_nested
    }

    /// What the first of the two sequences does.
    pub(crate) fn own_side(&self) -> impl fmt::Display + 'a {
        struct Side<'a>(&'a Commands, &'a Stack, &'a Outcome<Stack>);

        impl fmt::Display for Side<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "({}) on {} gives {}", self.0, self.1, self.2)
            }
        }

        Side(self.commands[0], self.stack, self.outcomes[0])
    }
}

impl Behaviour {
    /// What the commands give on the probe's own stack.
    pub fn outcome(&self) -> &Outcome<Stack> {
        &self.nodes[0].outcomes[0]
    }

    /// Where this behaviour and another on the same probe are known to differ.
    pub fn difference<'a>(&'a self, other: &'a Self) -> Option<Difference<'a>> {
        self.compare(other, Claim::Equals).err()
    }

    /// Explores from `root`. The runs take turns, on ever more fuel, so that one that does not end
    /// hides nothing that the others show.
    fn explore(root: &Closure, probe: &Probe, meter: &mut Meter) -> Self {
        /// The fuel for setting up a run, for each sequence that it leaves, and for its first try.
        const START: u64 = 200;
        const SEQUENCE: u64 = 40;
        const FIRST_TRY: u64 = 2_000;
        let node = |closure: &Closure, count| Node {
            closure: closure.clone(),
            outcomes: vec![Outcome::Bottom(Limit::Fuel.into()); count],
        };
        let (mut nodes, mut positions) = (vec![node(root, 1)], FxHashMap::default());
        let (mut runs, mut size, mut held) = (VecDeque::from([(0, 0, u64::MAX)]), 0, 0);
        while let Some((n, k, fuel)) = runs.pop_front() {
            let (ending, had_all) = rationed(meter, fuel, held, |meter| {
                meter.spend(START)?;
                let mut stack = apply(&nodes[n].closure, probe.stacks[k].clone(), meter)?;
                meter.spend(
                    SEQUENCE * stack.iter().filter(|v| v.integer().is_none()).count() as u64,
                )?;
                stack.values.shrink_to_fit();
                Ok(stack)
            });
            let outcome = Outcome::from(ending);
            if outcome.why_bottom().and_then(Bottom::limit) == Some(Limit::Fuel) {
                if !had_all {
                    break;
                }
                runs.push_back((n, k, fuel.saturating_mul(4)));
            }
            for value in values(&outcome) {
                (size, held) = (size + 1, held + bytes(value));
                if let Value::Sequence(left) = value
                    && let Entry::Vacant(place) = positions.entry(left.identity())
                {
                    let (fresh, count) = (*place.insert(nodes.len()), probe.stacks.len());
                    nodes.push(node(left, count));
                    runs.extend((0..count).map(|k| (fresh, k, FIRST_TRY)));
                }
            }
            nodes[n].outcomes[k] = outcome;
        }
        Self { probe: probe.clone(), nodes, positions, size }
    }

    /// Whether the claim is settled, unless it is refuted.
    fn compare<'a>(&'a self, other: &'a Self, claim: Claim) -> Result<bool, Difference<'a>> {
        let (mut pairs, mut seen) = (VecDeque::from([(0, 0)]), FxHashSet::default());
        // Pairs can be quadratically many, and only the runs are paid for.
        let mut allowance = 16 * (self.size + other.size) + 1_000;
        let mut is_settled = true;
        while let Some((m, n)) = pairs.pop_front() {
            let (left, right, is_nested) = (&self.nodes[m], &other.nodes[n], m > 0);
            let commands = [left.closure.commands(), right.closure.commands()];
            let mut is_open = false;
            for ((a, b), stack) in left.outcomes.iter().zip(&right.outcomes).zip(&self.probe.stacks)
            {
                match claim.on_the_surface(a, b) {
                    Some(true) => {}
                    None => is_open = true,
                    Some(false) => {
                        return Err(Difference { commands, stack, outcomes: [a, b], is_nested });
                    }
                }
                for values in values(a).zip(values(b)) {
                    allowance = allowance.saturating_sub(1);
                    if let (Value::Sequence(s), Value::Sequence(t)) = values
                        && s.identity() != t.identity()
                    {
                        let pair = (self.positions[&s.identity()], other.positions[&t.identity()]);
                        pairs.extend(seen.insert(pair).then_some(pair));
                    }
                }
            }
            // Sequences with one text have one meaning, however long they run.
            is_settled = is_settled && (!is_open || is_nested && commands[0] == commands[1]);
            if allowance == 0 {
                return Ok(false);
            }
        }
        Ok(is_settled)
    }
}

/// What is claimed of two behaviours.
#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Equals,
    Refines,
}

impl Claim {
    /// Whether it holds of two outcomes, if all sequences are taken to be alike.
    fn on_the_surface(self, a: &Outcome<Stack>, b: &Outcome<Stack>) -> Option<bool> {
        let alike =
            |s: &Stack, t: &Stack| s.iter().map(Value::integer).eq(t.iter().map(Value::integer));
        let forth = a.refines_by(b, alike)?;
        Some(forth && (self == Self::Refines || b.refines_by(a, |_, _| true)?))
    }
}

fn values(outcome: &Outcome<Stack>) -> impl Iterator<Item = &Value> {
    outcome.value().into_iter().flat_map(Stack::iter)
}

/// Does `run` on at most `fuel` of the meter's, with `held` bytes in use, and says whether there
/// was so much fuel left.
fn rationed<T>(
    meter: &mut Meter,
    fuel: u64,
    held: u64,
    run: impl FnOnce(&mut Meter) -> T,
) -> (T, bool) {
    let budget = meter.budget();
    let (left, room) =
        (budget.fuel_limit() - meter.spent(), budget.memory_limit().saturating_sub(held));
    let mut share = Meter::new(budget.fuel(fuel.min(left)).memory(room));
    share.is_heard = meter.is_heard;
    let result = run(&mut share);
    meter.record_overhead(share.overhead());
    (result, meter.spend(share.spent()).is_ok() && fuel < left)
}

impl Observation for Behaviour {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        self.compare(other, Claim::Refines).map_or(Some(false), |settled| settled.then_some(true))
    }

    fn same_as(&self, other: &Self) -> Option<bool> {
        self.compare(other, Claim::Equals).map_or(Some(false), |settled| settled.then_some(true))
    }

    /// What a sequence that this side leaves does, and the other side's does not.
    fn only_in(&self, other: &Self) -> Option<String> {
        self.difference(other).filter(Difference::is_nested).map(|one| one.own_side().to_string())
    }

    /// The commands' own ⊥, or else a limit that one of their sequences came to.
    fn unfinished(&self) -> Option<&Bottom> {
        let mut bottoms =
            self.nodes.iter().flat_map(|n| &n.outcomes).filter_map(Outcome::why_bottom);
        self.outcome().why_bottom().or_else(|| bottoms.find(|bottom| bottom.limit().is_some()))
    }

    fn describe(&self) -> String {
        self.outcome().to_string()
    }
}

/// Bare commands are checked by their behaviour, never by the text of the sequences that they leave.
impl check::Program for Commands {
    type Input = Probe;
    type Output = Behaviour;

    fn denotation(&self) -> Result<Meaning<Probe, Behaviour>, SyntaxError> {
        let depths = depths(self).into_iter().filter(|&depth| depth > 0);
        let signature = depths.fold(signature(self)?, Signature::arguments);
        let root = closure(self, &mut Sites::new());
        Ok(Meaning::new(signature, move |probe, meter| Behaviour::explore(&root, probe, meter)))
    }
}
