//! The one higher-order core: what [`fl`](crate::fl), [`plai`](crate::plai) and
//! [`iswim`](crate::iswim) have in common.
//!
//! Each of them desugars into one language, which has one continuation semantics. So each has the
//! same [`Options`], runs on an [`Input`] to an [`Outcome`], and gives [`Value`]s whose
//! [`Procedure`]s can be applied.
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

// The language.
mod options;
mod primitive;
mod survey;
mod term;

// Its semantics.
mod denotation;
mod environment;
mod fold;
mod meaning;
mod passing;
mod program;
mod recursion;

// What runs it.
mod heap;
mod machine;
mod operations;
mod repetition;
mod word;

// What goes in and comes out.
mod input;
mod outcome;
mod probe;
mod procedure;
mod reading;
mod stop;
mod value;

// Random programs, and laws about them.
pub(crate) mod generator;
pub(crate) mod schema;

pub use input::Input;
pub use options::{Options, Passing, Scope};
pub use outcome::Outcome;
pub use procedure::Procedure;
pub use stop::{Fault, Stop};
pub use value::{Shape, Value};

pub(crate) use options::{Language, OperatorCheck};
pub(crate) use primitive::Primitive;
pub(crate) use program::Denoted;
pub(crate) use term::{Form, Handling, Term, hidden};
pub(crate) use word::Kind;
