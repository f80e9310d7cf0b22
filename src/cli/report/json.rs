//! JSON, built as text, so that a long output costs no more memory than its digits.

use std::fmt::{self, Display, Write};

/// The text of one JSON value.
pub(crate) struct Json(String);

impl Json {
    /// A string. Integers of the languages are strings too, since they outgrow a double.
    pub fn text(text: impl Display) -> Self {
        Self(serde_json::Value::from(text.to_string()).to_string())
    }

    pub fn number(n: impl Into<u64>) -> Self {
        Self(n.into().to_string())
    }

    pub fn truth(truth: bool) -> Self {
        Self(truth.to_string())
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        let mut list = Self("[]".into());
        items.into_iter().for_each(|item| list.push(format_args!("{item}")));
        list
    }

    /// A list of strings.
    pub fn texts(items: impl IntoIterator<Item: Display>) -> Self {
        Self::list(items.into_iter().map(Self::text))
    }

    pub fn object() -> Self {
        Self("{}".into())
    }

    /// This object with one more field, unless the value is `None`.
    pub fn with(mut self, key: impl Display, value: impl Into<Option<Self>>) -> Self {
        if let Some(value) = value.into() {
            self.push(format_args!("{}:{value}", Self::text(key)));
        }
        self
    }

    /// Puts a member before the closing bracket.
    fn push(&mut self, member: fmt::Arguments) {
        let closer = self.0.pop();
        let comma = if self.0.len() > 1 { "," } else { "" };
        _ = write!(self.0, "{comma}{member}");
        self.0.extend(closer);
    }
}

impl Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
