//! PostFix's semantic domains: Value = Int + StackTransform, and Stack = Value*.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::machine::Stretch;
use super::meaning::closure;
use super::{Comm, Commands, parse_commands};
use crate::domain::deeper;
use crate::lang::calculator::operations::Sites;
use crate::store::Int;
use crate::syntax::{Separated, SyntaxError};

/// A value on the stack.
#[derive(Clone)]
pub enum Value {
    /// An integer.
    Integer(Int),
    /// An executable sequence.
    Sequence(Closure),
}

impl Value {
    /// The integer, if it is one.
    pub fn integer(&self) -> Option<&Int> {
        if let Self::Integer(n) = self { Some(n) } else { None }
    }
}

/// The meaning of an executable sequence: a stack transformer. It keeps its text only to be shown.
#[derive(Clone)]
pub struct Closure(pub(super) Arc<Transform>);

/// 𝒬⟦Q⟧, as the meanings of the stretches of Q between one `exec` and the next.
pub(super) struct Transform {
    pub stretches: Box<[Stretch]>,
    pub text: Commands,
}

impl Closure {
    /// 𝒬⟦Q⟧, for commands that no search follows.
    pub(super) fn of(commands: &Commands) -> Self {
        closure(commands, &mut Sites::none())
    }

    /// The commands that it is the meaning of.
    pub fn commands(&self) -> &Commands {
        &self.0.text
    }

    /// What tells it from every other closure that is alive.
    pub(super) fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// Closures nest as deeply as their text does.
impl Drop for Transform {
    fn drop(&mut self) {
        deeper(|| drop(std::mem::take(&mut self.stretches)));
    }
}

/// A stack of values. It is collected, iterated, read and shown from the top down.
///
/// ```
/// let stack: kleene::postfix::Stack = "3 (1 add) -4".parse()?;
/// assert_eq!(stack.to_string(), "[3, (1 add), -4]");
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone, Default)]
pub struct Stack {
    /// The top is last.
    pub(super) values: Vec<Value>,
}

impl Stack {
    /// The values, from the top down.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Value> + ExactSizeIterator {
        self.values.iter().rev()
    }
}

impl<V: Into<Value>> FromIterator<V> for Stack {
    fn from_iter<I: IntoIterator<Item = V>>(values: I) -> Self {
        let mut values: Vec<Value> = values.into_iter().map(Into::into).collect();
        values.reverse();
        Self { values }
    }
}

impl<N: Into<Int>> From<N> for Value {
    fn from(n: N) -> Self {
        Self::Integer(n.into())
    }
}

/// Reads numerals and executable sequences, the top one first.
impl FromStr for Stack {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        let commands = parse_commands(text)?;
        let values = commands.iter().map(|command| match command.form() {
            Comm::Constant(n) => Ok(Value::from(n)),
            // The places of this text would be taken for those of the program.
            Comm::Sequence(nested) => Ok(Value::Sequence(Closure::of(&nested.without_places()))),
            _ => {
                let found = format!("`{command}`");
                Err(SyntaxError::expected(command.span(), "an integer or a sequence", found))
            }
        });
        values.collect()
    }
}

impl Commands {
    fn without_places(&self) -> Self {
        let bare = |form: &Comm| match form {
            Comm::Sequence(nested) => Comm::Sequence(deeper(|| nested.without_places())),
            _ => form.clone(),
        };
        self.iter().map(|command| bare(command.form())).collect()
    }
}

impl fmt::Display for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", self.commands())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(n) => write!(f, "{n}"),
            Self::Sequence(closure) => write!(f, "{closure}"),
        }
    }
}

impl fmt::Display for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", Separated(self.values.iter().rev(), ", "))
    }
}

debug_as_display!(Closure, Value, Stack);
