//! Loops that are proved not to end, and loops that must not be.

use kleene::imp::{self, Arithmetic, Outcome};
use kleene::{Bottom, Budget, Division};

use super::arithmetics;

/// The outcome on the little fuel that a check starts with.
fn run(arithmetic: Arithmetic, program: &str, state: &str) -> Outcome {
    let meaning = arithmetic.meaning(&imp::parse(program).unwrap()).unwrap();
    meaning.within(Budget::new().fuel(20_000)).at(&state.parse().unwrap())
}

fn is_proved(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Bottom(Bottom::Diverges(_)))
}

/// Each loop is proved ⊥ at its state, under every arithmetic.
#[track_caller]
fn all_diverge(loops: &[(&str, &str)]) {
    let is_missed = |(program, state): &&(&str, &str)| {
        arithmetics().into_iter().any(|arithmetic| !is_proved(&run(arithmetic, program, state)))
    };
    let missed: Vec<_> = loops.iter().filter(is_missed).collect();
    assert!(missed.is_empty(), "not proved: {missed:#?}");
}

/// Each loop outlasts the fuel at its state, but would end.
#[track_caller]
fn none_diverges(loops: &[(&str, &str)]) {
    for (program, state) in loops {
        for arithmetic in arithmetics() {
            let outcome = run(arithmetic, program, state);
            assert!(matches!(outcome, Outcome::Bottom(Bottom::Unknown(_))), "{program}: {outcome}");
        }
    }
}

#[test]
fn the_evidence_has_only_the_facts_that_the_proof_needs() {
    let table = "\
        while x != 0 do x := x - 2 | x = 1000001 | x stays odd, so x != 0 stays true
        while x != 0 do x := x - 2 | x = 1 | x stays odd, so x != 0 stays true
        while x > 0 do (x++; n += x) | x = 1 | x stays positive, so x > 0 stays true
        repeat x := x - 1 until x = 0 | x = -4 | x stays negative, so x = 0 stays false
        while i < n do s := s + 1 | n = 3 | i stays 0 and n stays 3, so i < n stays true
        while true do x++ | {} | the test is constant, and nothing in the body ends the loop
        while x < x + 1 do x := x + 1 | {} | x < x + 1 stays true in every state";
    for row in table.lines() {
        let cells: Vec<_> = row.split(" | ").collect();
        let outcome = run(Arithmetic::new(), cells[0], cells[1]);
        assert_eq!(outcome.to_string(), format!("diverges: {}", cells[2]));
    }
}

#[test]
fn signs_and_intervals_prove_divergence() {
    all_diverge(&[
        ("while n != 0 do (s := s + n; n := n - 1)", "n = -1"),
        ("while x >= 0 do x := x + c", "x = 3, c = 7"),
        ("while x < 10 do (x := -y; y := y + 1)", "y = 3"),
        ("while x > 1 do x := 2 * x", "x = 2"),
        ("while a >= 1 and b >= 1 do (a := 2 * a; b := 3 * b)", "a = 1, b = 1"),
        ("while x >= 0 or y >= 0 do (x := x + a - b - 1; y := y + b - a - 1)", "a = 5, b = 1"),
        ("while i < 100 do (if i = 50 then i := 0; i := i + 1; n := n + 1)", ""),
        ("while i < 2000000 do (if i = 1000000 then i := 0; i := i + 1)", ""),
        ("while x != 0 do if x > 5 then x := x - 1 else x := x + 100", "x = 1000000000"),
        (
            "while i > 10 do (if i > 20 then i := i + 1 else i := i - 1; if i = 30 then i := 25; n++)",
            "i = 40",
        ),
        ("while x < 100000 do x := (x + 7) rem 99991", ""),
        ("while y < 100000 do (y := x; x := (x + 1) rem 100000)", ""),
        ("while x + y < 200000 do (x := (x + 1) rem 70001; y := (y + 3) rem 90001)", ""),
        ("while x > 0 do x := x + 1", "x = 9223372036854775800"),
        ("while x != 18446744073709551616 do x := x - 1", ""),
        ("for i := 1 to 10 do i := i - 2", ""),
        ("repeat (x := x + y; y := y + 1) until x < 0", ""),
    ]);
}

