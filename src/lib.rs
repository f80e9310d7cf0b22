//! Denotational semantics that runs.

pub mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod domain;
mod lang;
mod store;
pub mod syntax;

pub use check::{
    Answer, Equivalence, Meaning, Verdict, assert_law, assert_preserves_meaning, equivalent,
};
pub use domain::{Bottom, Budget};
pub use lang::{el, fl, imp, iswim, kernel, lambda, plai, postfix};
pub use store::{
    Array, Division, Int, Name, Operator, ParseIntError, ParseStateError, Relation, State,
};
