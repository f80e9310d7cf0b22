//! All that a run can do: a set of executions, ordered as by Egli and Milner.

use std::fmt;

use smallvec::{SmallVec, smallvec};

use crate::check::Observation;
use crate::domain::{Bottom, Limit, Pointed, Poset};
use crate::lang::imp::{Ending, Event, Execution, Outcome, Schedule};
use crate::store::{Int, Name};
use crate::syntax::Separated;

/// All that a command can do from one [`Start`](crate::imp::Start): a set of executions, never empty.
///
/// A deterministic command has one. A set that the budget cut short holds the executions found so
/// far, and at least one that ends unknown and stands for the rest.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour {
    /// Distinct, and in the order of [`Execution::compare`].
    executions: SmallVec<[Execution; 1]>,
}

impl Behaviour {
    /// The set of these executions. Of equal ones, the one with the shortest schedule stays.
    pub(crate) fn of(executions: impl IntoIterator<Item = Execution>) -> Self {
        let mut executions: SmallVec<[Execution; 1]> = executions.into_iter().collect();
        executions.sort_by(shortest_first);
        executions.dedup_by(|a, b| a.compare(b).is_eq());
        Self { executions }
    }

    /// The behaviour of a deterministic run, with the events that its port has kept.
    pub(crate) fn after(mut self, events: Vec<Event>) -> Self {
        self.executions[0].events = events;
        self
    }

    /// The distinct executions, in a fixed order.
    pub fn executions(&self) -> &[Execution] {
        &self.executions
    }

    /// The outcome of the only execution, unless there are more, or it deadlocks or waits.
    pub fn outcome(&self) -> Option<&Outcome> {
        if let [only] = self.executions() { only.outcome() } else { None }
    }

    /// The numbers that every execution writes first: all the output, if there is one execution.
    pub fn output(&self) -> impl Iterator<Item = &Int> {
        let first = || self.executions[0].output();
        let shared =
            |other: &Execution| first().zip(other.output()).take_while(|(a, b)| a == b).count();
        first().take(self.executions[1..].iter().map(shared).min().unwrap_or(usize::MAX))
    }

    /// Whether this is the whole set, so that more budget would change nothing.
    pub fn is_complete(&self) -> bool {
        self.limit().is_none()
    }

    /// The limit that cut the set short, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.executions.iter().filter_map(Execution::limit).min_by_key(|&one| one == Limit::Depth)
    }

    /// The executions that set this behaviour apart: `other` has nothing like them, and no budget
    /// would change that.
    pub fn missing_from<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Execution> {
        let other = Index::of(other);
        self.executions
            .iter()
            .filter(move |x| !other.matches(x) && !other.is_open_before(&x.events))
    }
}

fn shortest_first(a: &Execution, b: &Execution) -> std::cmp::Ordering {
    let length = |one: &Execution| one.schedule().map(Schedule::steps);
    a.compare(b).then_with(|| length(a).cmp(&length(b)))
}

/// A behaviour, made ready for questions about prefixes.
struct Index<'a> {
    executions: &'a [Execution],
    /// The events before a proved ⊥, in order, without those that extend others.
    diverging: Vec<&'a [Event]>,
    /// The same, for the executions that end unknown.
    open: Vec<&'a [Event]>,
}

impl<'a> Index<'a> {
    fn of(behaviour: &'a Behaviour) -> Self {
        let executions = behaviour.executions();
        let shortest = |is_kind: fn(&Bottom) -> bool| {
            let of_kind = executions.iter().filter(|one| one.ending.bottom().is_some_and(is_kind));
            let mut prefixes: Vec<_> = of_kind.map(Execution::events).collect();
            prefixes.dedup_by(|longer, shorter| longer.starts_with(shorter));
            prefixes
        };
        let diverging = shortest(|bottom| bottom.limit().is_none());
        Self { executions, diverging, open: shortest(|bottom| bottom.limit().is_some()) }
    }

    fn has(&self, execution: &Execution) -> bool {
        self.executions.binary_search_by(|own| own.compare(execution)).is_ok()
    }

    /// Whether some execution starts with `events`.
    fn goes_through(&self, events: &[Event]) -> bool {
        let next = self.executions.partition_point(|own| own.events() < events);
        self.executions.get(next).is_some_and(|own| own.events.starts_with(events))
    }

    fn diverges_before(&self, events: &[Event]) -> bool {
        has_prefix_of(&self.diverging, events)
    }

    fn is_open_before(&self, events: &[Event]) -> bool {
        has_prefix_of(&self.open, events)
    }

    /// Whether some execution lies above `x`, with an unknown ending taken for ⊥.
    fn extends(&self, x: &Execution) -> bool {
        if x.ending.bottom().is_some() { self.goes_through(&x.events) } else { self.has(x) }
    }

    /// Whether some execution is `x`, or is one that `x` may grow into.
    fn matches(&self, x: &Execution) -> bool {
        if x.limit().is_some() { self.goes_through(&x.events) } else { self.has(x) }
    }

