//! Testing a law: with plain quickcheck, with the seeded runner, and as a pair of schemas.

use kleene::check::LawTest;
use kleene::imp::build::{if_then_else, seq, skip, while_do};
use kleene::imp::{Assertion, Command, Conjecture, Feature, Verdict};
use kleene::syntax::SyntaxError;
use kleene::{Answer, equivalent};

/// while b do c ≡ if b then (c; while b do c) else skip
fn unwinding(b: Assertion, c: Command) -> Verdict {
    let whole = while_do(b.clone(), c.clone());
    equivalent(&whole, &if_then_else(b, seq(c, whole.clone()), skip()))
}

/// c; d ≡ d; c, which is false
fn commands_commute(c: Command, d: Command) -> Verdict {
    equivalent(&seq(c.clone(), d.clone()), &seq(d, c))
}

fn main() -> Result<(), SyntaxError> {
    // A verdict is a quickcheck property. An inconclusive case is discarded.
    quickcheck::quickcheck(unwinding as fn(Assertion, Command) -> Verdict);
    println!("unwinding passes under quickcheck");

    // The seeded runner repeats, and does not pass a law of which too few cases were decided.
    let runner = LawTest::new().seed(7);
    println!("unwinding {}", runner.run(unwinding));
    let refuted = runner.run(commands_commute);
    assert_eq!(refuted.answer(), Answer::Differ);
    println!("commuting {refuted}");

    // As schemas, a law is one line, and so is the side condition that mends it.
    let independent =
        Conjecture::equivalence("$c; $d", "$d; $c")?.provided("$c independent of $d")?;
    println!("commuting independent commands {}", independent.test(runner));
    println!("without `fail` it {}", independent.without(Feature::Failure).test(runner));
    Ok(())
}
