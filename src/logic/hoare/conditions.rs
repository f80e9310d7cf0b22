//! The verification conditions of an annotated program.
//!
//! The program runs once on terms, and the two sides of a test merge into choices. At a loop, what a
//! turn may change gets new symbols, of which only the invariant is known. All else is kept.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::program::{Annotation, Loop, Measure, Program, Statement};
use crate::domain::deeper;
use crate::logic::{Attempt, Formula, Images, Polynomial, Substitution, Terms};

/// What a condition asks. Loops go by their numbers in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Entry(usize),
    Preserved(usize),
    /// Some part of the variant is at least 0 when a turn starts.
    Floor(usize),
    /// A turn lowers the variant.
    Descent(usize),
    /// An unrolled loop takes no more turns.
    Unrolled(usize),
    Assertion(usize),
    Goal(usize),
}

/// A place in the run.
#[derive(Clone)]
pub(crate) struct Point {
    /// That the run comes here.
    pub reach: Formula,
    pub state: Rc<Images>,
    /// How many visits have begun. Their invariants may be assumed.
    pub visits: usize,
}

/// One stay in a loop. `turn` is the start of any one turn, and `back` its end.
#[derive(Clone)]
pub(crate) struct Visit {
    pub looping: usize,
    pub entry: Point,
    pub turn: Point,
    pub back: Point,
}

/// A condition holds if its formulas cannot all be true. The last one denies it.
#[derive(Clone)]
pub(crate) struct Obligation {
    pub condition: Condition,
    pub point: Point,
    pub formulas: Vec<Formula>,
}

pub(crate) struct Conditions {
    pub program: Program,
    /// For each loop that is unrolled, the most turns.
    pub unrolled: Vec<Option<usize>>,
    pub visits: Vec<Visit>,
    /// The assertions, and the ends of unrolled loops.
    pub checks: Vec<(Condition, Point, Formula)>,
    pub end: Point,
    /// What has been said in each state. The state is kept, so that its address stays its own.
    said: FxHashMap<(*const Images, Formula), (Formula, Rc<Images>)>,
    premises: FxHashMap<(usize, Formula), Formula>,
}

/// A run so far: its state, what brought it to the block in hand, and what it has learnt in that block.
#[derive(Clone)]
struct Path {
    state: Images,
    outer: Formula,
    learnt: Formula,
}

impl Path {
    fn say(&self, terms: &mut Terms, p: Formula) -> Attempt<Formula> {
        Substitution::new(&self.state).formula(terms, p)
    }

    fn learn(&mut self, terms: &mut Terms, p: Formula) {
        self.learnt = terms.and([self.learnt, p]);
    }

    /// The path that goes on where p holds.
    fn branch(&self, terms: &mut Terms, p: Formula) -> Attempt<Self> {
        terms.effort.spend(self.size())?;
        Ok(Self {
            state: self.state.clone(),
            outer: terms.and([self.outer, self.learnt, p]),
            learnt: Formula::TRUE,
        })
    }

    fn size(&self) -> u64 {
        100 + self.state.values().map(|e| 40 + 32 * e.weight()).sum::<u64>()
    }

    /// Goes on as `then` where p holds, and elsewhere as `otherwise`.
    fn merge(&mut self, terms: &mut Terms, p: Formula, then: Self, otherwise: Self) -> Attempt<()> {
        let changed: std::collections::BTreeSet<_> =
            then.state.keys().chain(otherwise.state.keys()).copied().collect();
        for x in changed {
            let own = Polynomial::symbol(x);
            let [e, f] = [&then, &otherwise].map(|path| path.state.get(&x).unwrap_or(&own));
            self.state.insert(x, terms.choice(p, e, f)?);
        }
        let learnt = terms.cases(p, then.learnt, otherwise.learnt);
        self.learn(terms, learnt);
        Ok(())
    }
}

impl Conditions {
    pub fn new(terms: &mut Terms, program: Program, unrolled: Vec<Option<usize>>) -> Attempt<Self> {
        let end = Point { reach: Formula::TRUE, state: Rc::default(), visits: 0 };
        let (body, (visits, checks, said, premises)) = (program.body.clone(), Default::default());
        let mut conditions = Self { program, unrolled, visits, checks, end, said, premises };
        let mut path =
            Path { state: Images::default(), outer: Formula::TRUE, learnt: Formula::TRUE };
        conditions.block(terms, &body, &mut path)?;
        conditions.end = conditions.point(terms, &path)?;
        Ok(conditions)
    }

    fn point(&self, terms: &mut Terms, path: &Path) -> Attempt<Point> {
        terms.effort.hold(path.size());
        let Path { state, outer, .. } = path.branch(terms, Formula::TRUE)?;
        Ok(Point { reach: outer, state: state.into(), visits: self.visits.len() })
    }

    fn block(&mut self, terms: &mut Terms, block: &[Statement], path: &mut Path) -> Attempt<()> {
        block.iter().try_for_each(|statement| deeper(|| self.statement(terms, statement, path)))
    }

