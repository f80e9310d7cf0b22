//! The exit codes.

use anstyle::Style;

use super::layout;
use crate::check::Answer;

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Exit {
    Yes = 0,
    No = 1,
    Refused = 2,
    Unknown = 3,
    Diverges = 4,
}

impl Exit {
    /// The code of several answers together: the lowest that is not 0.
    pub fn gravest(exits: impl IntoIterator<Item = Self>) -> Self {
        exits.into_iter().filter(|&exit| exit != Self::Yes).min().unwrap_or(Self::Yes)
    }

    pub fn style(self) -> Style {
        match self {
            Self::Yes => layout::GOOD,
            Self::No | Self::Refused => layout::BAD,
            Self::Unknown => layout::DOUBTFUL,
            Self::Diverges => layout::ENDLESS,
        }
    }
}

impl From<Answer> for Exit {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Agree => Self::Yes,
            Answer::Differ => Self::No,
            Answer::Inconclusive => Self::Unknown,
        }
    }
}
