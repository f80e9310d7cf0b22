//! Dijkstra's healthiness conditions, as laws of [`wp`] and [`wlp`] to test on random commands.

use quickcheck::{Arbitrary, Gen};

use crate::check::{Claim, Law, Meaning, Signature, Verdict, equivalent};
use crate::lang::imp::meaning::preconditions::{Predicate, wlp, wp};
use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Connective, Feature, Generator};
use crate::syntax::SyntaxError;

/// Two commands c and d, and two assertions p and q.
type Case = (Command, Command, Assertion, Assertion);

/// The two predicates that a law says are the same.
type Sides = Result<[Predicate; 2], SyntaxError>;

/// The laws and non-laws of weakest preconditions.
pub(crate) fn healthiness() -> Vec<Law> {
    use Claim::{Fails, Holds};
    use Connective::{And, Implies, Or};
    let determinate = Generator::new().without(Feature::Arrays);
    let any = determinate.clone().with(Feature::Choice);
    let distributes_over_or: fn(&Case) -> Sides =
        |(c, _, p, q)| Ok([wp(c, &connect(Or, p, q))?, join(Or, wp(c, p)?, wp(c, q)?)]);
    vec![
        law(Holds, "wp-excluded-miracle", "wp(c, false) ⇔ false", &any, |(c, ..)| {
            Ok([wp(c, &truth(false))?, constant(false)])
        }),
        law(Holds, "wp-monotonicity", "wp(c, p ∧ q) ⇒ wp(c, q)", &any, |(c, _, p, q)| {
            Ok([join(Implies, wp(c, &connect(And, p, q))?, wp(c, q)?), constant(true)])
        }),
        law(
            Holds,
            "wp-conjunction",
            "wp(c, p ∧ q) ⇔ wp(c, p) ∧ wp(c, q)",
            &any,
            |(c, _, p, q)| Ok([wp(c, &connect(And, p, q))?, join(And, wp(c, p)?, wp(c, q)?)]),
        ),
        law(
            Holds,
            "wp-disjunction",
            "wp(c, p) ∨ wp(c, q) ⇒ wp(c, p ∨ q)",
            &any,
            |(c, _, p, q)| {
                let either = join(Or, wp(c, p)?, wp(c, q)?);
                Ok([join(Implies, either, wp(c, &connect(Or, p, q))?), constant(true)])
            },
        ),
        law(
            Holds,
            "wp-distributes-over-or",
            "wp(c, p ∨ q) ⇔ wp(c, p) ∨ wp(c, q), where c is determinate",
            &determinate,
            distributes_over_or,
        ),
        law(
            Fails,
            "wp-distributes-over-or-with-choice",
            "wp(c, p ∨ q) ⇔ wp(c, p) ∨ wp(c, q), where c may have guarded commands",
            &any,
            distributes_over_or,
        ),
        law(
            Holds,
            "wp-continuity",
            "wp(c, q₀ ∨ q₁ ∨ q₂) ⇔ wp(c, q₀) ∨ wp(c, q₁) ∨ wp(c, q₂), for the chain p ∧ q, p, p ∨ q",
            &any,
            |(c, _, p, q)| {
                let (least, most) = (connect(And, p, q), connect(Or, p, q));
                let each = join(Or, wp(c, &least)?, join(Or, wp(c, p)?, wp(c, &most)?));
                Ok([wp(c, &connect(Or, &least, &connect(Or, p, &most)))?, each])
            },
        ),
        law(Holds, "wp-sequence", "wp(c; d, q) ⇔ wp(c, wp(d, q))", &any, |(c, d, _, q)| {
            let both = Command::new(Comm::Sequence(vec![c.clone(), d.clone()]));
            Ok([wp(&both, q)?, wp(c, &wp(d, q)?)?])
        }),
        law(Holds, "wp-pairing", "wp(c, q) ⇔ wlp(c, q) ∧ wp(c, true)", &any, |(c, _, _, q)| {
            Ok([wp(c, q)?, join(And, wlp(c, q)?, wp(c, &truth(true))?)])
        }),
        law(Holds, "wlp-true", "wlp(c, true) ⇔ true", &any, |(c, ..)| {
            Ok([wlp(c, &truth(true))?, constant(true)])
        }),
        law(
            Holds,
            "wlp-conjunction",
            "wlp(c, p ∧ q) ⇔ wlp(c, p) ∧ wlp(c, q)",
            &any,
            |(c, _, p, q)| Ok([wlp(c, &connect(And, p, q))?, join(And, wlp(c, p)?, wlp(c, q)?)]),
        ),
        law(Fails, "wlp-excluded-miracle", "wlp(c, false) ⇔ false", &any, |(c, ..)| {
            Ok([wlp(c, &truth(false))?, constant(false)])
        }),
    ]
}

fn law(
    claim: Claim,
    name: &str,
    statement: &str,
    of: &Generator,
    sides: fn(&Case) -> Sides,
) -> Law {
    let of = of.clone();
    Law::new(claim, name, statement, move |runner| {
        let case = |g: &mut Gen| (of.command(g), of.command(g), of.assertion(g), of.assertion(g));
        runner.run_with(case, Case::shrink, |case| match sides(case) {
            Ok([left, right]) => equivalent(&left, &right),
            Err(error) => Verdict::not_started(error, runner.seed),
        })
    })
}

fn truth(value: bool) -> Assertion {
    BoolExp::Constant(value).into()
}

fn connect(connective: Connective, p: &Assertion, q: &Assertion) -> Assertion {
    BoolExp::Connect(connective, p.clone(), q.clone()).into()
}

fn constant(value: bool) -> Predicate {
    Meaning::new(Signature::new(), move |_, _| Ok(value))
}

/// [`connect`], for predicates that no assertion spells.
fn join(connective: Connective, p: Predicate, q: Predicate) -> Predicate {
    Meaning::new(Signature::union([p.signature(), q.signature()]), move |start, meter| {
        Ok(connective.of(p.apply(start, meter)?, q.apply(start, meter)?))
    })
}
