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

#[test]
fn primes_hashes_and_backslashes_belong_to_their_words() {
    assert_eq!(session(":state x'=5 y''=6 # two primed names\n").out, "x' = 5, y'' = 6\n");
    assert_eq!(
        session(":run -e'x := 1' y=2\n:run -e \"x' := 3\"\n").out,
        "x = 1, y = 2\nx = 1, x' = 3, y = 2\n"
    );
    assert_eq!(session(":lang fl\n:run -e '(fl (a b) (pair a b))' #t #f\n").out, "<true, false>\n");
    let lambda = r":lang lambda
        :run -e \x.x
        :run -e \\y.y\ y
        :run -e '\z'\''.z'\'''
        :run -e ";
    assert_eq!(session(&format!("{lambda}\"\\_.a\"")).out, "λx. x\nλy. y y\nλz'. z'\nλ_. a\n");
}

#[test]
fn a_script_is_decoded_as_a_file_is_and_a_damaged_line_is_passed_over() {
    let script = |bytes: &[u8]| finish(&mut command("repl"), bytes);
    assert_eq!(script(b"x := 2 \xd7 3\r\ny := x\r\n").out, "x = 6\nx = 6, y = 6\n");
    let wide = "\u{feff}x := 2 × 3\r\ny := x\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(script(&Vec::from_iter(wide)).out, "x = 6\nx = 6, y = 6\n");
    let damaged = script(b"x := 1\nx := 2 \0\n\ny := 3");
    assert_eq!((damaged.code, damaged.out.as_str()), (0, "x = 1\nx = 1, y = 3\n"));
    assert!(damaged.err.contains("not a text"), "{damaged:?}");
}

#[test]
fn a_very_long_entry_runs_to_the_next_empty_line() {
    let long = format!(
        "(skip /* {} */\n{})\n\n:state\n",
        "…".repeat(40_000),
        "; x := x + 1\n".repeat(20_000)
    );
    assert_eq!(session(&long).out, "x = 20000\nx = 20000\n");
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

#[test]
fn a_command_that_reads_standard_input_gets_the_rest_of_the_script() {
    assert_eq!(session(":run -\nx := 1\n").out, "x = 1\n");
}