#[test]
fn congruences_prove_divergence() {
    all_diverge(&[
        ("while x != 0 and x != 1 do x := x - 3", "x = 2000000000"),
        ("while x != y do (x := x - 1; y := y + 1)", "x = 1000000001"),
        ("while x != 1000000007 do x := x + c", "c = 6"),
        ("while x != 1000000 do if x rem 3 = 0 then x := x + 2 else x := x + 4", "x = 1"),
        ("while x rem 2 = 1 do x := 3 * x + 2", "x = 1"),
        ("while x rem 4 != 0 do (x := x + y; y := y + 4)", "x = 2"),
        ("while (x + y) rem 2 = 0 do (x := x + 1; y := y + 3)", ""),
        ("while x != 0 do x := x * y + 2", "x = 1, y = -3"),
        ("while x != 0 do (x := x - 2 * y; y := y + 1)", "x = 1000000000001"),
        ("while x / 2 * 2 != x do x := x + 2", "x = 1"),
        ("while x rem 5 != 0 do x := 2 * x", "x = 1"),
        ("while x rem 7 != 3 do x := 2 * x", "x = 1"),
        ("while 2 * x != 2 * y + 1 do (x := x + y; y := x - 3 * y)", "x = 1"),
    ]);
}

#[test]
fn linear_forms_prove_divergence() {
    all_diverge(&[
        ("while x < y do (x := x + 1; y := y + 2)", "y = 1"),
        ("while x > 0 do (x := x + y; y := y + z)", "x = 400, y = -20, z = 1"),
        ("while x > 0 do (x := x + y; y := y + z; z := z + w; w := w + 1)", "x = 1"),
        ("while x > 0 do (x := x + y; y := y + z; z := z + x)", "x = 1"),
        ("while x > 0 do (x := x + x + y; y := y - 1)", "x = 5, y = -4"),
        ("while x < 0 do (x := x + z; z := -2 * y; y := y + 1)", "x = -9, z = 2"),
        ("while x + c >= 0 do (x := x - c; c := c - 1)", "x = 4, c = -2"),
        ("while 4 * x - 5 * y > 0 do x, y := 2 * x + 4 * y, 4 * x", "x = 9, y = 7"),
        ("while x - y > 0 do (x := -x + y; y := z; z := z - 1; x := y + 2)", "x = 1"),
        ("while x < y do (x := x + y; y := y / 2)", "x = -90, y = -3"),
        ("while x > 0 do (x := 3 * x - y; y := 2 * y)", "x = 5, y = 4"),
        ("while x > 0 do x, y := 5 * x - 6 * y, x", "x = 5, y = 2"),
        ("while x != y + 1 do (x := 2 * x; y := 3 * y)", "x = 1, y = 1"),
        ("while j != n do (t := j + i; i := j; j := t)", "j = 1, n = 4"),
        ("while x >= 0 do (x := x - d; t := d; d := e - 1; e := t - 1)", "x = 9, d = 2, e = -3"),
        ("while z >= 0 do (z := z + x - 2 * y; x := x + 2; y := y + 1)", ""),
        (
            "while a != b do if a > b then b := b + q else a := a + p",
            "a = -1, b = 2, p = -1, q = 2",
        ),
        ("while a != b do if a > b then a := a - b else b := b - a", "a = 5, b = -3"),
        ("while a != b do if a > b then b := b + 6 else a := a + 4", "a = 1"),
        ("while i + j > 0 do (i := i + 1; if j rem 2 = 0 then j := j - 2)", "i = 1, j = 1"),
        ("while x >= y do (if z > 0 then x := x + z else y := y + z; z := z + 1)", "z = -900"),
        (
            "while lo < hi do (m := (lo + hi) / 2; if m < k then lo := m else hi := m; n++)",
            "hi = 9, k = 20",
        ),
        ("while x > 0 do (x := x + 1; if x > y then fail; y := y + 2)", "x = 1, y = 5"),
    ]);
}

