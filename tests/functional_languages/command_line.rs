//! The flags and arguments of the three languages.

use std::process::Command;

/// Runs `text` with more words, and looks for `expected` in all that is printed.
#[track_caller]
fn check(language: &str, text: &str, words: &[&str], exit: i32, expected: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kleene"));
    let output =
        command.args(["run", "--lang", language, "-e", text]).args(words).output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(printed.contains(expected), "{printed}");
    assert_eq!(output.status.code(), Some(exit), "{printed}");
}

#[test]
fn the_arguments_of_a_lambda_term_are_terms_and_numerals() {
    check("lambda", "λn. n", &["2", "λa. g a", "z"], 0, "g (g z)\n");
    check("lambda", "λn. n", &["-1"], 2, "from 0 to 1,000,000");
    check("lambda", "λn. n", &["99999999999999999999999"], 2, "from 0 to 1,000,000");
    check("lambda", "λn. n", &["(a"], 2, "the argument `(a` is not a term");
}

#[test]
fn the_textbook_meaning_runs_and_does_not_prove_that_a_call_repeats() {
    let textbook = ["--semantics", "textbook", "--fuel", "1e5"];
    check("hoopla", "(send + 1 2)", &textbook, 0, "3\n");
    check("lambda", "(λx. x x) (λx. x x)", &textbook, 3, "the fuel ran out");
    check("iswim", "(λx. x x) (λx. x x)", &textbook, 3, "the fuel ran out");
    check("plai", "1", &["--semantics", "transition"], 2, "direct or textbook");
}

#[test]
fn passing_chooses_how_a_lambda_term_is_run() {
    let text = "(λx y. x) ((λz. z) (λz. z)) ";
    check("lambda", text, &["--passing", "need"], 0, "λy. (λz. z) (λz. z)\n");
    check("lambda", text, &["--passing", "value"], 0, "λy. λz. z\n");
    check("lambda", "a", &["--passing", "name"], 1, "`a` is not bound");
    check("lambda", text, &["--passing", "reference"], 2, "by name, need or value");
    check("lambda", text, &["--scope", "dynamic"], 2, "static scope");
}

#[test]
fn only_iswim_reads_input() {
    check("iswim", "!readint + readint; 0", &["--input", "3,4"], 0, "7\n0\n");
    check("plai", "1", &["--input", "3"], 2, "--input");
}

#[test]
fn a_likely_misreading_is_reported_with_its_place() {
    check("lambda", "λx. xx", &[], 0, "warning: `xx` is a free variable");
    check("iswim", "let a ≡ 1 in 2; a", &[], 1, "ends the body of `let`");
}

/// What `equiv` writes to standard error.
fn complaints(language: &str, left: &str, right: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kleene"));
    command.args(["equiv", "--lang", language, "--samples", "200", "-e", left, "-e", right]);
    String::from_utf8(command.output().unwrap().stderr).unwrap()
}

#[test]
fn a_name_that_nothing_binds_gets_a_warning_even_where_it_is_not_reached() {
    check("plai", "{if0 0 1 {dubble 2}}", &[], 0, "warning: `dubble` is not bound");
    check("fl", "(if #t 1 (cell-ref 2))", &[], 0, "warning: `cell-ref` is not bound");
    check("flavar", "(if #t 1 (set! q 2))", &["--scope", "dynamic"], 0, "warning: `q` is not");
    check("lambda", "λx. y", &["--passing", "value"], 0, "warning: `y` is not bound");
    assert_eq!(complaints("iswim", "letrec f ≡ λ⟨a, b⟩. g a, g ≡ λc. c in f ⟨1, 2⟩", "1"), "");
}

#[test]
fn an_agreement_that_rests_on_errors_gets_a_warning() {
    let warning = "gave an error on every sample";
    assert!(complaints("iswim", "λx. lenght x", "λx. 2 × lenght x").contains(warning));
    assert!(complaints("fl", "(fl (x) (+ x #t))", "(fl (x) (/ x 0))").contains(warning));
    assert_eq!(complaints("fl", "(fl (x) (/ 6 x))", "(fl (y) (/ 6 y))"), "");
}

#[test]
fn numerals_and_long_names_are_paid_for() {
    check("lambda", "λa b. b", &["1000000", "0", "--memory", "1MiB"], 3, "the memory ran out");
    let doubled = "(lambda (t) (pair t t))";
    let text =
        format!("(let ((d {doubled})) (d (d (d (d (d (d (record ({} 1)))))))))", "n".repeat(9000));
    check("flbang", &text, &["--memory", "1MiB"], 3, "the memory ran out");
}

#[test]
fn a_text_with_too_many_tokens_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.iswim");
    std::fs::write(&path, "1;".repeat(1_000_001)).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_kleene")).arg("run").arg(path).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("the limit is 2000000 tokens"));
}
