//! Random changes to a point that reached something new.

use super::Search;
use crate::check::input::points::index;
use crate::check::input::sample::Point;
use crate::store::Int;

impl Search<'_, '_> {
    pub(super) fn mutate(&mut self, point: &Point) -> Point {
        let mut point = point.clone();
        for _ in 0..[1, 1, 2, 4][index(&mut self.rng, 4)] {
            if !point.lists.is_empty() && self.rng.u32(..3) == 0 {
                let list = index(&mut self.rng, point.lists.len());
                self.resize(&mut point.lists[list]);
            } else if point.dimension() > 0 {
                let [k, other] = [(); 2].map(|()| index(&mut self.rng, point.dimension()));
                point[k] = match self.rng.u32(..8) {
                    0 | 1 => &point[k] + self.rng.i64(-4..=4),
                    2 => &point[other] + self.rng.i64(-1..=1),
                    3 => &point[k] * [-1, 2, 3, 10][index(&mut self.rng, 4)] + self.rng.i64(0..10),
                    4 => {
                        let reach = point[other]
                            .to_i64()
                            .map_or(0, |n| n.saturating_abs().saturating_mul(2));
                        self.rng.i64(0..=reach).into()
                    }
                    5 => self.number() + self.rng.i64(-8..=8),
                    _ => self.number(),
                };
            }
        }
        point
    }

    pub(super) fn number(&mut self) -> Int {
        self.space.number(self.rng.u32(..16), &mut self.rng)
    }

    fn resize(&mut self, list: &mut Vec<Int>) {
        const LONGEST: usize = 2_048;
        let place = index(&mut self.rng, list.len() + 1);
        match self.rng.u32(..5) {
            0 if place < list.len() => _ = list.remove(place),
            1 => list.insert(place, self.number()),
            2 if 2 * list.len() <= LONGEST => list.extend_from_within(place..),
            3 => list.extend((0..8).map(|_| self.number())),
            _ => {
                let length =
                    self.space.number(10, &mut self.rng).abs().to_usize().filter(|&n| n <= LONGEST);
                list.resize(length.unwrap_or(place), list.last().cloned().unwrap_or(Int::ONE));
            }
        }
    }
}
