//! Runs on small and large inputs, for states from which to guess.

use std::rc::Rc;

use fastrand::Rng;

use crate::domain::deeper;
use crate::logic::hoare::{Claim, Conditions, Loop, Program, Statement};
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Table, Terms, Valuation};
use crate::store::Int;

/// How far from 0 the numbers of each run in turn may lie.
const SCALES: [i64; 12] = [3, 6, 12, 2, 25, 8, 60, 4, 15, 3_000, 10, 3_000_000];
const MOST_TURNS: usize = 160;
const MOST_BITS: u64 = 256;

/// The states that are kept from one run at one loop, and from all.
const EACH: usize = 9;
const MOST_SAMPLES: usize = 400;

/// A state at the head of a loop, and the turns since its entry.
pub struct Sample {
    pub state: Valuation,
    pub turns: usize,
}

#[derive(Default)]
pub struct Runs {
    pub samples: Vec<Vec<Rc<Sample>>>,
    /// The most turns from one entry of each loop, unless a run was cut short in it.
    pub most_turns: Vec<Option<usize>>,
    /// The turns of each loop in each run that ended.
    pub turns: Vec<Vec<usize>>,
    /// The first states of the runs that got past the prelude.
    pub starts: Vec<Valuation>,
    /// Those of the runs that broke the claim.
    pub failures: Vec<Valuation>,
}

/// Why a run goes no further.
enum Stop {
    Excluded,
    Failed,
    Cut,
}

impl From<GaveUp> for Stop {
    fn from(_: GaveUp) -> Self {
        Self::Cut
    }
}

struct Run<'a> {
    terms: &'a Terms,
    rng: &'a mut Rng,
    state: Valuation,
    left: usize,
    /// For each loop: the states that are kept, and how many there were.
    kept: Vec<(Vec<Rc<Sample>>, usize)>,
    turns: Vec<usize>,
    most_turns: &'a mut [Option<usize>],
}

impl Runs {
    /// Runs from random states, and then from states that the solver finds for the loops that those miss.
    pub fn new(terms: &mut Terms, claim: &Claim, conditions: &Conditions) -> Self {
        let (program, rng) = (&conditions.program, &mut Rng::with_seed(1));
        let mut runs = Self::none(program);
        terms.within((terms.effort.left() / 8).min(20_000_000), |terms| {
            for number in 0..600 {
                if runs.starts.len() < 96 && terms.effort.left() > 0 {
                    runs.run(terms, claim, program, random(claim, terms, rng, number), rng);
                }
            }
        });
        for visit in conditions.visits.iter().take(12) {
            let has_turned = |runs: &Self| {
                runs.samples[visit.looping].iter().filter(|one| one.turns == 1).count()
            };
            terms.within((terms.effort.left() / 24).min(12_000_000), |terms| {
                for number in 0..30 {
                    if has_turned(&runs) >= 16 {
                        break;
                    }
                    let mut start = random(claim, terms, rng, number);
                    let reach = if number % 5 == 4 { visit.entry.reach } else { visit.turn.reach };
                    // A model of the first turn, in which the head is the entry.
                    let is_first =
                        |(x, e): (_, &Polynomial)| {
                            Some(terms.equal(
                                e,
                                visit.entry.state.get(x).unwrap_or(&Polynomial::symbol(*x)),
                            ))
                        };
                    let mut premises: Vec<Formula> =
                        visit.turn.state.iter().filter_map(is_first).collect();
                    premises.push(reach);
                    let Ok(model) =
                        terms.within(3_000_000, |terms| terms.model_near(&premises, &start, rng))
                    else {
                        break;
                    };
                    start.numbers.extend(
                        claim
                            .inputs
                            .iter()
                            .chain(claim.bounds.values().flatten())
                            .filter_map(|x| Some((*x, model.numbers.get(x)?.clone()))),
                    );
                    for (x, table) in model.arrays {
                        start
                            .arrays
                            .entry(x)
                            .and_modify(|own| Rc::make_mut(own).cells.extend(table.cells.clone()));
                    }
                    runs.run(terms, claim, program, start, rng);
                }
            });
        }
        runs
    }

    /// Runs of another product, from the same states.
    pub fn again(&self, terms: &mut Terms, claim: &Claim, program: &Program) -> Self {
        let (mut runs, rng) = (Self::none(program), &mut Rng::with_seed(1));
        terms.within(30_000_000, |terms| {
            self.starts
                .iter()
                .rev()
                .for_each(|start| runs.run(terms, claim, program, start.clone(), rng))
        });
        runs
    }

    fn none(program: &Program) -> Self {
        let count = program.loops.len();
        Self {
            samples: vec![Vec::new(); count],
            most_turns: vec![Some(0); count],
            ..Self::default()
        }
    }

