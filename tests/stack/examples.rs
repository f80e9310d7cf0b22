//! The examples do what they say. Each asserts as it goes.

#[path = "../../examples/compiler.rs"]
mod compiler;
#[path = "../../examples/live_variables.rs"]
mod live_variables;
#[path = "../../examples/own_language.rs"]
mod own_language;

#[test]
fn the_compiler_is_correct_and_its_planted_bug_shrinks_to_three_nodes() {
    let program = compiler::demonstrate();
    assert_eq!(program.size(), 3, "{program}");
}

#[test]
fn a_language_of_ones_own_gets_loops_bottom_equivalence_and_laws() {
    own_language::demonstrate();
}

#[test]
fn liveness_reaches_round_the_loop_and_no_further() {
    let live = live_variables::demonstrate().unwrap();
    assert_eq!(Vec::from_iter(live.iter().map(kleene::Name::as_str)), ["a", "b", "c", "n"]);
}
