//! The languages that are fuzzed: for each, where its cases come from and how one is run.

use std::fmt::Display;

use kleene::check::{LawTest, Meaning, Sampling};
use kleene::fl::Dialect;
use kleene::imp::{Conjecture, Feature, Generator, Semantics, Specification, Start};
use kleene::kernel::{Input, Options, Outcome, Passing, Scope};
use kleene::lambda::Strategy;
use kleene::syntax::SyntaxError;
use kleene::{Budget, Equivalence, Int, State, el, fl, imp, iswim, lambda, plai, postfix};
use quickcheck::{Arbitrary, Gen};

use super::examine::{Report, exercise, refusal};

pub struct Language {
    pub name: &'static str,
    /// That of its files in `examples/programs`.
    pub extension: &'static str,
    /// A random program, as text.
    pub random: fn(&mut Gen) -> String,
    /// Programs in spellings that the printer does not write.
    pub phrases: &'static [&'static str],
    /// More tokens for the dictionary.
    pub words: &'static str,
    pub exercise: fn(&str) -> Report,
}

const LITTLE: Budget = Budget::new().fuel(50_000).memory(1 << 22);
const FEW: Sampling = Sampling::new().samples(4).budget(LITTLE);

const IMP_WORDS: &str = "begin end fi od done WHILE DO IF THEN ELSE int += -= *= ++ -- == <> && || ~ \
    % × · ÷ ≤ ¬ ∧ ⇒ <=> → -> □ [] ▷ |> ∥ par ∀ ∃ forall exists lower upper catch catchin with \
    assert assume invariant inv variant pre post @ {{ }} ->> ==> implies /\\ \\/ :: : & | print input var let \
    bool True mod elif endif endw try throw program is (* *) [1,2] proc fun function void call return main \
    f( f(x) f(;x) A[] endproc";

/// A row for a member of the FL family.
macro_rules! dialect {
    ($name:literal, $dialect:expr, $($phrase:expr),*) => {
        Language {
            name: $name,
            extension: $name,
            random: |g| fl::Program::arbitrary_in($dialect, g).to_string(),
            phrases: &[$($phrase),*],
            words: FL_WORDS,
            exercise: |text| {
                let parse = |text: &str| fl::parse_as($dialect, text);
                exercise(text, parse, |p| on_kernel(text, |o| fl::meaning_with(p, o)))
            },
        }
    };
}

const FL_WORDS: &str = "#t #f #u flk primop proc call rec symbol quote error list scand scor begin \
    letrec let* define else car cdr cons nil null null? equal? sym=? bool=? not? pair? procedure?";

const FL_DATA: &str = "(fl () (let* ((s '(a (1 #t))) (t (cons 2 s))) (cond ((f s t) 'same) (else t))) \
    (define (f x y) (let loop ((k 3)) (scor (equal? x y) (scand (> k 0) (loop (- k 1)))))))";
const FL_RECORDS: &str = "(fl () (with-fields (a) (rename ((b a)) (restrict (b) (override \
    (record (b 1)) (conceal (c) (recordrec (c (lambda () (d))) (d (lambda () 2))))))) (select a a)))";
const FL_PUBLISHED: &str = "(fl () (app (lam x (f not (prim int? x))) (sym a)) \
    (def (f proc b) (recur go ((n 3)) (if (@= n 0) ((abs (p) (proc p)) b) (go (@% n 2))))))";
const FL_CONTROL: &str = "(fl () (let ((c (cell 0))) (handle e (lambda (v) (^ c)) (trap e (lambda (v) \
    (:= c v)) (label k (begin (raise e (cwcc (lambda (r) (r 1)))) (jump k (cell=? c c))))))))";

