//! PostFix's loops: their space, their cost, and what is and is not proved ⊥.

use kleene::Budget;
use kleene::domain::{Bottom, Limit, Meter, Proof};
use kleene::postfix::{self, Outcome, Stack};

fn run(text: &str, stack: &str, meter: &mut Meter) -> Outcome<Stack> {
    let meaning = postfix::transformer(&postfix::parse_commands(text).unwrap()).unwrap();
    meaning.apply(&stack.parse().unwrap(), meter)
}

fn within(budget: Budget, text: &str) -> Outcome<Stack> {
    run(text, "", &mut Meter::new(budget))
}

#[track_caller]
fn proved(text: &str, expected: Proof) {
    match within(Budget::new().fuel(1_000_000), text) {
        Outcome::Bottom(Bottom::Diverges(evidence)) => assert_eq!(evidence.proof(), expected),
        other => panic!("{other}"),
    }
}

#[track_caller]
fn cut_off(budget: Budget, text: &str, expected: Limit) {
    match within(budget, text) {
        Outcome::Bottom(bottom) => assert_eq!(bottom.limit(), Some(expected)),
        other => panic!("{other}"),
    }
}

/// Counts the top of the stack down to 0, with `again` as the recursive call.
fn countdown(again: &str) -> String {
    format!("(swap dup (1 sub swap {again}) (swap pop) sel exec) dup exec")
}

#[test]
fn a_configuration_that_comes_back_is_proved_bottom() {
    proved("(dup exec) dup exec", Proof::Repetition);
    proved("0 (swap 1 add 37 rem swap dup exec) dup exec", Proof::Repetition);
    proved(&format!("(5 {} pop dup exec) dup exec", countdown("dup exec")), Proof::Repetition);
}

#[test]
fn a_loop_that_only_piles_up_values_or_calls_is_proved_bottom() {
    proved("(7 8 add swap dup exec) dup exec", Proof::RecurrentSet);
    proved("(dup exec 1 add) dup exec", Proof::RecurrentSet);
    proved("3 (2 nget swap dup exec pop) dup exec", Proof::RecurrentSet);
}

#[test]
fn a_loop_that_never_looks_at_its_counter_is_proved_bottom() {
    proved("0 (swap 1 add swap dup exec) dup exec", Proof::RecurrentSet);
}

#[test]
fn a_loop_that_looks_the_same_for_long_but_ends_is_not_proved_bottom() {
    let zeros = "0 ".repeat(300);
    let ends_with = |text: &str, start: &str| {
        let shown = within(Budget::new(), text).to_string();
        assert!(shown.starts_with(start), "{text}: {shown}");
    };
    // It eats the stack, reads deep in it, returns to pending calls, or divides by its counter.
    ends_with(&format!("{zeros} (swap pop dup exec) dup exec"), "error: too few");
    let reader = "(0 swap 300 nget (pop) (dup exec) sel exec) dup exec";
    ends_with(&format!("{zeros} 1 {reader}"), "[0, 0,");
    ends_with(&format!("300 {}", countdown("dup exec () exec")), "[0]");
    ends_with("300 (swap 1 sub dup dup div pop swap dup exec) dup exec", "error: division");
    ends_with(&format!("{} exec", "(exec) ".repeat(300)), "error: too few");
    ends_with(&format!("() {} exec", "(() exec exec) ".repeat(300)), "[]");
}

#[test]
fn no_random_loop_that_is_proved_bottom_ends_in_an_approximant() {
    let words = ["swap", "swap", "pop", "dup", "0", "1", "sub", "sel", "exec", "(pop)", "(exec)"];
    let words =
        [&words[..], &["()", "4 nget", "(dup exec)", "swap pop", "swap 1 sub swap"]].concat();
    let (mut rng, mut proved, mut ended_late) = (fastrand::Rng::with_seed(0), 0, 0);
    for _ in 0..3_000 {
        let mut some =
            |most| Vec::from_iter((0..rng.usize(..=most)).map(|_| words[rng.usize(..words.len())]));
        let text = format!("({} dup exec {}) dup exec", some(5).join(" "), some(2).join(" "));
        let stack = ["40 ", "0 ", "() ", "(swap) 1 "][rng.usize(..4)].repeat(rng.usize(30..60));
        let meaning = postfix::transformer(&postfix::parse_commands(&text).unwrap()).unwrap();
        let at = |budget| meaning.within(budget).at(&stack.parse().unwrap());
        let ends = |depth| !matches!(at(Budget::new().depth(depth)), Outcome::Bottom(_));
        match at(Budget::new().fuel(20_000)) {
            Outcome::Bottom(Bottom::Diverges(_)) => {
                assert!(!ends(300), "{text} on {stack}");
                proved += 1;
            }
            Outcome::Bottom(_) => {}
            _ => ended_late += u32::from(!ends(25)),
        }
    }
    assert!(proved > 100 && ended_late > 30, "{proved} proved, {ended_late} ended late");
}

#[test]
fn a_loop_that_runs_away_from_its_exit_is_unknown() {
    cut_off(Budget::new().fuel(100_000), &format!("-1 {}", countdown("dup exec")), Limit::Fuel);
}

#[test]
fn a_tail_call_takes_no_space_and_any_other_is_counted() {
    let little = Budget::new().memory(1_000);
    assert_eq!(within(little, &format!("200000 {}", countdown("dup exec"))).to_string(), "[0]");
    let counting_back = format!("200000 {}", countdown("dup exec 1 add"));
    cut_off(little, &counting_back, Limit::Memory);
    assert_eq!(within(Budget::new(), &counting_back).to_string(), "[200000]");
}

#[test]
fn numbers_that_grow_without_a_loop_run_out_of_budget() {
    let squares = format!("3 {}", "dup mul ".repeat(100));
    cut_off(Budget::new().fuel(1_000_000), &squares, Limit::Fuel);
    cut_off(Budget::new().memory(10_000), &squares, Limit::Memory);
}

#[test]
fn a_run_gives_back_all_the_memory_that_it_held() {
    let mut meter = Meter::new(Budget::new().memory(10_000));
    for text in ["1 2 (3) exec", "(1 0 div 2) exec 3", "(1 swap dup exec 2) dup exec", "9 dup mul"]
    {
        run(text, "99999999999999999999 ()", &mut meter);
    }
    assert!(meter.hold(10_000).is_ok());
}

#[test]
fn k_execs_need_a_depth_above_k_and_a_depth_seeks_no_proof() {
    cut_off(Budget::new().depth(2), "((1) exec) exec", Limit::Depth);
    assert_eq!(within(Budget::new().depth(3), "((1) exec) exec").to_string(), "[1]");
    cut_off(Budget::new().depth(1_000), "(dup exec) dup exec", Limit::Depth);
}

#[test]
fn fuel_is_linear_in_the_commands_run_whatever_lies_beneath() {
    let spent = |turns: u64, beneath: usize| {
        let mut meter = Meter::new(Budget::new());
        run(&countdown("dup exec"), &format!("{turns} {}", "0 ".repeat(beneath)), &mut meter);
        meter.spent()
    };
    assert_eq!(spent(2_000, 0) - spent(1_000, 0), spent(9_000, 5_000) - spent(8_000, 5_000));
}
