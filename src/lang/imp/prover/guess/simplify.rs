//! Dropping and rounding the facts of a recurrent set, for a reader's sake.

use super::Hints;
use crate::domain::Poset;
use crate::lang::imp::prover::ProofSearch;
use crate::lang::imp::prover::verify::RecurrentSet;
use crate::logic::{Polynomial, Range};
use crate::store::Int;

/// A set with fewer or rounder facts. Each change is verified.
pub fn simplified(mut set: RecurrentSet, hints: &Hints, search: &mut ProofSearch) -> RecurrentSet {
    let signs = [-1, 0, 1].map(Int::from);
    let thresholds = |form: &Polynomial| {
        let gauge = hints.derived.0.iter().find(|gauge| gauge.form == *form);
        gauge.map_or(&signs[..], |gauge| &gauge.thresholds)
    };
    let thresholds: Vec<_> = set.forms.iter().map(thresholds).collect();
    search.stage(|turn, start, run| {
        let mut adopt = |set: &mut RecurrentSet, change: &dyn Fn(Position, &Range) -> Range| {
            if run.meter.spend(20 * (set.cases.len() * set.forms.len()) as u64).is_err() {
                return false;
            }
            let mut cases = set.cases.clone();
            for (case, region) in cases.iter_mut().enumerate() {
                for (form, range) in region.0.iter_mut().enumerate() {
                    *range = change(Position { case, form }, range);
                }
            }
            let old = std::mem::replace(&mut set.cases, cases);
            let is_better = set.cases != old && set.verify(turn, start, run).is_ok();
            if !is_better {
                set.cases = old;
            }
            is_better
        };
        // Facts that only support each other must go together, so all are changed at once first.
        let basic = hints.basic.0.len();
        adopt(&mut set, &|place, range| {
            if place.form < basic { range.clone() } else { Range::ALL }
        });
        let mut everywhere = |change: &dyn Fn(Position, &Range) -> Range| {
            adopt(&mut set, &|place, range| match range.as_point() {
                Some(_) => range.clone(),
                None => change(place, range),
            })
        };
        if !everywhere(&|_, range| Range { lower: None, upper: None, ..range.modulo(&2.into()) }) {
            everywhere(&|_, range| range.modulo(&Int::ONE));
            everywhere(&|place, range| {
                let Range { lower, upper, .. } = range.rounded(thresholds[place.form]);
                Range { lower, upper, ..range.clone() }
            });
        }
        // The plainest forms come first in a set, so they are the last to go. Changing one fact can
        // free another, so it goes round until nothing changes.
        let (forms, cases) = (0..set.forms.len(), 0..set.cases.len());
        let places =
            forms.rev().flat_map(|form| cases.clone().map(move |case| Position { case, form }));
        let places: Vec<_> = places.collect();
        let mut due = places.len();
        for &place in places.iter().cycle() {
            let before = set.cases[place.case].0[place.form].clone();
            for aspect in [Aspect::Whole, Aspect::Congruence, Aspect::Lower, Aspect::Upper] {
                let range = &set.cases[place.case].0[place.form];
                _ = aspect.weakenings(range, thresholds[place.form]).iter().any(|weaker| {
                    adopt(&mut set, &|other, range| {
                        if other == place { weaker } else { range }.clone()
                    })
                });
            }
            due =
                if set.cases[place.case].0[place.form] == before { due } else { places.len() } - 1;
            if due == 0 {
                break;
            }
        }
        Ok(())
    });
    set
}

/// Where a fact stands in a set.
#[derive(Clone, Copy, PartialEq)]
struct Position {
    case: usize,
    form: usize,
}

#[derive(Clone, Copy)]
enum Aspect {
    Whole,
    Congruence,
    Lower,
    Upper,
}

impl Aspect {
    /// Ranges that say less in this aspect, the plainest first.
    fn weakenings(self, range: &Range, thresholds: &[Int]) -> Vec<Range> {
        // A sign reads better than any other bound, even a weaker one.
        let ends = |end: Option<Int>, sign: i32| {
            let mut others = thresholds.to_vec();
            others.sort_unstable_by_key(|n| (*n != i64::from(sign), !n.is_zero(), n * sign));
            let dropped = end.is_some().then_some(None);
            dropped
                .into_iter()
                .chain(others.into_iter().map(Some).take_while(move |other| *other != end))
        };
        let mut options: Vec<_> = match self {
            Self::Whole => vec![Range::ALL],
            // "Stays 5" is as plain as a fact can be.
            _ if range.as_point().is_some() => Vec::new(),
            Self::Congruence => {
                let divisors = (1..=16).map(Int::from).filter(|m| range.modulo(m).modulus == *m);
                divisors.map(|m| range.modulo(&m)).collect()
            }
            Self::Lower => {
                ends(range.lower.clone(), 1).map(|lower| Range { lower, ..range.clone() }).collect()
            }
            Self::Upper => ends(range.upper.clone(), -1)
                .map(|upper| Range { upper, ..range.clone() })
                .collect(),
        };
        options.retain(|option| option != range && range.approximates(option));
        options
    }
}
