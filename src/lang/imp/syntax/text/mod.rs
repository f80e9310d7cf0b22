//! Programs as text: one parser for every spelling, and a printer whose text parses back.

mod advice;
mod body;
mod command;
pub(crate) mod expression;
mod layout;
mod lex;
mod lookalikes;
pub(crate) mod notation;
mod parse;
mod parser;
mod print;
mod token;

pub use notation::Notation;
pub use parse::{parse, parse_with_warnings};
pub use print::Printed;

pub(crate) use lex::Tokens;
pub(crate) use parse::{Correctness, Triple};
pub(crate) use parser::Resolver;
