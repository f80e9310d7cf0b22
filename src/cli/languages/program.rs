//! What the commands ask of a program, in any language.

use std::fmt::Display;

use super::view::View;
use crate::cli::flags::Comparison;
use crate::cli::report::{Diagnostic, Given, Names, Outcome, Result};
use crate::domain::{Limit, Meter, Port};
use crate::lang::imp::Notation;
use crate::lang::imp::engine::atomic::configurations::Configurations;
use crate::syntax::Warning;

/// A program that has been read, under the rules that the flags chose.
pub(crate) trait Program: Send + Sync {
    /// Applies its meaning. A run that reads and writes does so through `port`, as it goes.
    ///
    /// `chain` calls this for each input and depth, so the meaning is best built beforehand.
    fn run(&self, given: &Given, port: &mut dyn Port, meter: &mut Meter) -> Result<Outcome>;

    /// [`run`](Self::run), in a language with `--trace`: each step is shown as it is taken, or
    /// each member of a set has the steps that lead to it.
    fn trace(
        &self,
        given: &Given,
        port: &mut dyn Port,
        meter: &mut Meter,
        _: Observer,
    ) -> Result<Outcome> {
        self.run(given, port, meter)
    }

    /// The ways in which it can be compared, best first. `equiv` takes the first view of the
    /// reference for which the candidate has one of the same type.
    fn views(&self, comparison: &Comparison) -> Result<Vec<View>>;

    /// What may have been misread in its text.
    fn warnings(&self) -> &[Warning] {
        &[]
    }

    /// What may be amiss when it starts from `given`.
    fn doubts(&self, _: &Given) -> Result<Vec<Diagnostic>> {
        Ok(Vec::new())
    }

    /// The variables and arrays that it mentions, if it runs on a state.
    fn names(&self) -> Names {
        Names::default()
    }

    /// In words, a rule that its meaning rests on and that no flag chose.
    fn convention(&self) -> Option<&'static str> {
        None
    }

    /// Its meaning as the book would write it, if the language has such a notation.
    fn denote(&self, _: Notation) -> Option<Result<String>> {
        None
    }

    /// At most so many of its configurations, if the language has them.
    fn graph(&self, _: &Given, _: usize, _: &mut Meter) -> Option<Result<Configurations>> {
        None
    }
}

/// Takes each line of a trace, and pays for it.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&dyn Display, &mut Meter) -> Result<(), Limit>;
