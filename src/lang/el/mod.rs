//! The el language.
