//! Comparing lambda terms.

use kleene::check::Sampling;
use kleene::lambda::{self, Strategy, Term};
use kleene::{Answer, Equivalence};

use super::lambda_reduction::term;
use super::{BUDGET, samples};

fn equivalence() -> Equivalence<Vec<Term>> {
    Equivalence::new().sampling(Sampling::new().samples(300).budget(BUDGET))
}

#[track_caller]
fn check_by(strategy: Strategy, left: &str, right: &str, expected: Answer) {
    let [left, right] = [left, right].map(|text| strategy.behaviour(&term(text)).unwrap());
    for verdict in [equivalence().check(&left, &right), equivalence().check(&right, &left)] {
        assert_eq!(verdict.answer(), expected, "{verdict}");
    }
}

#[track_caller]
fn check(left: &str, right: &str, expected: Answer) {
    check_by(Strategy::Reduction, left, right, expected);
}

#[test]
fn normal_forms_are_compared_up_to_renaming_and_eta() {
    check("λa b. a", "λx y. x", Answer::Agree);
    check("λf x. f x", "λf. f", Answer::Agree);
    check("a b", "λx y. a (λz. b z) x (λw. y (λv. w v))", Answer::Agree);
    check("λx. a x x", "a", Answer::Differ);
    check("λx y. a y x", "a", Answer::Differ);
    check("λx y. x", "λx y. y", Answer::Differ);
    check("λx. x", "λy. x", Answer::Differ);
    check("a", "b", Answer::Differ);
}

#[test]
fn a_shared_part_is_compared_under_each_of_its_binders() {
    let shared = "let k = λx. x (λy. x) in a k k";
    check(shared, "a (λx. x (λy. x)) (λx. x (λy. x))", Answer::Agree);
    check(shared, "a (λx. x (λy. x)) (λx. x (λy. y))", Answer::Differ);
    check("λx. let s = x x in a s (λy. s)", "λx. a (x x) (λx. x x)", Answer::Differ);
}

#[test]
fn terms_without_a_head_normal_form_are_all_bottom() {
    for bottom in ["λy. Ω", "Ω a", "Y (λa b. a)", "(λx. x x x) (λx. x x x)"] {
        check("Ω", bottom, Answer::Agree);
        check("λx. x", bottom, Answer::Differ);
    }
}

#[test]
fn terms_without_a_normal_form_can_still_differ() {
    check("a Ω", "b Ω", Answer::Differ);
    check("a Ω", "Ω", Answer::Differ);
    check("a Ω b", "a (Ω Ω) b", Answer::Agree);
    check("Y a", "a (a (Y b))", Answer::Differ);
    check("a (Y (λg n. g (s n)) z) b", "a (Y (λg n. g (s n)) z) c", Answer::Differ);
}

#[test]
fn infinite_trees_that_repeat_themselves_are_decided() {
    check("Y", "(λx y. y (x x y)) (λx y. y (x x y))", Answer::Agree);
    check("Y (λs p. p a s)", "Y (λs p. p a (λq. q a s))", Answer::Agree);
    check("Y (λs p. p a s)", "Y (λs p. p a (λq. p a s))", Answer::Differ);
}

#[test]
fn what_the_budget_cannot_settle_is_inconclusive() {
    // An endless η-expansion of the identity, which D∞ does not tell from it.
    check("λx. x", "Y (λj x y. x (j y))", Answer::Inconclusive);
    check("Ω", "Y (λg n. g (s n)) z", Answer::Inconclusive);
}

#[test]
fn a_difference_is_found_however_deep_it_lies() {
    let verdict = Equivalence::new().check(&Term::numeral(5_000), &Term::numeral(5_001));
    assert_eq!(verdict.answer(), Answer::Differ);
}

#[test]
fn normal_forms_too_large_to_print_can_be_compared() {
    let tower = |leaf| format!("{}{leaf}{}", "(λx. x x) (".repeat(80), ")".repeat(80));
    check(&tower("a"), &tower("λy. a y"), Answer::Agree);
    check(&tower("a"), &tower("b"), Answer::Differ);
}

#[test]
fn bottom_approximates_every_part() {
    let refines = |left, right| equivalence().refines(&term(left), &term(right)).answer();
    assert_eq!(refines("a (a Ω)", "Y a"), Answer::Agree);
    assert_eq!(refines("Y a", "a (a Ω)"), Answer::Differ);
}

#[test]
fn evaluation_tells_apart_only_what_ends_from_what_does_not() {
    for strategy in [Strategy::NormalOrder, Strategy::Eager] {
        check_by(strategy, "Ω", "λy. Ω", Answer::Differ);
        check_by(strategy, "λx y. x", "λx y. y", Answer::Differ);
        check_by(strategy, "λy. (λx. x) y", "λy. y", Answer::Agree);
    }
    check_by(Strategy::NormalOrder, "λf. (λu v. v) (f f)", "λf v. v", Answer::Agree);
    check_by(Strategy::Eager, "λf. (λu v. v) (f f)", "λf v. v", Answer::Differ);
}

#[test]
fn terms_that_have_normal_forms_agree_just_when_those_are_eta_equal() {
    let normal = |term: Term| {
        let outcome = lambda::meaning(&term).unwrap().within(BUDGET).at(&vec![]);
        Some((super::lambda_reference::eta_normal(outcome.value()?), term))
    };
    let terms: Vec<_> = samples(90).filter_map(normal).collect();
    let mut agreements = 0;
    for (position, (one, left)) in terms.iter().enumerate() {
        for (other, right) in &terms[..position] {
            let expected = if one == other { Answer::Agree } else { Answer::Differ };
            assert_eq!(equivalence().check(left, right).answer(), expected, "{left} and {right}");
            agreements += usize::from(one == other);
        }
    }
    assert!(agreements > 20);
}
