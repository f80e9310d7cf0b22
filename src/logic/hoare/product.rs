//! Two programs as one, with some of their loops in step.
//!
//! Whatever the alignment, the product takes only steps that the two would take, each in its own
//! order. So it ends as they do. If it turns for ever in a pair of loops, then so do both.

use std::rc::Rc;

use super::program::{Block, Loop, Statement, statements};
use crate::domain::deeper;
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Terms, Unknown};
use crate::store::Int;

/// Two loops that turn together, each by its place among the outermost loops of its side.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Pairing {
    pub loops: [usize; 2],
    /// The turns that each takes alone beforehand.
    pub lead: [usize; 2],
    /// The turns that each takes in one turn of the pair, besides the first.
    pub extra: [usize; 2],
}

impl Pairing {
    pub fn lockstep(loops: [usize; 2]) -> Self {
        Self { loops, lead: [0; 2], extra: [0; 2] }
    }
}

/// A statement with no loop, or a loop, that runs where a guard holds.
type Segment = (Formula, Statement);

/// The loops of a block that are in no other.
pub(crate) fn outermost(block: &[Statement]) -> Vec<Rc<Loop>> {
    let own = |statement: &Statement| match statement {
        Statement::If(_, c, d) => deeper(|| [outermost(c), outermost(d)].concat()),
        Statement::While(looping) => vec![looping.clone()],
        _ => Vec::new(),
    };
    block.iter().flat_map(own).collect()
}

/// First with first, second with second, and the last of the fewer with all that are left.
pub(crate) fn diagonal([m, n]: [usize; 2]) -> Vec<Pairing> {
    let count = if m.min(n) == 0 { 0 } else { m.max(n) };
    (0..count).map(|k| Pairing::lockstep([k.min(m - 1), k.min(n - 1)])).collect()
}

/// The pairings must be in the order of both sides. What is left of a loop after them runs alone.
pub(crate) fn product(
    terms: &mut Terms,
    sides: [&[Statement]; 2],
    alignment: &[Pairing],
    in_step: &[Formula],
) -> Attempt<Block> {
    let (mut segments, mut passed, mut block) = ([Vec::new(), Vec::new()], [0; 2], Block::new());
    for (side, segments) in sides.into_iter().zip(&mut segments) {
        flatten(terms, side, Formula::TRUE, segments)?;
        segments.reverse();
    }
    for pairing in alignment {
        let mut next = |side: usize| loop {
            match segments[side].pop().ok_or(GaveUp)? {
                (guard, Statement::While(looping)) if passed[side] == pairing.loops[side] => {
                    segments[side].push((guard, Statement::While(looping.clone())));
                    return Attempt::Ok((guard, looping));
                }
                (guard, statement) => {
                    passed[side] += usize::from(matches!(statement, Statement::While(_)));
                    block.push(guarded(guard, statement));
                }
            }
        };
        let [(p, left), (q, right)] = [next(0)?, next(1)?];
        let bodies = [&left.body[..], &right.body[..]];
        let inner = diagonal(bodies.map(|body| outermost(body).len()));
        let mut body = deeper(|| product(terms, bodies, &inner, in_step))?;
        for (side, (guard, looping)) in [(p, &left), (q, &right)].into_iter().enumerate() {
            let turn = Statement::If(looping.goes_on(terms), looping.body.clone(), Block::new());
            terms.effort.spend(1_000 * statements(&looping.body).count() as u64)?;
            block.extend(std::iter::repeat_n(guarded(guard, turn.clone()), pairing.lead[side]));
            body.extend(std::iter::repeat_n(turn, pairing.extra[side]));
        }
        let mut pair = Loop::new(
            terms.and([left.test, right.test]),
            body,
            [&left.sources[..], &right.sources].concat(),
        );
        (pair.status, pair.given.invariant) =
            ([&left.status[..], &right.status].concat(), in_step.into());
        pair.pairing = Some(*pairing);
        block.push(guarded(terms.and([p, q]), Statement::While(pair.into())));
    }
    block.extend(
        segments
            .into_iter()
            .flat_map(|rest| rest.into_iter().rev())
            .map(|(guard, rest)| guarded(guard, rest)),
    );
    Ok(block)
}

fn guarded(guard: Formula, statement: Statement) -> Statement {
    if guard == Formula::TRUE {
        statement
    } else {
        Statement::If(guard, vec![statement], Block::new())
    }
}

/// A test that has a loop below it is kept in a flag, which guards each part of its two sides.
fn flatten(
    terms: &mut Terms,
    block: &[Statement],
    guard: Formula,
    segments: &mut Vec<Segment>,
) -> Attempt<()> {
    for statement in block {
        let inside = || statements(std::slice::from_ref(statement));
        terms.effort.spend(100 * inside().count() as u64)?;
        match statement {
            Statement::If(b, c, d) if inside().any(|one| matches!(one, Statement::While(_))) => {
                let flag = terms.fresh(Unknown::Number, "(branch)")?;
                let value = terms.choice(*b, &Int::ONE.into(), &Polynomial::default())?;
                segments.push((Formula::TRUE, Statement::Assign(vec![(flag, value)])));
                let holds = terms.natural(&Polynomial::symbol(flag).plus(-1));
                for (side, taken) in [(c, holds), (d, !holds)] {
                    let guard = terms.and([guard, taken]);
                    deeper(|| flatten(terms, side, guard, segments))?;
                }
            }
            _ => segments.push((guard, statement.clone())),
        }
    }
    Ok(())
}
