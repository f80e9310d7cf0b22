//! Proofs about programs, by invariants and variants.
//!
//! A language translates what it wants proved into a [`Claim`]. `search` guesses annotations, and for two
//! programs an alignment of their loops; nothing there is trusted. A proof rests on `product`, which
//! makes two programs one, on `conditions`, which says what the annotations oblige, on [`Lemma::new`],
//! which has each obligation refuted, and on [`prove`], which sees that the lemmas cover the claim.

mod conditions;
mod product;
mod program;
mod search;

pub(crate) use conditions::{Condition, Conditions, Obligation};
pub(crate) use product::Pairing;
pub(crate) use program::{Annotation, Block, Claim, Loop, Measure, Program, Statement, statements};

use super::{Attempt, GaveUp, Solver, Terms, Valuation};

/// A part of a claim, proved with one alignment of its loops.
pub(crate) struct Lemma {
    pub conditions: Conditions,
    pub annotations: Vec<Annotation>,
    /// The numbers of the goals that it proves.
    pub goals: Vec<usize>,
    /// Whether it proves that the loops end which must.
    pub ends: bool,
    pub obligations: Vec<Obligation>,
}

impl Lemma {
    /// The lemma, if all its obligations are refuted.
    fn new(terms: &mut Terms, claim: &Claim, sketch: Sketch) -> Attempt<Self> {
        let Sketch { program, unrolled, mut annotations, goals, ends } = sketch;
        let is_plain =
            |looping: &Loop| looping.given.variant.is_empty() && looping.given.invariant.is_empty();
        if program
            .loops
            .iter()
            .zip(&unrolled)
            .any(|(looping, turns)| turns.is_some() && !is_plain(looping))
        {
            return Err(GaveUp);
        }
        let mut conditions = Conditions::new(terms, program, unrolled)?;
        let numbered: Vec<_> = goals.iter().map(|&number| (number, claim.goals[number])).collect();
        let obligations = conditions.obligations(terms, &mut annotations, &numbered, ends)?;
        let is_proved = obligations
            .iter()
            .all(|obligation| Solver::default().refutes(terms, &obligation.formulas));
        is_proved
            .then_some(Self { conditions, annotations, goals, ends, obligations })
            .ok_or(GaveUp)
    }
}

/// What the search proposes as a lemma.
struct Sketch {
    program: Program,
    unrolled: Vec<Option<usize>>,
    annotations: Vec<Annotation>,
    goals: Vec<usize>,
    ends: bool,
}

/// Why there is no proof.
#[derive(Default)]
pub(crate) struct Unproved {
    /// The condition that was left open, and the sources of its loop if it has one. With none, the fuel
    /// ran out before any was tried.
    pub open: Option<(Condition, Vec<usize>)>,
    /// First states that may refute the claim.
    pub suspects: Vec<Valuation>,
}

/// Lemmas that together prove every goal and assertion, and that the loops end which must.
pub(crate) fn prove(terms: &mut Terms, claim: &Claim) -> Result<Vec<Lemma>, Unproved> {
    let mut unproved = Unproved::default();
    let covers = |lemmas: &Vec<Lemma>| {
        let is_proved = |goal| lemmas.iter().any(|lemma| lemma.goals.contains(&goal));
        (0..claim.goals.len()).all(is_proved) && lemmas.iter().any(|lemma| lemma.ends)
    };
    search::lemmas(terms, claim, &mut unproved).ok().filter(covers).ok_or(unproved)
}
