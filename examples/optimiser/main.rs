//! An oracle for an optimiser: each planted bug is found and shrunk to a few nodes, and the correct
//! optimiser raises no alarm.
//!
//! `cargo run --release --example optimiser -- [SEEDS [BUG]]` tries so many seeds (3 by default),
//! on all bugs or on one.

mod passes;

use std::process::ExitCode;
use std::time::Instant;

use kleene::Answer;
use kleene::check::LawTest;
use kleene::imp::Command;
use passes::{Bug, Optimiser};

/// The cases after which a bug counts as missed, and those that the correct optimiser is given.
const PATIENCE: u64 = 50_000;
const TRIAL: u64 = 2_000;

/// One search that found a bug.
struct Find {
    cases: u64,
    milliseconds: u128,
    program: Command,
}

fn hunt(bug: Bug, seed: u64) -> Option<Find> {
    let (optimiser, start) = (Optimiser::with(bug), Instant::now());
    let test = LawTest::new().seed(seed).cases(PATIENCE);
    let report = test.preserves_meaning(|program| optimiser.optimise(program));
    let program = report.counterexample()?.case().clone();
    Some(Find { cases: report.cases(), milliseconds: start.elapsed().as_millis(), program })
}

/// "median/most"
fn spread<T: Ord + ToString>(finds: &[Find], measure: impl Fn(&Find) -> T) -> String {
    let mut values: Vec<_> = finds.iter().map(measure).collect();
    values.sort();
    let shown = |value: Option<&T>| value.map_or("-".into(), T::to_string);
    format!("{}/{}", shown(values.get(values.len() / 2)), shown(values.last()))
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    let seeds = arguments.next().map_or(Some(3), |text| text.parse().ok().filter(|&n: &u64| n > 0));
    let chosen = arguments.next();
    let is_chosen = |bug: &&Bug| chosen.as_ref().is_none_or(|name| *name == format!("{bug:?}"));
    let bugs: Vec<_> = Bug::ALL.iter().filter(is_chosen).collect();
    let Some(seeds) = seeds.filter(|_| !bugs.is_empty()) else {
        eprintln!("usage: optimiser [SEEDS [BUG]], where BUG is one of {:?}", Bug::ALL);
        return ExitCode::from(2);
    };

    let mut is_as_expected = true;
    println!("Each figure is the median and the most, over {seeds} seeds.\n");
    println!(
        "{:26} {:>5} {:>11} {:>9} {:>6}  largest program",
        "bug", "found", "cases", "ms", "nodes"
    );
    for &bug in bugs {
        let finds: Vec<_> = (0..seeds).filter_map(|seed| hunt(bug, seed)).collect();
        let largest = finds.iter().map(|find| &find.program).max_by_key(|program| program.size());
        is_as_expected &= finds.len() as u64 == seeds;
        println!(
            "{:26} {:>5} {:>11} {:>9} {:>6}  {}",
            format!("{bug:?}"),
            finds.len(),
            spread(&finds, |find| find.cases),
            spread(&finds, |find| find.milliseconds),
            spread(&finds, |find| find.program.size()),
            largest.map(Command::to_string).unwrap_or_default(),
        );
    }
    println!();
    for seed in 0..seeds {
        let test = LawTest::new().seed(seed).cases(TRIAL);
        let report = test.preserves_meaning(|program| Optimiser::CORRECT.optimise(program));
        is_as_expected &= report.answer() == Answer::Agree;
        println!("without a bug, keeping the meaning {report}");
    }
    if is_as_expected { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
