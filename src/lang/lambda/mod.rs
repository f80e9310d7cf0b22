//! The lambda calculus of Reynolds' chapter 10: normal forms, and two orders of evaluation.
//!
//! ```
//! use kleene::{assert_different, assert_equivalent, lambda};
//!
//! let term = lambda::parse("(λx. λy. x) y")?;
//! assert_eq!(lambda::meaning(&term)?.at(&vec![]).to_string(), "λy'. y");
//!
//! assert_equivalent!(lambda::parse("λf. λx. f x")?, lambda::parse("λf. f")?);
//! assert_different!(lambda::parse("λx. λy. x")?, lambda::parse("λx. λy. y")?);
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod arbitrary;
mod ast;
mod code;
mod definitions;
mod graph;
mod heap;
mod laws;
mod machine;
pub(crate) mod meaning;
mod naming;
mod order;
mod outcome;
mod parse;
mod print;
pub(crate) mod textbook;
mod warnings;

pub use ast::{Exp, Term};
pub use laws::{conjecture, laws};
pub use meaning::{Strategy, meaning};
pub use outcome::{Behaviour, Outcome};
pub use parse::{parse, parse_with_warnings};
