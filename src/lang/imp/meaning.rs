//! The meaning functions of sequential commands.

use super::phrase::Phrase;
use super::textbook::Textbook;
use super::{Arithmetic, Command, Outcome};
use crate::check::{Meaning, Signature};
use crate::domain::with_room;
use crate::store::State;
use crate::syntax::SyntaxError;

/// ⟦c⟧: the meaning of a sequential command, from states to outcomes.
///
/// # Errors
/// If the command has input, output, choice or concurrency, or is nested too deeply.
pub fn meaning(command: &Command) -> Result<Meaning<State, Outcome>, SyntaxError> {
    Arithmetic::new().meaning(command)
}

/// ⟦c⟧ by the book's own equations. It equals [`meaning`] at every depth, and is much slower.
///
/// # Errors
/// As for [`meaning`].
pub fn textbook(command: &Command) -> Result<Meaning<State, Outcome>, SyntaxError> {
    Arithmetic::new().textbook(command)
}

impl Arithmetic {
    /// [`meaning`], under these rules.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn meaning(self, command: &Command) -> Result<Meaning<State, Outcome>, SyntaxError> {
        self.textbook(command)
    }

    /// [`textbook`], under these rules.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn textbook(self, command: &Command) -> Result<Meaning<State, Outcome>, SyntaxError> {
        let height = Phrase::Comm(command).height()?;
        let transformer = command.fold(&mut Textbook::new(self))?;
        Ok(Meaning::new(Signature::new(), move |state: &State, meter| {
            with_room(height, || transformer(state.clone(), meter)).into()
        }))
    }
}
