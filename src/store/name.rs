//! Names of variables, arrays, labels and channels.

use std::borrow::Borrow;
use std::fmt;

use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

/// A name. It is cheap to clone, and `é` is one name however it was typed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(SmolStr);

impl Name {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The first of this name, then it with one prime, with two and so on, that is not `taken`.
    pub(crate) fn fresh(&self, taken: impl Fn(&Self) -> bool) -> Self {
        let mut name = self.clone();
        while taken(&name) {
            name = format!("{name}'").into();
        }
        name
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self(if text.is_ascii() { text.into() } else { text.nfc().collect() })
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Name> for Name {
    fn from(name: &Name) -> Self {
        name.clone()
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}
