//! The lambda language.
