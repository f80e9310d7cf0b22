//! Iswim on the command line.

use super::kernel::{options, program};
use super::{Language, Program, schema};
use crate::cli::flags::{Flag, Rules};
use crate::cli::report::Result;
use crate::lang::iswim;
use crate::lang::kernel::laws::Syntax;

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope, Flag::Input, Flag::Where],
    schema: Some(|text, rules| schema::of(iswim::laws::Iswim.under(&options(rules)?), text)),
    laws: iswim::laws,
    ..Language::new("iswim", "Reynolds' functional languages", load)
};

fn load(text: &str, rules: &Rules) -> Result<Box<dyn Program>> {
    let (expression, warnings) = iswim::parse_with_warnings(text)?;
    Ok(program(iswim::meaning::denote(&expression, &options(rules)?)?, warnings))
}
