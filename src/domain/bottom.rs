//! Lifting, with a bottom that says why.

use std::fmt;
use std::sync::Arc;

use thiserror::Error;

/// The lifted domain T⊥: a `T`, or ⊥.
///
/// It is a `Result`, so `?` is the strict extension of a function.
pub type Lifted<T> = Result<T, Bottom>;

/// ⊥, and why.
///
/// Both kinds lie below every result, but only [`Diverges`](Self::Diverges) is a fact about the
/// limit. Two proofs of ⊥ are equal, whatever their evidence.
#[derive(Clone, Debug, Error)]
pub enum Bottom {
    /// The meaning is proved to be ⊥.
    #[error("diverges: {0}")]
    Diverges(Evidence),
    /// No result was reached within the budget. A larger one may reach it.
    #[error("unknown: {0}")]
    Unknown(Limit),
}

impl Bottom {
    /// A proved ⊥, with a sentence that explains the proof.
    pub fn proved(proof: Proof, explanation: impl Into<String>) -> Self {
        Self::Diverges(Evidence(Arc::new((proof, explanation.into()))))
    }

    /// The limit that ran out, unless ⊥ is proved.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Diverges(_) => None,
            Self::Unknown(limit) => Some(*limit),
        }
    }
}

impl PartialEq for Bottom {
    fn eq(&self, other: &Self) -> bool {
        self.limit() == other.limit()
    }
}

impl Eq for Bottom {}

injections!(Bottom: Limit => Unknown);

/// The part of a [`Budget`](super::Budget) that ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Error)]
#[non_exhaustive]
pub enum Limit {
    /// A fixed point was unfolded as often as the approximant allows.
    #[error("the depth ran out")]
    Depth,
    /// The run did all the work that it may.
    #[error("the fuel ran out")]
    Fuel,
    /// The run holds all the memory that it may.
    #[error("the memory ran out")]
    Memory,
    /// The caller asked the run to stop.
    #[error("the run was interrupted")]
    Interrupt,
}

/// Why a meaning is ⊥. It displays as a sentence for a reader.
#[derive(Clone, Debug)]
pub struct Evidence(Arc<(Proof, String)>);

impl Evidence {
    /// The method of proof.
    pub fn proof(&self) -> Proof {
        self.0.0
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.1)
    }
}

/// A method of proving that a meaning is ⊥.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Proof {
    /// A computation needs its own result: a state or a pending call comes back.
    Repetition,
    /// A loop is in a set of states that it cannot leave.
    RecurrentSet,
    /// The semantics defines the operation to be ⊥, as for a write outside an array.
    Definition,
}
