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

pub(crate) mod continuation;
pub(crate) mod denote;
pub(crate) mod desugar;
pub(crate) mod expressions;
pub(crate) mod fold;
pub(crate) mod input_output;
pub(crate) mod metered;
pub(crate) mod powerdomain;
pub(crate) mod textbook;
pub(crate) mod transition;
pub(crate) mod watch;
