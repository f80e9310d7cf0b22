//! How the command line reaches a language: a row in one table, which loads a [`Program`].
//!
//! An adapter only translates. Reports, JSON, exit codes and diagnostics are written once, for all.

mod fl;
mod functional;
mod imp;
mod kernel;
mod stack;
mod view;

pub(super) use view::{Reported, Shown, View};

use std::fmt::Display;

use super::arguments::{Comparison, Flag, Rules};
use super::given::{Given, Names};
use super::report::failure::Failure;
use super::report::judgement::Judgement;
use super::report::layout::{Table, plain};
use super::report::outcome::Outcome;
use crate::check::Law;
use crate::domain::port::Port;
use crate::domain::{Limit, Meter};
use crate::syntax::Warning;

/// Every language. The first is the default.
pub(super) fn all() -> impl Iterator<Item = &'static Language> {
    [imp::LANGUAGES, stack::LANGUAGES, fl::LANGUAGES, functional::LANGUAGES].into_iter().flatten()
}

/// The language of a program whose file has no known extension.
pub(super) fn default() -> &'static Language {
    all().next().unwrap_or_else(|| unreachable!("the table has rows"))
}

/// The language with this name or extension, in any letter case.
pub(super) fn named(name: &str) -> Option<&'static Language> {
    all().find(|language| language.name.eq_ignore_ascii_case(name))
}

/// Their names and titles.
pub(super) fn table() -> Table {
    Table::new(2, all().map(|language| vec![plain(language.name), plain(language.title)]))
}

type Load = fn(&str, &Rules) -> Result<Box<dyn Program>, Failure>;
type Check = fn(&str, &Rules, &Comparison) -> Result<Judgement, Failure>;

/// A row of the table.
pub(super) struct Language {
    /// Its name for `--lang`, which is also its extension.
    pub name: &'static str,
    /// A few words for `--help`.
    pub title: &'static str,
    /// Reads a program.
    pub load: Load,
    /// The flags that mean something for it, among those that depend on the language.
    pub flags: &'static [Flag],
    /// How the words after the program are read.
    pub takes: Takes,
    /// Its catalogue. Languages that share one list it under one of them.
    pub laws: fn() -> Vec<Law>,
    /// Reads a specification and tests it.
    pub check: Option<Check>,
}

impl Language {
    /// A language with positional arguments, and no flags, laws or specifications.
    pub const fn new(name: &'static str, title: &'static str, load: Load) -> Self {
        Self { name, title, load, flags: &[], takes: Takes::Arguments, laws: Vec::new, check: None }
    }
}

/// What the programs of a language run on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Takes {
    /// Bindings such as `x=5`, which become [`Given::state`].
    State,
    /// Any words, which become [`Given::arguments`].
    Arguments,
}

/// A program that has been read, under the rules that the flags chose.
pub(super) trait Program: Send + Sync {
    /// Applies its meaning. A run that reads and writes does so through `port`, as it goes.
    ///
    /// `chain` calls this for each input and depth, so the meaning is best built beforehand.
    fn run(
        &self,
        given: &Given,
        port: &mut dyn Port,
        meter: &mut Meter,
    ) -> Result<Outcome, Failure>;

    /// [`run`](Self::run), in a language with [`Flag::Trace`]: each step is shown as it is taken, or
    /// each member of a set has the steps that lead to it.
    fn trace(
        &self,
        given: &Given,
        port: &mut dyn Port,
        meter: &mut Meter,
        _: Observer,
    ) -> Result<Outcome, Failure> {
        self.run(given, port, meter)
    }

    /// The ways in which it can be compared, best first. `equiv` takes the first view of the
    /// reference for which the candidate has one of the same type.
    fn views(&self, comparison: &Comparison) -> Result<Vec<View>, Failure>;

    /// What may have been misread in its text.
    fn warnings(&self) -> &[Warning] {
        &[]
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
    fn denote(&self, _: Notation) -> Option<Result<String, Failure>> {
        None
    }

    /// At most so many of its configurations, if the language has them.
    fn graph(&self, _: &Given, _: usize, _: &mut Meter) -> Option<Result<Drawing, Failure>> {
        None
    }
}

/// Takes each line of a trace, and pays for it.
pub(super) type Observer<'a> = &'a mut dyn FnMut(&dyn Display, &mut Meter) -> Result<(), Limit>;

#[derive(Clone, Copy)]
pub(super) enum Notation {
    Text,
    Latex,
}

/// A graph of configurations.
pub(super) struct Drawing {
    pub dot: String,
    pub is_whole: bool,
    /// The limit that cut it short, if the budget did and not the bound on nodes.
    pub limit: Option<Limit>,
}
