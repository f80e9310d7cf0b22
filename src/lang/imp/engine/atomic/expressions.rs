//! The meanings of expressions, as functions on frames.

use indexmap::IndexSet;

use super::builder::Builder;
use super::frame::Frame;
use crate::domain::{Limit, Meter, deeper};
use crate::lang::imp::{Arithmetic, Bound, Connective, ExpressionAlgebra, Quantifier};
use crate::store::{Int, Integers, Name, Operator, Relation};
use crate::syntax::Span;

/// Why an expression has no value.
pub(super) enum Fault {
    /// Checked arithmetic divides by zero.
    Abort,
    Limit(Limit),
}

injections!(Fault: Limit => Limit);

/// Frame → T. It leaves the frame as it found it.
pub(super) type Value<T> = Box<dyn Fn(&mut Frame, &mut Meter) -> Result<T, Fault> + Send + Sync>;

type Resolve<T> = dyn FnOnce(&mut Builder) -> Value<T>;

/// Scope → Frame → T, with the place of the phrase in the text.
pub(super) struct Scoped<T> {
    pub span: Option<Span>,
    resolve: Box<Resolve<T>>,
}

impl<T> Scoped<T> {
    /// The meaning in the scope where the builder stands.
    pub fn resolve(self, builder: &mut Builder) -> Value<T> {
        deeper(|| (self.resolve)(builder))
    }
}

/// The algebra. It notes every name, since any may be global.
pub(super) struct Atomic {
    pub arithmetic: Arithmetic,
    pub variables: IndexSet<Name>,
    pub arrays: IndexSet<Name>,
    pub here: Option<Span>,
    pub node: crate::lang::imp::Command,
}

/// The fuel for one node of an expression.
const NODE: u64 = 6;

impl Atomic {
    pub fn number(&mut self, x: &Name) -> Name {
        self.variables.insert(x.clone());
        x.clone()
    }

    pub fn array(&mut self, name: &Name) -> Name {
        self.arrays.insert(name.clone());
        name.clone()
    }

    fn scoped<T, F>(&self, resolve: impl FnOnce(&mut Builder) -> F + 'static) -> Scoped<T>
    where
        F: Fn(&mut Frame, &mut Meter) -> Result<T, Fault> + Send + Sync + 'static,
    {
        Scoped { span: self.here, resolve: Box::new(|builder| Box::new(resolve(builder))) }
    }
}

impl ExpressionAlgebra for Atomic {
    type Int = Scoped<Int>;
    type Bool = Scoped<bool>;

    fn integers(&self) -> Integers {
        self.arithmetic.integers
    }

    fn locate(&mut self, span: Option<Span>) {
        self.here = span;
    }

    fn constant(&mut self, n: &Int) -> Self::Int {
        let n = n.clone();
        self.scoped(|_| move |_, _| Ok(n.clone()))
    }

    fn variable(&mut self, x: &Name) -> Self::Int {
        let x = self.number(x);
        self.scoped(|builder| {
            let slot = builder.numbers.target(x).slot;
            move |frame, _| Ok(frame.numbers[slot].clone())
        })
    }

    fn binary(&mut self, operator: Operator, e: Self::Int, f: Self::Int) -> Self::Int {
        let arithmetic = self.arithmetic;
        self.scoped(move |builder| {
            let (e, f) = (e.resolve(builder), f.resolve(builder));
            move |frame, m| {
                m.spend(NODE)?;
                arithmetic.apply(operator, e(frame, m)?, &f(frame, m)?, m)?.ok_or(Fault::Abort)
            }
        })
    }

    fn element(&mut self, array: &Name, index: Self::Int) -> Self::Int {
        let array = self.array(array);
        self.scoped(|builder| {
            let (slot, index) = (builder.arrays.target(array).slot, index.resolve(builder));
            move |frame, m| {
                let index = index(frame, m)?;
                m.spend(NODE + index.heap_bytes())?;
                let cells = frame.array(slot);
                Ok(cells.position(&index).map_or(Int::ZERO, |k| cells.elements[k].clone()))
            }
        })
    }

    fn bound(&mut self, bound: Bound, array: &Name) -> Self::Int {
        let array = self.array(array);
        self.scoped(move |builder| {
            let slot = builder.arrays.target(array).slot;
            move |frame, m| {
                let cells = frame.array(slot);
                m.spend(cells.lower.heap_bytes() / 4)?;
                Ok(if bound == Bound::Lower { cells.lower.clone() } else { cells.upper() })
            }
        })
    }

    fn truth(&mut self, value: bool) -> Self::Bool {
        self.scoped(move |_| move |_, _| Ok(value))
    }

    fn compare(&mut self, relation: Relation, e: Self::Int, f: Self::Int) -> Self::Bool {
        self.scoped(move |builder| {
            let (e, f) = (e.resolve(builder), f.resolve(builder));
            move |frame, m| {
                m.spend(NODE)?;
                Ok(relation.apply(&e(frame, m)?, &f(frame, m)?, m)?)
            }
        })
    }

    fn not(&mut self, p: Self::Bool) -> Self::Bool {
        self.scoped(|builder| {
            let p = p.resolve(builder);
            move |frame, m| m.spend(NODE).map_err(Fault::from).and_then(|()| Ok(!p(frame, m)?))
        })
    }

    fn connect(&mut self, connective: Connective, p: Self::Bool, q: Self::Bool) -> Self::Bool {
        self.scoped(move |builder| {
            let (p, q) = (p.resolve(builder), q.resolve(builder));
            move |frame, m| {
                m.spend(NODE)?;
                let left = p(frame, m)?;
                match connective.settled_by(left) {
                    Some(result) => Ok(result),
                    None => Ok(connective.of(left, q(frame, m)?)),
                }
            }
        })
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        i: &Name,
        range: [Self::Int; 2],
        p: Self::Bool,
    ) -> Self::Bool {
        let (i, unit) = (i.clone(), quantifier.unit());
        self.scoped(move |builder| {
            let [first, last] = range.map(|end| end.resolve(builder));
            let ((slot, p), _) = builder.region(|builder| {
                let slot = builder.fresh(|slots| &mut slots.numbers);
                (slot, builder.binding(|b| &mut b.numbers, i, slot, |b| p.resolve(b)))
            });
            move |frame, m| {
                let (mut n, last) = (first(frame, m)?, last(frame, m)?);
                let mut result = Ok(unit);
                while n <= last && result.as_ref().is_ok_and(|&value| value == unit) {
                    m.spend(NODE + n.heap_bytes())?;
                    frame.numbers[slot] = n.clone();
                    result = p(frame, m);
                    n += &Int::ONE;
                }
                frame.numbers[slot] = Int::ZERO;
                result
            }
        })
    }
}
