//! Reading, running and printing lambda terms.

use kleene::domain::{Limit, Meter};
use kleene::lambda::{self, Outcome, Strategy, Term};
use kleene::syntax::Problem;
use kleene::{Bottom, Budget};

use super::BUDGET;

pub const OMEGA: &str = "((λx. x x) (λx. x x))";
pub const Y: &str = "(λf. (λx. f (x x)) (λx. f (x x)))";

/// The term, in which `Ω` and `Y` stand for theirs.
pub fn term(text: &str) -> Term {
    lambda::parse(&text.replace('Ω', OMEGA).replace('Y', Y)).unwrap()
}

fn run(strategy: Strategy, text: &str, budget: Budget) -> Outcome {
    strategy.meaning(&term(text)).unwrap().within(budget).at(&vec![])
}

#[track_caller]
fn check_by(strategy: Strategy, text: &str, expected: &str) {
    let outcome = run(strategy, text, BUDGET).to_string();
    let kind = outcome.split(':').next().unwrap();
    assert_eq!(kind, expected, "{text} gives {outcome}");
}

#[track_caller]
fn check(text: &str, expected: &str) {
    check_by(Strategy::Reduction, text, expected);
}

#[test]
fn every_spelling_reads_alike() {
    for text in [
        r"\f.\x'.f(f x')",
        "λf x′. f (f x’)",
        r"\f x' -> f (f x') -- twice",
        "\u{feff}# twice\r\nlambda f. /* then */ λx'.\u{a0}(f) ((f x')) // done",
    ] {
        assert_eq!(term(text).to_string(), "λf. λx'. f (f x')");
    }
}

#[test]
fn application_groups_to_the_left_and_a_body_runs_to_the_end() {
    assert_eq!(term("a b λx. x c"), term("(a b) (λx. (x c))"));
}

#[test]
fn each_definition_sees_those_before_it_but_not_itself() {
    check("let a = a; b = a a; in b", "a a");
    check("let 2 = λf x. f (f x); inner = 2 2 in inner s z", "s (s (s (s z)))");
}

