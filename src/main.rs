//! The `kleene` command.

fn main() {}
