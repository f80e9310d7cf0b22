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

pub use arbitrary::{Feature, Generator};
pub use arithmetic::Arithmetic;
pub use ast::{
    Assertion, BoolExp, Bound, Comm, Command, Communication, Connective, Expression, IntExp,
    Quantifier,
};
pub use effects::{
    Behaviour, Ending, Event, Execution, Move, Rest, Resumption, Schedule, Semantics, Start,
    Verdict, behaviour, native, resumption, wlp, wp,
};
pub use fold::{Algebra, ExpressionAlgebra};
pub use laws::{Binding, Conjecture, Instance, Specification, laws};
pub use meaning::{meaning, textbook};
pub use outcome::Outcome;
pub use text::{Notation, Printed, build, denote, parse, parse_with_warnings};

pub(crate) use effects::healthiness;
#[cfg(feature = "cli")]
pub(crate) use effects::{Picture, Runner};
