//! FL and its relatives on the command line.

use super::kernel;
use super::language::Language;
use super::program::Program;
use crate::cli::flags::{Flag, Rules};
use crate::cli::report::failure::Failure;
use crate::lang::fl::{self, Dialect};

const FLAGS: &[Flag] = &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope];

pub(super) const DIALECTS: &[Language] = &[
    Language {
        flags: FLAGS,
        laws: fl::laws,
        ..Language::new("fl", "FL and FLK, with records", |text, rules| {
            load(Dialect::Fl, text, rules)
        })
    },
    Language {
        flags: FLAGS,
        ..Language::new("flbang", "FL!, with cells and control", |text, rules| {
            load(Dialect::FlBang, text, rules)
        })
    },
    Language {
        flags: FLAGS,
        ..Language::new("flavar", "FLAVAR!, with set!", |text, rules| {
            load(Dialect::Flavar, text, rules)
        })
    },
    Language {
        flags: &[Flag::Depth, Flag::Semantics, Flag::Passing],
        ..Language::new("hoopla", "HOOPLA, with objects", |text, rules| {
            load(Dialect::Hoopla, text, rules)
        })
    },
];

fn load(dialect: Dialect, text: &str, rules: &Rules) -> Result<Box<dyn Program>, Failure> {
    Ok(Box::new(fl::meaning::denote(&fl::parse_as(dialect, text)?, &kernel::options(rules)?)?))
}
