//! Random phrases, and their shrinking.
