//! `kleene repl`, with its lines on standard input.

use std::io::{BufRead, BufReader, Write};

use super::{Printed, command, finish};

fn session(lines: &str) -> Printed {
    finish(&mut command("repl"), lines)
}

#[test]
fn programs_share_a_state_until_it_is_reset() {
    let printed = session("x := 2\n:state y=5\nz := x * y\n:reset\n:state\n");
    assert_eq!(printed.out, "x = 2\nx = 2, y = 5\nx = 2, y = 5, z = 10\n{}\n");
}

#[test]
fn an_unfinished_program_goes_on_in_the_next_line() {
    assert_eq!(session("while x < 3 do (\n  x := x + 1\n)\n").out, "x = 3\n");
    assert_eq!(session(":lang el\n(el 0\n  (+ 1 2))\n").out, "3\n");
}

#[test]
fn a_mistake_or_a_failed_run_keeps_the_session_and_its_state() {
    let printed =
        session("x := 1\nx := )\nx := (\n\n:chian\n:run --fule 1\nx := 2; fail\n:state\n");
    assert_eq!((printed.code, printed.out.as_str()), (0, "x = 1\nabort: x = 2\nx = 1\n"));
    assert!(printed.err.contains("did you mean `chain`?") && printed.err.contains("--fuel"));
}

#[test]
fn the_other_commands_take_the_last_program() {
    let printed = session("while x > 0 do x := x - 1\n:chain x=0..1\n:equiv -e 'x := 0'\n");
    assert!(printed.out.contains("F²⊥") && printed.out.contains("differ at x = -1"), "{printed:?}");
    assert!(session(":lang postfix\n(postfix 2 sub)\n:run 3 -4\n").out.ends_with("\n-7\n"));
}

#[test]
fn flags_that_are_set_go_to_the_commands_that_have_them() {
    let printed =
        session(":set --division floor --seed 3\nx := -1 / 2\n:set\ny := -1 / 2\n:quit\n!1\n");
    assert_eq!(printed.out, "--division floor --seed 3\nx = -1\nno flags are set\nx = -1, y = 0\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_run_and_keeps_the_session() {
    let mut child = command("repl").spawn().unwrap();
    let lines = ":set --fuel unlimited\nx := 7\nwhile true do !1\n:state\n";
    child.stdin.take().unwrap().write_all(lines.as_bytes()).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.find(|line| line == "1").unwrap();
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let rest: Vec<_> = lines.filter(|line| line != "1").collect();
    assert_eq!(rest, ["unknown: the run was interrupted", "x = 7"]);
    assert!(child.wait().unwrap().success());
}
