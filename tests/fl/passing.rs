//! The passing mechanisms and the scope rules.

use kleene::fl::Dialect::{Fl, FlBang, Flavar};
use kleene::kernel::Passing::{Denotation, Name, Need, Reference, Value};
use kleene::kernel::{Options, Scope};

use super::{Setting, by};

/// Checks a program by value, name, need and reference.
#[track_caller]
fn four_ways(text: &str, answers: [&str; 4]) {
    for (passing, answer) in [Value, Name, Need, Reference].into_iter().zip(answers) {
        by(Flavar, passing).check(&[(text, answer)]);
    }
}

#[test]
fn an_operand_runs_once_at_the_call_at_each_use_or_at_the_first() {
    let counting = |body| format!("(let ((n 0)) (begin ((lambda (x) {body}) (set! n (+ n 1))) n))");
    four_ways(&counting("0"), ["1", "0", "0", "1"]);
    four_ways(&counting("(begin x x x)"), ["1", "3", "1", "1"]);
}

#[test]
fn a_delayed_operand_sees_the_store_of_its_use() {
    four_ways(
        "(let ((a 1)) (let ((x (* a 10))) (begin (set! a 2) x (set! a 3) x)))",
        ["10", "30", "20", "10"],
    );
    four_ways(
        "(let ((a 1)) (let ((x a)) (begin (set! a 2) x (set! a 3) x)))",
        ["1", "3", "2", "3"],
    );
}

#[test]
fn only_by_reference_does_assigning_a_parameter_change_the_caller() {
    four_ways("(let ((a 1)) (begin ((lambda (x) (set! x 9)) a) a))", ["1", "1", "1", "9"]);
    four_ways("(let ((a 1)) (begin ((lambda (x) (set! x 9)) (+ a 0)) a))", ["1", "1", "1", "1"]);
    by(Flavar, Reference).check(&[
        ("(let ((a 1)) (+ a (begin (set! a 5) 1)))", "6"),
        ("(let ((a 1)) (primop + a (begin (set! a 5) 1)))", "2"),
        ("(fl () (begin (bump a) a) (define a (+ 1 1)) (define bump (lambda (x) (set! x (+ x 1)))))", "3"),
    ]);
}

#[test]
fn by_name_an_operand_that_makes_a_cell_makes_one_at_each_use() {
    by(FlBang, Name).check(&[("(let ((c (cell 0))) (cell=? c c))", "false")]);
    by(FlBang, Need).check(&[("(let ((c (cell 0))) (cell=? c c))", "true")]);
}

#[test]
fn by_name_a_pure_operand_is_shared() {
    let doubling = "((rec f (lambda (n x) (if (= n 0) x (f (- n 1) (+ x x))))) 64 1)";
    by(Fl, Name).check(&[(doubling, "18446744073709551616")]);
}

#[test]
fn by_value_the_operator_is_checked_before_the_operand_runs() {
    by(Fl, Value).check(&[
        ("(1 (error operand))", "error:not-a-procedure"),
        ("((lambda (x) (error body)) 1 (error second))", "error:body"),
        ("(fst (pair 1 (error strict)))", "error:strict"),
    ]);
}

#[test]
fn by_denotation_an_operand_runs_where_it_is_used() {
    by(Fl, Denotation).check(&[
        ("((let ((z 8)) (lambda (y) y)) (* z z))", "64"),
        ("(let ((y (+ z 1))) (list (let ((z 1)) y) (let ((z 5)) y)))", "[2, 6]"),
        ("(let ((a '(1 2))) (equal? a (list 1 2)))", "true"),
    ]);
}

#[test]
fn under_dynamic_scope_a_body_sees_its_caller() {
    for passing in [Value, Name] {
        Setting(FlBang, Options::new().passing(passing).scope(Scope::Dynamic)).check(&[
            (
                "(let ((f (lambda () k))) (list (let ((k 1)) (f)) (let ((k 2) (j 0)) (f))))",
                "[1, 2]",
            ),
            ("((lambda (x y) (+ x y)) 1 2)", "error:unbound-variable"),
            ("(let ((add +) (same? equal?)) (same? (list (add 1 2)) '(3)))", "true"),
            ("(let ((f (lambda () (car '(1))))) (list (f) (let ((car cdr)) (f))))", "[1, unit]"),
            ("(let ((here 4)) (cwcc (lambda (k) (+ 1 (k here)))))", "4"),
            ("(fl () (f 5) (define f (lambda (n) (if (= n 0) 1 (* n (f (- n 1)))))))", "120"),
        ]);
    }
}
