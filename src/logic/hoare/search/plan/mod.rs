//! The search for annotations of one program, in stages of rising cost.

mod lemma;

use rustc_hash::FxHashSet;

use super::guesses::{Guess, Richness, guesses};
use super::induction::{Oracle, difficulty, induct, is_equation};
use super::outlook::outlooks;
use super::runs::Runs;
use super::variants::Variants;
use super::vocabulary::Vocabulary;
use crate::logic::hoare::conditions::Point;
use crate::logic::hoare::{Annotation, Claim, Condition, Conditions, Program};
use crate::logic::{Answer, Attempt, Formula, Solver, Terms, Valuation};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Stage {
    /// Only what the claim gives or hints at.
    Given,
    Linear,
    Polynomial,
    /// The states of each loop in two cases, by the split with this number.
    Split(usize),
}

pub struct Plan<'a> {
    claim: &'a Claim,
    pub conditions: Conditions,
    pub runs: Runs,
    words: Vec<Vocabulary>,
    oracle: Oracle,
    /// The invariants and variants that are proved so far.
    known: Vec<Annotation>,
    /// The facts that are known or follow from those.
    settled: Vec<FxHashSet<Formula>>,
    /// For each loop: whether it is proved to end, and how many facts were settled when that last failed,
    /// without cases and with them.
    ending: Vec<(bool, [Option<usize>; 2])>,
    /// The goals that are proved, once all that the claim says of loops and assertions is.
    pub goals: Option<Vec<usize>>,
    is_assessed: bool,
    pub open: Option<Condition>,
    pub suspects: Vec<Valuation>,
    /// The fuel for the question whether a goal follows.
    question: u64,
}

impl<'a> Plan<'a> {
    pub fn new(terms: &mut Terms, claim: &'a Claim, conditions: Conditions, runs: Runs) -> Self {
        let count = conditions.program.loops.len();
        let (known, settled, ending) = (
            vec![Annotation::default(); count],
            vec![FxHashSet::default(); count],
            vec![Default::default(); count],
        );
        let (words, oracle, goals, is_assessed, open, suspects) = Default::default();
        let question = terms.effort.left() / if conditions.visits.is_empty() { 3 } else { 24 };
        Self {
            claim,
            conditions,
            runs,
            words,
            oracle,
            known,
            settled,
            ending,
            goals,
            is_assessed,
            open,
            suspects,
            question,
        }
    }

    /// Adds the invariants of a stage, and sees what follows.
    pub fn advance(&mut self, terms: &mut Terms, stage: Stage) -> Attempt<()> {
        let Program { loops, .. } = &self.conditions.program;
        if self.words.is_empty() && !self.conditions.visits.is_empty() {
            let outlooks = outlooks(terms, &self.conditions.program, &self.claim.goals)?;
            let words = |(k, outlook): (usize, _)| {
                Vocabulary::new(terms, self.claim, &loops[k], outlook, &self.runs.samples[k])
            };
            self.words = outlooks.iter().enumerate().map(words).collect::<Attempt<_>>()?;
        }
        let all = (0..self.words.len())
            .map(|k| self.guess(terms, k, stage))
            .collect::<Attempt<Vec<_>>>()?;
        if self.is_assessed && all.iter().all(Vec::is_empty) {
            return Ok(());
        }
        let found = induct(
            terms,
            (&mut self.conditions, &mut self.oracle),
            (&self.known, &self.settled),
            &self.words,
            all,
        );
        self.oracle.tidy();
        let mut is_new = !std::mem::replace(&mut self.is_assessed, true);
        for (k, facts) in found?.into_iter().enumerate() {
            is_new |= self.learn(terms, k, facts)?;
        }
        if is_new { self.assess(terms) } else { Ok(()) }
    }

    fn guess(&self, terms: &mut Terms, k: usize, stage: Stage) -> Attempt<Vec<Guess>> {
        let (looping, words, samples) =
            (&self.conditions.program.loops[k], &self.words[k], &self.runs.samples[k]);
        if !self.conditions.visits.iter().any(|visit| visit.looping == k) {
            return Ok(Vec::new());
        }
        let (first, always) = (words.is_first, Formula::TRUE);
        let cases = match stage {
            Stage::Given => Vec::new(),
            Stage::Linear => vec![
                (always, Richness::Octagons),
                (first, Richness::Bounds),
                (!first, Richness::Bounds),
            ],
            Stage::Polynomial => vec![
                (always, Richness::Polynomials),
                (first, Richness::Bounds),
                (!first, Richness::Congruences),
            ],
            Stage::Split(number) => {
                let Some(&split) = words.splits(terms, looping, samples).get(number) else {
                    return Ok(Vec::new());
                };
                let richness =
                    if number < 3 { Richness::Polynomials } else { Richness::Congruences };
                vec![(always, Richness::Congruences), (split, richness), (!split, richness)]
            }
        };
        let hints = self
            .claim
            .hints
            .iter()
            .filter(|hint| stage == Stage::Given && words.formulas.contains(hint));
        let hints =
            hints.filter(|&&hint| samples.iter().all(|one| one.state.satisfies(terms, hint)));
        let mut all: Vec<_> =
            looping.given.invariant.iter().chain(hints).map(|&fact| Guess::exactly(fact)).collect();
        for (case, richness) in cases.into_iter().filter(|(case, _)| *case != Formula::FALSE) {
            let mut more = guesses(terms, words, case, samples, richness)?;
            // At the entry, the equations say all. A case needs no fact that holds in every case.
            more.truncate(if case == first { 1 } else { usize::MAX });
            more.retain(|guess| {
                !guess.is_among(&self.settled[k])
                    && !all.iter().any(|other| {
                        stage <= Stage::Polynomial && other.case == always && guess.is_like(other)
                    })
            });
            all.extend(more);
        }
        Ok(all)
    }

