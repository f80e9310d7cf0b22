//! Each law holds, and each non-law is refuted.

use std::collections::BTreeSet;

use kleene::check::{Law, LawTest};
use kleene::{iswim, lambda, plai};

fn check(laws: Vec<Law>) {
    assert_eq!(laws.iter().map(Law::name).collect::<BTreeSet<_>>().len(), laws.len());
    let failures: Vec<_> = (laws.iter().map(|law| (law, law.test(LawTest::new().cases(20)))))
        .filter(|(law, report)| !law.is_borne_out_by(report))
        .map(|(law, report)| format!("{law:?}\n  {report}"))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_lambda_calculus_bears_out_its_catalogue() {
    check(lambda::laws());
}

#[test]
fn iswim_bears_out_its_catalogue() {
    check(iswim::laws());
}

#[test]
fn plai_bears_out_its_catalogue() {
    check(plai::laws());
}
