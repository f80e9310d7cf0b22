//! PostFix, EL, their reader, the domain toolkit, and the examples that use them.

mod divergence;
mod domains;
mod equivalence;
mod examples;
mod reading;
mod rewriting;
mod running;

use kleene::Int;

fn integers(numbers: &[i64]) -> Vec<Int> {
    numbers.iter().map(|&n| n.into()).collect()
}

/// A seeded stream of random values, of sizes up to 30.
fn random<T: quickcheck::Arbitrary>(count: u64) -> impl Iterator<Item = T> {
    let generator = |seed| quickcheck::Gen::from_size_and_seed(1 + seed as usize % 30, seed);
    (0..count).map(move |seed| T::arbitrary(&mut generator(seed)))
}
