//! What procedures mean, by every semantics that can express them.

use kleene::imp::{self, Arithmetic, Integers, Notation, Semantics, Specification, Start};
use kleene::{Answer, Budget, Equivalence};

use super::{Run, brief, check};

const FACTORIAL: &str =
    "fun fact(n) { if (n == 0) return 1; return n * fact(n - 1); } r = fact(k);";

#[test]
fn parameters_pass_by_value_and_other_variables_are_local() {
    check(
        "fun f(a) { t += a; a = 0; return t } t = 9; a = 4; b = f(a) + f(t)",
        "a = 4, b = 13, t = 9",
    );
    check("fun g(a, b) { if b = 0 { return a } return g(b, a % b) } x := g(84, 36)", "x = 12");
    check("fun f(n) { if n > 0 { return 5 } } x := 7; x := f(0); y := f(1)", "y = 5");
    check(
        "fun f(A) { A[0] := 7; return A[0] + A[1] } B := [1, 2]; x := f(B)",
        "x = 9, B = 0:[1,2]",
    );
    check(
        "fun f(A, B, n) { if n = 0 { return A[0] - B[0] } return f(B, A, n - 1) }
         A := [1]; B := [5]; x := f(A, B, 3); y := f(A, A, 1)",
        "x = 4, A = 0:[1], B = 0:[5]",
    );
}

#[test]
fn big_numbers_pass_through_calls_of_every_size() {
    for locals in ["", "a, b, c, d, e, f, g, h := n, n, n, n, n, n, n, n;"] {
        let power = format!(
            "fun p(m, n) {{ {locals} if n = 0 {{ return m }} return m + p(m * 4294967296, n - 1) - m }}"
        );
        check(&format!("{power} x := p(1, 4) / p(1, 3)"), "x = 4294967296");
        check(&format!("{power} x := p(-2147483648, 1)"), "x = -9223372036854775808");
    }
}

#[test]
fn results_are_copied_in_and_at_a_normal_ending_back() {
    check("proc swap(; a, b) { a, b := b, a } a := 1; b := 2; swap(; b, a)", "a = 2, b = 1");
    check("proc p(n; s) { if n > 0 { s += n; p(n - 1; s) } } t := 100; p(4; t)", "t = 110");
    check("proc p(; s) { s := 5; fail } s := 1; try p(; s) catch t := s end", "s = 1, t = 1");
    check("proc p(B; A) { A[0] := 9; A[1] := B[0] } A := [1, 2]; p(A; A)", "A = 0:[9,1]");
    check("proc p(; A) { A[0] := 9; fail } A := [1]; p(; A)", "abort with A = 0:[1]");
}

#[test]
fn a_procedure_without_parameters_has_static_scope() {
    check("proc p is x := x + 1; newvar x := 5 in (call p; y := x)", "x = 1, y = 5");
    check("proc p is x++; proc q is for x := 1 to 3 do call p; call q", "x = 3");
    check("proc tick() { n++ } fun f(n) { tick(); return n } a := n + f(7) + n", "a = 8, n = 1");
    check("proc p() { var t; t := 3; x := t } t := 1; p()", "t = 1, x = 3");
}

#[test]
fn return_leaves_every_construct_and_no_handler_stops_it() {
    check(
        "fun f(n) { for i := 1 to 9 do if i * i > n then return i; return 0 } x := f(20)",
        "x = 5",
    );
    check("fun f() { try return 1 catch skip end; return 2 } x := f()", "x = 1");
    check("fun f() { try fail catch return 3 end; return 2 } x := f()", "x = 3");
    check("while true do (x++; if x = 3 then return x * 2); y := 1", "result = 6, x = 3");
    check("newvar result := 1 in return 5", "result = 5");
}

