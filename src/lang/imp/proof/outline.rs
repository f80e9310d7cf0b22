//! The check of a proof as its author wrote it. Nothing is guessed.

use super::claims::translate;
use super::translation::{Purpose, Translation};
use crate::check::proof::{Attempted, Method, Proof};
use crate::check::run::sampling::Proving;
use crate::check::{Reason, Sampling};
use crate::domain::{Budget, deeper};
use crate::lang::imp::laws::instrument::{Breach, Claim};
use crate::lang::imp::syntax::PhraseMut;
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command, Specification, Verdict};
use crate::logic::hoare::{Annotation, Condition, Conditions, Lemma, Obligation, Program};
use crate::logic::{Attempt, GaveUp, Solver, Symbol, Terms, Valuation};
use crate::store::{Array, State};
use crate::syntax::{Span, SyntaxError};

const LONGEST_ARRAY: usize = 100;

/// The verification conditions of an outline, in the order of the text.
pub(crate) struct Outlined {
    pub conditions: Vec<Verification>,
    pub runs: Runs,
}

/// What runs do, where a condition is refuted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Runs {
    /// One breaks the first condition that is refuted.
    BreakIt,
    /// One breaks something else that is claimed.
    BreakAnother,
    /// All that is claimed is proved in another way, so none reaches a refuting state.
    Never,
    Unknown,
}

impl Verification {
    /// Whether a run that breaks this claim, or else the postcondition, breaks the condition.
    fn is_broken_by(&self, breach: Option<Breach>) -> bool {
        let Some(Breach { claim, span }) = breach else { return self.kind == "exit" };
        let kind = match claim {
            Claim::Entry => "entry",
            Claim::Preserved => "preserved",
            Claim::Bounded | Claim::Decreases => "variant",
            _ => "assertion",
        };
        let overlaps = |(own, other): (Span, Span)| {
            own.range().start < other.range().end && other.range().start < own.range().end
        };
        kind == self.kind && self.span.zip(span).is_some_and(overlaps)
    }
}

impl Outlined {
    /// The first condition that is refuted.
    pub fn refuted(&self) -> Option<(&Verification, &Refutation)> {
        self.conditions.iter().find_map(|one| {
            if let Status::Refuted(how) = &one.status { Some((one, how)) } else { None }
        })
    }
}

/// One verification condition, and how it fared.
pub(crate) struct Verification {
    /// `entry`, `preserved`, `exit`, `variant` or `assertion`.
    pub kind: &'static str,
    pub span: Option<Span>,
    pub claim: String,
    pub status: Status,
}

pub(crate) enum Status {
    Proved,
    Open,
    Refuted(Refutation),
}

/// A state from which the condition breaks.
pub(crate) struct Refutation {
    /// "at the start", or "at the head of the loop at 2:1".
    pub place: String,
    pub state: State,
    /// The numbers of the state that are worth showing, with their values, even if those are 0.
    pub shown: Vec<String>,
    /// The part of an invariant that is false afterwards.
    pub broken: Option<Assertion>,
}

impl Specification {
    /// The conditions of the outline, and the verdict on the claim itself, which has the outline as its
    /// proof if all are proved.
    ///
    /// # Errors
    /// If a loop lacks an invariant, or a variant that it needs.
    pub(crate) fn check_outline(
        &self,
        arithmetic: Arithmetic,
        sampling: Sampling,
    ) -> Result<(Outlined, Verdict), SyntaxError> {
        let mut command = super::claims::inlined(self.command());
        gather(&mut command, self.is_total())?;
        let outline = self.about(command);
        let terms = &mut Terms::new(sampling.budget.fuel(Proving::Required.fuel() / 2));
        let state = |whole: &mut Translation| whole.specify(arithmetic, &outline, Purpose::Outline);
        let checked =
            translate(terms, &outline.phrases(arithmetic), state).and_then(|(mut whole, goals)| {
                let checked = whole.verify(&goals?, &outline);
                checked.map_err(|GaveUp| "the outline is too large for the prover".into())
            });
        let (conditions, proof) = checked.unwrap_or_else(|reason| (Vec::new(), Err(reason)));
        let is_refuted = conditions.iter().any(|one| matches!(one.status, Status::Refuted(_)));
        let prover = |budget: Budget, sampled: &_| match is_refuted {
            // Whether a run reaches a refuting state is whether the annotations are true at all.
            true => outline.attempt(arithmetic, budget, sampled),
            false => Attempted {
                proof: proof.clone(),
                admitted: outline.admitted(arithmetic, budget, sampled),
                ..Attempted::failed("")
            },
        };
        let verdict = outline.check_by(
            arithmetic,
            if is_refuted { sampling.proving(Proving::Briefly) } else { sampling.prove() },
            &prover,
        );
        if let Some(Reason::Refused(error)) = verdict.reason() {
            return Err(error.clone());
        }
        let mut outlined = Outlined { conditions, runs: Runs::Unknown };
        let breach = outline.breach(arithmetic, &verdict);
        outlined.runs = match outlined.refuted() {
            _ if verdict.proof().is_some() => Runs::Never,
            Some((first, _)) if verdict.witness().is_some() && first.is_broken_by(breach) => {
                Runs::BreakIt
            }
            _ if verdict.witness().is_some() => Runs::BreakAnother,
            _ => Runs::Unknown,
        };
        Ok((outlined, verdict))
    }
}

