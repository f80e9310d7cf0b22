//! Proofs of ⊥ for loops that choose.

use kleene::imp::{self, Start};
use kleene::{Answer, Budget, Equivalence, State};

fn outcomes(text: &str, x: i64) -> String {
    let meaning =
        imp::behaviour(&imp::parse(text).unwrap()).unwrap().within(Budget::new().fuel(30_000_000));
    meaning.at(&Start::from(State::from([("x", x)]))).to_string()
}

#[test]
fn a_loop_that_no_choice_can_end_is_proved_endless() {
    for (text, x, evidence) in [
        ("do x != 0 -> x := x + 3 od", 1, "`x > 0` stays true, so some guard always holds"),
        ("do x != 0 -> x += 2 [] x != 0 -> x += 4 od", -7000000001, "(x - 1) rem 2 = 0"),
        ("do true -> x++ [] true -> y-- od", 0, "in every state"),
        (
            "y := 5; newvar k := x in while k != y do if true -> k++ [] true -> k += 2 fi",
            6,
            "the loop's test stays true",
        ),
    ] {
        let found = outcomes(text, x);
        assert!(
            found.starts_with("diverges: ") && found.contains(evidence) && !found.contains('|'),
            "{text}: {found}"
        );
    }
}

#[test]
fn the_other_outcomes_of_a_choice_stay() {
    let found = outcomes("if true -> x := 8 [] true -> !1 fi; do x != 0 -> x := x - 2 od", 3);
    assert!(
        found.starts_with("x = 0 | !1") || found.contains("| !1") && found.contains("diverges"),
        "{found}"
    );
    assert!(!found.contains("unknown"), "{found}");
}

#[test]
fn a_loop_that_some_late_choice_ends_or_that_writes_is_not() {
    for text in [
        "do x > 0 -> x++ [] x = 7000000001 -> x := 0 od",
        "do x > 0 -> x++ [] x = 7000000001 -> !x od",
        "do x != 7000000001 -> x++ od",
    ] {
        assert!(outcomes(text, 1).starts_with("unknown"), "{text}");
    }
}

#[test]
fn a_guarded_loop_that_may_not_end_can_be_compared() {
    let verdict = Equivalence::new().check("do x != 0 -> x := x - 1 od", "x := 0");
    assert_eq!(verdict.answer(), Answer::Differ);
    assert_eq!(verdict.witness().unwrap().input().state().get("x"), -1);
}
