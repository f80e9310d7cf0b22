//! The imperative language of Reynolds' chapters 1 to 9.

mod arbitrary;
mod arithmetic;
mod ast;
pub(crate) mod direct;
mod distances;
mod effects;
mod fold;
mod laws;
mod meaning;
mod metered;
mod outcome;
pub(crate) mod phrase;
pub(crate) mod port;
mod prover;
mod text;
mod textbook;
pub(crate) mod variables;

pub use arbitrary::*;
pub use arithmetic::Arithmetic;
pub use ast::{
    Assertion, BoolExp, Bound, Comm, Command, Communication, Connective, Expression, IntExp,
    Quantifier,
};
pub use effects::*;
pub use fold::{Algebra, ExpressionAlgebra};
pub use laws::*;
pub use meaning::{meaning, textbook};
pub use outcome::Outcome;
pub use text::*;
