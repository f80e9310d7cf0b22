//! The promises of the three verdicts.

use std::sync::atomic::{AtomicU64, Ordering};

use kleene::check::{Reason, Sampling, Signature};
use kleene::domain::{Lifted, Limit};
use kleene::imp::{self, Assertion, Command, Outcome, Start};
use kleene::{
    Answer, Budget, Equivalence, Int, Meaning, State, assert_different, assert_equivalent,
};
use quickcheck::{Arbitrary, Gen};

fn on_little_fuel() -> Sampling {
    Sampling::new().samples(400).budget(Budget::new().fuel(200_000))
}

fn check() -> Equivalence<Start> {
    Equivalence::new().sampling(on_little_fuel())
}

#[track_caller]
fn witness(left: &str, right: &str, expected: &str) {
    let verdict = Equivalence::new().check(left, right);
    assert_eq!(verdict.witness().expect("a difference").input().state().to_string(), expected);
}

#[test]
fn a_witness_is_the_smallest_input() {
    witness("y := x * x", "y := x", "x = -1");
    witness("if 3 * x > 10000 and y < -77 then z := 0", "skip", "x = 3334, y = -78, z = 1");
    witness("if x - y = 9 and y > 50000 then fail", "skip", "x = 50010, y = 50001");
    witness("if upper(A) - lower(A) = 2 and A(1) > 40 then fail", "skip", "A = 0:[0,41,0]");
}

