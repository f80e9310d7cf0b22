//! A program's annotations as tests in it, so that a run which breaks one fails with its label.
//!
//! As a test in the program, a claim is a branch like any other, and the guided search heads for
//! its other side.

use std::fmt::Display;

use rustc_hash::FxHashMap;

use crate::domain::deeper;
use crate::lang::imp::build::{assign, fail, if_then_else, newvar, sequence, skip, var};
use crate::lang::imp::domains::ASSUME;
use crate::lang::imp::syntax::clauses::Measure;
use crate::lang::imp::syntax::{Phrase, PhraseMut};
use crate::lang::imp::{Arithmetic, Assertion, Clauses, Comm, Command, Expression};
use crate::store::Name;
use crate::syntax::{Parsed, Span, SyntaxError};

/// The label of the failure that stands for a false postcondition. No text can spell it.
pub(super) const VIOLATION: &str = "(postcondition)";

/// The most components of a variant, and the most nodes that the clauses of loops may add.
const MOST_COMPONENTS: usize = 16;
const MOST_NODES: usize = 2_000_000;

/// What a run may find false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Claim {
    /// `assert p` or `{p}`
    Assertion,
    /// An invariant, when its loop is reached.
    Entry,
    /// An invariant, after a turn.
    Preserved,
    /// That a variant is at least 0 when a turn starts.
    Bounded,
    /// That a turn lowers the variant.
    Decreases,
}

/// A claim, with the place of its assertion or variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Breach {
    pub claim: Claim,
    pub span: Option<Span>,
}

/// A command with its tests, and what the failure of each shows, by its label.
pub(super) struct Instrumented {
    pub command: Command,
    pub breaches: FxHashMap<Name, Breach>,
}

/// `c; if q then skip else fail VIOLATION`, with a test for each claim in c.
pub(super) fn instrument(
    c: &Command,
    q: &Assertion,
    arithmetic: Arithmetic,
) -> Parsed<Instrumented> {
    Phrase::Comm(c).height()?;
    let mut tests =
        Tests { arithmetic, breaches: FxHashMap::default(), nodes: 0, is_atomic: false };
    let mut command = c.clone();
    if c.commands().any(|c| matches!(c.form(), Comm::Assume(_))) || c.makes_claims() {
        tests.rewrite(&mut command)?;
    }
    let last = or_fail(if_then_else(q.clone(), skip(), fail()), &VIOLATION.into());
    let command = sequence([command, last]);
    Ok(Instrumented { command, breaches: tests.breaches })
}

/// `catchin c with fail label`
fn or_fail(c: Command, label: &Name) -> Command {
    Comm::Catch(None, c, Comm::Fail(Some(label.clone())).into()).into()
}

fn steps(commands: impl IntoIterator<Item = Command>) -> Command {
    Comm::Sequence(commands.into_iter().collect()).into()
}

struct Tests {
    arithmetic: Arithmetic,
    breaches: FxHashMap<Name, Breach>,
    nodes: usize,
    /// Whether the command in hand is in a critical region.
    is_atomic: bool,
}

/// The tests of one loop.
struct Turn {
    entry: Command,
    /// The variant's components, as hidden variables, and the command that sets and tests them.
    before: (Vec<Name>, Command),
    after: Command,
}

impl Turn {
    /// `c`, between the test before a turn and what `when` makes of those after it.
    fn around(&self, c: Command, when: impl FnOnce(Command) -> Command) -> Command {
        let (names, start) = &self.before;
        declaring(names, steps([start.clone(), c, when(self.after.clone())]))
    }
}

fn declaring(names: &[Name], c: Command) -> Command {
    names.iter().fold(c, |c, x| newvar(x, 0, c))
}

impl Tests {
    fn rewrite(&mut self, c: &mut Command) -> Parsed<()> {
        let (clauses, outer) = (c.clauses().cloned(), self.is_atomic);
        self.is_atomic |= matches!(c.form(), Comm::Critical(_) | Comm::Await(..));
        for part in PhraseMut::Comm(c).parts() {
            if let PhraseMut::Comm(inner) = part {
                deeper(|| self.rewrite(inner))?;
            }
        }
        self.is_atomic = outer;
        *c = match (c.form(), clauses) {
            (_, Some(clauses)) => self.looping(c.clone(), &clauses)?,
            (Comm::Annotated(_, body), _) => body.clone(),
            (Comm::Assume(p), _) => self.test(p, &ASSUME.into())?,
            (Comm::Assert(p) | Comm::Annotation(p), _) => self.claim(Claim::Assertion, p)?,
            _ => return Ok(()),
        };
        Ok(())
    }

