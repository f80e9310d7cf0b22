//! Recursions on integers in the higher-order languages.

use kleene::fl::{self, Dialect};
use kleene::kernel::{Input, Options, Outcome, Passing, Scope};
use kleene::{Bottom, Budget, Equivalence, Meaning, iswim, plai};

pub(super) const PASSINGS: [Passing; 4] =
    [Passing::Value, Passing::Name, Passing::Need, Passing::Reference];

/// The meaning of a text that starts with the name of its language.
#[track_caller]
pub(super) fn meaning(text: &str, options: &Options) -> Meaning<Input, Outcome> {
    let in_dialect = |dialect, text| fl::meaning_with(&fl::parse_as(dialect, text)?, options);
    let meaning = match text.split_once(": ").expect(text) {
        ("plai", text) => plai::parse(text).and_then(|tree| plai::meaning_with(&tree, options)),
        ("iswim", text) => iswim::parse(text).and_then(|tree| iswim::meaning_with(&tree, options)),
        ("hoopla", text) => in_dialect(Dialect::Hoopla, text),
        ("fl", text) => in_dialect(Dialect::Fl, text),
        (_, text) => in_dialect(Dialect::Flavar, text),
    };
    meaning.unwrap_or_else(|error| panic!("{text} is refused: {error}"))
}

#[track_caller]
fn run(text: &str, options: &Options) -> Outcome {
    meaning(text, options).within(Budget::new().fuel(3_000_000)).at(&Input::new())
}

#[track_caller]
fn evidence(text: &str, options: &Options) -> String {
    match run(text, options).bottom() {
        Some(Bottom::Diverges(evidence)) => evidence.to_string(),
        _ => format!("no proof, but {:.80}", run(text, options).to_string()),
    }
}

const FACTORIAL: &str = "(define (f n) (if (= n 0) 1 (* n (f (- n 1)))))";

