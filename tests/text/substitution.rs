//! Substitution and renaming, held against the meanings that the book says they have.

use kleene::State;
use kleene::check::{assert_law, equivalent};
use kleene::imp::build::{assign, if_then_else, newvar, seq, skip, var};
use kleene::imp::{self, Assertion, Command, Expression};

use super::parsed;

#[test]
fn substitution_is_simultaneous() {
    let e: Expression = "x - A(y)".parse().unwrap();
    assert_eq!(e.substitute([("x", var("y") + 1), ("y", var("x"))]).to_string(), "y + 1 - A(x)");
}

#[test]
fn a_binder_gets_primes_only_where_it_would_capture() {
    let renames = |text: &str, expected: &str| {
        assert_eq!(parsed(text).rename([("x", "y"), ("A", "B")]), parsed(expected));
    };
    renames("newvar x := x in x := 1; ?x", "newvar x := y in x := 1; ?y");
    renames("newvar y := x in y := 1", "newvar y := y in y := 1");
    renames("for y := x to y do x := y + y'", "for y'' := y to y do y := y'' + y'");
    renames(
        "newvar y := 0 in newvar y' := 1 in x := y",
        "newvar y' := 0 in newvar y'' := 1 in y := y'",
    );
    renames(
        "newarray B(0 to upper(A)) := 0 in B(0) := A(0)",
        "newarray B'(0 to upper(B)) := 0 in B'(0) := B(0)",
    );
    renames("channel x in catch x in x ? x with x ! x", "channel x in catch x in x ? y with x ! y");
}

#[test]
fn substituting_in_an_assertion_is_updating_the_state() {
    assert_law(|p: Assertion, e: Expression| {
        // The binder gives every case something to capture.
        let p: Assertion = format!("exists y in 0 to 2. {p}").parse().unwrap();
        let note = |p| if_then_else(p, assign("holds", 1), skip());
        equivalent(&note(p.substitute([("x", e.clone())])), &newvar("x", e, note(p)))
    });
}

#[test]
fn exchanging_two_names_commutes_with_running() {
    assert_law(|c: Command| {
        let exchange = || parsed("x, y := y, x");
        let quiet = |c: Command| Command::from(imp::Comm::Catch(None, c, skip()));
        let renamed = c.rename([("x", "y"), ("y", "x")]);
        equivalent(&seq(seq(exchange(), quiet(renamed)), exchange()), &quiet(c))
    });
}

#[test]
fn aliasing_changes_the_meaning() {
    let aliased = parsed("x := x + 1; y := y * 2").rename([("x", "z"), ("y", "z")]);
    let end = imp::meaning(&aliased).unwrap().at(&State::from([("z", 1)]));
    assert_eq!(end.value(), Some(&State::from([("z", 4)])));
}
