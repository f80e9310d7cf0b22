//! Case splits, with clauses learnt from the cases that fail.
//!
//! Every clause is true whatever the symbols stand for, so all are kept from one question to the next.
//! Premises are the first decisions. After them, only what a disjunction still needs is decided.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::simplex::{Farkas, LOWER, Simplex, UPPER};
use crate::domain::deeper;
use crate::logic::axiom::Axiom;
use crate::logic::certificate::{Certificate, Derivation, Reason};
use crate::logic::term::Form;
use crate::logic::{Attempt, Formula, GaveUp, Node, Symbol, Terms, Unknown};
use crate::store::Int;

/// Twice the number of a proposition, and one more for its negation.
pub type Literal = usize;

struct Proposition {
    formula: Formula,
    value: Option<bool>,
    /// The value that it last had.
    phase: bool,
    level: usize,
    /// Its place on the trail.
    time: usize,
    reason: Option<usize>,
    /// The members of a conjunction.
    members: Vec<Literal>,
    /// The variable of an inequality in the simplex, once it has been needed.
    column: Option<usize>,
}

/// How long the trail, the list of disjunctions and the simplex's trail were at a decision.
struct Level([usize; 3]);

#[derive(Default)]
pub struct Clauses {
    pub certificate: Certificate,
    pub simplex: Simplex<Formula>,
    /// Under the same numbers as in the certificate. The first two literals of each are watched.
    clauses: Vec<Vec<Literal>>,
    watches: Vec<Vec<usize>>,
    propositions: Vec<Proposition>,
    literals: FxHashMap<Formula, Literal>,
    bounds: FxHashMap<Form, BTreeMap<Int, Literal>>,
    definitions: FxHashMap<Symbol, Rc<[(Symbol, Formula)]>>,
    trail: Vec<Literal>,
    propagated: usize,
    /// The conjunctions on the trail that are false.
    disjunctions: Vec<usize>,
    levels: Vec<Level>,
}

impl Clauses {
    /// The literal for a formula. A new one brings the clauses that tie it to its parts.
    pub fn literal(&mut self, terms: &mut Terms, formula: Formula) -> Attempt<Literal> {
        let mut called = Vec::new();
        let literal = self.introduce(terms, formula, &mut called)?;
        // A formula that has a value calls up the axioms of what it mentions.
        while let Some((caller, axiom, formula)) = called.pop() {
            if formula != Formula::TRUE {
                let truth = self.introduce(terms, formula, &mut called)?;
                for either in
                    [caller, caller + 1].into_iter().filter(|either| either / 2 != truth / 2)
                {
                    self.attach(vec![either, truth], Reason::Axiom(axiom.clone()));
                }
            }
        }
        Ok(literal)
    }

    fn introduce(
        &mut self,
        terms: &mut Terms,
        formula: Formula,
        called: &mut Vec<(Literal, Axiom, Formula)>,
    ) -> Attempt<Literal> {
        let (own, sign) = (formula.positive(), usize::from(formula.is_negated()));
        if let Some(known) = self.literals.get(&own) {
            return Ok(known + sign);
        }
        terms.effort.spend(500)?;
        let (node, mut members, mut axioms) = (terms.node(own).clone(), Vec::new(), Vec::new());
        match &node {
            Node::And(all) => {
                members = all
                    .iter()
                    .map(|&p| deeper(|| self.introduce(terms, p, called)))
                    .collect::<Attempt<_>>()?;
            }
            Node::AtLeast(form, _) => {
                for x in Vec::from_iter(terms.form(*form).symbols()) {
                    axioms.extend(
                        self.definitions(terms, x)?
                            .iter()
                            .map(|(x, p)| (Axiom::Definition(*x), *p)),
                    );
                }
            }
            Node::All(..) => {
                axioms.push((Axiom::Witness(own), Axiom::Witness(own).formula(terms)?))
            }
        }
        let literal = 2 * self.propositions.len();
        self.literals.insert(own, literal);
        self.watches.resize(literal + 2, Vec::new());
        let (value, phase, level, time, reason, column) = Default::default();
        self.propositions.push(Proposition {
            formula: own,
            value,
            phase,
            level,
            time,
            reason,
            members: members.clone(),
            column,
        });
        if let Node::AtLeast(form, least) = node {
            self.order(form, least, literal);
        } else if !members.is_empty() {
            members.iter().for_each(|&member| {
                _ = self.attach(vec![literal + 1, member], Reason::Conjunction)
            });
            self.attach(
                [literal].into_iter().chain(members.iter().map(|member| member ^ 1)).collect(),
                Reason::Conjunction,
            );
        }
        called.extend(axioms.into_iter().map(|(axiom, formula)| (literal, axiom, formula)));
        Ok(literal + sign)
    }

