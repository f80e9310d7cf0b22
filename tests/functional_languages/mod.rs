//! The lambda calculus, Iswim and PLAI.

#[cfg(feature = "cli")]
mod command_line;
mod course_files;
mod iswim_evaluation;
mod iswim_reference;
mod iswim_syntax;
mod lambda_equivalence;
mod lambda_reduction;
mod lambda_reference;
mod plai_evaluation;
mod plai_reference;
mod probes;
mod textbook;

use kleene::kernel::{Outcome, Stop};
use kleene::{Bottom, Budget};
use quickcheck::{Arbitrary, Gen};

/// Enough for every run here that ends, and soon spent by one that does not.
const BUDGET: Budget = Budget::new().fuel(5_000_000);

/// The same `count` random values each time, of sizes up to 40.
fn samples<T: Arbitrary>(count: u64) -> impl Iterator<Item = T> {
    (0..count).map(|seed| T::arbitrary(&mut Gen::from_size_and_seed(1 + seed as usize % 40, seed)))
}

/// What a run wrote, and its value or the kind of its failure.
fn summary(outcome: &Outcome) -> String {
    let ending = match outcome.result() {
        Ok(value) => value.to_string(),
        Err(Stop::Error(_)) => "error".into(),
        Err(Stop::Bottom(Bottom::Diverges(_))) => "diverges".into(),
        Err(Stop::Bottom(Bottom::Unknown(_))) => "unknown".into(),
        Err(other) => other.to_string(),
    };
    outcome.output().map(|n| format!("!{n} ")).chain([ending]).collect()
}

/// [`summary`], as a reference sees it: one that gives up on a run proves nothing about it.
fn denoted(outcome: &Outcome) -> String {
    summary(outcome).replace("diverges", "⊥").replace("unknown", "⊥")
}
