//! Which loops of two programs to run in step, and at what pace, judged by how often they turn.

use super::runs::Runs;
use crate::logic::hoare::product::{Pairing, diagonal, outermost};
use crate::logic::hoare::{Claim, Program};

const MOST_ALIGNMENTS: usize = 10;

/// `apart` runs one side after the other.
pub fn alignments(claim: &Claim, apart: &Program, runs: &Runs) -> Vec<Vec<Pairing>> {
    let [left, right] = &claim.sides[..] else { return Vec::new() };
    let (counts, loops) = ([left, right].map(|side| outermost(side).len()), outermost(&apart.body));
    let together = |[i, j]: [usize; 2]| {
        let turns =
            runs.turns.iter().map(|run| [i, counts[0] + j].map(|k| run[loops[k].number] as i64));
        Vec::from_iter(turns.filter(|turns| turns[0] > 0 && turns[1] > 0))
    };
    let pairs = (0..counts[0].min(6)).flat_map(|i| (0..counts[1].min(6)).map(move |j| [i, j]));
    let mut met: Vec<_> = pairs.filter(|&pair| !together(pair).is_empty()).collect();
    // The pairs that always turn equally often, as long as they keep the order of both sides.
    let mut equal = Vec::<Pairing>::new();
    for &pair in met
        .iter()
        .filter(|&&pair| together(pair).iter().all(|turns| (turns[0] - turns[1]).abs() <= 1))
    {
        equal.extend(
            equal
                .last()
                .is_none_or(|last| last.loops[0] < pair[0] && last.loops[1] < pair[1])
                .then(|| Pairing::lockstep(pair)),
        );
    }
    met.sort_by_key(|[i, j]| i.abs_diff(*j));
    let mut all = Vec::new();
    for plain in [diagonal(counts), equal]
        .into_iter()
        .chain(met.iter().map(|&pair| vec![Pairing::lockstep(pair)]))
    {
        let paced: Vec<_> =
            plain.iter().map(|one| paced(one.loops, &together(one.loops))).collect();
        let unled = paced.iter().map(|&one| Pairing { lead: [0; 2], ..one }).collect();
        for alignment in [paced, unled, plain] {
            if !alignment.is_empty() && !all.contains(&alignment) && all.len() < MOST_ALIGNMENTS {
                all.push(alignment);
            }
        }
    }
    all
}

/// The pace that fits the turns of two loops: one is always so many ahead, or takes k turns for one.
fn paced(loops: [usize; 2], turns: &[[i64; 2]]) -> Pairing {
    let mut pairing = Pairing::lockstep(loops);
    let Some(longest) = turns.iter().max_by_key(|turns| turns[0] + turns[1]) else {
        return pairing;
    };
    let (side, other) = if longest[0] < longest[1] { (1, 0) } else { (0, 1) };
    let lead = longest[side] - longest[other];
    if lead <= 3 && turns.iter().all(|turns| turns[side] - turns[other] == lead) {
        pairing.lead[side] = lead as usize;
    } else if let Some(k) =
        (2..=8).find(|k| turns.iter().all(|turns| (turns[side] - k * turns[other]).abs() < *k))
    {
        pairing.extra[side] = k as usize - 1;
    }
    pairing
}
