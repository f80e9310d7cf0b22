//! Every `$ kleene …` line in a console block of the manual prints the lines below it.
//!
//! It is run from the project's root, and its standard output is followed by its standard error.
//! A line `…` stands for any lines, and a `…` within a line for any text. A word with a `*` names
//! files, as in a shell, and a line that ends in `\` goes on.
//!
//! It also exits as the manual says: with the code that a following `$ echo $?` shows, or else with
//! the code that the manual's table gives to the answers shown.
#![cfg(feature = "cli")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Example {
    command: String,
    expected: Vec<String>,
    /// What a following `$ echo $?` shows.
    code: Option<i32>,
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples = Vec::<Example>::new();
    for block in page.split("```console\n").skip(1) {
        let block = block.split("```").next().unwrap().replace("\\\n", "");
        for example in format!("\n{block}").split("\n$ ").skip(1) {
            let mut lines = example.trim_end().lines().map(String::from);
            match (lines.next().unwrap(), examples.last_mut()) {
                (echo, Some(last)) if echo == "echo $?" => {
                    last.code = Some(lines.next().unwrap().parse().unwrap());
                }
                (command, _) => {
                    examples.push(Example { command, expected: lines.collect(), code: None })
                }
            }
        }
    }
    examples
}

/// The arguments of `kleene`, unless the command is another.
fn arguments(command: &str) -> Option<Vec<String>> {
    let spellings = ["kleene ", "cargo run -q --release -- ", "cargo run --release -- "];
    let rest = spellings.iter().find_map(|start| command.strip_prefix(start))?;
    let words = shlex::split(rest).unwrap_or_else(|| panic!("unbalanced quotes in: {command}"));
    Some(words.into_iter().flat_map(expand).collect())
}

fn expand(word: String) -> Vec<String> {
    let Some((folder, pattern)) = word.rsplit_once('/').filter(|(_, name)| name.contains('*'))
    else {
        return vec![word];
    };
    let names = files_in(&Path::new(ROOT).join(folder)).into_iter();
    let names = names.map(|path| path.file_name().unwrap().to_str().unwrap().to_owned());
    let named = names.filter(|name| line_matches(&pattern.replace('*', "…"), name));
    let paths: Vec<_> = named.map(|name| format!("{folder}/{name}")).collect();
    if paths.is_empty() { vec![word] } else { paths }
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else { return pattern == line };
    line.strip_prefix(start).is_some_and(|line| {
        let mut cuts = line.char_indices().map(|(at, _)| at).chain([line.len()]);
        cuts.any(|at| line_matches(rest, &line[at..]))
    })
}

fn lines_match(patterns: &[String], lines: &[&str]) -> bool {
    match (patterns, lines) {
        ([], _) => lines.is_empty(),
        ([gap, rest @ ..], _) if gap.trim() == "…" => {
            (0..=lines.len()).any(|skipped| lines_match(rest, &lines[skipped..]))
        }
        ([pattern, rest @ ..], [line, lines @ ..]) => {
            line_matches(pattern.trim_end(), line.trim_end()) && lines_match(rest, lines)
        }
        (_, []) => false,
    }
}

/// The lowest code other than 0 that the table of exit codes gives to the first word of a line.
fn code_of(lines: &[String]) -> i32 {
    let table = include_str!("../notes/command-line.md").split("## Exit codes").nth(1).unwrap();
    let code = |line: &String| {
        let answer = line.rsplit(", then ").next()?.trim_start().split([' ', ':', '…']).next()?;
        let mut rows = table.lines().filter(|row| row.starts_with('|'));
        rows.find(|row| row.contains(&format!("`{answer}`")))?.split(' ').nth(1)?.parse().ok()
    };
    lines.iter().filter_map(code).filter(|&code| code != 0).min().unwrap_or(0)
}

/// What the command prints, and its exit code.
fn run(arguments: &[String]) -> (String, Option<i32>) {
    let mut kleene = Command::new(env!("CARGO_BIN_EXE_kleene"));
    kleene.args(arguments).current_dir(ROOT).env("NO_COLOR", "1").stdin(Stdio::null());
    let output = kleene.output().unwrap();
    (String::from_utf8([output.stdout, output.stderr].concat()).unwrap(), output.status.code())
}

/// `PAGE=imp cargo test docs::` tries only the pages with that word in their path.
#[test]
fn the_commands_in_the_manual_print_what_it_shows() {
    let root = Path::new(ROOT);
    let only = std::env::var("PAGE").unwrap_or_default();
    let pages = files_in(root).into_iter().chain(files_in(&root.join("notes")));
    let (mut tried, mut faults) = (0, Vec::new());
    for path in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let name = path.strip_prefix(root).unwrap().display().to_string();
        let page = if name.contains(&only) { fs::read_to_string(&path).unwrap() } else { continue };
        for Example { command, expected, code } in examples(&page.replace("\r\n", "\n")) {
            let Some(arguments) = arguments(&command) else { continue };
            let ((found, exit), code) = (run(&arguments), code.unwrap_or(code_of(&expected)));
            tried += 1;
            if exit != Some(code) {
                faults.push(format!("{name}: $ {command}\n-- exits with {exit:?}, not {code}"));
            }
            if !lines_match(&expected, &found.trim_end().lines().collect::<Vec<_>>()) {
                let shown = expected.join("\n");
                faults.push(format!("{name}: $ {command}\n-- shows\n{shown}\n-- prints\n{found}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(tried > 0, "no command was found in the manual");
}

#[test]
fn a_gap_matches_any_text_and_nothing_else_does() {
    let patterns = ["agree on … samples".into(), "…".into(), "last".into()];
    assert!(lines_match(&patterns, &["agree on 4 samples", "a", "b", "last"]));
    assert!(!lines_match(&patterns, &["agree on 4 samples", "last", "more"]));
    assert!(!lines_match(&patterns, &["differ on 4 samples", "last"]));
}

#[test]
fn the_code_of_a_set_is_the_lowest_of_its_faults() {
    let code = |lines: &[&str]| code_of(&Vec::from_iter(lines.iter().map(|&line| line.into())));
    assert_eq!(code(&["x = 1"]), 0);
    assert_eq!(code(&["2 outcomes", "  x = 1", "  !1, then diverges: …"]), 4);
    assert_eq!(code(&["2 outcomes", "  diverges: …", "  abort: x = 1"]), 1);
}