    /// Keeps the facts that say something new, and says whether there were any.
    fn learn(&mut self, terms: &mut Terms, k: usize, mut facts: Vec<Formula>) -> Attempt<bool> {
        let (looping, known) = (&self.conditions.program.loops[k], &mut self.known[k].invariant);
        facts.retain(|&fact| self.settled[k].insert(fact));
        facts.retain(|&fact| {
            fact == Formula::FALSE
                || terms.variables([fact]).iter().any(|x| looping.ghosts.contains_key(x))
        });
        let has_ghost = |fact| {
            terms.variables([fact]).iter().any(|x| looping.ghosts.values().any(|ghost| x == ghost))
        };
        facts.sort_by_cached_key(|&fact| {
            (
                has_ghost(fact),
                difficulty(terms, fact).0,
                !is_equation(terms, fact),
                difficulty(terms, fact).1,
            )
        });
        let (mut solver, before) = (Solver::default(), known.len());
        let mut easy: Vec<_> =
            known.iter().copied().filter(|&fact| difficulty(terms, fact).0 < 3).collect();
        for fact in facts {
            // A bound on one variable stays, since products are made of those.
            let (kind, size) = difficulty(terms, fact);
            let is_factor =
                terms.inequality(fact).is_some_and(|p| p.terms().len() == 1) && size == 1;
            let denied = [&easy[..], &[!fact]].concat();
            if is_factor || !terms.within(3_000_000, |terms| solver.refutes(terms, &denied)) {
                easy.extend((kind < 3).then_some(fact));
                known.push(fact);
            }
        }
        terms.effort.spend(0).map(|()| known.len() > before)
    }

    fn follows(
        &mut self,
        terms: &mut Terms,
        condition: Condition,
        point: &Point,
        p: Formula,
    ) -> Attempt<bool> {
        let known = self.conditions.known(terms, point, &self.known)?;
        match self.oracle.ask(terms, point, &known, p, self.question)? {
            Answer::Refuted(_) => return Ok(true),
            Answer::Satisfied(model) if self.suspects.len() < 4 => self.suspects.push(model),
            _ => {}
        }
        self.open.get_or_insert(condition);
        Ok(false)
    }

    /// Finds the goals that follow from what is known.
    fn assess(&mut self, terms: &mut Terms) -> Attempt<()> {
        self.open = None;
        if self.goals.is_none() {
            for visit in self.conditions.visits.clone() {
                let given = &self.conditions.program.loops[visit.looping].given;
                if !given.invariant.iter().all(|fact| {
                    *fact == Formula::TRUE || self.settled[visit.looping].contains(fact)
                }) {
                    self.open = Some(Condition::Preserved(visit.looping));
                    return Ok(());
                }
            }
            let variant = |looping: &std::rc::Rc<crate::logic::hoare::Loop>| Annotation {
                invariant: Vec::new(),
                variant: looping.given.variant.clone(),
            };
            let given: Vec<_> = self.conditions.program.loops.iter().map(variant).collect();
            for (condition, point, p) in self.conditions.demands(terms, &given, &[], false)? {
                if !self.follows(terms, condition, &point, p)? {
                    return Ok(());
                }
            }
        }
        let (end, mut proved) =
            (self.conditions.end.clone(), self.goals.take().unwrap_or_default());
        for (number, &goal) in self.claim.goals.iter().enumerate() {
            let said = self.conditions.say(terms, &end, goal)?;
            if !proved.contains(&number)
                && self.follows(terms, Condition::Goal(number), &end, said)?
            {
                proved.push(number);
            }
        }
        self.goals = Some(proved);
        Ok(())
    }

    /// Whether every loop that must end has a variant.
    pub fn ends(&mut self, terms: &mut Terms, by_cases: bool) -> bool {
        let visited: std::collections::BTreeSet<_> =
            self.conditions.visits.iter().map(|visit| visit.looping).collect();
        let facts = Some(self.known.iter().map(|known| known.invariant.len()).sum());
        visited.into_iter().all(|k| {
            let looping = self.conditions.program.loops[k].clone();
            self.ending[k].0 |= !looping.must_end || !looping.given.variant.is_empty();
            for with_cases in [false, true].into_iter().take(1 + usize::from(by_cases)) {
                if !self.ending[k].0
                    && std::mem::replace(&mut self.ending[k].1[usize::from(with_cases)], facts)
                        != facts
                {
                    let mut variants = Variants {
                        conditions: &mut self.conditions,
                        known: &self.known,
                        words: &self.words[k],
                        looping: k,
                    };
                    if let Ok(variant) = variants.find(terms, with_cases) {
                        (self.known[k].variant, self.ending[k].0) = (variant, true);
                    }
                }
            }
            self.open = self
                .open
                .filter(|_| self.ending[k].0)
                .or((!self.ending[k].0).then_some(Condition::Descent(k)));
            self.ending[k].0
        })
    }
}
