//! What the book leaves open about arithmetic.

use crate::domain::{Limit, Meter};
use crate::store::{Division, Int, Integers, Operator};

/// Which integers there are, how division rounds, and what division by zero does. Its methods give
/// meanings under these rules; the functions of the same names in [`imp`](crate::imp) use the default.
///
/// By default integers are unbounded, and division truncates and is total: x ÷ 0 = 0 and
/// x rem 0 = x, which keeps x = (x ÷ y) × y + x rem y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Arithmetic {
    pub(crate) integers: Integers,
    pub(crate) division: Division,
    pub(crate) zero_divisor: ZeroDivisor,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ZeroDivisor {
    #[default]
    Total,
    Aborts,
}

impl Arithmetic {
    /// Total arithmetic, with truncating division.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the integers. Every numeral and every result is [fitted](Integers::fit) to them.
    ///
    /// A check samples only these. A start that is built by hand should hold no others, since a
    /// variable is read as it is.
    ///
    /// ```
    /// use kleene::State;
    /// use kleene::imp::{self, Arithmetic, Integers};
    ///
    /// let monus = Arithmetic::new().integers(Integers::Natural).meaning(&imp::parse("y := x - 5 + 1")?)?;
    /// assert_eq!(monus.at(&State::from([("x", 3)])).to_string(), "x = 3, y = 1");
    /// # Ok::<(), kleene::syntax::SyntaxError>(())
    /// ```
    pub fn integers(self, integers: Integers) -> Self {
        Self { integers, ..self }
    }

    /// Sets how division rounds.
    pub fn division(self, division: Division) -> Self {
        Self { division, ..self }
    }

    /// Makes division by zero abort, as `fail` does.
    pub fn checked(self) -> Self {
        Self { zero_divisor: ZeroDivisor::Aborts, ..self }
    }

    /// Whether the integers are those of mathematics. A prover that knows no others must ask.
    pub(crate) fn is_unbounded(self) -> bool {
        self.integers == Integers::Unbounded
    }

    /// Whether the operator aborts on some operands.
    pub(crate) fn may_abort(self, operator: Operator) -> bool {
        matches!(operator, Operator::Divide | Operator::Remainder)
            && self.zero_divisor == ZeroDivisor::Aborts
    }

    /// The result of an operator, or `None` if it aborts.
    #[inline]
    pub(crate) fn apply(
        self,
        operator: Operator,
        a: Int,
        b: &Int,
        meter: &mut Meter,
    ) -> Result<Option<Int>, Limit> {
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        if divides && b.is_zero() && self.zero_divisor == ZeroDivisor::Total {
            meter.note();
            return Ok(Some(if operator == Operator::Divide { Int::ZERO } else { a }));
        }
        match operator.apply(a, b, self.division, meter)? {
            Some(n) if !self.is_unbounded() => {
                // A product of two words may have taken the heap on its way.
                meter.spend(n.heap_bytes().min(80))?;
                Ok(Some(self.integers.fit(n)))
            }
            result => Ok(result),
        }
    }
}

impl Meter {
    /// How many divisions by zero total arithmetic has given a value so far.
    pub fn zero_divisors(&self) -> u64 {
        self.notes()
    }
}
