//! Output and input.

use kleene::imp::{self, Outcome, Resumption};
use kleene::{Budget, Int, State};

use super::{Run, check};

#[test]
fn output_comes_before_any_ending() {
    check("!1; x := 2; !x + 1", "!1 !3 x = 2");
    check("!1; fail oops; !2", "!1 abort oops with {}");
    check("!1; !2; while true do skip", "!1 !2 ⊥");
    check("!1; A(0) := 1; !2", "!1 ⊥");
}

#[test]
fn reads_and_writes_keep_their_order() {
    Run::reading([5, 6]).check("?x; !x; ?y; !x + y", "?5 !5 ?6 !11 x = 5, y = 6");
}

#[test]
fn a_run_waits_when_its_input_is_used_up() {
    Run::reading([4]).check("while true do (?x; !x * x)", "?4 !16 waits for input");
}

#[test]
fn a_state_that_comes_back_after_an_event_proves_nothing() {
    let zeros = Run::reading([0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
    zeros.check("repeat ?x until x = 1", "?0 ?0 ?0 ?0 ?0 ?0 ?0 ?0 ?0 ?1 x = 1");
}

#[test]
fn a_silent_cycle_after_events_is_proved() {
    check("while true do if x < 3 then (!x; x := x + 1) else y := 1 - y", "!0 !1 !2 ⊥");
}

#[test]
fn a_local_outlives_events_and_is_restored_after_them() {
    let run = Run::reading([7]);
    run.check("x := 1; newvar x := 2 in (!x; ?x; !x); !x", "!2 ?7 !7 !1 x = 1");
    run.check("x := 1; catchin newvar x := 2 in (?x; fail) with !x", "?7 !1 x = 1");
    run.check("newarray A(1 to 2) := 3 in (?x; A(1) := x; !A(1) + A(2)); !A(1)", "?7 !10 !0 x = 7");
}

#[test]
fn an_approximant_has_the_events_of_its_turns() {
    let depth = |n| Run::within(Budget::new().depth(n));
    depth(0).check("!9; while true do !1", "!9 ?");
    depth(3).check("while true do (!x; x := x + 1)", "!0 !1 !2 ?");
    depth(2).check("repeat (!x; x := x + 1) until x = 2", "!0 !1 x = 2");
    depth(2).check("for i := 1 to 2 do !i", "!1 !2 ?");
    depth(3).check("for i := 1 to 2 do for j := 1 to 2 do !i * j", "!1 !2 !2 !4 {}");
}

#[test]
fn a_checked_division_aborts_before_its_write() {
    Run::checked().check("!1; catchin !1 / x with !2; !3 rem x", "!1 !2 abort with {}");
}

fn resumption(program: &str, budget: Budget) -> Resumption {
    imp::resumption(&imp::parse(program).unwrap()).unwrap().within(budget).at(&State::new())
}

#[test]
fn an_endless_writer_streams_past_the_budget_of_one_stretch() {
    let mut next = resumption("while true do (!x; x := x + 1)", Budget::new().fuel(5_000));
    for expected in 0..50_000 {
        let Resumption::Write(n, rest) = next else { panic!("{next:?} after {expected}") };
        assert_eq!(n, expected);
        next = rest.resume(());
    }
}

#[test]
fn a_read_can_be_resumed_with_each_number() {
    let Resumption::Read(rest) = resumption("?x; if x > 0 then !x else fail", Budget::new()) else {
        panic!("it reads first");
    };
    assert!(matches!(rest.resume(Int::from(3)), Resumption::Write(n, _) if n == 3));
    assert!(matches!(rest.resume(Int::ZERO), Resumption::Done(Outcome::Abort(None, _))));
    assert!(matches!(rest.resume(Int::from(4)), Resumption::Write(n, _) if n == 4));
}

#[test]
fn a_resumption_keeps_its_depth_from_one_stretch_to_the_next() {
    let (mut next, mut writes) = (resumption("while true do !1", Budget::new().depth(4)), 0);
    while let Resumption::Write(_, rest) = next {
        (next, writes) = (rest.resume(()), writes + 1);
    }
    assert_eq!(writes, 4);
}
