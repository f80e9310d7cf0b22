//! The default semantics of choice and concurrency.
//!
//! The fold gives a command a finite graph of atomic steps, which is a resumption with its loops
//! tied. A search of the configurations of that graph gives the behaviour.

mod builder;
mod commands;
pub(crate) mod configurations;
mod expressions;
mod frame;
mod graph;
mod history;
mod links;
mod machine;
mod schedule;
mod search;
mod traps;

pub(crate) use graph::Graph;
pub(crate) use search::explore;
