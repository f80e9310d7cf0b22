//! Each example shows what its comment says.

use super::{Run, check, schedule};

#[test]
fn an_update_can_be_lost() {
    let program = include_str!("../../examples/programs/lost-update.imp");
    check(program, "balance = 1 | balance = 2");
    let moves = schedule(&Run::default().behaviour(program), "balance = 1");
    assert_eq!(moves, ["[1] t := 0", "[2] t := 0", "[1] balance := 1", "[2] balance := 1"]);
}

#[test]
fn peterson_keeps_one_process_out_and_may_spin_only_because_scheduling_is_unfair() {
    check(include_str!("../../examples/programs/peterson.imp"), "{} | ⊥");
}

#[test]
fn peterson_with_two_assignments_swapped_lets_both_in() {
    let program = include_str!("../../examples/programs/peterson-broken.imp");
    check(program, "{} | abort both with {} | ⊥");
    let moves = schedule(&Run::default().behaviour(program), "abort both with {}");
    assert_eq!(moves.len(), 8, "four steps each: {moves:?}");
    assert!(moves[7].ends_with("fail both"));
}

#[test]
fn philosophers_deadlock_unless_one_takes_the_other_fork_first() {
    let program = include_str!("../../examples/programs/philosophers.imp");
    check(program, "meals = 3 | deadlock");
    let moves = schedule(&Run::default().behaviour(program), "deadlock");
    assert_eq!(moves.iter().filter(|step| step.contains("take")).count(), 3, "{moves:?}");
    Run::from("swap = 1").check(program, "meals = 3, swap = 1");
}

#[test]
fn the_running_sum_answers_each_number() {
    let program = include_str!("../../examples/programs/running-sum.imp");
    Run::reading([2, 5]).check(program, "?2 !2 ?5 !7 waits for input");
}
