//! The abstract meanings of expressions and assertions.

use super::path::{Cases, HIGHEST_DEGREE};
use super::{Abstraction, CELLS, Exit, Landmark, Path, Run};
use crate::lang::imp::domains::arithmetic::ZeroDivisor;
use crate::lang::imp::{Arithmetic, Bound, Connective, ExpressionAlgebra, Quantifier};
use crate::logic::{Attempt, Polynomial, Symbol};
use crate::store::{Array, Int, Name, Operator, Relation};

type Evaluate<T> = dyn Fn(Path, &mut Run) -> Attempt<Cases<T>> + Send + Sync;

/// The meaning of a phrase whose value is a `T`. It leaves the store of each path as it was.
pub(super) struct Valuation<T> {
    function: Box<Evaluate<T>>,
    pub may_abort: bool,
    /// The form of an expression, if it has one. The differences that an assertion compares with 0.
    pub forms: Vec<Polynomial>,
}

pub(super) type Term = Valuation<Polynomial>;
pub(super) type Test = Valuation<bool>;

/// The weight past which an expression is not kept as a form.
const HEAVIEST_FORM: u64 = 32;

impl<T> Valuation<T> {
    fn new(
        may_abort: bool,
        function: impl Fn(Path, &mut Run) -> Attempt<Cases<T>> + Send + Sync + 'static,
    ) -> Self {
        Self { function: Box::new(function), may_abort, forms: Vec::new() }
    }

    pub fn apply(&self, path: Path, run: &mut Run) -> Attempt<Cases<T>> {
        run.meter.spend(50)?;
        (self.function)(path, run)
    }

    /// Goes on from each of its cases, and gathers the results.
    pub fn then<U>(
        &self,
        path: Path,
        run: &mut Run,
        mut rest: impl FnMut(Path, T, &mut Run) -> Attempt<Vec<U>>,
    ) -> Attempt<Vec<U>> {
        gather(self.apply(path, run)?, |(path, value)| rest(path, value, run))
    }
}

/// All the results of `each`, in one list.
pub(super) fn gather<T, U>(
    items: Vec<T>,
    mut each: impl FnMut(T) -> Attempt<Vec<U>>,
) -> Attempt<Vec<U>> {
    let mut items = items.into_iter();
    let mut all = items.next().map_or(Ok(Vec::new()), &mut each)?;
    items.try_for_each(|item| each(item).map(|more| all.extend(more))).map(|()| all)
}

fn unknown(mut path: Path) -> Attempt<Cases<Polynomial>> {
    let symbol = path.knowledge.fresh()?;
    Ok(vec![(path, symbol)])
}

impl Term {
    fn of(form: Polynomial) -> Self {
        let forms = vec![form.clone()];
        let term = Self::new(false, move |mut path, run| {
            let value = path.value(&form, &mut run.meter)?;
            Ok(vec![(path, value)])
        });
        Self { forms, ..term }
    }

    fn form(&self) -> Option<&Polynomial> {
        self.forms.first().filter(|form| form.weight() <= HEAVIEST_FORM)
    }
}

/// Where an index falls in an array.
pub(super) enum Location {
    Outside,
    /// So many elements after the first.
    At(usize),
    /// Somewhere inside, past the cells that are told apart.
    Far,
}

pub(super) fn places(
    path: Path,
    array: &Array,
    index: Polynomial,
    run: &mut Run,
) -> Attempt<Cases<Location>> {
    let offset = path.knowledge.normal(&index.plus(-array.lower()), &mut run.meter)?;
    if let Some(n) = offset.as_constant() {
        let place =
            n.to_usize().filter(|&k| k < array.len()).map_or(Location::Outside, Location::At);
        return Ok(vec![(path, place)]);
    }
    let near = array.len().min(CELLS);
    let cuts = (0..=near).chain((near < array.len()).then_some(array.len()));
    let cuts: Vec<_> = cuts.map(Int::from).collect();
    let place = |rank| match rank {
        _ if rank == 0 || rank == cuts.len() => Location::Outside,
        _ if rank <= near => Location::At(rank - 1),
        _ => Location::Far,
    };
    let cases = path.cut(&offset, &cuts, &mut run.meter)?;
    Ok(cases.into_iter().map(|(path, rank)| (path, place(rank))).collect())
}