#[test]
fn loops_that_alternate_are_proved_over_several_turns_or_by_cases() {
    all_diverge(&[
        ("while i != 0 do if i < 0 then i := 1 - i else i := -1 - i", "i = 1"),
        (
            "while i != 0 do (if i < -w then i := 1 - i else if i > w then i := -1 - i else i := 0; w++)",
            "i = 9, w = 5",
        ),
        ("while x != 0 do x := -2 * x", "x = 1"),
        (
            "while x != 0 do if x > 0 then (if x > m then (x := -1; m *= 2) else x++) else (if x < -m then x := 1 else x--)",
            "x = 1, m = 40",
        ),
        ("while x != 5 do x := -3 * x + 1", "x = 1"),
        ("while x > 0 do (x := x + d; d := 1 - d)", "x = 9, d = 5"),
        ("while x > 0 do (if f = 0 then x := x + 3 else x := x - 2; f := 1 - f)", "x = 1"),
        ("while x > 0 do (if i rem 3 = 0 then x := x + 5 else x := x - 2; i := i + 1)", "x = 1"),
        ("while i > 0 do if i rem 2 = 0 then i := i - 1 else i := i + 3", "i = 4"),
        ("while x != 0 or y != 0 do x, y := -2 * y, 2 * x", "x = 1"),
        ("while x > 0 or y > 0 or z > 0 do x, y, z := y, z, 2 * x", "x = 1, y = -1, z = -1"),
        ("while x != y do x, y := y + 1, x + 1", "x = 1"),
        (
            "while x >= 0 do (x := x + d; if x >= m then (d := -1; m := m + 1); if x <= 0 then d := 1)",
            "d = 1, m = 30",
        ),
        (
            "while i >= 0 do if up = 1 then (i++; if i > m then up := 0) else (i--; if i = 0 then (up := 1; m := 2 * m))",
            "up = 1, m = 9",
        ),
        (
            "while i < n do if j < m then j := j + 1 else (j := 0; m := m + 1; i := i + 1; n := n + 1)",
            "n = 1",
        ),
        ("while x != 3 do (x := (x * x + 1) rem 1009; n := n + 1)", ""),
        (
            "while n != 1 do (if n rem 2 = 0 then n := n / 2 else n := 3 * n + 1; k := k + 1)",
            "n = -17",
        ),
    ]);
}

#[test]
fn products_and_quotients_prove_divergence() {
    all_diverge(&[
        ("while x != 3 do x := x * x", "x = 2"),
        ("while x > 1 do x := x * x * x", "x = 2"),
        ("while x * x > 9 do x := x * x - 1", "x = -4"),
        ("while x > 0 do (x := x * y; y := y + 1)", "x = 1, y = 1"),
        ("while f != n do (f := f * i; i := i + 1)", "f = 1, i = 1, n = 7"),
        ("while n != 0 do (f := f * n; n := n - 1)", "f = 1, n = -1"),
        ("while i * i > 9 do if i < 0 then i := i - 1 else i := i + 1", "i = -4"),
        ("while i * j > 0 do (i := i - 1; j := j - 1)", "i = -1, j = -2"),
        ("while i * i != n do i := i + 1", "n = 50"),
        ("while i * i >= i do i := i + 1", ""),
        ("while x < y do (y := y * y; x := x + 1)", "y = 2"),
        ("while x > 0 do x := x + x / 2", "x = 2"),
        ("while x > 0 do x := 3 * x / 2 + x rem 5", "x = 2"),
        ("while x > 0 do (x := x + x / y; y := y + 1; x := x + 1)", "x = 1, y = 1"),
        ("while x rem y < y do (x := x + 7; y := y + 1)", "y = 1"),
        ("while x > 0 do (x := x / y + 1; y := y + 1)", "x = 50, y = 1"),
        ("while n >= 0 do (n := n / 10; d := d + 1)", "n = 12345"),
        ("while n rem d != 0 do d := d + 1", "n = 1, d = 2"),
    ]);
}

