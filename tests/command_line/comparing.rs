//! `kleene equiv`, `check` and `laws`.

use serde_json::{Value, json};

use super::{folder, kleene, kleene_in, prints, refuses, says};

#[test]
fn a_difference_shows_the_witness_both_outcomes_and_a_replay() {
    let expected = "\
differ at x = 1

              x
  x := x + x  2
  x := x * x  1

replay: kleene run -e 'x := x * x' x=1";
    prints("equiv -e 'x := x + x' -e 'x := x * x'", 1, expected);
}

#[test]
fn files_and_texts_keep_their_order() {
    let files = folder(&[("one.imp", "x := 1")]);
    let sides = |line| {
        let verdict = kleene_in(&files, line).json();
        [0, 1].map(|side| verdict["outcomes"][side]["state"]["x"].clone())
    };
    assert_eq!(sides("equiv one.imp --json -e 'x := 2'"), ["1", "2"]);
    assert_eq!(sides("equiv -e 'x := 2' one.imp --json"), ["2", "1"]);
}

/// Runs the replay line of a difference, and holds it against the candidate's reported outcome.
#[track_caller]
fn replays(files: &[(&str, &str)], arguments: &str) {
    let files = folder(files);
    let verdict = kleene_in(&files, &format!("equiv --json {arguments}")).json();
    let replay = verdict["replay"].as_str().unwrap_or_else(|| panic!("no replay in {verdict}"));
    let replayed = kleene_in(&files, &format!("{} --json", &replay["kleene ".len()..])).json();
    let essence = |outcome: &Value| {
        let state = outcome["state"].as_object().into_iter().flatten();
        let state: Vec<_> = state.filter(|(_, n)| *n != "0" && *n != "0:[]").collect();
        format!("{} {} {} {state:?}", outcome["outcome"], outcome["value"], outcome["output"])
    };
    assert_eq!(essence(&replayed), essence(&verdict["outcomes"][1]), "{replay}");
}

