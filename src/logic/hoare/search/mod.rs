//! The search for a proof. It only proposes, so a bad guess can lose a proof but cannot give a wrong one.
//!
//! There is a plan for each way to run the sides as one program. All plans go through the stages
//! together, until some of them between them prove every goal, and one shows that the loops end.

mod alignments;
mod arrays;
mod equations;
mod guesses;
mod induction;
mod outlook;
mod plan;
mod ranking;
mod runs;
mod variants;
mod vocabulary;

use super::product::{Pairing, product};
use super::{Claim, Condition, Conditions, Lemma, Program, Unproved};
use crate::logic::{Attempt, GaveUp, Terms};
use plan::{Plan, Stage};
use runs::Runs;

/// The most turns that are unrolled: of any loop, and of what is left of one after it has run in step.
const MOST_UNROLLED: usize = 70;
const MOST_LEFT_OVER: usize = 7;
const MOST_SPLITS: usize = 24;

/// How the sides are run as one, and the most turns of a loop that is unrolled.
type Way = (Vec<Pairing>, Option<usize>);

pub(super) fn lemmas(
    terms: &mut Terms,
    claim: &Claim,
    unproved: &mut Unproved,
) -> Attempt<Vec<Lemma>> {
    let apart = program(terms, claim, &[])?;
    let unrolled = vec![None; apart.loops.len()];
    let apart = Conditions::new(terms, apart, unrolled)?;
    let runs =
        if apart.visits.is_empty() { Runs::default() } else { Runs::new(terms, claim, &apart) };
    unproved.suspects.extend(runs.failures.iter().take(2).cloned());
    let alignments = alignments::alignments(claim, &apart.program, &runs);
    let mut ways: Vec<Way> =
        alignments.iter().map(|one| (one.clone(), Some(MOST_LEFT_OVER))).collect();
    let is_bounded = runs.most_turns.iter().flatten().any(|&turns| turns <= MOST_UNROLLED);
    ways.extend(is_bounded.then(|| (Vec::new(), Some(MOST_UNROLLED))));
    ways.extend(alignments.into_iter().take(1).map(|first| (first, None)));
    // The plain plan is always the first in the list, but loops in step are tried before it.
    let mut plans = vec![Some(Plan::new(terms, claim, apart, runs))];
    plans.extend(ways.iter().map(|_| None));
    let mut order: Vec<_> = (0..plans.len()).collect();
    order.rotate_left(usize::from(ways.first().is_some_and(|way| !way.0.is_empty())));
    if order.len() > 4 {
        order[3..].rotate_right(1);
    }
    let (whole, mut ending) = (terms.effort.left(), None);
    let stages = [Stage::Given, Stage::Linear, Stage::Polynomial]
        .into_iter()
        .chain((0..MOST_SPLITS).map(Stage::Split));
    // A run has broken the claim, so no later stage can prove it.
    for stage in stages.take(if unproved.suspects.is_empty() { usize::MAX } else { 2 }) {
        for &number in &order {
            // A specification reads better with invariants, so unrolling waits for the first of those.
            let is_due = stage == if claim.sides.len() == 1 { Stage::Linear } else { Stage::Given };
            if let Some(first) = plans[0].as_ref().filter(|_| number > 0 && is_due) {
                plans[number] = terms
                    .within(whole / 8, |terms| plan(terms, claim, &ways[number - 1], &first.runs))
                    .ok();
            }
            let Some(plan) = &mut plans[number] else { continue };
            let has_work = plan.goals.as_ref().is_none_or(|goals| goals.len() < claim.goals.len())
                || ending.is_none();
            if has_work {
                _ = terms
                    .within(if order.len() > 2 { whole / 4 } else { whole * 3 / 4 }, |terms| {
                        plan.advance(terms, stage)
                    });
            }
            report(plan, number == order[0], unproved);
            terms.effort.spend(0)?;
            let Some(cover) = cover(claim, &plans) else { continue };
            let by_cases = matches!(stage, Stage::Linear | Stage::Polynomial | Stage::Split(3 | 9));
            for candidate in cover.iter().map(|(number, _)| *number).chain(order.iter().copied()) {
                if let Some(plan) = plans[candidate]
                    .as_mut()
                    .filter(|plan| ending.is_none() && plan.goals.is_some())
                {
                    ending = terms
                        .within(whole / 4, |terms| plan.ends(terms, by_cases))
                        .then_some(candidate);
                    report(plan, candidate == cover[0].0, unproved);
                }
            }
            if let Some(ending) = ending {
                let only_ends = cover
                    .iter()
                    .all(|(number, _)| *number != ending)
                    .then_some((ending, Vec::new()));
                let lemma = |(number, goals): (usize, _)| {
                    plans[number].as_mut().ok_or(GaveUp)?.lemma(terms, goals, number == ending)
                };
                return cover.into_iter().chain(only_ends).map(lemma).collect();
            }
        }
    }
    Err(GaveUp)
}

