//! The imperative language of Reynolds' chapters 1 to 9.

mod arbitrary;
mod domains;
pub(crate) mod engine;
pub(crate) mod laws;
pub(crate) mod meaning;
pub(crate) mod proof;
mod prover;
mod semantics;
pub(crate) mod syntax;

pub use crate::domain::port::Event;
pub use crate::store::Integers;
pub use arbitrary::{Feature, Generator};
pub use domains::arithmetic::Arithmetic;
pub use domains::behaviour::Behaviour;
pub use domains::execution::{Ending, Execution};
pub use domains::outcome::Outcome;
pub use domains::resumption::{Rest, Resumption};
pub use domains::schedule::{Move, Schedule};
pub use domains::start::Start;
pub use laws::{Binding, Conjecture, Instance, Rule, Specification, laws};
pub use meaning::preconditions::{wlp, wp};
pub use meaning::runner::Semantics;
pub use meaning::sequential::{meaning, textbook};
pub use meaning::whole::{Verdict, behaviour, native, resumption};
pub use semantics::denote::denote;
pub use semantics::fold::{Algebra, ExpressionAlgebra};
pub use syntax::ast::{
    Assertion, BoolExp, Bound, Comm, Command, Communication, Connective, Expression, IntExp,
    Quantifier,
};
pub use syntax::build;
pub use syntax::clauses::Clauses;
pub use syntax::procedure::{Call, Procedure};
pub use syntax::text::{Notation, Printed, parse, parse_with_warnings};
