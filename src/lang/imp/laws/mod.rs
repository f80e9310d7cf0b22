//! Generators, schemas, specifications and the catalogue of laws.