#[test]
fn calls_run_from_the_left_and_not_where_a_connective_skips_them() {
    let loud = |program: &str, expected| {
        check(&format!("fun f(n) {{ !n; return n }} {program}"), expected)
    };
    loud("x := f(1) - f(f(2) + f(3))", "!1 !2 !3 !5 x = -4");
    loud("if f(0) and f(1) or f(2) or f(3) then x := 1", "!0 !2 x = 1");
    loud("if f(0) > 0 => f(1) > 0 then x := f(x = 0)", "!0 !1 x = 1");
    loud("while f(x) < 2 do x++; repeat x-- until f(x) = 0", "!0 !1 !2 !1 !0 {}");
    loud("A := [0, 0]; A[f(1)] += 4", "!1 A = 0:[0,4]");
    Run::checked().check("fun f() { !1; return 1 } x := 1 / y + f()", "abort with {}");
}

#[test]
fn the_depth_is_the_number_of_calls_that_may_be_pending() {
    let at = |depth| Run { budget: Budget::new().depth(depth), ..Run::from("k = 3") };
    at(3).check(FACTORIAL, "?");
    at(4).check(FACTORIAL, "k = 3, r = 6");
    let nested = "fun f(n) { return n } fun g(n) { return f(n) + f(n) } r := g(k)";
    at(1).check(nested, "?");
    at(2).check(nested, "k = 3, r = 6");
}

#[test]
fn a_call_that_repeats_a_pending_one_is_bottom_and_no_other_is() {
    for (program, expected) in [
        ("fun f(n) { return g(n + 1) } fun g(n) { return 1 + f(n % 7) } x := f(1)", "⊥"),
        ("fun f(A) { A[0] := 1 - A[0]; return f(A) } A := [0]; x := f(A)", "⊥"),
        ("proc p is (if n < 500 then (n++; call p)); call p", "n = 500"),
        ("fun f(n) { return f(n + 1) } x := f(0)", "?"),
    ] {
        for semantics in [Semantics::Direct, Semantics::Textbook] {
            let run = Run::within(Budget::new().memory(1 << 24));
            let behaviour = run.by(semantics, &imp::parse(program).unwrap()).unwrap();
            assert_eq!(brief(&behaviour.executions()[0]), expected, "{program}");
        }
    }
    let start = Start::new().with_input([0; 200].into_iter().chain([1]));
    Run { start, ..Run::default() }
        .check("proc p is (?x; if x = 0 then call p); call p", &("?0 ".repeat(200) + "?1 x = 1"));
    let choosing = "proc p is if true -> call p; x++ [] true -> skip fi; call p";
    for semantics in [Semantics::Direct, Semantics::Textbook] {
        let run = Run::within(Budget::new().memory(1 << 22));
        assert!(run.by(semantics, &imp::parse(choosing).unwrap()).unwrap().limit().is_some());
    }
}

#[test]
fn a_loop_that_calls_is_proved_endless_only_if_it_is() {
    let run = Run::within(Budget::new().fuel(3_000_000));
    let outcome = |program| brief(&run.behaviour(program).executions()[0]);
    assert_eq!(outcome("fun inc(a) { return a + 1 } x := 1; while x > 0 do x := inc(x)"), "⊥");
    assert_eq!(
        outcome("proc p is if y > 999999999 then x := 0; x := 1; while x > 0 do (y++; call p)"),
        "?"
    );
    assert_eq!(
        outcome("fun f() { while true do (y++; if y > 999999999 then return 1) } x := f()"),
        "?"
    );
    let recursive =
        "proc p(n) { if n > 999999999 { fail } if n < 0 { p(1) } } while true do (y++; p(y))";
    assert_eq!(outcome(recursive), "?");
}

