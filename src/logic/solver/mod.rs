//! The search for a contradiction among formulas, or for values that satisfy them.
//!
//! Nothing here is trusted. A refutation is replayed by the checker, and a model is evaluated.

mod algebra;
mod clauses;
mod instances;
mod model;
mod simplex;

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) use algebra::consequences;
pub(super) use simplex::Simplex;

use super::certificate::Reason;
use super::{Attempt, Formula, GaveUp, Node, Polynomial, Symbol, Terms, Unknown, Valuation, floor};
use crate::store::Int;
use clauses::{Clauses, Literal};
use instances::Instances;

/// The splits on a number that one question may make before it has learnt anything from them.
const MOST_SPLITS: usize = 24;

/// The clauses past which a solver starts afresh, and past which it gives up.
const MANY_CLAUSES: usize = 30_000;
const MOST_CLAUSES: usize = 200_000;

pub(crate) enum Answer {
    /// These of the premises cannot all be true.
    Refuted(Vec<Formula>),
    Satisfied(Valuation),
    /// Neither was found. These values satisfy the premises only as far as they are linear.
    Open(Valuation),
}

/// It is quicker on a question that starts with the same premises as the last one.
#[derive(Default)]
pub(crate) struct Solver {
    clauses: Clauses,
    /// The first decisions: premises, and then axioms, each with the number of its clause.
    assumed: Vec<(Literal, Option<usize>)>,
}

/// What to do once every disjunction has a true case, and the inequalities a rational solution.
enum Next {
    Learn(usize),
    Split(Formula),
    Continue,
    Stop(Answer),
}

#[derive(Default)]
struct Question {
    instances: Instances,
    splits: usize,
    /// Whether the signs of the factors are being decided.
    is_splitting_signs: bool,
}

impl Solver {
    /// A solver that looks for a model near these values.
    pub fn near(values: FxHashMap<Symbol, Int>) -> Self {
        let mut solver = Self::default();
        solver.clauses.simplex.start = values;
        solver
    }

    /// Whether the premises are proved not to be true together.
    pub fn refutes(&mut self, terms: &mut Terms, premises: &[Formula]) -> bool {
        matches!(self.solve(terms, premises), Ok(Answer::Refuted(_)))
    }

    pub fn solve(&mut self, terms: &mut Terms, premises: &[Formula]) -> Attempt<Answer> {
        if premises.contains(&Formula::FALSE) {
            return Ok(Answer::Refuted(vec![Formula::FALSE]));
        }
        let answer = self.search(terms, premises);
        if answer.is_err() || self.clauses.certificate.len() > MANY_CLAUSES {
            *self = Self::near(std::mem::take(&mut self.clauses.simplex.start));
        }
        answer
    }

    fn search(&mut self, terms: &mut Terms, premises: &[Formula]) -> Attempt<Answer> {
        terms.effort.spend(200 + 15 * premises.len() as u64)?;
        let needed = premises.iter().filter(|&&p| p != Formula::TRUE);
        let assumed = needed
            .map(|&p| Ok((self.clauses.literal(terms, p)?, None)))
            .collect::<Attempt<Vec<_>>>()?;
        self.clauses
            .backtrack(assumed.iter().zip(&self.assumed).take_while(|(a, b)| a == b).count());
        self.assumed = assumed;
        let mut question = Question::default();
        while self.clauses.certificate.len() < MOST_CLAUSES {
            let assumption = self.assumed.get(self.clauses.level()).map(|&(literal, _)| literal);
            let conflict = match self.clauses.propagate(terms)? {
                None if assumption.is_none() => self.clauses.check(terms)?,
                conflict => conflict,
            };
            let next = match (conflict, assumption) {
                (Some(conflict), _) => Next::Learn(conflict),
                (_, Some(literal)) if self.clauses.value(literal) == Some(false) => {
                    return self.refutation(terms, premises, Err(literal));
                }
                (_, Some(literal)) => Next::Split(self.clauses.formula(literal)),
                _ => match self.clauses.next_case(terms)? {
                    Some(case) => Next::Split(self.clauses.formula(case)),
                    None => self.settle(terms, premises, &mut question)?,
                },
            };
            match next {
                Next::Learn(conflict) if self.clauses.level_of(conflict) <= self.assumed.len() => {
                    return self.refutation(terms, premises, Ok(conflict));
                }
                Next::Learn(conflict) => self.clauses.learn(terms, conflict)?,
                Next::Split(formula) => {
                    let literal = self.clauses.literal(terms, formula)?;
                    self.clauses.decide(literal);
                }
                Next::Continue => {}
                Next::Stop(answer) => return Ok(answer),
            }
        }
        Err(GaveUp)
    }

