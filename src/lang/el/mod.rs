//! EL, the expression language of Turbak and Gifford's §4.2, with its sublanguages ELM and ELMM.
//!
//! ```
//! use kleene::el::{self, Outcome};
//!
//! let distance = el::parse("(el 2 (if (< (arg 1) (arg 2)) (- (arg 2) (arg 1)) (- (arg 1) (arg 2))))")?;
//! let meaning = el::meaning(&distance)?;
//! assert_eq!(meaning.at(&vec![3.into(), 10.into()]), Outcome::Value(7.into()));
//! assert!(matches!(meaning.at(&vec![3.into()]), Outcome::Error(_)));
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod arbitrary;
mod ast;
pub(crate) mod laws;
mod meaning;
mod parse;
mod print;

pub use crate::check::outcome::{Fault, Outcome};
pub use ast::{BoolExp, Condition, Dialect, Expression, Logical, NumExp, Program};
pub use laws::{conjecture, laws};
pub use meaning::meaning;
pub use parse::parse;
