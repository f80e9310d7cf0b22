//! One way that a run can go: what it reads and writes, and how it ends.

use std::cmp::Ordering;
use std::fmt;

use crate::domain::{Bottom, Event, Limit};
use crate::lang::imp::{Outcome, Schedule};
use crate::store::{Int, Name, State};

/// How an execution ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// As a sequential command can: in a state, by abort, or in ⊥.
    Outcome(Outcome),
    /// Every process that is left waits on a channel.
    Deadlock,
    /// It wants to read, and the input is used up.
    Waiting,
}

impl Ending {
    /// Its ⊥, proved or not.
    pub(crate) fn bottom(&self) -> Option<&Bottom> {
        if let Self::Outcome(Outcome::Bottom(bottom)) = self { Some(bottom) } else { None }
    }

    /// What orders endings, and tells them apart.
    fn key(&self) -> (u8, Option<&Name>, Option<&State>) {
        match self {
            Self::Outcome(Outcome::Value(state)) => (0, None, Some(state)),
            Self::Outcome(Outcome::Abort(label, state)) => (1, label.as_ref(), Some(state)),
            Self::Deadlock => (2, None, None),
            Self::Waiting => (3, None, None),
            Self::Outcome(Outcome::Bottom(Bottom::Diverges(_))) => (4, None, None),
            Self::Outcome(Outcome::Bottom(Bottom::Unknown(Limit::Depth))) => (5, None, None),
            Self::Outcome(Outcome::Bottom(Bottom::Unknown(_))) => (6, None, None),
        }
    }
}

impl<T: Into<Outcome>> From<T> for Ending {
    fn from(outcome: T) -> Self {
        Self::Outcome(outcome.into())
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Outcome(outcome) => write!(f, "{outcome}"),
            Self::Deadlock => f.write_str("deadlock"),
            Self::Waiting => f.write_str("waits for input"),
        }
    }
}

/// One way that a run can go. Two are equal if their events and their endings are.
///
/// One that ends [unknown](Bottom::Unknown) stands for all that may follow its events.
#[derive(Clone)]
pub struct Execution {
    pub(crate) events: Vec<Event>,
    pub(crate) ending: Ending,
    pub(crate) schedule: Option<Schedule>,
}

impl Execution {
    /// Whether it ends at an `assume` that is false.
    pub(crate) fn is_assumed_away(&self) -> bool {
        self.outcome().is_some_and(crate::check::Observation::is_assumed_away)
    }

    pub(crate) fn new(events: Vec<Event>, ending: impl Into<Ending>) -> Self {
        Self { events, ending: ending.into(), schedule: None }
    }

    /// Its reads and writes, in order.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The numbers that it writes.
    pub fn output(&self) -> impl Iterator<Item = &Int> {
        self.events.iter().filter_map(Event::written)
    }

    /// How it ends.
    pub fn ending(&self) -> &Ending {
        &self.ending
    }

    /// How it ends, unless that is in deadlock or waiting for input.
    pub fn outcome(&self) -> Option<&Outcome> {
        if let Ending::Outcome(outcome) = &self.ending { Some(outcome) } else { None }
    }

    /// A shortest schedule that leads to it, if the program has choice or concurrency and ran by the
    /// default semantics. For the ⊥ of a cycle, the schedule leads to the cycle.
    pub fn schedule(&self) -> Option<&Schedule> {
        self.schedule.as_ref()
    }

    /// The limit that cut it short, if one did.
    pub fn limit(&self) -> Option<Limit> {
        self.ending.bottom()?.limit()
    }

    /// A total order, in which the executions that extend some events stand together.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        self.events.cmp(&other.events).then_with(|| self.ending.key().cmp(&other.ending.key()))
    }
}

impl PartialEq for Execution {
    fn eq(&self, other: &Self) -> bool {
        self.events == other.events && self.ending == other.ending
    }
}

impl Eq for Execution {}

/// The events and then the ending, as in `?1 !2 then x = 1`. A long list of events is abridged.
impl fmt::Display for Execution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        self.events.iter().take(SHOWN).try_for_each(|event| write!(f, "{event} "))?;
        if self.events.len() > SHOWN {
            write!(f, "… ({} in all) ", self.events.len())?;
        }
        write!(f, "{}{}", if self.events.is_empty() { "" } else { "then " }, self.ending)
    }
}

debug_as_display!(Execution);
