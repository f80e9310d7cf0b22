//! Whole files, as courses write them.

use kleene::fl::{self, Dialect};
use kleene::kernel::{Input, Options, Passing, Scope};
use kleene::lambda::{self, Strategy, Term};
use kleene::syntax::Problem;
use kleene::{assert_different, assert_equivalent, plai, postfix};

/// Reads a file, and checks that what it prints is read as the same term.
#[track_caller]
fn term(text: &str) -> Term {
    let term = lambda::parse(text).unwrap_or_else(|error| panic!("{text} is refused: {error}"));
    assert_eq!(lambda::parse(&term.to_string()).unwrap(), term);
    term
}

#[track_caller]
fn normal_form(text: &str) -> String {
    lambda::meaning(&term(text)).unwrap().at(&vec![]).to_string()
}

const CHURCH: &str = r"-- Booleans
true  = \t\f. t
false := λt f. f;
let && p q = p q p
def is-zero? n = n (\_ -> false) true

# Numerals
0 = \f x. x ; 1 = \f x. f x
+ = \m n f x.
      m f (n f x)
* = \m n f. m (n f)
3 = + 1 (
+ 1 1
)
pred = \n f x. n (\g h. h (g f)) (\u. x) (\u. u)
omega = (\x. x x) (\x. x x)
fact = \n. is-zero? n (\_. 1) (\_. * n (fact (pred n))) 0
";

#[test]
fn a_lambda_file_has_definitions_and_then_a_term() {
    let with = |rest| normal_form(&format!("{CHURCH}{rest}"));
    assert_eq!(with("\nfact 3;\n"), Term::numeral(6).to_string());
    assert_eq!(with("&& true\n  (is-zero? 1) yes no"), "no");
    assert_eq!(with("let two = + 1 1 in\nlet four = * two two in\nis-zero? four a b"), "b");
    assert_eq!(with("main = false a b\nother = a"), "b");
    assert_eq!(with("last = true a b\r\n"), "a");
    assert_eq!(normal_form("x = a\ny = x\nx = b\ny x"), "a b");
}

#[test]
fn a_recursive_definition_works_in_each_order_and_an_unused_one_does_not_run() {
    let program = term(&format!("{CHURCH}is-zero? (fact 3) (\\a. a) (\\b. b)"));
    for strategy in [Strategy::Reduction, Strategy::NormalOrder, Strategy::Eager] {
        assert_eq!(strategy.meaning(&program).unwrap().at(&vec![]).to_string(), "λb. b");
    }
    assert_eq!(
        normal_form("ones = \\p. p one ones\nrest = ones (\\h t. t)\nrest (\\h t. h)"),
        "one"
    );
}

#[test]
fn a_lambda_term_that_is_likely_a_mistake_gets_one_warning() {
    for (text, expected) in [
        (r"(\n. n n) 10", "no numeral"),
        (r"\x y. x + y", "no operator"),
        (r"let go = \x. go x in go", "is not recursive"),
        ("a = b\nb = \\x. x\na", "defined only later, at 2:1"),
        (r"\xyz. xz", "binds one name"),
        ("def id \\x. x\ndef k \\x y. x", "a definition is"),
        ("f a\ng b\nh c", "applied to this one"),
    ] {
        let (_, warnings) = lambda::parse_with_warnings(text).unwrap();
        assert!(matches!(&warnings[..], [one] if one.message().contains(expected)), "{warnings:?}");
    }
    for text in [CHURCH, "f\n  a", "(f\na)", "let a = x;\nb = a\nin\nb", "def"] {
        let (_, warnings) = lambda::parse_with_warnings(text).unwrap();
        assert_eq!(warnings.len(), usize::from(text == "def"), "{text}: {warnings:?}");
    }
}