    fn run(
        &mut self,
        terms: &Terms,
        claim: &Claim,
        program: &Program,
        start: Valuation,
        rng: &mut Rng,
    ) {
        if terms
            .effort
            .spend(500 + 100 * (start.numbers.len() + program.loops.len()) as u64)
            .is_err()
        {
            return;
        }
        let (kept, turns) =
            (vec![Default::default(); self.samples.len()], vec![0; self.samples.len()]);
        let left = if self.starts.len() % 8 == 1 { 3 * MOST_TURNS } else { MOST_TURNS };
        let mut run = Run {
            terms,
            rng,
            state: start.clone(),
            left,
            kept,
            turns,
            most_turns: &mut self.most_turns,
        };
        let ending = run.block(&program.body);
        let has_turned = run.kept.iter().any(|(_, count)| *count > 0);
        for (samples, (kept, _)) in self.samples.iter_mut().zip(run.kept) {
            samples
                .extend(kept.into_iter().take(MOST_SAMPLES.saturating_sub(samples.len()).max(2)));
        }
        let misses = |&goal: &Formula| run.state.satisfies(terms, !goal);
        match ending {
            Err(Stop::Excluded) if !has_turned => return,
            Err(Stop::Failed) => self.failures.push(start.clone()),
            Ok(()) if claim.goals.iter().any(misses) => self.failures.push(start.clone()),
            Ok(()) => self.turns.push(run.turns),
            Err(_) => {}
        }
        self.starts.push(start);
    }
}

/// Numbers of one scale, mostly positive, and short arrays.
fn random(claim: &Claim, terms: &Terms, rng: &mut Rng, number: usize) -> Valuation {
    let (scale, mut state) = (SCALES[number % SCALES.len()], Valuation::default());
    let least = [1, -scale, 0, -scale / 3, -scale][number % 5];
    terms.effort.record(100 * claim.inputs.len() as u64);
    for &x in &claim.inputs {
        if !terms.is_array(x) {
            let most = if rng.u8(..4) == 0 { scale.isqrt() + 1 } else { scale };
            state.numbers.insert(x, rng.i64(least.max(-most)..=most).into());
            continue;
        }
        let (least, spread) =
            if rng.bool() { (0, rng.u64(2..6)) } else { (-scale, 2 * scale as u64) };
        state.arrays.insert(
            x,
            Table { least: least.into(), spread, seed: rng.u64(..), ..Table::default() }.into(),
        );
        if let Some(&[lower, upper]) = claim.bounds.get(&x) {
            let first = [0, 0, 1, rng.i64(-20..20)][number % 4];
            let length = if scale > 1_000 { 12 } else { rng.i64(0..8) };
            state
                .numbers
                .extend([(lower, Int::from(first)), (upper, Int::from(first + length - 1))]);
        }
    }
    state
}

impl Run<'_> {
    fn holds(&self, p: Formula) -> Attempt<bool> {
        self.state.evaluation(self.terms).truth(p)
    }

    fn block(&mut self, block: &[Statement]) -> Result<(), Stop> {
        block.iter().try_for_each(|statement| {
            self.terms.effort.spend(40)?;
            match statement {
                Statement::Assign(pairs) => {
                    self.state.assign(self.terms, pairs.iter().map(|(x, e)| (x, e)))?;
                    if pairs.iter().any(|(x, _)| self.state.get(*x).bits() > MOST_BITS) {
                        Err(Stop::Cut)
                    } else {
                        Ok(())
                    }
                }
                Statement::Assume(p) => self.holds(*p)?.then_some(()).ok_or(Stop::Excluded),
                Statement::Assert(p, _) => self.holds(*p)?.then_some(()).ok_or(Stop::Failed),
                Statement::If(b, c, d) => {
                    deeper(|| self.block(if self.holds(*b)? { c } else { d }))
                }
                Statement::While(looping) => deeper(|| self.looping(looping)).inspect_err(|stop| {
                    self.most_turns[looping.number].take_if(|_| matches!(stop, Stop::Cut));
                }),
            }
        })
    }

    fn looping(&mut self, looping: &Loop) -> Result<(), Stop> {
        let entry: Vec<_> =
            looping.ghosts.iter().map(|(&x, &ghost)| (ghost, Polynomial::symbol(x))).collect();
        self.state.assign(self.terms, entry.iter().map(|(ghost, x)| (ghost, x)))?;
        let mut turns = 0;
        while looping.status.iter().all(|&x| self.state.get(x).is_zero()) {
            let goes_on = self.holds(looping.test)?;
            let (kept, count) = &mut self.kept[looping.number];
            *count += 1;
            // The first two states and the latest exit are kept, and a fair choice of the others.
            let place = if *count <= EACH {
                *count - 1
            } else if goes_on {
                3 + self.rng.usize(..*count)
            } else {
                2
            };
            if place < EACH {
                self.terms.effort.spend(100 + 15 * self.state.numbers.len() as u64)?;
                let sample = Rc::new(Sample { state: self.state.clone(), turns });
                if place < kept.len() { kept[place] = sample } else { kept.push(sample) }
            }
            if !goes_on {
                break;
            }
            self.left = self.left.checked_sub(1).ok_or(Stop::Cut)?;
            turns += 1;
            self.turns[looping.number] += 1;
            self.most_turns[looping.number].iter_mut().for_each(|most| *most = turns.max(*most));
            self.block(&looping.body)?;
        }
        Ok(())
    }
}
