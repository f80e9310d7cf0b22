//! HOOPLA.

use kleene::fl::Dialect::Hoopla;

use super::language;

#[test]
fn literals_are_objects() {
    let sends = [
        ("+ 7 2", "9"),
        ("- 7 2", "5"),
        ("* 7 2", "14"),
        ("/ 7 2", "3"),
        ("rem 7 2", "1"),
        ("= 7 2", "false"),
        ("!= 7 2", "true"),
        ("< 7 2", "false"),
        ("<= 7 7", "true"),
        ("> 7 2", "true"),
        (">= 2 7", "false"),
        ("not? #t", "false"),
        ("and? true false", "false"),
        ("or? #f #t", "true"),
        ("if-true #t (lambda () 'yes) (lambda () 'no)", "'yes"),
        ("if-false #t (lambda () 'yes) (lambda () #u)", "unit"),
        ("sym=? 'a 'a", "true"),
        ("+ 7 #t", "error:not-an-integer"),
        ("fly 7", "error:no-such-method"),
    ];
    for (message, answer) in sends {
        language(Hoopla).check(&[(&format!("(program (send {message}))"), answer)]);
    }
}

#[test]
fn the_first_object_wins_and_self_is_the_whole_receiver() {
    let [one, two] = [1, 2].map(|n| format!("(method n (self) {n})"));
    language(Hoopla).check(&[
        (&format!("(send n (object-compose {one} {two}))"), "1"),
        (&format!("(send ask (object {two} (object {one} (method ask (me) (send n me)))))"), "2"),
        (&format!("(send n (send + (object {two} 30) 4))"), "2"),
        ("(send n (null-object))", "error:no-such-method"),
        ("(object (method b (self) 1) (method a (self x) x))", "{a = procedure, b = procedure}"),
    ]);
}

#[test]
fn classes_procedures_and_branches_are_sends() {
    let counter = "(program (send count (send next (send next (send make counter 5))))
        (define counter (class (n)
          (method count (self) n)
          (method next (self) (send make counter (send + n 1))))))";
    let power = "(program (power 10) (define power (lambda (n) (if (send = n 0) 1 (send * 2 (power (send - n 1)))))))";
    language(Hoopla).check(&[
        (counter, "7"),
        (power, "1024"),
        ("(let ((x 2) (f (lambda (p q) (send - p q)))) (send call f x 5))", "-3"),
        ("(if 0 1 2)", "error:no-such-method"),
    ]);
}
