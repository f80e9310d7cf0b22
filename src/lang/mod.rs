//! The languages. Each folder uses the same file names for the same jobs.

mod calculator;
pub mod el;
pub mod fl;
pub mod imp;
pub mod iswim;
pub mod kernel;
pub mod lambda;
pub mod plai;
pub mod postfix;
