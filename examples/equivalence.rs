//! Checks programs for equivalence on sampled states.
//!
//! `cargo run --example equivalence`

use kleene::imp::{self, Assertion};
use kleene::{Equivalence, assert_equivalent};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let by_loop = imp::parse("s := 0; for i := 1 to n do s := s + i")?;
    let by_formula = imp::parse("s := n * (n + 1) / 2")?;

    // They differ, and the witness is the smallest state that shows it.
    println!("{}\n", Equivalence::new().check(&by_loop, &by_formula));

    // They agree where n is not negative.
    let naturals = Equivalence::new().assume("n >= 0".parse::<Assertion>()?);
    println!("{}\n", naturals.check(&by_loop, &by_formula));

    // A Rust closure stands on either side, once it names its variables.
    let absolute = imp::native(["x"], |state| state.clone().with("x", state.get("x").abs()));
    assert_equivalent!(absolute, "if x < 0 then x := -x");

    // A difference at one state in billions is found by search, not by luck.
    let rare = "if 7 * x - y = 123456789 and x + y = 11 then s := 1 else s := 0";
    println!("{}", Equivalence::new().check(rare, "s := 0"));
    Ok(())
}
