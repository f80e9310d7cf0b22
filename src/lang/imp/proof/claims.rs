//! What an equivalence and a specification claim, and the attempt to prove that.

use std::any::Any;

use super::translation::{
    ASSUMED, BOTTOM, COUNTERS, Demands, EVENTS, Fate, Purpose, STATUS, Translation,
};
use crate::check::Signature;
use crate::check::input::sample::Point;
use crate::check::proof::{Attempted, Method, Proof, Provable, Question, Sameness};
use crate::domain::Budget;
use crate::lang::imp::semantics::inlining::Aim;
use crate::lang::imp::syntax::{Part, Phrase, signature, well_formed};
use crate::lang::imp::{Arithmetic, Assertion, Comm, Command, Specification};
use crate::logic::hoare::{self, Condition, Statement};
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Symbol, Terms};
use crate::store::{Int, Name};
use crate::syntax::{Problem, Span};

/// The nodes past which a claim is left alone.
const LARGEST: usize = 50_000;

/// A phrase under its rules, as a meaning keeps it for the prover.
pub(crate) struct Subject(pub Arithmetic, pub Part);

/// The words for each goal of a claim.
pub(super) type Goals = Vec<String>;

impl Provable for Subject {
    fn compare(
        &self,
        question: Question,
        budget: Budget,
        sampled: &Signature,
    ) -> Option<Attempted> {
        let own = <dyn Any>::downcast_ref::<Self>;
        let assumption = match question.assumption.map(own) {
            Some(Some(Self(arithmetic, Part::Bool(p)))) => Some((*arithmetic, p)),
            Some(_) => return None,
            None => None,
        };
        let (this, other) = (&self.inlined(), &own(question.other)?.inlined());
        let mut phrases: Vec<_> =
            [this, other].map(|Self(arithmetic, part)| (*arithmetic, part.phrase())).into();
        phrases.extend(assumption.map(|(arithmetic, p)| (arithmetic, Phrase::Bool(p))));
        let mut attempted = attempt(&phrases, budget, sampled, None, |whole| {
            whole.assume(assumption)?;
            let goals = match (&this.1, &other.1) {
                (Part::Comm(c), Part::Comm(d)) if self.0 == other.0 && c == d => Vec::new(),
                (Part::Comm(c), Part::Comm(d)) => {
                    whole.compare([(self.0, c), (other.0, d)], question.sameness)?
                }
                (Part::Bool(p), Part::Bool(q)) => {
                    let (p, q) = (whole.holds(self.0, p)?, whole.holds(other.0, q)?);
                    whole.claim.goals.push(whole.terms.cases(p, q, !q));
                    vec!["the two assertions agree".into()]
                }
                _ => return Err(GaveUp),
            };
            Ok(goals)
        });
        if let (Ok(proof), Part::Comm(c), Part::Comm(d)) = (&mut attempted.proof, &this.1, &other.1)
            && self.0 == other.0
            && c == d
        {
            *proof = Proof { smt: std::mem::take(&mut proof.smt), ..Proof::new(Method::Identity) };
        }
        Some(attempted)
    }
}

/// The command with copies for its calls. One that cannot have them stays, and is refused in its place.
pub(super) fn inlined(c: &Command) -> Command {
    c.inlined(Aim::Proof(LARGEST as u64)).unwrap_or_else(|_| c.clone())
}

/// What keeps [`inlined`] from removing the procedures of a command, and where.
pub(super) fn obstacle(c: &Command) -> (&'static str, Option<Span>) {
    let error = c.inlined(Aim::Proof(LARGEST as u64)).err();
    match error.as_ref().map(|error| (error.problem(), error.span())) {
        Some((Problem::Unsupported { construct }, span)) => (construct, span),
        _ => ("the procedures", c.span()),
    }
}

impl Subject {
    fn inlined(&self) -> Self {
        Self(
            self.0,
            if let Part::Comm(c) = &self.1 { Part::Comm(inlined(c)) } else { self.1.clone() },
        )
    }
}

