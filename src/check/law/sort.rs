//! What a metavariable ranges over, and the words that say so in a side condition.

/// The phrases that a metavariable may stand for. The default is all of them.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Sort {
    pub kind: Option<Kind>,
    pub risk: Risk,
    /// It neither uses the store nor jumps.
    pub is_pure: bool,
    /// It has holes, as `$b` has in `$b[x]`.
    pub is_context: bool,
}

/// The form of a phrase, or the type of its value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Numeral,
    Integer,
    Boolean,
    Function,
    Value,
    Command,
}

/// How a phrase may go wrong. Each allows those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Risk {
    None,
    Errors,
    #[default]
    Divergence,
}

impl Sort {
    /// The part of this sort that a word describes, unless the word names a second kind.
    pub fn narrowed(self, word: &str) -> Option<Self> {
        let kind = match word {
            "total" => return Some(Self { risk: Risk::None, is_pure: true, ..self }),
            "terminating" => return Some(Self { risk: self.risk.min(Risk::Errors), ..self }),
            "pure" => return Some(Self { is_pure: true, ..self }),
            "numeral" => Kind::Numeral,
            "integer" => Kind::Integer,
            "boolean" => Kind::Boolean,
            "function" => Kind::Function,
            "value" => Kind::Value,
            "command" => Kind::Command,
            _ => return None,
        };
        self.of_kind(kind)
    }

    /// The part of this sort that is of one kind, unless it is of another. A numeral is an integer.
    pub fn of_kind(self, kind: Kind) -> Option<Self> {
        match (self.kind.unwrap_or(kind), kind) {
            (Kind::Numeral, Kind::Integer) => Some(self),
            (Kind::Integer, Kind::Numeral) => Some(Self { kind: Some(kind), ..self }),
            (known, _) => (known == kind).then_some(Self { kind: Some(kind), ..self }),
        }
    }
}
