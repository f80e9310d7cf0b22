//! From the solver back to a check: states that are worth a run, and all the inputs where they are few.

use super::translation::{INPUT, Translation};
use crate::check::Signature;
use crate::check::input::sample::Point;
use crate::check::proof::{Enumeration, Method, Proof};
use crate::lang::imp::syntax::Use;
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Solver, Symbol, Valuation};
use crate::store::{Int, Name};

const LONGEST_ARRAY: usize = 1_000;
const LONGEST_INPUT: usize = 64;
const MOST_INPUTS: usize = 1 << 22;

impl Translation<'_> {
    fn symbol(&self, x: &Name, how: Use) -> Option<Symbol> {
        self.globals.get(&(x.clone(), how)).copied()
    }

    /// The point from which a start with these values is drawn.
    pub fn point(&self, sampled: &Signature, state: &Valuation) -> Option<Point> {
        let value = |x| self.symbol(x, Use::Number).map(|x| state.get(x)).unwrap_or_default();
        let mut point =
            Point { numbers: sampled.variables.iter().map(value).collect(), lists: Vec::new() };
        let elements = |array: Option<Symbol>, first: Int, length: usize| {
            let table =
                array.and_then(|array| state.arrays.get(&array)).cloned().unwrap_or_default();
            (0..length).map(|k| table.get(&(&first + k))).collect()
        };
        for array in sampled.arrays.iter().map(|name| self.symbol(name, Use::Array)) {
            let [lower, upper] = self.claim.bounds.get(&array?)?.map(|bound| state.get(bound));
            let length =
                (upper - &lower + 1).to_usize().filter(|&length| length <= LONGEST_ARRAY)?;
            point.numbers.push(lower.clone());
            point.lists.push(elements(array, lower, length));
        }
        point.lists.extend(
            sampled.reads_input.then(|| {
                elements(self.symbol(&INPUT.into(), Use::Array), Int::ZERO, LONGEST_INPUT)
            }),
        );
        Some(point)
    }

    /// Every input, if the assumption bounds each variable that is read.
    ///
    /// A first value that nothing reads is either lost or kept. In a deterministic program, two values
    /// tell which.
    pub fn enumeration(
        &mut self,
        assumed: Formula,
        sampled: &Signature,
        is_read: &dyn Fn(&Name) -> bool,
        is_deterministic: bool,
    ) -> Attempt<Enumeration> {
        let has_unread = !sampled.variables.iter().all(is_read);
        if !sampled.arrays.is_empty() || sampled.reads_input || has_unread && !is_deterministic {
            return Err(GaveUp);
        }
        let (mut ranges, mut within, mut count) =
            (Vec::new(), Vec::new(), 1 + usize::from(has_unread));
        let inside = self.terms.small_model(&[assumed])?;
        for x in &sampled.variables {
            let Some(x) = self
                .symbol(x, Use::Number)
                .ok_or(GaveUp)
                .map(|symbol| is_read(x).then_some(symbol))?
            else {
                ranges.push(None);
                continue;
            };
            let (x, start) = (Polynomial::symbol(x), inside.get(x));
            let (least, most) = (
                -self.greatest(assumed, &x.negated(), -&start)?,
                self.greatest(assumed, &x, start)?,
            );
            let size = (&most - &least + 1).to_usize().ok_or(GaveUp)?;
            count = count.checked_mul(size).filter(|&count| count <= MOST_INPUTS).ok_or(GaveUp)?;
            within.push(self.terms.between(&x, [&least.clone().into(), &most.into()]));
            ranges.push(Some((least, size)));
        }
        let outside = vec![assumed, !self.terms.and(within)];
        if !Solver::default().refutes(self.terms, &outside) {
            return Err(GaveUp);
        }
        let smt =
            self.terms.smt(&[("no input lies outside the box that was run".into(), outside)])?;
        let point = move |mut number: usize| {
            let unread = Int::from(number * 2 / count.max(2));
            let mut digit =
                |(least, size): &(Int, usize)| (least + number % size, number /= size).0;
            Point {
                numbers: ranges
                    .iter()
                    .map(|range| range.as_ref().map_or_else(|| unread.clone(), &mut digit))
                    .collect(),
                lists: Vec::new(),
            }
        };
        Ok(Enumeration {
            points: Box::new((0..count).map(point)),
            proof: Proof { smt, ..Proof::new(Method::Enumeration) },
        })
    }

    /// An upper bound on p, from a value that it takes.
    fn greatest(&mut self, assumed: Formula, p: &Polynomial, start: Int) -> Attempt<Int> {
        let mut solver = Solver::default();
        let mut bounds = |step: usize| {
            let exceeds = self.terms.less(&(&start + step).into(), p);
            solver.refutes(self.terms, &[assumed, exceeds])
        };
        let (mut low, mut high) =
            (0, Some(MOST_INPUTS).filter(|&most| bounds(most)).ok_or(GaveUp)?);
        while low < high {
            let middle = low.midpoint(high);
            if bounds(middle) { high = middle } else { low = middle + 1 }
        }
        Ok(start + high)
    }
}
