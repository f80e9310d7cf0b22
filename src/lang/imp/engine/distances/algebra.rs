//! The equations of a guided run.

use std::sync::Arc;

use indexmap::IndexSet;

use super::calls::Callee;
use super::run::{Exit, Traced, traced};
use crate::check::{Test, Trace};
use crate::lang::imp::domains::arithmetic::ZeroDivisor;
use crate::lang::imp::domains::catches;
use crate::lang::imp::semantics::linking::Linked;
use crate::lang::imp::semantics::metered::{allocate, listed};
use crate::lang::imp::syntax::procedure::Argument;
use crate::lang::imp::{
    Algebra, Arithmetic, Bound, Call, Communication, Connective, ExpressionAlgebra, Quantifier,
};
use crate::store::{Array, Int, Integers, Name, Operator, Range, Relation};
use crate::syntax::{Parsed, Span};

#[derive(Default)]
pub(super) struct Distances {
    pub arithmetic: Arithmetic,
    pub variables: IndexSet<Name>,
    pub arrays: IndexSet<Name>,
    pub assigned: IndexSet<usize>,
    /// Where the command of each test stands.
    pub tests: Vec<Option<Span>>,
    pub sites: usize,
    pub here: Option<Span>,
    pub callees: Vec<Callee>,
    /// The procedures that the command in hand can call, and the place of the first among `callees`.
    pub linked: Option<(Arc<Linked>, usize)>,
}

impl Distances {
    fn sites(&mut self, count: usize) -> usize {
        self.sites += count;
        self.sites - count
    }

    pub fn slot(&mut self, x: &Name) -> usize {
        self.variables.insert_full(x.clone()).0
    }

    pub fn array(&mut self, name: &Name) -> usize {
        self.arrays.insert_full(name.clone()).0
    }

    /// An operation on unbounded integers.
    fn operation(&mut self, operator: Operator, e: Traced<Int>, f: Traced<Int>) -> Traced<Int> {
        let Arithmetic { division, zero_divisor, .. } = self.arithmetic;
        if !matches!(operator, Operator::Divide | Operator::Remainder) {
            return traced(move |run| {
                Ok(operator.apply(e(run)?, &f(run)?, division, run.meter)?.unwrap_or_default())
            });
        }
        let site = self.sites(Trace::DIVISION_SITES);
        traced(move |run| {
            let (a, b) = (e(run)?, f(run)?);
            run.meter.spend(Trace::price_of_division(&a, &b))?;
            let (quotient, remainder) = match run.trace.divide(site, division, &a, &b)? {
                None if zero_divisor == ZeroDivisor::Aborts => return Err(Exit::Abort(None)),
                parts => parts.unwrap_or((Int::ZERO, a)),
            };
            Ok(if operator == Operator::Divide { quotient } else { remainder })
        })
    }

    /// `b`, as the test of the command at hand.
    fn test(&mut self, b: Traced<bool>) -> Traced<bool> {
        let test = Test::Numbered(self.tests.len());
        self.tests.push(self.here);
        Box::new(move |run| b(run).inspect(|&value| run.trace.test(test, value)))
    }
}

impl ExpressionAlgebra for Distances {
    type Int = Traced<Int>;
    type Bool = Traced<bool>;

    fn integers(&self) -> Integers {
        self.arithmetic.integers
    }

    fn locate(&mut self, span: Option<Span>) {
        self.here = span;
    }

    fn constant(&mut self, n: &Int) -> Self::Int {
        let n = n.clone();
        Box::new(move |_| Ok(n.clone()))
    }

    fn variable(&mut self, x: &Name) -> Self::Int {
        let slot = self.slot(x);
        Box::new(move |run| Ok(run.variables[slot].clone()))
    }

    fn binary(&mut self, operator: Operator, e: Self::Int, f: Self::Int) -> Self::Int {
        let (exact, range) = (self.operation(operator, e, f), self.arithmetic.integers.range());
        let may_leave = match range {
            Range::All => false,
            Range::Natural => operator == Operator::Subtract,
            Range::Between(..) => operator != Operator::Remainder,
        };
        if !may_leave {
            return exact;
        }
        let site = self.sites(2 + Trace::DIVISION_SITES);
        Box::new(move |run| exact(run).and_then(|n| run.fit(site, &range, n)))
    }

