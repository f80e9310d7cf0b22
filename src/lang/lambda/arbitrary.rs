//! Random closed terms, and the operands on which evaluations are compared.

use std::sync::LazyLock;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{Term, parse};
use crate::check::law::shrink;
use crate::check::{Draw, Sample, Signature};
use crate::domain::deeper;
use crate::store::Int;
use crate::store::random::{below, pick, source};

/// Few names, so that binders often hide each other.
const NAMES: [&str; 3] = ["x", "y", "z"];

pub(crate) const OMEGA: &str = "(λx. x x) (λx. x x)";

/// A term that is written in this crate.
pub(crate) fn known(text: &str) -> Term {
    parse(text).unwrap_or_else(|error| unreachable!("`{text}` is a term: {error}"))
}

/// A term of about `size` nodes, whose free variables are in `scope`.
pub(crate) fn term(rng: &mut Rng, size: usize, scope: &[&str]) -> Term {
    static DIVERGENT: LazyLock<Term> = LazyLock::new(|| known(OMEGA));
    if size <= 1 && !scope.is_empty() {
        return match below(rng, 25) {
            0 => DIVERGENT.clone(),
            _ => Term::variable(pick(rng, scope)),
        };
    }
    deeper(|| {
        if size <= 2 || below(rng, 5) < 2 {
            let binder = pick(rng, &NAMES);
            let inner: Vec<_> =
                scope.iter().copied().filter(|x| *x != binder).chain([binder]).collect();
            Term::abstraction(binder, term(rng, size.saturating_sub(1), &inner))
        } else {
            let left = 1 + below(rng, size - 2);
            term(rng, left, scope).applied_to(term(rng, size - 1 - left, scope))
        }
    })
}

/// Closed terms, of which most have a normal form. Shrinking frees no variable.
impl Arbitrary for Term {
    fn arbitrary(g: &mut Gen) -> Self {
        term(&mut source(g), g.size(), &[])
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(shrink(self, None))
    }
}

/// Closed operands that select, discard, rearrange or diverge; none, unless the signature has
/// arguments.
impl Sample for Vec<Term> {
    fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        static PROBES: LazyLock<Vec<Term>> = LazyLock::new(|| {
            let stalls = format!("λy. {OMEGA}");
            let probes = [
                "λx. x",
                "λx y. x",
                &stalls,
                OMEGA,
                "λx y. y",
                "λx y. y x",
                "λx y z. z x y",
                &format!("λz. {stalls}"),
                "λx. x (λy. y)",
                &format!("λx. x ({stalls})"),
                "λx y z. x",
                "λx y z. y",
                "λx y z. z",
            ];
            probes.map(known).into()
        });
        if signature.arities.is_empty() {
            return Self::new();
        }
        let probe = |n: &Int| {
            let rank = n.abs().to_usize().unwrap_or(0) % PROBES.len() * 2;
            PROBES[(rank + PROBES.len() - usize::from(n.sign().is_gt())) % PROBES.len()].clone()
        };
        let operands = draw.list().iter().map(probe).collect::<Self>();
        // Telling the numerals n and n + 1 apart takes n operands that do not matter.
        let padding = draw.number().abs().to_usize().unwrap_or(0) % 64;
        operands.into_iter().chain(std::iter::repeat_n(PROBES[0].clone(), padding)).collect()
    }

    fn describe(&self) -> String {
        let operands: Vec<_> = self.iter().map(|operand| format!("({operand})")).collect();
        if operands.is_empty() { "no operands".into() } else { operands.join(" ") }
    }
}
