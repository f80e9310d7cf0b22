//! The semantic domains: what a command runs on, and what it gives.

pub(super) mod arithmetic;
pub(super) mod behaviour;
pub(super) mod execution;
pub(super) mod input;
pub(super) mod outcome;
pub(super) mod resumption;
pub(super) mod schedule;
pub(super) mod start;

pub(super) use input::Input;
pub(super) use outcome::{ASSERT, ASSUME, Halt, catches, is_final, write_outside};
