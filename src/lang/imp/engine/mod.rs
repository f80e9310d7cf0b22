//! The algebras that are built for speed. Tests hold each equal to a semantics of the book.

pub(crate) mod atomic;
pub(crate) mod compiled;
pub(crate) mod distances;
