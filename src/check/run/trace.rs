//! Branch distances: what a run tells the search about how near it came to going another way.

use std::cmp::Ordering;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::domain::{Limit, Meter};
use crate::store::{Division, Int, Relation};
use crate::syntax::Span;

/// A second way to run a program, which reports more to a [`Trace`] than its meaning does.
///
/// It only proposes inputs. Every verdict rests on the meaning itself.
pub(crate) struct Guide<I> {
    /// The words for each of its numbered tests that a report may name.
    pub tests: Vec<Option<String>>,
    pub run: Box<Traced<I>>,
}

/// The test of a conditional or a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Test {
    At(Span),
    /// By its place among the tests of a [`Guide`].
    Numbered(usize),
}

type Traced<I> = dyn Fn(&I, &mut Meter, &mut Trace) -> Result<(), Limit> + Send + Sync;

/// A set of signs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Signs([bool; 3]);

pub(crate) const SIGNS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

/// The place of a sign in [`SIGNS`].
pub(crate) fn rank(sign: Ordering) -> usize {
    (sign as i8 + 1) as usize
}

impl Signs {
    pub const ALL: Self = Self([true; 3]);

    pub fn of(relation: Relation) -> Self {
        Self(SIGNS.map(|sign| relation.holds(sign)))
    }

    pub fn only(sign: Ordering) -> Self {
        Self(SIGNS.map(|other| other == sign))
    }

    pub fn has(self, sign: Ordering) -> bool {
        self.0[rank(sign)]
    }
}

/// One visit to a site.
#[derive(Clone, Debug)]
pub(crate) struct Visit {
    /// Its place among all the visits of the run.
    pub position: usize,
    pub site: usize,
    pub difference: Int,
    /// The signs of the difference with which the run would go on as it did.
    pub keep: Signs,
}

/// All that a run saw at one site.
#[derive(Clone, Debug, Default)]
pub(crate) struct Seen {
    /// For each sign, how often the difference had it, and the difference nearest to 0 that did.
    pub visits: [u32; 3],
    pub nearest: [Int; 3],
    /// The signs that the difference could have.
    pub possible: Signs,
}

impl Seen {
    /// The least change to a difference that would have given it this sign, if there was any visit.
    pub fn gap(&self, goal: Ordering) -> Option<Int> {
        if self.visits[rank(goal)] > 0 {
            return Some(Int::ZERO);
        }
        let seen = (0..3).filter(|&sign| self.visits[sign] > 0);
        seen.map(|sign| &self.nearest[sign] - goal as i32).min_by_key(Int::abs)
    }
}

/// The record of one guided run.
///
/// A *free* run goes its own way. A *forced* one follows the decisions of an earlier run whatever
/// its numbers say, so that its differences are smooth functions of the input.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    /// The sign at every visit.
    pub(crate) signs: Vec<Ordering>,
    /// The first few visits with each site and sign. A forced run keeps those that its script kept.
    pub(crate) visits: Vec<Visit>,
    /// The first few quotients, each with the position at which it was taken.
    pub(crate) quotients: Vec<(usize, Int)>,
    pub(crate) sites: IndexMap<usize, Seen, FxBuildHasher>,
    /// For each test, whether it was ever false, and ever true.
    pub(crate) tests: IndexMap<Test, [bool; 2], FxBuildHasher>,
    /// Whether the budget ended the run.
    pub(crate) is_cut: bool,
    /// The most turns that a loop took.
    pub(crate) turns: u64,
    last_division: Option<[Int; 3]>,
    script: Option<Script>,
}

/// How many visits with one site and sign are kept.
const EARLY_VISITS: u32 = 10;

/// How many sites a run is heard at.
const MOST_SITES: usize = 4_096;

#[derive(Debug)]
struct Script {
    earlier: Arc<Trace>,
    /// How many of its kept visits to follow.
    visits: usize,
    /// The values to use for its quotients.
    quotients: Vec<Int>,
}

impl Trace {
    /// The sites that [`divide`](Self::divide) takes.
    pub(crate) const DIVISION_SITES: usize = 5;

    /// The fuel that [`divide`](Self::divide) is worth.
    pub(crate) fn price_of_division(a: &Int, b: &Int) -> u64 {
        (a.heap_bytes() + 1).saturating_mul(b.heap_bytes() / 8 + 4).saturating_add(80)
    }

    pub(crate) fn forced(earlier: &Arc<Self>, visits: usize, quotients: &[Int]) -> Self {
        let (earlier, quotients) = (earlier.clone(), quotients.to_vec());
        Self { script: Some(Script { earlier, visits, quotients }), ..Self::default() }
    }

