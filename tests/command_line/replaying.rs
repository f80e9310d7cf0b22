//! A replay line, given to a shell as it is printed, shows the outcome that its report does.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::{Command, Stdio};

use fastrand::Rng;
use kleene::imp::{Feature, Generator};
use quickcheck::Gen;
use serde_json::Value;
use tempfile::TempDir;

use super::{Printed, finish};

/// Runs a line in bash, where `$1` and `$2` are the words given.
fn shell(folder: &Path, line: &str, words: &[&OsStr]) -> Printed {
    let own = Path::new(env!("CARGO_BIN_EXE_kleene")).parent().unwrap().to_owned();
    let path = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([own].into_iter().chain(std::env::split_paths(&path)));
    let mut bash = Command::new("bash");
    bash.args(["-c", line, "bash"]).args(words).current_dir(folder).env("PATH", path.unwrap());
    finish(bash.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()), "")
}

/// What a report and a run both say of an outcome. Each may name other variables that are 0.
fn gist(outcome: &Value) -> Vec<Value> {
    let mut state = outcome["state"].as_object().cloned().unwrap_or_default();
    state.retain(|_, value| value != "0" && value != "0:[]");
    let fields = ["outcome", "value", "label", "output"].map(|field| outcome[field].clone());
    fields.into_iter().chain([state.into()]).collect()
}

/// Whether the line finds a difference. If it does, its replay line must show the same.
#[track_caller]
fn replays(folder: &Path, line: &str, words: &[&OsStr]) -> bool {
    let printed = shell(folder, &format!("{line} --json"), words);
    assert!(printed.code != 2, "{line} {words:?}: {printed:?}");
    let report = printed.json();
    let Some(outcomes) = report["outcomes"].as_array() else { return false };
    let replay = report["replay"].as_str().unwrap_or_else(|| panic!("no replay: {report}"));
    let replayed = shell(folder, &format!("{replay} --json"), &[]);
    assert!(replayed.code != 2, "{replay}: {replayed:?}");
    assert_eq!(gist(&replayed.json()), gist(outcomes.last().unwrap()), "{replay}");
    true
}

const NAMES: &[&str] =
    &["x₁", "x′", "x'", "x''", "α", "e\u{301}", "done", "int", "_", "数", "upper"];

/// Ways to hand the text `$1` to kleene, some through the file `$2`.
const ROUTES: &[&str] =
    &["-e \"$1\"", "./\"$2\"", "<(cat ./\"$2\")", "/dev/stdin < ./\"$2\"", "- < ./\"$2\""];
const FILES: &[&[u8]] =
    &[b"a b.imp", b"it's $HOME!.imp", b"caf\xe9.imp", b"-1..6", b"two\nlines", b"x=1"];

#[test]
fn the_replay_lines_of_random_programs_replay_whatever_their_names_and_files() {
    let (folder, mut found) = (TempDir::new().unwrap(), 0);
    for seed in 0..90 {
        let mut rng = Rng::with_seed(seed as u64);
        let mut names = NAMES.to_vec();
        rng.shuffle(&mut names);
        let generator =
            Generator::new().variables(names[..3].to_vec()).without(Feature::Divergence);
        let generator = generator.with(Feature::Input).with(Feature::Output);
        let text = generator.command(&mut Gen::from_size_and_seed(6, seed as u64)).to_string();
        let file = OsStr::from_bytes(FILES[seed % FILES.len()]);
        // Some file systems refuse a name that is not UTF-8.
        if std::fs::write(folder.path().join(file), &text).is_ok() {
            let flags = ["", "--checked", "--division floor", "--depth 50"][rng.usize(..4)];
            let route = ROUTES[seed % ROUTES.len()];
            let line = format!("kleene equiv -e skip {route} {flags} --samples 20 --fuel 1e5");
            found += usize::from(replays(folder.path(), &line, &[text.as_ref(), file]));
        }
    }
    assert!(found > 50, "only {found} programs differed from skip");
}

#[test]
fn the_replay_lines_of_specifications_schemas_and_other_languages_replay() {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("neg.el"), "(el 1 (- 0 (arg 1)))").unwrap();
    for line in [
        "kleene check -e '{done = 1} y := done {y = 0}'",
        "kleene check -e '{done = 1} if done > 0 then !done {false}'",
        "kleene check <(echo '{x₁ > x′} y := x₁ - x′ {y > 1}')",
        "kleene equiv -e 'done := 1; y := $e + done' -e 'y := $e + done; done := 1'",
        "kleene equiv neg.el <(echo '(el 1 (if (< (arg 1) -2) 0 (- 0 (arg 1))))')",
        "kleene equiv --lang fl -e '(fl (x) (pair? x))' <(echo '(fl (x) #f)')",
        "kleene equiv --lang iswim -e 'readint' -e '0 - readint'",
    ] {
        assert!(replays(folder.path(), line, &[]), "{line}");
    }
}