    /// X ⊑ Y iff (∀x ∈ X. ∃y ∈ Y. x ⊑ y) and (∀y ∈ Y. ∃x ∈ X. x ⊑ y), where x ⊑ y if they are
    /// equal, or if x is ⊥ after a prefix of the events of y.
    fn egli_milner(&self, upper: &Self, is_below: fn(&Self, &[Event]) -> bool) -> bool {
        self.executions.iter().all(|x| upper.extends(x))
            && upper.executions.iter().all(|y| self.has(y) || is_below(self, &y.events))
    }

    /// Whether the order can hold once both sets have grown into their limits.
    fn may_refine_to(&self, upper: &Self) -> bool {
        let is_approximated = |y: &Execution| {
            self.matches(y) || self.diverges_before(&y.events) || self.is_open_before(&y.events)
        };
        self.executions.iter().all(|x| upper.extends(x) || upper.is_open_before(&x.events))
            && upper.executions.iter().all(is_approximated)
    }
}

/// Whether one of `prefixes`, which are in order and do not extend each other, starts `events`.
fn has_prefix_of(prefixes: &[&[Event]], events: &[Event]) -> bool {
    let before = &prefixes[..prefixes.partition_point(|prefix| *prefix <= events)];
    before.last().is_some_and(|prefix| events.starts_with(prefix))
}

/// The Egli-Milner order over the prefix order, with both kinds of ⊥ as ⊥. With output and choice
/// together it is only a preorder (Reynolds §7.2); `==` compares sets as sets.
impl Poset for Behaviour {
    fn approximates(&self, other: &Self) -> bool {
        Index::of(self).egli_milner(&Index::of(other), |lower, events| {
            lower.diverges_before(events) || lower.is_open_before(events)
        })
    }
}

impl Pointed for Behaviour {
    fn bottom() -> Self {
        Outcome::bottom().into()
    }
}

impl Observation for Behaviour {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        if self.is_complete() && self == other {
            return Some(true);
        }
        let (lower, upper) = (Index::of(self), Index::of(other));
        if self.is_complete() && lower.egli_milner(&upper, Index::diverges_before) {
            return Some(true);
        }
        (!lower.may_refine_to(&upper)).then_some(false)
    }

    /// Sets compare as sets.
    fn same_as(&self, other: &Self) -> Option<bool> {
        if self.is_complete() && other.is_complete() {
            return Some(self == other);
        }
        self.missing_from(other).chain(other.missing_from(self)).next().map(|_| false)
    }

    fn only_in(&self, other: &Self) -> Option<String> {
        let is_set = self.executions.len() + other.executions.len() > 2;
        self.missing_from(other).next().filter(|_| is_set).map(Execution::to_string)
    }

    fn unfinished(&self) -> Option<&Bottom> {
        let limit = self.limit();
        let mut bottoms = self.executions.iter().filter_map(|one| one.ending.bottom());
        bottoms.find(|bottom| bottom.limit() == limit)
    }

    fn observing(self, names: &[Name]) -> Self {
        Self::of(self.executions.into_iter().map(|one| match one.ending {
            Ending::Outcome(outcome) => {
                Execution { ending: outcome.observing(names).into(), ..one }
            }
            _ => one,
        }))
    }

    fn is_assumed_away(&self) -> bool {
        self.executions.iter().any(Execution::is_assumed_away)
    }

    /// What was cut short may turn out to be ⊥, so not even its events are evidence.
    fn finishing(&self) -> Option<Self> {
        let finished = || self.executions.iter().filter(|one| one.ending.bottom().is_none());
        let rest = self.limit().map(|limit| Execution::new(Vec::new(), limit));
        finished().next().map(|_| Self::of(finished().cloned().chain(rest)))
    }

    fn with_any_abort(&self) -> Option<Self> {
        let merged = |one: &Execution| one.outcome()?.with_any_abort();
        self.executions.iter().find_map(merged)?;
        Some(Self::of(self.executions.iter().map(|one| {
            merged(one)
                .map_or_else(|| one.clone(), |abort| Execution::new(one.events.clone(), abort))
        })))
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

impl From<Execution> for Behaviour {
    fn from(execution: Execution) -> Self {
        Self { executions: smallvec![execution] }
    }
}

/// The behaviour of a run without input or output.
impl From<Outcome> for Behaviour {
    fn from(outcome: Outcome) -> Self {
        Execution::new(Vec::new(), outcome).into()
    }
}

/// The executions between bars, as in `x = 1 | !3 then x = 2 | deadlock`. A large set is abridged.
impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 20;
        write!(f, "{}", Separated(self.executions.iter().take(SHOWN), " | "))?;
        if self.executions.len() > SHOWN {
            write!(f, " | … ({} in all)", self.executions.len())?;
        }
        Ok(())
    }
}

debug_as_display!(Behaviour);
