//! 𝒜 and ℛ, the operations on integers that EL and PostFix share.
//!
//! They are paid for, and when a check searches for rare inputs they tell it how near each
//! comparison came to going the other way.

use std::cmp::Ordering;

use super::outcome::{Cause, Halt};
use crate::check::{Guide, Trace};
use crate::domain::{Bottom, Limit, Meter};
use crate::store::{Division, Int, Operator, Relation};
use crate::syntax::Span;

/// What a run calculates with: its meter, and the trace of a search if it is part of one.
pub(crate) struct Calculator<'a> {
    pub meter: &'a mut Meter,
    pub trace: Option<&'a mut Trace>,
}

/// Where in a program an operation is reported. One that is not the program's own has no site.
pub(crate) type Site = Option<usize>;

impl<'a> Calculator<'a> {
    pub fn new(meter: &'a mut Meter) -> Self {
        Self { meter, trace: None }
    }

    #[inline]
    fn traced(&mut self, site: Site) -> Option<(&mut Trace, usize)> {
        self.trace.as_deref_mut().zip(site)
    }

    /// 𝒜⟦/⟧ i₁ i₂ = if i₂ = 0 then error else i₁ ÷ i₂, truncated; and so on
    #[inline]
    pub fn arithmetic(&mut self, site: Site, a: Operator, i1: Int, i2: &Int) -> Result<Int, Halt> {
        let dividend = self.traced(site).map(|_| i1.clone());
        let mut result = a.apply(i1, i2, Division::Truncate, self.meter)?;
        if let Some((i1, (trace, site))) = dividend.zip(self.traced(site)) {
            let both = trace.divide(site, Division::Truncate, &i1, i2)?;
            result = both.map(|(q, r)| if a == Operator::Divide { q } else { r });
        }
        result.ok_or_else(|| Cause::ZeroDivisor.into())
    }

    /// ℛ⟦<⟧ i₁ i₂ = i₁ < i₂, and so on
    #[inline]
    pub fn relational(
        &mut self,
        site: Site,
        r: Ordering,
        i1: &Int,
        i2: &Int,
    ) -> Result<bool, Limit> {
        let relation = match r {
            Ordering::Less => Relation::Less,
            Ordering::Equal => Relation::Equal,
            Ordering::Greater => Relation::Greater,
        };
        let holds = relation.apply(i1, i2, self.meter)?;
        self.traced(site).map_or(Ok(holds), |(trace, site)| trace.compare(site, relation, i1, i2))
    }

    /// Which way a test goes.
    #[inline]
    pub fn branch(&mut self, site: Site, way: bool) -> bool {
        if let Some((trace, site)) = self.traced(site) {
            trace.test(site, way);
        }
        way
    }
}

/// The sites of a program, as its meaning is built, with the place of each that is a test.
pub(crate) struct Sites(Option<Vec<Option<Span>>>);

impl Sites {
    /// For what is no part of a program under test.
    pub fn none() -> Self {
        Self(None)
    }

    pub fn new() -> Self {
        Self(Some(Vec::new()))
    }

    pub fn arithmetic(&mut self, a: Operator) -> Site {
        let divides = matches!(a, Operator::Divide | Operator::Remainder);
        if divides { self.add(&[None; Trace::DIVISION_SITES]) } else { None }
    }

    pub fn relational(&mut self) -> Site {
        self.add(&[None])
    }

    /// A test, which a report names if it has a place and only ever goes one way.
    pub fn branch(&mut self, place: Option<Span>) -> Site {
        self.add(&[place])
    }

    fn add(&mut self, places: &[Option<Span>]) -> Site {
        let all = self.0.as_mut()?;
        all.extend(places);
        Some(all.len() - places.len())
    }

    /// The guide whose runs are those of `run`, which says why one did not finish.
    pub fn guide<I>(
        self,
        run: impl Fn(&I, Calculator) -> Option<Bottom> + Send + Sync + 'static,
    ) -> Option<Guide<I>> {
        let places = self.0.filter(|places| !places.is_empty())?;
        let never =
            |span| ["false", "true"].map(|way| format!("the test at {span} is never {way}"));
        Some(Guide {
            sites: places.len(),
            tests: places.into_iter().map(|place| place.map(never)).collect(),
            run: Box::new(move |input, meter, trace| {
                let bottom = run(input, Calculator { meter, trace: Some(trace) });
                bottom.and_then(|bottom| bottom.limit()).map_or(Ok(()), Err)
            }),
        })
    }
}
