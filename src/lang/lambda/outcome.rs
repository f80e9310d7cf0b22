//! What a run gives, and what a check sees.

use std::fmt;
use std::mem::discriminant;
use std::sync::Arc;

use super::code::Code;
use super::graph::{Graph, Node};
use super::{Term, order};
use crate::check::Observation;
use crate::domain::{Bottom, Proof, flat_order};
use crate::store::Name;
use crate::syntax::Span;

/// How a run of a term ends.
///
/// It is not an [`Observation`], since terms with different outcomes can mean the same, and terms
/// that have no normal form can differ. Checks compare [`Behaviour`]s.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The normal form; or, of an evaluation, the abstraction that it ends in.
    Value(Term),
    /// An evaluation reached this free variable, at this place.
    Unbound(Name, Option<Span>),
    /// There is no such term, or none was reached.
    Bottom(Bottom),
}

impl Outcome {
    /// The term that the run ended in, if it did.
    pub fn value(&self) -> Option<&Term> {
        if let Self::Value(term) = self { Some(term) } else { None }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Value(term) => term.fmt(f),
            Self::Unbound(name, Some(span)) => write!(f, "error: {span}: `{name}` is not bound"),
            Self::Unbound(name, None) => write!(f, "error: `{name}` is not bound"),
            Self::Bottom(bottom) => bottom.fmt(f),
        }
    }
}

/// All that a context can find out about a term.
///
/// Under reduction that is its Böhm tree, up to η: its meaning in D∞. Of an evaluation it is only
/// whether it ends. It displays as a term, with `⊥` for a part that is undefined and `…` for one
/// that is unknown or too far to the right.
#[derive(Clone)]
pub struct Behaviour(Observed);

#[derive(Clone)]
enum Observed {
    Tree { graph: Arc<Graph>, code: Arc<Code>, bottom: Option<Bottom> },
    Abstraction { graph: Arc<Graph>, code: Arc<Code> },
    Failure(Failure),
}

/// Why a run gives no term.
#[derive(Clone)]
pub(crate) enum Failure {
    Unbound(Name, Option<Span>),
    Bottom(Bottom),
}

injections!(Failure: Bottom => Bottom);

impl From<Failure> for Outcome {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Unbound(name, span) => Self::Unbound(name, span),
            Failure::Bottom(bottom) => Self::Bottom(bottom),
        }
    }
}

impl From<Failure> for Behaviour {
    fn from(failure: Failure) -> Self {
        Self(Observed::Failure(failure))
    }
}

impl Behaviour {
    const MOST_SHOWN: u64 = 1_000;

    pub(crate) fn abstraction(graph: Graph, code: Arc<Code>) -> Self {
        Self(Observed::Abstraction { graph: Arc::new(graph), code })
    }

    pub(crate) fn tree(graph: Graph, code: Arc<Code>) -> Self {
        let graph = Arc::new(graph.without_empty_abstractions());
        let bottom = match graph.node(0) {
            Node::Bottom => Some(Bottom::proved(Proof::Repetition, "it has no head normal form")),
            _ => graph.limit.map(Bottom::from),
        };
        Self(Observed::Tree { graph, code, bottom })
    }

    /// The behaviour as an outcome to show: a tree stands as a term, with `⊥` and `…` in it.
    pub(crate) fn shown(&self) -> Outcome {
        match &self.0 {
            Observed::Tree { graph, bottom: Some(bottom), .. }
                if matches!(graph.node(0), Node::Bottom | Node::Unknown) =>
            {
                Outcome::Bottom(bottom.clone())
            }
            Observed::Tree { graph, code, .. } | Observed::Abstraction { graph, code } => {
                Outcome::Value(graph.term(code, Self::MOST_SHOWN))
            }
            Observed::Failure(failure) => failure.clone().into(),
        }
    }
}

impl Observation for Behaviour {
    fn refines_to(&self, other: &Self) -> Option<bool> {
        use Observed::Tree;
        match (&self.0, &other.0) {
            (Tree { graph, code, .. }, Tree { graph: above, code: its, .. }) => {
                order::approximates((graph, code), (above, its))
            }
            // A tree and an evaluation are in different domains.
            (Tree { .. }, _) | (_, Tree { .. }) => None,
            (x, y) => flat_order(self.unfinished(), other.unfinished(), || {
                discriminant(x) == discriminant(y)
            }),
        }
    }

    fn unfinished(&self) -> Option<&Bottom> {
        match &self.0 {
            Observed::Tree { bottom, .. } => bottom.as_ref(),
            Observed::Failure(Failure::Bottom(bottom)) => Some(bottom),
            Observed::Abstraction { .. } | Observed::Failure(Failure::Unbound(..)) => None,
        }
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

impl fmt::Display for Behaviour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown().fmt(f)
    }
}

debug_as_display!(quoted Behaviour);
