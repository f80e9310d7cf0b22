//! The library as the author of an optimiser or of a language uses it.

#[path = "../../examples/heap.rs"]
mod heap;
mod obvious;
#[cfg(feature = "cli")]
mod own_command_line;
mod own_language;
mod own_syntax;
mod passes;
mod rules;

#[track_caller]
fn assert_shows(report: impl ToString, parts: &[&str]) {
    let report = report.to_string();
    parts.iter().for_each(|part| assert!(report.contains(part), "no {part:?} in:\n{report}"));
}
