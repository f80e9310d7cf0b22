//! Laws: claims about all programs, tested on random ones.

pub(crate) mod runner;
pub(crate) mod schema;
