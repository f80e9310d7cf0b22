//! The postfix language.
