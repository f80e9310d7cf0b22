//! Input, output, choice and concurrency: Reynolds' chapters 5 to 9.
//!
//! Every semantics here gives a [`Behaviour`], and `semantics` picks among them:
//!
//! | module | domain | covers |
//! | --- | --- | --- |
//! | `resuming` | resumptions | input and output |
//! | `continuation` | two continuations | input and output |
//! | `choosing` | the Plotkin powerdomain | guarded commands |
//! | `transition` | configurations | everything, plainly |
//! | `atomic` | graphs of atomic steps | everything, fast |

mod atomic;
mod behaviour;
mod choosing;
mod continuation;
mod execution;
mod healthiness;
mod input;
mod meaning;
mod preconditions;
mod resuming;
mod resumption;
mod rules;
mod semantics;
mod start;
mod transition;
mod valued;
mod watch;

pub use atomic::{Move, Schedule};
pub use behaviour::Behaviour;
pub use execution::{Ending, Event, Execution};
pub use meaning::{Verdict, behaviour, native, resumption};
pub use preconditions::{wlp, wp};
pub use resumption::{Rest, Resumption};
pub use semantics::Semantics;
pub use start::Start;

#[cfg(feature = "cli")]
pub(crate) use atomic::Picture;
pub(crate) use healthiness::healthiness;
pub(crate) use semantics::Runner;
