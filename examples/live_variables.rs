//! Live variables, as a least fixed point in the powerset of the variables.
//!
//! A variable is live where its value may still matter. Liveness flows backward, and round a loop
//! it is defined in terms of itself, so Kleene iteration solves it as it does the loop's meaning.
//!
//! `cargo run --release --example live_variables`

use std::collections::BTreeSet;
use std::error::Error;

use kleene::domain::{chain, stabilise};
use kleene::imp::{self, Assertion, Comm, Command};
use kleene::{Equivalence, Name, assert_different, assert_equivalent};

type Live = BTreeSet<Name>;

/// The variables that are live before `command`, if those in `after` are live after it.
fn before(command: &Command, after: &Live) -> Live {
    match command.form() {
        // x := e reads e only for the sake of x.
        Comm::Assign(x, e) if after.contains(x) => {
            after.iter().filter(|y| *y != x).cloned().chain(e.free_variables()).collect()
        }
        Comm::Assign(..) | Comm::Skip => after.clone(),
        Comm::Sequence(commands) => {
            commands.iter().rfold(after.clone(), |live, c| before(c, &live))
        }
        Comm::If(b, c, d) => &(&before(c, after) | &before(d, after)) | &b.free_variables(),
        Comm::While(b, c) => stabilise(Live::new(), u64::MAX, functional(b, c, after))
            .expect("a chain of sets of the program's variables is finite"),
        // Any other command is taken to read all that it mentions.
        _ => after | &command.free_variables(),
    }
}

/// At the head of `while b do c`: F X = after ∪ FV(b) ∪ before(c, X)
fn functional(b: &Assertion, c: &Command, after: &Live) -> impl Fn(&Live) -> Live {
    move |live| &(after | &b.free_variables()) | &before(c, live)
}

/// Shows the chain for one loop, and returns its least fixed point.
pub fn demonstrate() -> Result<Live, Box<dyn Error>> {
    let text = "while n > 0 do (a := b; b := c; c := n; t := u; n := n - 1)";
    let (program, after) = (imp::parse(text)?, Live::from(["a".into()]));
    let Comm::While(b, c) = program.form() else { return Err("the program is a loop".into()) };

    println!("{text}\n\nIf only a is used afterward, then live at the head are");
    for (n, live) in chain(functional(b, c, &after)).take(5).enumerate() {
        println!("  step {n}: {live:?}");
    }

    // The meaning bears the analysis out: a first value matters if and only if it is live.
    let live = before(&program, &after);
    for x in program.free_variables() {
        let changed = imp::parse(&format!("{x} := {x} + 1; {text}"))?;
        let on_a = Equivalence::new().observe(&after);
        if live.contains(&x) {
            assert_different!(program, changed, on_a);
        } else {
            assert_equivalent!(program, changed, on_a);
        }
    }
    Ok(live)
}

#[cfg(not(test))]
fn main() -> Result<(), Box<dyn Error>> {
    demonstrate().map(drop)
}
