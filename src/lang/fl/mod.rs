//! The fl language.
