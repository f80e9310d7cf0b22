//! Traces, schedules and schemas keep to their budgets.

use super::kleene;

const SQUARES: &str = "x := 7; for i := 1 to 15 do x := x * x";

#[test]
fn a_trace_pays_for_a_line_before_it_prints_it() {
    let program = format!("{SQUARES}; newarray A(1 to 3000) := x in (skip; skip)");
    let traced = kleene(&format!("run -e '{program}' --trace --fuel 1e8"));
    assert!(traced.out.contains("unknown: the fuel ran out") && !traced.out.contains("3000) := ["));
    assert_eq!(kleene(&format!("run -e '{program}' --fuel 1e8")).code, 0);
}

#[test]
fn schedules_share_their_fuel_and_count_the_steps_that_they_leave_out() {
    // Each of 1,000 schedules could print a large number, and none can afford to.
    let program =
        format!("x := {}; x := 0; do k < 999 -> k++ [] true -> fail od", "7".repeat(40_000));
    let traced = kleene(&format!("run -e '{program}' --trace"));
    assert!(traced.out.starts_with("1,000 outcomes"), "{}", &traced.out[..100]);
    assert!(traced.out.contains("… and 4 more steps") && !traced.out.contains("7777"));
}

#[test]
fn the_instances_of_a_large_schema_share_their_work() {
    let comment = format!("// {}\n", "padding ".repeat(6_000));
    let report =
        kleene(&format!("equiv -e '{comment}x := $e' -e '{comment}skip; x := $e' --json")).json();
    assert_eq!(report["verdict"], "agree");
    assert!((20..100).contains(&report["decided"].as_u64().unwrap()), "{report}");
}

#[test]
fn any_abort_lets_a_trap_move() {
    let pair = "equiv --checked -e 'y := 1; z := 6 / x' -e 'z := 6 / x; y := 1' --samples 50";
    assert_eq!(kleene(pair).code, 1);
    assert_eq!(kleene(&format!("{pair} --any-abort")).code, 0);
    assert_eq!(kleene("equiv -e 'x := $e; fail' -e 'fail' --any-abort --samples 20").code, 0);
    assert!(kleene("equiv --lang fl -e 1 -e 1 --any-abort").err.contains("means nothing for fl"));
}
