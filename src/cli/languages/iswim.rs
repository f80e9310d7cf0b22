//! Iswim on the command line.

use super::kernel::options;
use super::{Language, Program, View, schema};
use crate::cli::flags::{Comparison, Flag, Rules};
use crate::cli::report::{Given, Outcome, Result};
use crate::domain::{Meter, Port};
use crate::lang::iswim;
use crate::lang::kernel::Denoted;
use crate::lang::kernel::laws::Syntax;
use crate::syntax::Warning;

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Depth, Flag::Semantics, Flag::Passing, Flag::Scope, Flag::Input, Flag::Where],
    schema: Some(|text, rules| schema::of(iswim::laws::Iswim.under(&options(rules)?), text)),
    laws: iswim::laws,
    ..Language::new("iswim", "Reynolds' functional languages", load)
};

struct Iswim {
    denoted: Denoted,
    warnings: Vec<Warning>,
}

fn load(text: &str, rules: &Rules) -> Result<Box<dyn Program>> {
    let (program, warnings) = iswim::parse_with_warnings(text)?;
    let denoted = iswim::meaning::denote(&program, &options(rules)?)?;
    Ok(Box::new(Iswim { denoted, warnings }))
}

impl Program for Iswim {
    fn run(&self, given: &Given, port: &mut dyn Port, meter: &mut Meter) -> Result<Outcome> {
        Program::run(&self.denoted, given, port, meter)
    }

    fn views(&self, comparison: &Comparison) -> Result<Vec<View>> {
        self.denoted.views(comparison)
    }

    fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
