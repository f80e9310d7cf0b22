//! States: total, persistent maps from names to integers and arrays.

use std::fmt;
use std::str::FromStr;

use thiserror::Error;

use super::watch::Holds;
use super::{Array, Int, Map, Name, ParseIntError, watch};

/// A state σ. It is persistent: a clone is cheap, and changing it leaves the original alone.
///
/// It is total: a variable that is not set is 0, and an array that is not set is empty.
///
/// ```
/// use kleene::State;
///
/// let before = State::from([("x", 5)]);
/// let after = before.clone().with("x", 0).with("y", 2);
/// assert_eq!(before.get("x"), 5);
/// assert_eq!(after, State::from([("y", 2)]));
/// assert_eq!("y = 2, A = [7]".parse::<State>().unwrap().to_string(), "y = 2, A = 0:[7]");
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State {
    /// Neither map holds a default value, so equal states have equal entries.
    numbers: Map<Name, Int>,
    arrays: Map<Name, Array>,
}

impl State {
    /// The state in which every variable is 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// σ x.
    pub fn get(&self, variable: impl AsRef<str>) -> Int {
        look_up(&self.numbers, variable.as_ref(), Holds::Number)
    }

    /// Sets a variable, and returns the value that it had.
    pub fn set(&mut self, variable: impl Into<Name>, value: impl Into<Int>) -> Int {
        let (variable, value) = (variable.into(), value.into());
        watch::note(variable.as_str(), Holds::Number);
        let old = if value.is_zero() {
            self.numbers.remove(&variable)
        } else {
            self.numbers.insert(variable, value)
        };
        old.unwrap_or_default()
    }

    /// [σ | x: n].
    #[must_use]
    pub fn with(mut self, variable: impl Into<Name>, value: impl Into<Int>) -> Self {
        self.set(variable, value);
        self
    }

    /// σ A.
    pub fn array(&self, name: impl AsRef<str>) -> Array {
        look_up(&self.arrays, name.as_ref(), Holds::Array)
    }

    /// Sets an array, and returns the one that it replaces.
    pub fn set_array(&mut self, name: impl Into<Name>, array: Array) -> Array {
        let name = name.into();
        watch::note(name.as_str(), Holds::Array);
        let old = if array == Array::default() {
            self.arrays.remove(&name)
        } else {
            self.arrays.insert(name, array)
        };
        old.unwrap_or_default()
    }

    /// [σ | A: a].
    #[must_use]
    pub fn with_array(mut self, name: impl Into<Name>, array: Array) -> Self {
        self.set_array(name, array);
        self
    }

    /// The variables that are not 0, in the order of their names.
    pub fn variables(&self) -> impl Iterator<Item = (&Name, &Int)> {
        self.numbers.iter()
    }

    /// The arrays that are set, in the order of their names.
    pub fn arrays(&self) -> impl Iterator<Item = (&Name, &Array)> {
        self.arrays.iter()
    }

    /// An element of an array, unless `index` is outside it.
    pub(crate) fn element(&self, name: &Name, index: &Int) -> Option<&Int> {
        self.arrays.get(name)?.get(index)
    }

    /// An element of an array, to change it in place, unless `index` is outside it.
    pub(crate) fn element_mut(&mut self, name: &Name, index: &Int) -> Option<&mut Int> {
        self.arrays.get_mut(name)?.get_mut(index)
    }

    /// The state that agrees with this one on `names`, and has nothing else set.
    pub(crate) fn restricted(&self, names: &[Name]) -> Self {
        let keep =
            |state: Self, name| state.with(name, self.get(name)).with_array(name, self.array(name));
        names.iter().fold(Self::new(), keep)
    }

    /// Reads one binding, `x = 5`, `A = [3,1,2]` or `A = 1:[3,1,2]`, and returns its name.
    pub(crate) fn bind(&mut self, binding: &str) -> Result<Name, ParseStateError> {
        let malformed = || ParseStateError::Malformed(binding.trim().into());
        let (name, value) = binding.split_once('=').ok_or_else(malformed)?;
        let (name, value) = (Name::parse(name.trim()).ok_or_else(malformed)?, value.trim());
        let number = |text: &str| {
            let cause = |cause| ParseStateError::Value { name: name.clone(), cause };
            text.trim().parse::<Int>().map_err(cause)
        };
        if let Some((lower, elements)) = value.split_once('[') {
            let elements = elements.strip_suffix(']').ok_or_else(malformed)?.trim();
            let elements = elements.split_terminator(',').map(number);
            let lower = match lower.trim() {
                "" => Int::ZERO,
                lower => number(lower.strip_suffix(':').ok_or_else(malformed)?)?,
            };
            self.set_array(&name, Array::new(lower, elements.collect::<Result<Vec<_>, _>>()?));
        } else {
            self.set(&name, number(value)?);
        }
        Ok(name)
    }
}

/// What a name is bound to. It is normalised as it was when it was set.
fn look_up<V: Clone + Default>(map: &Map<Name, V>, name: &str, holds: Holds) -> V {
    let found = if name.is_ascii() { map.get(name) } else { map.get::<Name>(&name.into()) };
    found.cloned().unwrap_or_else(|| {
        watch::note(name, holds);
        V::default()
    })
}

impl<N: Into<Name>, V: Into<Int>> FromIterator<(N, V)> for State {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(bindings: I) -> Self {
        bindings.into_iter().fold(Self::new(), |state, (name, value)| state.with(name, value))
    }
}

impl<N: Into<Name>, V: Into<Int>, const K: usize> From<[(N, V); K]> for State {
    fn from(bindings: [(N, V); K]) -> Self {
        bindings.into_iter().collect()
    }
}

/// Text that is not a state.
#[derive(Clone, Debug, PartialEq, Eq, Error)]
#[non_exhaustive]
pub enum ParseStateError {
    /// A binding has none of the three forms.
    #[error("expected `x=5`, `A=[3,1,2]` or `A=1:[3,1,2]`, found `{}`", .0.escape_debug())]
    Malformed(String),
    /// A value is not an integer.
    #[error("in the value of {name}: {cause}")]
    Value {
        /// The variable or array.
        name: Name,
        /// What is wrong with the value.
        cause: ParseIntError,
    },
    /// A name is bound twice.
    #[error("{0} is given twice")]
    Repeated(Name),
}

impl FromStr for State {
    type Err = ParseStateError;

    /// Reads what `Display` writes: bindings between commas, or `{}` for none.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (mut state, mut names) = (Self::new(), std::collections::BTreeSet::new());
        let mut in_array = false;
        let between = |c| {
            in_array = c == '[' || (in_array && c != ']');
            c == ',' && !in_array
        };
        for binding in text.split(between).filter(|part| !matches!(part.trim(), "" | "{}")) {
            if let Some(name) = names.replace(state.bind(binding)?) {
                return Err(ParseStateError::Repeated(name));
            }
        }
        Ok(state)
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers = self.variables().map(|(name, n)| format!("{name} = {n}"));
        let arrays = self.arrays().map(|(name, array)| format!("{name} = {array}"));
        let bindings: Vec<_> = numbers.chain(arrays).collect();
        f.write_str(&if bindings.is_empty() { "{}".into() } else { bindings.join(", ") })
    }
}

debug_as_display!(State);

/// `value` with only these variables left. Of all types, only a [`State`] has variables.
pub(crate) fn restricted<T: 'static>(mut value: T, names: &[Name]) -> T {
    match (&mut value as &mut dyn std::any::Any).downcast_mut::<State>() {
        Some(state) => *state = state.restricted(names),
        None => watch::note_whole(),
    }
    value
}
