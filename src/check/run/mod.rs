//! A check under way: its experiments, their schedule, and the search.

pub(crate) mod experiment;
pub(crate) mod sampling;
pub(crate) mod schedule;
pub(crate) mod search;
pub(crate) mod trace;
