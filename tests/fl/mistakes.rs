//! What is said of a wrong program, and where.

use kleene::fl;
use kleene::fl::Dialect::{Fl, FlBang, Hoopla};

use super::language;

#[test]
fn a_run_time_error_is_in_the_words_and_at_the_place_of_the_program() {
    for (dialect, text, message) in [
        (Fl, "(fl ()\n  (+ 1 #t))", "2:3: `+` expected an integer, but got true (not-an-integer)"),
        (Fl, "((lambda (f) (f 1)) car)", "1:21: `car` expected a pair, but got 1 (not-a-pair)"),
        (Fl, "(* 2 width)", "1:6: `width` is not bound here (unbound-variable)"),
        (
            Fl,
            "(cond (#f 1) (7 2) (else 3))",
            "1:15: the test expected a boolean, but got 7 (not-a-boolean)",
        ),
        (Fl, "(+ 1 2 3)", "1:1: the application expected a procedure, but got 3 (not-a-procedure)"),
        (Fl, " (error too-cold)", "1:2: the program signals `too-cold`"),
        (Fl, "(rem 1 0)", "1:1: `rem` divided by zero (divide-by-zero)"),
        (
            Fl,
            "(^ (cell 1))",
            "1:2: `^` is not bound here: it belongs to FL!, whose files end in `.flbang` (unbound-variable)",
        ),
        (FlBang, "(+ 1 (raise up 2))", "1:6: nothing handles the exception `up` (up)"),
        (Hoopla, "(program (send + 1 #t))", "1:10: `send` expected an integer (not-an-integer)"),
        (
            Hoopla,
            "(program (send go 1))",
            "1:10: `send` found no method `go` in the receiver (no-such-method)",
        ),
    ] {
        let outcome = language(dialect).run(text);
        assert_eq!(outcome.fault().map(ToString::to_string).as_deref(), Some(message));
    }
}

#[test]
fn text_that_is_no_program_is_refused_with_what_was_expected() {
    for (text, message) in [
        ("", "expected an expression to evaluate"),
        ("(fl x x)", "1:5: expected a list of names"),
        ("(fl () 1 2)", "1:10: expected a definition"),
        ("(fl () 1) 2", "1:11: expected the end of the text"),
        ("(fl () (if 1 2))", "1:8: expected `(if test then else)`"),
        ("(fl () (let ((x)) x))", "1:14: expected `(name value)`"),
        ("(fl () (cond (#t 1)))", "1:14: expected a last clause `(else action)`"),
        ("(fl () (lambda (1) 1))", "1:17: expected a name"),
        ("(fl () (+ 1 (define x 2)))", "1:13: a definition cannot be inside an expression"),
        ("(fl () ())", "the empty list is `(list)`"),
        ("(fl () #x)", "1:8: expected `#t`, `#f`, `#u` or a name"),
        ("(program 1)", "`program` heads HOOPLA"),
        ("(fl () (primop integer 1))", "did you mean `integer?`?"),
    ] {
        let error =
            fl::parse(text).and_then(|program| fl::meaning(&program)).unwrap_err().to_string();
        assert!(error.contains(message), "{text} gives {error}");
    }
}

#[test]
fn hoopla_refuses_a_quoted_list() {
    let error = fl::parse_as(Hoopla, "(program '(a))").unwrap_err();
    assert_eq!(error.to_string(), "1:11: expected a symbol, found `(a)` (HOOPLA has no lists)");
}
