//! The proof of ⊥ from a step that comes back.
//!
//! A call is ⊥ if, before it returns and with nothing changed or thrown, it makes the same call. A
//! throw is ⊥ if the same throw follows with nothing changed, for the whole run then repeats.

use super::heap::{Heap, Object};
use super::recurrence::Recurrence;
use super::run::{Running, Step};
use super::word::Word;
use crate::domain::{Bottom, Proof, Watch};
use crate::lang::kernel::{Address, Passing, Stop};

/// A step that may come back, and how much had happened when it was taken.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub step: Step,
    changes: u64,
    throws: u64,
}

/// Looks at every step for a short while, each time that the length of the run has doubled.
pub(crate) struct Repetition {
    /// The steps and comparisons that are left in this while.
    allowance: u64,
    recurrence: Recurrence,
}

impl Repetition {
    pub const PATIENCE: u64 = 32;

    pub fn new() -> Self {
        Self { allowance: 0, recurrence: Recurrence::default() }
    }
}

impl Watch<Running<'_, '_>, Stop> for Repetition {
    fn look(&mut self, running: &mut Running, turns: u64) -> Result<u64, Stop> {
        let Running { machine: m, step } = running;
        if m.meter.budget().depth_limit().is_some() {
            return Ok(u64::MAX / 2);
        }
        if self.allowance == 0 {
            self.allowance = 2 * Self::PATIENCE + turns / 16;
            self.recurrence.begin(turns);
        }
        let mut bisimulation = Bisimulation { heap: &m.heap, effort: 0 };
        let now = Checkpoint { step: *step, changes: m.changes, throws: m.throws };
        let checkpoint = m.checkpoint.filter(|checkpoint| checkpoint.changes == now.changes);
        let is_pending = checkpoint.is_some_and(|checkpoint| checkpoint.throws == now.throws);
        let evidence = match (checkpoint.map(|checkpoint| checkpoint.step), *step) {
            (Some(Step::Throw(k, v)), Step::Throw(l, w)) => (bisimulation.objects(k, l)
                && bisimulation.words(v, w))
            .then(|| "a continuation is given the same value again and again".into()),
            (
                Some(Step::Call { procedure: p, argument: v, caller: c, .. }),
                Step::Call { procedure: q, argument: w, caller: d, .. },
            ) => (is_pending
                && bisimulation.words(v, w)
                && bisimulation.objects(p, q)
                && bisimulation.objects(c, d))
            .then(|| match m.site {
                Some(span) => format!("the call at {span} repeats one that has not returned"),
                None => "a call repeats one that has not returned".into(),
            }),
            (Some(Step::Enter { entry: e, env: r, .. }), Step::Enter { entry: f, env: s, .. }) => {
                (is_pending && e == f && bisimulation.objects(r, s)).then(|| {
                    let place =
                        m.code.expressions[e as usize].span.map(|span| format!(" at {span}"));
                    format!("the expression{} needs its own value", place.unwrap_or_default())
                })
            }
            _ => None,
        };
        if let Some(evidence) = evidence {
            return Err(Bottom::proved(Proof::Repetition, evidence).into());
        }
        self.allowance = self.allowance.saturating_sub(1 + bisimulation.effort / 4);
        m.meter.record_overhead(10 + 4 * bisimulation.effort);
        m.checkpoint = match (checkpoint.map(|checkpoint| checkpoint.step), *step) {
            _ if self.allowance == 0 => None,
            (Some(Step::Call { k, .. } | Step::Enter { k, .. }), Step::Return(to, _))
                if k == to =>
            {
                None
            }
            // By denotation an operand may need itself, with no call and no thunk between.
            (None, Step::Enter { .. }) if m.code.passing == Passing::Denotation => Some(now),
            (None | Some(Step::Enter { .. }), Step::Call { .. })
            | (None | Some(Step::Call { .. } | Step::Enter { .. }), Step::Throw(..)) => Some(now),
            _ => checkpoint,
        };
        self.recurrence.look(m, *step)?;
        Ok(if self.allowance == 0 { turns } else { 1 })
    }
}

/// A bounded test that two things behave alike. It may miss that they do.
///
/// Locations and thunks that have not run are alike only if they are one.
struct Bisimulation<'a> {
    heap: &'a Heap,
    effort: u64,
}

impl Bisimulation<'_> {
    const MOST: u64 = 64;

    fn words(&mut self, a: Word, b: Word) -> bool {
        let value = |word| match word {
            Word::Delayed(thunk) => match self.heap[thunk] {
                Object::Evaluated(value) => value,
                _ => word,
            },
            _ => word,
        };
        match (value(a), value(b)) {
            (a, b) if a == b || a.kind().is_none() || a.kind() != b.kind() => a == b,
            (a, b) => a.address().zip(b.address()).is_some_and(|(a, b)| self.objects(a, b)),
        }
    }

    fn rows(&mut self, a: &[Word], b: &[Word]) -> bool {
        self.effort += a.len() as u64 / 4;
        a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.words(a, b))
    }

    fn objects(&mut self, a: Address, b: Address) -> bool {
        use Object::*;
        self.effort += 1;
        if a == b || self.effort > Self::MOST {
            return a == b;
        }
        let heap = self.heap;
        match (&heap[a], &heap[b]) {
            (Big(m), Big(n)) => {
                self.effort += m.heap_bytes() / 64;
                m == n
            }
            (Symbol(x), Symbol(y)) => x == y,
            (Pair(_) | Tuple(_), Pair(_) | Tuple(_)) => {
                self.rows(heap.components(a), heap.components(b))
            }
            (&Alternative(i, v), &Alternative(j, w)) => i == j && self.words(v, w),
            (&Closure { entry: e, env: r }, &Closure { entry: f, env: s }) => {
                e == f && self.objects(r, s)
            }
            (&Control { k, handlers: g }, &Control { k: l, handlers: h }) => k == l && g == h,
            (&Binding { word: v, outer: r }, &Binding { word: w, outer: s }) => {
                self.words(v, w) && self.objects(r, s)
            }
            (Bindings { words: v, outer: r }, Bindings { words: w, outer: s }) => {
                self.rows(v, w) && self.objects(*r, *s)
            }
            (&Named { name: x, word: v, outer: r }, &Named { name: y, word: w, outer: s }) => {
                x == y && self.words(v, w) && self.objects(r, s)
            }
            _ => false,
        }
    }
}
