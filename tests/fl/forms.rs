//! Every form and standard identifier of FLK, FL and FL!.

use kleene::fl::Dialect::{Fl, FlBang, Flavar};
use kleene::kernel::Passing;

use super::{by, language};

#[test]
fn the_kernel_forms_have_their_values() {
    language(Fl).check(&[
        (
            "(flk () (pair #u (pair #f (pair -12 (symbol Hello)))))",
            "<unit, <false, <-12, 'hello>>>",
        ),
        ("(flk () (call (call (proc p (proc q (primop - p q))) 9) 2))", "7"),
        ("(flk () (if (primop < 2 1) (error never) (proc x x)))", "procedure"),
        ("(flk () (if 0 1 2))", "error:not-a-boolean"),
        ("(flk () (error my-own))", "error:my-own"),
        (
            "(flk () (call (rec up (proc n (if (primop > n 99) n (call up (primop * n 3))))) 1))",
            "243",
        ),
        ("(flk () (call car (pair 1 2)))", "error:unbound-variable"),
        ("(flk () (primop * 1 2 3))", "error:wrong-number-of-args"),
        ("(flk (x) x)", "error:wrong-number-of-args"),
        ("(flk () (call #t (error operand)))", "error:not-a-procedure"),
    ]);
}

#[test]
fn every_primitive_works_under_primop_and_as_a_curried_procedure() {
    let pure = [
        ("unit?", "#u", "true"),
        ("unit?", "0", "false"),
        ("boolean?", "#f", "true"),
        ("integer?", "99999999999999999999", "true"),
        ("integer?", "'one", "false"),
        ("symbol?", "'one", "true"),
        ("procedure?", "car", "true"),
        ("pair?", "'(1)", "true"),
        ("pair?", "'()", "false"),
        ("not?", "#f", "true"),
        ("and?", "#t #f", "false"),
        ("and?", "#f 0", "error:not-a-boolean"),
        ("or?", "#f #t", "true"),
        ("bool=?", "#f #f", "true"),
        ("+", "9223372036854775807 1", "9223372036854775808"),
        ("-", "3 10", "-7"),
        ("*", "-6 7", "-42"),
        ("/", "-7 2", "-3"),
        ("/", "-9223372036854775808 -1", "9223372036854775808"),
        ("/", "7 0", "error:divide-by-zero"),
        ("rem", "-7 2", "-1"),
        ("rem", "7 0", "error:divide-by-zero"),
        ("=", "4 4", "true"),
        ("=", "#t #t", "error:not-an-integer"),
        ("!=", "4 4", "false"),
        ("/=", "4 5", "true"),
        ("<", "4 4", "false"),
        ("<=", "4 4", "true"),
        (">", "99999999999999999999 4", "true"),
        (">=", "3 4", "false"),
        ("sym=?", "'a 'A", "true"),
        ("sym=?", "'a 1", "error:not-a-symbol"),
        ("fst", "(pair 1 2)", "1"),
        ("snd", "(pair 1 2)", "2"),
        ("snd", "#u", "error:not-a-pair"),
    ];
    let stateful = [
        ("cell?", "(cell 1)", "true"),
        ("cell?", "1", "false"),
        ("cell-ref", "(cell 8)", "8"),
        ("^", "(cell 8)", "8"),
        ("^", "8", "error:not-a-cell"),
        ("cell-set!", "(cell 8) 9", "unit"),
        (":=", "(cell 8) 9", "unit"),
        ("cell=?", "(cell 8) (cell 8)", "false"),
        ("cell=?", "(cell 8) 8", "error:not-a-cell"),
    ];
    for (dialect, rows) in [(Fl, &pure[..]), (FlBang, &pure), (FlBang, &stateful)] {
        for (name, operands, value) in rows {
            language(dialect).check(&[
                (&format!("(primop {name} {operands})"), value),
                (&format!("({name} {operands})"), value),
                (&format!("(let ((f {name})) (f {operands}))"), value),
            ]);
        }
    }
}

#[test]
fn the_other_standard_identifiers_have_their_values() {
    for dialect in [Fl, FlBang] {
        language(dialect).check(&[
            ("(list unit true false nil (null))", "[unit, true, false, unit, unit]"),
            (
                "(list (car (cons 1 2)) (cdr ((cons 1) 2)) (null? nil) (null? 0))",
                "[1, 2, true, false]",
            ),
            ("(equal? '(1 (b #t) ()) (list 1 (list 'b true) nil))", "true"),
            (
                "(list (equal? '(1 2) '(1 3)) (equal? 1 'a) (equal? '(1) 1))",
                "[false, false, false]",
            ),
            ("(equal? (* 99999999999 99999999999) (* 99999999999 99999999999))", "true"),
            ("(equal? car car)", "error:not-comparable"),
        ]);
    }
    language(Fl).check(&[("(equal? (rec ones (pair 1 ones)) '(1 1 2))", "false")]);
}

