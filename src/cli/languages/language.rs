//! A language, as a row of the table.

use super::program::Program;
use super::schema::Schema;
use crate::check::Law;
use crate::cli::flags::{Comparison, Flag, Rules};
use crate::cli::report::{Judgement, Result, Takes};

type Load = fn(&str, &Rules) -> Result<Box<dyn Program>>;
type LoadSchema = fn(&str, &Rules) -> Result<Box<dyn Schema>>;
type Check = fn(&str, &Rules, &Comparison) -> Result<Judgement>;

/// A row of the table.
pub(crate) struct Language {
    /// Its name for `--lang`, which is also its extension.
    pub name: &'static str,
    /// A few words for `--help`.
    pub title: &'static str,
    /// Reads a program.
    pub load: Load,
    /// Reads a side of `equiv` as a schema, unless `load` does that itself.
    pub schema: Option<LoadSchema>,
    /// The flags that mean something for it, among those that depend on the language.
    pub flags: &'static [Flag],
    /// How the words after the program are read.
    pub takes: Takes,
    /// Its catalogue. Languages that share one list it under one of them.
    pub laws: fn() -> Vec<Law>,
    /// Reads a specification and tests it.
    pub check: Option<Check>,
    /// The same, for one with the outline of a proof.
    pub outline: Option<Check>,
}

impl Language {
    /// A language with positional arguments, and no flags, laws or specifications.
    pub const fn new(name: &'static str, title: &'static str, load: Load) -> Self {
        Self {
            name,
            title,
            load,
            schema: None,
            flags: &[],
            takes: Takes::Arguments,
            laws: Vec::new,
            check: None,
            outline: None,
        }
    }
}
