//! Schemas of FL and its relatives, and their catalogue of laws and non-laws, after Turbak and
//! Gifford, chapters 6 to 9.

use super::Dialect::{Fl, FlBang, Flavar};
use super::{Dialect, Exp, arbitrary, library, meaning_with, parse_as};
use crate::check::law::{Catalogue, Risk};
use crate::check::{Conjecture, Law, Meaning};
use crate::lang::kernel::Passing::{Denotation, Name, Need, Reference, Value};
use crate::lang::kernel::generator::Productions;
use crate::lang::kernel::laws::{Parts, Syntax};
use crate::lang::kernel::{Input, Options, Outcome};
use crate::syntax::SyntaxError;

/// Both halves of the book's claims: where each law holds, and where it does not.
pub fn laws() -> Vec<Law> {
    [procedures(), arithmetic(), mechanisms(), data(), state(), control()].concat()
}

const INTEGERS: &str = "all are integers";
const TERMINATING: &str = "all are terminating integers";
const TOTAL: &str = "all are total integers";

#[rustfmt::skip]
fn procedures() -> Vec<Law> {
    let (fl, bang) = (Fl.by(Name), FlBang.by(Value));
    let beta = ["((lambda (x) $b[x]) $e)", "$b[$e]"];
    vec![
        fl.law("beta-by-name", beta, ""),
        Fl.by(Value).non_law("beta-by-value", beta, INTEGERS),
        bang.law("beta-value", beta, "$e is a numeral"),
        Flavar.by(Need).non_law("beta-by-need-with-state", beta, "all are integers, $b is total"),
        Flavar.by(Name).law("beta-by-name-with-state", beta, "$b is pure"),
        fl.non_law("eta", ["(lambda (x) ($f x))", "$f"], "$f is a function"),
        bang.law("eta-for-abstractions", ["(lambda (y) ((lambda (x) $b[x]) y))", "(lambda (x) $b[x])"], ""),
        bang.law("alpha", ["(lambda (x) $b[x])", "(lambda (y) $b[y])"], ""),
        fl.non_law("alpha-with-capture", ["(fl (y) (lambda (x) $b[(- x y)]))", "(fl (y) (lambda (y) $b[(- y y)]))"], ""),
        Fl.by(Value).dynamic().non_law("alpha-under-dynamic-scope", [
            "(let ((x 0)) (let ((f (lambda () $b[x]))) (let ((x $e)) (f))))",
            "(let ((x 0)) (let ((f (lambda () $b[x]))) (let ((y $e)) (f))))",
        ], TOTAL),
        Fl.by(Denotation).non_law("alpha-by-denotation", [
            "(let ((x 0)) ((let ((x $e)) (lambda (y) y)) $b[x]))",
            "(let ((x 0)) ((let ((z $e)) (lambda (y) y)) $b[x]))",
        ], TOTAL),
        Flavar.by(Reference).law("let-is-an-applied-lambda", [
            "(let ((x $e)) (begin (set! x $d) $b[x]))",
            "((lambda (x) (begin (set! x $d) $b[x])) $e)",
        ], INTEGERS),
        fl.law("rec-unfolds", [
            "(rec f (lambda (x) (if (scand (< 0 x) (< x 5)) (+ $b[x] (f (- x 1))) $e)))",
            "(lambda (x) (if (scand (< 0 x) (< x 5)) (+ $b[x] \
             ((rec f (lambda (x) (if (scand (< 0 x) (< x 5)) (+ $b[x] (f (- x 1))) $e))) (- x 1))) $e))",
        ], TERMINATING),
        bang.non_law("rec-unfolds-with-state", [
            "((rec f (begin $e (lambda (x) (if (= x 0) 0 (f 0))))) 1)",
            "((begin $e (lambda (x) (if (= x 0) 0 ((rec f (begin $e (lambda (x) (if (= x 0) 0 (f 0))))) 0)))) 1)",
        ], ""),
    ]
}

