//! FL and its relatives on the command line.

use super::{Language, Program, kernel, schema};
use crate::cli::flags::{Flag, Rules};
use crate::cli::report::Failure;
use crate::lang::fl::{self, Dialect};
use crate::lang::kernel::laws::Syntax;

const FLAGS: &[Flag] = &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope, Flag::Where];

/// The row of a dialect.
macro_rules! dialect {
    ($dialect:expr, $name:literal, $title:literal) => {
        Language {
            flags: FLAGS,
            schema: Some(|text, rules| schema::of($dialect.under(&kernel::options(rules)?), text)),
            ..Language::new($name, $title, |text, rules| load($dialect, text, rules))
        }
    };
}

pub(super) const DIALECTS: &[Language] = &[
    Language { laws: fl::laws, ..dialect!(Dialect::Fl, "fl", "FL and FLK, with records") },
    dialect!(Dialect::FlBang, "flbang", "FL!, with cells and control"),
    dialect!(Dialect::Flavar, "flavar", "FLAVAR!, with set!"),
    Language {
        flags: &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Where],
        ..dialect!(Dialect::Hoopla, "hoopla", "HOOPLA, with objects")
    },
];

fn load(dialect: Dialect, text: &str, rules: &Rules) -> Result<Box<dyn Program>, Failure> {
    Ok(kernel::program(
        fl::meaning::denote(&fl::parse_as(dialect, text)?, &kernel::options(rules)?)?,
        Vec::new(),
    ))
}