pub const LANGUAGES: &[Language] = &[
    Language {
        name: "imp",
        extension: "imp",
        random: random_command,
        phrases: &[
            "int x, y; while (x != 0) { x--; if (x % 2 == 0) y += A[x]; else { y *= 2; } } // C",
            "WHILE x > 0 DO x := x - 1; IF x = 2 THEN y := 1; z := 2 ELSE SKIP FI END /* closed */",
            "begin x, y := y, x; repeat x := x − 1; !x until x ≤ 0; end # last",
            "int f(int n, A[]) { if (n < 1 || !f(n - 1, A)) return A[0] > 0; p(); return f(n > 2, A) + n; } void p() { y++; } int main() { return f(x, B); }",
            "function f(a: integer; r, A): bool; var t: int; begin try return catch f := t end end f;\nproc p is (f(x; y, B); call p); while x do p",
        ],
        words: IMP_WORDS,
        exercise: imp_program,
    },
    Language {
        name: "specification",
        extension: "imp",
        random: |g| {
            let (p, q) = (imp::Assertion::arbitrary(g), imp::Assertion::arbitrary(g));
            let [open, close] = if bool::arbitrary(g) { ["{", "}"] } else { ["[", "]"] };
            format!("{open}{p}{close} {} {open}{q}{close}", random_command(g))
        },
        phrases: &[
            "{x >= 0} while (x > 0) { x--; } {forall i in 0 to x. A[i] = 0}",
            "pre n > 0\npost forall j, 0 <= j < n ==> A[j] = 0\nwhile n > 0 inv n >= 0 variant n do {n = 1} n-- end",
            "program p(a) is var b : bool; b := a > 0\nfor (i = 0; i < 2; i++) if b then print i elif a then A := [1] endif; assert b end",
            "fun f(n) { while i < n inv i <= n do (if i = 2 then return i; i++); assert i = n; return i } {x >= 0} y := f(x) + f(1) {y > 0}",
            "{{ X = 1 }} ->> {{ X > 0 }} do inv X > 0; X < 3 -> try let t := X in throw catch X++ end od {{ X = 3 }}",
        ],
        words: IMP_WORDS,
        exercise: |text| {
            exercise(text, str::parse, |s: &Specification| {
                Ok(s.check_with(imp::Arithmetic::new(), FEW))
            })
        },
    },
    Language {
        name: "schema",
        extension: "imp",
        random: |g| format!("$c; {} ≡ {}; $c", random_command(g), random_command(g)),
        phrases: &[
            "while $b do $c ≡ if $b then ($c; while $b do $c) else skip",
            "$x := $e; $y := $f ≡ $y := $f; $x := $e ≡ $x != $y, $x not in $f and $y not in $e",
            "newvar x := $e in $c; $d ≡ $d; $c ≡ $c independent of $d, $c does not assign $e",
            "x := $f; y := $e ≡ y := $g; x := $f ≡ $g is $e with $f for x",
        ],
        words: IMP_WORDS,
        exercise: imp_schemas,
    },
    Language {
        name: "postfix",
        extension: "postfix",
        random: |g| match bool::arbitrary(g) {
            true => random::<postfix::Program>(g),
            false => random::<postfix::Commands>(g),
        },
        phrases: &["#lang racket\n[POSTFIX 1 {dup #| twice |# exec} #;(pop) dup exec] ; ⊥"],
        words: "",
        exercise: postfix_text,
    },
    Language {
        name: "el",
        extension: "el",
        random: random::<el::Program>,
        phrases: &[],
        words: "",
        exercise: |text| {
            exercise(text, el::parse, |program| {
                Ok(el::meaning(program)?.within(LITTLE).at(&arguments(program.arity())))
            })
        },
    },
    dialect!("fl", Dialect::Fl, FL_DATA, FL_RECORDS, "(flk () (rec s (pair 1 (primop snd s))))"),
    dialect!("flbang", Dialect::FlBang, FL_DATA, FL_PUBLISHED, FL_RECORDS, FL_CONTROL),
    dialect!("flavar", Dialect::Flavar, FL_DATA, FL_PUBLISHED, FL_CONTROL),
    dialect!(
        "hoopla",
        Dialect::Hoopla,
        "(program (send get (send new c 1)) (define c (class (x) (object-compose (null-object) \
         (object (method get (self) (let ((y x)) (if #t (send + y 1) (lambda (z) 'z)))))))))"
    ),
    Language {
        name: "plai",
        extension: "plai",
        random: random::<plai::Program>,
        phrases: &[
            "{deffun {f x} {withcc k {k {f {- x 1}}}}} {with {b {newbox 1}} {seqn {setbox b 2} {f 3}}}",
            "{deffun {f a b} {if0 b {throw} {/ a b}}} \
             {with {{x 1} {g {fun {} 2}}} {with* {{y {g}}} {try {+ x y {f x 0}} catch {seqn 1 2 3}}}}",
        ],
        words: "refun rec if0 openbox set bindcc with* try catch throw /",
        exercise: |text| {
            exercise(text, plai::parse, |p| on_kernel(text, |o| plai::meaning_with(p, o)))
        },
    },
    Language {
        name: "iswim",
        extension: "iswim",
        random: random::<iswim::Expression>,
        phrases: &[
            "let <|a, b|> = <|1, \\x. x / 2|> in newvar r := a in while val r >= 0 do r := b (val r) - 1",
        ],
        words: "callcc throw error typeerror handle raise with mkexception letrec rec listcase sumcase of \
            mkref =ref nil readint readbool skip :: @ ! ¬ ⇒ ⇔ ∧ ∨ ≡ --",
        exercise: |text| {
            exercise(text, iswim::parse, |p| on_kernel(text, |o| iswim::meaning_with(p, o)))
        },
    },
    Language {
        name: "lambda",
        extension: "lambda",
        random: random::<lambda::Term>,
        phrases: &[
            "let id = \\x. x; two = λf x. f (f x) in two two id -- four",
            "+ = \\m\\n. m\n  n\nlet <= a b = b;\ndef go? n = n go? (\n+)\nmain := go? <=\n",
        ],
        words: "def main && == => ->",
        exercise: |text| {
            let strategy =
                one_of(text, [Strategy::Reduction, Strategy::NormalOrder, Strategy::Eager]);
            exercise(text, lambda::parse, |term| {
                Ok(strategy.meaning(term)?.within(LITTLE).at(&Vec::new()))
            })
        },
    },
];

