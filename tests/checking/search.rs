//! Differences that only a guided search finds.

use kleene::check::Sampling;
use kleene::imp::{self, Arithmetic, Assertion};
use kleene::{Answer, Division, Equivalence, assert_different};

/// The search must find an input that makes `condition` true after `prefix`.
#[track_caller]
fn reaches(prefix: &str, condition: &str) {
    assert_different!(format!("{prefix}; if {condition} then fail"), prefix);
}

#[test]
fn it_solves_linear_conditions_in_many_variables() {
    reaches("skip", "a + b + c = 654320 and a - b = 2222 and b - 2 * c = 99");
    reaches("skip", "x > 5 * y + 7000000 and x < 5 * y + 7000002 and y > 4321");
    reaches("skip", "7 * x - 3 = 2381976568446569244243622252022377480189");
    reaches("s := 0; for i := 1 to 250 do s := s + i", "2 * x + s = 80000001");
}

#[test]
fn it_solves_conditions_on_quotients_and_remainders() {
    reaches("skip", "x rem 97 = 13 and x rem 89 = 31 and x rem 83 = 5");
    reaches("skip", "x * 6007 rem 99991 = 4321");
    reaches("skip", "y > 2000 and x rem y = 1777 and x / y = 54321");
    for rule in [Division::Floor, Division::Euclid] {
        let meaning =
            |text| Arithmetic::new().division(rule).behaviour(&imp::parse(text).unwrap()).unwrap();
        assert_different!(
            meaning("if x / 70001 = -345 and x rem 70001 = 60006 then fail"),
            meaning("skip")
        );
    }
}

#[test]
fn it_solves_polynomials() {
    reaches("skip", "x * x * x - 4 * x = -970295040");
    reaches("skip", "x * y = 11663 and x > 1 and y > 1");
}

#[test]
fn it_finds_the_number_of_turns_that_a_result_needs() {
    reaches("s := 0; while n > 0 do (s := s + 7; n := n - 1)", "s = 7 * 5 * 6007");
    reaches("k := 0; while n > 1 do (n := n / 3; k := k + 1)", "k = 55");
    reaches("s := 0; while n > 0 do (s := s + n rem 10; n := n / 10)", "s = 70");
}

#[test]
fn it_scales_a_number_whose_digits_a_loop_counts_from_any_seed() {
    let digits = "k := 0; while n > 1 do (n := n / 3; k := k + 1)";
    for seed in 1..8 {
        let check = Equivalence::new().sampling(Sampling::new().seed(seed));
        assert_different!(format!("{digits}; if k = 55 then fail"), digits, check);
    }
}

#[test]
fn it_combines_branches_that_are_each_rare() {
    let flags = "f := 0; if x = 7 * 3001 then f := f + 1; if x + y = 55555 then f := f + 1; if z - y = 44444 then f := f + 1";
    reaches(flags, "f = 3");
    assert_different!("if 3 * x = 7407402 then y := z / 5000 else y := 0", "y := 0");
}

#[test]
fn it_steers_arrays_and_input() {
    reaches("skip", "A(2) + A(4) = 800002 and A(2) - A(4) = 4");
    reaches("skip", "upper(A) - lower(A) = 90");
    reaches("?x; ?y", "3 * x = 300009 and y = x + 11");
}

#[test]
fn it_tries_boundaries_zero_divisors_and_the_ends_of_arrays() {
    assert_different!("if 9 * x > 7654320 then y := 1", "if 9 * x >= 7654320 then y := 1");
    assert_different!("y := (5 * x - 2345675) / (5 * x - 2345675)", "y := 1");
    assert_different!(
        "newarray A(0 to 9) := 0 in if 3 * x > 899997 and 3 * x < 900020 then A(x - 300001) := 1",
        "skip"
    );
}

#[test]
fn it_finds_an_input_that_diverges() {
    assert_different!("while x + y = 13572468 and x > y do z := z + 1", "skip");
}

#[test]
fn it_finds_varied_states_that_satisfy_a_rare_assumption() {
    let rare =
        Equivalence::new().assume("5 * x = y + 900001 and y > 88888".parse::<Assertion>().unwrap());
    assert_different!("z := x", "z := x + w / 70", rare);
    let verdict = rare.check("z := 5 * x", "z := y + 900001");
    assert!(verdict.answer() == Answer::Agree && verdict.tally().decided > 50, "{verdict}");
}

#[test]
fn an_agreement_names_the_branches_that_no_sample_reached() {
    let verdict = Equivalence::new().check(
        "if x > 9 then y := 1 else y := 1",
        "y := 1; if x * x < 0 then (if x = 1 then y := 2)",
    );
    let branches =
        verdict.unreached_branches().iter().map(|branch| (branch.program(), branch.to_string()));
    assert_eq!(branches.collect::<Vec<_>>(), [(1, "`x * x < 0` at 1:12 is never true".into())]);
}
