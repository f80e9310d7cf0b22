//! A check under way: its experiments, their schedule, and the search.

pub(crate) mod experiment;
mod ledger;
mod listening;
pub(crate) mod sampling;
mod schedule;
mod search;
pub(crate) mod trace;
