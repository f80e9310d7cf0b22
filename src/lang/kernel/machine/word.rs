//! Values and their kinds, as a run holds them.

use super::heap::Address;

/// The summands of the domain of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Unit,
    Boolean,
    Integer,
    Symbol,
    Tuple,
    Alternative,
    Record,
    Procedure,
    Cell,
    Continuation,
}

impl Kind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Unit => "the unit value",
            Self::Boolean => "a boolean",
            Self::Integer => "an integer",
            Self::Symbol => "a symbol",
            Self::Tuple => "a tuple",
            Self::Alternative => "an alternative",
            Self::Record => "a record",
            Self::Procedure => "a procedure",
            Self::Cell => "a cell",
            Self::Continuation => "a continuation",
        }
    }
}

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
    #[inline(always)]
    pub(crate) fn truth(b: bool) -> Self {
        if b { Self::True } else { Self::False }
    }

    #[inline(always)]
    pub(crate) fn kind(self) -> Option<Kind> {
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
    pub(crate) fn address(self) -> Option<Address> {
        use Word::*;
        match self {
            Unit | False | True | Small(_) | Denotation(_) => None,
            Big(at) | Symbol(at) | Tuple(at) | Alternative(at) | Record(at) | Procedure(at)
            | Cell(at) | Continuation(at) | Delayed(at) | Variable(at) => Some(at),
        }
    }
}
