//! The variables of a claim, and what the claim makes of each way in which a run can stop.
//!
//! Every declaration gets symbols of its own. A failure that is caught or compared is kept in a status.
//! Reads and choices take the next element of a stream of which nothing is known, and events are summed
//! up by functions of which nothing is known either. Those could tell all histories apart, so two sums
//! are proved equal only where the histories are.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use crate::lang::imp::syntax::{Phrase, Use, signature};
use crate::lang::imp::{Arithmetic, Assertion, Expression};
use crate::logic::hoare::{Claim, Statement};
use crate::logic::{Attempt, Formula, GaveUp, Polynomial, Symbol, Terms, Unknown};
use crate::store::Name;
use crate::syntax::Span;

/// The status of a run that is ⊥ by a write outside an array, and of one that has failed an `assert`
/// or an `assume`. One that runs has 0, and the labels that can be caught count from 1.
pub(super) const BOTTOM: i64 = -1;
pub(super) const ASSERTED: i64 = -2;
pub(super) const ASSUMED: i64 = -3;

/// What a claim makes of a run that stops in some way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Excused,
    Forbidden,
    Recorded,
}

/// What a claim is for, which says whose annotations count.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Comparison,
    Specification,
    Outline,
    /// That a loop goes on. No annotation counts, and every way to stop but ⊥ is forbidden.
    Recurrence,
}

#[derive(Clone, Copy)]
pub(super) struct Demands {
    pub purpose: Purpose,
    pub abort: Fate,
    /// Loops must end, unless ⊥ is excused.
    pub bottom: Fate,
    pub counts_events: bool,
}

/// Something that must hold at a place.
pub(super) struct Site {
    pub claim: String,
    pub span: Option<Span>,
}

/// A loop of the text. They are numbered in its order.
#[derive(Default)]
pub(super) struct Source {
    pub span: Option<Span>,
    pub side: usize,
    /// The declarations around it, outermost first.
    pub scope: Vec<(Name, Symbol)>,
    /// For a `for` loop: its counter with its first value, and the symbol that keeps its last.
    pub range: Vec<(Symbol, Expression)>,
    /// The conjuncts of the invariant that it is given.
    pub invariant: Vec<(Assertion, Formula)>,
}

pub(super) struct Translation<'a> {
    pub terms: &'a mut Terms,
    pub claim: Claim,
    /// The free variables and arrays, as the first side has them, and the hidden ones.
    pub globals: IndexMap<(Name, Use), Symbol>,
    /// What the second side has instead, or declares.
    pub second: IndexMap<Symbol, Option<Symbol>>,
    pub labels: IndexSet<Option<Name>>,
    pub sites: Vec<Site>,
    pub sources: Vec<Source>,
    /// Why the translation gave up, if not for fuel.
    pub obstacle: Option<String>,
}

/// The translation of one program.
pub(super) struct Side<'a, 'b> {
    pub whole: &'b mut Translation<'a>,
    pub number: usize,
    pub arithmetic: Arithmetic,
    pub demands: Demands,
    /// Its own copies of the globals.
    pub copies: FxHashMap<Symbol, Symbol>,
    pub scope: Vec<(Name, Symbol)>,
    pub handlers: Vec<Option<Name>>,
    /// How often a status has been set so far.
    pub stops: usize,
    /// The symbols of the names that only quantifiers bind.
    unbound: FxHashMap<Name, Symbol>,
}

pub(super) const STATUS: &str = "(status)";
pub(super) const EVENTS: &str = "(events)";
pub(super) const READS: &str = "(reads)";
pub(super) const CHOICES: &str = "(choices)";
pub(super) const INPUT: &str = "(input)";
pub(super) const COUNTERS: [&str; 4] = [STATUS, EVENTS, READS, CHOICES];

impl<'a> Translation<'a> {
    /// The globals are the free names of these phrases.
    pub fn new(terms: &'a mut Terms, phrases: &[Phrase]) -> Attempt<Self> {
        let (claim, globals, second, labels, sites, sources, obstacle) = Default::default();
        let mut whole = Self { terms, claim, globals, second, labels, sites, sources, obstacle };
        for names in phrases.iter().map(|&phrase| signature(phrase, Arithmetic::new())) {
            for x in &names.variables {
                whole.global(x.clone(), Use::Number)?;
            }
            for array in &names.arrays {
                let array = whole.global(array.clone(), Use::Array)?;
                if !whole.claim.bounds.contains_key(&array) {
                    let [lower, upper] = whole.bound(array)?.map(Polynomial::symbol);
                    whole
                        .claim
                        .prelude
                        .push(Statement::Assume(whole.terms.at_most(&lower, &upper.plus(1))));
                }
            }
        }
        for name in COUNTERS {
            let counter = whole.terms.fresh(Unknown::Number, name)?;
            whole.claim.prelude.push(Statement::Assign(vec![(counter, Polynomial::default())]));
            whole.globals.insert((name.into(), Use::Number), counter);
        }
        Ok(whole)
    }

