//! The functional language of Reynolds' chapters 11 to 14: eager or in normal order, with
//! continuations, references, exceptions, input and output.
//!
//! ```
//! use kleene::iswim;
//! use kleene::kernel::{Input, Options, Passing};
//!
//! let program = iswim::parse("⟨1 ÷ 0, 6 × 7⟩.1")?;
//! assert!(iswim::meaning(&program)?.at(&Input::new()).fault().is_some());
//!
//! let lazy = iswim::meaning_with(&program, &Options::new().passing(Passing::Need))?;
//! assert_eq!(lazy.at(&Input::new()).to_string(), "42");
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod arbitrary;
mod ast;
mod exceptions;
pub(crate) mod laws;
pub(crate) mod meaning;
mod notation;
mod parse;
mod print;
mod scope;

pub use ast::{Binary, Exp, Expression, Keyword, Pat, Pattern, Unary};
pub use laws::{conjecture, laws};
pub use meaning::{meaning, meaning_with};
pub use parse::{parse, parse_with_warnings};
