//! A proof as people read it: its method, each loop's invariant and variant, and the annotated program.

use super::spelling::Speller;
use super::translation::{Source, Translation};
use crate::check::proof::{Method, Proof, Step};
use crate::domain::deeper;
use crate::lang::imp::build::{newvar, truth, var};
use crate::lang::imp::syntax::clauses::Clauses;
use crate::lang::imp::syntax::{PhraseMut, Use};
use crate::lang::imp::{Assertion, Comm, Command, Expression, Specification};
use crate::logic::hoare::{Condition, Lemma, Loop, Pairing};
use crate::logic::{Attempt, Symbol};
use crate::store::Name;
use crate::syntax::Separated;

impl Translation<'_> {
    /// "the loop at 2:1", with its program if there are two.
    pub fn place(&self, sources: &[usize]) -> String {
        match Vec::from_iter(sources.iter().map(|&number| &self.sources[number]))[..] {
            [one] if self.claim.sides.len() == 1 => format!("the loop{}", super::at(one.span)),
            [one] => format!(
                "the {} program's loop{}",
                ["first", "second"][one.side],
                super::at(one.span)
            ),
            [Source { span: Some(left), .. }, Source { span: Some(right), .. }] => {
                format!("the loops at {left} and {right}")
            }
            _ => "two loops".into(),
        }
    }

    /// What a condition claims. `goals` has the words for those.
    pub fn claimed(&self, condition: Condition, sources: &[usize], goals: &[String]) -> String {
        let place = self.place(sources);
        match condition {
            Condition::Entry(_) => format!("the invariant of {place} holds on entry"),
            Condition::Preserved(_) => format!("a turn of {place} keeps its invariant"),
            Condition::Floor(_) => {
                format!("the variant of {place} is at least 0 when a turn starts")
            }
            Condition::Descent(_) => format!("a turn of {place} lowers its variant"),
            Condition::Unrolled(_) => format!("{place} takes no more turns"),
            Condition::Assertion(site) => {
                format!("{}{}", self.sites[site].claim, super::at(self.sites[site].span))
            }
            Condition::Goal(goal) => goals[goal].clone(),
        }
    }

    /// The proof that some lemmas make. That of a specification has the annotated program too, if the
    /// text can spell all that it needs.
    pub fn proof(
        &self,
        lemmas: &[Lemma],
        goals: &[String],
        specification: Option<&Specification>,
    ) -> Attempt<Proof> {
        let loops = || lemmas.iter().flat_map(|lemma| &lemma.conditions.program.loops);
        let ghosts =
            loops().flat_map(|looping| &looping.ghosts).map(|(&x, &ghost)| (ghost, x)).collect();
        let (mut speller, mut proof) = (Speller::new(self, ghosts), Proof::new(Method::Algebra));
        let (mut problems, mut outline) = (
            Vec::new(),
            Outline { loops: vec![Default::default(); self.sources.len()], is_whole: true },
        );
        for Lemma { conditions, annotations, obligations, goals: proved, .. } in lemmas {
            let mut loops: Vec<_> = conditions.program.loops.iter().collect();
            loops.sort_by_key(|looping| (looping.sources.len() == 1, looping.sources.clone()));
            for looping in loops {
                let (annotation, mut place) =
                    (&annotations[looping.number], self.place(&looping.sources));
                let facts = annotation.invariant.iter().filter(|fact| {
                    looping.pairing.is_some() || !looping.given.invariant.contains(fact)
                });
                speller.used.clear();
                let facts: Vec<_> = facts.flat_map(|&fact| self.terms.conjuncts(fact)).collect();
                let found =
                    (!facts.is_empty()).then(|| speller.connected(&facts, false)).transpose()?;
                let variant = annotation
                    .variant
                    .iter()
                    .map(|one| speller.measure(one))
                    .collect::<Attempt<Vec<_>>>()?;
                let given =
                    self.sources[looping.sources[0]].invariant.iter().map(|(p, _)| p.clone());
                let is_visited =
                    conditions.visits.iter().any(|visit| visit.looping == looping.number);
                let unrolled = conditions.unrolled[looping.number];
                let invariant =
                    given.chain(found).reduce(Assertion::and).unwrap_or_else(|| truth(is_visited));
                outline.is_whole &= unrolled.is_none();
                outline.add(
                    self,
                    &mut speller,
                    looping,
                    Clauses { invariants: vec![invariant.clone()], variant: variant.clone() },
                );
                proof.legend.extend(legend(self, &mut speller));
                let method = match (unrolled, looping.pairing) {
                    (Some(0), _) => continue,
                    (Some(_), _) => Method::Unrolling,
                    (None, _) if !is_visited => continue,
                    (None, Some(pairing)) => {
                        place += &pace(pairing);
                        Method::Alignment
                    }
                    (None, None) if !variant.is_empty() => Method::Variants,
                    // Beside other lemmas, a loop of which this one needs nothing goes unmentioned.
                    (None, None) if annotation.invariant.is_empty() && lemmas.len() > 1 => continue,
                    (None, None) => Method::Invariants,
                };
                proof.method = proof.method.max(method);
                let purpose = (lemmas.len() > 1).then(|| match &proved[..] {
                    [] => "both end".into(),
                    some => Separated(some.iter().map(|&goal| &goals[goal]), ", ").to_string(),
                });
                let variant = (!variant.is_empty()).then(|| Separated(&variant, ", ").to_string());
                proof.steps.push(Step {
                    purpose,
                    place,
                    invariant: unrolled.is_none().then(|| invariant.to_string()),
                    variant,
                    unrolled,
                });
            }
            problems.extend(obligations.iter().map(|one| {
                (
                    self.claimed(one.condition, &conditions.sources(one.condition), goals),
                    one.formulas.clone(),
                )
            }));
        }
        proof.smt = self.terms.smt(&problems)?;
        proof.outline = specification
            .filter(|_| outline.is_whole)
            .map(|specification| outline.text(specification));
        Ok(proof)
    }
}

