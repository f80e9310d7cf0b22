//! The quick closures, specialised to the shapes of their operands.
//!
//! A call through a closure costs more than the arithmetic in it. So the meaning of a phrase stays
//! a description, a [`Term`] or a [`Check`], until the construct around it takes it. That construct
//! is then compiled once for each shape, with the shape's code inlined.

use std::cmp::Ordering;

use super::frame::Store;
use crate::lang::imp::Arithmetic;
use crate::store::{Division, Operator, Relation};

/// Something that gives a `T` from words alone, or gives up.
pub(super) trait Quick<T>: Send + Sync + 'static {
    fn get(&self, store: &Store) -> Option<T>;
}

/// A construct with a hole, which a part of any shape can fill.
pub(super) trait Context<T> {
    type Whole;

    fn fill(self, part: impl Quick<T>) -> Self::Whole;
}

/// A part of any shape, behind one call.
pub(super) type Opaque<T> = Box<dyn Quick<T>>;

/// The quick meaning of an expression.
pub(super) enum Term {
    Atom(Atom),
    Binary(Operator, Division, Atom, Atom),
    Element(usize, Atom),
}

pub(super) enum Atom {
    Constant(i64),
    Slot(usize),
    Opaque(Opaque<i64>),
}

/// The quick meaning of an assertion.
pub(super) enum Check {
    Compare(Relation, Term, Atom),
    /// The second check decides unless the first has this value, which is then the result.
    Unless(bool, Opaque<bool>, Opaque<bool>),
    Opaque(Opaque<bool>),
}

/// Makes a function into a shape.
pub(super) struct Inline<F>(pub F);

impl<T, F: Fn(&Store) -> Option<T> + Send + Sync + 'static> Quick<T> for Inline<F> {
    #[inline(always)]
    fn get(&self, store: &Store) -> Option<T> {
        self.0(store)
    }
}

impl<T: 'static> Quick<T> for Opaque<T> {
    #[inline(always)]
    fn get(&self, store: &Store) -> Option<T> {
        (**self).get(store)
    }
}

impl Quick<i64> for i64 {
    #[inline(always)]
    fn get(&self, _: &Store) -> Option<i64> {
        Some(*self)
    }
}

impl Quick<i64> for Atom {
    #[inline(always)]
    fn get(&self, store: &Store) -> Option<i64> {
        match self {
            Self::Constant(n) => Some(*n),
            Self::Slot(slot) => store.variables.word(*slot),
            Self::Opaque(part) => part.get(store),
        }
    }
}

struct Slot(usize);

impl Quick<i64> for Slot {
    #[inline(always)]
    fn get(&self, store: &Store) -> Option<i64> {
        store.variables.word(self.0)
    }
}

/// Hides a part's shape.
struct Boxing;

impl<T> Context<T> for Boxing {
    type Whole = Opaque<T>;

    fn fill(self, part: impl Quick<T>) -> Opaque<T> {
        Box::new(part)
    }
}

/// Evaluates `$body` with `$part` bound to the shape of an atom. Constants get a shape of their
/// own only where `any` asks for it.
macro_rules! shaped {
    (any $part:ident => $body:expr) => {
        match $part {
            Atom::Constant($part) => $body,
            $part => shaped!($part => $body),
        }
    };
    ($part:ident => $body:expr) => {
        match $part {
            Atom::Slot(slot) => {
                let $part = Slot(slot);
                $body
            }
            other => {
                let $part = other.opaque();
                $body
            }
        }
    };
}

/// A function as a shape, inlined wherever it is taken.
macro_rules! inline {
    (|$store:ident| $body:expr) => {
        Inline(
            #[inline(always)]
            move |$store: &Store| $body,
        )
    };
}

impl Atom {
    fn opaque(self) -> Opaque<i64> {
        match self {
            Self::Constant(n) => Box::new(n),
            Self::Slot(slot) => Box::new(Slot(slot)),
            Self::Opaque(part) => part,
        }
    }

    /// Gives the atom to a construct.
    pub fn plug_into<T: Context<i64>>(self, context: T) -> T::Whole {
        let atom = self;
        shaped!(any atom => context.fill(atom))
    }
}

impl Term {
    pub fn opaque(part: impl Quick<i64>) -> Self {
        Self::Atom(Atom::Opaque(Box::new(part)))
    }

