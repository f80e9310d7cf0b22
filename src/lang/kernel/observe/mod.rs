//! What goes into a run and comes out of it, and how two outcomes are told apart.

mod data;
pub(crate) mod input;
pub(crate) mod operands;
pub(crate) mod outcome;
pub(crate) mod probe;
pub(crate) mod procedure;
pub(crate) mod reading;
pub(crate) mod stop;
pub(crate) mod value;
