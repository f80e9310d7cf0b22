//! One guided run.

use super::calls::Callee;
use crate::check::Trace;
use crate::domain::{Bottom, Limit, Meter, Turn, iterate_counting};
use crate::store::{Array, Division, Int, Name, Range, Relation};

pub(super) struct Run<'a> {
    pub variables: Vec<Int>,
    pub arrays: Vec<Array>,
    pub input: std::slice::Iter<'a, Int>,
    pub callees: &'a [Callee],
    /// The calls that are pending.
    pub pending: u64,
    pub meter: &'a mut Meter,
    pub trace: &'a mut Trace,
}

pub(super) enum Exit {
    Abort(Option<Name>),
    /// The run waits for input, or writes outside an array.
    Stuck,
    Cut(Limit),
}

impl From<Limit> for Exit {
    fn from(limit: Limit) -> Self {
        Self::Cut(limit)
    }
}

impl From<Bottom> for Exit {
    fn from(bottom: Bottom) -> Self {
        bottom.limit().map_or(Self::Stuck, Self::Cut)
    }
}

pub(super) type Traced<T = ()> = Box<dyn Fn(&mut Run) -> Result<T, Exit> + Send + Sync>;

pub(super) fn traced<T>(
    meaning: impl Fn(&mut Run) -> Result<T, Exit> + Send + Sync + 'static,
) -> Traced<T> {
    Box::new(move |run| {
        run.meter.spend(6)?;
        meaning(run)
    })
}

impl Run<'_> {
    pub fn compare(
        &mut self,
        site: usize,
        relation: Relation,
        a: &Int,
        b: &Int,
    ) -> Result<bool, Exit> {
        self.meter.spend(10 + a.heap_bytes() + b.heap_bytes())?;
        Ok(self.trace.compare(site, relation, a, b)?)
    }

    /// Whether `index` is within an array. It takes two sites.
    pub fn is_within(&mut self, site: usize, array: usize, index: &Int) -> Result<bool, Exit> {
        let (lower, upper) = (self.arrays[array].lower(), self.arrays[array].upper());
        Ok(self.compare(site, Relation::AtLeast, index, &lower)?
            && self.compare(site + 1, Relation::AtMost, index, &upper)?)
    }

    /// The member of `range` that stands for a result. Passing either end is a goal, and wrapping
    /// round is a division. It takes two sites, and those of the division.
    pub fn fit(&mut self, site: usize, range: &Range, n: Int) -> Result<Int, Exit> {
        let least = range.least().unwrap_or_default();
        let is_high_enough = self.compare(site, Relation::AtLeast, &n, &least)?;
        let Some(most) = range.most() else { return Ok(if is_high_enough { n } else { least }) };
        if is_high_enough && self.compare(site + 1, Relation::AtMost, &n, &most)? {
            return Ok(n);
        }
        let (above, count) = (n - &least, most - &least + 1);
        self.meter.spend(Trace::price_of_division(&above, &count))?;
        let parts = self.trace.divide(site + 2, Division::Floor, &above, &count)?;
        Ok(parts.map_or(above, |(_, remainder)| remainder) + least)
    }

    pub fn repeat(
        &mut self,
        mut is_going: impl FnMut(&mut Self) -> Result<bool, Exit>,
    ) -> Result<(), Exit> {
        let depth = self.meter.budget().depth_limit();
        let turn = |run: &mut Self| Ok(if is_going(run)? { Turn::Again } else { Turn::Done });
        let (result, turns) = iterate_counting(self, depth, u64::MAX, turn, |_| ());
        self.meter.record_turns(turns);
        result
    }

    /// Runs the command of the first true guard, and says whether there was one.
    pub fn choose(&mut self, guarded: &[(Traced<bool>, Traced)]) -> Result<bool, Exit> {
        let mut first = None;
        for (b, c) in guarded {
            first = first.or(b(self)?.then_some(c));
        }
        first.map_or(Ok(false), |c| c(self).map(|()| true))
    }
}
