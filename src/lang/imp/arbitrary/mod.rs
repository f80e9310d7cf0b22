//! Random phrases, and their shrinking.

mod commands;
mod construct;
mod expressions;
mod generator;
mod procedures;
mod shrink;

pub use generator::{Feature, Generator};

use quickcheck::{Arbitrary, Gen};

use super::syntax::Part;
use super::{Assertion, Command, Expression};

macro_rules! arbitrary {
    ($($(#[$doc:meta])* $Tree:ident = $Sort:ident by $generate:ident;)*) => {$(
        $(#[$doc])*
        impl Arbitrary for $Tree {
            fn arbitrary(g: &mut Gen) -> Self {
                Generator::new().$generate(g)
            }

            fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
                Box::new(Part::$Sort(self.clone()).shrink().filter_map(|part| match part {
                    Part::$Sort(tree) => Some(tree),
                    _ => None,
                }))
            }
        }
    )*};
}

arbitrary! {
    /// The expressions of the default [`Generator`].
    Expression = Int by expression;
    /// The assertions of the default [`Generator`].
    Assertion = Bool by assertion;
    /// The commands of the default [`Generator`]: sequential, with `fail`, without input or output.
    /// Shrinking takes any command, and adds no [`Feature`] to it.
    Command = Comm by command;
}
