//! Shared variables and channels.

use kleene::imp::{self, Arithmetic, Comm, Command, Semantics};

use super::{Run, SEMANTICS, check, schedule};

#[test]
fn an_assignment_is_one_step_and_a_test_is_apart_from_its_branch() {
    Run::from("x = 3").check("x := x + 1 par x := 2 * x", "x = 7 | x = 8");
    check("x, y := 1, 1 par z := x - y", "x = 1, y = 1");
    check("if x = 0 then y := x else y := 5 par x := 1", "x = 1 | x = 1, y = 1 | x = 1, y = 5");
}

#[test]
fn all_guards_are_evaluated_in_one_step() {
    check("if x = 0 -> skip [] x = 1 -> skip fi par x := 1; x := 0", "{}");
}

#[test]
fn a_composition_ends_when_all_its_processes_have() {
    check("((x := 1 par y := 2) par z := 3); w := x + y + z", "w = 6, x = 1, y = 2, z = 3");
    check("for i := 1 to 3 do (x := x + i par y := y + 1)", "x = 6, y = 3");
}

#[test]
fn a_local_is_hidden_from_other_processes_and_shared_by_those_in_its_scope() {
    check("x := 5 par newvar x := 0 in (x := x + 1; y := x)", "x = 5, y = 1");
    check("newvar x := 0 in (x := 1 par y := x)", "{} | y = 1");
    check("newarray A(0 to 0) := 0 in (A(0) := 1 par y := A(0))", "{} | y = 1");
}

#[test]
fn an_initialiser_is_evaluated_in_the_first_step_of_its_scope() {
    check("newvar t := x in x := t + 1 par newvar t := x in x := t + 1", "x = 2");
    check("newvar t := x in (skip; x := t + 1) par x := x + 1", "x = 1 | x = 2");
    check("newvar t := x in repeat y := x - t until true par x := 1", "x = 1");
    check(
        "newvar t := x in (y := x - t par z := x - t) par x := 1",
        "x = 1 | x = 1, y = 1 | x = 1, z = 1",
    );
    check("channel h in (newvar t := x in h ! x - t par x := 1 par h ? y)", "x = 1");
}

#[test]
fn an_abort_ends_every_process_up_to_its_handler() {
    check("x := 1; x := 2 par fail", "abort with {} | abort with x = 1 | abort with x = 2");
    check(
        "catchin (newvar y := 7 in (x := 1; y := 8) par fail) with z := y + 1",
        "z = 1 | x = 1, z = 1",
    );
    check("catchin fail with x := 1 par y := 1", "x = 1, y = 1");
    check(
        "for i := 1 to 2 do catchin (fail par await false then skip) with x := x + 1",
        "x = 2 | ⊥",
    );
}

#[test]
fn a_critical_region_is_one_step_even_when_it_fails() {
    check("crit (x := 1; x := 0) par y := x", "{}");
    check("catchin crit (x := 1; fail) with x := 0 par y := x", "{} | y = 1");
    check("crit newvar x := 5 in (y := x; fail)", "abort with y = 5");
}

#[test]
fn a_false_await_busy_waits_and_scheduling_is_unfair() {
    check("await x = 1 then skip", "⊥");
    check("await x = 1 then x := 2 par x := 1", "x = 2 | ⊥");
    check("while x = 0 do skip par x := 1", "x = 1 | ⊥");
}

#[test]
fn events_interleave_and_each_number_is_read_once() {
    check("!1; !2 par !3", "!1 !2 !3 {} | !1 !3 !2 {} | !3 !1 !2 {}");
    Run::reading([1, 2]).check("?x par ?y", "?1 ?2 x = 1, y = 2 | ?1 ?2 x = 2, y = 1");
    check("?x par !1", "waits for input | !1 waits for input");
    check("!1 par while true do skip", "⊥ | !1 ⊥");
}

