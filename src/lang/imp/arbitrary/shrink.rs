//! Shrinking phrases: one move at one place at a time, from the root down.
//!
//! Every move lowers the number of nodes, or keeps it and makes a leaf or a name simpler, so
//! shrinking ends.

use std::collections::{BTreeSet, VecDeque};

use indexmap::IndexSet;
use quickcheck::Arbitrary;

use super::expressions::negate;
use crate::domain::{Budget, Meter, deeper};
use crate::lang::imp::build::{int, sequence, skip, var};
use crate::lang::imp::syntax::phrase::Phrase;
use crate::lang::imp::{Assertion, BoolExp, Comm, Command, Communication, Expression, IntExp};
use crate::store::{Division, Name, Operator, Relation};

/// The most candidates that both drop a statement and adjust a constant.
const MOST_ADJUSTED: usize = 48;

/// A phrase of any sort.
#[derive(Clone)]
pub(super) enum Part {
    Int(Expression),
    Bool(Assertion),
    Comm(Command),
}

/// A place in a node, to change what is there.
enum Place<'a> {
    Int(&'a mut Expression),
    Bool(&'a mut Assertion),
    Comm(&'a mut Command),
    Variable(&'a mut Name),
}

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
        let merged = mergers.map(move |(old, new)| self.renaming(&names[old], &names[new]));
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
            let inner = part.parts().into_iter().enumerate();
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

    fn phrase(&self) -> Phrase<'_> {
        match self {
            Self::Int(e) => Phrase::Int(e),
            Self::Bool(p) => Phrase::Bool(p),
            Self::Comm(c) => Phrase::Comm(c),
        }
    }

    /// What may stand in the place of this part.
    fn moves(&self, names: &[Name]) -> Box<dyn Iterator<Item = Self>> {
        let inside = self.phrase().walk().skip(1).take(64).map(|(phrase, _)| phrase);
        let inside: Vec<_> = inside
            .filter_map(|phrase| match (self, phrase) {
                (Self::Int(_), Phrase::Int(e)) => Some(Self::Int(e.clone())),
                (Self::Bool(_), Phrase::Bool(p)) => Some(Self::Bool(p.clone())),
                (Self::Comm(_), Phrase::Comm(c)) => Some(Self::Comm(c.clone())),
                _ => None,
            })
            .collect();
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
        let (mut names, mut pending) = (BTreeSet::new(), vec![self.clone()]);
        while let Some(mut part) = pending.pop() {
            pending.extend(part.parts());
            for place in part.places() {
                if let Place::Variable(x) = place {
                    names.insert(x.clone());
                }
            }
        }
        let mut names: Vec<_> = names.into_iter().collect();
        names.sort_by_key(|x| x.as_str() < "x");
        names
    }

    fn parts(&self) -> Vec<Self> {
        self.clone().places().iter().filter_map(Place::part).collect()
    }

    fn replacing(&self, path: &[usize], new: Self) -> Self {
        let Some((&first, rest)) = path.split_first() else { return new };
        let mut whole = self.clone();
        let parts = whole.places().into_iter().filter_map(|place| Some((place.part()?, place)));
        if let Some((old, place)) = { parts }.nth(first) {
            place.put(deeper(|| old.replacing(rest, new)));
        }
        whole.tidied()
    }

    fn renaming(&self, old: &Name, new: &Name) -> Self {
        let mut whole = self.clone();
        for place in whole.places() {
            match (place.part(), place) {
                (Some(part), place) => place.put(deeper(|| part.renaming(old, new))),
                (_, Place::Variable(x)) if x == old => *x = new.clone(),
                _ => {}
            }
        }
        whole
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

    /// Whether the variables of each multiple assignment are distinct.
    fn is_well_formed(&self) -> bool {
        self.phrase().walk().all(|(phrase, _)| match phrase {
            Phrase::Comm(c) => match c.form() {
                Comm::AssignAll(pairs) => {
                    pairs.iter().map(|(x, _)| x).collect::<BTreeSet<_>>().len() == pairs.len()
                }
                _ => true,
            },
            _ => true,
        })
    }

    /// The places of the root node.
    fn places(&mut self) -> Vec<Place<'_>> {
        use Place::{Bool, Comm as Cmd, Int, Variable};
        fn offered(offer: &mut Communication) -> Place<'_> {
            match offer {
                Communication::Send(_, e) => Int(e),
                Communication::Receive(_, x) => Variable(x),
            }
        }
        match self {
            Self::Int(e) => match e.form_mut() {
                IntExp::Constant(_) | IntExp::Bound(..) => vec![],
                IntExp::Variable(x) => vec![Variable(x)],
                IntExp::Negate(e) | IntExp::Element(_, e) => vec![Int(e)],
                IntExp::Binary(_, e, f) => vec![Int(e), Int(f)],
            },
            Self::Bool(p) => match p.form_mut() {
                BoolExp::Constant(_) => vec![],
                BoolExp::Compare(_, e, f) => vec![Int(e), Int(f)],
                BoolExp::Not(p) => vec![Bool(p)],
                BoolExp::Connect(_, p, q) => vec![Bool(p), Bool(q)],
                BoolExp::Quantify(_, i, a, b, p) => vec![Variable(i), Int(a), Int(b), Bool(p)],
            },
            Self::Comm(c) => match c.form_mut() {
                Comm::Skip | Comm::Fail(_) => vec![],
                Comm::Read(x) => vec![Variable(x)],
                Comm::Write(e) => vec![Int(e)],
                Comm::Assign(x, e) => vec![Variable(x), Int(e)],
                Comm::AssignAll(pairs) => {
                    pairs.iter_mut().flat_map(|(x, e)| [Variable(x), Int(e)]).collect()
                }
                Comm::Update(_, i, e) => vec![Int(i), Int(e)],
                Comm::Sequence(all) | Comm::Parallel(all) => all.iter_mut().map(Cmd).collect(),
                Comm::If(b, c, d) => vec![Bool(b), Cmd(c), Cmd(d)],
                Comm::While(b, c) | Comm::Await(b, c) | Comm::Repeat(c, b) => vec![Bool(b), Cmd(c)],
                Comm::For(i, a, b, c) => vec![Variable(i), Int(a), Int(b), Cmd(c)],
                Comm::NewVar(x, e, c) => vec![Variable(x), Int(e), Cmd(c)],
                Comm::NewArray(_, a, b, e, c) => vec![Int(a), Int(b), Int(e), Cmd(c)],
                Comm::Catch(_, c, d) => vec![Cmd(c), Cmd(d)],
                Comm::Alternative(arms) | Comm::Repetition(arms) => {
                    arms.iter_mut().flat_map(|(b, c)| [Bool(b), Cmd(c)]).collect()
                }
                Comm::Critical(c) | Comm::Channel(_, c) => vec![Cmd(c)],
                Comm::Communicate(offer) => vec![offered(offer)],
                Comm::Select(arms) => {
                    arms.iter_mut().flat_map(|(offer, c)| [offered(offer), Cmd(c)]).collect()
                }
            },
        }
    }
}

impl Place<'_> {
    fn part(&self) -> Option<Part> {
        match self {
            Self::Int(e) => Some(Part::Int((*e).clone())),
            Self::Bool(p) => Some(Part::Bool((*p).clone())),
            Self::Comm(c) => Some(Part::Comm((*c).clone())),
            Self::Variable(_) => None,
        }
    }

    fn put(self, part: Part) {
        match (self, part) {
            (Self::Int(place), Part::Int(e)) => *place = e,
            (Self::Bool(place), Part::Bool(p)) => *place = p,
            (Self::Comm(place), Part::Comm(c)) => *place = c,
            _ => unreachable!("a move keeps the sort of a part"),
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
