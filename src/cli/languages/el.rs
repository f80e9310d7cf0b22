//! EL on the command line. Its schemas have side conditions, and may be bare expressions.

use super::{Language, schema};
use crate::cli::flags::Flag;
use crate::lang::el::{self, laws::El};

pub(super) static LANGUAGE: Language = Language {
    flags: &[Flag::Where],
    schema: Some(|text, _| schema::of(El, text)),
    ..Language::of::<el::Program>("EL, ELM and ELMM")
};
