//! The abstract meanings of commands.

use super::expressions::{Location, Term, Test, binding, gather, places};
use super::{Abstraction, CELLS, Exit, Path, Run, Template, settle};
use crate::lang::imp::Algebra;
use crate::lang::imp::domains::catches;
use crate::logic::{Attempt, Polynomial};
use crate::store::{Int, Name};

type Transfer = dyn Fn(Path, &mut Run) -> Attempt<Vec<Path>> + Send + Sync;

/// The paths, and the constraints that one has gained, past which a sequence sums them up.
const MOST_PATHS: usize = 16;
const MOST_CONSTRAINTS: usize = 32;

/// What a command may do that a proof can see.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Effects {
    /// The slots that it may change, as a bit set.
    assigned: u64,
    may_exit: bool,
}

impl Effects {
    fn assigning(slots: impl IntoIterator<Item = usize>) -> Self {
        Self { assigned: slots.into_iter().fold(0, |set, slot| set | 1 << slot), may_exit: false }
    }

    fn and(self, other: Self) -> Self {
        Self { assigned: self.assigned | other.assigned, ..self.exiting(other.may_exit) }
    }

    fn exiting(self, may_exit: bool) -> Self {
        Self { may_exit: self.may_exit || may_exit, ..self }
    }
}

/// The meaning of a command. One without effects is `skip` or ⊥, and needs no function.
pub(super) struct Transformer {
    effects: Effects,
    function: Option<Box<Transfer>>,
}

impl Transformer {
    fn new(
        effects: Effects,
        function: impl Fn(Path, &mut Run) -> Attempt<Vec<Path>> + Send + Sync + 'static,
    ) -> Self {
        let is_seen = effects != Effects::default();
        Self { effects, function: is_seen.then(|| Box::new(function) as _) }
    }

    fn exit(exit: impl Fn() -> Exit + Send + Sync + 'static) -> Self {
        Self::new(Effects::default().exiting(true), move |path, run| {
            run.exits.push((exit(), path));
            Ok(Vec::new())
        })
    }

    /// Evaluates some terms for their aborts alone.
    fn evaluating(terms: impl IntoIterator<Item = Term>) -> Self {
        Self::assigning(terms.into_iter().map(|term| (None, term)).collect())
    }

    fn assigning(mut assignments: Vec<(Option<usize>, Term)>) -> Self {
        assignments.retain(|(slot, e)| slot.is_some() || e.may_abort);
        let effects = Effects::assigning(assignments.iter().filter_map(|(slot, _)| *slot));
        let may_abort = assignments.iter().any(|(_, e)| e.may_abort);
        Self::new(effects.exiting(may_abort), move |path, run| {
            let mut cases = vec![(path, Vec::new())];
            for (_, e) in &assignments {
                cases = gather(cases, |(path, values): (Path, Vec<Polynomial>)| {
                    let extend = |(path, value)| (path, [&values[..], &[value]].concat());
                    Ok(e.apply(path, run)?.into_iter().map(extend).collect())
                })?;
            }
            let assign = |(mut path, values): (Path, Vec<_>)| {
                for ((slot, _), value) in assignments.iter().zip(values) {
                    if let Some(slot) = slot {
                        path.store[*slot] = value;
                    }
                }
                path
            };
            Ok(cases.into_iter().map(assign).collect())
        })
    }

