//! Programs as text: one parser for every spelling, and a printer whose text parses back.

mod advice;
mod body;
pub mod build;
mod command;
mod denote;
mod expression;
mod layout;
mod lex;
mod lookalikes;
mod notation;
mod parse;
mod parser;
mod print;
mod rules;
mod substitution;
mod token;

pub use denote::denote;
pub use notation::Notation;
pub use parse::{parse, parse_with_warnings};
pub use print::Printed;

pub(super) use lex::Tokens;
pub(super) use parse::{Correctness, Triple};
pub(super) use parser::Resolver;
pub(super) use rules::{Use, names, well_formed};
