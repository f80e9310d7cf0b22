//! Domain theory that runs: orders, an explicit bottom, least fixed points and budgets.
//!
//! Nothing here knows a language.

mod bottom;
mod budget;
mod chain;
mod counted;
mod fix;
mod order;
pub(crate) mod port;
mod powerdomain;
mod stack;
mod tail;
pub mod toolkit;
mod turns;

pub use bottom::{Bottom, Evidence, Lifted, Limit, Proof};
pub use budget::{Budget, Meter};
pub use chain::{chain, stabilise};
pub use fix::{Fix, Recur, fix, fix_calls, fix_metered};
pub use order::{Pointed, Poset};
pub use powerdomain::Plotkin;
pub use tail::{Step, fix_tail};

pub(crate) use counted::{Account, Counted, List};
pub(crate) use fix::{Lazy, fix_lazily};
pub(crate) use order::flat_order;
pub(crate) use port::{Event, Port, Recorder};
pub(crate) use powerdomain::on_cycles;
pub(crate) use stack::{Nested, deeper, on_new_stack, on_one_stack, with_room};
pub(crate) use tail::{Turn, Watch, fix_watched, iterate, iterate_counting};
pub(crate) use turns::Turns;
