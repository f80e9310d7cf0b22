//! Large programs, long runs and small budgets.

use kleene::domain::Limit;
use kleene::fl::Dialect::{Fl, FlBang, Flavar};
use kleene::fl::{self, Exp, Expression, Program};
use kleene::kernel::{Input, Options, Scope};
use kleene::syntax::Problem;
use kleene::{Bottom, Budget};

use super::{Setting, brief, language};

#[test]
fn recursion_a_million_deep_works() {
    let meaning = language(FlBang)
        .meaning("(fl (n) ((rec f (lambda (k) (if (= k 0) 0 (+ 2 (f (- k 1)))))) n))");
    assert_eq!(meaning.at(&[1_000_000].into()).to_string(), "2000000");
}

#[test]
fn tail_calls_take_constant_memory() {
    let counting = |step| format!("(fl (n) ((rec f (lambda (k) (if (= k 0) 'done {step}))) n))");
    let dynamic = Setting(FlBang, Options::new().scope(Scope::Dynamic));
    for (setting, text) in [
        (language(Fl), counting("(f (- k 1))")),
        (language(FlBang), counting("(label out (begin (cell k) (f (- k 1))))")),
        (language(Flavar), counting("(begin (set! k (- k 1)) (f k))")),
        (dynamic, "(fl (n) (f n) (define f (lambda (k) (if (= k 0) 'done (f (- k 1))))))".into()),
    ] {
        let meaning = setting.meaning(&text).within(Budget::new().memory(512 << 10));
        assert_eq!(brief(&meaning.at(&[40_000].into())), "'done", "for {text}");
    }
}

#[test]
fn growth_without_end_names_the_limit_that_stops_it() {
    let stop = |text, budget| {
        language(FlBang).meaning(text).within(budget).at(&Input::new()).bottom().cloned()
    };
    let small = Budget::new().fuel(2_000_000);
    let climbing = "((rec f (lambda (n) (if (= n 1000000000000) 0 (+ 1 (f (+ n 1)))))) 0)";
    assert_eq!(stop(climbing, small), Some(Bottom::Unknown(Limit::Fuel)));
    assert_eq!(stop(climbing, Budget::new().memory(1 << 20)), Some(Bottom::Unknown(Limit::Memory)));
    assert_eq!(
        stop("((rec f (lambda (n) (f (* n n)))) 3)", small),
        Some(Bottom::Unknown(Limit::Fuel))
    );
    let huge_answer = "((rec f (lambda (n x) (if (= n 0) x (f (- n 1) (pair x x))))) 99 0)";
    assert_eq!(stop(huge_answer, small), Some(Bottom::Unknown(Limit::Fuel)));
}

#[test]
fn more_fuel_never_changes_a_known_answer() {
    let meaning =
        language(FlBang).meaning("((rec f (lambda (n) (if (= n 0) nil (cons n (f (- n 1)))))) 3)");
    let at = |fuel| brief(&meaning.within(Budget::new().fuel(fuel)).at(&Input::new()));
    let mut answers: Vec<_> = (0..3_000).step_by(7).map(at).collect();
    answers.dedup();
    assert_eq!(answers, ["unknown", "[3, 2, 1]"]);
}

#[test]
fn length_is_not_nesting() {
    let many = "1 ".repeat(30_000);
    let list = language(FlBang).meaning(&format!("(list {many})")).at(&Input::new());
    assert_eq!(list.value().and_then(|list| list.elements()).map(|all| all.len()), Some(30_000));
    let definitions: String =
        (0..10_000).map(|k| format!("(define x{k} (+ x{} 1))", k + 1)).collect();
    for (text, answer) in [
        (format!("(begin {many} 2)"), "2"),
        (format!("((rec f (lambda (x) f)) {many})"), "procedure"),
        (format!("x0 {definitions} (define x10000 0)"), "10000"),
    ] {
        assert_eq!(language(FlBang).meaning(&text).at(&Input::new()).to_string(), answer);
    }
}

#[test]
fn deep_nesting_works_up_to_a_limit_and_is_then_refused() {
    let nested = |depth| format!("{}0{}", "(+ 1 ".repeat(depth), ")".repeat(depth));
    language(Fl).check(&[(&nested(1_900), "1900")]);
    assert_eq!(fl::parse(&nested(50_000)).unwrap_err().problem(), &Problem::TooDeep);
    let built = (0..50_000).fold(Expression::new(Exp::Unit), |e, _| Exp::List(vec![e]).into());
    assert_eq!(
        fl::meaning(&Program::new(Fl, ["x"], built)).unwrap_err().problem(),
        &Problem::TooDeep
    );
}
