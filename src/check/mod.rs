//! Checking on sampled inputs: equivalence, refinement and laws, for any meaning.
//!
//! A language takes part by giving a [`Meaning`] whose input is a [`Sample`] and whose output is
//! an [`Observation`]. One that is a [`Language`] gets random programs, [`Rule`]s and a command line too.

mod caught;
mod equivalence;
pub(crate) mod input;
mod language;
pub(crate) mod law;
mod meaning;
mod observation;
pub(crate) mod outcome;
pub(crate) mod proof;
pub(crate) mod run;
mod verdict;

pub use equivalence::{Equivalence, equivalent, refines};
pub use input::sample::{Draw, Sample};
pub use input::signature::Signature;
pub use language::Language;
pub use law::catalogue::{Claim, Law};
pub use law::conjecture::Conjecture;
pub use law::instance::Instance;
pub use law::pass::PassTest;
pub use law::property::Property;
pub use law::report::{Counterexample, LawReport};
pub use law::rule::Rule;
pub use law::runner::{LawTest, assert_law, assert_preserves_meaning};
pub use meaning::{Assumption, Comparable, Meaning, Program};
pub use observation::Observation;
pub use outcome::{Fault, Halt, Outcome};
pub use proof::Proof;
pub use run::sampling::Sampling;
pub use verdict::{Answer, Branch, Reason, Tally, Verdict, Witness};

pub(crate) use run::experiment::Finding;
pub(crate) use run::trace::{Guide, Test, Trace};
#[cfg(feature = "cli")]
pub(crate) use verdict::Reach;
