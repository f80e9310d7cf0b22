//! True claims are proved, and their proofs can be read and checked again.

use kleene::check::{Reason, Sampling};
use kleene::imp::{self, Assertion, Specification};
use kleene::{Answer, Budget, Equivalence, assert_proved};

use super::claims::TRUE;
use super::{directly, judge};

#[test]
fn each_true_claim_is_proved_by_its_method() {
    let is_missed = |(method, claim): &&(&str, &str)| {
        let verdict = judge(claim, Sampling::new().samples(200).prove());
        let is_proved = verdict
            .proof()
            .is_some_and(|proof| proof.to_string().contains(&format!("by {method}")));
        if !is_proved {
            eprintln!("{claim}\n{verdict}\n");
        }
        !is_proved
    };
    assert_eq!(TRUE.iter().filter(is_missed).count(), 0);
}

#[test]
fn a_proof_keeps_only_the_facts_that_it_needs() {
    let verdict = directly(
        "[n >= 0] i := 0; s := 0; t := 7; while i < n do (i++; s += 3; t += i) [s = 3 * n]",
    );
    let expected = "proved for every input, by invariants and variants\n  the loop at 1:34\n    invariant s = 3 * i and i <= n\n    variant n - i";
    assert_eq!(verdict.proof().unwrap().to_string(), expected);
}

#[test]
fn thirty_conditionals_in_a_row_are_no_trouble() {
    let all = |line: fn(usize) -> String| (0..30).map(line).collect::<Vec<_>>().join("; ");
    let counting = all(|k| format!("if a{k} > 0 then s++"));
    assert!(directly(&format!("{{s = 0}} {counting} {{0 <= s and s <= 30}}")).proof().is_some());
    let [left, right] = [
        all(|k| format!("if a{k} > m then m := a{k}")),
        all(|k| format!("if a{k} <= m then skip else m := a{k}")),
    ];
    assert!(directly(&format!("{left} ≡ {right}")).proof().is_some());
    assert!(directly(&format!("{{true}} {left} {{m >= a0 and m >= a29}}")).proof().is_some());
}

#[test]
fn a_proof_settles_what_sampling_leaves_open() {
    let (slow, quick) = ("for i := 1 to 9000000000 do x++", "x += 9000000000");
    assert_eq!(kleene::equivalent(slow, quick).answer(), Answer::Inconclusive);
    assert!(Equivalence::new().check(slow, quick).proof().is_some());
}

#[test]
fn an_input_from_the_solver_is_a_witness_once_it_has_been_run() {
    let verdict = directly("if 7 * x = 3 * y + 1 and x > 1000000 then z := 1 ≡ skip");
    let state = verdict.witness().unwrap().input().state();
    assert_eq!(state.get("x") * 7, state.get("y") * 3 + 1);
}

#[test]
fn there_is_no_proof_of_an_approximant_or_under_an_assumption_that_admits_nothing() {
    let (left, right) = ("while x > 0 do x--", "if x > 0 then x := 0");
    let shallow =
        Equivalence::new().sampling(Sampling::new().samples(1).budget(Budget::new().depth(50)));
    assert!(shallow.check(left, right).proof().is_none());
    let approximant = imp::behaviour(&imp::parse(left).unwrap()).unwrap().approximant(50);
    assert!(
        Equivalence::new()
            .sampling(Sampling::new().samples(1))
            .check(&approximant, right)
            .proof()
            .is_none()
    );
    let never: Assertion = "x > x".parse().unwrap();
    let verdict = Equivalence::new().assume(never).prove().check("y := 1", "y := 2");
    assert_eq!(
        (verdict.reason(), verdict.proof().is_some()),
        (Some(&Reason::NothingAdmitted), false)
    );
}

#[test]
fn a_meaning_that_is_seen_through_a_function_has_no_prover() {
    let meaning = |text| imp::meaning(&imp::parse(text).unwrap()).unwrap();
    assert!(
        Equivalence::new().check(&meaning("x := x + x"), &meaning("x := 2 * x")).proof().is_some()
    );
    let seen = meaning("x := x + x").map(|outcome| outcome);
    let verdict = Equivalence::new().prove().check(&seen, &meaning("x := 2 * x"));
    assert!(matches!(verdict.reason(), Some(Reason::Unproved(_))), "{verdict}");
}

#[test]
fn an_unproved_claim_says_what_was_left_open() {
    let collatz: Specification =
        "[n > 0] while n != 1 do if n rem 2 = 0 then n := n / 2 else n := 3 * n + 1 [true]"
            .parse()
            .unwrap();
    let verdict = collatz.check_with(imp::Arithmetic::new(), Sampling::new().samples(20));
    assert_eq!(verdict.answer(), Answer::Agree);
    assert!(
        verdict.to_string().contains("not proved: no variant was shown for the loop at 1:9"),
        "{verdict}"
    );
}

#[test]
#[should_panic(expected = "expected a proof, but: differ at x = 1")]
fn the_assertion_shows_why_there_is_no_proof() {
    assert_proved!("y := x * x", "y := x + x");
}
