//! The languages of Krishnamurthi's *Programming Languages: Application and Interpretation*, from
//! AE to KCFAE, as one.
//!
//! ```
//! use kleene::kernel::{Input, Options, Scope};
//! use kleene::plai;
//!
//! let program = plai::parse("{with {n 1} {with {get {fun {u} n}} {with {n 2} {get 0}}}}")?;
//! assert_eq!(plai::meaning(&program)?.at(&Input::new()).to_string(), "1");
//!
//! let dynamic = plai::meaning_with(&program, &Options::new().scope(Scope::Dynamic))?;
//! assert_eq!(dynamic.at(&Input::new()).to_string(), "2");
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod arbitrary;
mod ast;
pub(crate) mod laws;
pub(crate) mod meaning;
mod parse;
mod print;

pub use ast::{Exp, Expression, Program};
pub use laws::{conjecture, laws};
pub use meaning::{meaning, meaning_with};
pub use parse::parse;