#[test]
fn deep_recursion_fits_on_a_small_stack() {
    let test = || {
        let sum = "fun sum(n) { if n = 0 { !0; return 0 } return n + sum(n - 1) } s := sum(n)";
        assert_eq!(
            Run::from("n = 1000000").behaviour(sum).to_string(),
            "!0 then n = 1000000, s = 500000500000"
        );
        for semantics in [Semantics::Textbook, Semantics::Continuation] {
            let by_the_book =
                |n| Run::from(n).by(semantics, &imp::parse(sum).unwrap()).unwrap().to_string();
            assert_eq!(by_the_book("n = 10000"), "!0 then n = 10000, s = 50005000");
            let endless = Run { budget: Budget::new().memory(1 << 26), ..Run::from("n = -1") };
            assert!(endless.by(semantics, &imp::parse(sum).unwrap()).unwrap().limit().is_some());
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn each_process_has_its_own_locals() {
    check("fun f(a) { t := a; return t } (x := f(1) par y := f(2))", "x = 1, y = 2");
    check(
        "proc p(n; s) { if n > 0 { if true -> s++ [] true -> skip fi; p(n - 1; s) } } p(2; x)",
        "{} | x = 1 | x = 2",
    );
}

#[test]
fn procedures_keep_to_the_chosen_integers() {
    let under =
        |integers| Run { arithmetic: Arithmetic::new().integers(integers), ..Run::from("k = 13") };
    under(Integers::I32).check(FACTORIAL, "k = 13, r = 1932053504");
    under(Integers::Natural).check("fun pred(n) { return n - 1 } k := pred(pred(1)) + 2", "k = 2");
}

#[test]
fn too_many_copies_are_never_made() {
    let doubling = (1..40).map(|k| format!("proc p{k}() {{ p{0}(); p{0}() }}", k - 1));
    let text = String::from_iter(doubling) + "proc p0() { x++ } if x > 0 then p39()";
    check(&format!("{text}; if true -> y := 1 [] true -> y := 2 fi"), "y = 1 | y = 2");
    let verdict =
        Equivalence::new().assume("x <= 0".parse::<imp::Assertion>().unwrap()).check(&text, "skip");
    assert!(
        verdict.proof().is_none() && verdict.to_string().contains("so many calls"),
        "{verdict}"
    );
}

#[test]
fn a_recursion_is_compared_with_a_loop_and_searched() {
    let (guard, looping) =
        ("if k < 0 or k > 40 then k := 0;", "r := 1; for i := 2 to k do r := r * i");
    let verdict =
        Equivalence::new().check(&format!("{guard} {FACTORIAL}"), &format!("{guard} {looping}"));
    assert_eq!((verdict.answer(), verdict.proof().is_some()), (Answer::Agree, false));
    kleene::assert_different!(
        "fun f(n, d) { if d > 0 { return f(n + 7, d - 1) } if n = 912345 { return 1 } return 0 } y := f(x, 3)",
        "y := 0"
    );
}

#[test]
fn claims_without_recursion_are_proved() {
    let max = "fun max(a, b) { if a > b { return a } return b } m := max(max(x, y), z)";
    let verdict =
        Equivalence::new().check(max, "m := x; if y > m then m := y; if z > m then m := z");
    assert!(verdict.proof().is_some(), "{verdict}");
    let answer = |text: &str| text.parse::<Specification>().unwrap().prove();
    let count = "fun count(n) { while true do (if i >= n then return i; i++) }";
    assert!(answer(&format!("{count} {{x >= 0}} y := count(x) {{y = x}}")).proof().is_some());
    assert_eq!(
        answer(&format!("{count} {{true}} y := count(x) {{y = x}}")).answer(),
        Answer::Differ
    );
    let recursive = answer(&format!("{{0 <= k and k * k < 99999}} {FACTORIAL} {{r > 0}}"));
    assert!(
        recursive.proof().is_none() && recursive.to_string().contains("a recursive procedure"),
        "{recursive}"
    );
}

#[test]
fn the_formula_is_one_fixed_point() {
    let program = imp::parse("proc p is if n > 0 then (n--; call p); call p").unwrap();
    let formula = imp::denote(&program, Notation::Text).unwrap();
    assert!(formula.starts_with("⟦c⟧ = ρ p\nwhere\n  ρ = fix Φ\n"), "{formula}");
    assert!(imp::denote(&imp::parse(FACTORIAL).unwrap(), Notation::Latex).unwrap().is_ascii());
}
