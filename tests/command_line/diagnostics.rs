//! Bad input and usage: errors, warnings and suggestions.

use super::{folder, kleene, kleene_in, refuses};

#[test]
fn an_error_has_its_file_line_and_column_and_a_caret() {
    let printed = kleene_in(&folder(&[("p.imp", "x := 1;\r\ny := x + ;")]), "run p.imp");
    assert_eq!(printed.code, 2);
    assert!(printed.err.contains("p.imp:2:10"), "{}", printed.err);
    assert!(printed.err.contains("2 | y := x + ;\n  |          ^"), "{}", printed.err);
}

#[test]
fn a_caret_on_a_line_of_megabytes_comes_with_a_short_excerpt() {
    let line = format!("{0}y := ; {0}", "x := 1; ".repeat(130_000));
    let printed = kleene_in(&folder(&[("p.imp", line)]), "run p.imp");
    assert!(printed.err.contains("p.imp:1:1040006") && printed.err.len() < 600, "{}", printed.err);
    let column = |mark: &str| {
        let line = printed.err.lines().find(|line| line.contains(mark)).unwrap();
        line[..line.find(mark).unwrap()].chars().count()
    };
    assert_eq!(column("y := ;") + 5, column("^"));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let files = folder(&[("a\x1b[2J.imp", "x := \x1b[31m\u{9b}\u{202e}"), ("b.imp", "x := 1")]);
    for line in ["run 'a\x1b[2J.imp'", "equiv b.imp b.imp 'a\x1b[2J.imp'", "run b.imp '\x1b[2J'"] {
        let mut command = super::command(line);
        let printed = super::finish(command.current_dir(&files).env("CLICOLOR_FORCE", "1"), "");
        let all = printed.out + &printed.err;
        assert!(!all.contains("\x1b[2J") && !all.contains(['\u{9b}', '\u{202e}']), "{all:?}");
    }
}

#[test]
fn what_is_no_program_is_refused() {
    refuses("run", "there is no program");
    refuses("run src", "is a directory");
    refuses("run Cargo.tml", "did you mean `Cargo.toml`?");
    refuses("run 'x := 1'", "`-e`");
    refuses("run -e skip -e skip", "one program");
    refuses("equiv -e skip", "at least one candidate");
    refuses("equiv - -", "only one of the programs");
    assert!(kleene_in(&folder(&[("p.imp", "\0ELF")]), "run p.imp").err.contains("not a text file"));
}

#[test]
fn a_bad_argument_is_named() {
    refuses("run -e 'y := x' x=1.5", "`1.5` is not an integer");
    refuses("run -e 'y := x' 5", "expected `x=5`");
    refuses("run -e 'y := x' x=1 x=2", "x is given twice");
    refuses("run -e 'y := x' x=[1]", "x is given as an array");
    refuses("run -e 'y := A(0)' A=1", "A is given as a number");
    refuses("run --lang el -e '(el 1 1)' x=1", "`x=1` is not an integer");
    refuses("run -e skip --fuel lots", "'lots'");
    refuses("run -e skip --memory 5parsecs", "expected a size");
    refuses("run -e '?x' --input 1,two", "`two` is not an integer");
}

#[test]
fn a_name_is_an_array_or_a_number_in_all_the_programs() {
    refuses("equiv -e 'x := A(0)' -e 'x := A'", "A is an array in one");
    refuses("equiv -e 'x := A(0)' -e 'x := A(1)' --assume 'A > 0'", "A is an array in one");
}

#[test]
fn a_flag_that_means_nothing_is_refused() {
    refuses("run -e skip --passing name", "--passing means nothing for imp");
    refuses("run --lang el -e '(el 0 1)' --checked", "--checked means nothing for el");
    refuses("equiv --lang postfix -e '' -e '' --observe x", "--observe means nothing for postfix");
    refuses("run -e skip --seed 1", "--seed");
    refuses("chain -e skip --depth 1", "--steps");
    refuses("check --lang el -e '(el 0 1)'", "el has no specifications");
}

#[test]
fn a_slip_gets_a_suggestion() {
    refuses("eqiv a b", "equiv");
    refuses("run -e skip --fule 5", "--fuel");
    refuses("run -e skip --lang postfx", "postfix");
    refuses("equiv -e 'sum := 1' -e 'sum := 2' --observe Sum", "did you mean `sum`?");
    refuses("laws unwindng", "did you mean `unwinding`?");
}

#[test]
fn an_error_in_an_assumption_points_into_it() {
    refuses("equiv -e skip -e skip --assume 'x > '", "--assume:1:");
}

#[test]
fn what_may_be_a_misreading_is_warned_of() {
    let warning = |line| {
        let printed = kleene(line);
        assert_eq!(printed.code, 0);
        printed.err
    };
    assert!(warning("run -e 'y := x' X=5").contains("did you mean `x`?"));
    assert!(warning("run -e 'y := 1 / x'").contains("division by zero"));
    assert!(warning("run -e 'while x > 0 do\n  x := 0;\n  y := 1'").contains("indented"));
    assert_eq!(warning("run -e 'y := 1 / x' x=1"), "");
}