#[rustfmt::skip]
fn arithmetic() -> Vec<Law> {
    let (fl, bang) = (Fl.by(Name), FlBang.by(Value));
    let doubling = ["(+ $e $e)", "(* 2 $e)"];
    let commutation = ["(+ $e $d)", "(+ $d $e)"];
    vec![
        fl.law("doubling", doubling, ""),
        bang.non_law("doubling-with-state", doubling, INTEGERS),
        fl.law("addition-commutes", commutation, TERMINATING),
        fl.non_law("addition-commutes-with-divergence", commutation, INTEGERS),
        bang.non_law("addition-commutes-with-state", commutation, TERMINATING),
        bang.law("addition-commutes-without-interference", commutation, "all are integers, $d is total"),
        fl.non_law("equal-branches-merge", ["(if $p $e $e)", "$e"], "$p is a boolean"),
        fl.non_law("and-short-circuits", ["(and? $p $q)", "(scand $p $q)"], "all are booleans"),
    ]
}

#[rustfmt::skip]
fn mechanisms() -> Vec<Law> {
    let binding = ["(let ((x $e)) $b[x])"; 2];
    let sum = ["(let ((x $e)) (+ $d x))"; 2];
    let alias = ["(let ((y $e)) (let ((x y)) $b[x]))"; 2];
    let assigned = ["(let ((y $e)) (begin (let ((x y)) (set! x $d)) y))"; 2];
    let closure = ["(let ((x 0)) (let ((f (lambda () $b[x]))) (let ((x $e)) (f))))"; 2];
    vec![
        Fl.by(Name).law("need-is-name", binding, "the left runs by need"),
        Flavar.by(Name).non_law("need-is-name-with-state", binding, "$b is total, the left runs by need"),
        Flavar.by(Value).non_law("need-is-value-with-state", sum, "all are terminating, the left runs by need"),
        Fl.by(Name).law("value-is-name-when-total", binding, "all are total integers, the left runs by value"),
        Fl.by(Name).non_law("value-is-name", binding, "$b is a total integer, the left runs by value"),
        FlBang.by(Value).law("reference-is-value-without-assignment", alias, "the left runs by reference"),
        Flavar.by(Value).non_law("reference-is-value", assigned, "the left runs by reference"),
        Fl.by(Value).non_law("dynamic-scope-is-static", closure, "all are total, the left runs under dynamic scope"),
    ]
}

#[rustfmt::skip]
fn data() -> Vec<Law> {
    let (first, strict) = (["(fst (pair $e $d))", "$e"], Fl.by(Value));
    vec![
        Fl.by(Name).law("first-of-a-pair", first, ""),
        strict.non_law("first-of-a-strict-pair", first, ""),
        strict.law("override-prefers-the-second", [
            "(select m (override (record (m $a) (n $b)) (record (m $e))))",
            "$e",
        ], "$a and $b are total"),
        strict.law("override-associates", [
            "(override (override (record (m $a)) (record (m $b) (n $c))) (record (n $d)))",
            "(override (record (m $a)) (override (record (m $b) (n $c)) (record (n $d))))",
        ], ""),
        strict.non_law("override-commutes", [
            "(override (record (m $a)) (record (m $b)))",
            "(override (record (m $b)) (record (m $a)))",
        ], TOTAL),
    ]
}