fn random<T: Arbitrary + Display>(g: &mut Gen) -> String {
    T::arbitrary(g).to_string()
}

/// A way to run a case. It depends on the text alone, so that a saved case can be run again.
fn one_of<T: Copy, const N: usize>(text: &str, ways: [T; N]) -> T {
    ways[text.len() % N]
}

fn arguments(count: usize) -> Vec<Int> {
    [3, 0, -2, 7].into_iter().take(count).map(Int::from).collect()
}

fn random_command(g: &mut Gen) -> String {
    use Feature::{Arrays, Channels, Choice, Concurrency, Divergence, Failure, Input, Output};
    let features = [
        Divergence,
        Failure,
        Arrays,
        Output,
        Input,
        Choice,
        Concurrency,
        Channels,
        Feature::Procedures,
    ];
    let chosen = features.into_iter().filter(|_| g.choose(&[true, false, false]) == Some(&true));
    let command = chosen.fold(Generator::new(), Generator::with).command(g);
    match bool::arbitrary(g) {
        true => command.to_string(),
        false => command.printed().in_symbols().indented().to_string(),
    }
}

fn imp_program(text: &str) -> Report {
    use Semantics::{Continuation, Direct, Textbook, Transition};
    let semantics = one_of(text, [Direct, Textbook, Direct, Continuation, Direct, Transition]);
    let start = Start::from(State::from([("x", 3), ("y", -1), ("n", 5)])).with_input([2, 0]);
    exercise(text, imp::parse, |command| {
        let meaning = imp::Arithmetic::new().behaviour_by(semantics, command)?;
        Ok(meaning.within(LITTLE).at(&start))
    })
}

/// Two schemas and perhaps side conditions, with `≡` between them. They have no printer.
fn imp_schemas(text: &str) -> Report {
    let mut parts = text.splitn(3, '≡');
    let [left, right] = [(); 2].map(|()| parts.next().unwrap_or("skip"));
    let conjecture = Conjecture::equivalence(left, right)
        .and_then(|conjecture| parts.try_fold(conjecture, Conjecture::provided));
    match conjecture.map(|law| law.sampling(FEW).test(LawTest::new().cases(2)).to_string()) {
        Ok(_) => Report::Accepted,
        Err(error) => refusal(&error),
    }
}

/// A program is run. Bare commands are compared, which also runs the sequences that they leave.
fn postfix_text(text: &str) -> Report {
    let program = exercise(text, postfix::parse, |program| {
        Ok(postfix::meaning(program)?.within(LITTLE).at(&arguments(program.arity())))
    });
    if !matches!(program, Report::Refused(_)) {
        return program;
    }
    exercise(text, postfix::parse_commands, |commands| {
        let verdict = Equivalence::new().sampling(FEW).check(commands, commands);
        assert!(verdict.witness().is_none(), "commands differ from themselves");
        Ok(verdict)
    })
}

fn on_kernel(
    text: &str,
    meaning: impl Fn(&Options) -> Result<Meaning<Input, Outcome>, SyntaxError>,
) -> Result<Outcome, SyntaxError> {
    use Passing::{Denotation, Name, Need, Reference, Value};
    let scope = one_of(text, [Scope::Static, Scope::Static, Scope::Dynamic]);
    let passing = one_of(text, [Value, Name, Need, Reference, Denotation]);
    // Not every language has every way of passing arguments.
    let meaning = meaning(&Options::new().scope(scope).passing(passing))
        .or_else(|_| meaning(&Options::new()))?;
    let input = Input::from_iter(arguments(one_of(text, [0, 0, 1, 2]))).reading([2, 0]);
    Ok(meaning.within(LITTLE).at(&input))
}
