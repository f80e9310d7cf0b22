//! Integers, names and persistent states. This is the only module that uses `im`.

mod arithmetic;
mod array;
mod int;
mod integers;
mod map;
pub(crate) mod name;
pub(crate) mod random;
mod state;
pub(crate) mod watch;

pub use arithmetic::{Division, Operator, Relation};
pub use array::Array;
pub use int::{Int, ParseIntError, TryFromIntError};
pub use integers::Integers;
pub use name::Name;
pub use state::{ParseStateError, State};

pub(crate) use integers::Range;
pub(crate) use map::Map;
pub(crate) use state::restricted;
