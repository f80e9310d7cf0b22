//! How far a check goes: late turns, the inside of an assumption, and what an agreement admits to.

use kleene::check::{Sampling, Signature};
use kleene::domain::{Lifted, Limit};
use kleene::imp::{self, Assertion, Start};
use kleene::{Answer, Equivalence, Int, Meaning, Relation};

/// A tenth of the default effort.
fn check() -> Equivalence<Start> {
    Equivalence::new().sampling(Sampling::new().samples(400))
}

fn assuming(condition: &str) -> Equivalence<Start> {
    check().assume(condition.parse::<Assertion>().unwrap())
}

#[track_caller]
fn witness(check: Equivalence<Start>, left: &str, right: &str) -> String {
    let verdict = check.check(left, right);
    verdict.witness().unwrap_or_else(|| panic!("{verdict}")).input().to_string()
}

#[test]
fn a_distance_that_shrinks_with_the_turns_is_followed_far() {
    let sum = "s := 0; for i := 1 to n do s := s + i";
    let exact = format!("{sum}; if 2 * s = 50321 * 50322 then fail");
    assert_eq!(witness(check(), sum, &exact), "n = 50321");
    let down = |extra| format!("c := 0; while n < 0 do (n := n + 1; c := c + 3; {extra})");
    assert_eq!(witness(check(), &down("skip"), &down("if c > 7 * 21000 then fail")), "n = -49001");
}

#[test]
fn a_meaning_that_reports_nothing_is_run_for_longer_than_any_first_sample() {
    let counting = |limit: i64| {
        Meaning::new(Signature::new(), move |n: &Int, meter| {
            let turns = n.to_i64().ok_or(Limit::Fuel)?.max(0);
            meter.spend((turns as u64).saturating_mul(10))?;
            Lifted::Ok(turns > limit)
        })
    };
    let verdict = Equivalence::new().check(&counting(300_000), &counting(i64::MAX));
    assert_eq!(verdict.witness().map(|witness| witness.input()), Some(&300_001.into()));
}

#[test]
fn the_worst_case_of_a_short_loop_is_bred_from_smaller_ones() {
    let euclid = |most| format!("k := 0; while b > 0 and k < {most} do (a, b := b, a rem b; k++)");
    let words = Equivalence::new().sampling(Sampling::new().samples(1_000));
    let words = words.assume("0 < b and b < a and a < 100000000".parse::<Assertion>().unwrap());
    assert_eq!(words.check(&euclid(99), &euclid(33)).answer(), Answer::Differ);
}

#[test]
fn an_assumption_that_admits_few_inputs_has_each_tried_and_counted_once() {
    let count = |condition| assuming(condition).check("z := x + y", "z := y + x").tally().decided;
    assert_eq!(count("x = 7 and y = -2"), 1);
    assert_eq!(count("7000 < x and x <= 7012 and -90 <= y and y < -80"), 120);
    assert_eq!(count("y = 0 and 500 < x and x < 620 and x rem 6 = 1"), 20);
}

#[test]
fn long_sorted_arrays_are_sampled() {
    let sorted = assuming("lower(A) = 0 and (forall k in 1 to upper(A). A(k - 1) < A(k))");
    let count = "c := 0; for k := 0 to upper(A) do if A(k) < v then c := c + 1";
    let halving = "c := 0; w := 8; while w > 0 do (if c + w <= upper(A) + 1 and A(c + w - 1) < v then c := c + w; w := w / 2)";
    let verdict = sorted.observe(["c"]).check(count, halving);
    assert_eq!(verdict.witness().unwrap().input().state().array("A").upper(), 15);
}

#[test]
fn draws_that_give_one_input_count_as_one() {
    #[derive(Debug)]
    struct Parity(bool);
    impl kleene::check::Sample for Parity {
        fn draw(draw: &mut kleene::check::Draw, _: &Signature) -> Self {
            Self(draw.number().to_i64().is_some_and(|n| n % 2 == 0))
        }

        fn describe(&self) -> String {
            format!("{self:?}")
        }
    }
    let same = Meaning::new(Signature::new(), |parity: &Parity, _| Lifted::Ok(parity.0));
    let check = Equivalence::new().sampling(Sampling::new().samples(200));
    assert_eq!(check.check(&same, &same).tally().decided, 2);
}

#[test]
fn a_cheap_program_gets_many_samples() {
    assert!(Equivalence::new().check("y := x + x", "y := 2 * x").tally().decided > 40_000);
}

#[test]
fn an_agreement_gives_the_most_turns_that_a_decided_sample_took() {
    let turns = |program| assuming("0 <= n and n <= 37").check(program, program).most_turns();
    assert_eq!(turns("while n > 0 do n := n - 1"), 37);
    assert_eq!(turns("repeat n := n - 1 until n < 0"), 38);
    assert_eq!(turns("for i := 1 to n do for j := 1 to 2 * n do skip"), 74);
    assert_eq!(turns("do n > 0 -> n := n - 1 od"), 37);
    assert_eq!(turns("n := 0"), 0);
}

#[test]
fn a_branch_that_only_an_undecided_sample_takes_is_missed() {
    let program = "if 3 * x = 370371 then for i := 1 to 1000000000000 do y := i";
    let verdict = check().check(program, "skip");
    assert_eq!(verdict.answer(), Answer::Agree);
    let missed = verdict.unreached_branches().iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(missed, ["`3 * x = 370371` at 1:4 is never true"]);
    assert!(verdict.to_string().contains("1 of 2 branches missed"), "{verdict}");
}

#[test]
fn a_meaning_of_ones_own_is_steered_through_its_meter() {
    let both = Meaning::new(Signature::new().arguments(2), |n: &Vec<Int>, meter| {
        let sum = meter.compare(70, Relation::Equal, &(&n[0] + &n[1]), &765_432.into())?;
        Lifted::Ok(sum && meter.compare(9, Relation::Equal, &(&n[0] - &n[1]), &1_234.into())?)
    });
    let never = both.map(|answer| answer.map(|_| false));
    let verdict = Equivalence::new().check(&both, &never);
    assert_eq!(verdict.witness().unwrap().input(), &[383_333.into(), Int::from(382_099)]);
}

#[test]
fn inputs_of_very_many_variables_are_few() {
    let adding = |k| format!("x{k} := x{k} + 1");
    let program = imp::parse(&(0..5_000).map(adding).collect::<Vec<_>>().join("; ")).unwrap();
    let verdict = check().check(&program, &program);
    assert!((2..100).contains(&verdict.tally().decided), "{verdict}");
}
