//! All the tests, as one binary, so that the library is linked once. `cargo test effects::` runs
//! one module.

mod checking;
mod claims;
mod command_line;
mod core;
mod divergence;
mod docs;
mod effects;
mod fl;
mod functional_languages;
mod fuzzing;
mod generators;
mod layers;
mod library;
mod manual;
mod optimiser;
mod proofs;
mod stack;
mod text;