/// What the names that have just been spelt stand for, where the text does not have them.
fn legend(whole: &Translation, speller: &mut Speller) -> Vec<String> {
    let used = speller.used.clone();
    let line = |x: Symbol| {
        let name = speller.name(x);
        if let Some(variable) = speller.variable_of(x) {
            Some(format!("{name} is what {} was on entry to the loop", speller.name(variable)))
        } else if whole.terms.is_hidden(x) {
            Some(format!("{} stands for a run's {0} so far", name.as_str().trim_end_matches('\'')))
        } else if whole
            .sources
            .iter()
            .any(|source| source.range.get(1).is_some_and(|(last, _)| *last == x))
        {
            Some(format!("{name} is the last value of a `for` loop"))
        } else {
            whole
                .second
                .contains_key(&x)
                .then(|| "a prime marks the second program's variables".into())
        }
    };
    used.into_iter().filter_map(line).collect()
}

fn pace(Pairing { lead, extra, .. }: Pairing) -> String {
    let sides = ["first", "second"].into_iter().zip(lead.into_iter().zip(extra));
    sides.fold(", in step".into(), |words, (side, pace)| match pace {
        (0, 0) => words,
        (1, 0) => format!("{words}, the {side} a turn ahead"),
        (lead, 0) => format!("{words}, the {side} {lead} turns ahead"),
        (_, extra) => format!("{words}, {} turns of the {side} for one", extra + 1),
    })
}

/// For each loop of the text, its clauses and the variables to declare around it.
struct Outline {
    loops: Vec<(Clauses, Vec<(Name, Expression)>)>,
    is_whole: bool,
}

impl Outline {
    /// Notes the clauses that have just been spelt.
    fn add(
        &mut self,
        whole: &Translation,
        speller: &mut Speller,
        looping: &Loop,
        clauses: Clauses,
    ) {
        let (number, source) = (looping.sources[0], &whole.sources[looping.sources[0]]);
        let is_visible = |x: Symbol| {
            let Some(name) = whole.terms.name(x) else { return false };
            let local =
                source.scope.iter().rfind(|(other, _)| other == name).map(|(_, local)| local);
            let global = || {
                [Use::Number, Use::Array]
                    .into_iter()
                    .find_map(|how| whole.globals.get(&(name.clone(), how)))
            };
            !whole.terms.is_hidden(x) && local.or_else(global) == Some(&x)
        };
        for x in speller.used.clone() {
            let is_last = |source: &Source| source.range.get(1).is_some_and(|(last, _)| *last == x);
            let (owner, value) = if let Some(variable) = speller.variable_of(x) {
                self.is_whole &= is_visible(variable) && !whole.terms.is_array(x);
                let first = source.range.first().filter(|(counter, _)| *counter == variable);
                (
                    number,
                    first.map_or_else(|| var(speller.name(variable)), |(_, first)| first.clone()),
                )
            } else if let Some(owner) = whole.sources.iter().position(is_last) {
                (owner, whole.sources[owner].range[1].1.clone())
            } else {
                self.is_whole &= is_visible(x)
                    || matches!(whole.terms.unknown(x), crate::logic::Unknown::Index(..));
                continue;
            };
            let declaration = (speller.name(x), value);
            self.loops[owner].1.retain(|other| *other != declaration);
            self.loops[owner].1.push(declaration);
        }
        self.loops[number].0 = clauses;
    }

    fn text(self, specification: &Specification) -> String {
        let mut command = specification.command().clone();
        annotate(&mut command, &mut self.loops.into_iter());
        let ([open, close], command) = (
            if specification.is_total() { ['[', ']'] } else { ['{', '}'] },
            command.printed().indented(),
        );
        format!(
            "{open}{}{close}\n{command}\n{open}{}{close}",
            specification.precondition(),
            specification.postcondition()
        )
    }
}

/// Gives each loop its clauses, in the order of the text.
fn annotate(c: &mut Command, loops: &mut impl Iterator<Item = (Clauses, Vec<(Name, Expression)>)>) {
    let own = c.form().loop_body().and_then(|_| loops.next());
    for part in PhraseMut::Comm(c).parts() {
        if let PhraseMut::Comm(inner) = part {
            deeper(|| annotate(inner, loops));
        }
    }
    if let Some((clauses, declarations)) = own {
        c.set_clauses(clauses);
        *c = declarations.into_iter().fold(c.clone(), |c, (x, e)| newvar(x, e, c));
    }
}

impl Command {
    /// Replaces the clauses of a loop.
    pub(super) fn set_clauses(&mut self, clauses: Clauses) {
        if let Some(body) = self.loop_body_mut() {
            *body = clauses.around(body.without_clauses().clone());
        }
    }

    pub(super) fn loop_body_mut(&mut self) -> Option<&mut Self> {
        match self.form_mut() {
            Comm::While(_, c) | Comm::Repeat(c, _) | Comm::For(.., c) => Some(c),
            Comm::Repetition(arms) => arms.first_mut().map(|(_, c)| c),
            _ => None,
        }
    }
}
