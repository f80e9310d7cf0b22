//! The programs that are reasoned about: assignments of terms, tests, and loops.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::product::Pairing;
use crate::domain::deeper;
use crate::logic::{Attempt, Formula, Polynomial, Symbol, Terms};

pub(crate) type Block = Vec<Statement>;

#[derive(Clone)]
pub(crate) enum Statement {
    /// All at once.
    Assign(Vec<(Symbol, Polynomial)>),
    /// Nothing is claimed of a run on which it is false.
    Assume(Formula),
    /// It must be true. The number is the author's, for reports.
    Assert(Formula, usize),
    If(Formula, Block, Block),
    While(Rc<Loop>),
}

/// It turns while every status is 0 and the test is true. A turn that sets a status leaves the loop
/// without coming back to its head.
#[derive(Clone)]
pub(crate) struct Loop {
    pub test: Formula,
    pub body: Block,
    pub status: Vec<Symbol>,
    /// Whether the claim needs it to end.
    pub must_end: bool,
    /// What the claim itself says of the loop.
    pub given: Annotation,
    /// The author's numbers for it, or for the two loops that it runs in step.
    pub sources: Vec<usize>,
    /// For two loops in step, their pace.
    pub pairing: Option<Pairing>,
    /// Its place among the loops of a [`Program`].
    pub number: usize,
    /// Each variable that a turn may change, with a ghost that holds its value at the loop's entry.
    pub ghosts: BTreeMap<Symbol, Symbol>,
}

impl Loop {
    pub fn new(test: Formula, body: Block, sources: Vec<usize>) -> Self {
        let (status, must_end, given, pairing, number, ghosts) = Default::default();
        Self { test, body, status, must_end, given, sources, pairing, number, ghosts }
    }

    /// That no status is set.
    pub fn is_running(&self, terms: &mut Terms) -> Formula {
        let all: Vec<_> = self.status.iter().map(|&x| terms.zero(&Polynomial::symbol(x))).collect();
        terms.and(all)
    }

    /// That it takes another turn.
    pub fn goes_on(&self, terms: &mut Terms) -> Formula {
        let is_running = self.is_running(terms);
        terms.and([is_running, self.test])
    }
}

#[derive(Clone, Default)]
pub(crate) struct Annotation {
    /// Facts that hold at the head.
    pub invariant: Vec<Formula>,
    /// A tuple that each turn lowers in the lexicographic order, where negative numbers count as equal.
    pub variant: Vec<Measure>,
}

/// if p then e else if q then f else g
#[derive(Clone, PartialEq)]
pub(crate) struct Measure {
    pub cases: Vec<(Formula, Polynomial)>,
    pub otherwise: Polynomial,
}

impl Measure {
    pub fn term(&self, terms: &mut Terms) -> Attempt<Polynomial> {
        self.cases
            .iter()
            .rev()
            .try_fold(self.otherwise.clone(), |rest, (p, e)| terms.choice(*p, e, &rest))
    }
}

impl From<Polynomial> for Measure {
    fn from(otherwise: Polynomial) -> Self {
        Self { cases: Vec::new(), otherwise }
    }
}

/// What is to be proved of one program, or of two that assign no variable in common.
#[derive(Default)]
pub(crate) struct Claim {
    /// It runs first, and has no loop.
    pub prelude: Block,
    pub sides: Vec<Block>,
    /// They must be true at the end.
    pub goals: Vec<Formula>,
    /// What must be true at the head of two loops in step, since those need not end.
    pub in_step: Vec<Formula>,
    /// Facts that are worth trying as invariants.
    pub hints: Vec<Formula>,
    /// The numbers and arrays whose first values matter. An array without bounds is a stream.
    pub inputs: Vec<Symbol>,
    /// The variables for the first and the last index of each array.
    pub bounds: BTreeMap<Symbol, [Symbol; 2]>,
}

/// A block whose loops have their numbers and their ghosts.
pub(crate) struct Program {
    pub body: Block,
    pub loops: Vec<Rc<Loop>>,
}

impl Program {
    pub fn new(terms: &mut Terms, block: &[Statement]) -> Attempt<Self> {
        let mut program = Self { body: Vec::new(), loops: Vec::new() };
        program.body = program.number(terms, block, &mut BTreeSet::new())?;
        Ok(program)
    }

    /// Inner loops come before the loop around them.
    fn number(
        &mut self,
        terms: &mut Terms,
        block: &[Statement],
        assigned: &mut BTreeSet<Symbol>,
    ) -> Attempt<Block> {
        let statement = |statement: &Statement| {
            terms.effort.spend(200)?;
            terms.effort.hold(200);
            Ok(match statement {
                Statement::If(b, c, d) => Statement::If(
                    *b,
                    self.number(terms, c, assigned)?,
                    self.number(terms, d, assigned)?,
                ),
                Statement::While(looping) => {
                    let mut own = BTreeSet::new();
                    let (body, mut ghosts) =
                        (self.number(terms, &looping.body, &mut own)?, BTreeMap::new());
                    for &x in own.iter().filter(|x| !looping.status.contains(x)) {
                        ghosts.insert(x, terms.another(x)?);
                    }
                    assigned.extend(own);
                    let number = self.loops.len();
                    self.loops.push(Rc::new(Loop { body, number, ghosts, ..Loop::clone(looping) }));
                    Statement::While(self.loops[number].clone())
                }
                Statement::Assign(pairs) => {
                    (assigned.extend(pairs.iter().map(|(x, _)| x)), statement.clone()).1
                }
                Statement::Assume(_) | Statement::Assert(..) => statement.clone(),
            })
        };
        deeper(|| block.iter().map(statement).collect())
    }
}

/// The statements of a block and all those inside them.
pub(crate) fn statements(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut pending: Vec<_> = block.iter().rev().collect();
    std::iter::from_fn(move || {
        let statement = pending.pop()?;
        match statement {
            Statement::If(_, c, d) => pending.extend(c.iter().chain(d).rev()),
            Statement::While(looping) => pending.extend(looping.body.iter().rev()),
            _ => {}
        }
        Some(statement)
    })
}

impl Terms {
    /// Whether a variable is one that no text can spell, such as a status. Its name is in brackets.
    pub fn is_hidden(&self, x: Symbol) -> bool {
        self.name(x).is_some_and(|name| name.as_str().starts_with('('))
    }

    /// A(i) if i is within the bounds, and otherwise 0.
    pub fn read(
        &mut self,
        array: Symbol,
        bounds: [Symbol; 2],
        i: &Polynomial,
    ) -> Attempt<Polynomial> {
        let is_inside = self.between(i, bounds.map(Polynomial::symbol).each_ref());
        let element = self.element(&Polynomial::symbol(array), i)?;
        self.choice(is_inside, &element, &Polynomial::default())
    }
}
