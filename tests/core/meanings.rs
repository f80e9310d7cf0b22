//! What sequential programs mean, by the default meaning and by the textbook's.

use kleene::domain::{Limit, Poset, Proof};
use kleene::imp::{self, Arithmetic, Command, Outcome};
use kleene::{Bottom, Budget, Division, Meaning, Name, State};
use quickcheck::Arbitrary;

use super::cases;

fn both(arithmetic: Arithmetic, program: &Command) -> [Meaning<State, Outcome>; 2] {
    [arithmetic.meaning(program).unwrap(), arithmetic.textbook(program).unwrap()]
}

#[track_caller]
fn check_under(arithmetic: Arithmetic, text: &str, expected: &str) {
    for meaning in both(arithmetic, &imp::parse(text).unwrap()) {
        assert_eq!(meaning.at(&State::new()).to_string(), expected);
    }
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_under(Arithmetic::new(), text, expected);
}

#[test]
fn a_local_variable_is_restored_however_its_scope_ends() {
    check("x := 4; newvar x := x * 2 in y := x", "x = 4, y = 8");
    check("x := 4; newvar x := 9 in (y := x; fail)", "abort with x = 4, y = 9");
    check("x := 4; catchin newvar x := 9 in fail with y := x", "x = 4, y = 4");
    check("catchin newarray A(3 to 4) := 1 in fail with y := upper(A)", "y = -1");
}

#[test]
fn for_takes_its_bounds_once_and_outside_its_scope() {
    check("i := 2; for i := i to i + 2 do s := 10 * s + i", "i = 2, s = 234");
    check("for i := 1 to 2 do for i := i to 3 do s := s + 1", "s = 5");
    check("for i := 1 to 10 do (s := s + i; i := 2 * i)", "s = 11");
}

#[test]
fn a_handler_takes_its_own_label_and_catchin_takes_all() {
    check("catch a in (x := 1; fail b) with x := 2", "abort b with x = 1");
    check("catch a in fail with x := 2", "abort with {}");
    check("catchin fail a with x := 2", "x = 2");
}

#[test]
fn checked_division_aborts_in_the_state_before_the_command() {
    let checked = Arithmetic::new().checked();
    check_under(checked, "x := 1; x, y := 5, 1 / y", "abort with x = 1");
    check_under(
        checked,
        "i := 7; if forall i in -1 to 1. 6 / i != 0 then skip",
        "abort with i = 7",
    );
    check_under(checked, "if exists i in -1 to 1. 6 / i < 0 then x := 1", "x = 1");
    check_under(checked, "if x != 0 => 1 / x = 1 then y := 1", "y = 1");
}

#[test]
fn arrays_hold_numbers_of_any_size_at_indices_of_any_size() {
    let big = "100000000000000000000";
    check(
        &format!("newarray A(1 to 2) := {big} in (A(1) := 3; s := A(1) + A(2) / {big})"),
        "s = 4",
    );
    check(
        &format!("newarray A({big} to {big}) := 5 in (A({big}) := 6; s := A({big}) + A(0))"),
        "s = 6",
    );
    check("newarray A(5 to 1) := 1 in (s := lower(A); t := upper(A))", "s = 5, t = 4");
    check(
        "newarray A(1 to 2) := 0 in A(3) := 1",
        "diverges: the write to A(3) at 1:28 is outside A, which runs from 1 to 2",
    );
}

#[test]
fn a_state_that_comes_back_proves_bottom() {
    let is_proved = |meaning: &Meaning<State, Outcome>| {
        matches!(meaning.at(&State::new()), Outcome::Bottom(Bottom::Diverges(_)))
    };
    for text in [
        "repeat x := 1 - x until false",
        "while x != 5 do (x := (x + 7) rem 91; for i := 1 to 3 do y := i)",
        "newarray A(0 to 1) := 0 in while A(0) != 9 do (A(1) := 1 - A(1); A(0) := A(1))",
        "x := 100000000000000000000; while x * x != 4 do x := -x",
    ] {
        assert!(
            both(Arithmetic::new(), &imp::parse(text).unwrap()).iter().all(is_proved),
            "{text}"
        );
    }
}

#[test]
fn a_long_cycle_is_found_whatever_its_period() {
    // 2 generates the units modulo this prime, and no interval or congruence excludes 0.
    let program =
        imp::parse("x := 1; while x * x rem 1000003 != 0 do x := 2 * x rem 1000003").unwrap();
    let Outcome::Bottom(Bottom::Diverges(evidence)) =
        imp::meaning(&program).unwrap().at(&State::new())
    else {
        panic!("the cycle was not found");
    };
    assert_eq!(evidence.proof(), Proof::Repetition);
}

