//! What a user may choose about a run, and what a language has chosen.

use std::sync::Arc;

use super::{Fault, Kind, Operation, Primitive, Value};
use crate::store::Name;

/// What a procedure receives for its operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Passing {
    /// Its value, computed before the call.
    Value,
    /// Its computation, which runs at each use.
    Name,
    /// Its computation, which runs at the first use.
    Need,
    /// Its location if it is a variable, and otherwise a fresh one that holds its value.
    Reference,
    /// Its meaning, which runs at each use, in the environment of that use.
    Denotation,
}

impl Passing {
    /// Whether operands and components are evaluated before they are needed.
    pub(crate) fn is_strict(self) -> bool {
        matches!(self, Self::Value | Self::Reference)
    }
}

/// The environment in which a procedure's body runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Scope {
    /// The one in which the procedure was made.
    #[default]
    Static,
    /// Its caller's.
    Dynamic,
}

/// Variations on the meaning that a language's book gives it.
///
/// ```
/// use kleene::fl;
/// use kleene::kernel::{Input, Options, Passing};
///
/// let program = fl::parse("(fl () ((lambda (x) 3) (/ 1 0)))")?;
/// let by = |passing| fl::meaning_with(&program, &Options::new().passing(passing));
/// assert_eq!(by(Passing::Name)?.at(&Input::new()).to_string(), "3");
/// assert!(by(Passing::Value)?.at(&Input::new()).fault().is_some());
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(super) passing: Option<Passing>,
    pub(crate) scope: Scope,
    pub(crate) primitives: Vec<Primitive>,
    pub(crate) is_textbook: bool,
}

impl Options {
    /// The book's passing mechanism, static scope, and no added primitive.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the passing mechanism.
    pub fn passing(self, passing: Passing) -> Self {
        Self { passing: Some(passing), ..self }
    }

    /// Sets the scope rule.
    pub fn scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    /// Runs the equations as the books write them, with closures, in place of the machine.
    ///
    /// The outcomes are the same, but this is much slower and seldom proves ⊥, so it may give
    /// `unknown` where the machine knows more.
    ///
    /// ```
    /// use kleene::kernel::{Input, Options};
    /// use kleene::plai;
    ///
    /// let program = plai::parse("{+ 1 {bindcc k {+ 10 {k 2}}}}")?;
    /// let textbook = plai::meaning_with(&program, &Options::new().textbook())?;
    /// assert_eq!(textbook.at(&Input::new()).to_string(), "3");
    /// # Ok::<(), kleene::syntax::SyntaxError>(())
    /// ```
    pub fn textbook(self) -> Self {
        Self { is_textbook: true, ..self }
    }

    /// Adds a primitive: a curried procedure of `arity` arguments, bound to `name` around the program.
    ///
    /// `function` receives the arguments fully evaluated. With an arity of 0 it is called on one
    /// argument, which it does not receive. In a pure language it should be pure too, since an operand
    /// that calls it by name runs only once.
    ///
    /// ```
    /// use kleene::fl;
    /// use kleene::kernel::{Fault, Input, Options};
    ///
    /// let options = Options::new().primitive("abs", 1, |arguments| {
    ///     let n = arguments[0].integer().ok_or(Fault::new("not-an-integer", "expected an integer"))?;
    ///     Ok(n.abs().into())
    /// });
    /// let meaning = fl::meaning_with(&fl::parse("(fl (x) (+ 1 (abs x)))")?, &options)?;
    /// assert_eq!(meaning.at(&Input::from([-41])).to_string(), "42");
    /// # Ok::<(), kleene::syntax::SyntaxError>(())
    /// ```
    pub fn primitive(
        mut self,
        name: impl Into<Name>,
        arity: usize,
        function: impl Fn(&[Value]) -> Result<Value, Fault> + Send + Sync + 'static,
    ) -> Self {
        self.primitives.push(Operation::Host(arity, Arc::new(function)).named(name));
        self
    }

    /// The passing mechanism in force for `language`.
    pub(crate) fn passing_in(&self, language: &Language) -> Passing {
        self.passing.unwrap_or(language.passing)
    }
}

/// What sets a language apart, beyond its desugaring and its primitives.
#[derive(Clone, Copy)]
pub(crate) struct Language {
    /// The book's mechanism.
    pub passing: Passing,
    pub operator_check: OperatorCheck,
    /// The name of every error of kind, where the book has one for all. The default names the kind.
    pub type_error: Option<&'static str>,
    /// What messages call a value of each kind, with its article. [`Kind::noun`] is the default.
    pub noun: fn(Kind) -> &'static str,
    /// The kinds that its programs can make, and so that a probe may. `Cell` stands for state.
    pub kinds: &'static [Kind],
    /// Whether its programs can resume after an exception, and so whether a probe may.
    pub resumes: bool,
}

impl Language {
    pub fn has_state(&self) -> bool {
        self.kinds.contains(&Kind::Cell)
    }
}

/// All that the meaning of a term depends on.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub language: Language,
    pub passing: Passing,
    pub scope: Scope,
}

impl Rules {
    /// Whether a name may be found in a binding that is not around it in the text.
    pub fn is_late(self) -> bool {
        self.scope == Scope::Dynamic || self.passing == Passing::Denotation
    }
}

/// When an application finds that its operator is no procedure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OperatorCheck {
    BeforeOperand,
    AfterOperand,
}
