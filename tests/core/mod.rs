//! The core: fixed points, states, and the two meanings of sequential `imp`.

mod budgets;
mod fixed_points;
mod integers;
mod meanings;
mod numbers;
mod states;

use quickcheck::Gen;

/// Generators for `count` cases of sizes up to 24, the same on every run.
fn cases(count: u64) -> impl Iterator<Item = Gen> {
    (0..count).map(|seed| Gen::from_size_and_seed(1 + seed as usize % 24, seed))
}
