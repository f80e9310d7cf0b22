//! The check that a set of calls is recurrent. A proof rests on this, on the run on symbols, and on
//! [`Pattern::fit`].
//!
//! A set is *recurrent* if each call in it, under any continuation and any handlers, comes to another
//! call in it without returning, failing, reading or writing. Then a run that is at one never ends.

use super::Callee;
use super::pattern::{Differences, Pattern};
use super::symbolic::Symbols;
use crate::domain::{Budget, Meter, Recorder};
use crate::lang::kernel::machine::heap::NOTHING;
use crate::lang::kernel::machine::run::{Machine, Step};
use crate::lang::kernel::machine::word::Word;
use crate::logic::{
    Answer, Attempt, Formula, GaveUp, Images, Polynomial, Solver, Substitution, Symbol, Terms,
    Valuation,
};

/// The fuel for one path.
const LONGEST_PATH: u64 = 150_000;

/// The calls that fit a pattern, with these integers in its slots.
#[derive(Clone)]
pub(super) struct Set {
    /// The slots that hold a constant, or the same as a slot that is not listed.
    pub tied: Images,
    /// What is true of the others.
    pub facts: Formula,
}

/// The integer at each slot that a pattern reaches.
pub(super) type Filling = Images;

/// A call whose slots meet the conditions comes to one that has `next` in them.
pub(super) struct Path {
    pub conditions: Formula,
    pub next: Filling,
}

/// A call that a run is about to make, and what is known of the calls like it.
pub(super) struct Recursion<'r, 'a> {
    pub run: &'r Machine<'a>,
    pub call: Step,
    /// How many calls of the same code make a path.
    pub period: usize,
    pattern: Pattern,
    /// They start from the pattern as it is now.
    paths: Vec<Path>,
    /// The symbol of each slot.
    pub slots: Vec<Symbol>,
    pub symbols: &'r mut Symbols,
    solver: Solver,
}

impl<'r, 'a> Recursion<'r, 'a> {
    pub fn new(
        run: &'r Machine<'a>,
        call: Step,
        period: usize,
        symbols: &'r mut Symbols,
    ) -> Attempt<Self> {
        let mut pattern = Pattern::of(run, call)?;
        symbols.terms.effort.spend(4 * pattern.heap.bytes())?;
        while let Err(differences) = pattern.fit(run, call) {
            pattern.blur(differences)?;
        }
        let variable = |_| symbols.terms.variable("slot")?.as_symbol().ok_or(GaveUp);
        let slots = (0..pattern.slots).map(variable).collect::<Attempt<_>>()?;
        let (paths, solver) = Default::default();
        Ok(Self { run, call, period, pattern, paths, slots, symbols, solver })
    }

    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// The integers of the call that the run is about to make.
    pub fn first(&self) -> Attempt<Filling> {
        let words = self.pattern.fit(self.run, self.call).map_err(|_| GaveUp)?;
        filling(&self.slots, self.run, words)
    }

    /// Finds the path of the call that has these integers. Where the call that it comes to does not
    /// fit the pattern, that is made wider.
    pub fn follow(&mut self, integers: &Valuation) -> Attempt<()> {
        self.symbols.guide.clone_from(integers);
        loop {
            match self.next_call()? {
                Ok(next) => {
                    let conditions = self.symbols.terms.and(self.symbols.conditions.drain(..));
                    self.paths.push(Path { conditions, next });
                    return Ok(());
                }
                Err(differences) => {
                    self.paths.clear();
                    self.pattern.blur(differences)?;
                }
            }
        }
    }

    /// Runs the pattern on symbols. It has no continuation and no handler, so it cannot use any.
    fn next_call(&mut self) -> Attempt<Result<Filling, Differences>> {
        let (symbols, pattern) = (&mut *self.symbols, &self.pattern);
        symbols.terms.effort.spend(3 * pattern.heap.bytes())?;
        symbols.integers = self.slots.iter().map(|&slot| Polynomial::symbol(slot)).collect();
        symbols.conditions.clear();
        let fuel = LONGEST_PATH.min(symbols.terms.effort.left());
        let (mut port, mut meter) = (Recorder::new(&[]), Meter::new(Budget::new().fuel(fuel)));
        let mut m = Machine::new(self.run.code, &mut port, &mut meter);
        (m.heap, m.probed, m.symbols) =
            (pattern.heap.clone(), self.run.probed.clone(), Some(symbols));
        let mut run = || {
            let (mut step, mut calls) = (pattern.call(self.call)?, 0);
            let recurring = Callee::of(self.run, self.call);
            while calls < self.period {
                step = m.take(step).map_err(|_| GaveUp)?;
                if let Step::Return(NOTHING, _) = step {
                    return Err(GaveUp);
                }
                calls += usize::from(Callee::of(&m, step) == recurring);
            }
            // The later parts of a lazy answer would see how far the effects had got.
            if self.run.is_in_a_part && m.effects() > 0 {
                return Err(GaveUp);
            }
            match pattern.fit(&m, step) {
                Ok(words) => filling(&self.slots, &m, words).map(Ok),
                Err(differences) => Ok(Err(differences)),
            }
        };
        let next = run();
        drop(m);
        self.symbols.terms.effort.spend(meter.spent())?;
        next
    }

    /// `None` if a known path takes each call in the set to another. Otherwise a call that may escape.
    pub fn escape(&mut self, set: &Set) -> Attempt<Option<Valuation>> {
        let terms = &mut self.symbols.terms;
        let mut ways = Vec::new();
        for path in &self.paths {
            let stays = set.holds(terms, &path.next)?;
            ways.push(terms.and([path.conditions, stays]));
        }
        let leaves = !terms.or(ways);
        let leaves = Substitution::new(&set.tied).formula(terms, leaves)?;
        match self.solver.solve(terms, &[set.facts, leaves])? {
            Answer::Refuted(_) => Ok(None),
            Answer::Satisfied(mut integers) | Answer::Open(mut integers) => {
                integers.assign(terms, &set.tied)?;
                Ok(Some(integers))
            }
        }
    }

    /// Whether the set is recurrent, and the run's call is in it.
    pub fn accepts(&mut self, set: &Set) -> bool {
        let holds = self.first().and_then(|first| set.holds(&mut self.symbols.terms, &first));
        matches!(holds, Ok(Formula::TRUE)) && matches!(self.escape(set), Ok(None))
    }
}

impl Set {
    /// That the call with these integers is in the set.
    fn holds(&self, terms: &mut Terms, integers: &Filling) -> Attempt<Formula> {
        let mut substitution = Substitution::new(integers);
        let mut all = vec![substitution.formula(terms, self.facts)?];
        for (slot, tie) in &self.tied {
            let expected = substitution.term(terms, tie)?;
            all.push(terms.equal(integers.get(slot).ok_or(GaveUp)?, &expected));
        }
        Ok(terms.and(all))
    }
}

fn filling(slots: &[Symbol], m: &Machine, words: Vec<Option<Word>>) -> Attempt<Filling> {
    let reached = slots.iter().zip(words).filter_map(|(&slot, word)| Some((slot, word?)));
    reached.map(|(slot, word)| Ok((slot, m.polynomial(word).ok_or(GaveUp)?))).collect()
}
