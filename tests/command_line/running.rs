//! `kleene run`, `denote` and `graph`.

use std::io::Read;

use serde_json::json;

use super::{FACTORIAL, command, finish, folder, kleene, kleene_in, prints, refuses, says};

#[test]
fn a_run_prints_its_final_state_with_the_zeros() {
    prints(&format!("run -e '{FACTORIAL}' x=5"), 0, "x = 0, y = 120");
    prints("run -e 'A(1) := x' 'x=7,A=1:[3,1]'", 0, "A = 1:[7,1], x = 7");
}

#[test]
fn each_outcome_has_its_exit_code() {
    for (program, outcome, code) in [
        ("skip", "value", 0),
        ("fail", "abort", 1),
        ("?x", "input", 3),
        ("while true do skip", "diverges", 4),
        ("while true do !1", "unknown", 3),
        ("x := 1 par x := 2", "set", 0),
        ("if true -> skip [] true -> while true do skip fi", "set", 4),
        ("if true -> fail [] true -> while true do skip fi", "set", 1),
        ("channel h in h ! 1", "set", 1),
    ] {
        let printed = kleene(&format!("run -e '{program}' --json --fuel 1e6"));
        assert_eq!(
            (&printed.json()["outcome"], printed.code),
            (&json!(outcome), code),
            "{program}"
        );
    }
}

#[test]
fn json_has_integers_as_strings_and_keeps_what_was_given() {
    let printed = kleene("run --json -e '!x; y := x * x; fail late' x=10000000000 z=0 B=[]");
    let state = json!({"B": "0:[]", "x": "10000000000", "y": "100000000000000000000", "z": "0"});
    let output = json!(["10000000000"]);
    let expected = json!({"outcome": "abort", "label": "late", "state": state, "output": output});
    assert_eq!(printed.json(), expected);
}

#[test]
fn flags_stand_anywhere_and_numbers_may_be_negative() {
    prints("run --division=floor x=-7 -e 'x := x / 2'", 0, "x = -4");
    prints("run -e '?x; ?y' --input -3,4", 0, "x = -3, y = 4");
    prints("run -e '(postfix 2 sub)' 3 --lang PostFix -4", 0, "-7");
}

#[test]
fn a_program_may_come_from_standard_input() {
    assert_eq!(finish(&mut command("run - x=2"), "y := x + 1").out, "x = 2, y = 3\n");
}

#[test]
fn the_extension_picks_the_language_in_any_case_and_any_encoding() {
    let wide: Vec<u8> = "\u{feff}(el 0 7)\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files = folder(&[("SEVEN.EL", wide), ("plain.txt", b"x := 2 \xd7 3".to_vec())]);
    assert_eq!(kleene_in(&files, "run SEVEN.EL").out, "7\n");
    assert_eq!(kleene_in(&files, "run plain.txt").out, "x = 6\n");
    assert_eq!(kleene_in(&files, "run SEVEN.EL --lang imp").code, 2);
}

#[test]
fn every_unknown_names_its_limit_and_the_flag_that_raises_it() {
    for (limit, value) in [("depth", "5"), ("fuel", "100"), ("memory", "1KiB")] {
        let line = format!("run -e '{FACTORIAL}' x=3000 --{limit} {value}");
        says(&line, 3, &format!("unknown: the {limit} ran out\n\ntry: --{limit} "));
        assert_eq!(kleene(&format!("{line} --json")).json()["limit"], limit);
    }
}

#[test]
fn output_comes_before_the_ending_and_is_the_same_in_json() {
    says("run -e '!1; !2; while true do skip'", 4, "1\n2\ndiverges: ");
    let endless = "run -e 'while true do (!x; x := x + 1)' --fuel 1e5";
    let lines = kleene(endless).out.lines().take_while(|line| line.parse::<u32>().is_ok()).count();
    let listed = kleene(&format!("{endless} --json")).json()["output"].as_array().unwrap().len();
    assert!(lines > 100 && lines == listed, "{lines} lines, and {listed} in JSON");
}