#[test]
fn nested_commands_are_followed() {
    all_diverge(&[
        ("while i < 10 do (j := i; while j > 0 do j := j + 1; i := i + 1)", ""),
        ("while x > 0 do (j := 0; while j < x do j := j + 1; x := j + 1)", "x = 1"),
        (
            "while x > 0 do (y := x; while y > 0 do (y := y - 1; x := x + 1); x := x rem 50 + 1; n++)",
            "x = 1",
        ),
        ("while x > 0 do (for i := 1 to 5 do x := x + 2; x := x - 9)", "x = 1"),
        ("while x != 0 do (for i := 1 to n do x := x - 2; n := n + 1)", "x = 100000001"),
        (
            "while x > 0 do (y := 0; repeat (y := y + 1; x := x + 1) until y >= n; x := x - n; n++)",
            "x = 1",
        ),
        ("while x > 0 do (newvar x := 0 in y := x; x := x + 1)", "x = 1"),
        ("newvar x := 1 in while x > 0 do x := x + 1", "x = -5"),
        ("while x > 0 do catchin (x := x + 1; fail; x := 0) with x := x + 1", "x = 1"),
        ("while x > 0 do catch a in (newvar x := 0 in fail a) with x := x + 1", "x = 1"),
        ("while true do (x := x + 2; if x = 1000001 then fail)", ""),
        ("while exists i in 0 to 3. x > i do x := x + 1", "x = 1"),
        ("while forall i in 1 to n. i > 0 do n := n + 1", "n = 1"),
    ]);
}

#[test]
fn arrays_are_followed_or_left_aside() {
    all_diverge(&[
        ("while A(i) != v do i := i + 1", "A = [3,1,2], v = 7"),
        ("while A(i) != v do (i := (i + 1) rem 3; n := n + 1)", "A = [3,1,2], v = 7"),
        ("while i <= upper(A) do (if A(i) > 0 then i := i + 1; n := n + 1)", "A = [3,0,2]"),
        ("while A(0) > 0 do A(0) := A(0) + A(1)", "A = [1,2]"),
        ("while A(1) < A(2) do (A(1) := A(1) + 1; A(2) := A(2) + 1)", "A = 1:[1,2]"),
        ("while x > 0 do (A(x rem 2) := A(0) + x; x := x + 1)", "x = 1, A = [0,0]"),
        ("while x > 0 do newarray B(0 to 2) := x in (B(1) := B(0) * 2; x := x + 1)", "x = 1"),
    ]);
}

#[test]
fn a_body_may_be_long_and_full_of_branches() {
    let unrelated = "if y rem 3 = 0 then z := z + y else z := z / 2; y := y + 1; ".repeat(40);
    let related =
        "if y > z then (x := x + 1; z := z + 3) else (x := x + 2; y := y + 5); ".repeat(12);
    let hashing = "x := x * x rem 1000003 + 2; ".repeat(30);
    for body in [unrelated, related, hashing] {
        let program = imp::parse(&format!("while x != 1 do ({body}x := x + 1)")).unwrap();
        let meaning = imp::meaning(&program).unwrap().within(Budget::new().fuel(100_000));
        assert!(is_proved(&meaning.at(&"x = 2".parse().unwrap())), "{body}");
    }
}

