//! The words in which a loop's invariant is guessed: its variables, its tests and its constants.

use std::collections::BTreeSet;
use std::rc::Rc;

use indexmap::IndexSet;

use super::outlook::Outlook;
use super::runs::Sample;
use super::{arrays, equations};
use crate::logic::hoare::{Claim, Loop, Statement, statements};
use crate::logic::{Attempt, Formula, Monomial, Node, Part, Polynomial, Symbol, Terms, Unknown};
use crate::store::Int;

const MOST_QUANTITIES: usize = 24;
const MOST_ATOMS: usize = 24;

pub struct Vocabulary {
    /// The numbers that matter and that the loop leaves alone, and those that it changes. Elements and
    /// quotients that the program mentions count as numbers.
    pub fixed: Vec<Symbol>,
    pub changing: Vec<Symbol>,
    /// The ghosts whose values no fixed numbers give.
    pub ghosts: Vec<Symbol>,
    /// Each variable that changes, and its value at the loop's entry.
    pub entry: Vec<(Symbol, Polynomial)>,
    /// That no turn has been taken.
    pub is_first: Formula,
    /// The inequalities that the program asks, the loop's own first, and how many those are.
    pub atoms: Vec<Formula>,
    pub own: usize,
    /// Other formulas to try, as they are or negated.
    pub formulas: Vec<Formula>,
    pub constants: BTreeSet<Int>,
}

/// The values of some quantities in each sample.
pub fn rows(
    terms: &Terms,
    quantities: &[Symbol],
    samples: &[Rc<Sample>],
) -> Attempt<Vec<Vec<Int>>> {
    terms.effort.spend(40 * (quantities.len() * samples.len()) as u64)?;
    let row = |sample: &Rc<Sample>| {
        let mut evaluation = sample.state.evaluation(terms);
        quantities.iter().map(|&x| evaluation.number(&Polynomial::symbol(x)).ok()).collect()
    };
    Ok(samples.iter().filter_map(row).collect())
}

impl Vocabulary {
    pub fn new(
        terms: &mut Terms,
        claim: &Claim,
        looping: &Loop,
        outlook: &Outlook,
        samples: &[Rc<Sample>],
    ) -> Attempt<Self> {
        let is_usable = |terms: &Terms, part: Part, hidden: bool| {
            let is_live = |x: &Symbol| outlook.live.contains(x) && (hidden || !terms.is_hidden(*x));
            let is_bound = |x: &Symbol| claim.bounds.values().flatten().any(|y| x == y);
            terms.variables([part]).iter().all(|x| is_live(x) || is_bound(x))
        };
        let (mut atoms, mut formulas, mut own) = (IndexSet::new(), IndexSet::new(), 0);
        let mut quantities: IndexSet<_> = outlook
            .live
            .iter()
            .copied()
            .filter(|&x| !terms.is_array(x) && !terms.is_hidden(x))
            .collect();
        let most = quantities.len() + 4;
        let all = [&outlook.formulas[..], &generalised(terms, looping, outlook)?].concat();
        for (number, &formula) in all.iter().enumerate() {
            for part in terms
                .walk([formula])
                .into_iter()
                .take(100)
                .filter(|&part| is_usable(terms, part, false))
            {
                match part {
                    Part::Formula(Formula::TRUE) => {}
                    Part::Formula(p) if terms.inequality(p).is_some() => _ = atoms.insert(p),
                    Part::Formula(p) => _ = formulas.insert(p),
                    Part::Symbol(x) => {
                        if let Unknown::Choice(..) | Unknown::Quotient(..) | Unknown::Remainder(..) =
                            terms.unknown(x)
                            && quantities.len() < most
                        {
                            quantities.insert(x);
                        }
                    }
                }
            }
            own = if number < outlook.own { atoms.len().min(MOST_ATOMS) } else { own };
        }
        let changes = |&x: &Symbol| {
            terms.variables([Part::Symbol(x)]).iter().any(|x| looping.ghosts.contains_key(x))
        };
        let (mut changing, mut fixed): (Vec<_>, Vec<_>) = quantities.into_iter().partition(changes);
        changing.truncate(MOST_QUANTITIES);
        fixed.truncate(MOST_QUANTITIES / 2);
        let (atoms, constants) =
            (atoms.into_iter().take(MOST_ATOMS).collect(), constants(terms, claim));
        let (ghosts, entry, is_first) = (Vec::new(), Vec::new(), Formula::FALSE);
        let mut words = Self {
            fixed,
            changing,
            ghosts,
            entry,
            is_first,
            atoms,
            own,
            formulas: Vec::new(),
            constants,
        };
        words.find_entry(terms, looping, samples)?;
        let quantified = arrays::candidates(terms, claim, looping, outlook, &words)?;
        let hints = claim.hints.iter().copied().filter(|&hint| is_usable(terms, hint.into(), true));
        words.formulas =
            hints.chain(formulas.into_iter().take(MOST_ATOMS)).chain(quantified).collect();
        Ok(words)
    }