/// Programs, and how the evidence starts by value.
const ENDLESS: [(&str, &str); 27] = [
    ("fl: (define (f n) (if (= n 0) 1 (* n (f (- n 1))))) (f -1)", "n stays negative, so"),
    ("fl: (define (f n) (+ 1 (f (+ n 1)))) (f 0)", "each call makes another, so"),
    ("fl: (define (f n a) (if (= n 0) a (f (- n 1) (* a n)))) (f -3 1)", "n stays negative, so"),
    ("fl: (define (f a n) (if (= n 0) a (f (cons n a) (- n 1)))) (f nil -3)", "n stays negative"),
    ("fl: (define (f n) (if (= n 0) 0 (f (- n 2)))) (f 1000000001)", "n stays odd, so"),
    ("fl: (define (f i n) (if (= i n) 0 (f (+ i 1) n))) (f 11 10)", "i stays at least 11 and n"),
    ("fl: (define (f i j) (if (= i j) 0 (f (+ i 2) (+ j 1)))) (f 5 4)", "j - i stays negative"),
    ("fl: (define (f x y) (if (< x 0) 0 (f (+ x y) (+ y 1)))) (f 1 0)", "y stays positive and x"),
    ("fl: (define (f n) (if (= n 1) 0 (f (* n 2)))) (f 3)", "n stays at least 2, so"),
    (
        "fl: (define (zero? x) (= x 0)) (define (less x) (- x 1))
         (define (f n) (if (zero? n) 1 (* n (f (less n))))) (f -1)",
        "n stays negative, so",
    ),
    (
        "fl: (letrec ((even (lambda (n) (if (= n 0) #t (odd (- n 1)))))
                      (odd (lambda (n) (if (equal? n 0) #f (even (- n 1)))))) (even -5))",
        "n stays negative, so",
    ),
    (
        "fl: (define (fib n) (cond ((= n 0) 0) ((= n 1) 1) (else (+ (fib (- n 1)) (fib (- n 2))))))
         (fib -1)",
        "n stays negative, so",
    ),
    (
        "fl: (define (a m n)
           (cond ((= m 0) (+ n 1)) ((= n 0) (a (- m 1) 1)) (else (a (- m 1) (a m (- n 1))))))
         (a 2 -1)",
        "n stays negative and m stays 2, so",
    ),
    (
        "fl: (define (f n k) (if (= n 0) (k 1) (f (- n 1) (lambda (v) (k (* n v))))))
         (f -1 (lambda (v) v))",
        "n stays negative, so",
    ),
    (
        "fl: (define (f n s) (if (= n 0) s (if (= (rem n 1000) 7) (f (- n 1) (+ s 1)) (f (- n 1) s))))
         (f -1 0)",
        "n stays negative, so",
    ),
    (
        "fl: (define (f up? n) (if (= n 0) 0 (if up? (f #f (+ n 3)) (f #t (- n 2))))) (f #t 1)",
        "after every 2 calls n is",
    ),
    ("fl: ((rec f (lambda (n) (if (= n 0) 0 (+ n (f (- n 1)))))) -1)", "n stays negative, so"),
    (
        "fl: (define (z f) ((lambda (x) (f (lambda (v) (x x v)))) (lambda (x) (f (lambda (v) (x x v))))))
         (z (lambda (self n) (if (= n 0) 1 (* n (self (- n 1))))) -1)",
        "n stays negative, so",
    ),
    (
        "flavar: (let ((calls (cell 0)))
           (letrec ((f (lambda (n) (begin (:= calls (+ (^ calls) 1)) (if (= n 0) 0 (f (- n 1)))))))
             (f -1)))",
        "",
    ),
    (
        "hoopla: (send f (object (method f (self n) (if (send = n 0) 1 (send * n (send f self (send - n 1)))))) -1)",
        "n stays negative, so",
    ),
    ("plai: {rec {f {fun {n} {if0 n 1 {* n {f {- n 1}}}}}} {f -1}}", "n stays negative, so"),
    ("plai: {with {f {fun {f} {fun {n} {if0 n 1 {{f f} {- n 1}}}}}} {{f f} -1}}", "n stays negative"),
    ("plai: {{bindcc a a} {bindcc b b}}", "nothing can fail, and no value can reach the end"),
    ("plai: {with {w {fun {x} {fun {k} {{x x} {fun {v} {k v}}}}}} {{w w} w}}", "nothing can fail"),
    ("iswim: letrec f = \\n. if n = 0 then 1 else n * f (n - 1) in f (-1)", "n stays negative, so"),
    ("iswim: letrec f = \\⟨n, a⟩. if n = 0 then a else f ⟨n - 1, a * n⟩ in f ⟨-1, 1⟩", "part 1 of"),
    (
        "iswim: newvar x := 1 in while val x != 0 do x := val x + 1",
        "the content of x stays positive, so",
    ),
];

#[test]
fn endless_recursions_are_proved_under_each_way_of_passing() {
    let mut failures = Vec::new();
    for (text, start) in ENDLESS {
        for passing in PASSINGS {
            let found = evidence(text, &Options::new().passing(passing));
            if found.starts_with("no proof")
                || passing == Passing::Value && !found.starts_with(start)
            {
                failures.push(format!("{text} by {passing:?}: {found}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn so_are_they_by_denotation_under_dynamic_scope_and_through_a_lazy_combinator() {
    let text = format!("fl: {FACTORIAL} (f -1)");
    let dynamic = Options::new().passing(Passing::Value).scope(Scope::Dynamic);
    assert_eq!(evidence(&text, &dynamic), "n stays negative, so the recursion at 1:34 never ends");
    let by_denotation = evidence(&text, &Options::new().passing(Passing::Denotation));
    assert!(by_denotation.ends_with("needs its own value"), "{by_denotation}");
    let lazy = "fl: (define (y f) ((lambda (x) (f (x x))) (lambda (x) (f (x x)))))
        (y (lambda (self n) (if (= n 0) 1 (* n (self (- n 1))))) -1)";
    assert!(evidence(lazy, &Options::new()).starts_with("n stays negative"));
}

#[test]
fn a_recursion_that_ends_in_any_way_is_not_called_bottom() {
    for text in [
        "fl: (define (f n) (if (= n 0) 1 (f (- n 1)))) (f 3000)",
        "fl: (define (f n) (if (= n 0) 1 (f (- n 2)))) (f 6000)",
        "fl: (define (f n) (if (= (/ 7 (+ n 3000)) 99) 1 (f (- n 1)))) (f -1)",
        "fl: (define (f n) (if (= (rem n 3000) -2999) 1 (f (- n 1)))) (f -1)",
        "fl: (define (f n) (if (= (* n n) 9000000) (car n) (f (- n 1)))) (f -1)",
        "fl: (define (f n x) (if (pair? x) (f (+ n 1) (if (< n 3000) (cons n x) n)) 0)) (f 0 (list 1))",
        "fl: (define (f x) (if (null? x) 0 (f (cdr x))))
         (define (g n) (if (= n 0) nil (cons 0 (g (- n 1))))) (f (g 3000))",
        "flavar: (label k (letrec ((f (lambda (n) (if (< n 3000) (f (+ n 1)) (jump k n))))) (f 0)))",
        "flavar: (handle e (lambda (v) v) ((rec f (lambda (n) (if (< n 3000) (f (+ n 1)) (raise e n)))) 0))",
        "plai: {with {b {newbox 3000}}
           {rec {f {fun {n} {if0 {setbox b {- {openbox b} 1}} n {if0 {- n 3000} n {f {+ n 1}}}}}} {f 0}}}",
        "plai: {{bindcc a a} {fun {x} x}}",
    ] {
        for passing in PASSINGS {
            let outcome = run(text, &Options::new().passing(passing));
            assert!(outcome.bottom().is_none(), "{text} by {passing:?}: {outcome}");
        }
    }
}

#[test]
fn two_names_for_one_cell_are_not_taken_for_two_cells() {
    let text = "flavar: (define (f n a b)
        (begin (:= a 0) (:= b 1) (if (= (^ a) 1) n (f (+ n 1) a (if (< n 3000) b a)))))
        (f 0 (cell 0) (cell 0))";
    assert_eq!(run(text, &Options::new().passing(Passing::Need)).to_string(), "3001");
}

#[test]
fn there_is_no_proof_under_a_depth_or_of_a_recursion_that_writes_or_calls_rust() {
    let is_unknown = |outcome: Outcome| matches!(outcome.bottom(), Some(Bottom::Unknown(_)));
    let factorial = meaning(&format!("fl: {FACTORIAL} (f -1)"), &Options::new());
    assert!(is_unknown(factorial.approximant(5_000).at(&Input::new())));
    assert!(is_unknown(run("iswim: letrec f = \\n. f (!(n + 1)) in f 0", &Options::new())));
    let host = Options::new().passing(Passing::Value).primitive("host", 1, |x| Ok(x[0].clone()));
    assert!(is_unknown(run("fl: (define (f n) (f (host (+ n 1)))) (f 0)", &host)));
}

#[test]
fn a_part_of_a_lazy_answer_is_proved_only_if_it_leaves_the_store_alone() {
    let pure = format!("fl: {FACTORIAL} (pair (f -1) (f 3))");
    assert_eq!(run(&pure, &Options::new()).to_string(), "<⊥, 6>");
    let counting =
        "flavar: (define c (cell 0)) (define (f) (begin (:= c (+ (^ c) 1)) (f))) (pair (f) (^ c))";
    let outcome = run(counting, &Options::new().passing(Passing::Need));
    assert_eq!(outcome.to_string(), "<unknown, unknown>");
}

#[test]
fn more_fuel_gives_the_same_proof() {
    let factorial = meaning(&format!("fl: {FACTORIAL} (f -1)"), &Options::new());
    let at = |fuel| factorial.within(Budget::new().fuel(fuel)).at(&Input::new()).to_string();
    assert!(at(50_000).starts_with("diverges"));
    assert_eq!(at(50_000), at(1 << 40));
}

#[test]
fn two_factorials_are_compared_on_the_negative_numbers_too() {
    let program =
        |definition| meaning(&format!("fl: (fl (x) (f x) {definition})"), &Options::new());
    let compared = |other| Equivalence::new().check(&program(FACTORIAL), &program(other));
    let guarded = compared("(define (f n) (if (<= n 0) 1 (* n (f (- n 1)))))");
    let [left, right] = guarded.witness().expect("they differ").outcomes() else {
        panic!("two sides")
    };
    assert!(left.to_string().starts_with("diverges: n stays negative") && right.to_string() == "1");
}
