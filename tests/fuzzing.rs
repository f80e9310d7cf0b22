//! The fuzzer's engine, for a fixed number of cases: it finds nothing in the languages, and it does
//! find and shrink faults that are planted.

#[path = "../examples/fuzz/campaign.rs"]
mod campaign;
#[path = "../examples/fuzz/examine.rs"]
mod examine;
#[path = "../examples/fuzz/languages.rs"]
mod languages;
#[path = "../examples/fuzz/mutate.rs"]
mod mutate;
#[cfg(all(unix, feature = "cli"))]
#[path = "../examples/fuzz/process.rs"]
mod process;
#[cfg(all(unix, feature = "cli"))]
#[path = "../examples/fuzz/targets.rs"]
mod targets;

use campaign::{Campaign, Tally};
use examine::{Report, examine, exercise};
use kleene::postfix;
use languages::{LANGUAGES, Language};

/// Each finding with its smallest case, and the counts.
fn fuzz(language: &Language, cases: u64, exercise: fn(&str) -> Report) -> (Vec<String>, Tally) {
    let mut campaign = Campaign::new(language, 0);
    let findings = (0..cases).filter_map(|_| campaign.step(&mut |case| examine(case, exercise)));
    let shown = findings.map(|(finding, case)| format!("{finding} on {}", case.escape_ascii()));
    (shown.collect(), campaign.tally)
}

fn planted(exercise: fn(&str) -> Report) -> Vec<String> {
    fuzz(LANGUAGES.iter().find(|language| language.name == "postfix").unwrap(), 500, exercise).0
}

#[test]
fn mutants_of_every_language_are_run_or_refused_without_a_fault() {
    for language in LANGUAGES {
        let (findings, tally) = fuzz(language, 600, language.exercise);
        assert!(findings.is_empty(), "{}: {findings:#?}", language.name);
        assert!(tally.accepted > 100 && tally.refusals > 3, "{}: {tally}", language.name);
    }
}

#[test]
fn a_panic_is_found_once_and_shrunk() {
    let findings = planted(|text| {
        assert!(!text.contains("exec)"), "planted");
        Report::Accepted
    });
    assert_eq!(findings, ["finding: panic: planted on exec)"]);
}

#[test]
fn a_printer_that_loses_something_is_found() {
    #[derive(PartialEq)]
    struct Unsigned(postfix::Commands);

    impl std::fmt::Display for Unsigned {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str(&self.0.to_string().replace('-', ""))
        }
    }

    let findings = planted(|text| {
        exercise(text, |text| postfix::parse_commands(text).map(Unsigned), |_| Ok(""))
    });
    assert!(findings[0].starts_with("finding: round trip"), "{findings:?}");
    assert_eq!(findings[0].rsplit_once(" on -").map(|(_, digits)| digits.len()), Some(1));
}

#[test]
fn texts_that_gain_brackets_in_print_come_back_at_500_levels_and_do_no_harm_near_the_limit() {
    for levels in [500, 1_900] {
        for (name, text) in [
            ("iswim", format!("{}1", "- ".repeat(levels))),
            ("lambda", format!("{}z", "z λz. ".repeat(levels / 2))),
            ("fl", format!("{}1{}", "(let f () ".repeat(levels / 2), ")".repeat(levels / 2))),
        ] {
            let language = LANGUAGES.iter().find(|language| language.name == name).unwrap();
            let report = examine(text.as_bytes(), language.exercise);
            assert!(!matches!(report, Report::Found(_)), "{name} at {levels}");
            assert!(levels > 500 || matches!(report, Report::Accepted), "{name}");
        }
    }
}

#[cfg(all(unix, feature = "cli"))]
mod on_the_command_line {
    use super::examine::{Finding, Report};
    use super::process::{Call, Caps, Driver};
    use super::targets::{Fuzzer, TARGETS};

    fn driver(folder: &tempfile::TempDir, caps: Caps) -> Driver {
        Driver { binary: env!("CARGO_BIN_EXE_kleene").into(), folder: folder.path().into(), caps }
    }

    #[test]
    fn every_target_makes_commands_that_are_carried_out_without_a_fault() {
        let folder = tempfile::tempdir().unwrap();
        let driver = driver(&folder, Caps { seconds: 120, mebibytes: 4_096 });
        for target in TARGETS.iter().filter(|target| target.name != "library") {
            let mut fuzzer = Fuzzer::new(target, 0);
            if let Some((finding, call)) = (0..16).find_map(|_| fuzzer.step(&driver)) {
                panic!("{finding} on {call}");
            }
            assert!(fuzzer.tally().accepted >= 4, "{}: {}", target.name, fuzzer.tally());
        }
    }

    #[test]
    fn a_command_that_passes_a_cap_is_a_finding() {
        let folder = tempfile::tempdir().unwrap();
        let examine = |caps, program: &str| {
            let words =
                ["run", "--json", "--fuel", "unlimited", "-e", program].map(String::from).into();
            driver(&folder, caps).examine(&Call { words, files: Vec::new(), is_reflexive: false })
        };
        let long = examine(
            Caps { seconds: 1, mebibytes: 1_024 },
            "while x < 10000000000000 do x := x + 1",
        );
        assert_eq!(long, Report::Found(Finding(Finding::SLOW.into())));
        let wide = examine(Caps { seconds: 60, mebibytes: 50 }, "while true do (x++; !x)");
        assert_eq!(wide, Report::Found(Finding(Finding::LARGE.into())));
    }
}
