//! What a check samples: inputs, the points that they are drawn from, and their shrinking.

mod mutate;
mod plain;
pub(crate) mod points;
pub(crate) mod sample;
pub(crate) mod shrink;
pub(crate) mod signature;
