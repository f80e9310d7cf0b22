//! `fix`, its approximants, and its tail form.

use std::collections::BTreeSet;

use kleene::domain::{
    Bottom, Budget, Fix, Limit, Poset, Step, chain, fix, fix_metered, fix_tail, stabilise,
};
use quickcheck::Arbitrary;

use super::cases;

/// A random step function on 0..12, by the literal `fix` and by its tail form.
fn both_forms(g: &mut quickcheck::Gen) -> [Fix<usize, usize>; 2] {
    let step = |_| match usize::arbitrary(g) % 15 {
        next @ ..12 => Step::Again(next),
        result => Step::Done(result),
    };
    let table: Vec<_> = (0..12).map(step).collect();
    let steps = table.clone();
    let literal = fix(move |recur, n: usize| match table[n] {
        Step::Again(next) => recur(next),
        Step::Done(result) => Ok(result),
    });
    [literal, fix_tail(move |n: usize, _| Ok(steps[n].clone()))]
}

#[test]
fn approximants_form_a_chain_from_bottom() {
    for [literal, _] in cases(100).map(|mut g| both_forms(&mut g)) {
        for point in 0..12 {
            let values: Vec<_> = (0..15).map(|n| literal.approximant(n).at(point)).collect();
            assert_eq!(values[0], Err(Limit::Depth.into()));
            assert!(values.is_sorted_by(Poset::approximates), "{values:?}");
        }
    }
}

#[test]
fn the_tail_form_equals_the_literal_fixed_point_at_every_depth() {
    for [literal, tail] in cases(100).map(|mut g| both_forms(&mut g)) {
        for (point, n) in (0..12).flat_map(|point| (0..15).map(move |n| (point, n))) {
            assert_eq!(tail.approximant(n).at(point), literal.approximant(n).at(point));
        }
    }
}

#[test]
fn the_tail_form_proves_bottom_exactly_where_no_approximant_is_defined() {
    let mut proofs = 0;
    for [literal, tail] in cases(100).map(|mut g| both_forms(&mut g)) {
        // A path of more than twelve steps among twelve points has a cycle.
        for point in 0..12 {
            match literal.approximant(13).at(point) {
                Ok(result) => assert_eq!(tail.at(point), Ok(result)),
                Err(_) => {
                    assert!(matches!(tail.at(point), Err(Bottom::Diverges(_))));
                    proofs += 1;
                }
            }
        }
    }
    assert!(proofs > 100, "only {proofs} cases were ⊥");
}

#[test]
fn deep_recursion_grows_the_stack_until_the_memory_runs_out() {
    let sum = fix(|recur, n: u64| Ok(if n == 0 { 0 } else { n + recur(n - 1)? }));
    assert_eq!(sum.at(100_000), Ok(5_000_050_000));
    assert_eq!(sum.within(Budget::new().memory(1 << 20)).at(100_000), Err(Limit::Memory.into()));
    assert_eq!(sum.within(Budget::new().fuel(1_000)).at(100_000), Err(Limit::Fuel.into()));
}

#[test]
fn the_tail_form_takes_no_memory_for_its_turns() {
    let countdown =
        fix_tail(|n: u64, _| Ok::<_, Bottom>(n.checked_sub(1).map_or(Step::Done(()), Step::Again)));
    assert_eq!(countdown.within(Budget::new().memory(0)).at(1_000_000), Ok(()));
}

#[test]
fn depth_counts_afresh_for_a_fixed_point_inside_another() {
    let inner = fix(|recur, n: u64| Ok(if n == 0 { 0 } else { 1 + recur(n - 1)? }));
    let outer = fix_metered(move |recur, n: u64, meter| -> Result<u64, Bottom> {
        Ok(if n == 0 { 0 } else { inner.apply(3, meter)? + recur(n - 1, meter)? })
    });
    assert_eq!(outer.approximant(4).at(3), Ok(9));
    assert_eq!(outer.approximant(3).at(1), Err(Limit::Depth.into()));
}

#[test]
fn iteration_ends_when_it_is_stable_and_says_so_when_it_is_not() {
    let below_five = |s: &BTreeSet<u32>| s.iter().map(|n| (n + 1).min(4)).chain([0]).collect();
    assert_eq!(stabilise(BTreeSet::new(), 6, below_five), Ok((0..5).collect()));
    assert_eq!(stabilise(BTreeSet::new(), 5, below_five), Err(Limit::Depth.into()));
    let sizes: Vec<usize> = chain(below_five).map(|s| s.len()).take(7).collect();
    assert_eq!(sizes, [0, 1, 2, 3, 4, 5, 5]);
}
