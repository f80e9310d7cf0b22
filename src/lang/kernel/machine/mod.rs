//! The machine: the continuation semantics with its closures and continuations as data on a heap,
//! so that memory is counted and no program overflows the stack.

mod denotation;
mod environment;
mod evaluator;
mod flow;
mod fold;
mod heap;
mod meaning;
mod passing;
pub(crate) mod program;
mod recurrence;
mod recursion;
mod repetition;
mod run;
mod word;
