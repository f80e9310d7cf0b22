//! Calls a meaning function, and walks its approximants.
//!
//! `cargo run --example meaning`

use kleene::domain::fix;
use kleene::{State, imp};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = imp::parse("while x != 0 do (y := y + x; x := x - 2)")?;
    let meaning = imp::meaning(&program)?;
    println!("{program}\n");

    // Each approximant is defined on one more even number. The limit is ⊥ on the odd ones.
    let at = |x: i32| State::from([("x", x)]);
    println!("x    {}", (0..8).map(|x| format!("{x:4}")).collect::<String>());
    for n in 0..=4 {
        let cell = |x| match meaning.approximant(n).at(&at(x)).value() {
            Some(end) => format!("{:4}", end.get("y")),
            None => format!("{:>4}", "⊥"),
        };
        println!("F{n}⊥  {}", (0..8).map(cell).collect::<String>());
    }
    println!("\nin the limit, from x = 6: {}", meaning.at(&at(6)));
    println!("in the limit, from x = 7: {}", meaning.at(&at(7)));

    // The same combinator takes a functional of your own.
    let factorial = fix(|recur, n: u64| Ok(if n == 0 { 1 } else { n * recur(n - 1)? }));
    let first = (0..).find(|&n| factorial.approximant(n).at(5).is_ok());
    println!("\n5! = {}, first defined in approximant {}", factorial.at(5)?, first.unwrap_or(0));
    Ok(())
}
