//! The meaning functions, which choose a semantics or an engine for a command.

pub(crate) mod preconditions;
pub(crate) mod runner;
pub(crate) mod sequential;
pub(crate) mod whole;
