//! PostFix, the stack language of Turbak and Gifford's §1.4 and §4.3, with `dup`.
//!
//! A [`Program`] means a function from integers to an answer, as one of [EL](crate::el) does, so
//! the two can be compared. Bare [`Commands`] mean a stack transformer.
//!
//! ```
//! use kleene::postfix::{self, Outcome};
//!
//! let square = postfix::parse("(postfix 1 (dup mul) exec)")?;
//! assert_eq!(postfix::meaning(&square)?.at(&vec![12.into()]), Outcome::Value(144.into()));
//! kleene::assert_equivalent!(square, kleene::el::parse("(el 1 (* (arg 1) (arg 1)))")?);
//!
//! let commands = postfix::parse_commands;
//! kleene::assert_equivalent!(commands("(1 add 2 add)")?, commands("(3 add)")?);
//! kleene::assert_different!(commands("swap swap")?, commands("")?);
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod arbitrary;
mod ast;
mod behaviour;
mod language;
pub(crate) mod laws;
mod machine;
mod meaning;
pub(crate) mod parse;
mod print;
mod probe;
mod prover;
mod stack;

pub use crate::check::outcome::{Fault, Outcome};
pub use ast::{Comm, Command, Commands, Program};
pub use behaviour::{Behaviour, Difference};
pub use laws::{conjecture, laws};
pub use meaning::{meaning, transformer};
pub use parse::{parse, parse_commands};
pub use probe::Probe;
pub use stack::{Closure, Stack, Value};
