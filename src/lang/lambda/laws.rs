//! The laws of the book's chapter 10, each with the strategies under which it holds and fails.

use std::fmt;

use quickcheck::{Arbitrary, Gen};

use super::Strategy::{self, Eager, NormalOrder, Reduction};
use super::arbitrary::{self, NAMES, known};
use super::{Exp, Term};
use crate::check::Claim::{self, Fails, Holds};
use crate::check::{Law, Verdict, equivalent};
use crate::domain::deeper;
use crate::store::Name;
use crate::store::random::below;

const Y: &str = "λf. (λx. f (x x)) (λx. f (x x))";
const SUCCESSOR: &str = "λn f x. f (n f x)";
const OTHER_SUCCESSOR: &str = "λn f x. n f (f x)";

/// The laws of the lambda calculus, and the non-laws that show that their tests can fail.
pub fn laws() -> Vec<Law> {
    let by_strategy: [(&str, &str, [Claim; 3], Sides); 7] = [
        ("renaming", "λx. e = λw. e/x→w, where w is not free in e", [Holds; 3], |case| {
            let renamed = substitute(&case.body, &"x".into(), &Term::variable("w"));
            (case.function(), Term::abstraction("w", renamed))
        }),
        ("beta", "(λx. e) e' = e/x→e'", [Holds, Holds, Fails], |case| {
            case.contract(&case.operand)
        }),
        ("beta-value", "(λx. e) z = e/x→z, where z is an abstraction", [Holds; 3], |case| {
            case.contract(&Term::abstraction("y", case.operand.clone()))
        }),
        ("eta", "λw. e w = e, where w is not free in e", [Holds, Fails, Fails], |case| {
            let applied = case.operand.clone().applied_to(Term::variable("w"));
            (Term::abstraction("w", applied), case.operand.clone())
        }),
        ("fixed-point", "Y e = e (Y e)", [Holds; 3], |case| {
            let point = known(Y).applied_to(case.function());
            (point.clone(), case.function().applied_to(point))
        }),
        (
            "idle-recursion",
            "Y (λw. e) = e, where w is not free in e",
            [Holds, Holds, Fails],
            |case| {
                (
                    known(Y).applied_to(Term::abstraction("w", case.operand.clone())),
                    case.operand.clone(),
                )
            },
        ),
        ("conditional", "TRUE e e' = e", [Holds, Holds, Fails], |case| {
            (apply("λx y. x", [case.function(), case.operand.clone()]), case.function())
        }),
    ];
    let on_numerals: [(&str, &str, Claim, Sides); 4] = [
        ("church-addition", "ADD m n = m + n, on numerals", Holds, |&Case { m, n, .. }| {
            (apply("λm n f x. m f (n f x)", [m, n].map(Term::numeral)), Term::numeral(m + n))
        }),
        (
            "church-multiplication",
            "MULT m n = m × n, on numerals",
            Holds,
            |&Case { m, n, .. }| {
                (apply("λm n f. m (n f)", [m, n].map(Term::numeral)), Term::numeral(m * n))
            },
        ),
        ("successors-on-numerals", "SUCC n = SUCC' n, on numerals", Holds, |case| {
            successors(Term::numeral(case.n))
        }),
        ("successors", "SUCC e = SUCC' e", Fails, |case| successors(case.operand.clone())),
    ];
    let strategies = [
        (Reduction, "", "in D∞"),
        (NormalOrder, "-by-name", "under normal-order evaluation"),
        (Eager, "-by-value", "under eager evaluation"),
    ];
    let mut laws = Vec::new();
    for (name, statement, claims, sides) in by_strategy {
        for (claim, (strategy, suffix, model)) in claims.into_iter().zip(strategies) {
            let (name, statement) = (format!("{name}{suffix}"), format!("{statement}, {model}"));
            laws.push(law(claim, &name, &statement, strategy, sides));
        }
    }
    laws.extend(
        on_numerals.map(|(name, text, claim, sides)| law(claim, name, text, Reduction, sides)),
    );
    laws
}

type Sides = fn(&Case) -> (Term, Term);

fn law(claim: Claim, name: &str, statement: &str, strategy: Strategy, sides: Sides) -> Law {
    let instance = move |case| Instance { case, sides };
    Law::new(claim, name, statement, move |runner| {
        runner.run_with(
            |g| instance(Case::generate(g, strategy)),
            |smallest| smallest.case.shrink().into_iter().map(instance),
            |Instance { case, .. }| {
                let (left, right) = sides(case);
                match (strategy.behaviour(&left), strategy.behaviour(&right)) {
                    (Ok(left), Ok(right)) => equivalent(&left, &right),
                    (Err(error), _) | (_, Err(error)) => Verdict::not_started(error, runner.seed),
                }
            },
        )
    })
}

/// What the metavariables of a law stand for.
#[derive(Clone)]
struct Case {
    /// A term in which x may be free.
    body: Term,
    operand: Term,
    m: usize,
    n: usize,
}

impl Case {
    /// Only reduction takes open terms, and only they can be captured.
    fn generate(g: &mut Gen, strategy: Strategy) -> Self {
        let (inner, outer) = match strategy {
            Reduction => (&NAMES[..], &NAMES[1..]),
            _ => (&NAMES[..1], &NAMES[..0]),
        };
        let size = g.size();
        let [m, n] = [(); 2].map(|()| below(g, size));
        Self {
            body: arbitrary::term(g, size, inner),
            operand: arbitrary::term(g, size, outer),
            m,
            n,
        }
    }

    fn shrink(&self) -> Vec<Self> {
        let bodies = self.body.shrink().map(|body| Self { body, ..self.clone() });
        bodies
            .chain(self.operand.shrink().map(|operand| Self { operand, ..self.clone() }))
            .collect()
    }

    fn function(&self) -> Term {
        Term::abstraction("x", self.body.clone())
    }

    /// A β-redex, and its contractum.
    fn contract(&self, operand: &Term) -> (Term, Term) {
        (self.function().applied_to(operand.clone()), substitute(&self.body, &"x".into(), operand))
    }
}

/// A case of one law, which shows as its two sides.
struct Instance {
    case: Case,
    sides: Sides,
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (left, right) = (self.sides)(&self.case);
        write!(f, "{left:?} against {right:?}")
    }
}

fn apply(operator: &str, operands: impl IntoIterator<Item = Term>) -> Term {
    operands.into_iter().fold(known(operator), Term::applied_to)
}

fn successors(operand: Term) -> (Term, Term) {
    (apply(SUCCESSOR, [operand.clone()]), apply(OTHER_SUCCESSOR, [operand]))
}

/// e/v→e′, which renames each binder that would capture a variable of e′.
fn substitute(term: &Term, v: &Name, new: &Term) -> Term {
    deeper(|| match term.form() {
        Exp::Variable(x) if x == v => new.clone(),
        Exp::Application(f, x) => substitute(f, v, new).applied_to(substitute(x, v, new)),
        Exp::Abstraction(x, body) if x != v => {
            let taken = &new.free_variables() | &term.free_variables();
            let fresh = x.fresh(|name| name == v || taken.contains(name));
            let body =
                if fresh == *x { body } else { &substitute(body, x, &Term::variable(&fresh)) };
            Term::abstraction(fresh, substitute(body, v, new))
        }
        _ => term.clone(),
    })
}