fn operate(
    arithmetic: Arithmetic,
    operator: Operator,
    mut path: Path,
    [a, b]: [Polynomial; 2],
    run: &mut Run,
) -> Attempt<Cases<Polynomial>> {
    run.meter.spend(10 * (a.weight() + b.weight()))?;
    let value = match operator {
        Operator::Add => &a + &b,
        Operator::Subtract => &a - &b,
        Operator::Multiply => path.product(a, b, &mut run.meter)?,
        Operator::Divide | Operator::Remainder => {
            run.note(|| match b.as_constant() {
                Some(n) => Landmark::Residue(a.clone(), n.abs()),
                None => Landmark::Sign(b.clone()),
            });
            let part = |[q, r]: [Polynomial; 2]| if operator == Operator::Divide { q } else { r };
            return gather(path.signs(&b, &mut run.meter)?, |(path, sign)| {
                let cases = match (sign, arithmetic.zero_divisor) {
                    (0, ZeroDivisor::Total) => vec![(path, [Polynomial::default(), a.clone()])],
                    (0, ZeroDivisor::Aborts) => {
                        run.exits.push((Exit::Abort(None), path));
                        Vec::new()
                    }
                    _ => path.divide(arithmetic.division, [&a, &b], sign, &mut run.meter)?,
                };
                Ok(cases.into_iter().map(|(path, both)| (path, part(both))).collect())
            });
        }
    };
    Ok(vec![(path, value)])
}

/// Runs `inner` with `value` in a slot, and puts the old value back in every path that comes out.
pub(super) fn binding<T>(
    slot: Option<usize>,
    value: Polynomial,
    mut path: Path,
    run: &mut Run,
    inner: impl FnOnce(Path, &mut Run) -> Attempt<Cases<T>>,
) -> Attempt<Cases<T>> {
    let Some(slot) = slot else { return inner(path, run) };
    let (outer, earlier) = (std::mem::replace(&mut path.store[slot], value), run.exits.len());
    let mut cases = inner(path, run)?;
    let exits = run.exits[earlier..].iter_mut().map(|(_, path)| path);
    for path in cases.iter_mut().map(|(path, _)| path).chain(exits) {
        path.store[slot].clone_from(&outer);
    }
    Ok(cases)
}

