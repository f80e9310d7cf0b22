//! Control points and exceptions.

use kleene::fl::Dialect::FlBang;

use super::language;

#[test]
fn a_jump_goes_to_its_label() {
    language(FlBang).check(&[
        ("(* 2 (label out (+ 100 (jump out 4))))", "8"),
        ("(label out (list (jump out 'left) (jump out 'right)))", "'left"),
        ("(jump 3 (error value))", "error:not-a-control-point"),
        ("(label out (out 1))", "error:not-a-procedure"),
        ("(label out out)", "continuation"),
        ("(- 10 (cwcc (lambda (k) (* 100 (k 3)))))", "7"),
        ("(call-with-current-continuation procedure?)", "true"),
    ]);
}

#[test]
fn a_label_can_be_entered_again_and_keeps_the_store() {
    let again = "(let ((k (cell 0)) (seen (cell nil)))
        (let ((x 'x) (n (label here (begin (:= k here) 0))) (y 'y))
          (begin (:= seen (cons (list x n y) (^ seen)))
                 (if (< n 2) (jump (^ k) (+ n 1)) (^ seen)))))";
    language(FlBang).check(&[(again, "[['x, 2, 'y], ['x, 1, 'y], ['x, 0, 'y]]")]);
}

#[test]
fn trap_resumes_and_handle_terminates() {
    language(FlBang).check(&[
        ("(trap e (* 2) (+ 1 (raise e 10)))", "21"),
        ("(handle e (* 2) (+ 1 (raise e 10)))", "20"),
        ("(raise lost 1)", "error:lost"),
        ("(trap e 5 (error body))", "error:not-a-procedure"),
        ("(handle divide-by-zero (+ 1) (/ 1 0))", "error:divide-by-zero"),
        ("(let ((e 1)) (trap e (+ e) (raise e e)))", "2"),
    ]);
}

#[test]
fn handlers_are_found_dynamically() {
    let nested = |form| {
        format!("(trap b (+ 100) ({form} a (lambda (x) (raise b x)) (trap b (+ 20) (raise a 3))))")
    };
    language(FlBang).check(&[
        (&nested("trap"), "23"),
        (&nested("handle"), "103"),
        ("((trap e (+ 1) (lambda () (raise e 0))))", "error:e"),
        ("(trap e (+ 1) (raise e (label k (trap e (+ 50) (jump k 0)))))", "1"),
    ]);
}
