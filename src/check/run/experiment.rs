//! One claim about some meanings, and its trial at one point.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::trace::{Test, Trace};
use crate::check::caught::caught;
use crate::check::input::sample::{Point, Sample, Shape};
use crate::check::meaning::{Meaning, OnValues, Traits};
use crate::check::{Observation, Reason, Signature};
use crate::domain::{Bottom, Budget, Lifted, Limit, Meter};
use crate::store::watch::{Holds, Undeclared, is_left_whole};
use crate::store::{Int, Name, Range};

/// What one sample says of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Upheld,
    /// Upheld because the program never reached what the claim is about.
    Vacuous,
    Refuted,
    /// More budget could settle it either way.
    Undecided(Limit),
    /// The assumption does not hold.
    Excluded,
    /// Left out of a partial comparison: a run is proved ⊥.
    Diverged,
    /// Left out of a partial comparison: a run did not finish within its budget.
    Unfinished(Limit),
}

impl Finding {
    /// The limit that kept the sample from being decided.
    pub(crate) fn limit(self) -> Option<Limit> {
        if let Self::Undecided(limit) | Self::Unfinished(limit) = self { Some(limit) } else { None }
    }
}

/// A finding, and the work that it took, in units of fuel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trial {
    pub finding: Finding,
    pub work: u64,
    /// The most turns that a loop took, in the runs that finished.
    pub turns: u64,
    /// A hash of the input, which several points may have in common.
    pub input: Option<u64>,
}

impl Trial {
    pub fn new(finding: Finding, work: u64) -> Self {
        Self { finding, work, turns: 0, input: None }
    }
}

pub(crate) type Judge<'a, O> = &'a (dyn Fn(&[O]) -> Finding + Sync);

/// The claim that `judge` accepts the outcomes of `sides` wherever `assumption` holds.
pub(crate) struct Experiment<'a, I, O> {
    sides: Vec<Meaning<I, O>>,
    assumption: Option<Meaning<I, Lifted<bool>>>,
    observed: Option<&'a [Name]>,
    judge: Judge<'a, O>,
    pub signature: Signature,
    pub shape: Shape,
    /// The work of a trial that does not depend on its point or on what the programs do.
    overhead: u64,
    shortcut: Option<Shortcut>,
    /// Whether trials give the hashes of their inputs.
    hashes_inputs: bool,
    /// What the runs use beyond the signature, if that may leave something out.
    undeclared: Option<Arc<Undeclared>>,
}

/// Two sides as functions on the values of all their variables, the sampled ones first.
struct Shortcut {
    sides: [(OnValues, Budget); 2],
    sampled: usize,
    is_observed: Vec<bool>,
}

impl Shortcut {
    fn new(sides: [&Traits; 2], sampled: &Signature, observed: Option<&[Name]>) -> Option<Self> {
        let (left, right) = sides[0].shortcut.as_ref().zip(sides[1].shortcut.as_ref())?;
        let all = &sides[0].signature.variables | &sides[1].signature.variables;
        let sampled = &sampled.variables;
        let names: Vec<Name> = sampled.iter().chain(all.difference(sampled)).cloned().collect();
        let is_observed = names.iter().map(|x| observed.is_none_or(|seen| seen.contains(x)));
        let sides = [(left(&names), sides[0].budget), (right(&names), sides[1].budget)];
        Some(Self { sides, sampled: sampled.len(), is_observed: is_observed.collect() })
    }

    /// The trial at `point`, if the values uphold the claim there. It starts from `work`.
    fn trial(&self, point: &Point, budget: Budget, mut work: u64) -> Option<Trial> {
        let mut end = |(side, own): &(OnValues, Budget)| {
            let sampled = point.numbers.iter().take(self.sampled).cloned();
            let mut values: SmallVec<[Int; 16]> = sampled.collect();
            values.resize(self.is_observed.len(), Int::ZERO);
            let mut meter = Meter::new(budget.narrowed_by(*own));
            let has_ended = side(&mut values, &mut meter);
            work += meter.spent();
            has_ended.then_some(values)
        };
        let (left, right) = (end(&self.sides[0])?, end(&self.sides[1])?);
        let agree = (0..left.len()).all(|k| !self.is_observed[k] || left[k] == right[k]);
        agree.then_some(Trial::new(Finding::Upheld, work))
    }
}

