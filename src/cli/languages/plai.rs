//! PLAI on the command line.

use super::kernel::{options, program};
use super::{Language, Program, schema};
use crate::cli::flags::{Flag, Rules};
use crate::cli::report::Failure;
use crate::lang::kernel::laws::Syntax;
use crate::lang::plai;

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope, Flag::Where],
    schema: Some(|text, rules| schema::of(plai::laws::Plai.under(&options(rules)?), text)),
    laws: plai::laws,
    ..Language::new("plai", "PLAI's languages, from AE to KCFAE", load)
};

fn load(text: &str, rules: &Rules) -> Result<Box<dyn Program>, Failure> {
    Ok(program(plai::meaning::denote(&plai::parse(text)?, &options(rules)?)?, Vec::new()))
}