/// Makes sure that each loop has its invariant as a clause: failing one, it is the annotation that ends
/// the body, or else starts it, or else stands just before the loop.
fn gather(c: &mut Command, is_total: bool) -> Result<(), SyntaxError> {
    if let Comm::Sequence(all) = c.form_mut() {
        for k in 1..all.len() {
            if let Comm::Annotation(p) = all[k - 1].form()
                && let Some(p) = adopt(&mut all[k].clone(), None).is_none().then(|| p.clone())
                && adopt(&mut all[k], Some(p)).is_some()
            {
                all[k - 1] = Comm::Skip.into();
            }
        }
    }
    if c.form().loop_body().is_some() {
        let lacks = |what: &str, example: &str| {
            Err(SyntaxError::invalid(
                c.span(),
                format!("the loop has no {what}, and --outline guesses nothing"),
            )
            .help(format!(
                "write `{example}` in the loop's head, or leave out --outline to have one found"
            )))
        };
        let counts =
            matches!(c.form(), Comm::For(i, .., body) if !body.assigned_variables().contains(i));
        let mut own = c.clone();
        if adopt(&mut own, None).is_none() {
            return lacks("invariant", "invariant p");
        } else if is_total
            && !counts
            && c.clauses().is_none_or(|clauses| clauses.variant.is_empty())
        {
            return lacks("variant", "variant e");
        }
        *c = own;
    }
    let commands = PhraseMut::Comm(c)
        .parts()
        .filter_map(|part| if let PhraseMut::Comm(c) = part { Some(c) } else { None });
    Vec::from_iter(commands).into_iter().try_for_each(|inner| deeper(|| gather(inner, is_total)))
}

/// Gives a loop the invariant that it has or that its body has, or else the one `before` it.
fn adopt(looping: &mut Command, before: Option<Assertion>) -> Option<()> {
    let mut clauses = looping.clauses().cloned().unwrap_or_default();
    let body = looping.loop_body_mut()?;
    if clauses.invariants.is_empty() {
        *body = body.without_clauses().clone();
        clauses.invariants.push(
            take(body, |all| all.last_mut())
                .or_else(|| take(body, |all| all.first_mut()))
                .or(before)?,
        );
    }
    looping.set_clauses(clauses);
    Some(())
}

/// Takes out the annotation at one end of a command.
fn take(mut c: &mut Command, end: fn(&mut [Command]) -> Option<&mut Command>) -> Option<Assertion> {
    loop {
        if let Comm::Annotation(p) = c.form() {
            let p = p.clone();
            *c = Comm::Skip.into();
            return Some(p);
        }
        let Comm::Sequence(all) = c.form_mut() else { return None };
        c = end(all)?;
    }
}

type Checked = (Vec<Verification>, Result<Proof, String>);

