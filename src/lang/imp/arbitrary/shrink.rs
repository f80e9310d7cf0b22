//! Shrinking phrases: one move at one place at a time, from the root down.
//!
//! Every move lowers the number of nodes, or keeps it and makes a leaf or a name simpler, so
//! shrinking ends.

use std::collections::{BTreeSet, VecDeque};
use std::mem::discriminant;

use indexmap::IndexSet;
use quickcheck::Arbitrary;

use super::expressions::negate;
use crate::domain::{Budget, Meter, deeper};
use crate::lang::imp::build::{int, sequence, skip, var};
use crate::lang::imp::syntax::{Child, Part, Phrase, PhraseMut, Use, check_targets, well_formed};
use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Expression, IntExp};
use crate::store::{Division, Name, Operator, Relation};

/// The most candidates that both drop a statement and adjust a constant.
const MOST_ADJUSTED: usize = 48;

impl Part {
    /// Simpler phrases of the same sort, the boldest first.
    pub(super) fn shrink(self) -> impl Iterator<Item = Self> {
        let names = self.variables();
        let (whole, in_use) = (self.clone(), names.clone());
        let local = self.rewritten(move |part| part.moves(&in_use));
        // A statement may be there only to make the numbers fall right.
        let shorter = whole.rewritten(|part| match part {
            Self::Comm(c) => shortened(&c).take(8).map(Self::Comm).collect(),
            _ => Vec::new(),
        });
        let adjusted =
            shorter.flat_map(|part| part.rewritten(Self::neighbours)).take(MOST_ADJUSTED);
        let mergers = (0..names.len()).flat_map(|old| (0..old).map(move |new| (old, new)));
        let merged = mergers.map(move |(old, new)| {
            let mut whole = self.clone();
            merge(whole.phrase_mut(), &names[old], &names[new]);
            whole
        });
        local.chain(merged).chain(adjusted).filter(Self::is_well_formed)
    }

    /// The phrase with one of its parts replaced, for each part and each replacement that `change`
    /// gives, from the root down.
    fn rewritten<I, F>(&self, change: F) -> impl Iterator<Item = Self> + use<I, F>
    where
        I: IntoIterator<Item = Self>,
        F: Fn(Self) -> I,
    {
        let (whole, mut pending) = (self.clone(), VecDeque::from([(Vec::new(), self.clone())]));
        let parts = std::iter::from_fn(move || {
            let (path, part): (Vec<usize>, Self) = pending.pop_front()?;
            let inner = part.phrase().parts().map(Self::from).enumerate();
            pending.extend(inner.map(|(k, inner)| ([&path[..], &[k]].concat(), inner)));
            Some((path, part))
        });
        parts.flat_map(move |(path, part)| {
            let whole = whole.clone();
            change(part).into_iter().map(move |new| whole.replacing(&path, new))
        })
    }

    /// The constants next to this one.
    fn neighbours(self) -> Vec<Self> {
        let Self::Int(e) = &self else { return Vec::new() };
        let IntExp::Constant(n) = e.form() else { return Vec::new() };
        vec![Self::Int(int(n + 1)), Self::Int(int(n - 1))]
    }

    /// What may stand in the place of this part.
    fn moves(&self, names: &[Name]) -> Box<dyn Iterator<Item = Self>> {
        let inside = self.phrase().walk().skip(1).take(64).map(|(phrase, _)| Self::from(phrase));
        let inside: Vec<_> =
            inside.filter(|part| discriminant(part) == discriminant(self)).collect();
        match self {
            Self::Int(e) => {
                Box::new(inside.into_iter().chain(expressions(e, names).map(Self::Int)))
            }
            Self::Bool(p) => Box::new(assertions(p).map(Self::Bool).chain(inside)),
            Self::Comm(c) => {
                let nothing = (*c.form() != Comm::Skip).then(skip);
                let bold = nothing.into_iter().chain(shortened(c)).map(Self::Comm);
                Box::new(bold.chain(inside).chain(commands(c, names).into_iter().map(Self::Comm)))
            }
        }
    }

