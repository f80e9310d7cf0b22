//! What is seen of a run, and the order on such things.

use std::cmp::Ordering;
use std::fmt;

use crate::check::Observation;
use crate::domain::{Bottom, Event, Port, Recorder};
use crate::lang::kernel::{Fault, Input, Shape, Stop, Value};
use crate::store::Int;

/// What a run read and wrote, and how it ended. It displays as its value, or as why it has none.
///
/// Errors are compared as one class, and procedures by what they make of the probes of the input.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The result, and then the answers to each probe.
    pub(crate) results: Vec<Result<Value, Stop>>,
    pub(crate) events: Vec<Event>,
}

impl Outcome {
    pub(crate) fn of(result: Result<Value, Stop>) -> Self {
        Self { results: vec![result], events: Vec::new() }
    }

    /// The outcome of a run that reads the numbers of `input`, with all that it reads and writes.
    pub(crate) fn recorded(input: &Input, run: impl FnOnce(&mut dyn Port) -> Self) -> Self {
        let mut port = Recorder::new(&input.numbers);
        let outcome = run(&mut port);
        Self { events: port.events, ..outcome }
    }

    /// The value, or why there is none.
    ///
    /// # Errors
    /// If the run gave an error answer, waits for input, or did not finish.
    pub fn result(&self) -> Result<&Value, &Stop> {
        self.results[0].as_ref()
    }

    /// The value, if there is one.
    pub fn value(&self) -> Option<&Value> {
        self.result().ok()
    }

    /// The error answer, if there is one.
    pub fn fault(&self) -> Option<&Fault> {
        if let Err(Stop::Error(fault)) = self.result() { Some(fault) } else { None }
    }

    /// Why the run did not finish, if it did not.
    pub fn bottom(&self) -> Option<&Bottom> {
        if let Err(Stop::Bottom(bottom)) = self.result() { Some(bottom) } else { None }
    }

    /// Whether it shows anything but failures, and procedures that might do anything.
    pub(crate) fn is_informative(&self) -> bool {
        let says_something = |value: &Value| value.procedure().is_none() && !value.is_blank();
        !self.events.is_empty() || self.results.iter().flatten().any(says_something)
    }

    /// The numbers that it wrote.
    pub fn output(&self) -> impl Iterator<Item = &Int> {
        self.events.iter().filter_map(Event::written)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown =
            self.results.iter().filter(|result| !result.as_ref().is_ok_and(Value::is_blank));
        for (position, result) in shown.enumerate() {
            f.write_str(if position == 0 { "" } else { ", then " })?;
            match result {
                Ok(value) => write!(f, "{value}")?,
                Err(stop) => write!(f, "{stop}")?,
            }
        }
        Ok(())
    }
}

impl Observation for Outcome {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        if self.events.iter().zip(&other.events).any(|(a, b)| a != b) {
            return Some(false);
        }
        let mut order = Order::default();
        for (a, b) in self.results.iter().zip(&other.results) {
            let value = |result: &Result<Value, Stop>| {
                result.clone().unwrap_or_else(|stop| Shape::Undefined(stop).into())
            };
            if !order.admits(&value(a), &value(b)) {
                return Some(false);
            }
            // From here on the two are not asked the same questions.
            if order.is_open || order.is_strict || order.is_cut {
                break;
            }
        }
        let may_go_on =
            |outcome: &Self| outcome.unfinished().is_some_and(|bottom| bottom.limit().is_some());
        let events_fit = match self.events.len().cmp(&other.events.len()) {
            Ordering::Less => self.unfinished().is_some(),
            Ordering::Equal => true,
            Ordering::Greater => may_go_on(other),
        };
        if !events_fit && !order.is_cut { Some(false) } else { (!order.is_open).then_some(true) }
    }

    fn unfinished(&self) -> Option<&Bottom> {
        let mut unseen: Vec<&Value> = self.results.iter().flatten().collect();
        let mut stops: Vec<&Stop> =
            self.results.iter().filter_map(|result| result.as_ref().err()).collect();
        while let Some(value) = unseen.pop() {
            if let Shape::Undefined(stop) = value.shape() {
                stops.push(stop);
            }
            unseen.extend(value.parts());
        }
        let bottoms = stops.into_iter().filter_map(|stop| match stop {
            Stop::Bottom(bottom) => Some(bottom),
            _ => None,
        });
        bottoms.min_by_key(|bottom| bottom.limit().is_none())
    }

    fn describe(&self) -> String {
        self.events
            .iter()
            .take(12)
            .map(|event| format!("{event} "))
            .chain([self.to_string()])
            .collect()
    }
}

/// A comparison of values, part by part, in the order in which the parts were evaluated.
#[derive(Default)]
struct Order {
    /// A part ran out of budget.
    is_open: bool,
    /// A part is ⊥ on the left alone.
    is_strict: bool,
    /// A part was read on one side alone.
    is_cut: bool,
}

impl Order {
    /// Whether `left` ⊑ `right` is possible.
    fn admits(&mut self, left: &Value, right: &Value) -> bool {
        use Shape::*;
        let mut unseen = vec![(left, right)];
        while let Some((left, right)) = unseen.pop() {
            let alike = match (left.shape(), right.shape()) {
                (Undefined(Stop::Bottom(Bottom::Diverges(_))), other) => {
                    self.is_strict |= left.shape() != other;
                    continue;
                }
                // With more budget this part may have effects that the later ones would see.
                (Undefined(Stop::Bottom(Bottom::Unknown(_))), _)
                | (_, Undefined(Stop::Bottom(Bottom::Unknown(_)))) => {
                    self.is_open = true;
                    return true;
                }
                (Elided, Elided) => continue,
                (Elided, _) | (_, Elided) => {
                    self.is_cut = true;
                    continue;
                }
                (Undefined(Stop::Error(_)), Undefined(Stop::Error(_)))
                | (Procedure(_), Procedure(_))
                | (Cell(_), Cell(_)) => true,
                (Tuple(a), Tuple(b)) => a.len() == b.len(),
                (Alternative(i, _), Alternative(j, _)) => i == j,
                (Record(a), Record(b)) => {
                    a.iter().map(|field| &field.0).eq(b.iter().map(|field| &field.0))
                }
                (a, b) => a == b,
            };
            if !alike {
                return false;
            }
            unseen.extend(left.parts().into_iter().zip(right.parts()).rev());
        }
        true
    }
}