#[test]
fn bad_text_is_refused_with_its_place() {
    for (text, message) in [
        ("", "1:1: expected a term, found the end of the text"),
        ("λin. x", "1:2: expected a name, found `in`"),
        ("(λx. x", "1:1: this `(` is never closed: expected `)`"),
        ("x\ny)", "2:2: expected the end of the text, found `)`"),
        ("let a =\n", "1:8: expected a term, found the end of the text"),
        ("x , y", "1:3: expected a name or a symbol, found `,`"),
    ] {
        assert_eq!(lambda::parse(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_lambda_in_a_legacy_code_page_is_refused_with_advice() {
    let text = kleene::syntax::decode(b"\xebx. x").unwrap();
    assert!(lambda::parse(&text).unwrap_err().advice().unwrap().contains("Unicode"));
}

#[test]
fn letters_that_run_together_are_warned_of() {
    let warnings = |text| lambda::parse_with_warnings(text).unwrap().1;
    assert!(warnings("λx. xx")[0].message().contains("write `x x`"));
    assert!(warnings("λxy. x")[0].message().contains("binds one name"));
    assert_eq!(warnings("λx. λxx. xx y"), []);
}

#[test]
fn a_binder_is_renamed_only_where_it_would_capture() {
    check("(λx. λy. x) y", "λy'. y");
    check("(λx. λy. λy'. x y y') (y y')", "λy''. λy'''. y y' y'' y'''");
    check("(λx. λy. x y) (y y' y'')", "λy_0. y y' y'' y_0");
    check("(λa. λf. f a) (λf. f)", "λf. f (λf. f)");
    check("λx. (λy. λx. y x) x", "λx. λx'. x x'");
    check("λx. x (λx. x) x", "λx. x (λx. x) x");
}

#[test]
fn reduction_is_by_beta_alone() {
    check("λx. f x", "λx. f x");
}

#[test]
fn normal_order_discards_what_diverges() {
    check("(λu v. v) Ω", "λv. v");
    check("Y (λu. a)", "a");
}

#[test]
fn a_term_that_needs_itself_is_proved_to_have_no_normal_form() {
    for text in [
        "Ω",
        "λy. y Ω",
        "(λx. x x x) (λx. x x x)",
        "Y f",
        "Y (λa b. a)",
        "Y (λa. a)",
        "Y (λg x. g x) a",
    ] {
        check(text, "diverges");
    }
}

#[test]
fn a_part_that_never_ends_does_not_hide_one_that_is_proved() {
    check("a (Y (λg n. g (s n)) z) Ω", "diverges");
}

#[test]
fn a_term_that_only_grows_is_unknown() {
    check("Y (λg n. g (s n)) z", "unknown");
    check("Y (λg n. n (g (s n))) z", "unknown");
}

#[test]
fn evaluation_stops_at_the_first_abstraction() {
    let text = "(λx y. x) ((λz. z) (λz. z))";
    check_by(Strategy::NormalOrder, text, "λy. (λz. z) (λz. z)");
    check_by(Strategy::Eager, text, "λy. λz. z");
    check_by(Strategy::NormalOrder, "(λu v. v) Ω", "λv. v");
    check_by(Strategy::Eager, "(λu v. v) Ω", "diverges");
    check_by(Strategy::Eager, "Y (λu v. v)", "diverges");
}

#[test]
fn evaluation_fails_where_it_reaches_a_free_variable() {
    check_by(Strategy::NormalOrder, "(λu v. v) a", "λv. v");
    let outcome = run(Strategy::Eager, "(λu v. v) a", BUDGET);
    assert_eq!(outcome.to_string(), "error: 1:11: `a` is not bound");
}

#[test]
fn an_operand_is_reduced_once() {
    // Without sharing, this takes 2⁶⁴ contractions.
    check(&format!("{}λy. y{}", "(λx. x x) (".repeat(64), ")".repeat(64)), "λy. y");
}

#[test]
fn a_normal_form_of_exponential_size_is_given_up_at_once() {
    let text = format!("{}a{}", "(λx. x x) (".repeat(80), ")".repeat(80));
    let mut meter = Meter::new(Budget::new());
    let outcome = lambda::meaning(&term(&text)).unwrap().apply(&vec![], &mut meter);
    assert_eq!(outcome, Outcome::Bottom(Bottom::Unknown(Limit::Memory)));
    assert!(meter.spent() < 100_000);
}

#[test]
fn memory_bounds_a_run() {
    let outcome = run(Strategy::Reduction, "Y (λg n. g (s n)) z", Budget::new().memory(100_000));
    assert_eq!(outcome, Outcome::Bottom(Bottom::Unknown(Limit::Memory)));
}

#[test]
fn a_deep_normal_form_can_be_printed_compared_and_run_again() {
    let power = lambda::meaning(&term("λm n f x. n m f x")).unwrap();
    let outcome = power.at(&vec![Term::numeral(10), Term::numeral(5)]);
    let numeral = outcome.value().unwrap();
    assert!(*numeral == Term::numeral(100_000));
    assert_eq!(numeral.to_string().len(), 400_009);
    let again = lambda::meaning(numeral).unwrap().at(&vec![term("λa. a"), term("b")]);
    assert_eq!(again.to_string(), "b");
}

#[test]
fn length_is_not_nesting() {
    let definitions = format!("let {}in a", "a = a; ".repeat(20_000));
    assert_eq!(run(Strategy::Reduction, &definitions, Budget::new()).to_string(), "a");
    let row = ["a"; 20_000].join(" ");
    assert_eq!(run(Strategy::Reduction, &row, Budget::new()).to_string(), row);
}

#[test]
fn text_that_is_nested_too_deeply_is_refused() {
    for (opener, closer) in [("λx. ", ""), ("(", ")"), ("let x = ", " in x")] {
        let nested = |n| lambda::parse(&format!("{}x{}", opener.repeat(n), closer.repeat(n)));
        assert!(nested(2_000).is_ok());
        assert_eq!(nested(5_000).unwrap_err().problem(), &Problem::TooDeep);
    }
}