#[test]
fn a_replay_line_replays() {
    replays(&[], r#"-e "x' := -(-x' / 2)" -e "x' := x' / 2" --division floor"#);
    replays(&[], "-e 'y := 0' -e 'y := 0 / x' --checked");
    replays(&[], "-e '?x; !x' -e '?x; if x < 0 then !0 else !x'");
    replays(&[], "-e 'x := A(0)' -e 'x := A(1)'");
    replays(
        &[("it's a.txt", "(postfix 1 -1 lt)")],
        r#"--lang postfix -e '(postfix 1 0)' "it's a.txt""#,
    );
    replays(&[("a.el", "(el 1 (arg 1))")], "a.el -e '(el 1 0)'");
    replays(&[("-b.imp", "x := 1")], "-e skip -- -b.imp");
}

#[test]
fn an_agreement_without_a_proof_counts_its_samples_and_says_so() {
    let line = "equiv -e 'if x * x = 2 * y * y then x := 0' -e skip";
    let verdict = kleene(&format!("{line} --json --seed 7 --samples 50")).json();
    assert_eq!(verdict["proved"], false);
    assert_eq!((&verdict["verdict"], &verdict["seed"]), (&json!("agree"), &json!("7")));
    assert!(verdict["decided"].as_u64().unwrap() >= 50 && verdict["undecided"] == 0);
    says(line, 0, "agree on ");
}

#[test]
fn an_agreement_names_the_branches_that_no_sample_reached() {
    says(
        "equiv -e 'if x * x = 2 * y * y and y > 0 then y := 1' -e skip --samples 100",
        0,
        "not reached in the reference: `x * x = 2 * y * y and y > 0`",
    );
}

#[test]
fn an_inconclusive_check_has_its_input_and_the_flag_that_may_settle_it() {
    let line = "equiv -e 'while x > 0 do x := x - 1' -e 'if x > 0 then x := 0' --depth 3";
    says(line, 3, "inconclusive: the depth ran out at x = 3\n");
    says(line, 3, "try: --depth 6");
    says(&format!("{line} --partial"), 0, "stayed undecided");
    says(&format!("{line} --partial --strict"), 3, "inconclusive");
}

#[test]
fn a_verdict_states_the_rule_of_division_that_no_flag_chose() {
    let pair = "equiv -e 'y := x / 2' -e 'y := (x + 2) / 2 - 1' --samples 50";
    says(pair, 1, "note: division truncates");
    assert!(!kleene(&format!("{pair} --division floor")).out.contains("note"));
}

#[test]
fn an_abridged_report_keeps_the_difference_in_view() {
    let line = "equiv -e 'for i := 1 to 99 do !i' -e 'for i := 1 to 99 do if i != 50 then !i'";
    says(line, 1, "!49 !50 !51");
    says(line, 1, "!49 !51 !52");
}

#[test]
fn assume_and_observe_narrow_the_comparison() {
    let pair = "equiv -e 'y := x; t := 1' -e 'if x < 0 then y := -x else y := x' --samples 200";
    says(&format!("{pair} --observe y"), 1, "differ at x = -1");
    says(&format!("{pair} --assume 'x >= 0'"), 1, "differ");
    says(&format!("{pair} --assume 'x >= 0' --observe y"), 0, "proved");
    says(&format!("{pair} --assume 'x >= 0' --observe y --depth 9"), 0, "outside the assumption");
}

#[test]
fn an_agreement_says_how_far_its_samples_went() {
    let line = "equiv -e 'while n > 0 do n := n - 1' -e 'n := 0' --assume '0 <= n and n < 9' --samples 100 --depth 99";
    says(line, 0, "agree on 9 samples\n");
    says(line, 0, "  0 of 2 branches missed; the longest loop took 8 turns\n");
    let verdict = kleene(&format!("{line} --json")).json();
    assert_eq!([&verdict["branches"], &verdict["most_turns"]], [&json!(2), &json!(8)]);
}

#[test]
fn a_name_in_an_assumption_that_no_program_mentions_is_warned_of_once() {
    let warnings = |line: &str| kleene(&format!("{line} --assume 'totl > 0' --samples 20")).err;
    for line in [
        "equiv -e total++ -e skip",
        "equiv -e total++ -e skip -e x++",
        "check -e '{true} total++ {true}'",
    ] {
        let warnings = warnings(line);
        assert_eq!(warnings.matches("--assume names `totl`").count(), 1, "{warnings}");
        assert!(warnings.contains("did you mean `total`?"), "{warnings}");
    }
    assert_eq!(warnings("equiv -e total++ -e skip -e totl++"), "");
}

#[test]
fn refinement_goes_one_way() {
    let (partial, total) = ("-e 'while x = 1 do skip'", "-e skip");
    says(&format!("equiv --refines {partial} {total}"), 0, "agree");
    says(&format!("equiv --refines {total} {partial}"), 1, "differ at x = 1");
}

#[test]
fn a_difference_of_sets_marks_the_outcome_that_one_side_lacks() {
    says("equiv -e 'x := 1 par x := 2' -e 'x := 2'", 1, "x = 1       only here");
}

#[test]
fn programs_of_different_languages_meet_where_their_inputs_correspond() {
    let files = folder(&[
        ("a.postfix", "(postfix 1 2 mul)"),
        ("b.el", "(el 1 (+ (arg 1) (arg 1)))"),
        ("c.fl", "(fl (n) (* n n))"),
        ("d.imp", "x := 2 * x"),
    ]);
    assert_eq!(kleene_in(&files, "equiv a.postfix b.el").code, 0);
    assert!(kleene_in(&files, "equiv b.el c.fl --passing value").out.starts_with("differ at"));
    assert!(kleene_in(&files, "equiv b.el d.imp").err.contains("cannot compare"));
}

#[test]
fn a_schema_is_refuted_by_an_instance_and_saved_by_a_side_condition() {
    let twice = "equiv -e 'x := $e; x := $e' -e 'x := $e'";
    let verdict = kleene(&format!("{twice} --json")).json();
    assert!(verdict["instance"]["$e"].as_str().unwrap().contains('x'), "{verdict}");
    says(&format!("{twice} --where 'x not in $e' --samples 50"), 0, "agree");
    replays(&[], "-e '$c; $d' -e '$d; $c'");
    refuses("equiv -e skip -e skip --where 'x not in $e'", "metavariable");
}

#[test]
fn a_feature_can_break_a_law() {
    let law = "equiv -e '$c; while true do skip' -e 'while true do skip' --samples 100";
    says(law, 1, "fail");
    says(&format!("{law} --without failure"), 0, "agree");
    says(&format!("{law} --without failure --with output"), 1, "!0");
}

#[test]
fn a_specification_holds_or_fails() {
    says("check -e '{x >= 0} y := x * x {y >= x}'", 0, "holds: proved");
    says("check -e '{x > 0} y := x * x {y > x}'", 1, "fails at x = 1");
    says("check -e '{x > 0} y := x * x {y > x}' --assume 'x != 1'", 0, "holds");
    says(
        "check -e '{true} if x = 2 then fail {true}' --depth 9",
        0,
        "never reached the postcondition",
    );
    says("check -e '{true} fail {false}'", 0, "never reached the postcondition");
    says("check -e '{false} skip {true}' --samples 100", 3, "inconclusive");
    refuses("check -e 'x := 1'", "-e:1:1");
}

#[test]
fn the_replay_of_a_failed_specification_runs_its_command() {
    let verdict = kleene("check --json -e '[true] if x = 2 then fail [true]'").json();
    let replay = verdict["replay"].as_str().unwrap().strip_prefix("kleene ").unwrap();
    prints(replay, 1, "abort: x = 2");
}

#[test]
fn the_catalogue_is_listed_and_tested() {
    let listed = kleene("laws --list --json").json_lines();
    let non_law = listed.iter().find(|law| law["claim"] == "non-law").unwrap();
    let (name, language) = (non_law["name"].as_str().unwrap(), &non_law["language"]);
    let tested = kleene(&format!("laws {name} --lang {language} --json"));
    assert_eq!((tested.code, &tested.json()["verdict"]), (0, &json!("fails")));
    says("laws unwinding --lang imp --samples 20", 0, "holds");
}
