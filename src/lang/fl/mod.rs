//! FL and its relatives, from chapters 6 to 9 of Turbak and Gifford, *Design Concepts in Programming
//! Languages*: FLK, FL with records, FL!, FLAVAR! and HOOPLA.
//!
//! ```
//! use kleene::fl::{self, Dialect};
//! use kleene::kernel::{Input, Options, Passing};
//!
//! let text = "(fl (a) ((lambda (x) (+ x x)) (begin (set! a (+ a 1)) a)))";
//! let program = fl::parse_as(Dialect::Flavar, text)?;
//! let by = |passing| fl::meaning_with(&program, &Options::new().passing(passing));
//! assert_eq!(by(Passing::Need)?.at(&Input::from([0])).to_string(), "2");
//! assert_eq!(by(Passing::Name)?.at(&Input::from([0])).to_string(), "3");
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod arbitrary;
mod ast;
mod desugar;
mod hoopla;
mod keywords;
mod laws;
mod library;
pub(crate) mod meaning;
mod parse;
mod print;
mod records;

pub use ast::{Binding, Dialect, Exp, Expression, Program};
pub use laws::{conjecture, laws};
pub use meaning::{meaning, meaning_with};
pub use parse::{parse, parse_as};