    /// Whether `a` and `b` are so related, or are to be taken as such.
    pub(crate) fn compare(
        &mut self,
        site: usize,
        relation: Relation,
        a: &Int,
        b: &Int,
    ) -> Result<bool, Limit> {
        let keep =
            |sign| Signs::of(if relation.holds(sign) { relation } else { relation.negation() });
        Ok(relation.holds(self.visit(site, a - b, Signs::ALL, keep)?))
    }

    /// Notes a number whose sign decides nothing, but is worth varying.
    pub(crate) fn note(&mut self, site: usize, n: Int) -> Result<(), Limit> {
        self.visit(site, n, Signs::ALL, |_| Signs::ALL).map(drop)
    }

    /// Notes which way a test went.
    pub(crate) fn test(&mut self, test: Test, value: bool) {
        if self.script.is_none() {
            self.tests.entry(test).or_default()[usize::from(value)] = true;
        }
    }

    /// The quotient and the remainder, unless the divisor is 0.
    ///
    /// In a forced run the quotient is one more unknown and the remainder's range is two more
    /// conditions, so that a condition on a remainder is linear.
    pub(crate) fn divide(
        &mut self,
        site: usize,
        rule: Division,
        a: &Int,
        b: &Int,
    ) -> Result<Option<(Int, Int)>, Limit> {
        let divisor = self.visit(site, b.clone(), Signs::ALL, Signs::only)? as i32;
        if divisor == 0 {
            return Ok(None);
        }
        let is_natural = self.compare(site + 1, Relation::AtLeast, a, &Int::ZERO)?;
        let side = match rule {
            Division::Truncate if !is_natural => -1,
            Division::Floor => divisor,
            _ => 1,
        };
        let quotient = self.quotient(site, rule, a, b);
        let (remainder, natural) = (a - &quotient * b, Signs::of(Relation::AtLeast));
        self.visit(site + 2, &remainder * side, natural, |_| natural)?;
        self.visit(site + 3, b * divisor - &remainder * side - 1, natural, |_| natural)?;
        self.note(site + 4, quotient.clone())?;
        Ok(Some((quotient, remainder)))
    }

    /// a ÷ b, or the unknown that stands for it. A remainder beside a quotient shares its unknown.
    fn quotient(&mut self, site: usize, rule: Division, a: &Int, b: &Int) -> Int {
        if let Some([_, _, last]) = self.last_division.as_ref().filter(|[x, y, _]| x == a && y == b)
        {
            return last.clone();
        }
        let position = self.signs.len();
        let unknown = self.script.as_ref().and_then(|script| {
            let mut unknowns = script.earlier.quotients.iter().zip(&script.quotients);
            unknowns.find(|((then, _), _)| *then == position).map(|(_, n)| n.clone())
        });
        let quotient = unknown.or_else(|| Some(rule.divide(a, b)?.0)).unwrap_or_default();
        let is_early = |seen: &Seen| seen.visits.iter().sum::<u32>() <= EARLY_VISITS;
        if self.quotients.len() < 16 && self.sites.get(&site).is_some_and(is_early) {
            self.quotients.push((position, quotient.clone()));
        }
        self.last_division = Some([a.clone(), b.clone(), quotient.clone()]);
        quotient
    }

    /// Records a difference, and gives the sign to go on with. A forced run stops, as if out of
    /// fuel, after the last visit of its script.
    fn visit(
        &mut self,
        site: usize,
        difference: Int,
        possible: Signs,
        keep: impl Fn(Ordering) -> Signs,
    ) -> Result<Ordering, Limit> {
        let position = self.signs.len();
        if let Some(script) = &self.script {
            let sign = *script.earlier.signs.get(position).ok_or(Limit::Fuel)?;
            self.signs.push(sign);
            let next = script.earlier.visits.get(self.visits.len());
            if let Some(next) = next.filter(|next| next.position == position) {
                // A comparison that is not reported can take the run off its path.
                (next.site == site).then_some(()).ok_or(Limit::Fuel)?;
                self.visits.push(Visit { difference, ..*next });
            }
            return if self.visits.len() < script.visits { Ok(sign) } else { Err(Limit::Fuel) };
        }
        let sign = difference.sign();
        self.signs.push(sign);
        if self.sites.len() >= MOST_SITES && !self.sites.contains_key(&site) {
            return Ok(sign);
        }
        let seen = self.sites.entry(site).or_default();
        let (visits, nearest) = (&mut seen.visits[rank(sign)], &mut seen.nearest[rank(sign)]);
        if *visits == 0 || (sign.is_ne() && (*nearest).cmp(&difference) == sign) {
            *nearest = difference.clone();
        }
        (*visits, seen.possible) = (visits.saturating_add(1), possible);
        if *visits == 1 || (*visits <= EARLY_VISITS && self.visits.len() < 200) {
            self.visits.push(Visit { position, site, difference, keep: keep(sign) });
        }
        Ok(sign)
    }
}