impl Specification {
    pub(super) fn phrases(&self, arithmetic: Arithmetic) -> [(Arithmetic, Phrase<'_>); 3] {
        [
            Phrase::Bool(self.precondition()),
            Phrase::Comm(self.command()),
            Phrase::Bool(self.postcondition()),
        ]
        .map(|phrase| (arithmetic, phrase))
    }

    /// The same claim, about another command.
    pub(super) fn about(&self, command: Command) -> Self {
        let build = if self.is_total() { Self::total } else { Self::partial };
        build(self.precondition().clone(), command, self.postcondition().clone())
    }

    /// An input that the precondition admits.
    pub(super) fn admitted(
        &self,
        arithmetic: Arithmetic,
        budget: Budget,
        sampled: &Signature,
    ) -> Option<Point> {
        let (terms, p) = (&mut Terms::new(budget), self.precondition());
        let state =
            |whole: &mut Translation| whole.assume(Some((arithmetic, p))).map(|()| Goals::new());
        translate(terms, &self.phrases(arithmetic), state)
            .ok()?
            .0
            .admitted(sampled, budget.fuel_limit() / 16)
    }

    /// An attempt to prove it, with annotations of its own finding.
    pub(crate) fn attempt(
        &self,
        arithmetic: Arithmetic,
        budget: Budget,
        sampled: &Signature,
    ) -> Attempted {
        let plain = self.about(inlined(self.command()));
        attempt(&plain.phrases(arithmetic), budget, sampled, Some(&plain), |whole| {
            whole.specify(arithmetic, &plain, Purpose::Specification)
        })
    }
}

/// Translates a claim, or says why it cannot be.
pub(super) fn translate<'a>(
    terms: &'a mut Terms,
    phrases: &[(Arithmetic, Phrase)],
    state: impl FnOnce(&mut Translation) -> Attempt<Goals>,
) -> Result<(Translation<'a>, Result<Goals, String>), String> {
    const TOO_LARGE: &str = "the claim is too large for the prover";
    let bare: Vec<_> = phrases.iter().map(|(_, phrase)| *phrase).collect();
    let nodes = || bare.iter().flat_map(|phrase| phrase.walk());
    if !phrases.iter().all(|(arithmetic, _)| arithmetic.is_unbounded()) {
        return Err("the prover knows only unbounded integers".into());
    } else if nodes().nth(LARGEST).is_some() {
        return Err(TOO_LARGE.into());
    } else if nodes()
        .flat_map(|(phrase, _)| phrase.names())
        .any(|(x, _)| x.as_str().starts_with('('))
    {
        return Err("the prover keeps names that start with a bracket for itself".into());
    }
    well_formed(&bare).map_err(|error| error.to_string())?;
    let mut whole = Translation::new(terms, &bare).map_err(|GaveUp| TOO_LARGE)?;
    let stated =
        state(&mut whole).map_err(|GaveUp| whole.obstacle.take().unwrap_or(TOO_LARGE.into()));
    Ok((whole, stated))
}

fn attempt(
    phrases: &[(Arithmetic, Phrase)],
    budget: Budget,
    sampled: &Signature,
    specification: Option<&Specification>,
    state: impl FnOnce(&mut Translation) -> Attempt<Goals>,
) -> Attempted {
    let terms = &mut Terms::new(budget);
    let (mut whole, stated) = match translate(terms, phrases, state) {
        Ok(translated) => translated,
        Err(reason) => return Attempted::failed(reason),
    };
    let (mut attempted, mut suspects, share) =
        (Attempted::failed(String::new()), Vec::new(), budget.fuel_limit() / 16);
    let assumed = whole.assumed();
    attempted.admitted = whole.admitted(sampled, share);
    let signatures: Vec<_> =
        phrases.iter().map(|&(arithmetic, phrase)| signature(phrase, arithmetic)).collect();
    let is_read = |x: &Name| signatures.iter().any(|one| one.reads(x));
    let is_deterministic = phrases
        .iter()
        .all(|(_, phrase)| !matches!(phrase, Phrase::Comm(c) if !c.is_deterministic()));
    attempted.enumeration = whole
        .on(share, |whole| whole.enumeration(assumed, sampled, &is_read, is_deterministic))
        .ok();
    attempted.proof = stated.and_then(|goals| {
        let (claim, fuel) = (&whole.claim, whole.terms.effort.left().saturating_sub(share));
        let lemmas =
            whole.terms.within(fuel, |terms| hoare::prove(terms, claim)).map_err(|unproved| {
                suspects = unproved.suspects;
                match unproved.open {
                    None => "the prover's fuel ran out".into(),
                    Some((Condition::Descent(_), sources)) => {
                        format!("no variant was shown for {}", whole.place(&sources))
                    }
                    Some((Condition::Preserved(_), sources)) if sources.len() == 1 => {
                        format!("the invariant of {} was not shown to hold", whole.place(&sources))
                    }
                    Some((condition, sources)) => {
                        let how = if whole.sources.is_empty() {
                            "it was not shown"
                        } else {
                            "no invariant was found to show"
                        };
                        format!("{how} that {}", whole.claimed(condition, &sources, &goals))
                    }
                }
            })?;
        whole
            .proof(&lemmas, &goals, specification)
            .map_err(|GaveUp| "the invariants that were found cannot be written down".into())
    });
    attempted.suspects = suspects.iter().filter_map(|state| whole.point(sampled, state)).collect();
    attempted
}

