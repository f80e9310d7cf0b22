//! FL and its relatives on the command line.

use super::Language;

pub(super) const LANGUAGES: &[Language] = &[];
