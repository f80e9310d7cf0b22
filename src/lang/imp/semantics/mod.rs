//! The algebra of the fold, and one file for each semantics of the book.
//!
//! | module | domain | covers |
//! | --- | --- | --- |
//! | `textbook` | Σ → Σ̂⊥, the direct semantics | sequential commands |
//! | `input_output` | resumptions | input and output |
//! | `continuation` | two continuations | input and output |
//! | `powerdomain` | the Plotkin powerdomain | guarded commands |
//! | `transition` | configurations | everything |
//! | `denote` | the book's formulas | all but concurrency |
//!
//! `linking` prepares procedures for them all. `recursion` gives those their least fixed point, and
//! `inlining` the copy rule.

pub(super) mod continuation;
pub(super) mod denote;
pub(super) mod desugar;
pub(super) mod expressions;
pub(super) mod fold;
pub(super) mod inlining;
pub(super) mod input_output;
pub(super) mod linking;
pub(super) mod metered;
pub(super) mod powerdomain;
mod recursion;
mod returns;
pub(super) mod textbook;
pub(super) mod transition;
pub(super) mod watch;
