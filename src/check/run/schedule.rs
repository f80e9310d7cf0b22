//! The course of a check: which samples it tries, in which order, and with how much work.

use std::sync::Arc;

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::admitted::admitted;
use super::experiment::{Experiment, Finding, Harness};
use super::ledger::{EarlyEnd, Flow, Ledger, Round, Seeds};
use super::longer::{breed, stretch};
use super::proving::attempt;
use super::sampling::{Class, Proving, Sampling};
use super::search::{probe, search};
use crate::check::input::points::{Space, index};
use crate::check::input::sample::{MOST_ARGUMENTS, Point};
use crate::check::input::shrink::shrink;
use crate::check::proof::Prover;
use crate::check::verdict::{Conclusion, Reason, Verdict, Witness};
use crate::check::{Observation, Sample};
use crate::domain::{Budget, Limit, on_one_stack};

// The work that each stage may do, for each sample that the check was asked for.
const DECIDING: u64 = 500_000;
const SAMPLING: u64 = 15_000;
const SEARCHING: u64 = 40_000;
const EXTRAPOLATING: u64 = 64_000;
const ENUMERATING: u64 = 8_000;
const LONG_LISTS: u64 = 4_000;
const BREEDING: u64 = 3_000;
const STRETCHING: u64 = 10_000;
const PERSISTING: u64 = 10_000;
const FOLLOWING: u64 = 15_000;

/// How many samples a cheap program gets, if at least the default number is asked for.
const PLENTY: u64 = 100_000;

/// How many points are drawn at most, for each input that is asked for.
const DRAWS: u64 = 2;

/// The most fuel that a sample starts on, and the fuel for one with long lists.
const MOST_RATION: u64 = 1_000_000;

/// How often a check starts again, to sample names that a meaning uses and does not declare.
const MOST_WIDENINGS: usize = 4;

/// The work of the short search.
const PROBING: u64 = 400_000;

impl Sampling {
    /// Checks the claim; and again with more to sample, while its meanings use undeclared names.
    pub(crate) fn conduct<I: Sample, O: Observation>(
        &self,
        mut experiment: Experiment<I, O>,
        prover: Prover,
    ) -> Verdict<I, O> {
        let mut widenings = 0..MOST_WIDENINGS;
        loop {
            experiment = if self.is_thorough() { experiment.hashing_inputs() } else { experiment };
            let (verdict, undeclared) =
                (self.verdict(&experiment, prover), experiment.undeclared());
            match undeclared.names().next() {
                Some(_) if verdict.is_failure() => return verdict,
                Some(_) if widenings.next().is_some() => {
                    experiment = experiment.widened(&undeclared)
                }
                Some(name) => {
                    return Verdict::not_started(Reason::Undeclared(name.clone()), self.seed);
                }
                None => return verdict,
            }
        }
    }