    /// The variables that it mentions, in the order in which they count as simpler.
    fn variables(&self) -> Vec<Name> {
        let names = self.phrase().walk().flat_map(|(phrase, _)| phrase.names());
        let names: BTreeSet<_> =
            names.filter(|(_, how)| *how == Use::Number).map(|(x, _)| x).collect();
        let (early, late): (Vec<_>, _) = names.into_iter().cloned().partition(|x| x.as_str() < "x");
        [late, early].concat()
    }

    fn replacing(&self, path: &[usize], new: Self) -> Self {
        let Some((&first, rest)) = path.split_first() else { return new };
        let mut whole = self.clone();
        if let Some(old) = whole.phrase_mut().parts().nth(first) {
            match (deeper(|| Self::from(old.phrase()).replacing(rest, new)), old) {
                (Self::Int(e), PhraseMut::Int(old)) => *old = e,
                (Self::Bool(p), PhraseMut::Bool(old)) => *old = p,
                (Self::Comm(c), PhraseMut::Comm(old)) => *old = c,
                _ => unreachable!("a move keeps the sort of a part"),
            }
        }
        whole.tidied()
    }

    /// The root as the parser would give it.
    fn tidied(self) -> Self {
        match &self {
            Self::Int(e) => match e.form() {
                IntExp::Negate(e) => Self::Int(negate(e.clone())),
                _ => self,
            },
            Self::Comm(c) => match c.form() {
                Comm::Sequence(commands) => Self::Comm(sequence(commands.iter().cloned())),
                _ => self,
            },
            Self::Bool(_) => self,
        }
    }

    fn is_well_formed(&self) -> bool {
        let Self::Comm(whole) = self else { return true };
        let is_tied = |c: &Command| {
            matches!(c.form(), Comm::Call(_) | Comm::Return(_) | Comm::Procedures(..))
        };
        match whole.commands().any(is_tied) {
            true => well_formed(&[Phrase::Comm(whole)]).is_ok(),
            false => whole.commands().all(|c| check_targets(c).is_ok()),
        }
    }
}

/// Makes two variables one, whether they are free or bound.
fn merge(phrase: PhraseMut, old: &Name, new: &Name) {
    for child in phrase.children() {
        match child {
            Child::Part(part) => deeper(|| merge(part, old, new)),
            Child::Name(x, Use::Number) | Child::Binder(x, Use::Number) if x == old => {
                *x = new.clone()
            }
            _ => {}
        }
    }
}

fn expressions(e: &Expression, names: &[Name]) -> impl Iterator<Item = Expression> + use<> {
    let mut simpler: Vec<_> = match e.form() {
        IntExp::Constant(n) => return n.shrink().map(int).collect::<Vec<_>>().into_iter(),
        _ => [0, 1, -1, 2].map(int).into(),
    };
    let others = names.iter().map(var).take_while(|other| other != e);
    simpler.extend(others);
    if let IntExp::Binary(operator, e, f) = e.form()
        && let (IntExp::Constant(m), IntExp::Constant(n)) = (e.form(), f.form())
        && let Ok(Some(value)) =
            operator.apply(m.clone(), n, Division::Truncate, &mut Meter::new(Budget::new()))
    {
        simpler.push(int(value));
    }
    if let IntExp::Binary(operator, e, f) = e.form()
        && *operator != Operator::Add
    {
        simpler.push(IntExp::Binary(Operator::Add, e.clone(), f.clone()).into());
    }
    simpler.into_iter()
}

fn assertions(p: &Assertion) -> impl Iterator<Item = Assertion> + use<> {
    let mut simpler = vec![BoolExp::Constant(false), BoolExp::Constant(true)];
    match p.form() {
        BoolExp::Constant(_) => simpler.clear(),
        BoolExp::Compare(relation, e, f) if *relation != Relation::Equal => {
            simpler.push(BoolExp::Compare(Relation::Equal, e.clone(), f.clone()));
        }
        BoolExp::Not(p) => {
            if let BoolExp::Compare(relation, e, f) = p.form() {
                simpler.push(BoolExp::Compare(relation.negation(), e.clone(), f.clone()));
            }
        }
        _ => {}
    }
    simpler.into_iter().map(Assertion::new)
}

