//! The machine: the continuation semantics with its closures and continuations as data on a heap,
//! so that memory is counted and no program overflows the stack.

pub(crate) mod denotation;
pub(crate) mod environment;
pub(crate) mod fold;
pub(crate) mod heap;
pub(crate) mod meaning;
pub(crate) mod operations;
pub(crate) mod passing;
pub(crate) mod recursion;
pub(crate) mod repetition;
pub(crate) mod run;
pub(crate) mod word;
