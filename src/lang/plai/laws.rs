//! PLAI's schemas, and the claims of the book, each where it holds and where it fails.

use super::{Exp, Program, arbitrary, meaning_with, parse};
use crate::check::law::Catalogue;
use crate::check::{Conjecture, Law, Meaning};
use crate::lang::kernel::Passing::{Name, Need, Reference, Value};
use crate::lang::kernel::generator::Productions;
use crate::lang::kernel::laws::{Parts, Syntax};
use crate::lang::kernel::{Input, Options, Outcome};
use crate::syntax::SyntaxError;

/// The laws of PLAI's languages, and the non-laws that show that their tests can fail.
#[rustfmt::skip]
pub fn laws() -> Vec<Law> {
    let [value, name, need, reference] = [Value, Name, Need, Reference].map(|passing| Plai.by(passing));
    let substitution = ["{with {a $e} $b[a]}", "$b[$e]"];
    let closure = [
        "{with {a $e} {with {get {fun {u} a}} {with {a $d} $b[{get 0}]}}}",
        "{with {a $e} {with {a $d} $b[$e]}}",
    ];
    let alias = ["{with {c 0} {with {a c} {seqn {set c $e} $b[a]}}}", "{with {c 0} {seqn {set c $e} $b[c]}}"];
    let with = ["{with {a $e} $b[a]}", "{{fun {a} $b[a]} $e}"];
    let assigned = ["{with {c 0} {seqn {with {a c} {set a $e}} c}}", "{with {c 0} {seqn {{fun {a} {set a $e}} c} c}}"];
    let recursion = [
        "{with {g $f} {with {g {fun {a} {if0 a 0 {g 0}}}} {g $e}}}",
        "{with {g $f} {rec {g {fun {a} {if0 a 0 {g 0}}}} {g $e}}}",
    ];
    let idle_recursion = ["{with {g {fun {a} $b[a]}} {g $e}}", "{rec {g {fun {a} $b[a]}} {g $e}}"];
    let refun = [assigned[1], "{with {c 0} {seqn {{refun {a} {set a $e}} c} c}}"];
    let commutation = ["{+ $e $d}", "{+ $d $e}"];
    let doubling = ["{+ $e $e}", "{* 2 $e}"];
    let either_way = [substitution[0]; 2];
    vec![
        value.law("substitution", substitution, "all are total integers"),
        name.law("substitution-by-name", substitution, ""),
        value.non_law("substitution-by-value", substitution, "all are pure integers"),
        value.law("substitution-in-closures", closure, "all are total integers"),
        value.dynamic().non_law("substitution-under-dynamic-scope", closure, "all are total integers"),
        value.non_law("substitution-of-a-variable", alias, "all are integers"),
        value.law("with-is-application", with, ""),
        need.law("with-is-application-by-need", with, ""),
        reference.non_law("with-is-application-by-reference", assigned, ""),
        value.non_law("with-is-rec", recursion, "$f is a function"),
        value.law("with-is-rec-without-recursion", idle_recursion, ""),
        name.law("eager-is-lazy", either_way, "all are total integers, the left runs by value"),
        name.non_law("eager-is-lazy-with-failure", either_way, "all are pure, the left runs by value"),
        name.law("need-is-name", either_way, "all are pure integers, the left runs by need"),
        name.non_law("need-is-name-with-state", either_way, "the left runs by need"),
        value.non_law("fun-is-refun", refun, ""),
        reference.law("fun-is-refun-by-reference", refun, ""),
        value.law("addition-commutes", commutation, "all are total integers"),
        value.non_law("addition-commutes-with-state", commutation, "all are terminating integers"),
        value.law("doubling", doubling, "$e is pure"),
        value.non_law("doubling-with-state", doubling, ""),
        value.law("unused-continuation", ["{bindcc c $e}", "$e"], ""),
        value.law("escape", ["{bindcc c {+ {c $e} $d}}", "$e"], ""),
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
    Plai.under(options).conjecture(left, right)
}

#[derive(Clone, Copy)]
pub(crate) struct Plai;

impl Syntax for Plai {
    type Form = Exp;

    fn productions(self) -> &'static Productions {
        &arbitrary::PRODUCTIONS
    }

    fn parse(self, text: &str) -> Result<Parts<Exp>, SyntaxError> {
        let Program { definitions, body } = parse(text)?;
        let bound = definitions
            .iter()
            .flat_map(|one| one.parameters.iter().chain([&one.name]))
            .cloned()
            .collect();
        Ok((body, definitions.into_iter().map(|one| one.body).collect(), bound))
    }

    fn meaning(
        self,
        text: &str,
        options: &Options,
    ) -> Result<Meaning<Input, Outcome>, SyntaxError> {
        meaning_with(&parse(text)?, options)
    }
}
