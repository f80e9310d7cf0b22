//! From bytes to trees: decoding, places, errors and s-expressions. Nothing here knows a language.

mod cursor;
mod decode;
mod error;
mod form;
mod lists;
mod pattern;
mod phrase;
mod separated;
pub(crate) mod sexp;
mod span;
pub(crate) mod tokens;
pub(crate) mod tree;

pub use decode::decode;
pub use error::{Problem, SyntaxError, Warning};
pub use form::{Form, Part};
pub use lists::write_list;
pub use pattern::Bindings;
pub use span::Span;
pub use tree::Tree;

pub(crate) use cursor::{Cursor, Nesting};
pub(crate) use error::{MAX_NESTING, Parsed, check_nesting, closest, farthest};
pub(crate) use lists::Lists;
pub(crate) use pattern::Pattern;
pub(crate) use phrase::{AnyTree, Piece, Sort};
pub(crate) use separated::Separated;
pub(crate) use sexp::{Datum, Sexp};
pub(crate) use tree::{Node, subtrees};
