//! What a language gets from its forms and its meaning.

use std::collections::HashSet;
use std::mem::discriminant;

use kleene::check::{Language, LawTest, Outcome, Program, Rule};
use kleene::syntax::{Span, Tree};
use kleene::{Answer, Bottom, Budget, Equivalence, PassTest, State, el, postfix};
use quickcheck::{Arbitrary, Gen};

use super::assert_shows;
use super::heap::{Exp, Expression, NEEDLE, optimise};

fn parse(text: &str) -> Expression {
    text.parse().unwrap()
}

fn run(text: &str, x: i64) -> Outcome {
    let meaning = parse(text).denotation().unwrap();
    meaning.within(Budget::new().fuel(20_000_000)).at(&State::from([("x", x)]))
}

fn random<L: Language>(seed: u64) -> Tree<L> {
    Tree::arbitrary(&mut Gen::from_size_and_seed(20, seed))
}

#[test]
fn the_example_is_short_and_finds_its_needle() {
    assert!(include_str!("../../examples/heap.rs").lines().count() <= 200);
    let (test, needle) = (PassTest::new(optimise), parse(NEEDLE));
    let state = test.verdict(&needle).witness().unwrap().input().clone();
    assert_eq!((state.get("x"), state.get("y")), (250_003.into(), 249_994.into()));
    let report = test.example(needle).run();
    assert!(report.counterexample().unwrap().case().to_string().len() < 50, "{report}");
}

#[test]
fn it_has_words_a_heap_functions_and_errors_with_a_place() {
    assert_eq!(run("(+ x 1)", i64::MAX), Outcome::Value(i64::MIN.into()));
    assert_eq!(run("(def f n (if n (* n (f (- n 1))) 1) (f x))", 5), Outcome::Value(120.into()));
    assert_eq!(run("(let p (new 1) (+ (store p x) (load p)))", 5), Outcome::Value(6.into()));
    assert_eq!(run("(+ 1\n  (/ 1 x))", 0).to_string(), "error: division by zero at 2:3");
}

#[test]
fn a_repeated_call_is_bottom_and_no_recursion_overflows_the_stack() {
    let down = "(def f n (if n (+ 1 (f (if (< n 0) n (- n 1)))) 0) (f x))";
    assert!(matches!(run(down, -1), Outcome::Bottom(Bottom::Diverges(_))));
    assert_eq!(run(down, 20_000), Outcome::Value(20_000.into()));
    assert!(matches!(run("(def f n (f (+ n 1)) (f 0))", 0), Outcome::Bottom(Bottom::Unknown(_))));
    let counting = "(def f n (if (< (store 0 (+ (load 0) 1)) 9) (f 0) 7) (f (new 0)))";
    assert_eq!(run(counting, 0), Outcome::Value(7.into()));
    let (meaning, two) = (parse(down).denotation().unwrap(), State::from([("x", 2)]));
    assert_eq!([2, 3].map(|n| meaning.approximant(n).at(&two).value().is_some()), [false, true]);
    let deep = format!("{}x{}", "(+ 1 ".repeat(1_990), ")".repeat(1_990));
    assert_eq!(run(&deep, 10), Outcome::Value(2_000.into()));
}

#[test]
fn a_mistake_in_its_text_has_a_place_and_a_cause() {
    let refusal = |text: &str| text.parse().and_then(|e: Expression| e.denotation()).unwrap_err();
    assert_shows(refusal("(+ 1 (let 2 3 4))"), &["1:6", "`(let NAME _ _)`"]);
    assert_shows(refusal("(new)"), &["1:1", "`(new _)`"]);
    assert_shows(refusal("(rem 1 2)"), &["the forms are", "`(store _ _)`"]);
    assert_shows(refusal("(+ 1 $a)"), &["1:6"]);
    assert_shows(refusal("(+ 1 (g 2))"), &["1:6", "`g` is not defined"]);
    assert_eq!(Span::of("a\nbc", 3..9).range(), 3..4);
}

#[test]
fn random_programs_have_every_form_and_a_meaning_and_print_as_they_parse() {
    let mut forms = HashSet::new();
    for program in (0..200).map(random::<Exp>) {
        assert!(program.denotation().is_ok());
        assert_eq!(parse(&program.to_string()), program);
        _ = program
            .rewrite(|e: &Expression| forms.insert(discriminant(e.form())).then(|| e.clone()));
    }
    assert_eq!(forms.len(), 11);
}

#[test]
fn its_rules_laws_and_passes_are_tested_and_shrunk() {
    assert!(Exp::laws().iter().all(|law| law.is_borne_out_by(&law.test(LawTest::new()))));
    let report = Rule::<Exp>::new("(* 0 $a)", "0").unwrap().test(LawTest::new());
    assert_shows(report, &["`(* 0 (load 0))` against `0`"]);
    let report = PassTest::new(optimise).like("(* 0 (store $a $b))").run();
    assert_shows(report, &["`(* 0 (store 0 0))`", "which becomes `0`"]);
    let unbound = Rule::<Exp>::new("(def $f $x $a $b)", "$b").unwrap().test(LawTest::new());
    assert_shows(unbound, &["no meaning", "is not defined"]);
}

#[test]
fn a_verdict_names_the_branches_that_it_missed() {
    let verdict = Equivalence::new().check(&parse("(if (< x x) 1 2)"), &parse("2"));
    assert_shows(&verdict.unreached_branches()[0], &["1:5 is never true"]);
}

#[test]
fn el_and_postfix_get_the_same_from_the_same_trait() {
    fn check<L: Language>(wrong: [&str; 2]) {
        (0..50).map(random::<L>).for_each(|p| assert_eq!(L::parse(&p.to_string()), Ok(p)));
        let rule = Rule::<L>::new(wrong[0], wrong[1]).unwrap();
        let report = PassTest::new(|p: &Tree<L>| rule.apply(p)).like(wrong[0]).run();
        assert_eq!(report.answer(), Answer::Differ, "{report}");
        assert!(report.counterexample().unwrap().case().to_string().len() < 30, "{report}");
    }
    check::<el::Program>(["(- $a $b)", "(- $b $a)"]);
    check::<postfix::Program>(["sub", "add"]);
}
