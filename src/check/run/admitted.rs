//! The inputs that an assumption admits, in order of size.
//!
//! They may lie far from 0, where an enumeration of all inputs never comes. So they are found as a
//! flood fill finds a region: from those that are known, one step of one number at a time. Some of
//! the work goes into steps beyond the edge, which cross the gaps in a region such as "n is odd".

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::experiment::Harness;
use super::ledger::key;
use crate::check::input::sample::Point;
use crate::check::input::shrink::shrink;
use crate::domain::Budget;
use crate::store::Int;

/// How many inputs in a row may be turned away before the region counts as filled.
const PATIENCE: u64 = 3_000;

struct Flood<'a> {
    harness: &'a dyn Harness,
    budget: Budget,
    /// The work that is left.
    left: u64,
    seen: FxHashSet<u64>,
    /// The admitted points whose neighbours are still to try, by size and then by age.
    inside: BTreeMap<(u64, usize), Point>,
    /// The same for the points that were turned away, by their steps from the region.
    outside: BTreeMap<(u64, usize), Point>,
    misses: u64,
}

/// Up to `count` admitted points, the smallest first, from some that are known to be admitted.
pub(super) fn admitted(
    harness: &dyn Harness,
    budget: Budget,
    known: &[Point],
    count: usize,
    allowance: u64,
) -> Vec<Point> {
    let (seen, inside, outside) = Default::default();
    let mut flood = Flood { harness, budget, left: allowance, seen, inside, outside, misses: 0 };
    let Some(least) = known.iter().min_by_key(|point| point.size()) else { return Vec::new() };
    let mut admits = |point: &Point| (flood.left > allowance / 2).then(|| flood.admits(point));
    let least = shrink(least.clone(), &mut admits);
    for point in known.iter().chain([&least]) {
        if flood.seen.insert(key(point)) {
            flood.inside.insert((point.size(), flood.seen.len()), point.clone());
        }
    }
    let mut points = Vec::new();
    for step in 0u64.. {
        if points.len() >= count || flood.left == 0 {
            break;
        }
        if let Some((_, point)) = flood.inside.pop_first() {
            flood.spread(&point, 1);
            points.push(point);
        } else if flood.outside.is_empty() || flood.misses > PATIENCE {
            break;
        }
        if (step % 8 == 0 || flood.inside.is_empty())
            && let Some(((steps, _), point)) = flood.outside.pop_first()
        {
            flood.spread(&point, steps + 1);
        }
    }
    points.extend(flood.inside.into_values().take(count - points.len()));
    points
}

impl Flood<'_> {
    fn admits(&mut self, point: &Point) -> bool {
        let (admits, work) = self.harness.admits(point, self.budget);
        self.left = self.left.saturating_sub(work);
        admits
    }

    /// Tries the neighbours of a point: a number is one more or less, or a list longer or shorter.
    fn spread(&mut self, point: &Point, steps: u64) {
        for (k, step) in (0..point.dimension()).flat_map(|k| [(k, 1), (k, -1)]) {
            if self.left > 0 {
                self.visit(point.with(k, &point[k] + step), steps);
            }
        }
        for (k, list) in point.lists.iter().enumerate() {
            let last = list.last().cloned().unwrap_or_default();
            for added in [None, Some(&last + 1), Some(last), Some(Int::ZERO)] {
                if self.left > 0 {
                    let mut next = point.clone();
                    next.lists[k].truncate(list.len().saturating_sub(usize::from(added.is_none())));
                    next.lists[k].extend(added);
                    self.visit(next, steps);
                }
            }
        }
    }

    fn visit(&mut self, point: Point, steps: u64) {
        self.left = self.left.saturating_sub(40 + 10 * point.dimension() as u64);
        if !point.is_within(self.harness.range()) || !self.seen.insert(key(&point)) {
            return;
        }
        if self.admits(&point) {
            self.misses = 0;
            self.inside.insert((point.size(), self.seen.len()), point);
        } else {
            self.misses += 1;
            self.outside.insert((steps, self.seen.len()), point);
        }
    }
}
