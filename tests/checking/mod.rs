//! Checks on sampled inputs: what verdicts promise, what the search finds, and the law runner.

mod reach;
mod runner;
mod search;
mod verdicts;