    fn looping(&mut self, mut whole: Command, clauses: &Clauses) -> Parsed<Command> {
        let turn = self.turn(clauses, whole.span())?;
        let mut entry = turn.entry.clone();
        match whole.form_mut() {
            Comm::While(_, c) => *c = turn.around(c.clone(), |tests| tests),
            Comm::Repeat(c, b) => {
                *c = turn.around(c.clone(), |tests| if_then_else(b.clone(), skip(), tests));
            }
            // The counter is one more at the next test.
            Comm::For(i, first, _, c) => {
                entry = newvar(&*i, first.clone(), entry);
                *c = turn.around(c.clone(), |tests| newvar(&*i, var(&*i) + 1, tests));
            }
            Comm::Repetition(arms) => {
                self.nodes += (arms.len() - 1) * (turn.before.1.size() + turn.after.size());
                arms.iter_mut().for_each(|(_, c)| *c = turn.around(c.clone(), |tests| tests));
            }
            _ => {}
        }
        if self.nodes > MOST_NODES {
            return Err(SyntaxError::invalid(whole.span(), "these clauses are too large to check"));
        }
        Ok(steps([entry, whole]))
    }

    fn turn(
        &mut self,
        Clauses { invariants, variant }: &Clauses,
        place: Option<Span>,
    ) -> Parsed<Turn> {
        let mut each =
            |claim| invariants.iter().map(|p| self.claim(claim, p)).collect::<Parsed<Vec<_>>>();
        let (entry, mut after) = (steps(each(Claim::Entry)?), each(Claim::Preserved)?);
        let Some(first) = variant.first() else {
            return Ok(Turn { entry, before: (Vec::new(), skip()), after: steps(after) });
        };
        if variant.len() > MOST_COMPONENTS {
            return Err(SyntaxError::invalid(place, "a variant may have at most 16 components"));
        }
        let [old, new] = ["before", "after"].map(|when| {
            Vec::from_iter((0..variant.len()).map(|k| Name::from(format!("variant.{when}.{k}"))))
        });
        let counts = |x: &Name| var(x).at_least(0);
        let bounded = old.iter().map(counts).reduce(Assertion::or);
        let lower = old.iter().zip(&new).rfold(None, |later: Option<Assertion>, (old, new)| {
            let falls = counts(old).and(var(new).less_than(var(old)));
            let stays = var(new).at_most(var(old)).or(var(new).less_than(0));
            Some(later.into_iter().fold(falls, |falls, later| falls.or(stays.clone().and(later))))
        });
        let span = first.cases.first().map_or(first.otherwise.span(), |(p, _)| p.span());
        let text = Vec::from_iter(variant.iter().map(Measure::to_string)).join(", ");
        let mut measured = |claim, names: &[Name], p: Option<Assertion>| {
            let label = self.label(Breach { claim, span }, &text);
            let sets = names.iter().zip(variant).map(|(x, measure)| evaluating(x, measure));
            or_fail(steps(sets.chain(p.map(|p| if_then_else(p, skip(), fail())))), &label)
        };
        let start = measured(Claim::Bounded, &old, bounded);
        after.push(declaring(&new, measured(Claim::Decreases, &new, lower)));
        Ok(Turn { entry, before: (old, start), after: steps(after) })
    }

    fn claim(&mut self, claim: Claim, p: &Assertion) -> Parsed<Command> {
        let label = self.label(Breach { claim, span: p.span() }, p);
        self.test(p, &label)
    }

    /// `if p then skip else fail label`, which also fails so where p aborts.
    fn test(&self, p: &Assertion, label: &Name) -> Parsed<Command> {
        let mut operators = Phrase::Bool(p).walk().filter_map(|(part, _)| part.operator());
        if !operators.any(|operator| self.arithmetic.may_abort(operator)) {
            Ok(if_then_else(p.clone(), skip(), Comm::Fail(Some(label.clone())).into()))
        } else if self.is_atomic {
            let rule = "an assertion that may abort cannot be checked inside `crit` or `await`";
            Err(SyntaxError::invalid(p.span(), rule))
        } else {
            Ok(or_fail(if_then_else(p.clone(), skip(), fail()), label))
        }
    }

    /// A label that says what is broken. It is in brackets, so no handler takes it.
    fn label(&mut self, breach: Breach, text: impl Display) -> Name {
        let (noun, fault) = match breach.claim {
            Claim::Assertion => ("assertion", "is false"),
            Claim::Entry => ("invariant", "is false on entry"),
            Claim::Preserved => ("invariant", "is false after a turn"),
            Claim::Bounded => ("variant", "is not at least 0 when a turn starts"),
            Claim::Decreases => ("variant", "is no less after a turn"),
        };
        let text = Some(format!(" `{text}`")).filter(|text| text.len() <= 63).unwrap_or_default();
        let place = breach.span.map(|span| format!(" at {span}")).unwrap_or_default();
        let label = Name::from(format!("(the {noun}{text}{place} {fault})"));
        self.breaches.insert(label.clone(), breach);
        label
    }
}

/// `x := measure`. Of the cases, the first that holds is taken, and nothing after it is evaluated.
fn evaluating(x: &Name, Measure { cases, otherwise }: &Measure) -> Command {
    let set = |e: &Expression| assign(x, e.clone());
    cases.iter().rfold(set(otherwise), |rest, (p, e)| if_then_else(p.clone(), set(e), rest))
}
