//! The meaning functions of the whole language, by which commands and assertions are checked.

use super::runner::{Runner, denote};
use super::sequential::checkable;
use crate::check::{Meaning, Signature};
use crate::domain::{Lifted, Nested};
use crate::lang::imp::domains::Halt;
use crate::lang::imp::semantics::input_output::Process;
use crate::lang::imp::semantics::textbook::Textbook;
use crate::lang::imp::syntax::Phrase;
use crate::lang::imp::{
    Arithmetic, Assertion, Behaviour, Command, Outcome, Resumption, Semantics, Start,
};
use crate::store::State;
use crate::syntax::SyntaxError;

/// The verdict of a check of commands.
pub type Verdict = crate::check::Verdict<Start, Behaviour>;

/// All that a command can do, with its input, output, choice and concurrency.
///
/// ```
/// use kleene::imp::{self, Start};
///
/// let race = imp::behaviour(&imp::parse("?x; (x := x + 1 par x := 2 * x)")?)?;
/// let outcomes = race.at(&Start::new().with_input([5]));
/// assert_eq!(outcomes.to_string(), "?5 then x = 11 | ?5 then x = 12");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
///
/// # Errors
/// If the command is nested too deeply, uses a channel that it does not declare, or has more in a
/// critical region than assignments to variables, `skip`, `;`, `if`, `fail` and `newvar`.
pub fn behaviour(command: &Command) -> Result<Meaning<Start, Behaviour>, SyntaxError> {
    Arithmetic::new().behaviour(command)
}

/// ⟦c⟧ ∈ Σ → Ω: the tree of a command's writes and reads, to step through.
///
/// # Errors
/// If the command has choice or concurrency, or is nested too deeply.
pub fn resumption(command: &Command) -> Result<Meaning<State, Resumption>, SyntaxError> {
    Arithmetic::new().resumption(command)
}

/// A Rust function on states as a program, to stand on either side of an equivalence.
///
/// `names` are the variables that it reads or assigns, or a [`Signature`] if it has arrays too. It
/// returns a [`State`], or an [`Outcome`] if it can abort. No budget bounds it. A check also samples
/// each other name that it sees the function use, and reports a panic with its smallest state.
///
/// ```
/// let double = kleene::imp::native(["x"], |state| state.clone().with("x", state.get("x") * 2));
/// kleene::assert_equivalent!("x := x + x", double);
/// ```
pub fn native<O: Into<Outcome>>(
    names: impl Into<Signature>,
    function: impl Fn(State) -> O + Send + Sync + 'static,
) -> Meaning<Start, Behaviour> {
    Meaning::new(names.into(), move |start: &Start, _| {
        function(start.state().clone()).into().into()
    })
}

impl Arithmetic {
    /// [`behaviour`], under these rules.
    ///
    /// # Errors
    /// As for [`behaviour`].
    pub fn behaviour(self, command: &Command) -> Result<Meaning<Start, Behaviour>, SyntaxError> {
        self.behaviour_by(Semantics::Direct, command)
    }

    /// [`behaviour`], under these rules and by this definition.
    ///
    /// # Errors
    /// As for [`behaviour`], and at a construct that the semantics cannot express.
    pub fn behaviour_by(
        self,
        semantics: Semantics,
        command: &Command,
    ) -> Result<Meaning<Start, Behaviour>, SyntaxError> {
        Runner::new(self, semantics, command).map(Runner::into_meaning)
    }

    /// [`resumption`], under these rules.
    ///
    /// # Errors
    /// As for [`resumption`].
    pub fn resumption(self, command: &Command) -> Result<Meaning<State, Resumption>, SyntaxError> {
        let process = denote::<Process>(self, command)?;
        Ok(checkable(self, Phrase::Comm(command), move |state: &State, meter| {
            process.enter(|c| c(state.clone(), meter))
        }))
    }

    /// ⟦p⟧: whether the first state satisfies an assertion. One that aborts there does not hold.
    ///
    /// # Errors
    /// If the assertion is nested too deeply.
    pub fn predicate(self, p: &Assertion) -> Result<Meaning<Start, Lifted<bool>>, SyntaxError> {
        let valuation =
            Nested::build(Phrase::Bool(p).height()?, || p.fold(&mut Textbook::new(self)));
        Ok(checkable(self, Phrase::Bool(p), move |start: &Start, meter| {
            valuation.enter(|p| p(start.state(), meter)).or_else(|halt| match halt {
                Halt::Abort(..) => Ok(false),
                Halt::Bottom(bottom) => Err(bottom),
            })
        }))
    }
}

program!(Command: Start => Behaviour, by behaviour);
program!(Assertion: Start => Lifted<bool>, by |p| Arithmetic::new().predicate(p));
program! {
    /// Text is read as a command of `imp`.
    str: Start => Behaviour, by |text| behaviour(&crate::lang::imp::parse(text)?)
}
program! {
    /// Text is read as a command of `imp`.
    String: Start => Behaviour, by <str as crate::check::Program>::denotation
}
