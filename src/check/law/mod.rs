//! Laws: claims about all programs, tested on random ones.
//!
//! A [`schema`] is a text with metavariables, each of which has a [`sort`]. A language's
//! [`grammar`] draws a phrase for each, which makes an [`instance`]. The [`runner`] tests the
//! instances of a [`conjecture`], and a [`catalogue`] names the conjectures of a book.
//!
//! A [`rule`] has schemas that are trees, so that it can match them. Their [`instantiation`] also steers
//! the test of a [`pass`].

pub(crate) mod allowance;
pub(crate) mod catalogue;
pub(crate) mod comparison;
pub(crate) mod conjecture;
pub(crate) mod grammar;
pub(crate) mod instance;
pub(crate) mod instantiation;
pub(crate) mod pass;
pub(crate) mod property;
pub(crate) mod report;
pub(crate) mod rule;
pub(crate) mod runner;
pub(crate) mod schema;
pub(crate) mod shrink;
pub(crate) mod sort;

pub(crate) use allowance::Allowance;
pub(crate) use catalogue::{Catalogue, statement};
pub(crate) use comparison::{Comparison, Relation};
pub(crate) use grammar::{AnyGrammar, Grammar, HOLE, HOLE_VARIABLE, Notation, Phrase};
pub(crate) use instance::mentions;
pub(crate) use schema::Outline;
pub(crate) use shrink::shrink;
pub(crate) use sort::{Kind, Risk, Sort};
