//! Programs as text: one parser for every spelling, and a printer whose text parses back.

mod advice;
mod body;
mod command;
mod expression;
mod layout;
mod lex;
mod parse;
mod parser;
mod print;
mod rules;
mod token;

pub use parse::{parse, parse_with_warnings};
pub use print::Printed;