#[test]
fn a_run_that_waits_says_how_to_give_it_more() {
    says("run -e '?x; ?y' --input 4", 3, "try: --input 4,0");
}

#[test]
fn a_closed_pipe_ends_an_endless_writer_quietly() {
    let mut child = command("run -e 'while true do !1' --fuel unlimited").spawn().unwrap();
    let mut first = [0; 2];
    child.stdout.take().unwrap().read_exact(&mut first).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&first, output.status.code(), output.stderr), (b"1\n", Some(0), Vec::new()));
}

#[test]
fn every_semantics_gives_the_same_report() {
    for semantics in ["direct", "textbook", "continuation", "transition"] {
        let line = format!("run -e '?x; {FACTORIAL}; !y' --input 4 --semantics {semantics}");
        prints(&line, 0, "24\nx = 0, y = 24");
    }
}

#[test]
fn a_trace_shows_the_steps_of_a_run_or_the_schedule_of_each_outcome() {
    says("run -e 'x := 1; y := 2' --trace", 0, "y := 2");
    let race = kleene("run -e 'x := 1 par x := 2' --trace --json").json();
    for outcome in race["outcomes"].as_array().unwrap() {
        let last = outcome["steps"].as_array().unwrap().last().unwrap().as_str().unwrap();
        assert!(last.ends_with(&format!("x := {}", outcome["state"]["x"].as_str().unwrap())));
    }
}

#[test]
fn colour_appears_only_where_it_is_wanted() {
    let run = |settings: &[&str]| {
        let mut command = command("run -e fail");
        finish(command.envs(settings.iter().map(|name| (name, "1"))), "").out.contains('\x1b')
    };
    assert!(!run(&[]) && run(&["CLICOLOR_FORCE"]) && !run(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn denote_writes_a_loop_as_a_fixed_point() {
    says(&format!("denote -e '{FACTORIAL}'"), 0, "fix");
    says(&format!("denote -e '{FACTORIAL}' --latex"), 0, "\\lambda");
    refuses("denote --lang el -e '(el 0 1)'", "el has no `denote`");
}

#[test]
fn graph_writes_dot_and_says_when_it_is_not_whole() {
    says("graph -e 'x := x + 1 par x := 2 * x' x=1", 0, "digraph");
    let cut = kleene("graph -e 'do true -> x := x + 1 [] true -> y := y + 1 od' --fuel 1e5");
    assert!(cut.code == 3 && cut.err.contains("not whole"), "{cut:?}");
}

#[test]
fn every_command_has_help_with_examples_and_completions() {
    let script = kleene("completions bash").out;
    for name in ["run", "equiv", "check", "laws", "chain", "denote", "graph", "repl"] {
        says(&format!("{name} --help"), 0, &format!("Examples:\n  kleene {name}"));
        assert!(script.contains(name));
    }
}

#[test]
fn a_binding_or_an_input_outside_the_integers_is_refused() {
    let lines = [
        ("run -e 'y := x' x=-1 --integers natural", "the value of x is -1"),
        ("run -e 'y := x' x=2147483648 --integers i32 --trace", "to 2147483647"),
        ("run -e '?x' --input 1,-2 --integers u64", "an input is -2"),
        ("graph -e 'A(0) := 1 par skip' A=[4294967296] --integers u32", "an element of A"),
        ("run -e 'A(0) := 1' A=-1:[1,2] --integers u32", "the first index of A"),
        ("chain -e 'y := x' x=4294967294..4294967296 --integers u32", "x is 4294967296"),
        ("run --lang fl -e 1 --integers i32", "means nothing for fl"),
    ];
    for (line, cause) in lines {
        let refused = kleene(line);
        assert!(refused.code == 2 && refused.err.contains(cause), "{line}: {refused:?}");
    }
}