#[test]
fn a_long_loop_is_not_an_endless_one() {
    none_diverges(&[
        ("while x > 0 do x := x - 1", "x = 1000000000"),
        ("while x != 0 do x := x - 1", "x = 1000000000"),
        ("while x != 0 do x := x - 2", "x = 1000000000"),
        ("while x > 0 do x := x - c", "x = 1000000000, c = 3"),
        ("while i * i < n do i := i + 1", "n = 1000000000000000"),
        ("while a != b do if a > b then a := a - b else b := b - a", "a = 1000000000, b = 3"),
        (
            "while i > 0 do if j > 0 then j := j - 1 else (j := n; i := i - 1)",
            "i = 99999, n = 99999",
        ),
        ("while x > 0 do (x := x + y; y := y - 1)", "x = 1, y = 1000000"),
        ("while x > 0 do (if f = 0 then x := x + 2 else x := x - 3; f := 1 - f)", "x = 1000000000"),
        ("while x > 0 do (x := x + 1; if x = 1000000000 then x := 0)", "x = 1"),
        ("while true do (x := x + 1; if x = 1000000000 then fail)", ""),
        ("while true do catch a in (x := x + 1; if x > 1000000000 then fail b) with skip", ""),
        ("while x > 0 do (x := x + 1; for i := 999999999 to x do x := -1)", "x = 1"),
        (
            "while x > 0 do (x := x + 1; catchin newvar y := x in (if y > 999999999 then fail) with x := 0)",
            "x = 1",
        ),
        ("while not (exists i in x to x + 2. i = 1000000000) do x := x + 1", ""),
        ("while A(i) = 0 do i := i + 1", "A = 1000000000:[0,0,0,0,0,0,0,0,0,1]"),
        ("while A(9) < 1000000000 do A(9) := A(9) + 1", "A = [0,0,0,0,0,0,0,0,0,0]"),
        ("while A(0) = 0 do (A(x / 1000000000 * -1 + 1) := 1; x := x + 1)", "A = [0,0]"),
        (
            "while x > 0 do (x := x + 1; newarray A(0 to 0) := x in if A(0) > 999999999 then fail)",
            "x = 1, A = [0]",
        ),
        ("while x != 9223372036854775808 do x := x + 2", ""),
        ("while x rem 1000000007 != 0 do x := x + 2", "x = 1"),
    ]);
}

#[test]
fn a_proof_follows_the_division_rule() {
    let diverges =
        |rule, program| is_proved(&run(Arithmetic::new().division(rule), program, "x = -1000000"));
    let rules = [Division::Truncate, Division::Floor, Division::Euclid];
    // Each loop runs for a million turns before the sign of a remainder can end it.
    let falling = "x := 1000000; while x rem 1000000000 >= 0 do x := x - 1";
    assert_eq!(rules.map(|rule| diverges(rule, falling)), [false, true, true]);
    let rising = "while x < 0 or x rem -7 >= 0 do x := x + 1";
    assert_eq!(rules.map(|rule| diverges(rule, rising)), [true, false, true]);
    let rounding = "while x < 0 or (x / -2) * -2 <= x do x := x + 1";
    assert_eq!(rules.map(|rule| diverges(rule, rounding)), [true, false, true]);
}

#[test]
fn under_checked_arithmetic_a_divisor_must_stay_away_from_zero() {
    let program = "while true do (y := 1 / x; x := x - 2)";
    let checked = Arithmetic::new().checked();
    assert!(is_proved(&run(Arithmetic::new(), program, "x = 1000000000")));
    assert!(!is_proved(&run(checked, program, "x = 1000000000")));
    assert!(is_proved(&run(checked, program, "x = 1000000001")));
}

#[test]
fn a_loop_that_will_read_or_write_is_not_bottom() {
    let is_proved = |program: &str| {
        let behaviour = imp::behaviour(&imp::parse(program).unwrap()).unwrap();
        let behaviour =
            behaviour.within(Budget::new().fuel(20_000)).at(&kleene::State::new().into());
        behaviour.outcome().is_some_and(is_proved)
    };
    assert!(!is_proved("while true do (x := x + 1; if x = 1000000000 then !x)"));
    assert!(!is_proved(
        "while true do (x := x + 1; catchin (if x = 1000000000 then ?y) with skip)"
    ));
    assert!(is_proved("!0; while true do (x := x + 1; if x < 0 then !x)"));
}

