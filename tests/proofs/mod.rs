//! Proofs: true claims get one, false ones never do, and another solver accepts them.

mod claims;
mod endless;
mod false_claims;
mod found;
mod rechecking;

use kleene::check::Sampling;
use kleene::imp::{self, Arithmetic, Assertion, Specification, Verdict};
use kleene::{Division, Equivalence};

/// The verdict on a specification, or on two programs with ` ≡ ` between them. Words in the style of the
/// command line may follow ` -- `.
fn judge(claim: &str, sampling: Sampling) -> Verdict {
    let (claim, flags) = claim.split_once(" -- ").unwrap_or((claim, ""));
    let (flags, assumed) = flags.split_once("assume ").unwrap_or((flags, "true"));
    let has = |flag: &str| flags.split(' ').any(|word| word == flag);
    let rules = |[floor, euclid, checked]: [&str; 3]| {
        let rounding = [(floor, Division::Floor), (euclid, Division::Euclid)]
            .into_iter()
            .find(|(flag, _)| has(flag));
        let arithmetic =
            Arithmetic::new().division(rounding.map_or(Division::Truncate, |(_, rule)| rule));
        if has(checked) { arithmetic.checked() } else { arithmetic }
    };
    let (first, second) =
        (rules(["floor", "euclid", "checked"]), rules(["floor'", "euclid'", "checked'"]));
    let assumed: Assertion = assumed.parse().unwrap();
    let Some((left, right)) = claim.split_once(" ≡ ") else {
        let specification: Specification =
            claim.parse().unwrap_or_else(|error| panic!("{claim}: {error}"));
        return specification.assume(assumed).check_with(first, sampling);
    };
    let meaning = |rules: Arithmetic, text| {
        rules
            .behaviour(&imp::parse(text).unwrap_or_else(|error| panic!("{text}: {error}")))
            .unwrap()
    };
    let (left, right) = (meaning(first, left), meaning(second, right));
    let mut check = Equivalence::new().sampling(sampling).assume(assumed);
    check = flags
        .split(' ')
        .filter_map(|word| word.strip_prefix("observe="))
        .fold(check, |check, x| check.observe([x]));
    check = if has("partial") { check.partial() } else { check };
    check = if has("any-abort") { check.any_abort() } else { check };
    if has("refines") { check.refines(&left, &right) } else { check.check(&left, &right) }
}

/// The verdict of the prover, with no sampling to shield it.
fn directly(claim: &str) -> Verdict {
    judge(claim, Sampling::new().samples(0))
}
