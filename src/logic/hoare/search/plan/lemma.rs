//! From all that a plan has learnt to the few facts that a reader needs.

use rustc_hash::FxHashSet;

use super::{Plan, difficulty};
use crate::logic::hoare::conditions::Point;
use crate::logic::hoare::{Annotation, Lemma, Program, Sketch};
use crate::logic::{Answer, Attempt, Formula, GaveUp, Terms};

impl Plan<'_> {
    /// The lemma for these goals, with the facts that it does not need dropped.
    pub fn lemma(&mut self, terms: &mut Terms, goals: Vec<usize>, ends: bool) -> Attempt<Lemma> {
        let mut all = self.known.clone();
        for (annotation, looping) in all.iter_mut().zip(&self.conditions.program.loops) {
            annotation.invariant.retain(|fact| !looping.given.invariant.contains(fact));
            annotation.invariant.splice(..0, looping.given.invariant.iter().copied());
            if !ends || !looping.given.variant.is_empty() {
                annotation.variant.clone_from(&looping.given.variant);
            }
        }
        let numbered: Vec<_> =
            goals.iter().map(|&number| (number, self.claim.goals[number])).collect();
        let fewer = terms.within((terms.effort.left() / 2).min(300_000_000), |terms| {
            self.needed(terms, &all, &numbered, ends)
        });
        let mut lemmas = fewer.into_iter().chain([all]).map(|annotations| {
            let Program { body, loops } = &self.conditions.program;
            let (program, unrolled) = (
                Program { body: body.clone(), loops: loops.clone() },
                self.conditions.unrolled.clone(),
            );
            Lemma::new(
                terms,
                self.claim,
                Sketch { program, unrolled, annotations, goals: goals.clone(), ends },
            )
        });
        lemmas.find(Result::is_ok).ok_or(GaveUp)?
    }

    /// The facts that the goals call for, and those that these call for in turn; then less any that can go.
    fn needed(
        &mut self,
        terms: &mut Terms,
        all: &[Annotation],
        goals: &[(usize, Formula)],
        ends: bool,
    ) -> Attempt<Vec<Annotation>> {
        let loops = self.conditions.program.loops.clone();
        let mut needed = all.to_vec();
        needed
            .iter_mut()
            .zip(&loops)
            .for_each(|(one, looping)| one.invariant.clone_from(&looping.given.invariant));
        let ghosts: FxHashSet<_> =
            loops.iter().flat_map(|looping| looping.ghosts.values()).collect();
        let cost = |terms: &Terms, fact| {
            (terms.variables([fact]).iter().any(|x| ghosts.contains(x)), difficulty(terms, fact))
        };
        while let Some((point, p)) = self.first_open(terms, &needed, goals, ends)? {
            let mut spare = Vec::new();
            for visit in 0..point.visits {
                let k = self.conditions.visits[visit].looping;
                for &fact in
                    all[k].invariant.iter().filter(|fact| !needed[k].invariant.contains(fact))
                {
                    spare.push((
                        cost(terms, fact),
                        k,
                        fact,
                        self.conditions.premise(terms, visit, fact)?,
                    ));
                }
            }
            spare.sort_unstable();
            // The hardest fact is left out, for as long as the rest will do.
            let (mut base, mut kept) = (self.conditions.known(terms, &point, &needed)?, Vec::new());
            let mut hardest = None;
            while hardest.is_some() || !spare.is_empty() {
                let known: Vec<_> =
                    base.iter().copied().chain(spare.iter().map(|one| one.3)).collect();
                let fuel =
                    if hardest.is_some() { self.question.min(20_000_000) } else { self.question };
                match (self.oracle.ask(terms, &point, &known, p, fuel)?, hardest.take()) {
                    (Answer::Refuted(core), _) => {
                        spare.truncate(
                            spare
                                .iter()
                                .rposition(|one| core.contains(&one.3))
                                .map_or(0, |at| at + 1),
                        );
                        hardest = spare.pop();
                    }
                    (_, Some(one @ (_, _, _, premise))) => {
                        base.push(premise);
                        kept.push(one);
                    }
                    (_, None) => kept.append(&mut spare),
                }
            }
            if kept.is_empty() {
                return Err(GaveUp);
            }
            for (_, k, fact, _) in kept {
                needed[k].invariant.retain(|other| *other != fact);
                needed[k].invariant.push(fact);
            }
        }
        let mut facts: Vec<_> = needed
            .iter()
            .enumerate()
            .flat_map(|(k, one)| one.invariant.iter().map(move |&fact| (k, fact)))
            .collect();
        facts.retain(|(k, fact)| !loops[*k].given.invariant.contains(fact));
        facts.sort_by_cached_key(|&(_, fact)| std::cmp::Reverse(cost(terms, fact)));
        for (k, fact) in facts {
            let mut fewer = needed.clone();
            fewer[k].invariant.retain(|other| *other != fact);
            if matches!(
                terms.within(20_000_000, |terms| self.first_open(terms, &fewer, goals, ends)),
                Ok(None)
            ) {
                needed = fewer;
            }
        }
        for (one, all) in needed.iter_mut().zip(all) {
            one.invariant =
                all.invariant.iter().copied().filter(|fact| one.invariant.contains(fact)).collect();
        }
        Ok(needed)
    }

    /// The last demand that these annotations do not meet.
    fn first_open(
        &mut self,
        terms: &mut Terms,
        annotations: &[Annotation],
        goals: &[(usize, Formula)],
        ends: bool,
    ) -> Attempt<Option<(Point, Formula)>> {
        for (_, point, p) in
            self.conditions.demands(terms, annotations, goals, ends)?.into_iter().rev()
        {
            let known = self.conditions.known(terms, &point, annotations)?;
            if !matches!(
                self.oracle.ask(terms, &point, &known, p, self.question)?,
                Answer::Refuted(_)
            ) {
                return Ok(Some((point, p)));
            }
        }
        Ok(None)
    }
}
