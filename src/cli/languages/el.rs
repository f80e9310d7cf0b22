//! EL on the command line.

use super::{Language, Program, schema};
use crate::cli::flags::{Flag, Rules};
use crate::cli::report::Result;
use crate::lang::el;
use crate::lang::el::laws::El;

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Where],
    schema: Some(|text, _| schema::of(El, text)),
    laws: el::laws,
    ..Language::new("el", "EL, ELM and ELMM", load)
};

fn load(text: &str, _: &Rules) -> Result<Box<dyn Program>> {
    Ok(Box::new(el::meaning(&el::parse(text)?)?))
}
