//! Random recursions: none is called ⊥ and then finishes.

use fastrand::Rng;
use kleene::domain::Proof;
use kleene::kernel::{Input, Options, Passing, Scope};
use kleene::{Bottom, Budget};

use super::random::seeds;
use super::recursions::{PASSINGS, meaning};

/// Expands the capital letters of a template. Many of the recursions that it writes end, in a value,
/// an error or a jump, only after hundreds of calls, so that a wrong proof of one is found out.
fn expand(rng: &mut Rng, template: &str, depth: usize) -> String {
    let expand = |letter| {
        let (plain, nested): (&[&str], &[&str]) = match letter {
            'V' => (&["x", "x", "y"], &[]),
            'R' => (&["<", "<=", ">", ">=", "=", "=", "=", "!="], &[]),
            'K' => return rng.i32(-4..=5).to_string(),
            'N' => return rng.i32(-1200..=1200).to_string(),
            'E' => (
                &["V", "V", "K", "N", "(+ V K)"],
                &[
                    "(+ E E)",
                    "(- E E)",
                    "(* K V)",
                    "(/ E K)",
                    "(rem E K)",
                    "(rem V N)",
                    "(/ N (- V N))",
                    "(if T E E)",
                    "(^ c)",
                    "(^ d)",
                    "v",
                    "(next V)",
                    "(trap e next (raise e E))",
                ],
            ),
            'T' => (
                &["(R V N)", "(= V N)", "(R V K)", "(R x y)"],
                &[
                    "(R E E)",
                    "(R (* V V) (* N N))",
                    "(scand T T)",
                    "(or? T T)",
                    "(not? T)",
                    "(equal? E N)",
                    "(= (rem V K) K)",
                    "(R (^ c) N)",
                    "(R v N)",
                    "(integer? z)",
                    "(pair? z)",
                    "(equal? z #t)",
                    "(cell=? c d)",
                ],
            ),
            'Z' => (
                &["z", "z", "z", "#t", "V"],
                &[
                    "(cons V z)",
                    "(lambda (u) z)",
                    "(if T Z Z)",
                    "(not? (equal? z #t))",
                    "c",
                    "(cdr z)",
                ],
            ),
            'A' => (
                &["(+ x K) y", "(- x 1) (+ y x)", "(+ x K) (+ y K)", "(+ x 1) y"],
                &["E E", "(+ x K) E", "y (+ x K)", "(+ x y) (+ y K)", "x y"],
            ),
            'C' => (
                &["(f A Z)", "(f A Z)", "(g A Z)", "(+ 1 (f A Z))"],
                &[
                    "(if T C C)",
                    "(if (= V N) X C)",
                    "(+ C C)",
                    "(let ((x E)) C)",
                    "(begin S C)",
                    "(begin S S C)",
                    "(label k (if T (jump k 0) C))",
                    "(handle e (lambda (u) C) (if T (raise e 0) C))",
                ],
            ),
            'S' => (
                &["(:= c (+ (^ c) K))", "(set! v (+ v K))", "(:= d E)", "E"],
                &[
                    "(if (= V N) (set! d c) #u)",
                    "(set! x (+ x K))",
                    "(if (= V N) (set! next -) #u)",
                ],
            ),
            'X' => {
                (&["0", "0", "x", "z", "(error no)", "(jump out x)", "(raise e y)", "(z 0)"], &[])
            }
            'B' => (&["(if T X C)", "(if T X C)", "(if T C X)", "(if T X (if T C C))", "C"], &[]),
            _ => return letter.to_string(),
        };
        let nests = depth > 0 && !nested.is_empty() && rng.bool();
        let choice = rng.choice(if nests { nested } else { plain }).unwrap();
        expand(rng, choice, depth - usize::from(nests))
    };
    template.chars().map(expand).collect()
}

const PROGRAM: &str =
    "flavar: (label out (let ((c (cell K)) (d (cell N)) (v K) (next (lambda (n) (+ n 1))))
    (letrec ((f (lambda (x y z) B)) (g (lambda (x y z) B))) (f (+ K N) E0 #f))))";

/// A closed term of procedures and continuations.
fn control(rng: &mut Rng, bound: usize, depth: usize) -> String {
    let choice = if depth == 0 { 0 } else { rng.usize(..6) };
    let mut part = |more| control(rng, bound + more, depth - 1);
    match choice {
        1 => format!("{{fun {{x{bound}}} {}}}", part(1)),
        2 => format!("{{bindcc x{bound} {}}}", part(1)),
        3.. => format!("{{{} {}}}", part(0), part(0)),
        _ if bound == 0 || rng.bool() => "{bindcc k k}".into(),
        _ => format!("x{}", rng.usize(..bound)),
    }
}

#[test]
fn no_recursion_is_called_bottom_and_then_finishes() {
    let (mut programs, mut proved, mut long, mut open) = (0, 0, 0, 0);
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let text = match seed % 16 {
            0 => format!("plai: {}", control(rng, 0, 4)),
            _ => expand(
                rng,
                &PROGRAM.replace("E0", ["K", "N"][seed as usize % 2]),
                seed as usize % 3 + 1,
            ),
        };
        let passing =
            if rng.u8(..20) == 0 { Passing::Denotation } else { PASSINGS[rng.usize(..4)] };
        let scope = if rng.u8(..12) == 0 { Scope::Dynamic } else { Scope::Static };
        let meaning = meaning(&text, &Options::new().passing(passing).scope(scope));
        let run = |budget| meaning.within(budget).at(&Input::new());
        programs += 1;
        let Some(bottom) = run(Budget::new().fuel(60_000)).bottom().cloned() else { continue };
        // Under a finite depth no proof is sought.
        let patient = run(Budget::new().depth(1 << 40).fuel(3_000_000));
        match (bottom, patient.bottom()) {
            (Bottom::Diverges(evidence), None) => {
                panic!("seed {seed}: {text} by {passing:?}, {scope:?}: {evidence}; but {patient}")
            }
            (Bottom::Diverges(evidence), _) => {
                proved += u64::from(evidence.proof() == Proof::RecurrentSet);
            }
            (Bottom::Unknown(_), None) => long += 1,
            (Bottom::Unknown(_), Some(_)) => open += 1,
        }
    }
    println!("{programs} programs: {proved} recurrent sets, {long} long runs, {open} left open");
    assert!(proved > programs / 10 && long > programs / 100, "the test has lost its force");
}