/// The command without some of its list of parts.
fn shortened(c: &Command) -> Box<dyn Iterator<Item = Command>> {
    fn cuts<T: Clone + 'static>(
        all: &[T],
        rebuild: fn(Vec<T>) -> Command,
    ) -> Box<dyn Iterator<Item = Command>> {
        let (all, length) = (all.to_vec(), all.len());
        let widths = std::iter::successors(Some(length / 2), |width| Some(width / 2));
        let gaps = widths.take_while(|&width| width > 0).flat_map(move |width| {
            (0..length).step_by(width).map(move |start| (start, length.min(start + width)))
        });
        Box::new(gaps.map(move |(start, end)| rebuild([&all[..start], &all[end..]].concat())))
    }
    match c.form() {
        Comm::Sequence(all) => cuts(all, sequence),
        Comm::Parallel(all) if all.len() > 2 => cuts(all, |all| match &all[..] {
            [one] => one.clone(),
            _ => Comm::Parallel(all).into(),
        }),
        Comm::AssignAll(pairs) => cuts(pairs, |pairs| match &pairs[..] {
            [(x, e)] => Comm::Assign(x.clone(), e.clone()).into(),
            _ => Comm::AssignAll(pairs).into(),
        }),
        Comm::Alternative(arms) => cuts(arms, |arms| Comm::Alternative(arms).into()),
        Comm::Repetition(arms) => cuts(arms, |arms| Comm::Repetition(arms).into()),
        Comm::Select(arms) => cuts(arms, |arms| Comm::Select(arms).into()),
        Comm::Procedures(all, program) if all.len() > 1 => {
            let (count, all, program) = (all.len(), all.clone(), program.clone());
            let without = move |k| {
                Comm::Procedures([&all[..k], &all[k + 1..]].concat(), program.clone()).into()
            };
            Box::new((0..count).map(without))
        }
        _ => Box::new(std::iter::empty()),
    }
}

/// Other commands, made of the parts of this one.
fn commands(c: &Command, names: &[Name]) -> Vec<Command> {
    let assign = |x: &Name, e: &Expression| Comm::Assign(x.clone(), e.clone());
    let mut simpler = match c.form() {
        Comm::Skip => return Vec::new(),
        Comm::Assign(x, e) => {
            let earlier = names.iter().take_while(|other| *other != x);
            return earlier.map(|other| assign(other, e).into()).collect();
        }
        Comm::Fail(Some(_)) => vec![Comm::Fail(None)],
        Comm::Sequence(all) => match (all.first().map(Command::form), all.get(1..)) {
            (Some(Comm::Assign(x, e)), Some([c])) => {
                vec![Comm::NewVar(x.clone(), e.clone(), c.clone())]
            }
            _ => Vec::new(),
        },
        Comm::If(_, c, d) => vec![sequence([c.clone(), d.clone()]).form().clone()],
        Comm::For(i, first, _, c) => vec![Comm::NewVar(i.clone(), first.clone(), c.clone())],
        Comm::While(b, c) | Comm::Repeat(c, b) if Phrase::Bool(b).walk().nth(2).is_some() => {
            names.iter().take(3).map(|i| Comm::For(i.clone(), int(0), int(2), c.clone())).collect()
        }
        Comm::Catch(Some(_), c, d) => vec![Comm::Catch(None, c.clone(), d.clone())],
        Comm::Await(_, c) => vec![Comm::Critical(c.clone())],
        _ => Vec::new(),
    };
    // What a test or a nest of commands computes may show as well in one assignment.
    let values = Phrase::Comm(c).walk().take(64).filter_map(|(phrase, _)| match phrase {
        Phrase::Int(e) if !matches!(e.form(), IntExp::Constant(_)) => Some(e.clone()),
        _ => None,
    });
    let size = c.size();
    let values: IndexSet<_> = values.chain([int(0), int(1)]).collect();
    let assignments = values.into_iter().flat_map(|e| {
        let is_smaller = Phrase::Int(&e).walk().count() + 1 < size;
        names.iter().take(if is_smaller { 3 } else { 0 }).map(move |x| assign(x, &e))
    });
    simpler.extend(assignments);
    simpler.into_iter().map(Command::new).collect()
}
