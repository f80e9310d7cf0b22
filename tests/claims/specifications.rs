//! Partial and total correctness.

use kleene::Answer::{self, Agree, Differ, Inconclusive};
use kleene::Budget;
use kleene::check::Sampling;
use kleene::imp::{self, Arithmetic, Specification, Verdict};

fn verdict(text: &str, arithmetic: Arithmetic) -> Verdict {
    let sampling = Sampling::new().samples(400).budget(Budget::new().fuel(200_000));
    text.parse::<Specification>().unwrap().check_with(arithmetic, sampling)
}

#[track_caller]
fn answers(text: &str, expected: Answer) {
    let verdict = verdict(text, Arithmetic::new());
    assert_eq!(verdict.answer(), expected, "{text}: {verdict}");
}

/// It fails at `start`, where the command has this `execution` of its own.
#[track_caller]
fn fails(text: &str, start: &str, execution: &str) {
    let verdict = verdict(text, Arithmetic::new());
    let witness = verdict.witness().unwrap_or_else(|| panic!("{text}: {verdict}"));
    assert_eq!(
        [witness.input().to_string(), witness.outcomes()[0].to_string()],
        [start, execution]
    );
    let command = text.parse::<Specification>().unwrap().command().clone();
    let own = imp::behaviour(&command).unwrap().at(witness.input());
    assert!(own.executions().contains(&witness.outcomes()[0].executions()[0]), "{own}");
}

#[test]
fn the_postcondition_is_told_from_the_brackets_of_the_command() {
    for (text, canonical) in [
        ("{x>0} while (x > 0) { x--; } {x=0}", "{x > 0} while x > 0 do x := x - 1 {x = 0}"),
        ("{true} {} {true}", "{true} skip {true}"),
        ("[A[0]=1] x := y[A[x]=1]", "[A(0) = 1] x := y [A(x) = 1]"),
        ("[true] x := A[0]; [true] // done", "[true] x := A(0) [true]"),
    ] {
        assert_eq!(text.parse::<Specification>().unwrap().to_string(), canonical);
    }
    for (text, error) in [
        ("skip", "1:1: expected a precondition"),
        ("[true] skip", "1:8: expected a postcondition"),
        ("[true] skip {true}", "1:18: expected a postcondition"),
        ("{true} {true}", "1:14: expected a command"),
        ("{A = 0} skip {A(0) = 0}", "1:15: `A` is used as both"),
    ] {
        let found = text.parse::<Specification>().unwrap_err().to_string();
        assert!(found.starts_with(error), "{text}: {found}");
    }
}

#[test]
fn a_witness_has_the_smallest_start_and_the_commands_own_outcome() {
    answers("[n >= 0 and n < 30] for i := 1 to n do s += 2 [n >= 0]", Agree);
    fails("{x > 2} y := x * x {y < 20}", "x = 5", "x = 5, y = 25");
}

#[test]
fn not_ending_normally_satisfies_only_a_partial_specification() {
    for command in ["fail", "while true do skip", "if false -> skip fi", "channel h in h ? y"] {
        answers(&format!("{{x = 1}} {command} {{false}}"), Agree);
        answers(&format!("[x = 1] {command} [true]"), Differ);
    }
}

#[test]
fn samples_that_never_reach_the_postcondition_are_counted() {
    let tally = verdict("{true} if x < 0 then fail {x >= 0}", Arithmetic::new()).tally();
    assert!(0 < tally.vacuous && tally.vacuous < tally.decided, "{tally:?}");
}

#[test]
fn no_evidence_is_inconclusive() {
    answers("{x < x} skip {true}", Inconclusive);
    answers("[x = 0] while x < 1000000000 do x++ [false]", Inconclusive);
    answers("[true] while true do ?x [false]", Inconclusive);
}

#[test]
fn the_search_finds_rare_states_for_either_assertion() {
    fails("{3 * x = 370368} y := 1 {y = 0}", "x = 123456", "x = 123456, y = 1");
    fails("{true} x := 7 * x + 3 {x != 8641972}", "x = 1234567", "x = 8641972");
}

#[test]
fn input_is_sampled() {
    answers("[true] ?x; ?y; z := x * x + y * y [z >= 0]", Agree);
    fails("{x = 1} ?y; !y {y < 3}", "x = 1, input 3", "?3 !3 then x = 1, y = 3");
}

#[test]
fn every_execution_must_comply() {
    fails("{x = 1} if true -> x := 2 [] true -> x := 3 fi {x = 2}", "x = 1", "x = 3");
    let race = "newvar t := 0 in (t := x; x := t + 1)";
    fails(&format!("[x = 1] {race} par {race} [x = 3]"), "x = 1", "x = 2");
    answers(&format!("[x = 1] crit {race} par crit {race} [x = 3]"), Agree);
}

#[test]
fn an_assertion_that_aborts_does_not_hold() {
    let checked = |text| verdict(text, Arithmetic::new().checked()).answer();
    assert_eq!(checked("{true} skip {x / y = x / y}"), Differ);
    assert_eq!(checked("{true} z := x / y {y != 0}"), Agree);
    assert_eq!(checked("[x / y = 0] skip [y != 0]"), Agree);
}
