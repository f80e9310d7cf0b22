//! Procedures and primitives across the border with Rust.

use std::sync::Arc;

use kleene::fl::Dialect::{Fl, FlBang};
use kleene::kernel::{Fault, Input, Options, Outcome, Passing, Procedure, Value};
use kleene::{Equivalence, Int};

use super::{Setting, brief, language};

fn procedure(outcome: &Outcome) -> Procedure {
    outcome.value().and_then(Value::procedure).expect("a procedure").clone()
}

#[test]
fn a_procedure_can_be_applied_after_its_run_and_on_another_thread() {
    let power =
        procedure(&language(Fl).run("(rec p (lambda (b n) (if (= n 0) 1 (* b (p b (- n 1))))))"));
    let of_two = procedure(&power.apply([2.into()]));
    assert_eq!(
        std::thread::spawn(move || of_two.apply([10.into()]).to_string()).join().unwrap(),
        "1024"
    );
    assert_eq!(brief(&power.apply([2.into(), true.into()])), "error:not-an-integer");
}

#[test]
fn the_store_of_a_procedure_is_persistent() {
    let text =
        "(let ((c (cell 0))) (rec add (lambda (n) (begin (:= c (+ (^ c) n)) (pair (^ c) add)))))";
    let step = |add: &Procedure, n: i32| {
        let outcome = add.apply([n.into()]);
        let kleene::kernel::Shape::Tuple(parts) = outcome.value().unwrap().shape() else {
            panic!("a pair")
        };
        (parts[0].to_string(), parts[1].procedure().unwrap().clone())
    };
    let first = procedure(&language(FlBang).run(text));
    let (total, second) = step(&first, 5);
    assert_eq!([total, step(&second, 1).0, step(&first, 1).0], ["5", "6", "1"]);
}

#[test]
fn procedures_of_other_runs_and_of_rust_can_be_arguments() {
    let twice = procedure(&language(Fl).run("(lambda (f x) (f (f x)))"));
    let push = procedure(&language(FlBang).run("(cons 0)"));
    assert_eq!(twice.apply([push.into(), Value::list([1.into()])]).to_string(), "[0, 0, 1]");
    let refuse = Procedure::new(|_| Err(Fault::new("refused", "will not")));
    assert_eq!(brief(&twice.apply([refuse.into(), 0.into()])), "error:refused");
}

#[test]
fn an_added_primitive_receives_evaluated_arguments() {
    let sum = |arguments: &[Value]| {
        let elements =
            arguments[0].elements().ok_or(Fault::new("not-a-list", "expected a list"))?;
        Ok(elements
            .iter()
            .filter_map(|element| element.integer())
            .fold(Int::ZERO, |a, b| a + b)
            .into())
    };
    let apply = |arguments: &[Value]| {
        let outcome = arguments[0].procedure().expect("a procedure").apply([arguments[1].clone()]);
        Ok(outcome.value().expect("a value").clone())
    };
    for dialect in [Fl, FlBang] {
        Setting(dialect, Options::new().primitive("sum", 1, sum).primitive("at", 2, apply)).check(
            &[
                ("(sum (list (+ 1 1) (* 2 2) 3))", "9"),
                ("(primop sum (cons (sum '(1 2)) nil))", "3"),
                ("(sum 4)", "error:not-a-list"),
                ("(sum (list (error inner)))", "error:inner"),
                ("(let ((sum 1)) sum)", "1"),
                ("(let ((k 3)) (at (lambda (x) (* k x)) 5))", "15"),
            ],
        );
    }
}

#[test]
fn an_added_primitive_receives_components_that_have_effects_by_name() {
    let options =
        Options::new().passing(Passing::Name).primitive("same", 1, |all| Ok(all[0].clone()));
    let text = "(let ((p (record (r (list (^ (cell 1)) (^ (cell 2))))))) (same p))";
    Setting(FlBang, options).check(&[(text, "{r = [1, 2]}")]);
}

#[test]
fn ten_thousand_runs_that_build_cycles_leak_nothing() {
    let token = Arc::new(());
    let held = token.clone();
    let make = move |_: &[Value]| {
        let held = held.clone();
        Ok(Procedure::new(move |_| Ok((Arc::strong_count(&held) > 1).into())).into())
    };
    let text = "(fl (n) (let ((c (cell 0)) (t (make n))) (rec f (begin (:= c (list c t (lambda () f))) (lambda () c)))))";
    let meaning = Setting(FlBang, Options::new().primitive("make", 1, make)).meaning(text);
    let kept = meaning.at(&Input::from([0]));
    assert_eq!(Arc::strong_count(&token), 3, "an answer keeps its cycle alive");
    drop(kept);
    for n in 0..10_000 {
        assert!(meaning.at(&Input::from([n])).value().is_some());
    }
    let sampling = kleene::check::Sampling::quick();
    assert_eq!(
        Equivalence::new().sampling(sampling).check(&meaning, &meaning).answer(),
        kleene::Answer::Agree
    );
    assert_eq!(Arc::strong_count(&token), 2);
}
