//! Claims about programs: schemas of laws, specifications, and the book's catalogue.

mod catalogue;
mod condition;
mod conjecture;
mod entry;
mod healthiness;
mod instance;
pub(super) mod instrument;
mod rule;
pub(crate) mod schema;
mod sides;
mod specification;

pub use catalogue::laws;
pub use conjecture::Conjecture;
pub use instance::{Binding, Instance};
pub use rule::Rule;
pub use specification::Specification;