fn report(plan: &mut Plan, is_main: bool, unproved: &mut Unproved) {
    unproved
        .suspects
        .extend(plan.suspects.drain(..).take(8_usize.saturating_sub(unproved.suspects.len())));
    // That a loop cannot be unrolled says nothing of the claim.
    let open = plan.open.filter(|open| !matches!(open, Condition::Unrolled(_)));
    if let Some(condition) = open.filter(|_| is_main || unproved.open.is_none()) {
        unproved.open = Some((condition, plan.conditions.sources(condition)));
    }
}

/// Few plans that between them prove every goal, each with its share. A specification needs one for all.
fn cover(claim: &Claim, plans: &[Option<Plan>]) -> Option<Vec<(usize, Vec<usize>)>> {
    let (mut left, mut cover): (Vec<_>, Vec<_>) = ((0..claim.goals.len()).collect(), Vec::new());
    while cover.is_empty() || !left.is_empty() {
        let share = |(number, plan): (usize, &Option<Plan>)| {
            let goals = plan.as_ref()?.goals.as_ref()?;
            Some((number, Vec::from_iter(left.iter().copied().filter(|goal| goals.contains(goal)))))
        };
        let best = plans
            .iter()
            .enumerate()
            .rev()
            .filter_map(share)
            .max_by_key(|(_, goals)| goals.len())?;
        if best.1.len() < if claim.sides.len() == 1 { left.len() } else { left.len().min(1) } {
            return None;
        }
        left.retain(|goal| !best.1.contains(goal));
        cover.push(best);
    }
    Some(cover)
}

fn program(terms: &mut Terms, claim: &Claim, alignment: &[Pairing]) -> Attempt<Program> {
    let body = match &claim.sides[..] {
        [left, right] if !alignment.is_empty() => {
            product(terms, [left, right], alignment, &claim.in_step)?
        }
        sides => sides.concat(),
    };
    Program::new(terms, &[&claim.prelude[..], &body].concat())
}

fn plan<'a>(
    terms: &mut Terms,
    claim: &'a Claim,
    (alignment, most): &Way,
    first: &Runs,
) -> Attempt<Plan<'a>> {
    let program = program(terms, claim, alignment)?;
    let runs = first.again(terms, claim, &program);
    let turns = |(looping, turns): (&std::rc::Rc<super::Loop>, &Option<usize>)| {
        let is_plain = looping.sources.len() == 1
            && looping.given.invariant.is_empty()
            && looping.given.variant.is_empty();
        // The runs may have missed the longest, and a turn too many does no harm.
        turns
            .filter(|&turns| is_plain && Some(turns) <= *most)
            .map(|turns| if alignment.is_empty() { turns + turns / 4 + 1 } else { turns })
    };
    let unrolled = program.loops.iter().zip(&runs.most_turns).map(turns).collect();
    let conditions = Conditions::new(terms, program, unrolled)?;
    Ok(Plan::new(terms, claim, conditions, runs))
}
