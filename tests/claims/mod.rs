//! Claims about programs: schemas, specifications and the catalogues of laws.

mod annotations;
mod catalogue;
mod metavariables;
mod schemas;
mod specifications;
