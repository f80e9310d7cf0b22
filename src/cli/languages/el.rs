//! EL on the command line.

use super::language::Language;
use super::program::Program;
use crate::cli::flags::Rules;
use crate::cli::report::failure::Failure;
use crate::lang::el;

pub(super) static LANGUAGE: Language =
    Language { laws: el::laws, ..Language::new("el", "EL, ELM and ELMM", load) };

fn load(text: &str, _: &Rules) -> Result<Box<dyn Program>, Failure> {
    Ok(Box::new(el::meaning(&el::parse(text)?)?))
}
