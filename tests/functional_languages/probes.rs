//! What a check can tell apart in the kernel's languages, and what it must not.

use kleene::check::{Observation, Sample, Sampling};
use kleene::fl::{self, Dialect};
use kleene::kernel::{Input, Options, Outcome, Passing};
use kleene::lambda::{self, Term};
use kleene::{Answer, Budget, Equivalence, Meaning, iswim};

type Denoted = Meaning<Input, Outcome>;

/// The machine's meaning of an Iswim text, or of one of FLAVAR!, and the textbook's.
fn meanings(text: &str, passing: Passing) -> [Denoted; 2] {
    let options = Options::new().passing(passing);
    [options.clone(), options.textbook()].map(|options| match text.starts_with('(') {
        true => fl::meaning_with(&fl::parse_as(Dialect::Flavar, text).unwrap(), &options).unwrap(),
        false => iswim::meaning_with(&iswim::parse(text).unwrap(), &options).unwrap(),
    })
}

/// Finds a witness that mentions `expected`, and replays it on the machine and on the textbook meaning.
#[track_caller]
fn differ_by(passing: Passing, left: &str, right: &str, expected: &str) {
    let (left, right) = (meanings(left, passing), meanings(right, passing));
    let verdict = Equivalence::new().check(&left[0], &right[0]);
    let witness = verdict.witness().unwrap_or_else(|| panic!("{verdict}"));
    let input = witness.input();
    assert!(input.describe().contains(expected), "{verdict}");
    for (a, b) in left.iter().zip(&right) {
        let outcomes = [a.at(input), b.at(input)];
        assert_eq!(outcomes[0].refines_to(&outcomes[1]), Some(false), "{verdict}");
        assert_eq!(outcomes[0].describe(), witness.outcomes()[0].describe());
        assert_eq!(outcomes[1].describe(), witness.outcomes()[1].describe());
    }
}

#[track_caller]
fn differ(left: &str, right: &str, expected: &str) {
    differ_by(Passing::Value, left, right, expected);
}

#[test]
fn procedures_meet_lists_of_each_length_and_trees() {
    let fifth = "(lambda (l) (null? (cdr (cdr (cdr (cdr (cdr l)))))))";
    differ(
        fifth,
        &fifth.replace("(null?", "(and? #f (null?").replace("l)))))))", "l))))))))"),
        "[",
    );
    let tips = "letrec n ≡ λt. sumcase t of (λv. 1, λ⟨l, r⟩. n l + n r, λ⟨l, r⟩. n l + n r) in n";
    differ(tips, &tips.replace("n r) in", "n l) in"), "@2 <");
}

#[test]
fn the_search_solves_for_an_argument_and_for_the_number_of_a_probe() {
    differ("(fl (x) (= (- (* 9 x) 4) 700007))", "(fl (x) (< x x))", "77779");
    differ("λx. 17 × x = 1700051", "λx. x < x", "100003");
    differ("(fl (l) (equal? l '(52 9)))", "(fl (l) #f)", "[52, 9]");
}

#[test]
fn probes_raise_and_handle() {
    differ("(lambda (f) (trap late (lambda (x) 5) (f 0)))", "(lambda (f) (f 0))", "raises `late`");
    differ("(lambda (x) (raise up 1))", "(lambda (x) (raise up 2))", "of `up`");
    differ("(lambda (x) (begin (raise up 1) 0))", "(lambda (x) (raise up 1))", "under a trap");
}

#[test]
fn probes_return_twice() {
    let once = "λf. let seen ≡ mkref 0 in let v ≡ f 0 in (seen := val seen + 1; val seen × 3)";
    differ(once, "λf. (f 0; 3)", "later 100");
}

