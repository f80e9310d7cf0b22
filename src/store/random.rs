//! Random choices and integers, for the generators of every language.

use quickcheck::Gen;

use super::Int;

/// A random number below `count`.
pub(crate) fn below(g: &mut Gen, count: usize) -> usize {
    // quickcheck's own integers favour 0, 1 and the maximum, so the bits come from `choose`.
    let digit = |g: &mut Gen| g.choose(&[0, 1, 2, 3, 4, 5, 6, 7]).map_or(0, |&digit| digit);
    (0..6).fold(0, |n: usize, _| 8 * n + digit(g)) % count.max(1)
}

/// One of `items`, which is not empty.
pub(crate) fn pick<T: Clone>(g: &mut Gen, items: &[T]) -> T {
    items[below(g, items.len())].clone()
}

/// A numeral: most often a small one, and now and then one at the edge of a machine word.
pub(crate) fn numeral(g: &mut Gen) -> Int {
    match below(g, 32) {
        0 => pick(g, &[i64::MAX, i64::MIN, 1 << 32]).into(),
        1..=4 => Int::from(below(g, 201)) - 100,
        _ => Int::from(below(g, 9)) - 3,
    }
}

/// Numerals that are nearer 0 than `n`, or as near and positive.
pub(crate) fn smaller_numerals(n: &Int) -> Vec<Int> {
    let word = n.to_i64().unwrap_or(i64::MAX);
    let steps = (1..64).map(|halvings| word - (word >> halvings).abs() * word.signum());
    let mut smaller =
        Vec::from_iter([0, 1].into_iter().chain(steps).map(Int::from).chain([n.abs()]));
    smaller.retain(|m| m.abs() < n.abs() || (*m == n.abs() && m != n));
    smaller.dedup();
    smaller
}
