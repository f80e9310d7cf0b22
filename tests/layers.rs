//! The source keeps to the layers that `notes/architecture.md` describes.

use std::fs;
use std::path::Path;

/// Modules from the bottom up. Each may use those before it, and none after it.
const ORDERS: &[(&str, &[&str])] = &[
    ("", &["domain", "syntax", "logic", "check", "lang", "cli"]),
    ("", &["store", "syntax", "logic", "check", "lang", "cli"]),
    (
        "cli",
        &[
            "report",
            "console",
            "flags",
            "languages",
            "source",
            "arguments",
            "invocation",
            "commands",
            "repl",
        ],
    ),
];

/// The languages that each core serves.
const CORES: &[(&str, &[&str])] =
    &[("kernel", &["fl", "plai", "iswim"]), ("calculator", &["el", "postfix"])];

/// Each file below `folder` as its module's path, with its code but not its comments.
fn modules(folder: &Path, path: &[String]) -> Vec<(Vec<String>, String)> {
    let mut found = Vec::new();
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap();
        let mut path = path.to_vec();
        path.extend((name != "mod").then(|| name.to_owned()));
        if file.is_dir() {
            found.extend(modules(&file, &path));
        } else if name != "lib" && name != "main" {
            let text = fs::read_to_string(file).unwrap();
            let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
            found.push((path, code.collect::<Vec<_>>().join(" ")));
        }
    }
    found
}

fn source() -> Vec<(Vec<String>, String)> {
    let all = modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[]);
    assert!(all.len() > 100, "the source was not found");
    all
}

/// Reads a tree of paths such as `super::{a, b::c}` from `base`, and gives the text after it.
fn tree<'a>(text: &'a str, mut base: Vec<String>, paths: &mut Vec<Vec<String>>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = tree(rest, base.clone(), paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    match &text[..text.len() - rest.len()] {
        "crate" => base.clear(),
        "super" => _ = base.pop(),
        word => base.push(word.into()),
    }
    match rest.strip_prefix("::") {
        Some(rest) => tree(rest, base, paths),
        None => {
            paths.push(base);
            rest
        }
    }
}

/// The paths that start with `crate` or `super` in a module's code. A macro's `$crate` is public.
fn uses(module: &[String], code: &str) -> Vec<Vec<String>> {
    let mut paths = Vec::new();
    for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        if !code[..at].ends_with([':', '$']) {
            tree(&code[at..], module.to_vec(), &mut paths);
        }
    }
    paths
}

/// Why one module may not use a path, if it may not.
fn breach(module: &[String], used: &[String]) -> Option<&'static str> {
    let [module, used] = [module, used].map(|path| Vec::from_iter(path.iter().map(String::as_str)));
    if !ORDERS.iter().any(|(parent, order)| parent.is_empty() && order.contains(&used[0])) {
        return Some("it goes through a re-export of lib.rs");
    }
    for (parent, order) in ORDERS {
        let rank = |path: &[&str]| {
            let inside = if parent.is_empty() { path } else { path.strip_prefix(&[*parent])? };
            order.iter().position(|name| Some(name) == inside.first())
        };
        if rank(&module).zip(rank(&used)).is_some_and(|(own, other)| own < other) {
            return Some("that is a later layer");
        }
    }
    let (["lang", own, ..], ["lang", other, ..]) = (&module[..], &used[..]) else { return None };
    let is_its_core = CORES.iter().any(|(core, served)| core == other && served.contains(own));
    (own != other && !is_its_core).then_some("that is another language")
}

#[test]
fn each_module_uses_only_earlier_layers_and_no_language_uses_another() {
    let mut faults = Vec::new();
    for (module, code) in source() {
        for used in uses(&module, &code) {
            let [user, path] = [&module, &used].map(|path| path.join("::"));
            faults.extend(breach(&module, &used).map(|why| format!("{user} uses {path}: {why}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn only_the_command_line_does_input_and_output_and_no_language_knows_of_it() {
    for (module, code) in source().iter().filter(|(module, _)| module[0] != "cli") {
        let mut forbidden = vec!["std::io", "std::fs", "std::env", "std::time", "println!"];
        forbidden.extend((module[0] == "lang").then_some("feature = \"cli\""));
        forbidden.extend(["domain", "check"].contains(&&*module[0]).then_some("downcast_"));
        forbidden.retain(|word| code.contains(word));
        assert!(forbidden.is_empty(), "{} has {forbidden:?}", module.join("::"));
    }
}

#[test]
fn a_breach_is_seen_however_it_is_spelled() {
    let breaches = |module: &str, code| {
        let module = Vec::from_iter(module.split("::").map(String::from));
        uses(&module, code).iter().filter_map(|used| breach(&module, used)).count()
    };
    assert_eq!(
        breaches("lang::fl::parse", "use crate::lang::{kernel::Term, el as e, imp::{A, B},};"),
        3
    );
    assert_eq!(breaches("lang::kernel", "fn f() { super::fl::parse(crate::store::Int::ONE) }"), 1);
    assert_eq!(breaches("cli::report::json", "use super::super::source::Source;"), 1);
    assert_eq!(breaches("check::law", "use crate::{State, domain::Meter};"), 1);
    assert_eq!(breaches("domain::fix", "use crate::check::Meaning; use super::Meter;"), 1);
}
