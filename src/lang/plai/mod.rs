//! The plai language.
