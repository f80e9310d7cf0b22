//! The Plotkin powerdomain.
