//! `--prove`, `--smt`, `--outline` and `--annotate`.

use serde_json::Value;

use super::{folder, kleene, kleene_in, refuses, says};

fn outline(text: &str) -> Value {
    kleene(&format!("check --outline --json -e '{text}'")).json()
}

#[test]
fn json_tells_a_proof_from_evidence() {
    let proved = kleene("check --json -e '[x >= 0] while x > 0 do x-- [x = 0]'").json();
    assert_eq!((&proved["verdict"], &proved["proved"]), (&"holds".into(), &true.into()));
    assert_eq!(
        (&proved["proof"]["loops"][0]["invariant"], &proved["proof"]["loops"][0]["variant"]),
        (&"x >= 0".into(), &"x".into())
    );
    let sampled =
        kleene("equiv --json --samples 50 -e 'x := 1 par y := 2' -e 'y := 2 par x := 1'").json();
    assert_eq!((&sampled["verdict"], &sampled["proved"]), (&"agree".into(), &false.into()));
    assert_eq!(sampled["unproved"], "the prover does not model concurrency at 1:1");
}

#[test]
fn a_required_proof_that_is_missing_is_inconclusive_and_no_error() {
    for sides in [
        "-e 'x := 1 par y := 2' -e 'y := 2 par x := 1'",
        "-e '$c; skip' -e '$c'",
        "--lang el -e '(el 0 1)' -e '(el 0 1)'",
        "-e 'x++' -e 'x += 1 + 0' --integers i32",
        "-e 'x++' -e 'x++' --depth 3",
    ] {
        says(&format!("equiv --prove --samples 20 {sides}"), 3, "it is not proved: ");
    }
}

#[test]
fn the_obligations_are_written_with_names_as_plain_symbols() {
    let files = folder(&[("a.imp", "{true} α′ := x * y {α′ = y * x and 1 / 2 <= x * x}")]);
    assert_eq!(kleene_in(&files, "check a.imp --smt out.smt2").code, 0);
    let script = std::fs::read_to_string(files.path().join("out.smt2")).unwrap();
    assert!(
        script.is_ascii() && script.contains("(* x.") && script.ends_with("(check-sat)\n(pop)\n"),
        "{script}"
    );
    assert!(
        kleene_in(&files, "equiv -e 'x++' -e skip --smt none.smt2")
            .err
            .contains("there is no proof")
    );
    assert!(!files.path().join("none.smt2").exists());
}

#[test]
fn an_annotated_program_is_accepted_as_an_outline() {
    for text in [
        "[n >= 0] s := 0; for i := 1 to n do (n--; s += 2) [s >= 0]",
        "[true] while x > 0 do (y := 2; while y > 0 and x > 0 do (x--; y--)) [x <= 0]",
        "[true] while a != b do if a < b then a++ else b++ [a = b]",
        "[n > 0] k := 0; repeat k += 2 until k >= 2 * n [k = 2 * n]",
        "[a > 0 and b > 0] do a > b -> a := a - b [] b > a -> b := b - a od [a = b and a > 0]",
        "{true} for i := lower(A) to upper(A) do A(i) := v {forall k in lower(A) to upper(A). A(k) = v}",
        "{true} for i := lower(A) + 1 to upper(A) do (j := i; while j > lower(A) and A(j - 1) > A(j) do (t := A(j); A(j) := A(j - 1); A(j - 1) := t; j--)) {forall k in lower(A) to upper(A) - 1. A(k) <= A(k + 1)}",
        "{true} x := 1; y := 0; while y < n invariant x > 0 do (x += y; y++) {x > 0}",
    ] {
        let annotated = kleene(&format!("check --annotate --prove -e '{text}'")).out;
        assert!(
            annotated.contains("invariant") && outline(&annotated)["proved"] == true,
            "{annotated}"
        );
    }
}

#[test]
fn an_outline_names_the_condition_that_fails_and_says_whether_a_run_gets_there() {
    for (text, condition, reached) in [
        ("{true} k := 1; while k < n invariant k <= n do k++ {true}", "entry", "yes"),
        ("{n >= 0} k := 0; while k < n invariant k < 3 do k++ {true}", "preserved", "yes"),
        (
            "{true} a := 0; b := 1; while a < n invariant a >= 0 do (a += b; b++) {true}",
            "preserved",
            "no",
        ),
        (
            "{n >= 0} k := n; t := 0; while k > 0 invariant t + k = n do (k--; t++) {t = n}",
            "exit",
            "no",
        ),
        ("[true] while k < n invariant true variant k do k++ [true]", "variant", "yes"),
        ("{true} y := x * x; {y > 0} z := y {true}", "assertion", "yes"),
        (
            "{n >= 0} k := 0; t := 0; while k < n invariant t = k * k do (k++; t += 2 * k) {true}",
            "preserved",
            "yes",
        ),
        (
            "{true} i := 0; while i <= upper(A) invariant forall k in 0 to i. A(k) = 0 do i++ {true}",
            "entry",
            "yes",
        ),
    ] {
        let report = outline(text);
        let found =
            [&report["verdict"], &report["condition"], &report["reached"], &report["proved"]];
        assert_eq!(
            found,
            [&"fails".into(), &condition.into(), &reached.into(), &Value::from(false)],
            "{text}"
        );
    }
}

#[test]
fn an_outline_takes_its_invariant_from_the_end_of_the_body_its_start_or_just_before_it() {
    for looping in [
        "while x > 0 do (x--; {x >= 0})",
        "while x > 0 do ({x >= 0} x--)",
        "{x >= 0} while x > 0 do x--",
    ] {
        assert_eq!(
            outline(&format!("{{true}} x := y * y; {looping} {{x = 0}}"))["proved"],
            true,
            "{looping}"
        );
    }
    refuses("check --outline -e '{true} while x > 0 do x-- {true}'", "the loop has no invariant");
    refuses(
        "check --outline -e '[true] while x > 0 invariant true do x-- [true]'",
        "the loop has no variant",
    );
}

#[test]
fn a_condition_that_is_neither_proved_nor_refuted_is_open() {
    let report = outline("{x > 0 and y > 0 and z > 0} skip {x * x * x + y * y * y != z * z * z}");
    assert_eq!(
        (&report["verdict"], &report["conditions"][0]["status"]),
        (&"inconclusive".into(), &"open".into())
    );
}
