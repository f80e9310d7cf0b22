//! Laws under plain quickcheck and under the seeded runner.

use kleene::check::LawTest;
use kleene::imp::build::{seq, skip};
use kleene::imp::{Command, Verdict};
use kleene::{Answer, assert_law, assert_preserves_meaning, equivalent};
use quickcheck::{Gen, QuickCheck};

fn skip_is_a_unit(c: Command) -> Verdict {
    equivalent(&seq(skip(), c.clone()), &c)
}

fn commands_commute(c: Command, d: Command) -> Verdict {
    equivalent(&seq(c.clone(), d.clone()), &seq(d, c))
}

fn is_never_decided(_: Command) -> Verdict {
    equivalent("x := 0; while x < 1000000000 do x := x + 1", "skip")
}

fn quickcheck() -> QuickCheck {
    QuickCheck::new().rng(Gen::from_size_and_seed(12, 1)).tests(40).max_tests(80)
}

#[test]
fn a_verdict_passes_fails_or_is_discarded_under_quickcheck() {
    assert_eq!(quickcheck().quicktest(skip_is_a_unit as fn(Command) -> Verdict).ok(), Some(40));
    assert!(quickcheck().quicktest(commands_commute as fn(Command, Command) -> Verdict).is_err());
    assert_eq!(quickcheck().quicktest(is_never_decided as fn(Command) -> Verdict).ok(), Some(0));
}

#[test]
fn the_runner_shrinks_a_counterexample_and_repeats_it_from_the_seed() {
    let [report, again] = [(); 2].map(|()| LawTest::new().seed(3).run(commands_commute));
    let (c, d) = report.counterexample().unwrap().case();
    assert!(c.size() + d.size() <= 5, "{report}");
    assert_eq!(report.to_string(), again.to_string());
}

#[test]
fn the_runner_does_not_pass_a_law_that_decides_too_few_cases() {
    let report = LawTest::new().cases(20).run(is_never_decided);
    assert_eq!((report.answer(), report.decided()), (Answer::Inconclusive, 0));
    assert!(std::panic::catch_unwind(|| assert_law(is_never_decided)).is_err());
}

#[test]
fn the_assertions_pass_what_holds_and_panic_on_what_does_not() {
    assert_law(skip_is_a_unit);
    assert!(std::panic::catch_unwind(|| assert_law(commands_commute)).is_err());
    let twice = |c: &Command| seq(c.clone(), c.clone());
    assert!(std::panic::catch_unwind(|| assert_preserves_meaning(twice)).is_err());
}
