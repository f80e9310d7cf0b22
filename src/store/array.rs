//! Persistent arrays of integers.

use std::fmt;

use super::Int;

/// A persistent array of integers, whose indices start anywhere.
///
/// It displays as its first index and its elements: `1:[3,1,2]`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Array {
    lower: Int,
    elements: im::Vector<Int>,
}

impl Array {
    /// The array whose first element has the index `lower`.
    pub fn new(lower: impl Into<Int>, elements: impl IntoIterator<Item: Into<Int>>) -> Self {
        Self { lower: lower.into(), elements: elements.into_iter().map(Into::into).collect() }
    }

    /// The first index.
    pub fn lower(&self) -> Int {
        self.lower.clone()
    }

    /// The last index: one below the first, if the array is empty.
    pub fn upper(&self) -> Int {
        &self.lower + self.len() - 1
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    /// Whether it has no elements.
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }

    /// The element at `index`, unless that is outside the array.
    pub fn get(&self, index: &Int) -> Option<&Int> {
        self.elements.get(index.offset_from(&self.lower)?)
    }

    /// The element at `index`, to change it, unless that is outside the array.
    pub fn get_mut(&mut self, index: &Int) -> Option<&mut Int> {
        self.elements.get_mut(index.offset_from(&self.lower)?)
    }

    /// The elements, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Int> {
        self.elements.iter()
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:[", self.lower)?;
        for (position, element) in self.iter().enumerate() {
            write!(f, "{}{element}", if position == 0 { "" } else { "," })?;
        }
        f.write_str("]")
    }
}

debug_as_display!(Array);