    /// Spells each value at the entry without a ghost, if the samples allow it.
    fn find_entry(
        &mut self,
        terms: &mut Terms,
        looping: &Loop,
        samples: &[Rc<Sample>],
    ) -> Attempt<()> {
        let pairs: Vec<_> =
            self.changing.iter().filter_map(|x| Some((*x, *looping.ghosts.get(x)?))).collect();
        let quantities: Vec<_> =
            self.fixed.iter().copied().chain(pairs.iter().map(|(_, ghost)| *ghost)).collect();
        let equations = equations::linear(terms, &quantities, &rows(terms, &quantities, samples)?)?;
        let mut unmoved = Vec::new();
        for (x, ghost) in pairs {
            let own = Polynomial::symbol(ghost);
            let defines = |p: &&Polynomial| {
                !samples.is_empty() && equations::subject(&quantities, p) == Some(ghost)
            };
            let solved = equations
                .iter()
                .find(defines)
                .and_then(|p| Some((p, p.coefficient(Monomial::of(ghost))?)));
            let value = solved.filter(|(_, n)| n.abs() == 1).map(|(p, n)| &own - &p.scaled(n));
            self.ghosts.extend(value.is_none().then_some(ghost));
            let value = value.unwrap_or(own);
            unmoved.push((
                value.symbols().any(|y| !self.fixed.contains(&y)),
                terms.equal(&Polynomial::symbol(x), &value),
            ));
            self.entry.push((x, value));
        }
        unmoved.sort_by_key(|(has_ghost, _)| *has_ghost);
        let counts = |p: &Formula| {
            samples.iter().all(|one| one.state.satisfies(terms, *p) == (one.turns == 0))
        };
        let all = || unmoved.iter().map(|(_, p)| *p);
        let counter = all().find(counts).filter(|_| samples.iter().any(|one| one.turns > 1));
        self.is_first = counter.unwrap_or_else(|| terms.and(all()));
        Ok(())
    }

    /// The formulas by which a loop's states may be told into two cases, the likeliest first.
    pub fn splits(
        &self,
        terms: &mut Terms,
        looping: &Loop,
        samples: &[Rc<Sample>],
    ) -> Vec<Formula> {
        let mut splits = IndexSet::from([looping.test.positive()]);
        for &x in self.changing.iter().chain(&self.fixed) {
            let values: BTreeSet<_> = samples.iter().map(|one| one.state.get(x)).collect();
            if values.len() <= 3 && samples.len() > 12 {
                splits.extend(
                    values
                        .into_iter()
                        .skip(1)
                        .map(|n| terms.at_most(&n.into(), &Polynomial::symbol(x)).positive()),
                );
            }
        }
        splits.extend(&self.atoms);
        let signs = self
            .changing
            .iter()
            .chain(&self.fixed)
            .flat_map(|&x| [0, -1].map(|n| Polynomial::symbol(x).plus(n)));
        splits.extend(signs.map(|p| terms.natural(&p).positive()));
        let is_spelt = |p: &Formula| {
            *p != Formula::TRUE && !terms.variables([*p]).iter().any(|&x| terms.is_hidden(x))
        };
        splits.into_iter().filter(is_spelt).collect()
    }
}

/// What is asked after a loop, with one variable replaced by what it equals when a test has just turned
/// false. So `s = 2 * n` after `while i < n` gives `s = 2 * i`.
fn generalised(terms: &mut Terms, looping: &Loop, outlook: &Outlook) -> Attempt<Vec<Formula>> {
    let mut all = Vec::new();
    let tests = terms
        .conjuncts(looping.test.positive())
        .into_iter()
        .map(|p| p.negated_if(looping.test.is_negated()));
    for gap in Vec::from_iter(
        tests.filter_map(|p| terms.inequality(p)).filter(|p| p.degree() == 1).take(2),
    ) {
        for (x, n) in gap.terms().iter().filter(|(_, n)| n.abs() == 1).take(3) {
            let value = &Polynomial::from(*x) - &gap.clone().plus(1).scaled(n);
            for &p in outlook.formulas[outlook.own..].iter().take(4) {
                all.push(terms.replace(p, x.factors()[0], value.clone())?);
            }
        }
    }
    Ok(all)
}

/// The constants that a claim assigns or compares with, their negations and their neighbours.
fn constants(terms: &Terms, claim: &Claim) -> BTreeSet<Int> {
    let (mut numbers, mut formulas) = (IndexSet::from([Int::ZERO]), claim.goals.clone());
    for statement in
        claim.sides.iter().chain([&claim.prelude]).flat_map(|block| statements(block)).take(400)
    {
        match statement {
            Statement::Assign(pairs) => numbers.extend(pairs.iter().map(|(_, e)| e.constant.abs())),
            Statement::Assume(p) | Statement::Assert(p, _) | Statement::If(p, ..) => {
                formulas.push(*p)
            }
            Statement::While(looping) => formulas.push(looping.test),
        }
    }
    for part in terms.walk(formulas) {
        if let Part::Formula(p) = part
            && let Node::AtLeast(_, least) = terms.node(p)
        {
            numbers.insert(least.abs());
        }
    }
    numbers.iter().take(16).flat_map(|n| [n - 1, n.clone(), n + 1]).flat_map(|n| [-&n, n]).collect()
}
