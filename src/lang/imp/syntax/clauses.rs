//! What a loop's author says of it: invariants and a variant (Reynolds §3.4 and §3.5).

use super::ast::{Assertion, Comm, Command, Expression};

/// The `invariant` and `variant` clauses of a loop. They have no part in its meaning.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clauses {
    /// Each holds at every test, and for `repeat` at the start of every turn.
    pub(crate) invariants: Vec<Assertion>,
    /// A tuple, which is empty where there is no variant. When a turn starts, some component is at
    /// least 0. When it ends, one that was at least 0 is less, and each before that one is no
    /// greater than it was or is negative.
    pub(crate) variant: Vec<Measure>,
}

/// A component of a variant: `if p then e else if q then f else g`, or just `g`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Measure {
    pub cases: Vec<(Assertion, Expression)>,
    pub otherwise: Expression,
}

impl From<Expression> for Measure {
    fn from(otherwise: Expression) -> Self {
        Self { cases: Vec::new(), otherwise }
    }
}

impl Clauses {
    /// The body of a loop that has these clauses.
    pub(crate) fn around(self, body: Command) -> Command {
        let span = body.span();
        if self == Self::default() {
            body
        } else {
            Command::new(Comm::Annotated(self, body)).at(span)
        }
    }
}

impl Comm {
    /// The body of a loop, and for `do … od` that of its first arm.
    pub(crate) fn loop_body(&self) -> Option<&Command> {
        match self {
            Self::While(_, c) | Self::Repeat(c, _) | Self::For(.., c) => Some(c),
            Self::Repetition(arms) => arms.first().map(|(_, c)| c),
            _ => None,
        }
    }

    /// The clauses of a loop that has any.
    pub(crate) fn clauses(&self) -> Option<&Clauses> {
        if let Self::Annotated(clauses, _) = self.loop_body()?.form() {
            Some(clauses)
        } else {
            None
        }
    }
}

impl Command {
    /// The clauses of a loop that has any.
    pub(crate) fn clauses(&self) -> Option<&Clauses> {
        self.form().clauses()
    }

    /// Whether it has an `assert`, an annotation or a clause.
    pub(crate) fn makes_claims(&self) -> bool {
        self.commands().any(|c| {
            matches!(c.form(), Comm::Assert(_) | Comm::Annotation(_) | Comm::Annotated(..))
        })
    }

    /// The command without its annotations and clauses, which has the same meaning.
    pub(crate) fn erased(mut self) -> Self {
        fn erase(c: &mut Command) {
            *c = c.without_clauses().clone();
            match c.form_mut() {
                Comm::Sequence(all) => all.retain(|c| !matches!(c.form(), Comm::Annotation(_))),
                form @ Comm::Annotation(_) => *form = Comm::Skip,
                _ => {}
            }
            for part in super::PhraseMut::Comm(c).parts() {
                if let super::PhraseMut::Comm(c) = part {
                    crate::domain::deeper(|| erase(c));
                }
            }
        }
        if self.makes_claims() {
            erase(&mut self);
        }
        self
    }

    /// A body without the clauses of its loop.
    pub(crate) fn without_clauses(&self) -> &Self {
        let mut body = self;
        while let Comm::Annotated(_, inner) = body.form() {
            body = inner;
        }
        body
    }
}
