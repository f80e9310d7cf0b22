//! The claims of the book's chapters 11 to 14, each where it holds and where it fails.

use super::Exp;
use crate::check::Claim::{self, Fails, Holds};
use crate::check::Law;
use crate::lang::kernel::Passing::{Name, Need, Value};
use crate::lang::kernel::generator::Effects::{self, Control, State};
use crate::lang::kernel::schema::Schema;

/// The laws of Iswim, and the non-laws that show that their tests can fail.
pub fn laws() -> Vec<Law> {
    let catalogue = [binding(), data(), recursion(), effects()].into_iter().flatten();
    catalogue.map(|(name, claim, schema)| schema.law::<Exp>(name, claim)).collect()
}

type Entries = Vec<(&'static str, Claim, Schema)>;

fn binding() -> Entries {
    let renaming = Schema::new(
        "let a ≡ $e in (λg. let a ≡ $d in $b[(g a)]) (λu. a + u)",
        "let a ≡ $e in (λg. let c ≡ $d in $b[(g c)]) (λu. a + u)",
    );
    let coincidence = Schema::new(
        "let a ≡ $e in let g ≡ λu. $b[a] in let a ≡ 0 in g 0",
        "let a ≡ $e in let g ≡ λu. $b[a] in let a ≡ 1 in g 0",
    );
    let beta = Schema::new("(λa. $b[a]) $e", "$b[$e]");
    let beta_value = Schema::new("(λg. $b[(g $d)]) (λu. $e + u)", "$b[((λu. $e + u) $d)]");
    let beta_variable = Schema::new("let c ≡ $e in (λa. $b[a]) c", "let c ≡ $e in $b[c]");
    let simultaneous = Schema::new("let a ≡ $e, c ≡ $d in $b[(a − c)]", "$b[($e − $d)]");
    let eta = Schema::new("λa. $f a", "$f");
    let eta_applied = Schema::new("let g ≡ λa. $f a in g 1 + g 2", "let g ≡ $f in g 1 + g 2");
    let hoisting = Schema::new("λu. let a ≡ $e in $b[a]", "let a ≡ $e in λu. $b[a]");
    let either_way = |left, right| Schema::either_way("(λa. $b[a]) $e", left, right);
    vec![
        ("renaming", Holds, renaming.with(Control)),
        ("renaming-by-name", Holds, renaming.by(Name)),
        ("renaming-under-dynamic-scope", Fails, renaming.dynamic()),
        ("coincidence", Holds, coincidence.with(Control)),
        ("coincidence-under-dynamic-scope", Fails, coincidence.dynamic()),
        ("beta-by-name", Holds, beta.by(Name)),
        ("beta-by-value", Fails, beta),
        ("beta-by-need-with-state", Fails, beta.by(Need).with(State)),
        ("beta-on-abstractions", Holds, beta_value.with(Control)),
        ("beta-on-variables", Holds, beta_variable.with(Control)),
        ("let-is-substitution-by-name", Holds, simultaneous.by(Name)),
        ("let-is-substitution-by-value", Fails, simultaneous),
        ("eta-on-functions", Holds, eta.with(Effects::None)),
        ("eta-by-value", Fails, eta),
        ("eta-by-name", Fails, eta.by(Name)),
        ("eta-on-integers", Fails, Schema::new("λa. $e a", "$e").with(Effects::None)),
        ("eta-with-state", Fails, eta_applied.with(State)),
        ("hoisting", Holds, hoisting.with(Effects::None)),
        ("hoisting-with-failure", Fails, hoisting),
        ("need-is-name", Holds, either_way(Need, Name)),
        ("need-is-name-with-state", Fails, either_way(Need, Name).with(State)),
        ("eager-is-normal-order", Holds, either_way(Value, Name).with(Effects::None)),
        ("eager-is-normal-order-with-failure", Fails, either_way(Value, Name)),
    ]
}

fn data() -> Entries {
    let selection = Schema::new("⟨$e, $d⟩.0", "$e");
    let sumcase = Schema::new("sumcase @1 $e of (error, λa. $b[a])", "(λa. $b[a]) $e");
    let short_circuit = Schema::new("false ∧ $e < $d", "false");
    let adding_two = Schema::new("λa. a + 2", "λa. if a = 0 then 2 else a + 1 + 1");
    let adding_by_recursion = Schema::new(
        "$e rem 50 + 2",
        "letrec g ≡ λa. if a = 0 then 2 else if a > 0 then g (a − 1) + 1 else g (a + 1) − 1 in g ($e rem 50)",
    );
    vec![
        ("conditional", Holds, Schema::new("if true then $e else $d", "$e").by(Name)),
        ("selection-by-name", Holds, selection.by(Name)),
        ("selection-by-value", Fails, selection),
        ("sumcase-by-name", Holds, sumcase.by(Name)),
        ("sumcase-by-value", Holds, sumcase.with(Control)),
        ("short-circuit-by-name", Holds, short_circuit.by(Name)),
        ("short-circuit-by-value", Fails, short_circuit),
        ("adding-two", Holds, adding_two),
        ("adding-two-by-recursion", Holds, adding_by_recursion),
    ]
}

fn recursion() -> Entries {
    const REC: &str = "(rec λg. λa. if a < 1 then $e else $b[(g (a − 1))]) 2";
    let unfolding =
        Schema::new(REC, "let h ≡ λg. λa. if a < 1 then $e else $b[(g (a − 1))] in h (rec h) 2");
    let combinator = Schema::new(
        REC,
        "(λh. (λw. h (w w)) (λw. h (w w))) (λg. λa. if a < 1 then $e else $b[(g (a − 1))]) 2",
    );
    const LETREC: &str = "letrec g ≡ λa. if a < 1 then $e else $b[(g (a − 1))] in g 2";
    let letrec = Schema::new(
        LETREC,
        "let g ≡ λa. letrec g ≡ λa. if a < 1 then $e else $b[(g (a − 1))] in g a in g 2",
    );
    vec![
        ("rec-unfolds", Holds, unfolding.by(Name)),
        ("rec-is-y", Holds, combinator.by(Name)),
        ("rec-is-letrec-by-name", Holds, Schema::new(REC, LETREC).by(Name)),
        ("rec-is-letrec-by-value", Fails, Schema::new(REC, LETREC)),
        ("letrec-unfolds", Holds, letrec.with(Control)),
    ]
}

fn effects() -> Entries {
    let commutation = Schema::new("$e + $d", "$d + $e");
    let doubling = Schema::new("$e + $e", "2 × $e");
    let cancellation = Schema::new("$e − $e", "0");
    vec![
        ("addition-commutes", Holds, commutation.with(Effects::None)),
        ("addition-commutes-with-failure", Fails, commutation),
        ("addition-commutes-with-state", Fails, commutation.with(State)),
        ("doubling", Holds, doubling),
        ("doubling-with-state", Fails, doubling.with(State)),
        ("cancellation", Holds, cancellation.with(Effects::None)),
        ("cancellation-with-state", Fails, cancellation.with(State)),
        (
            "cancellation-with-input",
            Fails,
            Schema::new("readint − readint", "(readint; readint; 0)"),
        ),
        ("unused-continuation", Holds, Schema::new("callcc λc. $e", "$e").with(Control)),
        ("escape", Holds, Schema::new("callcc λc. throw c $e + $d", "$e").with(Control)),
    ]
}