    /// The definition of a symbol, or those of its operands if it has none.
    pub fn definitions(
        &mut self,
        terms: &mut Terms,
        x: Symbol,
    ) -> Attempt<Rc<[(Symbol, Formula)]>> {
        if let Some(known) = self.definitions.get(&x) {
            return Ok(known.clone());
        }
        let mut all = Vec::new();
        if let unknown @ (Unknown::Element(..) | Unknown::Product(..)) = terms.unknown(x) {
            for operand in Vec::from_iter(unknown.operands().flat_map(|p| p.symbols())) {
                all.extend_from_slice(&deeper(|| self.definitions(terms, operand))?);
            }
            all.sort_unstable();
            all.dedup();
        } else if terms.name(x).is_none() {
            all.push((x, Axiom::Definition(x).formula(terms)?));
        }
        terms.effort.spend(50 + 20 * all.len() as u64)?;
        Ok(self.definitions.entry(x).or_insert(all.into()).clone())
    }

    /// Ties a bound to the next weaker and the next stronger one on its form.
    fn order(&mut self, form: Form, least: Int, literal: Literal) {
        let bounds = self.bounds.entry(form).or_default();
        let weaker = bounds.range(..&least).next_back().map(|(_, &weaker)| [literal + 1, weaker]);
        let stronger = bounds.range(&least..).next().map(|(_, &stronger)| [literal, stronger + 1]);
        bounds.insert(least, literal);
        for clause in weaker.into_iter().chain(stronger) {
            self.contradiction(
                clause.map(|literal| (Int::ONE, !self.formula(literal))).into(),
                true,
            );
        }
    }

    /// The clause that denies some inequalities.
    fn contradiction(&mut self, farkas: Farkas<Formula>, is_watched: bool) -> usize {
        let given: Vec<_> = farkas.iter().map(|(_, formula)| *formula).collect();
        let sum = farkas.into_iter().map(|(n, formula)| (n, Rc::new(Derivation::Given(formula))));
        self.denial(&given, Derivation::Sum(sum.collect()).into(), is_watched)
    }

    /// The clause that denies the inequalities of a derivation, all of which have literals.
    pub fn denial(
        &mut self,
        given: &[Formula],
        derivation: Rc<Derivation>,
        is_watched: bool,
    ) -> usize {
        let clause = given.iter().map(|&p| self.known(p) ^ 1).collect();
        let reason = Reason::Arithmetic(derivation);
        if is_watched { self.attach(clause, reason) } else { self.note(clause, reason) }
    }

    pub fn note(&mut self, clause: Vec<Literal>, reason: Reason) -> usize {
        let formulas = clause.iter().map(|&literal| self.formula(literal)).collect();
        self.clauses.push(clause);
        self.certificate.claim(formulas, reason)
    }

    fn attach(&mut self, clause: Vec<Literal>, reason: Reason) -> usize {
        if let [first, second, ..] = clause[..] {
            [first, second]
                .into_iter()
                .for_each(|literal| self.watches[literal].push(self.clauses.len()));
        }
        self.note(clause, reason)
    }

    fn known(&self, formula: Formula) -> Literal {
        self.literals[&formula.positive()] + usize::from(formula.is_negated())
    }

    pub fn formula(&self, literal: Literal) -> Formula {
        self.propositions[literal / 2].formula.negated_if(literal % 2 == 1)
    }

    pub fn value(&self, literal: Literal) -> Option<bool> {
        self.propositions[literal / 2].value.map(|value| value != (literal % 2 == 1))
    }

