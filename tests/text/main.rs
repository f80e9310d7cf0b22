//! Programs as text and as trees: reading, printing, building and substituting.

mod printing;