    pub fn binary(operator: Operator, division: Division, a: Self, b: Self) -> Self {
        match (operator, a.atom(), b.atom()) {
            (Operator::Add | Operator::Multiply, a @ Atom::Constant(_), b) => {
                Self::Binary(operator, division, b, a)
            }
            (_, a, b) => Self::Binary(operator, division, a, b),
        }
    }

    /// An operation on integers that have bounds. One closure serves for all shapes.
    pub fn fitted(operator: Operator, arithmetic: Arithmetic, a: Self, b: Self) -> Self {
        let (Arithmetic { integers, division, .. }, a, b) = (arithmetic, a.atom(), b.atom());
        let wraps = integers.wraps();
        Self::opaque(inline!(|store| {
            let (a, b) = (a.get(store)?, b.get(store)?);
            let (n, overflows) = match operator {
                Operator::Add => a.overflowing_add(b),
                Operator::Subtract => a.overflowing_sub(b),
                Operator::Multiply => a.overflowing_mul(b),
                Operator::Divide => (divide(division, a, b)?.0, false),
                Operator::Remainder => (divide(division, a, b)?.1, false),
            };
            integers.fit_word(n).filter(|_| wraps || !overflows)
        }))
    }

    pub fn as_constant(&self) -> Option<i64> {
        if let Self::Atom(Atom::Constant(n)) = self { Some(*n) } else { None }
    }

    /// The slot y and the constant k, if the term is y + k.
    pub fn as_offset(&self) -> Option<(usize, i64)> {
        match *self {
            Self::Atom(Atom::Slot(y)) => Some((y, 0)),
            Self::Binary(Operator::Add, _, Atom::Slot(y), Atom::Constant(k)) => Some((y, k)),
            Self::Binary(Operator::Subtract, _, Atom::Slot(y), Atom::Constant(k)) => {
                Some((y, k.checked_neg()?))
            }
            _ => None,
        }
    }

    pub fn atom(self) -> Atom {
        match self {
            Self::Atom(atom) => atom,
            term => Atom::Opaque(term.plug_into(Boxing)),
        }
    }

    /// Gives the term to a construct.
    pub fn plug_into<T: Context<i64>>(self, context: T) -> T::Whole {
        macro_rules! apply {
            ($a:ident, $b:ident, $operation:expr) => {
                shaped!($a => shaped!(any $b => context.fill(inline!(|store| {
                    $operation($a.get(store)?, $b.get(store)?)
                }))))
            };
        }
        // All rules agree on a natural number, which a shift or a product divides faster.
        macro_rules! by_constant {
            ($a:ident, $rule:ident, $d:ident, $part:tt) => {{
                let (bits, inverse) = reciprocal($d);
                if $d.count_ones() == 1 {
                    by_constant!($a, $rule, $d, $part, |n| (n >> bits, n & ($d - 1)))
                } else {
                    by_constant!($a, $rule, $d, $part, |n| {
                        let high = (u128::from(n.cast_unsigned()) * u128::from(inverse)) >> 64;
                        let quotient = (high as i64) >> (bits - 1);
                        (quotient, n - quotient * $d)
                    })
                }
            }};
            ($a:ident, $rule:ident, $d:ident, $part:tt, |$n:ident| $both:expr) => {
                shaped!($a => context.fill(inline!(|store| match $a.get(store)? {
                    $n @ 0.. => Some($both.$part),
                    $n => Some($rule.divide_words($n, $d)?.$part),
                })))
            };
        }
        match self {
            Self::Atom(atom) => atom.plug_into(context),
            Self::Element(array, index) => shaped!(index => context.fill(inline!(|store| {
                let row = store.arrays.get(array)?;
                row.cells.word(row.cell_for_word(index.get(store)?)?)
            }))),
            Self::Binary(Operator::Divide, rule, a, Atom::Constant(d @ 2..)) => {
                by_constant!(a, rule, d, 0)
            }
            Self::Binary(Operator::Remainder, rule, a, Atom::Constant(d @ 2..)) => {
                by_constant!(a, rule, d, 1)
            }
            Self::Binary(operator, rule, a, b) => match operator {
                Operator::Add => apply!(a, b, i64::checked_add),
                Operator::Subtract => apply!(a, b, i64::checked_sub),
                Operator::Multiply => apply!(a, b, i64::checked_mul),
                Operator::Divide => apply!(a, b, |n, d| Some(divide(rule, n, d)?.0)),
                Operator::Remainder => apply!(a, b, |n, d| Some(divide(rule, n, d)?.1)),
            },
        }
    }
}