impl<'a, I: Sample, O: Observation> Experiment<'a, I, O> {
    pub fn new(
        sides: Vec<Meaning<I, O>>,
        assumption: Option<Meaning<I, Lifted<bool>>>,
        observed: Option<&'a [Name]>,
        judge: Judge<'a, O>,
    ) -> Self {
        let signatures: Vec<_> = sides.iter().map(Meaning::signature).collect();
        let assumed = assumption.as_ref().map(Meaning::signature);
        let signature = Signature::to_sample(&signatures, assumed, observed);
        let shape = Shape::of::<I>(&signature);
        // A state of many variables is a deep tree, whether they are sampled or only assigned.
        let names = signatures.iter().map(|one| one.names().count() as u64).max().unwrap_or(0);
        let overhead = 200 + 30 * names * u64::from((names / 16 + 1).ilog2());
        let is_whole = sides.iter().all(|side| side.traits.is_signature_whole)
            && assumption.iter().all(|one| one.traits.is_signature_whole);
        let undeclared = (!is_whole).then(|| Undeclared::beyond(signature.names().cloned()));
        Self {
            undeclared,
            shape,
            signature,
            sides,
            assumption,
            observed,
            judge,
            overhead,
            shortcut: None,
            hashes_inputs: false,
        }
    }

    /// Lets two sides that end normally with equal values uphold the claim, unseen by the judge.
    pub fn upheld_by_equal_states(self) -> Self {
        let (None, [left, right]) = (&self.assumption, &self.sides[..]) else { return self };
        let sides = [&left.traits, &right.traits];
        Self { shortcut: Shortcut::new(sides, &self.signature, self.observed), ..self }
    }

    /// Tells inputs apart by their descriptions. With a shortcut, each point is another input.
    pub fn hashing_inputs(self) -> Self {
        Self { hashes_inputs: self.shortcut.is_none(), ..self }
    }

    /// Whether one of the meanings is an approximant.
    pub fn has_depth(&self) -> bool {
        let all = self
            .sides
            .iter()
            .map(|side| &side.traits)
            .chain(self.assumption.iter().map(|one| &one.traits));
        all.into_iter().any(|traits| traits.budget.depth_limit().is_some())
    }

    /// The names that the runs so far have used, and that are not sampled.
    pub fn undeclared(&self) -> Signature {
        let found = self.undeclared.iter().flat_map(|watch| watch.take());
        found.fold(Signature::new(), |all, (name, holds)| match holds {
            Holds::Number => all.variables([name]),
            Holds::Array => all.arrays([name]),
        })
    }

    /// The same claim, with more names to sample.
    pub fn widened(self, names: &Signature) -> Self {
        let Self { mut sides, assumption, observed, judge, .. } = self;
        let first = &mut sides[0].traits.signature;
        let mut unread = first.unread.clone();
        unread.retain(|x, _| !names.variables.contains(x));
        *first = Signature { unread, ..Signature::union([&**first, names]) }.into();
        Self::new(sides, assumption, observed, judge)
    }

    /// Whether some variables were to be observed at `point`, and an outcome there has none.
    pub fn is_unobservable(&self, point: &Point, budget: Budget) -> bool {
        self.observed.is_some() && is_left_whole(|| drop(self.run(point, budget)))
    }

    /// The trial at `point`, with the outcomes that it rests on. A panic refutes any claim.
    pub fn run(&self, point: &Point, budget: Budget) -> (Trial, Result<SmallVec<[O; 2]>, Reason>) {
        match caught(|| self.outcomes(point, budget)) {
            Ok((trial, outcomes)) => (trial, Ok(outcomes)),
            Err(panic) => (Trial::new(Finding::Refuted, 20_000), Err(panic)),
        }
    }

    /// Applies a meaning, and watches it if its signature may leave something out.
    fn apply<T>(&self, meaning: &Meaning<I, T>, input: &I, meter: &mut Meter) -> T {
        match self.undeclared.as_ref().filter(|_| !meaning.traits.is_signature_whole) {
            Some(watch) => watch.during(|| meaning.apply(input, meter)),
            None => meaning.apply(input, meter),
        }
    }

