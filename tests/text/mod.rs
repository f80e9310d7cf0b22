//! imp as text and as trees: reading, printing, building, substituting and denoting.

mod annotations;
mod building;
mod courses;
mod denoting;
mod errors;
mod limits;
mod printing;
mod procedures;
mod readings;
mod spellings;
mod substitution;

use kleene::imp::{self, Command};

#[track_caller]
fn parsed(text: &str) -> Command {
    imp::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}
