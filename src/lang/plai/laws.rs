//! The claims of the book, each where it holds and where it fails.

use super::Exp;
use crate::check::Claim::{Fails, Holds};
use crate::check::Law;
use crate::lang::kernel::Passing::{Name, Need, Reference, Value};
use crate::lang::kernel::generator::Effects::{self, Control, State};
use crate::lang::kernel::schema::Schema;

/// The laws of PLAI's languages, and the non-laws that show that their tests can fail.
pub fn laws() -> Vec<Law> {
    let substitution = Schema::new("{with {a $e} $b[a]}", "$b[$e]");
    let closure = Schema::new(
        "{with {a $e} {with {get {fun {u} a}} {with {a $d} $b[{get 0}]}}}",
        "{with {a $e} {with {a $d} $b[$e]}}",
    )
    .with(Effects::None);
    let alias = Schema::new("{with {a v} {seqn $e $b[a]}}", "{seqn $e $b[v]}");
    let with = Schema::new("{with {a $e} $b[a]}", "{{fun {a} $b[a]} $e}").with(Control);
    let assigned = Schema::new("{with {a v} {set a $e}}", "{{fun {a} {set a $e}} v}");
    let recursion = Schema::new(
        "{with {g $f} {with {g {fun {a} {if0 a 0 {g 0}}}} {g $e}}}",
        "{with {g $f} {rec {g {fun {a} {if0 a 0 {g 0}}}} {g $e}}}",
    );
    let idle_recursion =
        Schema::new("{with {g {fun {a} $b[a]}} {g $e}}", "{rec {g {fun {a} $b[a]}} {g $e}}");
    let refun = Schema::new("{{fun {a} {set a $e}} v}", "{{refun {a} {set a $e}} v}").with(State);
    let commutation = Schema::new("{+ $e $d}", "{+ $d $e}");
    let doubling = Schema::new("{+ $e $e}", "{* 2 $e}");
    let either_way = |left, right| Schema::either_way("{with {a $e} $b[a]}", left, right);
    let catalogue = [
        ("substitution", Holds, substitution.with(Effects::None)),
        ("substitution-by-name", Holds, substitution.by(Name).with(Control)),
        ("substitution-by-value", Fails, substitution),
        ("substitution-in-closures", Holds, closure),
        ("substitution-under-dynamic-scope", Fails, closure.dynamic()),
        ("substitution-of-a-variable", Fails, alias.with(State)),
        ("with-is-application", Holds, with),
        ("with-is-application-by-need", Holds, with.by(Need)),
        ("with-is-application-by-reference", Fails, assigned.by(Reference).with(State)),
        ("with-is-rec", Fails, recursion),
        ("with-is-rec-without-recursion", Holds, idle_recursion.with(Control)),
        ("eager-is-lazy", Holds, either_way(Value, Name).with(Effects::None)),
        ("eager-is-lazy-with-failure", Fails, either_way(Value, Name)),
        ("need-is-name", Holds, either_way(Need, Name)),
        ("need-is-name-with-state", Fails, either_way(Need, Name).with(State)),
        ("fun-is-refun", Fails, refun),
        ("fun-is-refun-by-reference", Holds, refun.by(Reference)),
        ("addition-commutes", Holds, commutation.with(Effects::None)),
        ("addition-commutes-with-state", Fails, commutation.with(State)),
        ("doubling", Holds, doubling),
        ("doubling-with-state", Fails, doubling.with(State)),
        ("unused-continuation", Holds, Schema::new("{bindcc c $e}", "$e").with(Control)),
        ("escape", Holds, Schema::new("{bindcc c {+ {c $e} $d}}", "$e").with(Control)),
    ];
    catalogue.into_iter().map(|(name, claim, schema)| schema.law::<Exp>(name, claim)).collect()
}
