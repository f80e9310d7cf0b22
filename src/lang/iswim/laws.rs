//! Iswim's schemas, and the claims of the book's chapters 11 to 14, each where it holds and where it
//! fails.

use super::{Exp, arbitrary, meaning_with, parse};
use crate::check::law::Catalogue;
use crate::check::{Conjecture, Law, Meaning};
use crate::lang::kernel::Passing::{Name, Need, Value};
use crate::lang::kernel::generator::Productions;
use crate::lang::kernel::laws::{Parts, Syntax};
use crate::lang::kernel::{Input, Options, Outcome};
use crate::syntax::SyntaxError;

/// The laws of Iswim, and the non-laws that show that their tests can fail.
pub fn laws() -> Vec<Law> {
    [binding(), data(), recursion(), effects()].concat()
}

const PURE: &str = "all are pure integers";
const TOTAL: &str = "all are total integers";

#[rustfmt::skip]
fn binding() -> Vec<Law> {
    let [value, name, need] = [Value, Name, Need].map(|passing| Iswim.by(passing));
    let renaming = [
        "let a = $e in (λg. let a = $d in $b[g a]) (λu. a + u)",
        "let a = $e in (λg. let c = $d in $b[g c]) (λu. a + u)",
    ];
    let coincidence = [
        "let a = $e in let g = λu. $b[a] in let a = 0 in g 0",
        "let a = $e in let g = λu. $b[a] in let a = 1 in g 0",
    ];
    let beta = ["(λa. $b[a]) $e", "$b[$e]"];
    let simultaneous = ["let a = $e, c = $d in $b[a − c]", "$b[$e − $d]"];
    let eta = ["λa. $f a", "$f"];
    let eta_applied = ["let g = λa. $f a in g 1 + g 2", "let g = $f in g 1 + g 2"];
    let hoisting = ["λu. let a = $e in $b[a]", "let a = $e in λu. $b[a]"];
    let either_way = [beta[0]; 2];
    vec![
        value.law("renaming", renaming, "all are integers"),
        name.law("renaming-by-name", renaming, PURE),
        value.dynamic().non_law("renaming-under-dynamic-scope", renaming, PURE),
        value.law("coincidence", coincidence, ""),
        value.dynamic().non_law("coincidence-under-dynamic-scope", coincidence, PURE),
        name.law("beta-by-name", beta, ""),
        value.non_law("beta-by-value", beta, PURE),
        need.non_law("beta-by-need-with-state", beta, "all are integers"),
        value.law("beta-on-abstractions", ["(λg. $b[g $d]) (λu. $e + u)", "$b[(λu. $e + u) $d]"], "all are integers"),
        value.law("beta-on-variables", ["let c = $e in (λa. $b[a]) c", "let c = $e in $b[c]"], ""),
        name.law("let-is-substitution-by-name", simultaneous, PURE),
        value.non_law("let-is-substitution-by-value", simultaneous, PURE),
        value.law("eta-on-functions", eta, "$f is a total function"),
        value.non_law("eta-by-value", eta, "$f is a pure function"),
        name.non_law("eta-by-name", eta, "$f is a pure function"),
        value.non_law("eta-on-integers", eta, "$f is a total integer"),
        value.non_law("eta-with-state", eta_applied, "$f is a terminating function"),
        value.law("hoisting", hoisting, TOTAL),
        value.non_law("hoisting-with-failure", hoisting, PURE),
        name.law("need-is-name", either_way, "all are pure integers, the left runs by need"),
        name.non_law("need-is-name-with-state", either_way, "all are integers, the left runs by need"),
        name.law("eager-is-normal-order", either_way, "all are total integers, the left runs by value"),
        name.non_law("eager-is-normal-order-with-failure", either_way, "all are pure integers, the left runs by value"),
    ]
}

