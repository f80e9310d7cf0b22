//! The semantic domains: what a command runs on, and what it gives.

pub(crate) mod arithmetic;
pub(crate) mod behaviour;
pub(crate) mod execution;
pub(crate) mod input;
pub(crate) mod outcome;
pub(crate) mod resumption;
pub(crate) mod schedule;
pub(crate) mod start;