    fn statement(
        &mut self,
        terms: &mut Terms,
        statement: &Statement,
        path: &mut Path,
    ) -> Attempt<()> {
        match statement {
            Statement::Assign(pairs) => {
                let mut before = Substitution::new(&path.state);
                let values = pairs.iter().map(|(x, e)| Ok((*x, before.term(terms, e)?)));
                let values = values.collect::<Attempt<Vec<_>>>()?;
                path.state.extend(values);
                Ok(())
            }
            Statement::Assume(p) => path.say(terms, *p).map(|p| path.learn(terms, p)),
            Statement::Assert(p, number) => {
                self.check(terms, Condition::Assertion(*number), *p, path)
            }
            Statement::If(b, c, d) => {
                self.conditional(terms, *b, path, &mut |this, terms, path, holds| {
                    this.block(terms, if holds { c } else { d }, path)
                })
            }
            Statement::While(looping) => match self.unrolled[looping.number] {
                Some(turns) => self.unroll(terms, looping, turns, path),
                None => {
                    let is_running = looping.is_running(terms);
                    self.conditional(terms, is_running, path, &mut |this, terms, path, holds| {
                        if holds { this.visit(terms, looping, path) } else { Ok(()) }
                    })
                }
            },
        }
    }

    fn check(
        &mut self,
        terms: &mut Terms,
        condition: Condition,
        p: Formula,
        path: &mut Path,
    ) -> Attempt<()> {
        let (point, p) = (self.point(terms, path)?, path.say(terms, p)?);
        self.checks.push((condition, point, p));
        path.learn(terms, p);
        Ok(())
    }

    fn conditional(
        &mut self,
        terms: &mut Terms,
        b: Formula,
        path: &mut Path,
        side: Side,
    ) -> Attempt<()> {
        let b = path.say(terms, b)?;
        if b.positive() == Formula::TRUE {
            return side(self, terms, path, b == Formula::TRUE);
        }
        let (mut then, mut otherwise) = (path.branch(terms, b)?, path.branch(terms, !b)?);
        side(self, terms, &mut then, true)?;
        side(self, terms, &mut otherwise, false)?;
        path.merge(terms, b, then, otherwise)
    }

    /// if b then (c; …), so many times, and then ¬b must hold.
    fn unroll(
        &mut self,
        terms: &mut Terms,
        looping: &Loop,
        turns: usize,
        path: &mut Path,
    ) -> Attempt<()> {
        let goes_on = looping.goes_on(terms);
        let Some(fewer) = turns.checked_sub(1) else {
            return self.check(terms, Condition::Unrolled(looping.number), !goes_on, path);
        };
        self.conditional(terms, goes_on, path, &mut |this, terms, path, holds| match holds {
            true => this
                .block(terms, &looping.body, path)
                .and_then(|()| deeper(|| this.unroll(terms, looping, fewer, path))),
            false => Ok(()),
        })
    }

    /// A loop whose statuses are 0. The path goes on from the last time that it is at the head.
    fn visit(&mut self, terms: &mut Terms, looping: &Loop, path: &mut Path) -> Attempt<()> {
        path.state.extend(looping.status.iter().map(|&x| (x, Polynomial::default())));
        for (&x, &ghost) in &looping.ghosts {
            path.state.insert(
                ghost,
                path.state.get(&x).cloned().unwrap_or_else(|| Polynomial::symbol(x)),
            );
        }
        let (number, entry) = (self.visits.len(), self.point(terms, path)?);
        self.visits.push(Visit {
            looping: looping.number,
            turn: entry.clone(),
            back: entry.clone(),
            entry,
        });
        for &x in looping.ghosts.keys() {
            path.state.insert(x, Polynomial::symbol(terms.another(x)?));
        }
        let test = path.say(terms, looping.test)?;
        let mut turn = path.branch(terms, test)?;
        self.visits[number].turn = self.point(terms, &turn)?;
        self.block(terms, &looping.body, &mut turn)?;
        let is_running = looping.is_running(terms);
        let comes_back = turn.say(terms, is_running)?;
        let back = turn.branch(terms, comes_back)?;
        self.visits[number].back = self.point(terms, &back)?;
        turn.learn(terms, !comes_back);
        if turn.learnt == Formula::FALSE {
            path.learn(terms, !test);
            return Ok(());
        }
        let exit = path.branch(terms, !test)?;
        path.merge(terms, test, turn, exit)
    }

    /// The sources of the loop that a condition is about, if it is about one.
    pub fn sources(&self, condition: Condition) -> Vec<usize> {
        use Condition::{Assertion, Descent, Entry, Floor, Goal, Preserved, Unrolled};
        match condition {
            Assertion(_) | Goal(_) => Vec::new(),
            Entry(k) | Preserved(k) | Floor(k) | Descent(k) | Unrolled(k) => {
                self.program.loops[k].sources.clone()
            }
        }
    }

