//! Recursion as a least fixed point: its approximants, and the proofs that it is ⊥.

use kleene::domain::fix;
use kleene::fl::Dialect::{Fl, FlBang, Flavar};
use kleene::kernel::{Input, Passing};

use super::{brief, by, language};

#[test]
fn each_approximant_is_that_of_the_functional() {
    let text =
        "(fl (n) (fib n) (define fib (lambda (k) (if (< k 2) k (+ (fib (- k 1)) (fib (- k 2)))))))";
    let literal = fix(|fib, k: i64| Ok(if k < 2 { k } else { fib(k - 1)? + fib(k - 2)? }));
    for passing in [Passing::Value, Passing::Name, Passing::Need] {
        let meaning = by(Fl, passing).meaning(text);
        for (depth, n) in (0..8).flat_map(|depth| (0..8).map(move |n| (depth, n))) {
            let expected =
                literal.approximant(depth).at(n).map_or("unknown".into(), |m| m.to_string());
            assert_eq!(brief(&meaning.approximant(depth).at(&Input::from([n]))), expected);
        }
    }
}

#[test]
fn the_approximants_of_a_stream_are_its_prefixes() {
    let ones = language(Fl).meaning("(rec ones (pair 1 ones))");
    let at = |depth| brief(&ones.approximant(depth).at(&Input::new()));
    assert_eq!([0, 1, 2].map(at), ["unknown", "<1, unknown>", "<1, <1, unknown>>"]);
}

#[test]
fn approximants_share_what_is_made_once() {
    let text = "(fl () (begin (f 3) (^ c)) (define c (cell 0))
        (define f (lambda (n) (if (= n 0) 0 (begin (:= c (+ (^ c) n)) (f (- n 1)))))))";
    let at = |depth| brief(&language(FlBang).meaning(text).approximant(depth).at(&Input::new()));
    assert_eq!([3, 4, 50].map(at), ["unknown", "6", "6"]);
}

#[test]
fn a_depth_leaves_the_library_alone_and_seeks_no_proof() {
    let at = |text| brief(&language(Fl).meaning(text).approximant(2).at(&Input::new()));
    assert_eq!(at("(equal? '(1 2 3 4 5) '(1 2 3 4 5))"), "true");
    assert_eq!(at("((rec f (lambda (x) (f x))) 0)"), "unknown");
}

#[test]
fn by_value_a_definition_runs_once_on_first_use_and_the_rest_in_order() {
    let logged = "(let ((log (cell nil))) (let ((note (lambda (x) (:= log (cons x (^ log))))))
        (letrec ((a (begin c c (note 'a))) (b (note 'b)) (c (note 'c))) (^ log))))";
    language(FlBang)
        .check(&[(logged, "['b, 'a, 'c]"), ("(letrec ((x (error unused))) 1)", "error:unused")]);
}

#[test]
fn what_needs_its_own_result_is_proved_to_diverge() {
    for dialect in [Fl, FlBang] {
        language(dialect).check(&[
            ("((lambda (x) (x x)) (lambda (x) (x x)))", "⊥"),
            ("(rec x (+ x 1))", "⊥"),
            ("((rec f (lambda (p q) (+ ((lambda (z) z) 1) (f q p)))) 1 2)", "⊥"),
        ]);
    }
    language(FlBang).check(&[
        ("(rec ones (pair 1 ones))", "⊥"),
        ("((rec f (lambda (n) (f (rem (+ n 1) 50)))) 0)", "⊥"),
        ("(let ((k (label here here))) (jump k k))", "⊥"),
    ]);
}

#[test]
fn a_repetition_proves_nothing_once_anything_has_changed() {
    let after = |step: &str| format!("(let ((c (cell 0)) (n 0)) ((rec f (lambda () {step}))))");
    language(Flavar).check(&[
        (&after("(if (> (^ c) 500) 'done (begin (:= c (+ (^ c) 1)) (f)))"), "'done"),
        (&after("(if (> n 500) 'done (begin (set! n (+ n 1)) (f)))"), "'done"),
        ("((rec f (lambda (n) (if (= n 0) 'done (begin ((lambda (z) z) 1) (f (- n 1)))))) 900)", "'done"),
        ("(let ((p (label k (pair k 0)))) (if (> (snd p) 500) 'done (jump (fst p) (pair (fst p) (+ (snd p) 1)))))", "'done"),
    ]);
    let handlers = "(trap depth (lambda (u) 0) ((rec f (lambda ()
        (let ((n (raise depth 0))) (if (> n 200) 'done (trap depth (lambda (u) (+ n 1)) (f))))))))";
    language(FlBang).check(&[(handlers, "'done")]);
    let thunk = "(let ((n 0)) (rec x (if (> n 5) 'done (begin (set! n (+ n 1)) x))))";
    by(Flavar, Passing::Name).check(&[(thunk, "'done")]);
    by(Flavar, Passing::Need).check(&[(thunk, "'done")]);
}