#[test]
fn probes_alias_cells_and_variables_and_find_aliases() {
    differ("λa b. (a := 3; b := 4; val a)", "λa b. (a := 3; b := 4; 3)", "a cell");
    differ("λa b. (a := 3; b := 3; a =ref b)", "λa b. (a := 3; b := 3; true)", "second cell");
    differ("let r ≡ mkref 7 in r :: r :: nil", "mkref 7 :: mkref 7 :: nil", "one cell");
    let [read, known] =
        ["p", "3"].map(|v| format!("(lambda (p q) (begin (set! p 3) (set! q 4) {v}))"));
    differ_by(Passing::Reference, &read, &known, "twice");
}

#[test]
fn no_probe_tells_equivalent_programs_apart() {
    let pairs = [
        ("(lambda (f) (f (handle up (lambda (y) y) (raise up 3))))", "(lambda (f) (f 3))"),
        ("(lambda (f) (let ((c (cell 4))) (begin (f 0) (^ c))))", "(lambda (f) (begin (f 0) 4))"),
        ("(lambda (f) (letrec ((x (f 0)) (g (lambda (y) x))) (g x)))", "(lambda (f) (f 0))"),
        (
            "(let* ((a (cell 1)) (b (cell 1))) (list a b a))",
            "(let* ((b (cell 1)) (a (cell 1))) (list a b a))",
        ),
    ];
    for (left, right) in pairs {
        for passing in [Passing::Value, Passing::Need] {
            for budget in [Budget::new(), Budget::new().depth(4)] {
                let ([left, _], [_, right]) = (meanings(left, passing), meanings(right, passing));
                let sampling = Sampling::new().samples(300).budget(budget);
                let verdict = Equivalence::new().sampling(sampling).check(&left, &right);
                assert_eq!(verdict.answer(), Answer::Agree, "by {passing:?}: {verdict}");
            }
        }
    }
}

#[test]
fn a_program_that_desugars_to_too_many_parts_is_refused() {
    let program = fl::parse(&format!("(list {})", "equal? ".repeat(60_000))).unwrap();
    assert!(fl::meaning(&program).unwrap_err().to_string().contains("2,000,000 parts"));
}

#[test]
fn a_binder_is_renamed_past_every_name_that_it_would_capture() {
    let names = ["x".into(), "x'".into(), "x''".into()]
        .into_iter()
        .chain((0..40).map(|n| format!("x_{n}")));
    let body = names.map(Term::variable).reduce(Term::applied_to).unwrap();
    let term = lambda::parse("λr. λx. x r").unwrap().applied_to(body.clone());
    let outcome = lambda::meaning(&term).unwrap().at(&vec![]);
    let expected = Term::abstraction("x_40", Term::variable("x_40").applied_to(body));
    assert_eq!(outcome.value(), Some(&expected));
}

#[test]
fn the_search_ends_a_list_where_a_constant_does() {
    let meaning = |text| fl::meaning(&fl::parse(text).unwrap()).unwrap();
    let (needle, never) = (meaning("(fl (l) (equal? l '(27 -1 8 28 18)))"), meaning("(fl (l) #f)"));
    for seed in 0..4 {
        let check = Equivalence::new().sampling(Sampling::new().seed(seed));
        assert_eq!(check.check(&needle, &never).answer(), Answer::Differ, "seed {seed}");
    }
}

#[test]
fn what_a_failing_part_does_to_the_store_is_no_difference() {
    let pair = |first: &str| {
        meanings(&format!("(let ((c (cell 0))) (pair {first} (^ c)))"), Passing::Need)
    };
    let check = Equivalence::new().sampling(Sampling::quick());
    // By need, only the machine proves that `(rec x x)` is ⊥.
    for (failure, semantics) in [("(error a)", 0), ("(error a)", 1), ("(rec x x)", 0)] {
        let (left, right) = (pair(&format!("(begin (:= c 1) {failure})")), pair(failure));
        let verdict = check.check(&left[semantics], &right[semantics]);
        assert_eq!(verdict.answer(), Answer::Agree, "{failure}");
    }
    assert_eq!(check.check(&pair("(begin (:= c 1) 5)")[0], &pair("5")[0]).answer(), Answer::Differ);
}
