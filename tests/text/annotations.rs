//! How annotations are read, and what stays as it was beside them.

use kleene::imp::{self, Assertion, Specification};

use super::parsed;

#[track_caller]
fn reads(text: &str, canonical: &str) {
    assert_eq!(parsed(text).to_string(), canonical);
}

#[track_caller]
fn refuses(text: &str, words: &str) {
    let error = text.parse::<Specification>().expect_err(text).to_string();
    assert!(error.contains(words), "{text}: {error}");
}

#[test]
fn an_open_body_takes_the_command_after_its_annotations() {
    reads(
        "while true do {x > 0} => {x > 1} x-- {x > 2}",
        "while true do ({x > 0} {x > 1} x := x - 1); {x > 2}",
    );
    reads("while true do skip {x > 2} end", "while true do (skip; {x > 2})");
    refuses("{true} while true do {x > 0} {true}", "found an assertion");
    refuses("{true} if (x > 0) {{x > 0}} else skip {true}", "found an assertion");
    refuses("{true} skip; {x >} skip {true}", "1:18: expected an expression");
}

#[test]
fn an_equation_in_braces_is_an_assertion_beside_an_assignment_sign() {
    reads("x := 1; {y = 2} skip", "x := 1; {y == 2} skip");
    reads("x = 1; {{y = 2}} skip", "x := 1; y := 2; skip");
    reads("x := 1; while true do {y = 2}; ({A[0] = 2})", "x := 1; while true do y := 2; A(0) := 2");
    reads("if true then\n  {y = 2}\n  x := 1", "if true then ({y == 2} x := 1) else skip");
    reads("if (true) {y = 2}\nx := 1", "if true then y := 2 else skip; x := 1");
    let warnings = |text| imp::parse_with_warnings(text).unwrap().1.len();
    assert_eq!(
        ["x := 1; {y = 2}", "x = 1; {y = 2}", "if true then {y = 2} x := 1"].map(warnings),
        [1, 0, 1]
    );
    let warnings = |text| Specification::parse_with_warnings(text).unwrap().1.len();
    assert_eq!(
        ["{true} x := 1; {y = 2} {true}", "{true} x = 1; {y = 2} {true}"].map(warnings),
        [0, 1]
    );
}

#[test]
fn clauses_stand_wherever_courses_put_them() {
    let guarded = "do x > 0 -> skip [] x < 0 -> skip od invariant y > 0 variant x, y";
    reads("do inv y > 0; variant x; variant y; x > 0 -> skip [] x < 0 -> skip od", guarded);
    reads("do x > 0 inv {y > 0} -> skip [] x < 0 decreases x, y -> skip od", guarded);
    reads("while x > 0 {y > 0} do skip", "while x > 0 invariant y > 0 do skip");
    reads("while (x > 0) @invariant: y > 0 skip", "while x > 0 invariant y > 0 do skip");
    let lines = "while true\n  invariant x > 0\n  variant x\ndo\n  skip";
    assert_eq!(parsed(lines).printed().indented().to_string(), lines);
}

#[test]
fn the_new_words_are_names_wherever_they_were() {
    reads("while (true) inv(i) = 0;", "while true do inv(i) := 0");
    reads("if (a > 0) implies := 1", "if a > 0 then implies := 1 else skip");
    reads("if (a > 0) implies(i) = 1", "if a > 0 then implies(i) := 1 else skip");
    reads("do true -> skip od variant(i) = 1", "do true -> skip od; variant(i) := 1");
    reads("assert ! 3; assert--; pre(1) = 2", "assert ! 3; assert := assert - 1; pre(1) := 2");
    reads("assume (i) = 7; x := assume(0)", "assume(i) := 7; x := assume(0)");
    reads("assume (i) = 7; assert !(x = 1)", "assume i = 7; assert not (x = 1)");
}

#[test]
fn conditions_may_be_lines_or_missing() {
    for (text, canonical) in [
        ("pre a > 0\n@ pre b > 0\n(skip)\npost a > 1", "{a > 0 and b > 0} skip {a > 1}"),
        ("{a > 0} skip", "{a > 0} skip {true}"),
        ("a := 1 par skip {a = 1}", "{true} a := 1 par skip {a = 1}"),
        ("assert a > 0", "{true} assert a > 0 {true}"),
    ] {
        assert_eq!(text.parse::<Specification>().unwrap().to_string(), canonical);
    }
    reads("[a > 0] a-- [a >= 0]", "a := a - 1");
    refuses("a := 1; pre a > 0; skip", "stands before the program");
    refuses("while (a > 0) { a--; post a > 0 }", "stands before the program");
    refuses("a := 1", "expected a precondition");
}

#[test]
fn a_guard_gives_a_quantifier_its_range() {
    for (text, canonical) in [
        (
            "forall j. j >= 1 ==> n > j + 1 ==> j != 3 ==> A(j) = 0",
            "forall j in 1 to n - 2. n > j + 1 and j != 3 => A(j) = 0",
        ),
        ("exists j : nat, j * j = n /\\ j <= n", "exists j in 0 to n. j * j = n"),
        (
            "forall i j, 0 <= i < j < n implies A(i) < A(j)",
            "forall i in 0 to n - 2. forall j in i + 1 to n - 1. i < j and j < n => A(i) < A(j)",
        ),
        (
            "forall i, forall j, 0 < j <= i <= 5 ==> false",
            "forall i in 1 to 5. forall j in 1 to i. false",
        ),
        ("(∃ k : 0 <= k < 9 / y : true)", "exists k in 0 to 9 / y - 1. k < 9 / y and true"),
        ("exists k :: y != 0 && k = 9 / y", "y != 0 and (exists k in 9 / y to 9 / y. k = 9 / y)"),
        ("a > 0 ==> b > 0 implies c > 0 <==> true", "a > 0 => (b > 0 => c > 0) <=> true"),
    ] {
        assert_eq!(text.parse::<Assertion>().unwrap().to_string(), canonical);
    }
    refuses("{true} skip {forall j, j > 0 ==> j > x}", "`j` has no upper bound");
    refuses("{true} skip {exists i j :: i < j < i}", "`i` has no lower bound");
    refuses("{0 <= i < n} skip {true}", "both comparisons");
}