    pub fn global(&mut self, name: Name, how: Use) -> Attempt<Symbol> {
        if let Some(&known) = self.globals.get(&(name.clone(), how)) {
            return Ok(known);
        }
        let symbol = self
            .terms
            .fresh(if how == Use::Array { Unknown::Array } else { Unknown::Number }, &name)?;
        self.globals.insert((name, how), symbol);
        self.claim.inputs.push(symbol);
        Ok(symbol)
    }

    /// New variables for the bounds of an array.
    pub fn bound(&mut self, array: Symbol) -> Attempt<[Symbol; 2]> {
        let bounds = [
            self.terms.fresh(Unknown::Number, "lower")?,
            self.terms.fresh(Unknown::Number, "upper")?,
        ];
        self.claim.bounds.insert(array, bounds);
        Ok(bounds)
    }

    pub fn side<'b>(&'b mut self, arithmetic: Arithmetic, demands: Demands) -> Side<'a, 'b> {
        let (number, (copies, scope, handlers, stops, unbound)) =
            (self.claim.sides.len(), Default::default());
        Side { whole: self, number, arithmetic, demands, copies, scope, handlers, stops, unbound }
    }

    /// That an assertion holds of the globals. One that aborts does not.
    pub fn holds(&mut self, arithmetic: Arithmetic, p: &Assertion) -> Attempt<Formula> {
        let demands = Demands {
            purpose: Purpose::Comparison,
            abort: Fate::Excused,
            bottom: Fate::Excused,
            counts_events: false,
        };
        self.side(arithmetic, demands).holds(p)
    }

    /// That two numbers are equal, or two arrays within the bounds of the first.
    pub fn same(&mut self, [x, y]: [Symbol; 2]) -> Attempt<Formula> {
        let (bounds, [x, y]) = (self.claim.bounds.get(&x), [x, y].map(Polynomial::symbol));
        let Some(bounds) = bounds else { return Ok(self.terms.equal(&x, &y)) };
        let k = self.terms.fresh(Unknown::Index, "k")?;
        let elements = [
            self.terms.element(&x, &Polynomial::symbol(k))?,
            self.terms.element(&y, &Polynomial::symbol(k))?,
        ];
        let equal = self.terms.equal(&elements[0], &elements[1]);
        Ok(self.terms.all(k, bounds.map(Polynomial::symbol), equal))
    }
}

impl Side<'_, '_> {
    pub fn symbol(&mut self, x: &Name, how: Use) -> Attempt<Symbol> {
        let Translation { terms, globals, .. } = &mut *self.whole;
        terms.effort.spend(50 + 5 * self.scope.len() as u64)?;
        if let Some((_, local)) = self.scope.iter().rfind(|(name, _)| name == x) {
            Ok(*local)
        } else if let Some(global) = globals.get(&(x.clone(), how)) {
            Ok(*self.copies.get(global).unwrap_or(global))
        } else if let Some(&known) = self.unbound.get(x) {
            Ok(known)
        } else {
            Ok(*self.unbound.entry(x.clone()).or_insert(terms.fresh(Unknown::Number, x)?))
        }
    }

    pub fn hidden(&mut self, name: &str) -> Attempt<Symbol> {
        self.symbol(&name.into(), Use::Number)
    }

    pub fn array(&mut self, name: &Name) -> Attempt<(Symbol, [Symbol; 2])> {
        let array = self.symbol(name, Use::Array)?;
        Ok((array, *self.whole.claim.bounds.get(&array).ok_or(GaveUp)?))
    }

    /// A symbol that only this side has.
    pub fn declare(
        &mut self,
        kind: fn(Name, usize) -> Unknown,
        name: impl Into<Name>,
    ) -> Attempt<Symbol> {
        let symbol = self.whole.terms.fresh(kind, name)?;
        self.whole.second.extend((self.number == 1).then_some((symbol, None)));
        Ok(symbol)
    }

    /// That an assertion is true. One that aborts is not.
    pub fn holds(&mut self, p: &Assertion) -> Attempt<Formula> {
        let p = p.fold(self)?;
        Ok(self.whole.terms.and([p.value, !p.aborts]))
    }
}