#[test]
fn huge_numbers_and_deep_bodies_are_no_obstacle() {
    let huge = format!("x = 1{}1", "0".repeat(20_000));
    let deep = format!("while x > 0 do {}x := x + 1", "newvar y := x in ".repeat(500));
    for (program, state) in [("while x != 0 do x := x - 2", &*huge), (&*deep, "x = 1")] {
        let meaning = imp::meaning(&imp::parse(program).unwrap()).unwrap();
        assert!(is_proved(
            &meaning.within(Budget::new().fuel(200_000)).at(&state.parse().unwrap())
        ));
    }
}

#[test]
fn each_loop_is_judged_by_its_own_body_even_where_nodes_are_shared() {
    use imp::build::{assign, for_do, sequence, var, while_do};
    // One node is entered from three places: twice it ends, after many turns, and then it cannot.
    let down = imp::parse("while x != 0 do x := x - 2").unwrap();
    let up = imp::parse("while y > 0 do y := y + 1").unwrap();
    let outcome = |last: i32| {
        let counted = for_do("i", 1, 2, sequence([assign("x", 100), down.clone()]));
        let never = while_do(var("z").greater_than(0), up.clone());
        let program = sequence([never, counted, assign("x", last), down.clone(), up.clone()]);
        let meaning = imp::meaning(&program).unwrap().within(Budget::new().fuel(20_000));
        meaning.at(&"y = 1".parse().unwrap()).to_string()
    };
    assert!(outcome(7).ends_with("so x != 0 stays true"), "{}", outcome(7));
    assert!(outcome(8).ends_with("so y > 0 stays true"), "{}", outcome(8));
    assert!(outcome(2_000_000_000).starts_with("unknown"));
}

#[test]
fn every_semantics_says_the_same_of_a_loop_that_stands_still() {
    use imp::Semantics::{Continuation, Direct, Textbook, Transition};
    for (program, place, state) in [
        ("x := 3; while x > 0 do skip", "1:9", "x = 3"),
        (
            "!1; x := 3; repeat (y := 2; while y > 1 do y := y - 1) until x = 0",
            "1:13",
            "x = 3, y = 1",
        ),
        ("newvar x := 4 in while true do x := x", "1:18", "x = 4"),
    ] {
        for semantics in [Direct, Textbook, Continuation, Transition] {
            let meaning = Arithmetic::new().behaviour_by(semantics, &imp::parse(program).unwrap());
            assert_eq!(
                meaning.unwrap().at(&imp::Start::new()).outcome().unwrap().to_string(),
                format!("diverges: the loop at {place} comes back to the state {state} each turn"),
            );
        }
    }
}

#[test]
fn the_textbook_runs_a_long_loop_in_constant_memory() {
    let meaning = imp::textbook(&imp::parse("while x < 50000 do x := x + 1").unwrap()).unwrap();
    let outcome = meaning.within(Budget::new().memory(1 << 10)).at(&kleene::State::new());
    assert_eq!(outcome.to_string(), "x = 50000");
}

#[test]
fn nested_loops_share_the_prover_and_the_innermost_keeps_its_turn() {
    let nest = |innermost: &str| {
        let level = |k| format!("while a{k} < 1000000 do (a{k}++; if a{k} = 40 then (");
        format!("{}{innermost}{}", String::from_iter((0..60).map(level)), "))".repeat(60))
    };
    let meaning = imp::meaning(&imp::parse(&nest("while x != 1 do x := x + 2")).unwrap()).unwrap();
    let outcome = meaning.within(Budget::new().fuel(10_000_000)).at(&kleene::State::new());
    assert!(outcome.to_string().ends_with("so x != 1 stays true"), "{outcome}");
}