    fn element(&mut self, name: &Name, index: Self::Int) -> Self::Int {
        let (array, site) = (self.array(name), self.sites(2));
        traced(move |run| {
            let index = index(run)?;
            run.is_within(site, array, &index)?;
            Ok(run.arrays[array].get(&index).cloned().unwrap_or_default())
        })
    }

    fn bound(&mut self, bound: Bound, name: &Name) -> Self::Int {
        let (array, end) =
            (self.array(name), if bound == Bound::Lower { Array::lower } else { Array::upper });
        traced(move |run| Ok(end(&run.arrays[array])))
    }

    fn truth(&mut self, value: bool) -> Self::Bool {
        traced(move |_| Ok(value))
    }

    fn compare(&mut self, relation: Relation, e: Self::Int, f: Self::Int) -> Self::Bool {
        let site = self.sites(1);
        traced(move |run| {
            let (a, b) = (e(run)?, f(run)?);
            run.compare(site, relation, &a, &b)
        })
    }

    fn not(&mut self, p: Self::Bool) -> Self::Bool {
        traced(move |run| Ok(!p(run)?))
    }

    fn connect(&mut self, connective: Connective, p: Self::Bool, q: Self::Bool) -> Self::Bool {
        traced(move |run| {
            let left = p(run)?;
            connective.settled_by(left).map_or_else(|| Ok(connective.of(left, q(run)?)), Ok)
        })
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        i: &Name,
        [a, b]: [Self::Int; 2],
        p: Self::Bool,
    ) -> Self::Bool {
        let (slot, site) = (self.slot(i), self.sites(1));
        traced(move |run| {
            let (first, last) = (a(run)?, b(run)?);
            let outer = std::mem::replace(&mut run.variables[slot], first);
            let mut scan = || {
                while run.compare(site, Relation::AtMost, &run.variables[slot].clone(), &last)? {
                    if p(run)? != quantifier.unit() {
                        return Ok(!quantifier.unit());
                    }
                    run.variables[slot] += &Int::ONE;
                }
                Ok(quantifier.unit())
            };
            let value = scan();
            run.variables[slot] = outer;
            value
        })
    }
}

impl Algebra for Distances {
    type Comm = Traced;

    fn skip(&mut self) -> Traced {
        traced(|_| Ok(()))
    }

    fn assign(&mut self, x: &Name, e: Self::Int) -> Traced {
        let slot = self.slot(x);
        self.assigned.insert(slot);
        traced(move |run| e(run).map(|n| run.variables[slot] = n))
    }

    fn assign_all(&mut self, assignments: Vec<(&Name, Self::Int)>) -> Traced {
        let (slots, values): (Vec<_>, Vec<_>) =
            assignments.into_iter().map(|(x, e)| (self.slot(x), e)).unzip();
        traced(move |run| {
            run.meter.spend(10 * slots.len() as u64)?;
            let values = values.iter().map(|e| e(run)).collect::<Result<Vec<_>, _>>()?;
            slots.iter().zip(values).for_each(|(&slot, n)| run.variables[slot] = n);
            Ok(())
        })
    }

    fn update(&mut self, name: &Name, index: Self::Int, e: Self::Int) -> Traced {
        let (array, site) = (self.array(name), self.sites(2));
        traced(move |run| {
            let (index, n) = (index(run)?, e(run)?);
            run.is_within(site, array, &index)?.then_some(()).ok_or(Exit::Stuck)?;
            run.arrays[array].get_mut(&index).into_iter().for_each(|element| *element = n.clone());
            Ok(())
        })
    }

    fn sequence(&mut self, commands: Vec<Traced>) -> Traced {
        Box::new(move |run| commands.iter().try_for_each(|c| c(run)))
    }

    fn conditional(&mut self, b: Self::Bool, c: Traced, d: Traced) -> Traced {
        let b = self.test(b);
        Box::new(move |run| if b(run)? { c(run) } else { d(run) })
    }

