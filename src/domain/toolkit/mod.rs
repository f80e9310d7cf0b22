//! Domain constructions, and checks of their laws.
