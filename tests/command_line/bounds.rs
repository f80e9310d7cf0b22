//! Work that is not a program's own has a bound too: reading, printing, and what a command repeats.

use super::{folder, kleene, kleene_in, refuses, says};

#[test]
fn printing_a_stack_costs_fuel_and_memory() {
    let copies = format!("--lang postfix -e '({}) {}'", "2 ".repeat(2_000), "dup ".repeat(2_000));
    says(&format!("run {copies} --fuel 1e6"), 3, "the fuel ran out");
    says(&format!("run {copies} --memory 1MiB"), 3, "the memory ran out");
    says("run --lang postfix -e '(2 3) dup' --fuel 100", 0, "[(2 3), (2 3)]");
}

#[test]
fn a_witness_whose_outcome_is_too_large_is_still_a_witness() {
    let word = "7".repeat(60_000);
    let copies = format!("--lang postfix -e '{word} {}' -e 1", "dup ".repeat(300));
    says(&format!("equiv {copies}"), 1, "an outcome too large to print");
}

#[test]
fn a_program_of_too_many_tokens_or_digits_is_refused_at_its_place() {
    let numeral = "3".repeat(1_000_000) + " ";
    let files = folder(&[
        ("digits.imp", format!("!{numeral};").repeat(33)),
        ("long.lambda", "x ".repeat(2_000_001)),
    ]);
    for file in ["digits.imp", "long.lambda"] {
        let printed = kleene_in(&files, &format!("run {file}"));
        let is_refused = printed.code == 2 && printed.err.contains("too large");
        assert!(is_refused && printed.err.contains(&format!("{file}:1:")), "{:.300}", printed.err);
    }
}

#[test]
fn a_chain_keeps_as_many_outcomes_as_fit_and_calls_the_rest_unknown() {
    let chain = kleene("chain -e 'newarray A(1 to 1) := 0 in skip; y := x' x=1..3 --json").json();
    assert_eq!(chain["limit"][2]["state"]["y"], "3");

    let variables: String = (0..300).map(|k| format!("{}{k} := x;", "v".repeat(3_000))).collect();
    let files = folder(&[("wide.imp", variables)]);
    let printed = kleene_in(&files, "chain wide.imp x=1..200 --steps 0 --observe x");
    let limit = printed.out.lines().find(|line| line.contains("limit")).unwrap();
    assert!(printed.code == 0 && limit.contains(" 1 ") && limit.ends_with('?'), "{limit}");
}

#[test]
fn a_chain_refuses_inputs_that_are_too_long_or_have_too_many_ranges() {
    refuses(&format!("chain -e skip x=1..2000 y={}", "9".repeat(5_000)), "inputs as long as these");
    refuses(&format!("chain --lang el -e '(el 0 1)' {}", "1..1 ".repeat(17)), "at most 16 ranges");
}
