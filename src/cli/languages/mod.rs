//! How the command line reaches a language: a row in one table, which loads a program.
//!
//! An adapter only translates. Reports, JSON, exit codes and diagnostics are written once, for all.

mod el;
mod fl;
mod imp;
mod iswim;
mod kernel;
mod lambda;
pub(super) mod language;
mod plai;
pub(super) mod plugged;
mod postfix;
pub(super) mod program;
pub(super) mod schema;
pub(super) mod view;

use std::sync::OnceLock;

use super::report::layout::{Table, plain};

pub(super) use language::Language;
pub(super) use program::Program;
pub(super) use view::View;

/// The one language of a command that is not `kleene`.
pub(super) static OWN: OnceLock<Language> = OnceLock::new();

/// The name of the command.
pub(super) fn command() -> &'static str {
    OWN.get().map_or("kleene", |own| own.name)
}

/// Every language.
pub(super) fn all() -> impl Iterator<Item = &'static Language> {
    let first = [&imp::LANGUAGE, &postfix::LANGUAGE, &el::LANGUAGE].into_iter();
    let all =
        first.chain(fl::DIALECTS).chain([&plai::LANGUAGE, &lambda::LANGUAGE, &iswim::LANGUAGE]);
    all.filter(|_| OWN.get().is_none()).chain(OWN.get())
}

/// The language of a program whose file has no known extension.
pub(super) fn default() -> &'static Language {
    OWN.get().unwrap_or(&imp::LANGUAGE)
}

/// The language with this name or extension, in any letter case.
pub(super) fn named(name: &str) -> Option<&'static Language> {
    all().find(|language| language.name.eq_ignore_ascii_case(name))
}

/// Their names and titles.
pub(super) fn table() -> Table {
    Table::new(2, all().map(|language| vec![plain(language.name), plain(language.title)]))
}