    /// Has the checker replay why a clause, or else an assumption, is false.
    fn refutation(
        &mut self,
        terms: &mut Terms,
        premises: &[Formula],
        untrue: Result<usize, Literal>,
    ) -> Attempt<Answer> {
        let literals =
            untrue.map_or_else(|literal| vec![literal], |clause| self.clauses.members(clause));
        let (mut denials, cited) = self.clauses.resolve(terms, literals, None)?;
        denials.extend(untrue.err().map(|literal| literal ^ 1));
        let axiom =
            |denial: Literal| self.assumed.iter().find(|(literal, _)| *literal == denial ^ 1)?.1;
        let axioms: Vec<_> = denials.iter().filter_map(|&denial| axiom(denial)).collect();
        denials.retain(|&denial| axiom(denial).is_none());
        let core = denials.iter().map(|&denial| !self.clauses.formula(denial)).collect();
        let cited = axioms.into_iter().chain(cited).chain(untrue.ok()).collect();
        let last = self.clauses.note(denials, Reason::Propagation(cited));
        if let Ok(conflict) = untrue {
            let level = self.clauses.level_of(conflict);
            self.clauses.backtrack(level.saturating_sub(1));
        }
        self.clauses.certificate.refutes(terms, last, premises)?;
        Ok(Answer::Refuted(core))
    }

    /// Looks beyond linear rational arithmetic: at integers, products, functions and quantifiers.
    fn settle(
        &mut self,
        terms: &mut Terms,
        premises: &[Formula],
        question: &mut Question,
    ) -> Attempt<Next> {
        let (mut inequalities, mut universals, mut forms) =
            (Vec::new(), Vec::new(), IndexSet::<_, FxBuildHasher>::default());
        for formula in self.clauses.trail() {
            match terms.node(formula) {
                Node::AtLeast(form, _) => (inequalities.push(formula), forms.insert(*form)).0,
                Node::All(..) if !formula.is_negated() => universals.push(formula),
                _ => {}
            }
        }
        terms.effort.spend(100 * inequalities.len() as u64)?;
        let monomials = || {
            forms.iter().flat_map(|&form| terms.form(form).terms()).map(|(monomial, _)| monomial)
        };
        let factors: IndexSet<_, FxBuildHasher> =
            monomials().filter(|m| m.degree() > 1).flat_map(|m| m.factors()).copied().collect();
        let mut symbols: IndexSet<_, FxBuildHasher> =
            monomials().flat_map(|m| m.factors()).copied().collect();
        let mut next = 0;
        while let Some(&x) = symbols.get_index(next) {
            if let unknown @ (Unknown::Element(..) | Unknown::Product(..)) = terms.unknown(x) {
                symbols.extend(unknown.operands().flat_map(Polynomial::symbols));
            }
            next += 1;
        }
        let (symbols, simplex) = (Vec::from_iter(symbols), &self.clauses.simplex);
        let model = model(terms, simplex, &symbols);
        let mut evaluation = model.evaluation(terms);
        if premises.iter().rev().all(|&p| evaluation.truth(p).unwrap_or(false)) {
            return Ok(Next::Stop(Answer::Satisfied(model)));
        }
        let is_fraction = |x: &Polynomial| {
            Some(simplex.value(x)).is_some_and(|(n, d)| !floor(&n, &d).1.is_zero())
        };
        let fractions = symbols.iter().map(|&x| Polynomial::symbol(x)).filter(is_fraction);
        let fraction = fractions
            .min_by_key(|x| simplex.bounds(x).iter().filter(|bound| bound.is_none()).count());
        let may_split = question.splits < MOST_SPLITS;
        if question.is_splitting_signs
            && may_split
            && let Some(sign) = self.sign(terms, factors.iter().copied())
        {
            return Ok(Next::Split(sign));
        }
        let is_due = question.splits == 0 || question.splits.is_power_of_two() || !may_split;
        if (if fraction.is_some() { is_due } else { !factors.is_empty() })
            && let Some((given, derivation)) = algebra::refute(terms, &inequalities)?
        {
            question.splits /= 2;
            return Ok(Next::Learn(self.clauses.denial(&given, derivation, false)));
        }
        if let Some(x) = fraction.filter(|_| may_split) {
            question.splits += 1;
            let below = simplex.floor(&x);
            let (is_negative, at_most) = (below < 0, terms.at_most(&x, &below.into()));
            if !self.clauses.holds(at_most)
                && !self.clauses.holds(!at_most)
                && at_most.positive() != Formula::TRUE
            {
                return Ok(Next::Split(at_most.negated_if(is_negative)));
            }
        }
        let axioms = question.instances.wanted(terms, simplex, &symbols, &universals)?;
        if !axioms.is_empty() {
            self.clauses.backtrack(self.assumed.len());
            for (axiom, formula) in
                axioms.into_iter().filter(|(_, formula)| *formula != Formula::TRUE)
            {
                let literal = self.clauses.literal(terms, formula)?;
                self.assumed
                    .push((literal, Some(self.clauses.note(vec![literal], Reason::Axiom(axiom)))));
            }
            return Ok(Next::Continue);
        }
        let signs_are_new = !std::mem::replace(&mut question.is_splitting_signs, true);
        let sign = self.sign(terms, factors.iter().copied()).filter(|_| signs_are_new);
        Ok(sign.map_or(Next::Stop(Answer::Open(model)), Next::Split))
    }