#[test]
fn variables_that_come_back_prove_nothing_while_an_array_moves_on() {
    for length in [3, 5_000] {
        let text = format!(
            "newarray A(1 to {length}) := 0 in (while A(2) < 9999 do A(2) := A(2) + 1; s := A(2))"
        );
        check(&text, "s = 9999");
    }
}

#[test]
fn a_loop_of_k_turns_needs_a_depth_above_k() {
    for text in ["while x < 5 do x := x + 1", "for i := 1 to 5 do x := i"] {
        for meaning in both(Arithmetic::new(), &imp::parse(text).unwrap()) {
            assert_eq!(
                meaning.approximant(5).at(&State::new()),
                Outcome::Bottom(Limit::Depth.into())
            );
            assert_eq!(meaning.approximant(6).at(&State::new()).to_string(), "x = 5");
        }
    }
}

#[test]
fn the_two_meanings_agree_at_every_depth_and_their_approximants_form_a_chain() {
    let rules = [Division::Truncate, Division::Floor, Division::Euclid]
        .map(|rule| Arithmetic::new().division(rule));
    let arithmetics = rules.into_iter().chain([Arithmetic::new().checked()]).cycle();
    let is_spent = |outcome: &Outcome| {
        matches!(outcome, Outcome::Bottom(Bottom::Unknown(Limit::Fuel | Limit::Memory)))
    };
    let (budget, mut compared) = (Budget::new().fuel(200_000), 0);
    for (mut g, arithmetic) in cases(3_000).zip(arithmetics) {
        let (program, start) = (Command::arbitrary(&mut g), State::arbitrary(&mut g));
        let (meanings, mut below) =
            (both(arithmetic, &program), Outcome::Bottom(Limit::Depth.into()));
        for budget in [0, 1, 2, 3, 4, 6, 9, 40].map(|n| budget.depth(n)).into_iter().chain([budget])
        {
            let [default, textbook] =
                meanings.each_ref().map(|meaning| meaning.within(budget).at(&start));
            if !is_spent(&default) && !is_spent(&textbook) {
                assert_eq!(default, textbook, "{program:?} from {start} within {budget:?}");
                assert!(below.approximates(&default), "{program:?} from {start} within {budget:?}");
                (below, compared) = (default, compared + 1);
            }
        }
    }
    assert!(compared > 25_000, "only {compared} runs were compared");
}

#[test]
fn a_run_depends_on_free_variables_alone_and_changes_only_assigned_ones() {
    for mut g in cases(2_000) {
        let (program, start) = (Command::arbitrary(&mut g), State::arbitrary(&mut g));
        let (free, assigned) = (program.free_variables(), program.assigned_variables());
        assert!(assigned.is_subset(&free));
        let meaning = imp::meaning(&program).unwrap().within(Budget::new().depth(12).fuel(100_000));
        let Outcome::Value(end) = meaning.at(&start) else { continue };
        for x in ["x", "y", "z", "w"].map(Name::from) {
            assert!(assigned.contains(&x) || end.get(&x) == start.get(&x), "{x} in {program:?}");
            let moved = meaning.at(&start.clone().with(&x, 77));
            assert!(
                free.contains(&x) || moved == Outcome::Value(end.clone().with(&x, 77)),
                "{x} in {program:?}"
            );
        }
    }
}

#[test]
fn binders_hide_their_variables() {
    let program = imp::parse("newvar x := y in (x := z; for i := i to 3 do A(i) := x); newarray B(0 to 1) := 0 in B(w) := 1").unwrap();
    let names = |names: &[&str]| names.iter().map(|&name| Name::from(name)).collect();
    assert_eq!(program.free_variables(), names(&["A", "i", "w", "y", "z"]));
    assert_eq!(program.assigned_variables(), names(&["A"]));
}

#[test]
fn a_meaning_of_states_refuses_what_it_cannot_express_and_points_at_it() {
    for text in ["skip; !1", "skip; ?x", "skip; if true -> skip fi"] {
        let program = imp::parse(text).unwrap();
        for refusal in [imp::meaning(&program), imp::textbook(&program)] {
            assert_eq!(refusal.unwrap_err().span().unwrap().column(), 7, "{text}");
        }
    }
}