#[rustfmt::skip]
fn data() -> Vec<Law> {
    let [value, name] = [Value, Name].map(|passing| Iswim.by(passing));
    let selection = ["⟨$e, $d⟩.0", "$e"];
    let sumcase = ["sumcase @1 $e of (error, λa. $b[a])", "(λa. $b[a]) $e"];
    let short_circuit = ["false ∧ $p", "false"];
    let adding_by_recursion = [
        "$e rem 50 + 2",
        "letrec g = λa. if a = 0 then 2 else if a > 0 then g (a − 1) + 1 else g (a + 1) − 1 in g ($e rem 50)",
    ];
    vec![
        name.law("conditional", ["if true then $e else $d", "$e"], ""),
        name.law("selection-by-name", selection, ""),
        value.non_law("selection-by-value", selection, "all are pure"),
        name.law("sumcase-by-name", sumcase, ""),
        value.law("sumcase-by-value", sumcase, ""),
        name.law("short-circuit-by-name", short_circuit, ""),
        value.non_law("short-circuit-by-value", short_circuit, "$p is a pure boolean"),
        value.law("adding-two", ["λa. a + 2", "λa. if a = 0 then 2 else a + 1 + 1"], ""),
        value.law("adding-two-by-recursion", adding_by_recursion, PURE),
    ]
}

#[rustfmt::skip]
fn recursion() -> Vec<Law> {
    let [value, name] = [Value, Name].map(|passing| Iswim.by(passing));
    let rec = "(rec λg. λa. if a < 1 then $e else $b[g (a − 1)]) 2";
    let unfolded = "let h = λg. λa. if a < 1 then $e else $b[g (a − 1)] in h (rec h) 2";
    let combinator = "(λh. (λw. h (w w)) (λw. h (w w))) (λg. λa. if a < 1 then $e else $b[g (a − 1)]) 2";
    let letrec = "letrec g = λa. if a < 1 then $e else $b[g (a − 1)] in g 2";
    let inner = "let g = λa. letrec g = λa. if a < 1 then $e else $b[g (a − 1)] in g a in g 2";
    vec![
        name.law("rec-unfolds", [rec, unfolded], PURE),
        name.law("rec-is-y", [rec, combinator], PURE),
        name.law("rec-is-letrec-by-name", [rec, letrec], PURE),
        value.non_law("rec-is-letrec-by-value", [rec, letrec], PURE),
        value.law("letrec-unfolds", [letrec, inner], "all are integers"),
    ]
}

#[rustfmt::skip]
fn effects() -> Vec<Law> {
    let value = Iswim.by(Value);
    let commutation = ["$e + $d", "$d + $e"];
    let doubling = ["$e + $e", "2 × $e"];
    let cancellation = ["$e − $e", "0"];
    vec![
        value.law("addition-commutes", commutation, TOTAL),
        value.non_law("addition-commutes-with-failure", commutation, PURE),
        value.non_law("addition-commutes-with-state", commutation, "all are terminating integers"),
        value.law("doubling", doubling, PURE),
        value.non_law("doubling-with-state", doubling, "$e is an integer"),
        value.law("cancellation", cancellation, TOTAL),
        value.non_law("cancellation-with-state", cancellation, "$e is a terminating integer"),
        value.non_law("cancellation-with-input", ["readint − readint", "(readint; readint; 0)"], ""),
        value.law("unused-continuation", ["callcc λc. $e", "$e"], ""),
        value.law("escape", ["callcc λc. throw c $e + $d", "$e"], ""),
    ]
}

/// The claim that two schemas have the same meaning under some options.
///
/// # Errors
/// If a schema does not parse.
pub fn conjecture(
    options: &Options,
    left: &str,
    right: &str,
) -> Result<Conjecture<Input, Outcome>, SyntaxError> {
    Iswim.under(options).conjecture(left, right)
}

#[derive(Clone, Copy)]
pub(crate) struct Iswim;

impl Syntax for Iswim {
    type Form = Exp;

    fn productions(self) -> &'static Productions {
        &arbitrary::PRODUCTIONS
    }

    fn parse(self, text: &str) -> Result<Parts<Exp>, SyntaxError> {
        Ok((parse(text)?, Vec::new(), [].into()))
    }

    fn meaning(
        self,
        text: &str,
        options: &Options,
    ) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        meaning_with(&parse(text)?, options)
    }
}
