//! The command line that `examples/heap.rs` gets.

use std::io::Write;
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use super::assert_shows;

/// The example's executable. `cargo test` has built it, unless it was asked for this test alone.
static HEAP: LazyLock<String> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--offline", "--example", "heap", "--message-format=json"]);
    let messages = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap().stdout;
    let messages = serde_json::Deserializer::from_slice(&messages).into_iter::<serde_json::Value>();
    messages.flatten().filter_map(|one| Some(one["executable"].as_str()?.into())).last().unwrap()
});

#[track_caller]
fn check(line: &str, typed: &str, code: i32, parts: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a", "(+ x x)"), ("b", "(* 2 x)"), ("c", "(* x x)"), ("d", "(* x")] {
        std::fs::write(folder.path().join(format!("{name}.heap")), text).unwrap();
    }
    let mut command = Command::new(&*HEAP);
    command
        .args(shlex::split(line).unwrap())
        .current_dir(&folder)
        .env("XDG_STATE_HOME", folder.path());
    let pipe = Stdio::piped;
    let mut child = command.stdin(pipe()).stdout(pipe()).stderr(pipe()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_shows(&text, parts);
    assert!(
        output.status.code() == Some(code) && !text.contains("kleene"),
        "{}: {text}",
        output.status
    );
}

#[test]
fn it_runs_programs() {
    check("run c.heap x=7", "", 0, &["49"]);
    check("run -e '(+ 1 (load x))' --json", "", 1, &["\"no such cell\"", "\"column\":6"]);
    check("run -e '(def f n (f n) (f 1))'", "", 4, &["diverges: a call needs its own result"]);
    check("run d.heap", "", 2, &["d.heap:1:1", "never closed"]);
    check("run a.heap --passing name", "", 2, &["--passing means nothing for heap"]);
}

#[test]
fn it_compares_programs_schemas_and_a_class() {
    check("equiv a.heap b.heap", "", 0, &["agree"]);
    check("equiv a.heap c.heap", "", 1, &["differ at x = 1", "replay: heap run c.heap x=1"]);
    check("equiv a.heap b.heap c.heap d.heap", "", 1, &["agree", "differ", "never closed"]);
    check("equiv -e 0 -e '(* 0 $a)'", "", 1, &["$a  is  (load 0)"]);
    check("equiv -e '(+ $a 0)' -e '$a' --samples 50", "", 0, &["50 instances"]);
    check("equiv -e '(g 1)' -e 1", "", 2, &["`g` is not defined"]);
}

#[test]
fn it_has_a_chain_laws_a_repl_and_help() {
    check("chain -e '(def f n (if n (* n (f (- n 1))) 1) (f x))' x=0..4", "", 0, &["F³⊥", "24"]);
    check("laws", "", 0, &["addition-commutes", "1 law and 1 non-law"]);
    check("repl", ":state x=6\n(* x\n 7)\n:equiv -e '(* 7 x)'\n", 0, &["42", "agree"]);
    check("--help", "", 0, &["Usage: heap", "equiv"]);
    check("run --help", "", 0, &["--fuel"]);
}
