//! Checking on sampled inputs: equivalence, refinement and laws, for any meaning.
//!
//! A language takes part by giving a [`Meaning`] whose input is a [`Sample`] and whose output is
//! an [`Observation`].

mod equivalence;
mod experiment;
mod law;
mod meaning;
mod observation;
mod points;
mod sample;
mod sampling;
pub(crate) mod schema;
mod search;
mod shrink;
mod signature;
mod survey;
mod trace;
mod verdict;

pub use equivalence::{Equivalence, equivalent, refines};
pub use law::{
    Claim, Counterexample, Law, LawReport, LawTest, Property, assert_law, assert_preserves_meaning,
};
pub use meaning::{Meaning, Program};
pub use observation::Observation;
pub use sample::{Draw, Sample};
pub use sampling::Sampling;
pub use signature::Signature;
pub use verdict::{Answer, Branch, Reason, Tally, Verdict, Witness};

pub(crate) use experiment::Finding;
pub(crate) use meaning::OnValues;
pub(crate) use trace::{Guide, Trace};
