//! What checks make of behaviours.

use kleene::check::{Observation, Sampling, Signature, equivalent, refines};
use kleene::imp::{self, Assertion, Outcome};
use kleene::{Answer, Budget, Equivalence, State, assert_different, assert_equivalent};

use super::Run;

#[track_caller]
fn check(left: &str, right: &str, expected: Answer) {
    let verdict = equivalent(left, right);
    assert_eq!(verdict.answer(), expected, "{verdict}");
}

#[test]
fn the_order_of_events_is_observed() {
    check("?x; !1", "!1; ?x", Answer::Differ);
    check("?x; ?y; !x + y", "?x; ?y; !y + x", Answer::Agree);
    check("while true do (?x; !x + x)", "repeat (?x; !2 * x) until false", Answer::Agree);
}

#[test]
fn input_is_sampled_and_shrunk() {
    let verdict = Equivalence::new().check("?x; ?x; !x", "?x; ?x; if x > 70 then !0 else !x");
    assert_eq!(verdict.witness().unwrap().input().to_string(), "{}, input 0,71");
}

#[test]
fn an_unfinished_run_differs_only_by_what_it_has_written() {
    check("while true do !1", "!1; while true do !1", Answer::Inconclusive);
    check("while true do !1", "!1; while true do !2", Answer::Differ);
    check("while true do !1", "!1; !1", Answer::Differ);
    check("while true do !1", "while true do skip", Answer::Differ);
}

#[test]
fn sets_compare_as_sets_where_the_order_cannot_tell_them_apart() {
    let small = "if true -> while true do skip [] true -> !1; !2 fi";
    let large =
        "if true -> while true do skip [] true -> !1; !2 [] true -> !1; while true do skip fi";
    assert_eq!(refines(small, large).answer(), Answer::Agree);
    assert_eq!(refines(large, small).answer(), Answer::Agree);
    check(small, large, Answer::Differ);
}

#[test]
fn refinement_adds_results_only_in_the_place_of_bottom() {
    let answer = |left, right| refines::<imp::Start, _>(left, right).answer();
    let coin = "if true -> x := 1 [] true -> x := 2 fi";
    assert_eq!(answer("if true -> x := 1 [] true -> while true do skip fi", coin), Answer::Agree);
    assert_eq!(answer("x := 1", coin), Answer::Differ);
    assert_eq!(answer(coin, "x := 1"), Answer::Differ);
    assert_eq!(answer("!1; while true do skip", "while true do !1"), Answer::Agree);
    assert_eq!(answer("!2; while true do skip", "while true do !1"), Answer::Differ);
}

#[test]
fn a_partial_set_differs_from_nothing_that_it_could_grow_into() {
    let program = "do x < 6 -> x := x + 1 [] x < 6 -> !x; x := x + 4 od";
    let whole = Run::default().behaviour(program);
    let parts =
        (0..8).map(|n| Budget::new().depth(n)).chain((0..40).map(|n| Budget::new().fuel(n * 900)));
    for part in parts.map(|budget| Run::within(budget).behaviour(program)) {
        let settled = part.is_complete().then_some(true);
        assert_eq!(part.same_as(&whole), settled, "{part}");
        assert_eq!([part.refines_to(&whole), whole.refines_to(&part)], [settled; 2], "{part}");
    }
}

#[test]
fn a_partial_set_differs_from_a_whole_one_that_lacks_what_it_has_found() {
    let any = "x := 0; newvar go := 1 in do go = 1 -> x := x + 1 [] go = 1 -> go := 0 od";
    check(any, "x := 0", Answer::Differ);
    check(any, any, Answer::Inconclusive);
}

#[test]
fn a_witness_names_the_outcome_that_only_one_side_has() {
    let verdict = equivalent("x := x + 2 par x := 2 * x", "x := x + 1; x := x + 1 par x := 2 * x");
    let [left, right] = verdict.witness().unwrap().outcomes() else { panic!("two sides") };
    assert_eq!(left.missing_from(right).count(), 0);
    assert!(right.missing_from(left).map(ToString::to_string).eq(["x = 3"]));
    assert!(verdict.to_string().contains("only right: x = 3"), "{verdict}");
}

