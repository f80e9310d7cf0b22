//! Each catalogue says only what its tests bear out.

use std::collections::BTreeSet;

use kleene::check::{Claim, Law, LawTest};
use kleene::{el, fl, imp, iswim, lambda, plai, postfix};

/// The names are distinct, each law holds, and each non-law is refuted.
fn bears_out(laws: Vec<Law>, runner: LawTest) {
    assert_eq!(BTreeSet::from_iter(laws.iter().map(Law::name)).len(), laws.len());
    let surprises: Vec<_> = (laws.iter().map(|law| (law, law.test(runner))))
        .filter(|(law, report)| !law.is_borne_out_by(report))
        .map(|(law, report)| format!("{law:?}\n{report}"))
        .collect();
    assert!(surprises.is_empty(), "{}", surprises.join("\n\n"));
}

#[test]
fn imp_bears_out_its_catalogue() {
    let is_of_preconditions =
        |law: &Law| law.name().starts_with("wp-") || law.name().starts_with("wlp-");
    let (healthiness, others): (Vec<_>, _) = imp::laws().into_iter().partition(is_of_preconditions);
    assert_eq!(healthiness.len(), 12);
    bears_out(healthiness, LawTest::new().cases(70));
    bears_out(others, LawTest::new().cases(50).size(10));
}

#[test]
fn the_calculators_bear_out_their_catalogues() {
    bears_out(el::laws(), LawTest::new().cases(40));
    bears_out(postfix::laws(), LawTest::new().cases(40));
}

#[test]
fn the_higher_order_languages_bear_out_their_catalogues() {
    for laws in [fl::laws(), plai::laws(), iswim::laws(), lambda::laws()] {
        bears_out(laws, LawTest::new().cases(25));
    }
}

#[test]
fn a_law_says_what_breaks_it() {
    let laws = imp::laws();
    let find = |name| laws.iter().find(|law| law.name() == name).unwrap();
    assert!(find("times-zero").statement().ends_with("broken by checked arithmetic"));
    assert_eq!(find("times-zero-when-checked").claim(), Claim::Fails);
}