/// For d ≥ 2: l = ⌈log₂ d⌉, and m = ⌈2⁶³⁺ˡ ÷ d⌉, with which n ÷ d = ⌊n × m ÷ 2⁶³⁺ˡ⌋ for every
/// natural word n (Granlund and Montgomery).
fn reciprocal(d: i64) -> (u32, u64) {
    let bits = (d - 1).ilog2() + 1;
    (bits, (1u128 << (63 + bits)).div_ceil(d.cast_unsigned().into()) as u64)
}

#[inline(always)]
fn divide(rule: Division, n: i64, d: i64) -> Option<(i64, i64)> {
    if n >= 0 && d > 0 {
        let (n, d) = (n.cast_unsigned(), d.cast_unsigned());
        Some(((n / d).cast_signed(), (n % d).cast_signed()))
    } else {
        rule.divide_words(n, d)
    }
}

impl Check {
    pub fn opaque(part: impl Quick<bool>) -> Self {
        Self::Opaque(Box::new(part))
    }

    pub fn compare(relation: Relation, a: Term, b: Term) -> Self {
        match (a, b) {
            (Term::Atom(a), b) if !matches!(b, Term::Atom(Atom::Constant(_))) => {
                Self::Compare(relation.converse(), b, a)
            }
            (a, b) => Self::Compare(relation, a, b.atom()),
        }
    }

    pub fn negation(self) -> Self {
        match self {
            Self::Compare(relation, a, b) => Self::Compare(relation.negation(), a, b),
            other => {
                let p = other.boxed();
                Self::opaque(inline!(|store| Some(!p.get(store)?)))
            }
        }
    }

    pub fn boxed(self) -> Opaque<bool> {
        match self {
            Self::Opaque(part) => part,
            check => check.plug_into(Boxing),
        }
    }

    /// Gives the check to a construct.
    pub fn plug_into<T: Context<bool>>(self, context: T) -> T::Whole {
        match self {
            Self::Opaque(part) => context.fill(part),
            Self::Unless(value, p, q) => context.fill(inline!(|store| if p.get(store)? == value {
                Some(value)
            } else {
                q.get(store)
            })),
            Self::Compare(relation, a, Atom::Constant(n)) => {
                a.plug_into(Comparing(Differences::of(relation), n, context))
            }
            Self::Compare(relation, a, Atom::Slot(slot)) => {
                a.plug_into(Comparing(Differences::of(relation), Slot(slot), context))
            }
            Self::Compare(relation, a, Atom::Opaque(b)) => {
                a.atom().plug_into(Comparing(Differences::of(relation), b, context))
            }
        }
    }
}

/// The differences a − b for which a relation holds. They form one arc of the circle of words,
/// so every relation is the same unsigned comparison.
#[derive(Clone, Copy)]
struct Differences {
    first: i64,
    more: u64,
}

impl Differences {
    fn of(relation: Relation) -> Self {
        let holds =
            [Ordering::Less, Ordering::Equal, Ordering::Greater].map(|order| relation.holds(order));
        let (first, last) = match holds {
            [true, false, true] => (1, -1),
            [below, at, above] => (
                if below { i64::MIN } else { i64::from(!at) },
                if above { i64::MAX } else { -i64::from(!at) },
            ),
        };
        Self { first, more: last.wrapping_sub(first).cast_unsigned() }
    }
}

/// Takes the left side of a comparison, and gives the whole comparison to `T`.
struct Comparing<B, T>(Differences, B, T);

impl<B: Quick<i64>, T: Context<bool>> Context<i64> for Comparing<B, T> {
    type Whole = T::Whole;

    fn fill(self, a: impl Quick<i64>) -> T::Whole {
        let Self(Differences { first, more }, b, context) = self;
        context.fill(inline!(|store| {
            let gap = a.get(store)?.checked_sub(b.get(store)?)?;
            Some(gap.wrapping_sub(first).cast_unsigned() <= more)
        }))
    }
}
