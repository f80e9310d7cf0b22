//! The domain constructions of Turbak and Gifford's chapter 5, and checks for domains of one's own.
//!
//! | domain | type |
//! | --- | --- |
//! | discrete | `()`, `bool`, `char`, integers, strings |
//! | flat | [`Flat<T>`] |
//! | lifted | [`Lifted<D>`](super::Lifted) |
//! | product | `(A, B)`, `(A, B, C)` |
//! | sum | [`Sum<A, B>`] |
//! | finite map | `BTreeMap<K, D>`, where a missing key lies below every entry |
//! | stream, in the prefix order | [`Stream<D>`] |
//! | powerset | `BTreeSet<T>` |
//! | finite, from a Hasse diagram | [`FinitePoset`] of [`Vertex<T>`] |
//! | functions on a finite poset | [`Table<A, B>`] |
//!
//! Each is a [`Poset`](super::Poset). Those that have a least element are
//! [`Pointed`](super::Pointed), so [`chain`](super::chain) and [`stabilise`](super::stabilise)
//! apply to their functionals.
//!
//! ```
//! use kleene::domain::chain;
//! use kleene::domain::toolkit::{Flat, Stream};
//!
//! // s = [3, 1 + head s]
//! let functional = |s: &Stream<Flat<u32>>| Stream::from([Flat::Value(3), s.head().map(|n| n + 1)]);
//! let steps: Vec<_> = chain(functional).take(4).map(|s| format!("{s:?}")).collect();
//! assert_eq!(steps, ["[]", "[3, ⊥]", "[3, 4]", "[3, 4]"]);
//! ```

mod constructions;
mod finite;
mod join;
mod laws;

pub use constructions::{Flat, Stream, Sum};
pub use finite::{FinitePoset, NotAnOrder, Table, Vertex};
pub use join::{Join, lub};
pub use laws::{
    NotMonotone, NotStrict, Violation, check_bottom, check_joins, check_monotone, check_order,
    check_strict,
};
