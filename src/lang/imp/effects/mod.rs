//! Input, output, choice and concurrency.