#[rustfmt::skip]
fn state() -> Vec<Law> {
    let bang = FlBang.by(Value);
    vec![
        bang.law("right-unit", ["(let ((x $e)) x)", "$e"], ""),
        bang.law("let-associates", [
            "(let ((y (let ((x $e)) $b[x]))) $d[y])",
            "(let ((x $e)) (let ((y $b[x])) $d[y]))",
        ], INTEGERS),
        bang.law("fetch-after-allocation", ["(^ (cell $e))", "$e"], ""),
        bang.law("fetch-after-update", [
            "(let ((r (cell 0))) (begin (:= r $e) (^ r)))",
            "(let ((r (cell 0))) (begin (:= r $e) $e))",
        ], TOTAL),
        bang.law("update-after-update", [
            "(let ((r (cell 0))) (begin (:= r $e) (:= r $d) (^ r)))",
            "(let ((r (cell 0))) (begin (:= r $d) (^ r)))",
        ], TOTAL),
        bang.law("update-after-fetch", [
            "(let ((r (cell $e))) (begin (:= r (^ r)) $b[(^ r)]))",
            "(let ((r (cell $e))) $b[(^ r)])",
        ], ""),
        bang.law("distinct-cells-commute", [
            "(let ((r (cell 0)) (s (cell 0))) (begin (:= r $e) (:= s $d) (pair (^ r) (^ s))))",
            "(let ((r (cell 0)) (s (cell 0))) (begin (:= s $d) (:= r $e) (pair (^ r) (^ s))))",
        ], TOTAL),
        bang.non_law("a-cell-is-its-content", [
            "(let ((r (cell 0))) (let ((x (^ r))) (begin (:= r $e) x)))",
            "(let ((r (cell 0))) (begin (:= r $e) (^ r)))",
        ], TOTAL),
    ]
}

#[rustfmt::skip]
fn control() -> Vec<Law> {
    let bang = FlBang.by(Value);
    let trap = "(trap oops (lambda (x) $b[x]) (+ $e (raise oops $d)))";
    let handle = "(handle oops (lambda (x) $b[x]) (+ $e (raise oops $d)))";
    vec![
        bang.law("unused-label", ["(label j $e)", "$e"], ""),
        bang.law("jump-to-own-label", ["(label j (jump j $e))", "$e"], ""),
        bang.law("jump-discards-its-context", ["(label j (+ (jump j $e) $d))", "$e"], ""),
        bang.non_law("label-commutes-with-its-context", [
            "(+ $d (label j (jump j $e)))",
            "(label j (+ $d (jump j $e)))",
        ], TOTAL),
        bang.law("cwcc-is-label", ["(cwcc (lambda (j) (+ $e (j $d))))", "(label j (+ $e (jump j $d)))"], INTEGERS),
        bang.law("trap-resumes", [trap, "(+ $e (let ((x $d)) $b[x]))"], INTEGERS),
        bang.law("handle-terminates", [handle, "(begin $e (let ((x $d)) $b[x]))"], INTEGERS),
        bang.non_law("trap-is-handle", [trap, handle], TOTAL),
    ]
}

/// The claim that two schemas have the same meaning under some options.
///
/// # Errors
/// If a schema does not parse.
pub fn conjecture(
    dialect: Dialect,
    options: &Options,
    left: &str,
    right: &str,
) -> Result<Conjecture<Input, Outcome>, SyntaxError> {
    dialect.under(options).conjecture(left, right)
}

impl Syntax for Dialect {
    type Form = Exp;
    const RISK: Risk = Risk::Errors;

    fn productions(self) -> &'static Productions {
        arbitrary::productions(self)
    }

    fn parse(self, text: &str) -> Result<Parts<Exp>, SyntaxError> {
        let program = parse_as(self, text)?;
        let (defined, values): (Vec<_>, Vec<_>) = program.definitions.into_iter().unzip();
        // Under the head `flk`, a phrase cannot use the standard identifiers.
        let missing = library::names().filter(|_| !program.has_library).map(Into::into);
        Ok((
            program.body,
            values,
            program.formals.into_iter().chain(defined).chain(missing).collect(),
        ))
    }

    fn meaning(
        self,
        text: &str,
        options: &Options,
    ) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        meaning_with(&parse_as(self, text)?, options)
    }

    fn flag(self) -> Option<String> {
        (self != Fl).then(|| format!("--lang {self:?}").to_lowercase())
    }
}