#[test]
fn a_rendezvous_takes_two_processes() {
    check("channel h in (h ! 1 par h ? x)", "x = 1");
    check("channel h in h ! 1", "deadlock");
    check("channel h in (h ! 1 |> skip [] h ? x |> skip)", "deadlock");
    check("channel h in (h ! 1 par h ? x par h ? y)", "deadlock");
    check("channel h in ((h ! 1 par x := 2) par newvar x := 0 in (h ? x; y := x))", "x = 2, y = 1");
    check("channel h in (!1; h ? x par skip)", "!1 deadlock");
}

#[test]
fn an_inner_channel_is_another_channel() {
    check("channel h in (h ! 1 par channel h in h ? x)", "deadlock");
    check("channel h in (h ! 1 par (channel h in (h ! 2 par h ? x)); h ? y)", "x = 2, y = 1");
}

#[test]
fn only_a_choice_that_the_partner_makes_cannot_deadlock() {
    let with = |process| format!("channel a in channel b in (a ! 1 par {process})");
    check(&with("a ? x |> y := 1 [] b ? x |> y := 2"), "x = 1, y = 1");
    check(&with("a ? x |> skip [] a ? x |> b ? y"), "x = 1 | deadlock");
    check(&with("if true -> a ? x [] true -> b ? x fi"), "x = 1 | deadlock");
}

#[test]
fn a_busy_process_beside_a_blocked_one_is_bottom_and_not_deadlock() {
    check("channel h in (h ? x par await false then skip)", "⊥");
    check("channel h in (while true do h ! 1 par while true do h ? x)", "⊥");
}

#[test]
fn a_number_to_send_that_has_no_value_aborts_without_a_partner() {
    Run::checked().check("channel h in h ! 1 / x", "abort with {}");
    Run::checked().check("channel h in catchin newvar y := 1 / x in h ? y with z := 1", "z = 1");
}

#[test]
fn a_schedule_says_who_does_what_and_where() {
    let behaviour = Run::reading([4]).behaviour("channel h in (?x; h ! x + 1 par\nh ? y; !y)");
    let moves = behaviour.executions()[0].schedule().unwrap().to_string();
    let expected = "process 1 at 1:15: ?4; x := 4\n\
                    process 1 at 1:19: h ! 5 to process 2; y := 5\n\
                    process 2 at 2:8: !5\n";
    assert_eq!(moves, expected);
}

#[test]
fn the_schedule_of_bottom_leads_to_the_cycle() {
    let behaviour = Run::default().behaviour("x := 1; x := 2 par if x = 1 then while true do skip");
    assert_eq!(schedule(&behaviour, "⊥"), ["[1] x := 1", "[2] the test is true"]);
}

fn refusal(semantics: Semantics, program: &Command) -> String {
    Arithmetic::new().behaviour_by(semantics, program).unwrap_err().to_string()
}

#[test]
fn a_semantics_points_at_what_it_cannot_express() {
    for (semantics, program, expected) in [
        (
            Semantics::Continuation,
            "skip; do true -> skip od",
            "1:7: this semantics cannot express a guarded",
        ),
        (Semantics::Textbook, "skip; (skip par skip)", "this semantics cannot express concurrency"),
        (
            Semantics::Textbook,
            "!1; if true -> skip fi",
            "1:5: this semantics cannot express a guarded",
        ),
    ] {
        let error = refusal(semantics, &imp::parse(program).unwrap());
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_loop_in_a_critical_region_and_an_undeclared_channel_are_refused() {
    let region = Comm::Critical(imp::parse("skip; while true do skip").unwrap()).into();
    let stray = imp::parse("(channel h in skip); h ! 1").unwrap();
    for semantics in SEMANTICS {
        assert!(
            refusal(semantics, &region).starts_with("1:7: `crit` and `await` cannot hold a loop")
        );
        assert!(refusal(semantics, &stray).starts_with("1:22: the channel h is not declared"));
    }
}
