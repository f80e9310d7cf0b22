//! The equations for expressions and assertions.

use super::Compiler;
use super::frame::{Flow, Frame, Stop, Store};
use super::shapes::{Atom, Check, Inline, Term};
use crate::lang::imp::{Bound, Connective, ExpressionAlgebra, Quantifier};
use crate::store::{Int, Integers, Name, Operator, Relation};

/// A closure that is right on all values. It pays for its own nodes.
pub(super) type Exact<T> = Box<dyn Fn(&mut Frame) -> Flow<T> + Send + Sync>;

fn exact<T>(value: impl Fn(&mut Frame) -> Flow<T> + Send + Sync + 'static) -> Exact<T> {
    Box::new(move |frame| {
        frame.meter.spend(10)?;
        value(frame)
    })
}

/// The meaning of an expression. `cost` is the fuel for the quick form.
pub(super) struct Number {
    pub quick: Term,
    pub exact: Big,
    pub cost: u64,
}

/// The exact meaning of an expression. An operation stays open, for an assignment to see whether
/// it can update its variable in place.
pub(super) enum Big {
    Slot(usize),
    /// A variable, an operator that cannot abort, and the other operand.
    OnSlot(usize, Operator, Exact<Int>),
    Other(Exact<Int>),
}

impl Big {
    pub fn closure(self) -> Exact<Int> {
        match self {
            Self::Slot(slot) => exact(move |frame| Ok(frame.store.variables.get(slot))),
            Self::OnSlot(slot, operator, f) => exact(move |frame| {
                let (a, b) = (frame.store.variables.get(slot), f(frame)?);
                frame.apply(operator, a, &b)
            }),
            Self::Other(closure) => closure,
        }
    }
}

/// The meaning of an assertion. `cost` is the fuel for the quick form.
pub(super) struct Truth {
    pub quick: Check,
    pub exact: Exact<bool>,
    pub cost: u64,
}

impl Number {
    /// One closure that tries the quick form first.
    pub fn closure(self) -> Exact<Int> {
        let (quick, exact) = (self.quick.atom(), self.exact.closure());
        match quick {
            Atom::Constant(n) => Box::new(move |_| Ok(n.into())),
            Atom::Slot(slot) => Box::new(move |frame| Ok(frame.store.variables.get(slot))),
            Atom::Opaque(quick) => Box::new(move |frame| {
                quick.get(&frame.store).map_or_else(|| exact(frame), |n| Ok(n.into()))
            }),
        }
    }
}

impl Truth {
    /// One closure that tries the quick form first.
    pub fn closure(self) -> Exact<bool> {
        let (quick, exact) = (self.quick.boxed(), self.exact);
        Box::new(move |frame| quick.get(&frame.store).map_or_else(|| exact(frame), Ok))
    }
}

impl Frame<'_> {
    pub fn apply(&mut self, operator: Operator, a: Int, b: &Int) -> Flow<Int> {
        let result = self.executable.compiler.arithmetic.apply(operator, a, b, &mut self.meter)?;
        result.ok_or_else(|| Box::new(Stop::Abort(None)))
    }
}

impl ExpressionAlgebra for Compiler {
    type Int = Number;
    type Bool = Truth;

    fn integers(&self) -> Integers {
        self.arithmetic.integers
    }

    fn constant(&mut self, n: &Int) -> Number {
        let quick = n.to_i64().map_or_else(
            || Term::opaque(Inline(|_: &Store| None)),
            |n| Term::Atom(Atom::Constant(n)),
        );
        let n = n.clone();
        Number { quick, exact: Big::Other(Box::new(move |_| Ok(n.clone()))), cost: 0 }
    }

    fn variable(&mut self, x: &Name) -> Number {
        let slot = self.slot(x);
        Number { quick: Term::Atom(Atom::Slot(slot)), exact: Big::Slot(slot), cost: 0 }
    }

    fn binary(&mut self, operator: Operator, e: Number, f: Number) -> Number {
        let commutes = matches!(operator, Operator::Add | Operator::Multiply);
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        let big = match (e.exact, f.exact) {
            (Big::Slot(slot), f) if !divides => Big::OnSlot(slot, operator, f.closure()),
            (e, Big::Slot(slot)) if commutes => Big::OnSlot(slot, operator, e.closure()),
            (e, f) => {
                let (e, f) = (e.closure(), f.closure());
                Big::Other(exact(move |frame| {
                    let (a, b) = (e(frame)?, f(frame)?);
                    frame.apply(operator, a, &b)
                }))
            }
        };
        let cost = e.cost + f.cost + if divides { 3 } else { 1 };
        let (quick, cost) = match self.arithmetic.is_unbounded() {
            true => (Term::binary(operator, self.arithmetic.division, e.quick, f.quick), cost),
            false => (Term::fitted(operator, self.arithmetic, e.quick, f.quick), cost + 2),
        };
        Number { quick, exact: big, cost }
    }

