//! The goal of more turns than any input so far, for faults that show only late in a run.
//!
//! It goes by what the trials themselves took, so it serves every meaning, and at full speed.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::experiment::{Finding, Trial};
use super::ledger::{Flow, Ledger};
use super::sampling::Class;
use crate::check::input::points::{Space, index};
use crate::check::input::sample::Point;
use crate::store::Int;

/// How many mutations in a row may bring no record before breeding ends.
const PATIENCE: u32 = 1_000;

/// How many numbers and lists are tried as the one that sets the length of a run.
const MOST_NUMBERS: usize = 12;
const MOST_LISTS: usize = 3;
const LONGEST_LIST: usize = 20_000;

/// Finds the worst cases of a short loop, such as Euclid's, by breeding from the input of each size
/// that takes the most turns. A worst case is often one step on from a smaller one.
pub(super) fn breed(ledger: &mut Ledger, space: &Space, allowance: u64) -> Flow {
    let (mut rng, end) = (Rng::with_seed(ledger.sampling.seed), ledger.work + allowance);
    let mut records = Records::default();
    for (trial, point) in &ledger.coverage.samples {
        if trial.turns > 0 && trial.work > ledger.ration {
            // Runs are dear already, and stretching is the quicker way on.
            return Ok(());
        }
        records.enter(trial, point);
    }
    let mut idle = 0;
    while !records.by_size.is_empty() && ledger.work < end && idle < PATIENCE {
        let children = match records.fresh.pop_first() {
            Some(size) => steps(&records.by_size[&size].1),
            None => {
                let parent = records.by_size.values().nth(index(&mut rng, records.by_size.len()));
                parent.map(|(_, parent)| space.mutate(parent, &mut rng)).into_iter().collect()
            }
        };
        for child in children.iter().filter(|child| child.size() < u64::MAX) {
            let trial = ledger.try_point(child, Class::Extra, ledger.ration)?;
            idle = if records.enter(&trial, child) { 0 } else { idle + 1 };
        }
        idle += 1;
    }
    Ok(())
}

/// For each number of bits in the size of an input, the most turns and the least input with them.
#[derive(Default)]
struct Records {
    by_size: BTreeMap<u32, (u64, Point)>,
    /// The sizes whose records have not been bred from.
    fresh: BTreeSet<u32>,
}

impl Records {
    /// Keeps an input if it sets a record, and says whether it does.
    fn enter(&mut self, trial: &Trial, point: &Point) -> bool {
        let size = point.size();
        let bits = size.max(1).ilog2();
        let beats = |(turns, old): &(u64, Point)| (trial.turns, old.size()) > (*turns, size);
        let is_record = trial.turns > 0 && self.by_size.get(&bits).is_none_or(beats);
        if is_record {
            self.by_size.insert(bits, (trial.turns, point.clone()));
            self.fresh.insert(bits);
        }
        is_record
    }
}

/// The inputs from which a common step of a loop leads to this one: a halving, dropping a digit, a
/// subtraction, or a step of Euclid's.
fn steps(point: &Point) -> Vec<Point> {
    let numbers = || point.numbers.iter().enumerate().take(4);
    let mut points = Vec::new();
    for (k, a) in numbers() {
        points.extend([a * 2, a * 2 + 1, a * 10 + 9].map(|n| point.with(k, n)));
        for (other, b) in numbers().filter(|&(other, _)| other != k) {
            points.extend([point.with(k, a + b), point.with(k, a + b).with(other, a.clone())]);
        }
    }
    points
}

/// A way to make an input larger.
#[derive(Clone, Copy)]
enum Stretch {
    Number(usize),
    AllNumbers,
    List(usize),
}

impl Stretch {
    fn of(self, point: &Point) -> Option<Point> {
        let larger = |n: &Int| n * 3 + n.sign() as i32;
        let mut longer = point.clone();
        match self {
            Self::Number(k) => longer.numbers[k] = larger(&point.numbers[k]),
            Self::AllNumbers => longer.numbers.iter_mut().for_each(|n| *n = larger(n)),
            Self::List(k) => {
                // The copy goes on where the list ends, so a sorted list stays sorted.
                let list = Some(&point.lists[k]).filter(|list| 2 * list.len() <= LONGEST_LIST)?;
                let rise = list.last()? - list.first()?;
                let shift = if list.is_sorted() { &rise + rise.sign() as i32 } else { Int::ZERO };
                longer.lists[k].extend(list.iter().map(|n| n + &shift));
            }
        }
        (longer != *point).then_some(longer)
    }
}

/// Finds the numbers and lists with which the work of a run grows, and makes each as large as its
/// share of `allowance` pays for.
pub(super) fn stretch(ledger: &mut Ledger, space: &Space, allowance: u64) -> Flow {
    let (end, shape) = (ledger.work + allowance, space.shape);
    let numbers = (0..shape.scalars.len().min(MOST_NUMBERS)).map(Stretch::Number);
    let lists = (0..shape.sequences.len().min(MOST_LISTS)).map(Stretch::List);
    let starts = dearest(ledger);
    let mut growing = Vec::new();
    for way in numbers.chain(lists).chain([Stretch::AllNumbers]) {
        if matches!(way, Stretch::AllNumbers) && !growing.is_empty() {
            break;
        }
        for (work, start) in &starts {
            let left = end.saturating_sub(ledger.work) / 2;
            if let Some(next) = grow(ledger, way, start, *work, left)? {
                growing.push((way, next));
                break;
            }
        }
    }
    while let Some((way, (mut work, mut point))) = growing.pop() {
        let share = ledger.work + end.saturating_sub(ledger.work) / (growing.len() as u64 + 1);
        while let Some(next) = grow(ledger, way, &point, work, share.saturating_sub(ledger.work))? {
            (work, point) = next;
        }
    }
    Ok(())
}

/// A few of the samples that took the most work on their first ration, each with that work.
fn dearest(ledger: &Ledger) -> Vec<(u64, Point)> {
    let samples = &ledger.coverage.samples;
    let works = samples.iter().map(|(trial, _)| trial.work).zip(0u64..);
    let mut order: Vec<_> = works.filter(|&(work, _)| work <= 2 * ledger.ration).collect();
    order.sort_unstable();
    // They are spread out, since those at the very top tend to be long in the same way.
    let chosen = (0..8).filter_map(|k| order.iter().rev().nth((1 << k) - 1));
    chosen.map(|&(work, k)| (work, samples[k as usize].1.clone())).collect()
}

/// The stretched point and its work, if `left` pays for it and that is much more than `work`.
fn grow(
    ledger: &mut Ledger,
    way: Stretch,
    point: &Point,
    work: u64,
    left: u64,
) -> Flow<Option<(u64, Point)>> {
    let Some(longer) = way.of(point).filter(|_| 3 * work <= left) else { return Ok(None) };
    let trial = ledger.try_point(&longer, Class::Extra, (30 * work).min(left / 2))?;
    let is_decided = trial.finding.limit().is_none() && trial.finding != Finding::Excluded;
    Ok((is_decided && 2 * trial.work >= 3 * work).then_some((trial.work, longer)))
}