impl ExpressionAlgebra for Abstraction<'_> {
    type Int = Term;
    type Bool = Test;

    fn constant(&mut self, n: &Int) -> Term {
        Term::of(n.clone().into())
    }

    fn variable(&mut self, x: &Name) -> Term {
        match self.footprint.slot(x) {
            Some(slot) => Term::of(Polynomial::symbol(slot as Symbol)),
            None => Term::new(false, |path, _| unknown(path)),
        }
    }

    fn binary(&mut self, operator: Operator, e: Term, f: Term) -> Term {
        let form = e.form().zip(f.form()).and_then(|(a, b)| match operator {
            Operator::Add => Some(a + b),
            Operator::Subtract => Some(a - b),
            Operator::Multiply => a.times(b).filter(|ab| ab.degree() <= HIGHEST_DEGREE),
            Operator::Divide | Operator::Remainder => None,
        });
        if let Some(form) = form {
            return Term::of(form);
        }
        let arithmetic = self.arithmetic;
        let is_checked = arithmetic.may_abort(operator)
            && f.form().and_then(Polynomial::as_constant).is_none_or(Int::is_zero);
        Term::new(e.may_abort || f.may_abort || is_checked, move |path, run| {
            e.then(path, run, |path, a, run| {
                f.then(path, run, |path, b, run| {
                    operate(arithmetic, operator, path, [a.clone(), b], run)
                })
            })
        })
    }

    fn element(&mut self, array: &Name, index: Term) -> Term {
        let followed = self.footprint.array(array);
        Term::new(index.may_abort, move |path, run| {
            index.then(path, run, |path, index, run| {
                let known = followed.and_then(|(k, cells)| Some((run.arrays.get(k)?, cells)));
                let Some((array, cells)) = known else { return unknown(path) };
                gather(places(path, array, index, run)?, |(path, place)| {
                    let value = match (place, cells) {
                        (Location::Outside, _) => Some(Polynomial::default()),
                        (Location::At(k), None) => {
                            run.read.extend(followed.map(|(position, _)| (position, k)));
                            array.get(&(array.lower() + k)).cloned().map(Into::into)
                        }
                        (Location::At(k @ ..CELLS), Some(first)) => {
                            Some(path.store[first + k].clone())
                        }
                        _ => None,
                    };
                    let Some(value) = value else { return unknown(path) };
                    Ok(vec![(path, value)])
                })
            })
        })
    }

    fn bound(&mut self, bound: Bound, array: &Name) -> Term {
        let followed = self.footprint.array(array);
        Term::new(false, move |path, run| {
            match (followed.and_then(|(k, _)| run.arrays.get(k)), bound) {
                (Some(array), Bound::Lower) => Ok(vec![(path, array.lower().into())]),
                (Some(array), Bound::Upper) => Ok(vec![(path, array.upper().into())]),
                (None, _) => unknown(path),
            }
        })
    }

    fn truth(&mut self, value: bool) -> Test {
        Test::new(false, move |path, _| Ok(vec![(path, value)]))
    }

    /// The path is cut wherever the truth of the comparison changes with e − f.
    fn compare(&mut self, relation: Relation, e: Term, f: Term) -> Test {
        let difference = self.binary(Operator::Subtract, e, f);
        let truths = [-1, 0, 1].map(|sign| relation.holds(sign.cmp(&0)));
        let cuts = (0..2).filter(|&k| truths[k] != truths[k + 1]);
        let cuts: Vec<_> = cuts.map(Int::from).collect();
        let forms = difference.forms.clone();
        let test = Test::new(difference.may_abort, move |path, run| {
            difference.then(path, run, |path, difference, run| {
                run.note(|| Landmark::Sign(difference.clone()));
                let cases = path.cut(&difference, &cuts, &mut run.meter)?.into_iter();
                Ok(cases.map(|(path, rank)| (path, truths[0] != (rank == 1))).collect())
            })
        });
        Test { forms, ..test }
    }

    fn not(&mut self, p: Test) -> Test {
        let always = self.truth(false);
        self.connect(Connective::Iff, p, always)
    }

    fn connect(&mut self, connective: Connective, p: Test, q: Test) -> Test {
        let forms = p.forms.iter().chain(&q.forms).take(8).cloned().collect();
        let test = Test::new(p.may_abort || q.may_abort, move |path, run| {
            p.then(path, run, |path, left, run| match connective.settled_by(left) {
                Some(value) => Ok(vec![(path, value)]),
                None => {
                    q.then(path, run, |path, right, _| Ok(vec![(path, connective.of(left, right))]))
                }
            })
        });
        Test { forms, ..test }
    }

    /// The first indices are followed one by one. Any one of the rest may settle it, or none.
    fn quantify(&mut self, quantifier: Quantifier, i: &Name, [a, b]: [Term; 2], p: Test) -> Test {
        let (slot, unit) = (self.footprint.slot(i), quantifier.unit());
        let may_abort = a.may_abort || b.may_abort || p.may_abort;
        let over = move |path: Path, first: &Polynomial, last: Polynomial, run: &mut Run| {
            let at = |index, path, run: &mut Run| {
                binding(slot, index, path, run, |path, run| p.apply(path, run))
            };
            let length = path.knowledge.normal(&(&last - first), &mut run.meter)?.plus(1);
            let followed = length.as_constant().and_then(Int::to_usize).unwrap_or(1).min(CELLS);
            let (mut open, mut settled) = (vec![path], Vec::new());
            for k in 0..=followed {
                let cuts = [Int::from(k + 1)];
                let cases = gather(std::mem::take(&mut open), |path| {
                    path.cut(&length, &cuts, &mut run.meter)
                })?;
                for (mut path, rank) in cases {
                    let mut index = first.clone().plus(k);
                    if rank == 0 {
                        settled.push((path, unit));
                        continue;
                    }
                    if k == followed {
                        settled.push((path.fork(&mut run.meter)?, unit));
                        let skipped = path.knowledge.fresh()?;
                        index = &index + &skipped;
                        path.knowledge.assume_natural(&skipped, &mut run.meter)?;
                        path.knowledge.assume_natural(&(&last - &index), &mut run.meter)?;
                    }
                    for (path, value) in at(index, path, run)? {
                        if value == unit { open.push(path) } else { settled.push((path, value)) }
                    }
                }
            }
            Ok(settled)
        };
        Test::new(may_abort, move |path, run| {
            a.then(path, run, |path, first, run| {
                b.then(path, run, |path, last, run| over(path, &first, last, run))
            })
        })
    }
}
