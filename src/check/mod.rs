//! Checking on sampled inputs: equivalence, refinement and laws, for any meaning.
//!
//! A language takes part by giving a [`Meaning`] whose input is a [`Sample`] and whose output is
//! an [`Observation`].

mod equivalence;
pub(crate) mod input;
pub(crate) mod law;
mod meaning;
mod observation;
pub(crate) mod proof;
pub(crate) mod run;
mod verdict;

pub use equivalence::{Equivalence, equivalent, refines};
pub use input::sample::{Draw, Sample};
pub use input::signature::Signature;
pub use law::catalogue::{Claim, Law};
pub use law::conjecture::Conjecture;
pub use law::instance::Instance;
pub use law::runner::{
    Counterexample, LawReport, LawTest, Property, assert_law, assert_preserves_meaning,
};
pub use meaning::{Meaning, Program};
pub use observation::Observation;
pub use proof::Proof;
pub use run::sampling::Sampling;
pub use verdict::{Answer, Branch, Reason, Tally, Verdict, Witness};

pub(crate) use run::experiment::Finding;
pub(crate) use run::trace::{Guide, Test, Trace};
#[cfg(feature = "cli")]
pub(crate) use verdict::Reach;
