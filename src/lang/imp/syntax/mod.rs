//! The trees: building, reading and printing them, and the questions that need no semantics.

pub(super) mod ast;
pub mod build;
pub(super) mod clauses;
mod form;
pub(crate) mod phrase;
pub(crate) mod procedure;
mod substitution;
pub(crate) mod text;
pub(crate) mod variables;
pub(super) mod well_formed;

pub(crate) use phrase::{Child, Part, Phrase, PhraseMut, Use};
pub(super) use text::{Resolver, Tokens};
pub(crate) use variables::signature;
pub(super) use well_formed::{check_targets, runnable, well_formed};
