//! Names of variables, arrays, labels and channels, and their grammar.

use std::borrow::Borrow;
use std::fmt;

use smol_str::SmolStr;
use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

/// The prime, as keyboards, word processors and typesetters write it.
pub(crate) const PRIMES: [char; 3] = ['\'', '’', '′'];

pub(crate) fn starts_name(c: char) -> bool {
    is_xid_start(c) || c == '_'
}

/// Unicode counts the middle dot as part of a name, but here it multiplies.
pub(crate) fn continues_name(c: char) -> bool {
    (is_xid_continue(c) && c != '·') || matches!(c, '₀'..='₉') || PRIMES.contains(&c)
}

/// A name. It is cheap to clone, and `é` is one name however it was typed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(SmolStr);

impl Name {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The name that a word of a program spells. Each prime is `'`.
    pub(crate) fn spelt(word: &str) -> Self {
        if word.is_ascii() { word.into() } else { word.replace(PRIMES, "'").into() }
    }

    /// [`spelt`](Self::spelt), unless the text is no name.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        (text.starts_with(starts_name) && text.chars().all(continues_name))
            .then(|| Self::spelt(text))
    }

    /// Whether it is like `$a`.
    pub(crate) fn is_metavariable(&self) -> bool {
        self.0
            .strip_prefix('$')
            .is_some_and(|rest| !rest.is_empty() && rest.chars().all(continues_name))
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