#[test]
fn a_lambda_file_that_is_refused_is_told_why() {
    for (text, expected) in [
        ("a = x\nf a\ng a", "3:1: expected the end"),
        ("a = x\nf a\nb = y", "definitions first"),
        ("a = x\n  b = y\nb", "in the first column"),
        ("a = (x\nb = y\nb", "outside all parentheses"),
        ("a = x\nb =", "expected a term"),
    ] {
        let error = lambda::parse(text).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
    let chain = |length| format!("a = x\n{}", "b = a\na = b\n".repeat(length));
    assert_eq!(normal_form(&chain(400)), "x");
    assert_eq!(lambda::parse(&chain(5_000)).unwrap_err().problem(), &Problem::TooDeep);
}

/// The answer or the name of the error, on which the machine and the textbook meaning must agree.
#[track_caller]
fn plai_answer(text: &str, options: &Options) -> String {
    let program = plai::parse(text).unwrap_or_else(|error| panic!("{text} is refused: {error}"));
    assert_eq!(plai::parse(&program.to_string()).unwrap(), program);
    let run = |options| plai::meaning_with(&program, &options).unwrap().at(&Input::new());
    let outcome = run(options.clone());
    assert_eq!(outcome.to_string(), run(options.clone().textbook()).to_string(), "for {text}");
    outcome.fault().map_or(outcome.to_string(), |fault| fault.name().to_string())
}

#[test]
fn plai_has_the_forms_that_courses_add_under_each_rule() {
    const COUNT: &str = "wrong-number-of-args";
    for (text, expected) in [
        ("{deffun {area w h} {* w h}} {deffun {ten} 10} {area {ten} {area 2 3}}", "60"),
        ("{deffun {gcd a b} {if0 b a {gcd b {- a {* b {/ a b}}}}}} {gcd 84 36}", "12"),
        ("{deffun {f a b c} {- {* a b} c}} {with {{a 1} {b 2}} {f b {f a b 0} a}}", "3"),
        ("{with {x 1} {with {[x 10] [y x]} {+ x y 100}}}", "111"),
        ("{with {x 1} {with* {[x 10] [y x] [x {+ x y}]} {* x y 2}}}", "400"),
        ("{with {} {with* {} {with {{x 5}} {seqn {set x 6} {set x {+ x 1}} x}}}}", "7"),
        ("{{fun {a b} a} 1}", COUNT),
        ("{{{fun {a b} a} 1} 2}", COUNT),
        ("{{fun {a} {fun {b} a}} 1 2}", COUNT),
        ("{{fun {} 1} 0}", COUNT),
        ("{with {x 1} {{refun {a} a} x x}}", COUNT),
        ("{bindcc k {k 1 2}}", COUNT),
        ("{5 1 2}", "not-a-function"),
        ("{/ -7 2}", "-3"),
        ("{try {/ 1 0} catch 2}", "divide-by-zero"),
        ("{+ 1 {try {try {throw} catch {+ 5 {throw}}} catch 20}}", "21"),
        ("{with {x 1} {try {with {x 2} {throw}} catch x}}", "1"),
        ("{seqn {try 1 catch 2} {throw}}", "throw"),
        ("{with {throw {fun {x} x}} {with {/ throw} {/ {throw 4}}}}", "4"),
    ] {
        for passing in [Passing::Value, Passing::Name, Passing::Need, Passing::Reference] {
            for scope in [Scope::Static, Scope::Dynamic] {
                let options = Options::new().passing(passing).scope(scope);
                assert_eq!(
                    plai_answer(text, &options),
                    expected,
                    "{text} by {passing:?}, {scope:?}"
                );
            }
        }
    }
}

#[test]
fn each_argument_of_a_plai_function_is_passed_by_reference() {
    let text = "{deffun {swap a b} {with {t a} {seqn {set a b} {set b t}}}}
        {with {{x 1} {y 2}} {seqn {swap x y} {+ {* 10 x} y}}}";
    for scope in [Scope::Static, Scope::Dynamic] {
        assert_eq!(plai_answer(text, &Options::new().scope(scope)), "12");
        assert_eq!(
            plai_answer(text, &Options::new().scope(scope).passing(Passing::Reference)),
            "21"
        );
    }
}

#[test]
fn plai_functions_of_several_arguments_and_their_throws_are_probed() {
    let program = |text| plai::parse(text).unwrap();
    assert_different!(program("{fun {a b} {- a b}}"), program("{fun {a b} {- b a}}"));
    assert_different!(program("{fun {f} {try {f 0} catch 1}}"), program("{fun {f} {f 0}}"));
    assert_equivalent!(program("{fun {x} {+ 1 {throw}}}"), program("{fun {x} {throw}}"));
}

#[test]
fn plai_refuses_a_name_twice_and_forms_that_unfold_too_deeply() {
    for text in ["{fun {a a} a}", "{with {{a 1} {a 2}} a}", "{deffun {f a a} a} 0"] {
        assert!(plai::parse(text).unwrap_err().to_string().contains("`a` is bound twice"));
    }
    for text in [
        format!("{{+{}}}", " 1".repeat(5_000)),
        format!("{{with* {{{}}} 0}}", "{x 1}".repeat(5_000)),
    ] {
        assert_eq!(plai::parse(&text).unwrap_err().problem(), &Problem::TooDeep);
    }
}

#[test]
fn fl_reads_the_published_spellings_unless_a_variable_hides_them() {
    for (text, expected) in [
        (
            "(fl (n) (fold (abs (x sum) (@+ x sum)) 0 (upto n))
               (def (upto n) (recur loop ((i 1)) (if (> i n) nil (cons i (loop (+ i 1))))))
               (def fold (abs (proc zero xs)
                 (if (null? xs) zero (proc (car xs) (app (lam r r) (fold proc zero (cdr xs))))))))",
            "10",
        ),
        ("(flk (n) (if (prim and (@int? n) (@not (prim sym? (@% n 3)))) (sym yes) n))", "'yes"),
        ("(fl (n) (list (or #f (bool? n)) (proc? not) (sym? (sym a))))", "[false, true, true]"),
        ("(fl (n) (+ 1 (call/cc (lam k (k n)))))", "5"),
        ("(fl (not) (+ not 1))", "5"),
        ("(fl (n) (abs (- n) 9) (define (abs f x) (f x)))", "-5"),
        ("(fl (n) (let ((sym (lambda (x) x)) (@+ -)) (@+ (sym n) 1)))", "3"),
        ("(fl (n) (def n 2) (define (def a b) (* a b)))", "8"),
    ] {
        let program = fl::parse_as(Dialect::FlBang, text).unwrap();
        assert_eq!(fl::parse_as(Dialect::FlBang, &program.to_string()).unwrap(), program);
        assert_eq!(fl::meaning(&program).unwrap().at(&[4].into()).to_string(), expected, "{text}");
    }
}

#[test]
fn a_postfix_program_may_be_quoted_after_a_lang_line() {
    let quoted = postfix::parse("#lang racket\n; doubles\n'(postfix 1 2 mul)\n");
    assert_eq!(quoted.unwrap(), postfix::parse("(postfix 1 2 mul)").unwrap());
}
