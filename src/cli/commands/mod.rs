//! One module for each command.

pub(super) mod chain;
pub(super) mod class;
pub(super) mod equiv;
pub(super) mod laws;
pub(super) mod repl;
pub(super) mod run;
pub(super) mod show;
