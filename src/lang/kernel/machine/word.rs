//! Values, as the machine holds them.

use super::heap::NOTHING;
use crate::lang::kernel::evaluator::{Address, Kind};

/// What a name may denote. All but the last three are values, and a primitive sees no other.
///
/// Each variant holds at most one field of 64 bits, so that a word travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Unit,
    False,
    True,
    Small(i64),
    Big(Address),
    Symbol(Address),
    Tuple(Address),
    Alternative(Address),
    Record(Address),
    Procedure(Address),
    Cell(Address),
    Continuation(Address),
    /// A thunk.
    Delayed(Address),
    /// A location, whose content is the variable's.
    Variable(Address),
    /// An operand that awaits its environment: an [`Entry`](super::heap::Entry).
    Denotation(u64),
}

impl Word {
    /// In a proof of ⊥, any value or thunk. It may be passed on and kept, but any other use fails.
    pub const UNKNOWN: Self = Self::Delayed(NOTHING);

    #[inline(always)]
    pub fn truth(b: bool) -> Self {
        if b { Self::True } else { Self::False }
    }

    #[inline(always)]
    pub fn kind(self) -> Option<Kind> {
        Some(match self {
            Self::Unit => Kind::Unit,
            Self::False | Self::True => Kind::Boolean,
            Self::Small(_) | Self::Big(_) => Kind::Integer,
            Self::Symbol(_) => Kind::Symbol,
            Self::Tuple(_) => Kind::Tuple,
            Self::Alternative(_) => Kind::Alternative,
            Self::Record(_) => Kind::Record,
            Self::Procedure(_) => Kind::Procedure,
            Self::Cell(_) => Kind::Cell,
            Self::Continuation(_) => Kind::Continuation,
            Self::Delayed(_) | Self::Variable(_) | Self::Denotation(_) => return None,
        })
    }

    #[inline(always)]
    pub fn address(self) -> Option<Address> {
        use Word::*;
        match self {
            Unit | False | True | Small(_) | Denotation(_) => None,
            Big(at) | Symbol(at) | Tuple(at) | Alternative(at) | Record(at) | Procedure(at)
            | Cell(at) | Continuation(at) | Delayed(at) | Variable(at) => Some(at),
        }
    }

    /// The same kind of word, for a copy of its object.
    pub fn moved(mut self, to: Address) -> Self {
        use Word::*;
        if let Big(at) | Symbol(at) | Tuple(at) | Alternative(at) | Record(at) | Procedure(at)
        | Cell(at) | Continuation(at) | Delayed(at) | Variable(at) = &mut self
        {
            *at = to;
        }
        self
    }
}