    fn verdict<I: Sample, O: Observation>(
        &self,
        experiment: &Experiment<I, O>,
        prover: Prover,
    ) -> Verdict<I, O> {
        if experiment.signature.arities.last().is_some_and(|&count| count > MOST_ARGUMENTS) {
            return Verdict::not_started(Reason::TooManyArguments, self.seed);
        }
        let space = Space::new(&experiment.shape, &experiment.signature.constants);
        let mut ledger = Ledger::new(self, experiment, &experiment.shape.origin());
        let input = |point: Point| point.input(&experiment.signature);
        let inconclusive = |reason, input| Conclusion::Inconclusive { reason, input };
        let is_approximate = self.budget.depth_limit().is_some() || experiment.has_depth();
        let mut proof = Err(String::new());
        let mut prove = |ledger: &mut Ledger, proving: Proving| {
            proof = match proving {
                Proving::Never => Err(String::new()),
                _ if is_approximate => Err("there is no proof about an approximant".into()),
                _ => attempt(
                    ledger,
                    prover,
                    self.budget.fuel(proving.fuel()),
                    &experiment.signature,
                )?,
            };
            Ok(proof.is_ok() && ledger.has_admitted())
        };
        let flow = on_one_stack(|| self.schedule(&mut ledger, &space, &mut prove));
        let mut conclusion = match flow {
            Err(EarlyEnd::Interrupted) => inconclusive(Reason::Undecided(Limit::Interrupt), None),
            Err(EarlyEnd::Refuted(point, fuel)) => {
                let point = on_one_stack(|| smallest(experiment, *point, self.budget.fuel(fuel)));
                let (trial, outcomes) = experiment.run(&point, self.budget.fuel(fuel));
                // Whether a run ends can be seen whatever is observed.
                let all_end = |outcomes: &[O]| {
                    outcomes.iter().all(|one| one.unfinished().is_none() && one.error().is_none())
                };
                match (trial.finding, outcomes) {
                    (_, Err(panic)) => inconclusive(panic, Some(input(point))),
                    (Finding::Refuted, Ok(outcomes))
                        if all_end(&outcomes)
                            && experiment.is_unobservable(&point, self.budget.fuel(fuel)) =>
                    {
                        inconclusive(Reason::Unobservable, Some(input(point)))
                    }
                    (Finding::Refuted, Ok(outcomes)) => Conclusion::Differ(Witness {
                        input: input(point),
                        outcomes: outcomes.into_vec(),
                    }),
                    _ => inconclusive(Reason::Unrepeatable, Some(input(point))),
                }
            }
            Ok(()) => match (ledger.inconclusive(), &proof) {
                (Some((reason, point)), Err(_)) => inconclusive(reason, point.map(input)),
                // A claim about no run at all is true, but it is not what its author meant.
                (Some((reason, _)), _)
                    if ledger.count() == ledger.tally().excluded + ledger.tally().diverged =>
                {
                    inconclusive(reason, None)
                }
                _ => Conclusion::Agree(ledger.coverage.reach(self.allowance(FOLLOWING))),
            },
        };
        match (&conclusion, &proof) {
            (Conclusion::Agree(_), Err(why)) if self.proving == Proving::Required => {
                conclusion = inconclusive(Reason::Unproved(why.clone()), None);
            }
            (Conclusion::Agree(_), _) | (Conclusion::Inconclusive { .. }, Err(_)) => {}
            _ => proof = Err(String::new()),
        }
        let proof = proof.map(Arc::new);
        Verdict {
            conclusion,
            proof,
            tally: ledger.tally(),
            seed: self.seed,
            work: ledger.work,
            programs: None,
        }
    }

    /// The stages of a check, in order. `prove` says whether it has settled the claim.
    fn schedule(
        &self,
        ledger: &mut Ledger,
        space: &Space,
        prove: &mut dyn FnMut(&mut Ledger, Proving) -> Flow<bool>,
    ) -> Flow {
        let Self { samples, seed, budget, .. } = *self;
        let deciding = budget.fuel_limit().max(samples.clamp(100, 4_000) * DECIDING);
        // Inputs of very many numbers are dear, so fewer of them count as small.
        let affordable = (samples.clamp(100, 4_000) * DECIDING / 16 / ledger.set_up).max(2);
        let by_size = samples.div_ceil(2).min(400).min(affordable) as usize;
        let mut small: IndexSet<_, FxBuildHasher> = space.by_size(by_size).into_iter().collect();
        let is_exhaustive = space.is_finite() && small.len() < by_size;
        if !is_exhaustive {
            small.extend(space.of_constants((samples / 4).min(800).min(affordable) as usize, seed));
        }
        let (class, count, point) =
            (Class::Small, small.len() as u64, &|n| small[n as usize].clone());
        let (fuel, allowance) = (ledger.ration, deciding / 2);
        let mut seeds = ledger.sample(Round { class, count, point, fuel, allowance })?;
        // Where a proof is required, an easy one spares the rest of the sampling.
        if self.proving == Proving::Required && prove(ledger, Proving::Briefly)? {
            return Ok(());
        }
        if self.is_thorough() && !is_exhaustive {
            // Where every run is long, the other samples start on what the small ones took.
            ledger.persist(Class::Small, self.allowance(PERSISTING))?;
            ledger.ration = fuel.max((2 * ledger.coverage.typical_work()).min(MOST_RATION));
        }
        if !is_exhaustive {
            let allowance = samples.max(100).saturating_mul(SAMPLING).max(4 * ledger.set_up);
            let end = ledger.work.saturating_add(allowance);
            seeds.extend(self.sample_at_random(ledger, space, end)?);
            if self.is_thorough() {
                let spare = end.saturating_sub(ledger.work).min(self.allowance(SAMPLING));
                search(
                    ledger,
                    space,
                    seeds,
                    self.allowance(SEARCHING),
                    self.allowance(EXTRAPOLATING),
                )?;
                self.sample_more(ledger, space, spare)?;
                breed(ledger, space, self.allowance(BREEDING))?;
                stretch(ledger, space, self.allowance(STRETCHING))?;
            } else {
                probe(ledger, space, seeds, PROBING)?;
            }
        }
        // The long runs come last, since a proof settles what they would leave undecided.
        ledger.persist(Class::Small, self.allowance(PERSISTING).min(deciding))?;
        ledger.persist(Class::Aimed, samples.saturating_mul(PERSISTING))?;
        ledger.persist(Class::Random, samples.saturating_mul(PERSISTING))?;
        if prove(ledger, self.proving)? { Ok(()) } else { ledger.persist(Class::Small, deciding) }
    }

