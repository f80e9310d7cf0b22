//! What lies ahead of each loop: the variables that still matter, and the formulas that will be asked.

use std::collections::BTreeSet;

use crate::domain::deeper;
use crate::logic::hoare::{Program, Statement};
use crate::logic::term::parts;
use crate::logic::{Attempt, Formula, Images, Part, Substitution, Symbol, Terms};

const MOST_FORMULAS: usize = 40;
const LARGEST_FORMULA: usize = 80;

#[derive(Clone, Default)]
pub struct Outlook {
    pub live: BTreeSet<Symbol>,
    /// The loop's own tests first, and then those after it, each as it reads at the head.
    pub formulas: Vec<Formula>,
    /// How many of them are the loop's own.
    pub own: usize,
}

pub fn outlooks(terms: &mut Terms, program: &Program, goals: &[Formula]) -> Attempt<Vec<Outlook>> {
    let mut outlooks = vec![Outlook::default(); program.loops.len()];
    let mut live = terms.variables(goals.iter().copied()).into_iter().collect();
    liveness(terms, &program.body, &mut live, &mut outlooks)?;
    let mut formulas: Vec<_> =
        goals.iter().flat_map(|&goal| terms.conjuncts(goal)).take(MOST_FORMULAS / 2).collect();
    pull_back(terms, &program.body, &mut formulas, &mut outlooks)?;
    Ok(outlooks)
}

/// From the variables that matter after a block to those that matter before it.
fn liveness(
    terms: &Terms,
    block: &[Statement],
    live: &mut BTreeSet<Symbol>,
    outlooks: &mut [Outlook],
) -> Attempt<()> {
    for statement in block.iter().rev() {
        terms.effort.spend(100 + 10 * live.len() as u64)?;
        let read: Vec<Part> = match statement {
            Statement::Assign(pairs) => {
                pairs.iter().filter(|(x, _)| live.remove(x)).flat_map(|(_, e)| parts(e)).collect()
            }
            Statement::Assume(p) | Statement::Assert(p, _) => vec![(*p).into()],
            Statement::If(b, c, d) => {
                let mut other = live.clone();
                deeper(|| {
                    liveness(terms, c, live, outlooks).and(liveness(terms, d, &mut other, outlooks))
                })?;
                live.extend(other);
                vec![(*b).into()]
            }
            Statement::While(looping) => {
                let measures = looping
                    .given
                    .variant
                    .iter()
                    .flat_map(|one| one.cases.iter().map(|(_, e)| e).chain([&one.otherwise]));
                let given =
                    looping.given.invariant.iter().chain([&looping.test]).map(|&p| Part::from(p));
                live.extend(terms.variables(given.chain(measures.flat_map(parts))));
                live.extend(&outlooks[looping.number].live);
                while outlooks[looping.number].live != *live || live.is_empty() {
                    outlooks[looping.number].live = live.clone();
                    deeper(|| liveness(terms, &looping.body, live, outlooks))?;
                    live.extend(&outlooks[looping.number].live);
                    if live.is_empty() {
                        break;
                    }
                }
                Vec::new()
            }
        };
        live.extend(terms.variables(read));
    }
    Ok(())
}

/// Rewrites formulas as they read before a block, and adds the block's own. A loop leaves them alone.
fn pull_back(
    terms: &mut Terms,
    block: &[Statement],
    formulas: &mut Vec<Formula>,
    outlooks: &mut [Outlook],
) -> Attempt<()> {
    for statement in block.iter().rev() {
        let mut new = Vec::new();
        match statement {
            Statement::Assign(pairs) => {
                let images: Images = pairs.iter().cloned().collect();
                let mut substitution = Substitution::new(&images);
                formulas
                    .iter_mut()
                    .try_for_each(|p| substitution.formula(terms, *p).map(|before| *p = before))?;
            }
            Statement::Assume(p) | Statement::Assert(p, _) => new.extend(terms.conjuncts(*p)),
            Statement::If(b, c, d) => {
                let (mut then, mut otherwise) = (formulas.clone(), formulas.clone());
                deeper(|| {
                    pull_back(terms, c, &mut then, outlooks).and(pull_back(
                        terms,
                        d,
                        &mut otherwise,
                        outlooks,
                    ))
                })?;
                new.extend(
                    [b].into_iter()
                        .chain(&then[formulas.len()..])
                        .chain(&otherwise[formulas.len()..]),
                );
                for (p, (then, otherwise)) in
                    formulas.iter_mut().zip(then.into_iter().zip(otherwise))
                {
                    *p = terms.cases(*b, then, otherwise);
                    if then != otherwise && terms.walk([*p]).len() > LARGEST_FORMULA {
                        *p = then;
                    }
                }
            }
            Statement::While(looping) => {
                new = [&[looping.test], &looping.given.invariant[..]].concat();
                let mut inside =
                    [&new[..], &formulas[..formulas.len().min(MOST_FORMULAS / 2)]].concat();
                let (own, carried) = (new.len(), inside.len());
                deeper(|| pull_back(terms, &looping.body, &mut inside, outlooks))?;
                new.extend(&inside[carried..]);
                let all = [&new[..], &inside[..own], formulas].concat();
                (outlooks[looping.number].formulas, outlooks[looping.number].own) =
                    (all, new.len() + own);
            }
        }
        for p in new {
            if formulas.len() < MOST_FORMULAS
                && p.positive() != Formula::TRUE
                && !formulas.contains(&p)
            {
                formulas.push(p);
            }
        }
    }
    Ok(())
}