#[test]
fn observing_merges_outcomes() {
    let (left, right) = ("x := 1; if true -> t := 1 [] true -> t := 2 fi", "x := 1");
    assert_different!(left, right);
    assert_equivalent!(left, right, Equivalence::new().sampling(Sampling::quick()).observe(["x"]));
}

#[test]
fn an_assertion_can_be_assumed() {
    let positive: Assertion = "x > 0".parse().unwrap();
    assert_equivalent!("if x > 0 -> y := 1 fi", "y := 1", Equivalence::new().assume(positive));
}

#[test]
fn a_closure_stands_on_either_side() {
    let larger = imp::native(["x", "y", "m"], |s| s.clone().with("m", s.get("x").max(s.get("y"))));
    assert_equivalent!("if x >= y -> m := x [] y >= x -> m := y fi", larger);
    assert_different!(larger, "m := x");
    let nonempty = imp::native(Signature::new().arrays(["A"]), |s: State| {
        if s.array("A").is_empty() { Outcome::Abort(None, s) } else { Outcome::Value(s) }
    });
    assert_equivalent!(nonempty, "if upper(A) < lower(A) then fail");
}

/// Sets y, unless the waiting process spins for ever.
fn spinning(y: &str) -> String {
    format!("f := 0; (f := 1 par await f = 1 then y := {y})")
}

#[test]
fn a_partial_comparison_of_sets_compares_the_members_that_finish() {
    let partial = Equivalence::new().sampling(Sampling::quick()).partial();
    let rarely = |y: &str| format!("if x = 2 then ({}) else y := 1", spinning(y));
    assert_different!(rarely("1"), rarely("3"), partial);
    assert_different!(spinning("1"), "f := 1; y := 2", partial);
    assert_equivalent!(spinning("1"), "f := 1; y := 1", partial);
    // A side on which nothing finishes leaves the sample out.
    assert_equivalent!("if x = 2 then await false then skip", "if x = 2 then y := 5", partial);

    // What is a refinement stays one, but a set without ⊥ may not gain a member.
    let either = "f := 1; if true -> y := 1 [] true -> y := 2 fi";
    assert_eq!(partial.refines(&spinning("1"), either).answer(), Answer::Agree);
    assert_eq!(partial.refines(either, &spinning("1")).answer(), Answer::Differ);
}

#[test]
fn a_partial_comparison_takes_no_evidence_from_what_was_cut_short() {
    let partial = Equivalence::new().sampling(Sampling::quick()).partial().observe(["y"]);
    let late = |end: &str| {
        format!("if true -> y := 1 [] true -> !7; for i := 1 to 10000000 do skip; {end} fi")
    };
    // The slow branch turns out to be ⊥ on the first, and to finish on the second.
    for (slow, quick) in [
        (late("while true do skip"), "y := 1"),
        (late("y := 2"), "if true -> y := 1 [] true -> !7; y := 2 fi"),
    ] {
        assert_eq!(partial.check(&slow, quick).answer(), Answer::Inconclusive);
        assert_eq!(partial.check(quick, &slow).answer(), Answer::Inconclusive);
    }
    // A member that is found, and that a whole set lacks, is evidence.
    assert_different!(late("skip"), "y := 3", partial);
}

#[test]
fn aborts_can_be_one_class_and_a_witness_still_shows_the_real_ones() {
    let any = Equivalence::new().sampling(Sampling::quick()).any_abort();
    assert_equivalent!("y := 1; fail early", "fail", any);
    assert_equivalent!("if true -> y := 1 [] true -> y := 2 fi; fail", "fail late", any);
    assert_different!("!1; fail", "fail", any);
    let verdict = any.check("y := 4; if x = 1 then fail oops", "y := 4");
    assert_eq!(
        verdict.witness().unwrap().outcomes()[0].to_string(),
        "abort oops with x = 1, y = 4"
    );
}
