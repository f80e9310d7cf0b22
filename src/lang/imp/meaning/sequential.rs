//! The meaning functions of sequential commands.

use crate::check::Meaning;
use crate::domain::{Meter, Nested, Recorder};
use crate::lang::imp::engine::compiled::Compiled;
use crate::lang::imp::engine::distances::{Origin, guide};
use crate::lang::imp::proof::Subject;
use crate::lang::imp::semantics::textbook::Textbook;
use crate::lang::imp::syntax::{Part, Phrase, signature};
use crate::lang::imp::{Arithmetic, Command, Outcome};
use crate::store::State;
use crate::syntax::{Problem, SyntaxError};

/// ⟦c⟧: the meaning of a sequential command, from states to outcomes.
///
/// # Errors
/// If the command has input, output, choice or concurrency, or is nested too deeply.
pub fn meaning(command: &Command) -> Result<Meaning<State, Outcome>, SyntaxError> {
    Arithmetic::new().meaning(command)
}

/// ⟦c⟧ by the book's own equations. It equals [`meaning`] at every depth, but is much slower and
/// spends more fuel, and it proves ⊥ only where a state comes back. So within one budget it may be
/// unknown where [`meaning`] is not.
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
        if let Some(event) = command.first_event() {
            let problem = Problem::Unsupported { construct: "input or output" };
            return Err(SyntaxError::new(event.span(), problem).help("`behaviour` can"));
        }
        let compiled = Compiled::new(self, command)?;
        let own = compiled.clone();
        Ok(compiled.speed_up(checkable(self, Phrase::Comm(command), move |state, meter| {
            own.run(state, &mut Recorder::new(&[]), meter)
                .unwrap_or_else(|| unreachable!("the command does not read"))
        })))
    }

    /// [`textbook`], under these rules.
    ///
    /// # Errors
    /// As for [`meaning`].
    pub fn textbook(self, command: &Command) -> Result<Meaning<State, Outcome>, SyntaxError> {
        let height = Phrase::Comm(command).height()?;
        let transformer = Nested::try_build(height, || command.fold(&mut Textbook::new(self)))?;
        Ok(checkable(self, Phrase::Comm(command), move |state: &State, meter| {
            transformer.enter(|c| c(state.clone(), meter)).into()
        }))
    }
}

/// `function` as the meaning of `phrase`, with all that a check needs to know of the phrase.
pub(super) fn checkable<I: Origin, O>(
    arithmetic: Arithmetic,
    phrase: Phrase,
    function: impl Fn(&I, &mut Meter) -> O + Send + Sync + 'static,
) -> Meaning<I, O> {
    let (signature, kept) = (signature(phrase, arithmetic), Part::from(phrase));
    let subject = Subject(arithmetic, kept.clone());
    Meaning::new(signature, function)
        .of_subject(subject)
        .guided_by(move || guide(kept.phrase(), arithmetic))
}
