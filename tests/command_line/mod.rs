//! The `kleene` command, end to end.
#![cfg(feature = "cli")]

mod bounds;
mod budgets;
mod chain;
mod comparing;
mod diagnostics;
mod marking;
mod proving;
mod repl;
#[cfg(unix)]
mod replaying;
mod running;
mod schemas;

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const FACTORIAL: &str = "y := 1; while x > 0 do (y := y * x; x := x - 1)";

/// What a command printed, and how it exited.
#[derive(Debug)]
struct Printed {
    code: i32,
    out: String,
    err: String,
}

impl Printed {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    fn json_lines(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The command, with its arguments split as a shell would.
fn command(line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kleene"));
    command.args(shlex::split(line).unwrap()).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Printed {
    let mut child = command.spawn().unwrap();
    // A command that is refused may end before it reads.
    _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let code = output.status.code().expect("an exit code, not a signal");
    Printed { code, out: text(output.stdout), err: text(output.stderr) }
}

fn kleene(line: &str) -> Printed {
    finish(&mut command(line), "")
}

fn kleene_in(folder: &TempDir, line: &str) -> Printed {
    finish(command(line).current_dir(folder), "")
}

fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, content) in files {
        std::fs::write(folder.path().join(name), content).unwrap();
    }
    folder
}

/// The command exits with `code`, and its standard output is `expected`.
#[track_caller]
fn prints(line: &str, code: i32, expected: &str) {
    let printed = kleene(line);
    assert_eq!((printed.code, printed.out.trim_end()), (code, expected), "{}", printed.err);
}

/// The command exits with `code`, and its standard output has `expected` in it.
#[track_caller]
fn says(line: &str, code: i32, expected: &str) {
    let printed = kleene(line);
    assert!(printed.code == code && printed.out.contains(expected), "{printed:#?}");
}

/// The command exits with 2 and prints nothing but an error that has `expected` in it.
#[track_caller]
fn refuses(line: &str, expected: &str) {
    let printed = kleene(line);
    let is_refused = printed.code == 2 && printed.out.is_empty();
    assert!(is_refused && printed.err.contains(expected), "{printed:#?}");
}
