//! Lists, for every printer.

use std::fmt::{self, Display};

/// Items, shown with a separator between them.
pub(crate) struct Separated<I>(pub I, pub &'static str);

impl<I: IntoIterator<Item: Display> + Clone> Display for Separated<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut items = self.0.clone().into_iter();
        items.next().map_or(Ok(()), |first| write!(f, "{first}"))?;
        items.try_for_each(|item| write!(f, "{}{item}", self.1))
    }
}
