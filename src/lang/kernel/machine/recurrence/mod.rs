//! The proof of ⊥ for a recursion whose integers change: a set of calls that it cannot leave.
//!
//! A call gives a `pattern`, with a slot for each of its integers. The machine runs that on symbols
//! until it makes a call like it. `guess` proposes what stays true of the slots, and `verify` checks it.

mod evidence;
mod guess;
mod pattern;
pub(super) mod symbolic;
mod verify;

use rustc_hash::FxHashSet;

use super::denotation::Code;
use super::heap::{Entry, Object};
use super::run::{Machine, Step};
use crate::domain::{Bottom, Budget, Proof};
use crate::lang::kernel::Address;
use crate::logic::Terms;
use symbolic::Symbols;
use verify::Recursion;

/// The steps before the first search, and how many times longer the run is at each later one.
const PATIENCE: u64 = 400;
const BACKOFF: u64 = 8;
/// The most steps that one search looks at, and the most pending calls that it keeps.
const MOST_STEPS: u64 = 8_000;
const MOST_PENDING: usize = 64;
/// The work that a search may take: so much, and more for each step so far, up to a limit.
const EFFORT: [u64; 3] = [400_000, 40, 20_000_000];

/// Looks for a call that is made while another of the same code is pending, and tries a proof there.
///
/// When it tries and how hard depend only on the number of steps, and never on the budget.
#[derive(Default)]
pub(super) struct Recurrence {
    /// The length of the run when a proof was last tried.
    tried_at: u64,
    search: Option<Search>,
}

#[derive(Default)]
struct Search {
    start: u64,
    steps: u64,
    effort: u64,
    /// The callee and the continuation of each call that has not returned.
    pending: Vec<(Callee, Address)>,
    tried: FxHashSet<Callee>,
}

impl Recurrence {
    /// Says that it will be shown each step for a while, after so many.
    pub fn begin(&mut self, start: u64) {
        let effort = EFFORT[1].saturating_mul(start).saturating_add(EFFORT[0]).min(EFFORT[2]);
        let is_due = start >= PATIENCE.max(BACKOFF.saturating_mul(self.tried_at));
        self.search = is_due.then(|| Search { start, effort, ..Search::default() });
    }

    pub fn look(&mut self, m: &mut Machine, step: Step) -> Result<(), Bottom> {
        let Some(search) = self.search.as_mut().filter(|search| search.steps < MOST_STEPS) else {
            return Ok(());
        };
        if m.code.never_ends {
            let evidence = "nothing can fail, and no value can reach the end of the program";
            return Err(Bottom::proved(Proof::RecurrentSet, evidence));
        }
        search.steps += 1;
        if !search.recurs(m, step) {
            return Ok(());
        }
        self.tried_at = search.start;
        let terms = Terms::new(Budget::new().fuel(search.effort / 2));
        let (integers, guide, conditions) = Default::default();
        let mut symbols = Symbols { terms, integers, guide, conditions };
        let evidence = [1, 2].into_iter().find_map(|period| {
            let mut recursion = Recursion::new(m, step, period, &mut symbols).ok()?;
            let set = guess::recurrent_set(&mut recursion).ok()?;
            Some(set.map(|set| evidence::sentence(&recursion, &set)))
        });
        let spent = symbols.terms.effort.spent();
        search.effort = search.effort.saturating_sub(spent);
        m.meter.record_overhead(spent);
        evidence
            .flatten()
            .map_or(Ok(()), |evidence| Err(Bottom::proved(Proof::RecurrentSet, evidence)))
    }
}

impl Search {
    /// Whether the step is the first of its callee's to be taken while another is pending.
    fn recurs(&mut self, m: &Machine, step: Step) -> bool {
        let k = match step {
            Step::Call { k, .. } | Step::Enter { k, .. } => k,
            Step::Return(to, _) => {
                while self.pending.pop_if(|call| call.1 == to).is_some() {}
                return false;
            }
            Step::Throw(..) => return false,
        };
        let Some(callee) = Callee::of(m, step).filter(|callee| callee.is_watched(m.code)) else {
            return false;
        };
        if self.pending.iter().any(|call| call.0 == callee) {
            return self.tried.insert(callee);
        }
        self.pending.extend((self.pending.len() < MOST_PENDING).then_some((callee, k)));
        false
    }
}

/// The code that a call runs. To force an operand counts as a call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    Abstraction(Entry),
    Operand(Entry),
}

impl Callee {
    fn of(m: &Machine, step: Step) -> Option<Self> {
        match step {
            Step::Call { procedure, .. } => match m.heap[procedure] {
                Object::Closure { entry, .. } => Some(Self::Abstraction(entry)),
                _ => None,
            },
            Step::Enter { entry, .. } => Some(Self::Operand(entry)),
            Step::Return(..) | Step::Throw(..) => None,
        }
    }

    /// A recursion goes through a procedure of the user's. If that returns at once, as a lazy method
    /// does, it goes through an operand that the language supplies.
    fn is_watched(self, code: &Code) -> bool {
        match self {
            Self::Abstraction(entry) => !code.procedures[entry as usize].is_builtin,
            Self::Operand(entry) => code.expressions[entry as usize].span.is_none(),
        }
    }
}
