//! A proof of a claim, and the way by which a check asks a language for one.

use std::any::Any;
use std::fmt;

use indexmap::IndexSet;

use super::Signature;
use super::input::sample::Point;
use crate::domain::Budget;
use crate::store::Name;

/// Why a claim holds for every input. It displays as its method, and each loop's invariant and variant.
///
/// ```
/// use kleene::imp::Specification;
///
/// let doubling: Specification = "{n >= 0} i := 0; s := 0; while i != n do (i++; s += 2) {s = 2 * n}".parse()?;
/// let verdict = doubling.check();
/// assert!(verdict.proof().unwrap().to_string().contains("invariant s = 2 * i"));
/// # Ok::<(), kleene::syntax::SyntaxError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Proof {
    pub(crate) method: Method,
    pub(crate) steps: Vec<Step>,
    /// What the names stand for that the programs do not have.
    pub(crate) legend: IndexSet<String>,
    pub(crate) outline: Option<String>,
    pub(crate) smt: String,
}

/// Of two that a proof uses, the later one names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Method {
    Identity,
    Enumeration,
    Algebra,
    Unrolling,
    Invariants,
    Variants,
    Alignment,
    Outline,
}

/// What a proof says of one loop, or of two in step.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// What it serves to show, in a proof of several parts.
    pub purpose: Option<String>,
    pub place: String,
    pub invariant: Option<String>,
    pub variant: Option<String>,
    /// The most turns, if it is unrolled.
    pub unrolled: Option<usize>,
}

impl Proof {
    pub(crate) fn new(method: Method) -> Self {
        Self {
            method,
            steps: Vec::new(),
            legend: IndexSet::new(),
            outline: None,
            smt: String::new(),
        }
    }

    /// For a specification, its text with each loop's invariant and variant, which `kleene check --outline`
    /// accepts. There is none if the proof unrolls a loop, runs every input, or needs a value that the
    /// text cannot name.
    pub fn outline(&self) -> Option<&str> {
        self.outline.as_deref()
    }

    /// The proof's obligations in SMT-LIB 2. Each `(check-sat)` must be `unsat`.
    pub fn smt(&self) -> &str {
        &self.smt
    }
}

impl Method {
    /// Its name in JSON, and in a sentence.
    pub fn words(self) -> [&'static str; 2] {
        match self {
            Self::Identity => ["identity", "identity: the two are the same program"],
            Self::Enumeration => ["enumeration", "running every input that matters"],
            Self::Algebra => ["algebra", "algebra"],
            Self::Unrolling => ["unrolling", "unrolling"],
            Self::Invariants => ["invariants", "invariants"],
            Self::Variants => ["variants", "invariants and variants"],
            Self::Alignment => ["alignment", "running the loops in step"],
            Self::Outline => ["outline", "its outline"],
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "proved for every input, by {}", self.method.words()[1])?;
        let mut heading = &None;
        for Step { purpose, place, invariant, variant, unrolled } in &self.steps {
            if let Some(purpose) =
                purpose.as_ref().filter(|_| std::mem::replace(&mut heading, purpose) != purpose)
            {
                write!(f, "\n  to show that {purpose}:")?;
            }
            let margin = if purpose.is_some() { "\n    " } else { "\n  " };
            write!(f, "{margin}{place}")?;
            unrolled.iter().try_for_each(|turns| {
                write!(f, " takes at most {turns} turn{}", if *turns == 1 { "" } else { "s" })
            })?;
            invariant.iter().try_for_each(|p| write!(f, "{margin}  invariant {p}"))?;
            variant.iter().try_for_each(|e| write!(f, "{margin}  variant {e}"))?;
        }
        self.legend.iter().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

/// What a meaning keeps of its program, for a prover that knows the language.
pub(crate) trait Provable: Any + Send + Sync {
    /// An attempt on the budget's fuel, unless the other meanings are not of this language. Its points
    /// are for inputs with the signature `sampled`.
    fn compare(&self, question: Question, budget: Budget, sampled: &Signature)
    -> Option<Attempted>;
}

/// Whether a program is the same as another, wherever an assumption holds.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub other: &'a dyn Any,
    pub assumption: Option<&'a dyn Any>,
    pub sameness: Sameness<'a>,
}

/// The settings of an [`Equivalence`](super::Equivalence) that change its claim.
#[derive(Clone, Copy)]
pub(crate) struct Sameness<'a> {
    pub observed: Option<&'a [Name]>,
    pub refines: bool,
    pub is_partial: bool,
    pub merges_aborts: bool,
}

/// Makes an attempt at one claim.
pub(crate) type Prover<'a> = &'a dyn Fn(Budget, &Signature) -> Attempted;

pub(crate) struct Attempted {
    /// Or else why there is none.
    pub proof: Result<Proof, String>,
    /// An input that the assumption seems to admit.
    pub admitted: Option<Point>,
    /// Inputs that may refute the claim. Only a run can tell.
    pub suspects: Vec<Point>,
    pub enumeration: Option<Enumeration>,
}

/// All the inputs that matter, and the proof that the claim has once each is decided.
pub(crate) struct Enumeration {
    pub points: Box<dyn ExactSizeIterator<Item = Point>>,
    pub proof: Proof,
}

impl Attempted {
    pub fn failed(reason: impl Into<String>) -> Self {
        Self { proof: Err(reason.into()), admitted: None, suspects: Vec::new(), enumeration: None }
    }
}
