//! The catalogue of EL's laws and non-laws, after Turbak and Gifford §3.4 and §4.4.

use std::fmt;

use quickcheck::{Arbitrary, Gen};

use super::{Condition, Expression, Program, parse};
use crate::check::law::schema::{Instance, entry};
use crate::check::{Claim, Law};
use crate::store::Int;
use crate::store::random::{numeral, smaller_numerals};
use crate::syntax::SyntaxError;

/// Transformations of expressions that are safe, and some that look safe and are not.
///
/// `N` stands for a numeral, `NE` for a numerical expression and `BE` for a boolean one.
pub fn laws() -> Vec<Law> {
    let law = |name, left, right| entry::<Part>(Claim::Holds, name, left, right);
    let non_law = |name, left, right| entry::<Part>(Claim::Fails, name, left, right);
    vec![
        law("constants-fold", "(+ 1 2)", "3"),
        law("zero-is-a-unit", "(+ 0 NE)", "NE"),
        law("additions-merge", "(+ 1 (+ 2 NE))", "(+ 3 NE)"),
        law("doubling", "(+ NE NE)", "(* 2 NE)"),
        law("addition-commutes", "(+ NE1 NE2)", "(+ NE2 NE1)"),
        law("distribution", "(* NE1 (+ NE2 NE3))", "(+ (* NE1 NE2) (* NE1 NE3))"),
        law("remainder", "(% NE1 NE2)", "(- NE1 (* NE2 (/ NE1 NE2)))"),
        law("division-truncates", "(/ (- 0 NE1) NE2)", "(- 0 (/ NE1 NE2))"),
        law("numeral-equals-itself", "(if (= N N) NE1 NE2)", "NE1"),
        law("comparison-reverses", "(if (< NE1 NE2) NE3 NE4)", "(if (> NE2 NE1) NE3 NE4)"),
        law("and-commutes", "(if (and BE1 BE2) NE1 NE2)", "(if (and BE2 BE1) NE1 NE2)"),
        law("if-distributes", "(+ NE1 (if BE NE2 NE3))", "(if BE (+ NE1 NE2) (+ NE1 NE3))"),
        non_law("zero-annihilates", "(* 0 NE)", "0"),
        non_law("expression-equals-itself", "(if (= NE1 NE1) NE2 NE3)", "NE2"),
        non_law("equal-branches-merge", "(if BE NE NE)", "NE"),
        non_law(
            "and-short-circuits",
            "(if (and BE1 BE2) NE1 NE2)",
            "(if BE1 (if BE2 NE1 NE2) NE2)",
        ),
        non_law("division-undoes-product", "(/ (* NE1 NE2) NE2)", "NE1"),
        non_law("subtraction-commutes", "(- NE1 NE2)", "(- NE2 NE1)"),
    ]
}

#[derive(Clone)]
enum Part {
    Numeral(Int),
    Expression(Expression),
    Condition(Condition),
}

impl Instance for Part {
    type Whole = Program;

    fn read(text: &str) -> Result<Program, SyntaxError> {
        parse(&format!("(el 3 {text})"))
    }

    fn generate(sort: &str, g: &mut Gen) -> Self {
        match sort {
            "N" => Self::Numeral(numeral(g)),
            "BE" => Self::Condition(Condition::arbitrary(g)),
            _ => Self::Expression(Expression::arbitrary(g)),
        }
    }

    fn smaller(&self) -> Vec<Self> {
        match self {
            Self::Numeral(n) => smaller_numerals(n).into_iter().map(Self::Numeral).collect(),
            Self::Expression(e) => e.shrink().map(Self::Expression).collect(),
            Self::Condition(b) => b.shrink().map(Self::Condition).collect(),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numeral(n) => n.fmt(f),
            Self::Expression(e) => e.fmt(f),
            Self::Condition(b) => b.fmt(f),
        }
    }
}
