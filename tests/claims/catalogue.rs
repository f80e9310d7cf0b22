//! The catalogue says only what its tests bear out.

use std::collections::BTreeSet;

use kleene::check::{Claim, LawTest};
use kleene::imp;

fn bears_out(claim: Claim, runner: LawTest) {
    let laws = imp::laws().into_iter().filter(|law| law.claim() == claim);
    let surprises: Vec<_> = laws
        .map(|law| (law.test(runner), law))
        .filter(|(report, law)| !law.is_borne_out_by(report))
        .map(|(report, law)| format!("{law:?}\n{report}"))
        .collect();
    assert!(surprises.is_empty(), "{}", surprises.join("\n\n"));
}

#[test]
fn every_law_holds() {
    bears_out(Claim::Holds, LawTest::new().cases(40).size(10));
}

#[test]
fn every_non_law_is_refuted() {
    bears_out(Claim::Fails, LawTest::new().cases(50).size(10));
}

#[test]
fn names_are_distinct_and_a_law_says_what_breaks_it() {
    let laws = imp::laws();
    assert_eq!(BTreeSet::from_iter(laws.iter().map(|law| law.name())).len(), laws.len());
    let find = |name| laws.iter().find(|law| law.name() == name).unwrap();
    assert!(find("times-zero").statement().ends_with("broken by checked arithmetic"));
    assert_eq!(find("times-zero-when-checked").claim(), Claim::Fails);
}
