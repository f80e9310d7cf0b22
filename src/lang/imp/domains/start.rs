//! What a command runs on.

use std::fmt;

use crate::check::{Draw, Sample, Signature};
use crate::store::{Int, State};
use crate::syntax::Separated;

/// The start of a run: a state, and the numbers that the program may read.
///
/// ```
/// use kleene::{State, imp::Start};
///
/// let start = Start::from(State::from([("x", 5)])).with_input([1, 2]);
/// assert_eq!(start.to_string(), "x = 5, input 1,2");
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Start {
    state: State,
    input: Vec<Int>,
}

impl Start {
    /// The start at which every variable is 0 and there is nothing to read.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same state, with these numbers to read.
    #[must_use]
    pub fn with_input(self, input: impl IntoIterator<Item: Into<Int>>) -> Self {
        Self { input: input.into_iter().map(Into::into).collect(), ..self }
    }

    /// The first state.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// The numbers to read. A run that wants more than these waits.
    pub fn input(&self) -> &[Int] {
        &self.input
    }
}

impl From<State> for Start {
    fn from(state: State) -> Self {
        Self { state, input: Vec::new() }
    }
}

/// A state, and then input if one of the programs reads.
impl Sample for Start {
    fn draw(draw: &mut Draw, signature: &Signature) -> Self {
        let state = State::draw(draw, signature);
        let input = if signature.reads_input { draw.stream().to_vec() } else { Vec::new() };
        Self { state, input }
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

impl fmt::Display for Start {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = if self.input.is_empty() { "" } else { ", input " };
        write!(f, "{}{heading}{}", self.state, Separated(&self.input, ","))
    }
}

debug_as_display!(Start);
