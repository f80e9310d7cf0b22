//! Equivalence by sampling and probing, the generators, and the catalogue of laws.

use kleene::check::{LawTest, Sample, Sampling};
use kleene::fl::Dialect::{Fl, FlBang, Flavar, Hoopla};
use kleene::fl::{self, Dialect, Exp, Expression, Program};
use kleene::kernel::{Input, Passing};
use kleene::{Answer, Budget, Equivalence};
use quickcheck::Gen;

use super::{Setting, by, language};

/// "agree", "inconclusive" or the witness.
fn compare(setting: &Setting, left: &str, right: &str) -> String {
    let sampling = Sampling::new().budget(Budget::new().fuel(100_000));
    let verdict = Equivalence::new()
        .sampling(sampling)
        .check(&setting.meaning(left), &setting.meaning(right));
    match verdict.witness() {
        Some(witness) => witness.input().describe(),
        None => format!("{:?}", verdict.answer()).to_lowercase(),
    }
}

#[test]
fn programs_are_compared_on_sampled_arguments() {
    let fl = language(Fl);
    assert_eq!(
        compare(&fl, "(fl (x y) (- (* x x) (* y y)))", "(fl (p q) (* (+ p q) (- p q)))"),
        "agree"
    );
    assert_eq!(compare(&fl, "(fl (x) (if (= x 731) 0 x))", "(fl (x) (+ x 0))"), "arguments [731]");
    assert!(
        compare(&fl, "(fl (l) (+ 0 (car l)))", "(fl (l) (* 2 (car l)))").starts_with("arguments")
    );
    assert_eq!(compare(&fl, "(error this)", "(/ 1 0)"), "agree");
}

#[test]
fn the_witness_of_two_procedures_is_the_probe() {
    let (twice, doubled) = ("(lambda (f) (+ (f 0) (f 0)))", "(lambda (f) (* 2 (f 0)))");
    assert_eq!(compare(&language(Fl), twice, doubled), "agree");
    assert!(compare(&language(FlBang), twice, doubled).contains("a procedure that"));
    let (ignoring, constant) = ("(lambda (f) ((lambda (u) 1) (f 0)))", "(lambda (f) 1)");
    assert_eq!(compare(&by(Fl, Passing::Value), ignoring, constant), "the probe 0");
    assert_eq!(compare(&language(Fl), ignoring, constant), "agree");
    assert_eq!(compare(&language(Fl), "(lambda (x) (begin x 1))", constant), "the probe error");
}

#[test]
fn probes_reach_later_calls_inner_procedures_and_shared_state() {
    let counter = "(let ((c (cell 0))) (lambda () (begin (:= c (+ (^ c) 1)) (^ c))))";
    assert_eq!(compare(&language(FlBang), counter, "(lambda () 1)"), "the probes 0, then 0");
    for (setting, left, right) in [
        (language(Fl), "(lambda (x y) x)", "(lambda (x y) y)"),
        (language(Fl), "(pair (+ 1) (+ 2))", "(pair (+ 3) (+ 2))"),
        (language(Fl), "(lambda (r) (select left r))", "(lambda (r) (select right r))"),
        (language(FlBang), "(lambda (k) (jump k 1))", "(lambda (k) (jump k 2))"),
        (language(FlBang), "(lambda (f) (begin (f 1) (error e)))", "(lambda (f) (error e))"),
        (language(FlBang), "(lambda (c) (:= c 1))", "(lambda (c) (:= c 2))"),
        (by(Flavar, Passing::Reference), "(lambda (x) (set! x 1))", "(lambda (x) (set! x 2))"),
        (language(Hoopla), "(method m (self x) (send + x x))", "(method m (self x) (send * x x))"),
    ] {
        assert!(compare(&setting, left, right).starts_with("the probe"), "{left} and {right}");
    }
    let (sum, product) = ("(method m (self x) (send + x x))", "(method m (self x) (send * 2 x))");
    assert_eq!(compare(&language(Hoopla), sum, product), "agree");
}

#[test]
fn an_unfinished_run_differs_from_nothing_and_a_proved_one_from_a_value() {
    let fl = language(FlBang);
    let long = "((rec f (lambda (n) (if (= n 1000000000000) 0 (f (+ n 1))))) 0)";
    assert_eq!(compare(&fl, long, "1"), "inconclusive");
    assert_eq!(compare(&fl, "((rec f (lambda (n) (f n))) 0)", "1"), "no arguments");
}

#[test]
fn endless_lists_are_compared_by_their_prefixes() {
    let ones = "(rec x (pair 1 x))";
    assert_eq!(compare(&language(Fl), ones, "(rec x (pair 1 (pair 1 x)))"), "agree");
    let late = "((rec f (lambda (n) (pair (if (= n 100) 2 1) (f (+ n 1))))) 0)";
    assert_eq!(compare(&language(Fl), ones, late), "no arguments");
}

pub fn random_programs(dialect: Dialect, count: u64) -> impl Iterator<Item = Program> {
    (0..count)
        .map(move |seed| Program::arbitrary_in(dialect, &mut Gen::from_size_and_seed(24, seed)))
}

#[test]
fn random_programs_print_back_and_mostly_have_values() {
    for dialect in [Fl, FlBang, Flavar, Hoopla] {
        let has_value = |program: &Program| {
            assert_eq!(&fl::parse_as(dialect, &program.to_string()).unwrap(), program);
            let input: Input = program.formals().iter().map(|_| 3).collect();
            let outcome =
                fl::meaning(program).unwrap().within(Budget::new().fuel(10_000_000)).at(&input);
            assert_eq!(outcome.bottom(), None, "for {program}");
            outcome.value().is_some()
        };
        let values = random_programs(dialect, 100).filter(has_value).count();
        assert!(values >= 60, "{values} of 100 in {dialect:?}");
    }
}

#[test]
fn a_wrong_optimiser_is_caught_on_a_small_program() {
    fn swap_operands(e: &Expression, operator: &str) -> Expression {
        let e = e.map_parts(|part| swap_operands(part, operator));
        match e.form() {
            Exp::Apply(f, operands) if f.to_string() == operator && operands.len() == 2 => {
                Exp::Apply(f.clone(), operands.iter().rev().cloned().collect()).into()
            }
            _ => e,
        }
    }
    let test = |operator| {
        LawTest::new()
            .cases(100)
            .preserves_meaning(|p: &Program| p.map(|e| swap_operands(e, operator)))
    };
    assert_eq!(test("*").answer(), Answer::Agree);
    let smallest =
        test("-").counterexample().expect("subtraction does not commute").case().to_string();
    assert!(smallest.len() < 40, "{smallest}");
}
