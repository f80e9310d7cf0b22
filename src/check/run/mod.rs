//! A check under way: its experiments, their schedule, and the search.

mod admitted;
mod coverage;
pub(crate) mod experiment;
mod ledger;
mod listening;
mod longer;
mod proving;
pub(crate) mod sampling;
mod schedule;
mod search;
pub(crate) mod trace;
