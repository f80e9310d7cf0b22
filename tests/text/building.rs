//! Trees built in Rust are the trees that their text gives.

use kleene::imp::build::*;

use super::parsed;

#[test]
fn operators_build_expressions_and_assertions() {
    let e = -(var("a") + 1) * element("A", -2) / (var("b") - int(3) % 4);
    assert_eq!(assign("x", e), parsed("x := -(a + 1) * A(-2) / (b - 3 rem 4)"));
    let x = || var("x");
    let p = (x().less_than(1).and(x().at_most(2))).or(!x().equal_to(3));
    let q = x().greater_than(4).implies(x().at_least(5).and(x().not_equal_to(6)));
    assert_eq!(
        if_then_else(p, repeat_until(skip(), q), fail()),
        parsed("if x < 1 ∧ x ≤ 2 ∨ ¬x = 3 then repeat skip until x > 4 ⇒ x ≥ 5 ∧ x ≠ 6 else fail")
    );
}

#[test]
fn functions_build_commands() {
    assert_eq!(
        newvar("t", 1, for_do("i", 0, var("n"), while_do(truth(true), update("A", var("i"), 7)))),
        parsed("newvar t := 1 in for i := 0 to n do while true do A(i) := 7")
    );
}

#[test]
fn sequences_stay_flat_and_leave_shared_parts_alone() {
    let two = parsed("!1; !2");
    assert_eq!(seq(two.clone(), two.clone()), parsed("!1; !2; !1; !2"));
    assert_eq!(seq(skip(), two.clone()), parsed("skip; !1; !2"));
    assert_eq!(two, parsed("!1; !2"));
    assert_eq!([sequence([]), sequence([fail()])], [skip(), fail()]);
}