#[test]
fn the_sugar_has_its_values() {
    for dialect in [Fl, FlBang] {
        language(dialect).check(&[
            ("(((lambda (p q r) (list r q p)) 1) 2 3)", "[3, 2, 1]"),
            ("(pair ((lambda () 5)) ((lambda (u) u)))", "[5]"),
            ("(list (quote x) '(1 (#t Y) #u) ''z)", "['x, [1, [true, 'y], unit], ['quote, 'z]]"),
            ("(cond ((= 1 2) (error no)) ((= 2 2) 'second) (else (error no)))", "'second"),
            ("(cond (else 4))", "4"),
            ("(list (scand) (scor) (scand #t #f (error no)) (scor #f #t 0))", "[true, false, false, true]"),
            ("(scand #t 5)", "error:not-a-boolean"),
            ("(let ((x 1) (y 2)) (let ((x y) (y x)) (pair x y)))", "<2, 1>"),
            ("(letrec ((a (lambda (n) (if (= n 0) 'a (b (- n 1))))) (b (lambda (n) (a n)))) (b 3))", "'a"),
            ("(list (begin) (begin 1) (begin 1 2 3))", "[unit, 1, 3]"),
            ("(begin (error first) 2)", "error:first"),
            ("(let* ((x 2) (y (* x x)) (x (+ x y))) x)", "6"),
            ("(let down ((n 3) (all nil)) (if (= n 0) all (down (- n 1) (cons n all))))", "[1, 2, 3]"),
            ("(define (twice f x) (f (f x))) (TWICE (* 3) 1)", "9"),
        ]);
    }
}

#[test]
fn a_definition_hides_the_library_and_the_library_hides_a_formal() {
    language(Fl).check(&[("(fl () (car 1) (define car (+ 1)))", "2")]);
    let meaning = language(Fl).meaning("(fl (car) (car '(7)))");
    assert_eq!(meaning.at(&[1].into()).to_string(), "7");
}

#[test]
fn a_variable_hides_a_keyword_of_a_later_chapter() {
    language(FlBang).check(&[("(fl () (select 1 2) (define select +))", "3")]);
}

#[test]
fn records_have_their_values() {
    for passing in [Passing::Name, Passing::Value] {
        by(Fl, passing).check(&[
            ("(record (b 2) (a (+ 0 1)))", "{a = 1, b = 2}"),
            ("(select c (record (a 1)))", "error:no-such-record-field"),
            ("(select a 3)", "error:not-a-record"),
            ("(let ((a 1)) (select b (record (a 2) (b a))))", "1"),
            ("(override (record (a 1) (b 2)) (record (b 3) (c 4)))", "{a = 1, b = 3, c = 4}"),
            ("(override 0 (error second))", "error:not-a-record"),
            ("(conceal (a z) (record (a 1) (b 2)))", "{b = 2}"),
            ("(select a (recordrec (a (f 2)) (f (lambda (x) (* x b))) (b 21)))", "42"),
            ("(with-fields (a b) (record (a 1) (b 2) (c 3)) (- a b))", "-1"),
            ("(restrict (a c) (record (a 1) (b 2) (c 3)))", "{a = 1, c = 3}"),
            ("(rename ((a b) (b a)) (record (a 1) (b 2) (c 3)))", "{a = 2, b = 1, c = 3}"),
        ]);
    }
    by(Fl, Passing::Value).check(&[
        ("(with-fields (z) (record) 1)", "error:no-such-record-field"),
        ("(restrict (z) (record))", "error:no-such-record-field"),
        ("(rename ((z y)) (record))", "error:no-such-record-field"),
    ]);
}

#[test]
fn cells_and_variables_change() {
    language(FlBang).check(&[
        (
            "(let ((c (cell 1))) (let ((d c)) (begin (:= d 5) (list (^ c) (cell=? c d)))))",
            "[5, true]",
        ),
        ("(let ((c (cell 0))) (begin (:= c (pair 1 c)) c))", "cell([1, …])"),
        ("(let ((c (cell 1))) (list (^ c) (:= c 2) (^ c)))", "[1, unit, 2]"),
    ]);
    language(Flavar).check(&[
        ("(let ((x 1)) (list (set! x 2) x))", "[unit, 2]"),
        ("(let ((next (let ((n 0)) (lambda () (begin (set! n (+ n 1)) n))))) (list (next) (next)))", "[1, 2]"),
        ("(let ((before (+ 2 3))) (begin (set! + *) (list before (+ 2 3))))", "[5, 6]"),
        ("(set! nowhere 1)", "error:unbound-variable"),
    ]);
}

#[test]
fn a_lazy_answer_prints_its_errors_its_bottoms_and_its_start() {
    language(Fl)
        .check(&[("(list 1 (/ 1 0) (rec x x) (+ 2 2))", "[1, error:divide-by-zero, ⊥, 4]")]);
    let from = language(Fl).meaning("((rec from (lambda (n) (cons n (from (+ n 1))))) 0)");
    assert_eq!(from.at(&kleene::kernel::Input::new().reach(3)).to_string(), "[0, 1, 2, …]");
}