impl Translation<'_> {
    /// Does some work on at most so much of the fuel.
    pub(super) fn on<T>(&mut self, fuel: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.terms.effort.narrow(fuel);
        let result = work(self);
        self.terms.effort.restore(outer);
        result
    }

    /// All that the prelude assumes.
    fn assumed(&mut self) -> Formula {
        let all = self
            .claim
            .prelude
            .iter()
            .filter_map(|one| if let Statement::Assume(p) = one { Some(*p) } else { None });
        self.terms.and(all)
    }

    /// An input that the assumption admits.
    pub(super) fn admitted(&mut self, sampled: &Signature, fuel: u64) -> Option<Point> {
        let assumed = self.assumed();
        let model = self.terms.within(fuel, |terms| terms.small_model(&[assumed]));
        self.point(sampled, &model.ok()?)
    }

    fn assume(&mut self, assumption: Option<(Arithmetic, &Assertion)>) -> Attempt<()> {
        let assumed =
            assumption.map_or(Ok(Formula::TRUE), |(arithmetic, p)| self.holds(arithmetic, p))?;
        self.claim.prelude.push(Statement::Assume(assumed));
        Ok(())
    }

    pub(super) fn specify(
        &mut self,
        arithmetic: Arithmetic,
        specification: &Specification,
        purpose: Purpose,
    ) -> Attempt<Goals> {
        let fate = if specification.is_total() { Fate::Forbidden } else { Fate::Excused };
        let parts =
            (specification.precondition(), specification.command(), specification.postcondition());
        self.triple(
            arithmetic,
            parts,
            Demands { purpose, abort: fate, bottom: fate, counts_events: false },
        )
    }

    pub(super) fn triple(
        &mut self,
        arithmetic: Arithmetic,
        (p, c, q): (&Assertion, &Command, &Assertion),
        demands: Demands,
    ) -> Attempt<Goals> {
        self.assume(Some((arithmetic, p)))?;
        let block = self.side(arithmetic, demands).command(c)?;
        self.claim.sides.push(block);
        self.claim.goals = vec![self.holds(arithmetic, q)?];
        Ok(vec!["the postcondition holds".into()])
    }

    /// A variable of the second side, which starts as x does.
    fn copy(&mut self, x: Symbol) -> Attempt<Symbol> {
        let copy = self.terms.another(x)?;
        self.claim.prelude.push(Statement::Assign(vec![(copy, Polynomial::symbol(x))]));
        self.second.insert(copy, Some(x));
        Ok(copy)
    }

    /// The second side runs on copies of what either may assign.
    fn compare(
        &mut self,
        sides: [(Arithmetic, &Command); 2],
        sameness: Sameness,
    ) -> Attempt<Goals> {
        let has = |is_it: fn(&Comm) -> bool| {
            sides.iter().any(|(_, c)| c.commands().any(|c| is_it(c.form())))
        };
        let (reads, chooses) =
            (has(|c| matches!(c, Comm::Read(_))), sides.iter().any(|(_, c)| !c.is_deterministic()));
        let counts_events = reads || has(|c| matches!(c, Comm::Write(_)));
        // ⊥ after a read, a write or a choice leaves something to compare, so there equality is proved.
        let is_partial = sameness.is_partial && !reads && !chooses;
        let is_excused = [is_partial || sameness.refines && !counts_events && !chooses, is_partial];
        let assigned = &sides[0].1.assigned_variables() | &sides[1].1.assigned_variables();
        let mut twins = indexmap::IndexMap::<Name, [Symbol; 2]>::new();
        let moves_bounds = has(|c| matches!(c, Comm::AssignArray(..)));
        for ((name, _), x) in self.globals.clone() {
            if assigned.contains(&name) || COUNTERS.contains(&name.as_str()) {
                let copy = self.copy(x)?;
                if let Some(mut bounds) = self.claim.bounds.get(&x).copied() {
                    if moves_bounds {
                        bounds = [self.copy(bounds[0])?, self.copy(bounds[1])?];
                    }
                    self.claim.bounds.insert(copy, bounds);
                }
                twins.insert(name, [x, copy]);
            }
        }
        let mut stops = 0;
        for (number, (arithmetic, command)) in sides.into_iter().enumerate() {
            let bottom = if is_excused[number] { Fate::Excused } else { Fate::Recorded };
            let mut side = self.side(
                arithmetic,
                Demands {
                    purpose: Purpose::Comparison,
                    abort: Fate::Recorded,
                    bottom,
                    counts_events,
                },
            );
            side.copies.extend(twins.values().filter(|_| number == 1).map(|&[x, copy]| (x, copy)));
            let block = side.command(command)?;
            stops += side.stops;
            self.claim.sides.push(block);
        }
        let status = twins[STATUS]
            .map(|x| if stops == 0 { Polynomial::default() } else { Polynomial::symbol(x) });
        let is = |terms: &mut Terms, code: i64| {
            status.each_ref().map(|status| terms.equal(status, &Int::from(code).into()))
        };
        let ([is_bottom, other_is], [runs, other_runs]) =
            (is(self.terms, BOTTOM), is(self.terms, 0));
        let alike = [
            self.terms.cases(is_bottom, other_is, !other_is),
            self.terms.cases(runs, other_runs, !other_runs),
        ];
        let [is_left_out, _] = is(self.terms, ASSUMED);
        let (end_alike, has_state) = match sameness.merges_aborts {
            true => (self.terms.and(alike), runs),
            false => {
                (self.terms.equal(&status[0], &status[1]), !self.terms.or([is_bottom, is_left_out]))
            }
        };
        let mut goals = vec![("both end in the same way".to_owned(), end_alike)];
        for (name, &pair) in &twins {
            let mut parts = vec![self.same(pair)?];
            if let [Some(&own), Some(&other)] = pair.map(|x| self.claim.bounds.get(&x)) {
                parts.extend([self.same([own[0], other[0]])?, self.same([own[1], other[1]])?]);
            }
            let same = self.terms.and(parts);
            self.claim.hints.push(same);
            if name.as_str() == EVENTS && counts_events {
                self.claim.in_step.push(same);
                goals.push(("both read and write the same".into(), same));
            } else if assigned.contains(name)
                && sameness.observed.is_none_or(|observed| observed.contains(name))
            {
                goals.push((format!("{name} ends the same"), self.terms.implies(has_state, same)));
            }
        }
        let locals: Vec<_> = self
            .claim
            .bounds
            .keys()
            .copied()
            .filter(|x| !self.claim.inputs.contains(x))
            .take(12)
            .collect();
        for (&x, &y) in locals.iter().flat_map(|x| locals.iter().map(move |y| (x, y))) {
            if !self.second.contains_key(&x) && self.second.get(&y) == Some(&None) {
                let hint = self.same([x, y])?;
                self.claim.hints.push(hint);
            }
        }
        let (words, formulas) =
            goals.into_iter().filter(|(_, goal)| *goal != Formula::TRUE).unzip();
        self.claim.goals = formulas;
        Ok(words)
    }
}
