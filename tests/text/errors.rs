//! Text that is refused, with its place and its cause.

use kleene::imp::{self, Expression};
use kleene::syntax::Problem;

/// The error is at `place`, and says `words`.
#[track_caller]
fn refuses(text: &str, place: &str, words: &str) {
    let error = imp::parse(text).expect_err(text).to_string();
    assert!(error.starts_with(&format!("{place}: ")) && error.contains(words), "{text}: {error}");
}

/// The text has two readings at `place`, of which the error names `second` too.
#[track_caller]
fn has_two_readings(text: &str, place: &str, second: &str) {
    refuses(text, place, second);
    assert!(matches!(imp::parse(text).unwrap_err().problem(), Problem::Ambiguous { .. }), "{text}");
}

#[test]
fn an_error_says_what_was_expected() {
    refuses("", "1:1", "expected a command, found the end of the text");
    refuses("x := 1;\ny := * 2", "2:6", "expected an expression, found `*`");
    refuses("x := 1 +\n\n// more\n", "1:9", "found the end of the text");
    refuses("x := 1 y := 2", "1:8", "expected `;`, found `y`");
    refuses("fail x := 2", "1:6", "expected `;`");
    refuses("while x > 0 x--", "1:13", "expected `do`");
    refuses("while (x > 0); x--", "1:14", "expected a command");
    refuses("skip par", "1:9", "expected a command");
    refuses("x, y := 1", "1:1", "expected 2 values");
    refuses("é := 1 € 2", "1:8", "`€` (U+20AC)");
}

#[test]
fn an_unclosed_bracket_is_shown_where_it_opens() {
    refuses("skip;\n{ x := (1", "2:8", "`(` is never closed");
    refuses("begin skip", "1:1", "expected `end`");
    refuses("repeat skip", "1:1", "expected `until`");
    refuses("if true -> skip", "1:1", "expected `fi`");
    refuses("skip /* on", "1:6", "expected `*/`");
    refuses("(skip }", "1:7", "`)` to close the `(` at 1:1");
    refuses("skip; fi", "1:7", "nothing that it could belong to");
}

#[test]
fn the_sorts_of_phrases_are_kept_apart() {
    refuses("x += y < 1", "1:8", "expected `;`");
    refuses("x := -(y < 1)", "1:8", "expected an integer expression");
    refuses("x := A(0);\nA := 1", "2:1", "both an array and a number");
    refuses("x := 0.5", "1:6", "integer");
    refuses("$c; skip", "1:1", "metavariable");
    assert!("x < 1".parse::<Expression>().is_err());
}

#[test]
fn a_critical_region_is_one_step() {
    refuses("crit (x := 1; while true do skip)", "1:15", "cannot hold a loop");
    refuses("await true then if true then !1", "1:30", "input or output");
    refuses("crit crit skip", "1:6", "another `crit`");
    assert!(imp::parse("crit newvar t := 1 in fail; while true do skip").is_ok());
}

#[test]
fn text_with_two_readings_is_refused_with_both() {
    has_two_readings("if true then if false then !1 else !2", "1:31", "the `if` at 1:1");
    has_two_readings("if true then !1; if false then !2; !3 else !4", "1:39", "the `if` at 1:1");
    has_two_readings("while true do while false do !1; !2 od", "1:37", "the `while` at 1:1");
    has_two_readings("while true do !1; if false then !2 end", "1:36", "the `while` at 1:1");
    has_two_readings("while true do while true do while true do !1; !2 od od", "1:53", "at 1:1");
    has_two_readings("begin if true then !1 end; while true do !2; !3 end", "1:23", "the block");
    has_two_readings("while true do begin if true then !1; !2 end end", "1:45", "at 1:1");
    has_two_readings("if (x > 0)\n  if (y > 0) !1;\nelse !2;", "3:1", "the `if` at 1:1");
    has_two_readings("a?x ▷ b?y ▷ skip □ c?z ▷ skip", "1:18", "the choice around");
    has_two_readings("while 0 < x <= 9 do skip", "1:13", "`a < b and b < c`");
    has_two_readings("y := --x", "1:6", "a decrement");
    has_two_readings("y := x-- - 1", "1:7", "a decrement");
    has_two_readings("y := 1 -- one", "1:8", "a comment");
    has_two_readings("x, x := 1, 2", "1:1", "its last");
    has_two_readings("int x; { int x = 1; }", "1:14", "declared before");
}

#[test]
fn a_likely_slip_gets_advice() {
    refuses("whlie x > 0 do skip", "1:1", "did you mean `while`?");
    refuses("While (x > 0) do skip", "1:1", "did you mean `while`?");
    refuses("if x > 0 thn skip", "1:10", "did you mean `then`?");
    refuses("skip; skp", "1:7", "did you mean `skip`?");
    refuses("x := 1 || y := 2", "1:8", "write `par`");
    refuses("x := A [1]", "1:8", "no space");
    refuses("x := y++", "1:8", "are commands");
    refuses("x == 1", "1:3", "`x := e`");
    refuses("if x := 1 then skip", "1:4", "write `=`");
    refuses("if x => 1 then skip", "1:4", "`>=`");
    refuses("do { x++; } while (x < 3);", "1:1", "`repeat c until b`");
    refuses("x := 2y", "1:7", "needs `*`");
    refuses("end := 1", "1:1", "is a keyword");
}
