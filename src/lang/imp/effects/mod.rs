//! Input, output, choice and concurrency: Reynolds' chapters 5 to 9.

mod behaviour;
mod execution;
mod meaning;
mod resuming;
mod resumption;
mod schedule;
mod semantics;
mod start;
mod valued;
mod watch;

pub use behaviour::Behaviour;
pub use execution::{Ending, Event, Execution};
pub use meaning::{Verdict, behaviour, native, resumption};
pub use resumption::{Rest, Resumption};
pub use schedule::{Move, Schedule};
pub use semantics::Semantics;
pub use start::Start;

pub(crate) use semantics::Runner;
