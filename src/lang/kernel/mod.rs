//! The one higher-order core: what [`fl`](crate::fl), [`plai`](crate::plai) and
//! [`iswim`](crate::iswim) have in common.
//!
//! Each of them desugars into one language, which has one continuation semantics. So each has the
//! same [`Options`], runs on an [`Input`] to an [`Outcome`], and gives [`Value`]s whose
//! [`Procedure`]s can be applied. A machine runs that semantics, and [`Options::textbook`] runs its
//! equations as the books write them.
//!
//! ```
//! use kleene::fl;
//! use kleene::kernel::Input;
//!
//! let text = "(fl (n) (f n) (define f (lambda (k) (if (= k 0) 1 (* k (f (- k 1)))))))";
//! let factorial = fl::meaning(&fl::parse(text)?)?;
//! assert_eq!(factorial.at(&Input::from([5])).to_string(), "120");
//! assert!(factorial.approximant(5).at(&Input::from([5])).bottom().is_some());
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```

mod analysis;
mod evaluator;
pub(crate) mod generator;
pub(crate) mod laws;
mod machine;
mod observe;
mod options;
mod primitive;
mod program;
mod term;
mod textbook;
mod unbound;

pub use observe::input::Input;
pub use observe::outcome::Outcome;
pub use observe::procedure::Procedure;
pub use observe::stop::{Fault, Stop};
pub use observe::value::{Shape, Value};
pub use options::{Options, Passing, Scope};

pub(crate) use evaluator::{Address, Kind};
pub(crate) use options::{Language, OperatorCheck};
pub(crate) use primitive::{Operation, Primitive};
pub(crate) use program::Denoted;
pub(crate) use term::{Calling, Form, Handling, Term, admit, hidden};
