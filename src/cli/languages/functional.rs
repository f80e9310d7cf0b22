//! PLAI, the lambda calculus and Iswim on the command line.

use super::Language;

pub(super) const LANGUAGES: &[Language] = &[];
