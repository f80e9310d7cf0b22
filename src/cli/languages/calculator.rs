//! What EL and PostFix share on the command line.

use super::{Program, View};
use crate::check::Meaning;
use crate::cli::flags::Comparison;
use crate::cli::report::{Ending, Given, Outcome, Reported, Result};
use crate::domain::{Meter, Port};
use crate::lang::el;
use crate::store::Int;

/// A program of either language.
impl Program for Meaning<Vec<Int>, el::Outcome> {
    fn run(&self, given: &Given, _: &mut dyn Port, meter: &mut Meter) -> Result<Outcome> {
        Ok(self.apply(&given.integers()?, meter).reported())
    }

    fn views(&self, _: &Comparison) -> Result<Vec<View>> {
        Ok(vec![View::new(self.clone()), View::on_integers(self)])
    }
}

pub(super) fn reported<T>(outcome: &el::Outcome<T>, result: impl FnOnce(&T) -> Ending) -> Outcome {
    Outcome::from(match outcome {
        el::Outcome::Value(value) => result(value),
        el::Outcome::Error(fault) => Ending::Error(fault.cause().to_string(), fault.span()),
        el::Outcome::Bottom(bottom) => Ending::Bottom(bottom.clone()),
    })
}

impl Reported for el::Outcome {
    fn reported(&self) -> Outcome {
        reported(self, |n| Ending::Number(n.clone()))
    }
}