    /// A loop, from one turn of it, which says of each path whether the loop goes on.
    ///
    /// Turns are followed one by one while there is no choice. The states at the head of all
    /// later ones lie in a region X that holds the paths so far, and all that a turn makes of X.
    fn looping(
        effects: Effects,
        forms: Vec<Polynomial>,
        turn: impl Fn(Path, &mut Run) -> Attempt<Vec<(Path, bool)>> + Send + Sync + 'static,
    ) -> Self {
        let step = move |path, run: &mut Run, done: &mut Vec<Path>| -> Attempt<Vec<Path>> {
            let mut again = Vec::new();
            for (path, goes_on) in turn(path, run)? {
                if goes_on { again.push(path) } else { done.push(path) }
            }
            Ok(again)
        };
        Self::new(effects, move |entry, run| {
            let mut done = Vec::new();
            let mut again = step(entry.fork(&mut run.meter)?, run, &mut done)?;
            while done.is_empty() && again.len() == 1 && run.unrollings > 0 {
                run.unrollings -= 1;
                again = step(again.remove(0), run, &mut done)?;
            }
            if again.is_empty() {
                return Ok(done);
            }
            let template = Template::after(entry, effects.assigned, &forms);
            let Some(start) = template.region(again, &mut run.meter)? else { return Ok(done) };
            let (thresholds, exits) = ([-1, 0, 1].map(Int::from), run.exits.len());
            let invariant = settle(start, |region| {
                let again = step(template.path(region, &mut run.meter)?, run, &mut Vec::new())?;
                run.exits.truncate(exits);
                let image = template.region(again, &mut run.meter)?;
                let image = image.as_ref().unwrap_or(region);
                Ok(region.widen(image, std::iter::repeat(&thresholds[..])))
            })?;
            step(template.path(&invariant, &mut run.meter)?, run, &mut done)?;
            Ok(done)
        })
    }

    pub fn apply(&self, path: Path, run: &mut Run) -> Attempt<Vec<Path>> {
        run.meter.spend(60)?;
        match &self.function {
            Some(function) => function(path, run),
            None => Ok(vec![path]),
        }
    }

    /// Its paths, each with the same value.
    fn giving<T: Copy>(&self, value: T, path: Path, run: &mut Run) -> Attempt<Vec<(Path, T)>> {
        Ok(self.apply(path, run)?.into_iter().map(|path| (path, value)).collect())
    }
}

