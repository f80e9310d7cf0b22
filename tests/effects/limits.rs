//! Long, deep and large programs, on a test thread's small stack.

use kleene::Budget;
use kleene::domain::{Limit, Meter};
use kleene::imp::{self, Semantics};

use super::{Run, SEMANTICS, check};

#[test]
fn a_long_loop_with_events_takes_constant_stack() {
    let program = imp::parse("while x < 30000 do newvar y := x in (!y; x := x + 1)").unwrap();
    for semantics in SEMANTICS {
        let behaviour = Run::default().by(semantics, &program).unwrap();
        assert_eq!(behaviour.output().count(), 30_000);
        assert_eq!(behaviour.outcome().unwrap().to_string(), "x = 30000");
    }
}

#[test]
fn length_is_not_nesting() {
    let commands = "x := x + 1; ".repeat(20_000);
    check(&format!("{commands} !x"), "!20000 x = 20000");
    check(&format!("{commands} if true -> skip fi"), "x = 20000");
}

#[test]
fn deep_nesting_works_in_every_semantics() {
    let nest = |open: &str, core: &str, close: &str| open.repeat(480) + core + &close.repeat(480);
    check(
        &nest("newvar y := y + 1 in catchin (", "!y; fail", "; skip) with fail"),
        "!480 abort with {}",
    );
    check(&nest("for i := 1 to 1 do ", "!i", ""), "!1 {}");
    check(&nest("do x = 0 -> ", "x := 1", " od"), "x = 1");
    let processes = nest("channel h in (h ? x par ", "h ! 1", ")");
    check(&processes, "deadlock");
}

#[test]
fn a_run_without_choices_keeps_almost_nothing() {
    let program =
        "newarray A(1 to 2000) := 0 in do i < 100000 -> i := i + 1; A(i rem 2000 + 1) := i od";
    let behaviour = Run::within(Budget::new().memory(2 << 20)).behaviour(program);
    assert_eq!(behaviour.to_string(), "i = 100000");
}

#[test]
fn a_million_configurations_fit_the_default_budget() {
    let counter = |x| format!("while {x} < 50 do {x} := {x} + 1");
    let program = ["x", "y", "z"].map(counter).join(" par ");
    assert_eq!(Run::default().behaviour(&program).to_string(), "x = 50, y = 50, z = 50");
}

#[test]
fn big_numbers_merge_and_come_back() {
    let program = "x := 4611686018427387903; (x := x + 1 par x := x * 4 par y := -x - 1); x, y := x rem 5, y / x";
    let (direct, plain) = (Semantics::Direct, Semantics::Transition);
    let [direct, plain] =
        [direct, plain].map(|by| Run::default().by(by, &imp::parse(program).unwrap()));
    assert_eq!(direct, plain);
    check("x := 99999999999999999999999; do true -> x := -x od", "⊥");
}

#[test]
fn growth_without_bound_ends_at_the_limit_that_it_meets() {
    let (fuel, memory) = (Budget::new().fuel(1_000_000), Budget::new().memory(200_000));
    for (program, budget, limit) in [
        ("x := 2; do i < 99 -> x := x * x; i++ od", fuel, Limit::Fuel),
        ("do x < 999999999 -> x := x + 1 [] y < 999999999 -> y := y + 1 od", memory, Limit::Memory),
        ("if true -> newarray A(1 to 999999999999) := 0 in skip fi", fuel, Limit::Memory),
        ("if forall i in 0 to 999999999999. i >= 0 -> skip fi", fuel, Limit::Fuel),
        ("while true do !1", memory, Limit::Memory),
        ("do true -> !1 [] true -> skip od", fuel, Limit::Fuel),
    ] {
        let command = imp::parse(program).unwrap();
        for found in SEMANTICS.iter().filter_map(|&by| Run::within(budget).by(by, &command)) {
            assert_eq!(found.limit(), Some(limit), "{program}");
        }
    }
}

#[test]
fn a_while_needs_one_more_depth_than_it_has_turns_and_a_repeat_does_not() {
    for (program, depth) in [("while x < 3 do x++", 4), ("repeat x++ until x = 3", 3)] {
        Run::within(Budget::new().depth(depth)).check(program, "x = 3");
        let short = Run::within(Budget::new().depth(depth - 1)).behaviour(program);
        assert_eq!(short.limit(), Some(Limit::Depth));
    }
}

#[test]
fn huge_indices_and_long_names_cost_fuel_in_every_semantics() {
    let (big, long) = (format!("1{}", "0".repeat(20_000)), "n".repeat(20_000));
    let turns = |step: &str| format!("for i := 1 to 2000 do {step}");
    for (cheap, dear, semantics) in [
        ("y := A(1)", format!("y := A({big})"), &SEMANTICS[..]),
        (
            "catch e in fail e with skip",
            format!("catch {long} in fail {long} with skip"),
            &SEMANTICS,
        ),
        ("y := 1", format!("{long} := 1"), &SEMANTICS[1..]),
    ] {
        for &semantics in semantics {
            let spent = |step: &str| {
                let program = imp::parse(&turns(step)).unwrap();
                let meaning = imp::Arithmetic::new().behaviour_by(semantics, &program).unwrap();
                let mut meter = Meter::new(Budget::new());
                assert!(meaning.apply(&imp::Start::new(), &mut meter).is_complete());
                meter.spent()
            };
            assert!(spent(&dear) > spent(cheap) + 2_000 * 900, "{semantics:?}: {cheap}");
        }
    }
}

#[test]
fn a_write_outside_an_array_does_not_spell_out_a_huge_index() {
    let behaviour = Run::default().behaviour("x := 2; for i := 1 to 12 do x := x * x; A(x) := 1");
    assert!(behaviour.to_string().contains("A(a number of 4097 bits)"), "{behaviour}");
}