    /// What a formula of the program's variables says at a point.
    pub fn say(&mut self, terms: &mut Terms, point: &Point, p: Formula) -> Attempt<Formula> {
        let key = (Rc::as_ptr(&point.state), p);
        if let Some((said, _)) = self.said.get(&key) {
            return Ok(*said);
        }
        let said = Substitution::new(&point.state).formula(terms, p)?;
        terms.effort.hold(80);
        self.said.insert(key, (said, point.state.clone()));
        Ok(said)
    }

    /// That a fact holds at the head of a visit, if the run comes there.
    pub fn premise(&mut self, terms: &mut Terms, visit: usize, fact: Formula) -> Attempt<Formula> {
        terms.effort.spend(20)?;
        if let Some(&known) = self.premises.get(&(visit, fact)) {
            return Ok(known);
        }
        let Visit { entry, turn, .. } = self.visits[visit].clone();
        let said = self.say(terms, &turn, fact)?;
        Ok(*self.premises.entry((visit, fact)).or_insert(terms.implies(entry.reach, said)))
    }

    /// All that is known at a point.
    pub fn known(
        &mut self,
        terms: &mut Terms,
        point: &Point,
        annotations: &[Annotation],
    ) -> Attempt<Vec<Formula>> {
        let mut known = vec![point.reach];
        for visit in 0..point.visits {
            for &fact in &annotations[self.visits[visit].looping].invariant {
                known.push(self.premise(terms, visit, fact)?);
            }
        }
        Ok(known)
    }

    /// That a turn starts with a part of the variant at least 0, and that it lowers the variant.
    pub fn descent(
        &self,
        terms: &mut Terms,
        visit: usize,
        variant: &[Measure],
    ) -> Attempt<[Formula; 2]> {
        let (mut floor, mut falls) = (Formula::FALSE, Formula::FALSE);
        let Visit { turn, back, .. } = &self.visits[visit];
        for measure in variant.iter().rev() {
            let e = measure.term(terms)?;
            let (old, new) = (
                Substitution::new(&turn.state).term(terms, &e)?,
                Substitution::new(&back.state).term(terms, &e)?,
            );
            let (drops, stays) = (
                [terms.natural(&old), terms.less(&new, &old)],
                [terms.at_most(&new, &old), !terms.natural(&new)],
            );
            let stays = terms.or(stays);
            let either = [terms.and(drops), terms.and([stays, falls])];
            (floor, falls) = (terms.or([floor, drops[0]]), terms.or(either));
        }
        Ok([floor, falls])
    }

    /// What must be proved at which points, for the annotations and assertions to be true, and these
    /// goals. If `ends`, that includes the end of each loop which must end.
    pub fn demands(
        &mut self,
        terms: &mut Terms,
        annotations: &[Annotation],
        goals: &[(usize, Formula)],
        ends: bool,
    ) -> Attempt<Vec<(Condition, Point, Formula)>> {
        let mut demands = Vec::new();
        for (number, Visit { looping, entry, turn, back }) in
            self.visits.clone().into_iter().enumerate()
        {
            let Annotation { invariant, variant } = &annotations[looping];
            for (condition, point) in
                [(Condition::Entry(looping), &entry), (Condition::Preserved(looping), &back)]
            {
                for &fact in invariant {
                    demands.push((condition, point.clone(), self.say(terms, point, fact)?));
                }
            }
            let [floor, falls] = self.descent(terms, number, variant)?;
            demands.extend((!variant.is_empty()).then_some((
                Condition::Floor(looping),
                turn,
                floor,
            )));
            if !variant.is_empty() || ends && self.program.loops[looping].must_end {
                demands.push((Condition::Descent(looping), back, falls));
            }
        }
        demands.extend(self.checks.iter().cloned());
        for &(number, goal) in goals {
            demands.push((
                Condition::Goal(number),
                self.end.clone(),
                self.say(terms, &self.end.clone(), goal)?,
            ));
        }
        Ok(demands)
    }

    /// The [`demands`](Self::demands), with what the claim gives added to the annotations.
    pub fn obligations(
        &mut self,
        terms: &mut Terms,
        annotations: &mut [Annotation],
        goals: &[(usize, Formula)],
        ends: bool,
    ) -> Attempt<Vec<Obligation>> {
        for (looping, annotation) in self.program.loops.iter().zip(&mut *annotations) {
            let Annotation { invariant, variant } = &looping.given;
            annotation.invariant.retain(|fact| !invariant.contains(fact));
            annotation.invariant.splice(..0, invariant.iter().copied());
            if !variant.is_empty() {
                annotation.variant.clone_from(variant);
            }
        }
        let demands = self.demands(terms, annotations, goals, ends)?;
        let oblige = |(condition, point, p): (_, Point, Formula)| {
            let formulas = [self.known(terms, &point, annotations)?, vec![!p]].concat();
            terms.effort.hold(4 * formulas.len() as u64);
            Ok(Obligation { condition, point, formulas })
        };
        demands.into_iter().map(oblige).collect()
    }
}

/// What follows a test, given whether it holds.
type Side<'a> = &'a mut dyn FnMut(&mut Conditions, &mut Terms, &mut Path, bool) -> Attempt<()>;
