//! Programs as text: one parser for every spelling, and a printer whose text parses back.

mod advice;
mod annotation;
mod assembly;
mod body;
mod command;
mod contract;
mod declaration;
pub(crate) mod expression;
mod head;
mod hoisting;
mod keywords;
mod layout;
mod lex;
mod lookalikes;
pub(crate) mod notation;
mod parse;
mod parser;
mod print;
mod procedure;
mod quantifier;
mod simple;
mod token;
mod words;

pub use notation::Notation;
pub use parse::{parse, parse_with_warnings};
pub use print::Printed;

pub(crate) use contract::{Correctness, Triple};
pub(crate) use lex::Tokens;
pub(crate) use parser::Resolver;