#[test]
fn a_witness_carries_both_outcomes_and_a_failed_assertion_prints_them() {
    let failure =
        std::panic::catch_unwind(|| assert_equivalent!("y := x + x", "y := x * x")).unwrap_err();
    let message = failure.downcast_ref::<String>().unwrap();
    for part in ["differ at x = 1", "left:  x = 1, y = 2", "right: x = 1, y = 1", "seed 0"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(std::panic::catch_unwind(|| assert_different!("y := x + x", "y := 2 * x")).is_err());
}

#[test]
fn an_unfinished_run_differs_from_nothing() {
    let verdict = check().check("if x = 2 then for i := 1 to 100000000 do y := 1", "skip");
    assert_eq!(verdict.reason(), Some(&Reason::Undecided(Limit::Fuel)));
    assert_eq!(verdict.undecided_input().unwrap().state().to_string(), "x = 2");
}

#[test]
fn a_slow_small_input_gets_more_fuel() {
    witness("if x = 2 then for i := 1 to 3000000 do y := i", "skip", "x = 2");
}

#[test]
fn undecided_probes_are_counted_and_strictness_makes_them_matter() {
    // No proof settles these: it would have to show that √2 is irrational.
    let (left, right) =
        ("while x > 0 do x := x - 1", "if x > 0 and x * x != 2 * y * y then x := 0");
    let verdict = check().check(left, right);
    assert_eq!(verdict.answer(), Answer::Agree);
    assert!(verdict.tally().undecided > 0 && verdict.tally().decided > 200, "{verdict}");
    let strict = Equivalence::new().sampling(on_little_fuel().strict());
    assert_eq!(strict.check(left, right).answer(), Answer::Inconclusive);
}

#[test]
fn a_partial_check_leaves_out_what_does_not_finish_and_counts_it() {
    let (left, right) =
        ("while x = 3 do skip; while x = 4 and y < 100000000 do y := y + 1", "skip");
    assert_eq!(check().check(left, right).answer(), Answer::Differ);
    let verdict = check().partial().observe(["x"]).check(left, right);
    assert_eq!(verdict.answer(), Answer::Agree);
    assert!(verdict.tally().diverged > 0 && verdict.tally().undecided > 0, "{:?}", verdict.tally());
    let never = check().partial().check("while true do skip", "skip");
    assert_eq!(never.reason(), Some(&Reason::NothingFinished));
}

#[test]
fn refinement_allows_bottom_on_the_left_only() {
    let (less, more) = ("while x < 0 do skip; y := 1", "y := 1");
    assert_eq!(check().refines(less, more).answer(), Answer::Agree);
    assert_eq!(check().refines(more, less).answer(), Answer::Differ);
    assert_eq!(check().refines(less, "y := 2").answer(), Answer::Differ);
}

#[test]
fn an_assumption_that_nothing_satisfies_is_inconclusive() {
    let assuming = |text: &str| check().assume(text.parse::<Assertion>().unwrap());
    assert_equivalent!("y := x / 2 * 2", "y := x", assuming("x rem 2 = 0"));
    assert_eq!(
        assuming("x * x < 0").check("x := 1", "x := 2").reason(),
        Some(&Reason::NothingAdmitted)
    );
}

#[test]
fn only_observed_names_are_compared_and_they_must_exist() {
    let (left, right) = ("t := x * x; y := t * t", "y := x * x * x * x");
    assert_different!(left, right);
    assert_equivalent!(left, right, check().observe(["y"]));
    assert_eq!(
        check().observe(["Y"]).check(left, right).reason(),
        Some(&Reason::UnknownName("Y".into()))
    );
    assert!(matches!(check().check("y := ", right).reason(), Some(Reason::Refused(_))));
}

#[test]
fn a_variable_is_left_out_of_the_samples_only_if_its_first_value_cannot_show() {
    // The two sides differ only in whether the first value of x survives.
    let checked = imp::Arithmetic::new().checked();
    let meaning = |text| checked.behaviour(&imp::parse(text).unwrap()).unwrap();
    assert_different!(meaning("y := 1 / z; x := 0"), meaning("x := 0; y := 1 / z"));
    assert_different!("catchin (fail; x := 0) with skip", "x := 0");
    assert_different!("newvar x := 0 in x := 0", "x := 0");
    assert_different!("while false do x := 0", "x := 0");
    assert_different!("catchin (fail; x := 0) with y := x; x := 0", "y := 0; x := 0");
}

#[test]
fn agreement_on_random_programs_survives_inputs_that_the_check_did_not_choose() {
    let mut agreements = 0;
    for seed in 0..1_500 {
        let g = &mut Gen::from_size_and_seed(1 + seed as usize % 6, seed);
        let program = Command::arbitrary(g);
        let Some(other) = program.shrink().nth(seed as usize % 7) else { continue };
        let quick = Equivalence::new().sampling(Sampling::quick().samples(99));
        let verdict = quick.check(&program, &other);
        let [left, right] = [&program, &other]
            .map(|c| imp::textbook(c).unwrap().within(Budget::new().fuel(50_000)));
        let is_known = |outcome: &Outcome| !outcome.is_bottom();
        if verdict.answer() == Answer::Agree {
            agreements += 1;
            for x in ["x", "y", "z", "w"] {
                let start = State::from([(x, 1)]);
                let (a, b) = (left.at(&start), right.at(&start));
                assert!(
                    !is_known(&a) || !is_known(&b) || a == b,
                    "{program:?} and {other:?} at {start}"
                );
            }
        }
    }
    assert!(agreements > 50, "only {agreements} pairs agreed");
}

#[test]
fn a_rust_closure_stands_on_either_side_once_it_names_its_variables() {
    let closure = |f: fn(Int) -> Int| {
        Meaning::new(Signature::new().variables(["x"]), move |state: &State, _| {
            Outcome::Value(state.clone().with("x", f(state.get("x"))))
        })
    };
    let program = imp::meaning(&imp::parse("if x < 0 then x := -x").unwrap()).unwrap();
    assert_equivalent!(closure(|x| x.abs()), program);
    let in_a_word = closure(|x| x.to_i64().map_or(x.abs(), |n| n.wrapping_abs().into()));
    let verdict = Equivalence::new().check(&program, &in_a_word);
    assert_eq!(verdict.witness().unwrap().input().get("x"), i64::MIN);
}

#[test]
fn a_difference_that_does_not_show_again_is_not_claimed() {
    let calls = AtomicU64::new(0);
    let flaky = Meaning::new(Signature::new(), move |_: &Int, _| {
        Lifted::Ok(calls.fetch_add(1, Ordering::Relaxed) == 3)
    });
    let steady = Meaning::new(Signature::new(), |_: &Int, _| Lifted::Ok(false));
    assert_eq!(Equivalence::new().check(&flaky, &steady).reason(), Some(&Reason::Unrepeatable));
}

#[test]
fn an_approximant_is_checked_as_that_approximant() {
    let meaning = imp::meaning(&imp::parse("while x > 0 do x := x - 1").unwrap()).unwrap();
    let verdict =
        Equivalence::new().sampling(on_little_fuel()).check(&meaning.approximant(3), &meaning);
    assert_eq!(verdict.reason(), Some(&Reason::Undecided(Limit::Depth)));
    assert_eq!(verdict.undecided_input(), Some(&State::from([("x", 3)])));
}

#[test]
fn a_verdict_depends_on_the_seed_and_not_on_the_number_of_threads() {
    let (left, right) = ("for i := 1 to n do s := s + i", "if n > 0 then s := s + n * (n + 1) / 2");
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| check().seed(seed).check(left, right).tally())
    };
    assert_eq!(on(1, 5), on(4, 5));
    assert_ne!(on(1, 5), on(1, 6));
}

#[test]
fn dear_inputs_after_many_cheap_ones_do_not_outrun_their_stage() {
    static DEAR: AtomicU64 = AtomicU64::new(0);
    let cliff = Meaning::new(Signature::new(), |n: &Int, meter| {
        if n.abs() > 9_000 && n.abs() < 40_000 {
            DEAR.fetch_add(1, Ordering::Relaxed);
            loop {
                meter.spend(1_000)?;
            }
        }
        Lifted::Ok(true)
    });
    assert_eq!(Equivalence::new().check(&cliff, &cliff).answer(), Answer::Agree);
    assert!((500..6_000).contains(&DEAR.load(Ordering::Relaxed)), "{DEAR:?}");
}
