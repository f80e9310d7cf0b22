//! The textbook meaning: the continuation semantics of the books, with closures for its functions.
//!
//! Read `equations` first, with `domains` beside it. `passing` says what an operand denotes, and
//! `recursion` what a recursive definition does. `fold` walks the term and knows its places, and `run`
//! takes the tail calls and pays for them.

mod domains;
mod equations;
mod fold;
mod passing;
mod recursion;
mod run;

pub(super) use run::denote;
