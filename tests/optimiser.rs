//! The optimiser of `examples/optimiser`, under `preserves_meaning`.

#[path = "../examples/optimiser/passes/mod.rs"]
mod passes;

use kleene::check::LawTest;
use kleene::imp::{self, Command};
use kleene::{Answer, assert_preserves_meaning, equivalent};
use passes::{Bug, Optimiser};

#[track_caller]
fn check(program: &str, optimised: &str) {
    let image = Optimiser::CORRECT.optimise(&imp::parse(program).unwrap());
    assert_eq!(image, imp::parse(optimised).unwrap());
}

#[test]
fn each_pass_changes_programs() {
    check("x := 2; y := x * 3 + z * 0", "x := 2; y := 6");
    check("x := y + 1; x := z", "x := z");
    check(
        "for i := 1 to 2 do x := x + i",
        "newvar i := 1 in x := x + 1; newvar i := 2 in x := x + 2",
    );
    check(
        "while i < n do (k := n * n; i := i + k)",
        "if i < n then (k := n * n; while i < n do i := i + k)",
    );
}

#[test]
fn the_correct_optimiser_raises_no_alarm() {
    let report = LawTest::new().cases(600).preserves_meaning(|c| Optimiser::CORRECT.optimise(c));
    assert_eq!(report.answer(), Answer::Agree, "{report}");
}

#[test]
#[should_panic(expected = "rem 0")]
fn a_failure_shows_the_shrunk_program() {
    assert_preserves_meaning(|c| Optimiser::with(Bug::RemainderByZero).optimise(c));
}

#[test]
fn every_planted_bug_is_found_and_shrunk_to_twelve_nodes() {
    assert!(Bug::ALL.len() >= 20);
    let untouched = equivalent("skip", "skip");
    for &bug in Bug::ALL {
        // To be quick, it runs only the programs whose image the bug changes.
        let report = LawTest::new().cases(20_000).run(|c: Command| {
            match Optimiser::with(bug).optimise(&c) {
                image if image == Optimiser::CORRECT.optimise(&c) => untouched.clone(),
                image => equivalent(&c, &image),
            }
        });
        let smallest = report.counterexample().unwrap_or_else(|| panic!("{bug:?} {report}"));
        assert!(smallest.case().0.size() <= 12, "{bug:?} {report}");
    }
}