impl Algebra for Abstraction<'_> {
    type Comm = Transformer;

    fn skip(&mut self) -> Transformer {
        Transformer { effects: Effects::default(), function: None }
    }

    fn assign(&mut self, x: &Name, e: Term) -> Transformer {
        self.assign_all(vec![(x, e)])
    }

    fn assign_all(&mut self, assignments: Vec<(&Name, Term)>) -> Transformer {
        Transformer::assigning(
            assignments.into_iter().map(|(x, e)| (self.footprint.slot(x), e)).collect(),
        )
    }

    fn update(&mut self, array: &Name, index: Term, e: Term) -> Transformer {
        let (position, first) = match self.footprint.array(array) {
            None => return Transformer::evaluating([index, e]),
            Some((_, None)) => return Transformer::exit(|| Exit::Escape),
            Some((position, Some(first))) => (position, first),
        };
        let effects =
            Effects::assigning(first..first + CELLS).exiting(index.may_abort || e.may_abort);
        let write = move |path, index, value: Polynomial, run: &mut Run| {
            let Some(array) = run.arrays.get(position) else { return Ok(vec![path]) };
            let mut cases = places(path, array, index, run)?;
            cases.retain(|(_, place)| !matches!(place, Location::Outside));
            for (path, place) in &mut cases {
                if let Location::At(k @ ..CELLS) = *place {
                    path.store[first + k].clone_from(&value);
                }
            }
            Ok(cases.into_iter().map(|(path, _)| path).collect())
        };
        Transformer::new(effects, move |path, run| {
            index.then(path, run, |path, index, run| {
                e.then(path, run, |path, value, run| write(path, index.clone(), value, run))
            })
        })
    }

    fn sequence(&mut self, mut commands: Vec<Transformer>) -> Transformer {
        commands.retain(|c| c.function.is_some());
        if commands.len() <= 1 {
            return commands.pop().unwrap_or_else(|| self.skip());
        }
        let effects = commands.iter().fold(Effects::default(), |all, c| all.and(c.effects));
        Transformer::new(effects, move |entry, run| {
            let (mut paths, mut assigned) = (vec![entry.fork(&mut run.meter)?], 0);
            let is_long =
                |path: &Path| path.knowledge.size() > entry.knowledge.size() + MOST_CONSTRAINTS;
            for c in &commands {
                if paths.len() > MOST_PATHS || paths.iter().any(is_long) {
                    let template = Template::after(entry.fork(&mut run.meter)?, assigned, &[]);
                    let region = template.region(paths, &mut run.meter)?;
                    let path = region.map(|region| template.path(&region, &mut run.meter));
                    paths = path.into_iter().collect::<Attempt<_>>()?;
                }
                paths = gather(paths, |path| c.apply(path, run))?;
                assigned |= c.effects.assigned;
            }
            Ok(paths)
        })
    }

    fn conditional(&mut self, b: Test, c: Transformer, d: Transformer) -> Transformer {
        Transformer::new(c.effects.and(d.effects).exiting(b.may_abort), move |path, run| {
            b.then(path, run, |path, holds, run| if holds { &c } else { &d }.apply(path, run))
        })
    }

    fn while_do(&mut self, b: Test, c: Transformer) -> Transformer {
        Transformer::looping(c.effects.exiting(b.may_abort), b.forms.clone(), move |path, run| {
            b.then(path, run, |path, holds, run| {
                if holds { c.giving(true, path, run) } else { Ok(vec![(path, false)]) }
            })
        })
    }

    fn repeat_until(&mut self, c: Transformer, b: Test) -> Transformer {
        Transformer::looping(c.effects.exiting(b.may_abort), b.forms.clone(), move |path, run| {
            let cases = gather(c.apply(path, run)?, |path| b.apply(path, run))?;
            Ok(cases.into_iter().map(|(path, holds)| (path, !holds)).collect())
        })
    }

    fn newvar(&mut self, x: &Name, e: Term, c: Transformer) -> Transformer {
        let slot = self.footprint.slot(x);
        let assigned = c.effects.assigned & !Effects::assigning(slot).assigned;
        let effects = Effects { assigned, ..c.effects }.exiting(e.may_abort);
        Transformer::new(effects, move |path, run| {
            let cases = e.then(path, run, |path, value, run| {
                binding(slot, value, path, run, |path, run| c.giving((), path, run))
            })?;
            Ok(cases.into_iter().map(|(path, ())| path).collect())
        })
    }

    /// A local array is not followed, and must not hide one that is.
    fn newarray(
        &mut self,
        array: &Name,
        [a, b]: [Term; 2],
        e: Term,
        c: Transformer,
    ) -> Transformer {
        match self.footprint.array(array) {
            Some(_) => Transformer::exit(|| Exit::Escape),
            None => self.sequence(vec![Transformer::evaluating([a, b, e]), c]),
        }
    }

    fn fail(&mut self, label: Option<&Name>) -> Transformer {
        let label = label.cloned();
        Transformer::exit(move || Exit::Abort(label.clone()))
    }

    fn catch(&mut self, label: Option<&Name>, c: Transformer, d: Transformer) -> Transformer {
        let label = label.cloned();
        Transformer::new(c.effects.and(d.effects), move |path, run| {
            let earlier = run.exits.len();
            let mut paths = c.apply(path, run)?;
            let is_caught = |(exit, _): &mut (Exit, Path)| matches!(exit, Exit::Abort(raised) if catches(label.as_ref(), raised.as_ref()));
            let caught = run.exits.extract_if(earlier.., is_caught).collect();
            paths.extend(gather(caught, |(_, path)| d.apply(path, run))?);
            Ok(paths)
        })
    }

    fn write(&mut self, _: Term) -> Option<Transformer> {
        Some(Transformer::exit(|| Exit::Escape))
    }

    fn read(&mut self, _: &Name) -> Option<Transformer> {
        Some(Transformer::exit(|| Exit::Escape))
    }
}