impl Translation<'_> {
    fn verify(&mut self, goals: &[String], outline: &Specification) -> Attempt<Checked> {
        let program =
            Program::new(self.terms, &[&self.claim.prelude[..], &self.claim.sides[0]].concat())?;
        let (unrolled, mut annotations) =
            (vec![None; program.loops.len()], vec![Annotation::default(); program.loops.len()]);
        let mut conditions = Conditions::new(self.terms, program, unrolled)?;
        let obligations = conditions.obligations(
            self.terms,
            &mut annotations,
            &[(0, self.claim.goals[0])],
            true,
        )?;
        let mut all = indexmap::IndexMap::<Condition, Verification>::new();
        let unvisited =
            conditions.program.loops.iter().map(|looping| (Condition::Entry(looping.number), None));
        let listed: Vec<_> =
            obligations.iter().map(|one| (one.condition, Some(one))).chain(unvisited).collect();
        for (number, (condition, obligation)) in listed.into_iter().enumerate() {
            let sources = conditions.sources(condition);
            let (kind, span) = match condition {
                Condition::Assertion(site) => ("assertion", self.sites[site].span),
                Condition::Goal(_) | Condition::Unrolled(_) => {
                    ("exit", outline.postcondition().span())
                }
                Condition::Entry(_) => ("entry", self.sources[sources[0]].span),
                Condition::Preserved(_) => ("preserved", self.sources[sources[0]].span),
                Condition::Floor(_) | Condition::Descent(_) => {
                    ("variant", self.sources[sources[0]].span)
                }
            };
            let claim = self.claimed(condition, &sources, goals);
            let entry = all.entry(condition).or_insert(Verification {
                kind,
                span,
                claim,
                status: Status::Proved,
            });
            let Some(obligation) =
                obligation.filter(|_| !matches!(entry.status, Status::Refuted(_)))
            else {
                continue;
            };
            let share = self.terms.effort.left() / (2 * (obligations.len() - number).min(4)) as u64;
            if !self
                .terms
                .within(share, |terms| Solver::default().refutes(terms, &obligation.formulas))
            {
                let refutation =
                    self.on(share, |whole| whole.refutation(&mut conditions, obligation));
                entry.status = refutation.map_or(Status::Open, Status::Refuted);
            }
        }
        let mut all: Vec<_> = all.into_values().collect();
        all.sort_by_key(|one| {
            (
                one.kind == "exit",
                one.span.map(|span| {
                    if matches!(one.kind, "preserved" | "variant") {
                        span.range().end
                    } else {
                        span.range().start
                    }
                }),
            )
        });
        let proof = match all.iter().find(|one| !matches!(one.status, Status::Proved)) {
            Some(open) => Err(format!("it was not shown that {}", open.claim)),
            None => {
                let lemma =
                    Lemma { conditions, annotations, goals: vec![0], ends: true, obligations };
                Ok(Proof { method: Method::Outline, ..self.proof(&[lemma], goals, None)? })
            }
        };
        Ok((all, proof))
    }

    /// A small state that breaks an obligation, at the last loop's head on the way there.
    fn refutation(
        &mut self,
        conditions: &mut Conditions,
        obligation: &Obligation,
    ) -> Attempt<Refutation> {
        let model = self.terms.small_model(&obligation.formulas)?;
        let passed = conditions.visits[..obligation.point.visits].iter();
        let visit =
            passed.rev().find(|visit| model.satisfies(self.terms, visit.entry.reach)).cloned();
        let (mut state, mut place) = (model.clone(), "at the start".to_owned());
        let mut symbols: Vec<Symbol> = self.claim.inputs.clone();
        if let Some(visit) = visit {
            let sources = &conditions.program.loops[visit.looping].sources;
            state.assign(self.terms, visit.turn.state.iter())?;
            place = format!("at the head of {}", self.place(sources));
            symbols.extend(self.sources[sources[0]].scope.iter().map(|(_, local)| local));
        } else {
            let mentioned = self.terms.variables(obligation.formulas.iter().copied());
            let matters = |x: &Symbol| mentioned.contains(x) || self.claim.bounds.contains_key(x);
            symbols.retain(matters);
        }
        let mut broken = None;
        if let (Condition::Entry(_) | Condition::Preserved(_), [source]) =
            (obligation.condition, &conditions.sources(obligation.condition)[..])
        {
            for (p, fact) in self.sources[*source].invariant.iter().rev() {
                let said = conditions.say(self.terms, &obligation.point, *fact)?;
                broken = model.satisfies(self.terms, !said).then(|| p.clone()).or(broken);
            }
        }
        symbols.retain(|&x| !self.terms.is_hidden(x));
        let (state, shown) = self.state(&state, &symbols);
        Ok(Refutation { place, state, shown, broken })
    }

    fn state(&self, values: &Valuation, symbols: &[Symbol]) -> (State, Vec<String>) {
        let (mut state, mut shown) = (State::new(), std::collections::BTreeMap::new());
        for (&x, name) in symbols.iter().filter_map(|x| Some((x, self.terms.name(*x)?))) {
            if let Some([lower, upper]) =
                self.claim.bounds.get(&x).map(|bounds| bounds.map(|bound| values.get(bound)))
            {
                let table = values.arrays.get(&x).cloned().unwrap_or_default();
                let indices =
                    (0..LONGEST_ARRAY).map(|k| &lower + k).take_while(|index| *index <= upper);
                state.set_array(name, Array::new(&lower, indices.map(|index| table.get(&index))));
                shown.insert(name, format!("{name} = {}", state.array(name)));
            } else {
                state.set(name, values.get(x));
                shown.insert(name, format!("{name} = {}", values.get(x)));
            }
        }
        (state, shown.into_values().collect())
    }
}