    fn outcomes(&self, point: &Point, budget: Budget) -> (Trial, SmallVec<[O; 2]>) {
        let input = point.input(&self.signature);
        let mut work = self.set_up(point);
        let mut charge =
            |meter: Meter| work = work.saturating_add(meter.spent() + meter.overhead());
        let admitted = self.assumption.as_ref().map_or(Ok(true), |assumption| {
            let mut meter = assumption.meter(budget);
            let admitted = self.apply(assumption, &input, &mut meter);
            charge(meter);
            admitted
        });
        let (mut outcomes, mut turns) = (SmallVec::new(), 0);
        let finding = match admitted {
            Ok(false) | Err(Bottom::Diverges(_)) => Finding::Excluded,
            Err(Bottom::Unknown(limit)) => Finding::Undecided(limit),
            Ok(true) => {
                for side in &self.sides {
                    let mut meter = side.meter(budget);
                    let outcome = self.apply(side, &input, &mut meter);
                    turns = turns.max(outcome.unfinished().map_or(meter.most_turns(), |_| 0));
                    charge(meter);
                    outcomes.push(self.observed.into_iter().fold(outcome, O::observing));
                }
                (self.judge)(&outcomes)
            }
        };
        let input = self.hashes_inputs.then(|| FxBuildHasher.hash_one(input.describe()));
        (Trial { finding, work, turns, input }, outcomes)
    }
}

/// An experiment, without its types. Its programs are numbered from 1; 0 is the assumption.
pub(crate) trait Harness: Sync {
    fn trial(&self, point: &Point, budget: Budget) -> Trial;

    /// About the work of building an input and starting the runs.
    fn set_up(&self, point: &Point) -> u64;

    /// Where the numbers of an input lie.
    fn range(&self) -> &Range;

    /// Whether the assumption is known to hold at `point`, and the work that it took to tell.
    fn admits(&self, point: &Point, budget: Budget) -> (bool, u64);

    /// How many programs there are, with the assumption.
    fn programs(&self) -> usize;

    /// The words for a test of a program, if a report may name it.
    fn name(&self, program: usize, test: Test) -> Option<String>;

    /// Runs a program so that it reports to `trace`, and gives the work that it took.
    fn trace(&self, program: usize, point: &Point, budget: Budget, trace: &mut Trace) -> u64;
}

impl<I: Sample, O: Observation> Harness for Experiment<'_, I, O> {
    fn trial(&self, point: &Point, budget: Budget) -> Trial {
        let on_values = |shortcut: &Shortcut| shortcut.trial(point, budget, self.set_up(point) / 2);
        self.shortcut.as_ref().and_then(on_values).unwrap_or_else(|| self.run(point, budget).0)
    }

    fn set_up(&self, point: &Point) -> u64 {
        self.overhead + 50 * point.dimension() as u64
    }

    fn range(&self) -> &Range {
        &self.shape.range
    }

    fn admits(&self, point: &Point, budget: Budget) -> (bool, u64) {
        let Some(assumption) = &self.assumption else { return (true, self.set_up(point)) };
        let mut meter = assumption.meter(budget);
        let holds =
            caught(|| assumption.apply(&point.input(&self.signature), &mut meter)) == Ok(Ok(true));
        (holds, meter.spent() + meter.overhead() + self.set_up(point))
    }

    fn programs(&self) -> usize {
        self.sides.len() + 1
    }

    fn name(&self, program: usize, test: Test) -> Option<String> {
        match test {
            Test::At(place) => Some(format!("the test at {place}")),
            Test::Numbered(k) => self.sides[program.checked_sub(1)?].guide()?.tests[k].clone(),
        }
    }

    fn trace(&self, program: usize, point: &Point, budget: Budget, trace: &mut Trace) -> u64 {
        let input = || point.input(&self.signature);
        let meter = match (program.checked_sub(1), &self.assumption) {
            (Some(side), _) => self.sides[side].trace(&input(), budget, trace),
            (None, Some(assumption)) => assumption.trace(&input(), budget, trace),
            (None, None) => return 0,
        };
        meter.spent() + meter.overhead() + self.set_up(point) + 20 * trace.sites.len() as u64
    }
}
