//! The meaning functions, which choose a semantics or an engine for a command.

pub(super) mod preconditions;
pub(crate) mod runner;
pub(super) mod sequential;
pub(super) mod whole;
