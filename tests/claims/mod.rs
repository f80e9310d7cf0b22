//! Claims about imp programs: schemas, specifications and the catalogue of laws.

mod catalogue;
mod schemas;
mod specifications;
