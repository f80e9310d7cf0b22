//! The machine, against contraction by substitution on nameless terms.

use kleene::Bottom;
use kleene::domain::Limit;
use kleene::lambda::{self, Exp, Outcome, Strategy, Term};

use super::{BUDGET, samples};

/// A term with de Bruijn indices, so that `==` is equality up to renaming.
#[derive(Clone, Debug, PartialEq)]
pub enum Nameless {
    Bound(usize),
    Free(String),
    Apply(Box<Self>, Box<Self>),
    Lambda(Box<Self>),
}

use Nameless::{Apply, Bound, Free, Lambda};

fn apply(f: Nameless, x: Nameless) -> Nameless {
    Apply(f.into(), x.into())
}

fn nameless(term: &Term, scope: &[&str]) -> Nameless {
    match term.form() {
        Exp::Variable(x) => {
            scope.iter().position(|name| *name == x.as_str()).map_or(Free(x.to_string()), Bound)
        }
        Exp::Application(f, x) => apply(nameless(f, scope), nameless(x, scope)),
        Exp::Abstraction(x, body) => {
            Lambda(nameless(body, &[&[x.as_str()], scope].concat()).into())
        }
    }
}

impl Nameless {
    /// Replaces each index k that is loose under d binders by `replace(k − d, d)`.
    fn map(&self, depth: usize, replace: &dyn Fn(usize, usize) -> Self) -> Self {
        match self {
            Bound(k) if *k >= depth => replace(k - depth, depth),
            Apply(f, x) => apply(f.map(depth, replace), x.map(depth, replace)),
            Lambda(body) => Lambda(body.map(depth + 1, replace).into()),
            _ => self.clone(),
        }
    }

    fn substitute(&self, operand: &Self) -> Self {
        self.map(0, &|k, depth| match k {
            0 => operand.map(0, &|j, inner| Bound(j + inner + depth)),
            _ => Bound(k - 1 + depth),
        })
    }

    fn size(&self) -> usize {
        match self {
            Apply(f, x) => 1 + f.size() + x.size(),
            Lambda(body) => 1 + body.size(),
            _ => 1,
        }
    }

    fn contract(&self, strategy: Strategy) -> Option<Self> {
        match (self, strategy) {
            (Lambda(body), Strategy::Reduction) => Some(Lambda(body.contract(strategy)?.into())),
            (Apply(f, x), _) => {
                let in_operand = || Some(apply(*f.clone(), x.contract(strategy)?));
                match &**f {
                    Lambda(body) if strategy != Strategy::Eager => Some(body.substitute(x)),
                    Lambda(body) => in_operand().or_else(|| Some(body.substitute(x))),
                    _ => f.contract(strategy).map(|f| apply(f, *x.clone())).or_else(in_operand),
                }
            }
            _ => None,
        }
    }

    /// The result and the number of contractions, if those are few and the terms stay small.
    fn run(mut self, strategy: Strategy) -> Option<(Self, u64)> {
        for count in 0..100 {
            match self.contract(strategy) {
                None => return Some((self, count)),
                Some(next) if next.size() < 500 => self = next,
                Some(_) => break,
            }
        }
        None
    }

    fn without_eta_redices(&self) -> Self {
        match self {
            Apply(f, x) => apply(f.without_eta_redices(), x.without_eta_redices()),
            Lambda(body) => match body.without_eta_redices() {
                Apply(f, x) if *x == Bound(0) && f.ignores_index_0() => f.substitute(&x),
                body => Lambda(body.into()),
            },
            _ => self.clone(),
        }
    }

    fn ignores_index_0(&self) -> bool {
        self.substitute(&Free("a".into())) == self.substitute(&Free("b".into()))
    }
}

pub fn eta_normal(term: &Term) -> Nameless {
    nameless(term, &[]).without_eta_redices()
}

/// Holds the outcome, and the first approximant that has it, against the reference.
fn agrees(strategy: Strategy, term: &Term) -> bool {
    let meaning = strategy.meaning(term).unwrap().within(BUDGET);
    let outcome = meaning.at(&vec![]);
    let Some((expected, contractions)) = nameless(term, &[]).run(strategy) else {
        return matches!(outcome, Outcome::Bottom(Bottom::Diverges(_)));
    };
    let printed =
        lambda::parse(&outcome.to_string()).unwrap_or_else(|_| panic!("{term}: {outcome}"));
    assert_eq!(nameless(&printed, &[]), expected, "{term}");
    assert_eq!(meaning.approximant(contractions + 1).at(&vec![]), outcome, "{term}");
    assert_eq!(meaning.approximant(contractions).at(&vec![]).value(), None, "{term}");
    true
}

#[test]
fn each_strategy_makes_the_contractions_of_the_book() {
    for strategy in [Strategy::Reduction, Strategy::NormalOrder, Strategy::Eager] {
        let decided = samples(1_000).filter(|term| agrees(strategy, term)).count();
        assert!(decided > 950, "{decided}");
    }
}

#[test]
fn more_fuel_never_changes_a_known_outcome() {
    for term in samples::<Term>(200) {
        let meaning = lambda::meaning(&term).unwrap();
        let within = |fuel| meaning.within(BUDGET.fuel(fuel)).at(&vec![]);
        let limit = within(1_000_000);
        for outcome in [0, 300, 1_000, 3_000, 10_000].map(within) {
            assert!(outcome == limit || outcome == Outcome::Bottom(Limit::Fuel.into()), "{term}");
        }
    }
}

#[test]
fn free_variables_are_never_captured() {
    let free =
        |term: Term| ["x", "y", "z"].map(Term::variable).into_iter().fold(term, Term::applied_to);
    let decided = samples(1_000).map(free).filter(|term| agrees(Strategy::Reduction, term)).count();
    assert!(decided > 950, "{decided}");
}

#[test]
fn random_terms_are_closed_and_print_as_text_that_reads_back() {
    for term in samples::<Term>(300) {
        assert!(term.free_variables().is_empty());
        assert_eq!(lambda::parse(&term.to_string()).unwrap(), term);
    }
}