    /// Draws until there are as many inputs as were asked for, or the work has come to `end`. It
    /// gives up on a type that has few.
    fn sample_at_random(&self, ledger: &mut Ledger, space: &Space, end: u64) -> Flow<Seeds> {
        let (mut drawn, mut seeds) = (0, None);
        while ledger.count() < self.samples && drawn / DRAWS < self.samples && ledger.work < end {
            let (class, point) = (Class::Random, &|n| space.random(self.seed, drawn + n));
            let (count, fuel) = (self.samples - ledger.count(), ledger.ration);
            let round = Round { class, count, point, fuel, allowance: end - ledger.work };
            seeds.get_or_insert(ledger.sample(round)?);
            drawn += count;
        }
        Ok(seeds.unwrap_or_default())
    }

    /// More inputs in order of size, lists with patterns, and more random inputs, which get the
    /// work that the first ones left `spare`.
    fn sample_more(&self, ledger: &mut Ledger, space: &Space, spare: u64) -> Flow {
        let (seed, fuel, default) = (self.seed, ledger.ration, Self::new().samples);
        let more = if self.samples < default { self.samples } else { PLENTY - default };
        let (enumerating, each) = (self.allowance(ENUMERATING), ledger.coverage.typical_work());
        let count = (more / 2).min(enumerating / each.max(ledger.set_up)) as usize;
        let decided = ledger.coverage.samples.iter().map(|(_, point)| point);
        let known = decided.chain(ledger.undecided().take(16)).filter(|_| ledger.has_excluded());
        let known: Vec<Point> = known.cloned().collect();
        let (class, points) = match ledger.has_excluded() {
            true => {
                let budget = self.budget.fuel(fuel.min(self.budget.fuel_limit()));
                (Class::Random, admitted(ledger.harness, budget, &known, count, enumerating))
            }
            false => (Class::Extra, space.by_size(count)),
        };
        let (count, point) = (points.len() as u64, &|n| points[n as usize].clone());
        ledger.sample(Round { class, count, point, fuel, allowance: enumerating })?;

        let (class, mut count, mut allowance) = (Class::Extra, more / 2, spare / 2);
        if !space.shape.sequences.is_empty() {
            (count, allowance) = (count / 2, allowance / 2);
            let (point, lists) = (&|n| space.patterned(seed, n, 24), self.allowance(LONG_LISTS));
            ledger.sample(Round { class, count, point, fuel, allowance: allowance.max(lists) })?;
            let (point, fuel) = (&|n| space.patterned(!seed, n, 300), MOST_RATION);
            ledger.sample(Round { class, count, point, fuel, allowance: lists })?;
        }
        // Where there is an assumption, an input is likelier to be admitted near one that was.
        let point = &|n: u64| match n.is_multiple_of(2) || known.is_empty() {
            true => space.random(seed, !n),
            false => {
                let rng = &mut Rng::with_seed(seed ^ n << 20);
                space.mutate(&known[index(rng, known.len())], rng)
            }
        };
        ledger.sample(Round { class, count, point, fuel, allowance }).map(drop)
    }

    /// The work for a stage that is paid at this rate.
    fn allowance(&self, rate: u64) -> u64 {
        self.samples.min(40_000) * rate
    }
}

/// A point that refutes the claim as `point` does, shrunk with a bounded amount of work.
fn smallest(harness: &dyn Harness, point: Point, budget: Budget) -> Point {
    let mut allowance = Budget::new().fuel_limit() / 4;
    shrink(point, &mut |candidate| {
        let trial = (allowance > 0).then(|| harness.trial(candidate, budget))?;
        allowance = allowance.saturating_sub(trial.work);
        Some(trial.finding == Finding::Refuted)
    })
}
