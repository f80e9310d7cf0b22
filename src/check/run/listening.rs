//! How any meaning reports to the search: through the meter of its run.

use std::cell::RefCell;

use super::trace::{Test, Trace};
use crate::domain::{Limit, Meter};
use crate::store::{Division, Int, Operator, Relation};
use crate::syntax::Span;

/// The fuel for one report.
const REPORT: u64 = 30;

thread_local! {
    /// The trace of the run on this thread. It is kept here so that a meter stays plain numbers.
    static TRACE: RefCell<Option<Trace>> = const { RefCell::new(None) };
}

impl Meter {
    /// Whether `a` and `b` are so related. It is [`Relation::apply`], and it also tells a search
    /// how near the comparison came to going the other way. Outside a search that costs nothing.
    ///
    /// `site` is any number that stands for this comparison in the program, on every run.
    ///
    /// To hold a run to a known path, the search may give the wrong answer. It throws the outcome
    /// of such a run away, even if that is a panic.
    ///
    /// ```
    /// use kleene::check::{Meaning, Signature};
    /// use kleene::{Equivalence, Int, Relation, domain::Lifted};
    ///
    /// let needle = Meaning::new(Signature::new(), |x: &Int, meter| {
    ///     Lifted::Ok(meter.compare(0, Relation::Equal, &(x * 3 + 7), &370_375.into())?)
    /// });
    /// let never = Meaning::new(Signature::new(), |_: &Int, _| Lifted::Ok(false));
    /// let verdict = Equivalence::new().check(&needle, &never);
    /// assert_eq!(verdict.witness().map(|witness| witness.input()), Some(&123_456.into()));
    /// ```
    ///
    /// # Errors
    /// If the budget cannot pay for the work, or the search has seen enough of the run.
    #[inline]
    pub fn compare(
        &mut self,
        site: usize,
        relation: Relation,
        a: &Int,
        b: &Int,
    ) -> Result<bool, Limit> {
        if !self.is_heard() {
            return relation.apply(a, b, self);
        }
        self.spend(REPORT + a.heap_bytes() + b.heap_bytes())?;
        report(|trace| trace.compare(spaced(site), relation, a, b))
    }

    /// [`Operator::apply`]. It also tells a search of a division, so that it can solve for a
    /// quotient or a remainder. `site` is as for [`compare`](Self::compare).
    ///
    /// # Errors
    /// As for [`compare`](Self::compare).
    #[inline]
    pub fn calculate(
        &mut self,
        site: usize,
        operator: Operator,
        a: Int,
        b: &Int,
        division: Division,
    ) -> Result<Option<Int>, Limit> {
        if !self.is_heard() || !matches!(operator, Operator::Divide | Operator::Remainder) {
            return operator.apply(a, b, division, self);
        }
        self.spend(REPORT + Trace::price_of_division(&a, b))?;
        let both = report(|trace| trace.divide(spaced(site), division, &a, b))?;
        Ok(both.map(|(q, r)| if operator == Operator::Divide { q } else { r }))
    }

    /// `way`, which the test at `place` has gone. A verdict names a test that goes only one way.
    #[inline]
    pub fn branch(&mut self, place: Option<Span>, way: bool) -> bool {
        if let Some(place) = place.filter(|_| self.is_heard()) {
            report(|trace| trace.test(Test::At(place), way));
        }
        way
    }

    /// Whether a search listens to this run.
    #[inline]
    pub(crate) fn is_heard(&self) -> bool {
        self.is_heard
    }

    /// Does `run`, which reports to `trace`.
    pub(crate) fn heard_by(&mut self, trace: &mut Trace, run: &mut dyn FnMut(&mut Self)) {
        // A meaning may make a check of its own, so the trace of an outer run is put back.
        let outer = TRACE.replace(Some(std::mem::take(trace)));
        self.is_heard = true;
        run(self);
        *trace = TRACE.replace(outer).unwrap_or_default();
    }
}

/// A meaning that has taken its meter to another thread reports to nobody.
#[cold]
fn report<T>(report: impl FnOnce(&mut Trace) -> T) -> T {
    TRACE.with_borrow_mut(|trace| match trace {
        Some(trace) => report(trace),
        None => report(&mut Trace::default()),
    })
}

/// A meaning's site as a trace's, with room for the sites that a division takes.
fn spaced(site: usize) -> usize {
    site.wrapping_mul(Trace::DIVISION_SITES.next_power_of_two())
}
