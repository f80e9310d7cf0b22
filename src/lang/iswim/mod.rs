//! The iswim language.
