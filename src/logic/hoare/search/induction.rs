//! From guesses to invariants: each guess is weakened until all that is left is inductive.

use rustc_hash::{FxHashMap, FxHashSet};

use super::guesses::Guess;
use super::vocabulary::Vocabulary;
use crate::logic::hoare::conditions::Point;
use crate::logic::hoare::{Annotation, Conditions};
use crate::logic::{
    Answer, Attempt, Formula, Node, Part, Polynomial, Solver, Terms, Unknown, Valuation,
};

/// The fuel for the question whether one guess holds at one point.
const QUESTION: u64 = 15_000_000;

/// Asks what follows at the points of a program, and remembers why.
#[derive(Default)]
pub struct Oracle {
    solvers: FxHashMap<(Formula, usize), Solver>,
    /// The premises from which each formula was last proved.
    cores: FxHashMap<(Formula, Formula), Vec<Formula>>,
}

impl Oracle {
    /// Whether p follows from what is known at a point.
    pub fn ask(
        &mut self,
        terms: &mut Terms,
        point: &Point,
        known: &[Formula],
        p: Formula,
        fuel: u64,
    ) -> Attempt<Answer> {
        let key = (point.reach, p);
        terms.effort.spend(100 + 5 * known.len() as u64)?;
        if let Some(core) =
            self.cores.get(&key).filter(|core| core.iter().all(|q| *q == !p || known.contains(q)))
        {
            return Ok(Answer::Refuted(core.clone()));
        }
        if self.solvers.len() > 32 {
            self.solvers.clear();
        }
        let solver = self.solvers.entry((point.reach, point.visits)).or_default();
        let answer = terms.within(fuel, |terms| solver.solve(terms, &[known, &[!p]].concat()));
        if let Ok(Answer::Refuted(core)) = &answer {
            self.cores.insert(key, core.clone());
        }
        terms.effort.spend(0).map(|()| answer.unwrap_or(Answer::Open(Valuation::default())))
    }

    /// Drops the solvers, which have grown with guesses that failed.
    pub fn tidy(&mut self) {
        self.solvers.clear();
    }
}

/// How hard a fact is for the solver, and for a reader.
pub fn difficulty(terms: &Terms, fact: Formula) -> (usize, usize) {
    let (mut kind, mut size) = (0, 0);
    for part in terms.walk([fact]) {
        let (own, weight) = match part {
            Part::Formula(p) => match terms.node(p) {
                Node::AtLeast(form, n) => (
                    if terms.form(*form).degree() > 1 { 3 } else { 0 },
                    terms.form(*form).terms().len() + usize::from(n.abs() > 1),
                ),
                Node::And(_) => (usize::from(p != fact || !is_equation(terms, p)), 0),
                Node::All(..) => (4, 1),
            },
            Part::Symbol(x) => (if let Unknown::Number(..) = terms.unknown(x) { 0 } else { 2 }, 0),
        };
        (kind, size) = (kind.max(own), size + weight);
    }
    (kind, if is_equation(terms, fact) { size / 2 } else { size })
}

pub fn is_equation(terms: &Terms, fact: Formula) -> bool {
    let sides: Option<Vec<Polynomial>> =
        terms.conjuncts(fact).iter().map(|&p| terms.inequality(p)).collect();
    matches!(sides.as_deref(), Some([p, q]) if (p + q).is_zero())
}

/// The guesses for one loop, each with its facts and their difficulty.
struct Pool(Vec<(Guess, Vec<(usize, Formula)>)>);

impl Pool {
    fn rated(
        terms: &mut Terms,
        guess: Guess,
        settled: &FxHashSet<Formula>,
    ) -> (Guess, Vec<(usize, Formula)>) {
        let facts = guess.facts(terms).into_iter();
        let rate = |fact| {
            (difficulty(terms, fact).0, if settled.contains(&fact) { Formula::TRUE } else { fact })
        };
        (guess, facts.map(rate).collect())
    }

