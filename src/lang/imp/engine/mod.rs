//! The algebras that are built for speed. Tests hold each equal to a semantics of the book.

pub(crate) mod atomic;
pub(super) mod compiled;
pub(super) mod distances;