    fn element(&mut self, array: &Name, index: Number) -> Number {
        let (array, place) = (self.array(array), index.exact.closure());
        let big = exact(move |frame| {
            let (index, row) = (place(frame)?, &frame.store.arrays[array]);
            frame.meter.spend(index.heap_bytes() / 8)?;
            Ok(row.cell(&index).map_or(Int::ZERO, |cell| row.cells.get(cell)))
        });
        let quick = Term::Element(array, index.quick.atom());
        Number { quick, exact: Big::Other(big), cost: index.cost + 3 }
    }

    fn bound(&mut self, bound: Bound, array: &Name) -> Number {
        let array = self.array(array);
        let end = move |store: &Store| match bound {
            Bound::Lower => store.arrays[array].lower.clone(),
            Bound::Upper => store.arrays[array].upper(),
        };
        let quick = Term::opaque(Inline(move |store: &Store| end(store).to_i64()));
        let big = exact(move |frame| {
            frame.meter.spend(frame.store.arrays[array].lower.heap_bytes() / 4)?;
            Ok(end(&frame.store))
        });
        Number { quick, exact: Big::Other(big), cost: 3 }
    }

    fn truth(&mut self, value: bool) -> Truth {
        let quick = Check::opaque(Inline(move |_: &Store| Some(value)));
        Truth { quick, exact: Box::new(move |_| Ok(value)), cost: 1 }
    }

    fn compare(&mut self, relation: Relation, e: Number, f: Number) -> Truth {
        let (quick, cost) = (Check::compare(relation, e.quick, f.quick), e.cost + f.cost + 1);
        let (e, f) = (e.exact.closure(), f.exact.closure());
        let exact =
            exact(move |frame| Ok(relation.apply(&e(frame)?, &f(frame)?, &mut frame.meter)?));
        Truth { quick, exact, cost }
    }

    fn not(&mut self, p: Truth) -> Truth {
        let Truth { quick, exact: p, cost } = p;
        Truth { quick: quick.negation(), exact: exact(move |frame| Ok(!p(frame)?)), cost: cost + 1 }
    }

    fn connect(&mut self, connective: Connective, p: Truth, q: Truth) -> Truth {
        let (a, b) = (p.quick, q.quick.boxed());
        let quick = match connective {
            Connective::And => Check::Unless(false, a.boxed(), b),
            Connective::Or => Check::Unless(true, a.boxed(), b),
            Connective::Implies => Check::Unless(true, a.negation().boxed(), b),
            Connective::Iff => {
                let a = a.boxed();
                Check::opaque(Inline(move |store: &Store| Some(a.get(store)? == b.get(store)?)))
            }
        };
        let (cost, p, q) = (p.cost + q.cost + 2, p.exact, q.exact);
        let exact = exact(move |frame| {
            let left = p(frame)?;
            connective.settled_by(left).map_or_else(|| Ok(connective.of(left, q(frame)?)), Ok)
        });
        Truth { quick, exact, cost }
    }

    /// A quantifier binds a variable and spends fuel, which only the exact form can do.
    fn quantify(
        &mut self,
        quantifier: Quantifier,
        i: &Name,
        range: [Number; 2],
        p: Truth,
    ) -> Truth {
        let (slot, step, cost) = (self.slot(i), p.cost + 10, range[0].cost + range[1].cost);
        let ([first, last], p) = (range.map(Number::closure), p.closure());
        let exact = exact(move |frame| {
            let (mut n, last) = (first(frame)?, last(frame)?);
            frame.with_local(slot, Int::ZERO, |frame| {
                while n <= last {
                    frame.meter.spend(step + n.heap_bytes())?;
                    frame.set(slot, n.clone())?;
                    if p(frame)? != quantifier.unit() {
                        return Ok(!quantifier.unit());
                    }
                    n += &Int::ONE;
                }
                Ok(quantifier.unit())
            })
        });
        Truth { quick: Check::opaque(Inline(|_: &Store| None)), exact, cost }
    }
}
