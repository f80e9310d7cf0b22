//! What one would write first compiles, and means what it seems to.

use std::fmt::Debug;

use kleene::check::{LawTest, Reason, Sample, Signature};
use kleene::domain::Lifted;
use kleene::imp::build::var;
use kleene::imp::{self, Command};
use kleene::{Answer, Equivalence, Int, Meaning, State, equivalent};
use kleene::{assert_different, assert_equivalent, assert_law, assert_proved};

use super::assert_shows;

#[test]
fn an_assumption_may_be_text() {
    assert_proved!("if x < 0 then x := 0", "skip", Equivalence::new().assume("x > 0"));
    let [left, right] =
        ["y := x / x", "y := 1"].map(|c| imp::meaning(&c.parse().unwrap()).unwrap());
    assert_equivalent!(left, right, Equivalence::new().assume(format!("x = {}", 987_654)));
    let refused = Equivalence::new().assume("x >").check("skip", "skip");
    assert!(matches!(refused.reason(), Some(Reason::Refused(_))));
}

#[test]
fn a_law_may_return_a_truth_value() {
    assert_law(|c: Command| imp::parse(&c.to_string()) == Ok(c));
    let report = LawTest::new().run(|a: Int, b: Int| &a - &b == b - a);
    assert_shows(report, &["(1, 0)\nit is false"]);
}

#[test]
fn a_meaning_stands_against_a_tree_and_an_expression_against_another() {
    let (double, rare) =
        (imp::parse("x := x + x").unwrap(), "x := 2 * x; if x = 24690 then x := 0");
    let meaning = imp::meaning(&double).unwrap();
    assert_equivalent!(meaning, double);
    assert_equivalent!(double, meaning);
    assert_different!(meaning, rare);
    assert_different!("x := 2 * x", imp::meaning(&rare.parse().unwrap()).unwrap());
    assert_proved!(var("x") + var("x"), var("x") * 2);
    assert_different!(var("value") / 2 * 2, var("value"));
}

#[test]
fn integers_divide_and_convert_as_rusts_own_do() {
    let edges = [i64::MIN, -7, -1, 0, 2, 7, i64::from(u32::MAX) + 6, i64::MAX].map(i128::from);
    for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a * 3, b))) {
        let n = Int::from(a);
        if b != 0 {
            assert_eq!((&n / b, &n % b), (Int::from(a / b), Int::from(a % b)));
        }
        assert_eq!((n.wrapping_i64(), n.wrapping_u64()), (a as i64, a as u64));
        assert_eq!((n.wrapping_i32(), n.wrapping_u32()), (a as i32, a as u32));
        assert_eq!(u64::try_from(&n).ok(), u64::try_from(a).ok());
        assert_eq!(i8::try_from(&n).ok(), i8::try_from(a).ok());
        assert_eq!(i128::try_from(n), Ok(a));
    }
}

/// The smallest input that a check finds to have a property.
fn smallest<I: Sample + Clone + Debug + 'static>(property: fn(&I) -> bool) -> I {
    let has = Meaning::new(Signature::new(), move |input: &I, _| Lifted::Ok(property(input)));
    let verdict = Equivalence::new().check(&has, &has.map(|_| Lifted::Ok(false)));
    verdict.witness().unwrap().input().clone()
}

#[test]
fn rusts_own_types_are_samples() {
    assert_eq!(smallest(|n: &i64| *n > 500), 501);
    assert_eq!(smallest(|n: &u32| n.checked_add(1).is_none()), u32::MAX);
    assert_eq!(smallest(|(b, n): &(bool, i64)| *b && *n < -2), (true, -3));
    assert_eq!(smallest(|all: &Vec<i64>| all.len() > 2), [0, 0, 0]);
    assert_eq!(smallest(|all: &Vec<Int>| all.len() == 1), [Int::ZERO]);
    assert_eq!(smallest(|all: &Vec<(i32, bool)>| all.iter().any(|pair| pair.1)), [(0, true)]);
    assert_eq!(
        smallest(|(a, all, c): &(i32, Vec<bool>, u8)| *a > 0 && *c == 2 && all.is_empty()).2,
        2
    );
}

#[test]
fn observing_an_outcome_without_variables_says_so() {
    let pair = |extra: i64| {
        Meaning::new(["x", "t"].into(), move |s: &State, _| {
            Lifted::Ok((s.clone().with("t", extra), 0))
        })
    };
    let observing = Equivalence::new().observe(["x"]);
    assert_eq!(observing.check(&pair(1), &pair(2)).reason(), Some(&Reason::Unobservable));
    assert_equivalent!(pair(1), pair(1), observing);
    let state = |extra| pair(extra).map(|outcome| outcome.map(|pair| pair.0));
    assert_equivalent!(state(1), state(2), observing);
}

#[test]
fn what_a_closure_uses_without_declaring_it_is_sampled() {
    let add = imp::native(["x"], |s| s.clone().with("x", s.get("x") + s.get("y")));
    assert_different!(add, "skip");
    assert_equivalent!(add, "x := x + y");
    assert_different!(add, "y := 0", Equivalence::new().observe(["x"]));
    assert_different!(imp::native(["x"], |s| s.with("y", 0)), "skip");
    assert_different!(imp::native(["x"], |s| s.clone().with("x", s.array("A").lower())), "x := 0");
    assert_eq!(equivalent(&add, "skip").answer(), Answer::Differ);

    let endless = imp::native(["x"], |s| {
        (0..1_000).for_each(|k| _ = s.get(format!("cell{k}")));
        s
    });
    assert!(matches!(equivalent(&endless, "skip").reason(), Some(Reason::Undeclared(_))));
}