    /// Whether a formula is true on the trail.
    pub fn holds(&self, formula: Formula) -> bool {
        self.literals.contains_key(&formula.positive())
            && self.value(self.known(formula)) == Some(true)
    }

    pub fn trail(&self) -> impl Iterator<Item = Formula> {
        self.trail.iter().map(|&literal| self.formula(literal))
    }

    pub fn level(&self) -> usize {
        self.levels.len()
    }

    /// Opens a level, at which the literal is true. It must not be false.
    pub fn decide(&mut self, literal: Literal) {
        self.levels.push(Level([self.trail.len(), self.disjunctions.len(), self.simplex.mark()]));
        self.assign(literal, None);
    }

    fn assign(&mut self, literal: Literal, reason: Option<usize>) {
        let (one, value) = (&mut self.propositions[literal / 2], literal.is_multiple_of(2));
        if one.value.is_none() {
            (one.value, one.phase, one.reason) = (Some(value), value, reason);
            (one.level, one.time) = (self.levels.len(), self.trail.len());
            self.disjunctions.extend((!value && !one.members.is_empty()).then_some(literal / 2));
            self.trail.push(literal);
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(Level([trail, disjunctions, mark])) =
            self.levels.drain(level.min(self.level())..).next()
        {
            self.trail
                .drain(trail..)
                .for_each(|literal| self.propositions[literal / 2].value = None);
            self.disjunctions.truncate(disjunctions);
            self.simplex.undo(mark);
            self.propagated = self.propagated.min(trail);
        }
    }

    /// Draws the consequences of the trail, as far as a clause that is false.
    pub fn propagate(&mut self, terms: &Terms) -> Attempt<Option<usize>> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            terms.effort.spend(40 + 12 * self.watches[literal ^ 1].len() as u64)?;
            if let Some(conflict) = self.bound(terms, literal).or_else(|| self.visit(literal ^ 1)) {
                return Ok(Some(conflict));
            }
            self.propagated += 1;
        }
        Ok(None)
    }

    /// Tells the simplex of an inequality.
    fn bound(&mut self, terms: &Terms, literal: Literal) -> Option<usize> {
        let formula = self.formula(literal);
        let Node::AtLeast(form, least) = terms.node(formula) else { return None };
        let column = &mut self.propositions[literal / 2].column;
        let x =
            *column.get_or_insert_with(|| self.simplex.variable(terms.form(*form), &terms.effort));
        let (side, n) =
            if formula.is_negated() { (UPPER, least - 1) } else { (LOWER, least.clone()) };
        let farkas = self.simplex.bound(x, side, n, formula, &terms.effort)?;
        Some(self.contradiction(farkas, false))
    }

    /// Goes through the clauses that watch a literal that has become false.
    fn visit(&mut self, untrue: Literal) -> Option<usize> {
        let (mut watching, mut conflict) = (std::mem::take(&mut self.watches[untrue]), None);
        watching.retain(|&number| {
            let at = usize::from(self.clauses[number][1] == untrue);
            let (clause, other) = (&self.clauses[number], self.clauses[number][1 - at]);
            if conflict.is_some() || self.value(other) == Some(true) {
                return true;
            } else if let Some(next) =
                (2..clause.len()).find(|&k| self.value(clause[k]) != Some(false))
            {
                self.watches[clause[next]].push(number);
                self.clauses[number].swap(at, next);
                return false;
            }
            conflict = self.value(other).map(|_| number);
            self.assign(other, Some(number));
            true
        });
        self.watches[untrue] = watching;
        conflict
    }

    /// A false clause, if the inequalities on the trail have no rational solution.
    pub fn check(&mut self, terms: &Terms) -> Attempt<Option<usize>> {
        Ok(self.simplex.check(&terms.effort)?.map(|farkas| self.contradiction(farkas, false)))
    }

    /// A case of the latest disjunction that has no true one yet. One that is true at the present
    /// values comes first.
    pub fn next_case(&self, terms: &Terms) -> Attempt<Option<Literal>> {
        let members =
            self.disjunctions.iter().rev().map(|&number| &self.propositions[number].members);
        let mut members =
            members.inspect(|members| terms.effort.record(5 + 4 * members.len() as u64));
        let is_open =
            |members: &&Vec<_>| members.iter().all(|&member| self.value(member) != Some(false));
        let Some(members) = members.find(is_open) else { return Ok(None) };
        let cases =
            members.iter().filter(|&&member| self.value(member).is_none()).map(|member| member ^ 1);
        cases.min_by_key(|&case| self.doubt(terms, case, 2)).map(Some).ok_or(GaveUp)
    }

    /// 0 for a literal that is true at the present values, and 2 for one that is false there.
    fn doubt(&self, terms: &Terms, literal: Literal, depth: usize) -> u8 {
        let (one, is_negated) = (&self.propositions[literal / 2], literal % 2 == 1);
        terms.effort.record(20);
        let doubt = match (one.value, terms.node(one.formula), one.column) {
            (Some(value), ..) => 2 * u8::from(!value),
            (_, Node::AtLeast(_, least), Some(x)) => {
                let (numerator, denominator) = self.simplex.fraction(x);
                2 * u8::from(*numerator < least * denominator)
            }
            (_, Node::AtLeast(form, least), None) => {
                2 * u8::from(self.simplex.floor(terms.form(*form)) < *least)
            }
            (_, Node::And(_), _) if depth > 0 => one
                .members
                .iter()
                .take(8)
                .map(|&member| self.doubt(terms, member, depth - 1))
                .max()
                .unwrap_or(0),
            _ => 1,
        };
        if is_negated { 2 - doubt } else { doubt }
    }

    /// The level at which a clause became false.
    pub fn level_of(&self, clause: usize) -> usize {
        self.clauses[clause]
            .iter()
            .map(|literal| self.propositions[literal / 2].level)
            .max()
            .unwrap_or(0)
    }

    /// Learns the clause of the first unique implication point, and goes back to where it applies.
    pub fn learn(&mut self, terms: &Terms, conflict: usize) -> Attempt<()> {
        let level = self.level_of(conflict);
        let (mut clause, mut cited) =
            self.resolve(terms, self.clauses[conflict].clone(), Some(level))?;
        cited.push(conflict);
        let back = clause.get(1).map_or(0, |second| self.propositions[second / 2].level);
        let first = clause[0];
        clause.shrink_to_fit();
        self.backtrack(back);
        let number = self.attach(clause, Reason::Propagation(cited));
        self.assign(first, Some(number));
        Ok(())
    }

    /// The false literals of a clause.
    pub fn members(&self, clause: usize) -> Vec<Literal> {
        self.clauses[clause].clone()
    }

    /// Replaces false literals by the causes of their falsity: all, or those of one level until one is
    /// left. It gives the literals that remain, latest first, and the clauses that it used, earliest first.
    pub fn resolve(
        &self,
        terms: &Terms,
        untrue: Vec<Literal>,
        level: Option<usize>,
    ) -> Attempt<(Vec<Literal>, Vec<usize>)> {
        let timed = |literal: Literal| (self.propositions[literal / 2].time, literal);
        let mut seen: FxHashSet<_> = untrue.iter().copied().collect();
        let mut open: std::collections::BinaryHeap<_> = seen.iter().copied().map(timed).collect();
        let (mut kept, mut cited) = (Vec::new(), Vec::new());
        while let Some((_, literal)) = open.pop() {
            let is_of_level =
                |literal: Literal| Some(self.propositions[literal / 2].level) == level;
            let goes_on =
                level.is_none() || open.peek().is_some_and(|&(_, next)| is_of_level(next));
            match self.propositions[literal / 2].reason.filter(|_| goes_on) {
                Some(reason) => {
                    let causes = self.clauses[reason].iter().filter(|&&cause| cause != literal ^ 1);
                    open.extend(
                        causes.filter(|&&cause| seen.insert(cause)).map(|&cause| timed(cause)),
                    );
                    terms.effort.spend(80 + 30 * self.clauses[reason].len() as u64)?;
                    cited.push(reason);
                }
                None => kept.push(literal),
            }
        }
        cited.reverse();
        Ok((kept, cited))
    }
}
