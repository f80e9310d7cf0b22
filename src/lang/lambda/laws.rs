//! Schemas of terms, and the laws of the book's chapter 10, each with the strategies under which it
//! holds and fails.

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;
use quickcheck::Arbitrary;

use super::Strategy::{Eager, NormalOrder, Reduction};
use super::arbitrary::term;
use super::{Behaviour, Exp, Strategy, Term, parse};
use crate::check::Claim::{Fails, Holds};
use crate::check::law::{Catalogue, Grammar, HOLE_VARIABLE, Kind, Notation, Outline, Phrase, Sort};
use crate::check::{Conjecture, Law, Meaning};
use crate::store::random::below;
use crate::syntax::SyntaxError;

/// The laws of the lambda calculus, and the non-laws that show that their tests can fail.
#[rustfmt::skip]
pub fn laws() -> Vec<Law> {
    let beta = ["(λx. $b[x]) $e", "$b[$e]"];
    let fixed_point = [
        "(λf. (λx. f (x x)) (λx. f (x x))) (λa. $b[a])",
        "(λa. $b[a]) ((λf. (λx. f (x x)) (λx. f (x x))) (λa. $b[a]))",
    ];
    let idle_recursion = ["(λf. (λx. f (x x)) (λx. f (x x))) (λa. $e)", "$e"];
    // In D∞, under normal-order evaluation, and under eager evaluation.
    let by_strategy = [
        ("renaming", ["λx. $b[x]", "λw. $b[w]"], "", [Holds; 3]),
        ("beta", beta, "", [Holds, Holds, Fails]),
        ("beta-value", beta, "$e is a value", [Holds; 3]),
        ("eta", ["λx. $e x", "$e"], "", [Holds, Fails, Fails]),
        ("fixed-point", fixed_point, "", [Holds; 3]),
        ("idle-recursion", idle_recursion, "", [Holds, Holds, Fails]),
        ("conditional", ["(λx y. x) $e $f", "$e"], "$e is a value", [Holds, Holds, Fails]),
    ];
    let mut laws = Vec::new();
    for (name, sides, conditions, claims) in by_strategy {
        let strategies = [(Reduction, ""), (NormalOrder, "-by-name"), (Eager, "-by-value")];
        for (claim, (strategy, suffix)) in claims.into_iter().zip(strategies) {
            laws.push(strategy.entry(claim, &format!("{name}{suffix}"), sides, conditions));
        }
    }
    // m + n is n's m-th successor, and m × n is n added to 0 m times.
    let addition = ["(λm n f x. m f (n f x)) $m $n", "$m (λn f x. f (n f x)) $n"];
    let multiplication = ["(λm n f. m (n f)) $m $n", "$m (λm f x. $n f (m f x)) (λf x. x)"];
    let successors = ["(λn f x. f (n f x)) $n", "(λn f x. n f (f x)) $n"];
    laws.extend([
        Reduction.law("church-addition", addition, "all are numerals"),
        Reduction.law("church-multiplication", multiplication, "all are numerals"),
        Reduction.law("successors-on-numerals", successors, "$n is a numeral"),
        Reduction.non_law("successors", successors, ""),
    ]);
    laws
}

/// The claim that two schemas of terms have the same meaning under a strategy.
///
/// # Errors
/// If a schema does not parse.
pub fn conjecture(
    strategy: Strategy,
    left: &str,
    right: &str,
) -> Result<Conjecture<Vec<Term>, Behaviour>, SyntaxError> {
    Conjecture::new(Arc::new(strategy), left, right)
}

impl Grammar for Strategy {
    type Input = Vec<Term>;
    type Output = Behaviour;

    fn notation(&self) -> Notation {
        Notation::Infix
    }

    fn sorts(&self) -> &'static [&'static str] {
        &["numeral", "value"]
    }

    fn outline(&self, text: &str) -> Result<Outline, SyntaxError> {
        Ok(Outline::of(&parse(text)?, &[], BTreeSet::new()))
    }

    /// Only reduction takes open terms. A value is an abstraction, and a numeral is Church's.
    fn draw(&self, rng: &mut Rng, size: usize, sort: Sort) -> Phrase {
        let free = ["u", "w"].into_iter().filter(|_| *self == Reduction);
        let mut scope = Vec::from_iter(free.chain(sort.is_context.then_some(HOLE_VARIABLE)));
        let is_value = |term: &Term| matches!(term.form(), Exp::Abstraction(..));
        match sort.kind {
            None => Phrase::of(term(rng, size, &scope)),
            Some(Kind::Numeral) => {
                Phrase::new(Term::numeral(below(rng, size)), |_| std::iter::empty())
            }
            Some(_) => {
                scope.push("x");
                let value = Term::abstraction("x", term(rng, size, &scope));
                Phrase::new(value, move |value| value.shrink().filter(is_value))
            }
        }
    }

    fn has_integers(&self) -> bool {
        false
    }

    fn meaning(&self, program: &str) -> Result<Meaning<Vec<Term>, Behaviour>, SyntaxError> {
        self.behaviour(&parse(program)?)
    }

    fn flags(&self) -> Vec<String> {
        match self {
            Reduction => Vec::new(),
            NormalOrder => vec!["--passing name".into()],
            Eager => vec!["--passing value".into()],
        }
    }
}
