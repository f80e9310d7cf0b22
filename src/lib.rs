//! Denotational semantics that runs.
//!
//! A valuation function maps a syntax tree to a [`Meaning`]: a closure over persistent states, with
//! an explicit [`Bottom`], computed within a [`Budget`]. Meanings can be called, compared on sampled
//! inputs or by a proof, and made the subject of laws.
//!
//! ```
//! use kleene::imp::{self, Command, build::{seq, skip}};
//! use kleene::{State, assert_equivalent, assert_law, equivalent};
//!
//! // A loop means the limit of its approximants. Two turns need F³⊥.
//! let halve = imp::meaning(&imp::parse("while x != 0 do (x := x - 2; y := y + 1)")?)?;
//! let four = State::from([("x", 4)]);
//! assert_eq!(halve.at(&four).to_string(), "y = 2");
//! assert!(halve.approximant(2).at(&four).is_bottom());
//!
//! // ⊥ says why.
//! let odd = halve.at(&State::from([("x", 5)]));
//! assert_eq!(odd.to_string(), "diverges: x stays odd, so x != 0 stays true");
//!
//! assert_equivalent!("x := x + x", "x := 2 * x");
//! assert_law(|c: Command| equivalent(&seq(c.clone(), skip()), &c));
//! # Ok::<(), kleene::syntax::SyntaxError>(())
//! ```
//!
//! | module | what it holds |
//! | --- | --- |
//! | [`domain`] | orders, ⊥, least fixed points and budgets, for any language |
//! | [`check`] | equivalence, refinement and laws, for any meaning |
//! | [`syntax`] | trees, places and errors |
//! | [`imp`], [`lambda`], [`iswim`] | Reynolds' languages |
//! | [`postfix`], [`el`], [`fl`] | Turbak and Gifford's |
//! | [`plai`] | Krishnamurthi's |
//! | [`kernel`] | the options, inputs and values that `fl`, `plai` and `iswim` share |
//!
//! Each language has `parse`, `meaning` and `laws`, and trees that print and are `Arbitrary`. The
//! default feature `cli` builds the command line; a library can leave it out.

// Traces, graphs and the like are private, and only the command line asks for them.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

#[macro_use]
mod macros;

pub mod check;
#[cfg(feature = "cli")]
pub mod cli;
pub mod domain;
mod lang;
mod logic;
mod store;
pub mod syntax;

pub use check::{
    Answer, Equivalence, Meaning, PassTest, Verdict, assert_law, assert_preserves_meaning,
    equivalent,
};
pub use domain::{Bottom, Budget};
pub use lang::{el, fl, imp, iswim, kernel, lambda, plai, postfix};
pub use store::{
    Array, Division, Int, Integers, Name, Operator, ParseIntError, ParseStateError, Relation,
    State, TryFromIntError,
};

/// The pages of the manual whose Rust blocks are run as tests.
#[cfg(doctest)]
mod manual {
    macro_rules! pages {
        ($($name:ident: $path:literal,)*) => {$(
            #[doc = include_str!(concat!("../", $path))]
            mod $name {}
        )*};
    }

    pages! {
        readme: "README.md",
        algebra: "notes/algebra.md",
        concurrency: "notes/concurrency.md",
        continuations_and_transitions: "notes/continuations-and-transitions.md",
        integers: "notes/integers.md",
        divergence: "notes/divergence.md",
        domains: "notes/domains.md",
        el: "notes/el.md",
        imp: "notes/imp.md",
        iswim: "notes/iswim.md",
        kernel: "notes/kernel.md",
        lambda: "notes/lambda.md",
        laws: "notes/laws.md",
        own_language: "notes/own-language.md",
        plai: "notes/plai.md",
        postfix: "notes/postfix.md",
        powerdomain: "notes/powerdomain.md",
        procedures: "notes/procedures.md",
        proofs: "notes/proofs.md",
        resumptions: "notes/resumptions.md",
        tutorial_optimiser: "notes/tutorial-optimiser.md",
    }
}