    /// An open question on a factor: its sign, or its value where it has only a few.
    fn sign(&self, terms: &mut Terms, factors: impl Iterator<Item = Symbol>) -> Option<Formula> {
        let simplex = &self.clauses.simplex;
        factors.take(8).map(Polynomial::symbol).find_map(|x| {
            let [lower, upper] = simplex.bounds(&x);
            let few = lower.zip(upper).filter(|&(a, b)| b - a <= 4).map(|(a, _)| a + 1);
            let is_inside = |n: &Int| lower.is_none_or(|a| a < n) && upper.is_none_or(|b| n <= b);
            let cut = [Int::ZERO, Int::ONE].into_iter().chain(few).find(is_inside)?;
            let (is_below, at_least) = (simplex.floor(&x) < cut, terms.at_most(&cut.into(), &x));
            let is_open = !self.clauses.holds(at_least) && !self.clauses.holds(!at_least);
            (is_open && at_least.positive() != Formula::TRUE).then(|| at_least.negated_if(is_below))
        })
    }

    /// After an answer that is no refutation: the inequalities of the case that was found, as far as
    /// they make the roots true and define the symbols.
    pub fn case(
        &mut self,
        terms: &mut Terms,
        roots: &[Formula],
        symbols: &[Symbol],
    ) -> Attempt<Vec<Formula>> {
        let (mut formulas, mut inequalities) =
            (IndexSet::<_, FxBuildHasher>::from_iter(roots.iter().copied()), Vec::new());
        let (mut symbols, mut next) = (symbols.to_vec(), 0);
        loop {
            for x in std::mem::take(&mut symbols) {
                formulas.extend(
                    self.clauses.definitions(terms, x)?.iter().map(|(_, definition)| *definition),
                );
            }
            let Some(&formula) = formulas.get_index(next) else { return Ok(inequalities) };
            terms.effort.spend(100)?;
            next += 1;
            match terms.node(formula) {
                _ if !self.clauses.holds(formula) => {}
                Node::AtLeast(form, _) => {
                    (inequalities.push(formula), symbols.extend(terms.form(*form).symbols())).0
                }
                Node::And(all) if formula.is_negated() => {
                    let cases = || all.iter().map(|&p| !p).filter(|&p| self.clauses.holds(p));
                    formulas
                        .extend(cases().find(|p| formulas.contains(p)).or_else(|| cases().next()));
                }
                Node::And(all) => formulas.extend(all.iter().copied()),
                Node::All(..) => {}
            }
        }
    }
}

/// The present values, rounded down.
fn model(terms: &Terms, simplex: &Simplex<Formula>, symbols: &[Symbol]) -> Valuation {
    let mut model = Valuation { numbers: simplex.start.clone(), ..Valuation::default() };
    for &x in symbols {
        terms.effort.record(150);
        let value = simplex.floor(&Polynomial::symbol(x));
        match terms.unknown(x) {
            Unknown::Number(..) => _ = model.numbers.insert(x, value),
            Unknown::Element(array, index) => {
                let table = array.as_symbol().map(|array| model.arrays.entry(array).or_default());
                table.into_iter().for_each(|table| {
                    _ = Rc::make_mut(table).cells.insert(simplex.floor(index), value.clone())
                });
            }
            _ => {}
        }
    }
    model
}