    fn while_do(&mut self, b: Self::Bool, c: Traced) -> Traced {
        let guarded = [(self.test(b), c)];
        Box::new(move |run| run.repeat(|run| run.choose(&guarded)))
    }

    fn repeat_until(&mut self, c: Traced, b: Self::Bool) -> Traced {
        let b = self.test(b);
        Box::new(move |run| run.repeat(|run| c(run).and_then(|()| Ok(!b(run)?))))
    }

    fn newvar(&mut self, x: &Name, e: Self::Int, c: Traced) -> Traced {
        let slot = self.slot(x);
        traced(move |run| {
            let n = e(run)?;
            let (outer, ending) = (std::mem::replace(&mut run.variables[slot], n), c(run));
            run.variables[slot] = outer;
            ending
        })
    }

    fn newarray(&mut self, name: &Name, [a, b]: [Self::Int; 2], e: Self::Int, c: Traced) -> Traced {
        let array = self.array(name);
        traced(move |run| {
            let (fresh, bytes) = allocate([a(run)?, b(run)?], e(run)?, run.meter)?;
            let (outer, ending) = (std::mem::replace(&mut run.arrays[array], fresh), c(run));
            run.arrays[array] = outer;
            run.meter.release(bytes);
            ending
        })
    }

    fn assign_array(&mut self, name: &Name, elements: Vec<Self::Int>) -> Option<Traced> {
        let array = self.array(name);
        Some(traced(move |run| {
            let values = elements.iter().map(|e| e(run)).collect::<Result<_, _>>()?;
            run.arrays[array] = listed(&run.arrays[array], values, run.meter)?;
            Ok(())
        }))
    }

    fn fail(&mut self, label: Option<&Name>) -> Traced {
        let label = label.cloned();
        traced(move |_| Err(Exit::Abort(label.clone())))
    }

    fn catch(&mut self, label: Option<&Name>, c: Traced, d: Traced) -> Traced {
        let label = label.cloned();
        traced(move |run| match c(run) {
            Err(Exit::Abort(raised)) if catches(label.as_ref(), raised.as_ref()) => d(run),
            ending => ending,
        })
    }

    fn procedures(&mut self, linked: &Arc<Linked>) -> Option<Parsed<Traced>> {
        Some(self.declare(linked))
    }

    fn call(&mut self, call: &Call, inputs: Vec<Argument<Self::Int>>) -> Option<Traced> {
        self.call_site(call, inputs)
    }

    fn write(&mut self, e: Self::Int) -> Option<Traced> {
        Some(traced(move |run| e(run).map(drop)))
    }

    fn read(&mut self, x: &Name) -> Option<Traced> {
        Some(self.assign(x, Box::new(|run| run.input.next().cloned().ok_or(Exit::Stuck))))
    }

    fn alternative(&mut self, guarded: Vec<(Self::Bool, Traced)>) -> Option<Traced> {
        Some(traced(move |run| run.choose(&guarded)?.then_some(()).ok_or(Exit::Abort(None))))
    }

    fn repetition(&mut self, guarded: Vec<(Self::Bool, Traced)>) -> Option<Traced> {
        Some(traced(move |run| run.repeat(|run| run.choose(&guarded))))
    }

    fn parallel(&mut self, processes: Vec<Traced>) -> Option<Traced> {
        Some(self.sequence(processes))
    }

    fn await_then(&mut self, b: Self::Bool, c: Traced) -> Option<Traced> {
        Some(traced(move |run| b(run).and_then(|_| c(run))))
    }

    /// A channel is a variable that holds the last number sent on it.
    fn channel(&mut self, _: &Name, c: Traced) -> Option<Traced> {
        Some(c)
    }

    fn select(&mut self, guarded: Vec<(Communication<Self::Int>, Traced)>) -> Option<Traced> {
        let (communication, c) = guarded.into_iter().next()?;
        let passing = match communication {
            Communication::Send(h, e) => self.assign(&format!("{h}.last").into(), e),
            Communication::Receive(h, x) => {
                let sent = self.variable(&format!("{h}.last").into());
                self.assign(&x, sent)
            }
        };
        Some(self.sequence(vec![passing, c]))
    }
}
