//! The trees: building, reading and printing them, and the questions that need no semantics.

pub(crate) mod ast;
pub mod build;
pub(crate) mod phrase;
pub(crate) mod substitution;
pub(crate) mod text;
pub(crate) mod variables;
pub(crate) mod well_formed;
