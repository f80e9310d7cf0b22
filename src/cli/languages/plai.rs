//! PLAI on the command line.

use super::kernel::options;
use super::language::Language;
use super::program::Program;
use crate::cli::flags::{Flag, Rules};
use crate::cli::report::failure::Failure;
use crate::lang::plai;

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope],
    laws: plai::laws,
    ..Language::new("plai", "PLAI's languages, from AE to KCFAE", load)
};

fn load(text: &str, rules: &Rules) -> Result<Box<dyn Program>, Failure> {
    Ok(Box::new(plai::meaning::denote(&plai::parse(text)?, &options(rules)?)?))
}