    fn facts(&self, hardest: usize) -> impl Iterator<Item = Formula> {
        self.0
            .iter()
            .flat_map(|(_, facts)| facts)
            .filter(move |(kind, fact)| *kind <= hardest && *fact != Formula::TRUE)
            .map(|(_, fact)| *fact)
    }
}

/// What is left of the guesses once it holds at each entry and after each turn, given what is known.
/// Facts that are `settled` follow from that already.
pub fn induct(
    terms: &mut Terms,
    (conditions, oracle): (&mut Conditions, &mut Oracle),
    (known, settled): (&[Annotation], &[FxHashSet<Formula>]),
    words: &[Vocabulary],
    guesses: Vec<Vec<Guess>>,
) -> Attempt<Vec<Vec<Formula>>> {
    let pool = |(all, settled): (Vec<_>, _)| {
        Pool(all.into_iter().map(|guess| Pool::rated(terms, guess, settled)).collect())
    };
    let mut pools: Vec<_> = guesses.into_iter().zip(settled).map(pool).collect();
    let visits = conditions.visits.clone();
    let mut points: Vec<_> = visits
        .iter()
        .flat_map(|one| [(one.looping, &one.entry), (one.looping, &one.back)])
        .collect();
    points.sort_by_key(|(_, point)| point.visits);
    let (mut quiet, mut turn) = (0, points.iter().cycle());
    while quiet < points.len()
        && let Some(&(looping, point)) = turn.next()
    {
        quiet += 1;
        let mut shown = FxHashSet::from_iter([Formula::TRUE]);
        // Easy facts come first, since a state that breaks one of them settles many.
        'facts: loop {
            let all = |(pool, known): (&Pool, &Annotation)| {
                let invariant = known.invariant.iter().copied().chain((0..5).flat_map(|kind| {
                    pool.0
                        .iter()
                        .flat_map(|(_, facts)| facts)
                        .filter(move |fact| fact.0 == kind)
                        .map(|fact| fact.1)
                }));
                Annotation { invariant: invariant.collect(), variant: Vec::new() }
            };
            let premises = conditions.known(
                terms,
                point,
                &Vec::from_iter(pools.iter().zip(known).map(all)),
            )?;
            let own = pools[looping].0.iter().enumerate();
            let mut open: Vec<_> = own
                .flat_map(|(g, (_, facts))| {
                    facts.iter().enumerate().map(move |(k, &(kind, fact))| (kind, g, k, fact))
                })
                .collect();
            open.sort_unstable();
            for (_, g, k, fact) in open {
                if shown.contains(&fact) {
                    continue;
                }
                let said = conditions.say(terms, point, fact)?;
                let answer = oracle.ask(terms, point, &premises, said, QUESTION)?;
                if let Answer::Refuted(_) = answer {
                    shown.insert(fact);
                    continue;
                }
                let (mut new, mut changed) = (Vec::new(), Vec::new());
                if let Answer::Satisfied(mut state) = answer
                    && state.assign(terms, point.state.iter()).is_ok()
                {
                    for (number, (guess, _)) in pools[looping].0.iter_mut().enumerate() {
                        changed.extend(
                            guess
                                .admit(terms, &words[looping], &state, &mut new)?
                                .then_some(number),
                        );
                    }
                }
                if !changed.contains(&g) {
                    pools[looping].0[g].0.drop(k);
                    changed.push(g);
                    changed.sort_unstable();
                }
                let weakened: Vec<_> = changed
                    .into_iter()
                    .rev()
                    .map(|number| pools[looping].0.remove(number).0)
                    .collect();
                let rated = weakened
                    .into_iter()
                    .rev()
                    .chain(new)
                    .map(|guess| Pool::rated(terms, guess, &settled[looping]));
                pools[looping].0.extend(rated.filter(|(_, facts)| !facts.is_empty()));
                quiet = 0;
                continue 'facts;
            }
            break;
        }
    }
    Ok(pools
        .iter()
        .map(|pool| Vec::from_iter(indexmap::IndexSet::<_>::from_iter(pool.facts(usize::MAX))))
        .collect())
}
