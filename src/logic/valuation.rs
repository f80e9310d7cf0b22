//! The value of a term and the truth of a formula, given values for the variables.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Attempt, Formula, GaveUp, Node, Polynomial, Symbol, Terms, Unknown};
use crate::domain::deeper;
use crate::store::Int;

/// The most indices of a quantifier that are tried, and the most bits of a number.
const MOST_INDICES: usize = 300;
const MOST_BITS: u64 = 2_000;

/// Values for the numbers and arrays. One that is not listed is 0 everywhere.
#[derive(Clone, Default)]
pub(crate) struct Valuation {
    pub numbers: FxHashMap<Symbol, Int>,
    pub arrays: FxHashMap<Symbol, Rc<Table>>,
}

/// The value of an array.
#[derive(Clone, Default)]
pub(crate) struct Table {
    pub cells: BTreeMap<Int, Int>,
    /// Every other element is `least`, plus a number below `spread` that the seed scatters.
    pub least: Int,
    pub spread: u64,
    pub seed: u64,
}

impl Table {
    pub fn get(&self, index: &Int) -> Int {
        self.cells.get(index).cloned().unwrap_or_else(|| {
            let hash = FxBuildHasher.hash_one((self.seed, index));
            &self.least + fastrand::Rng::with_seed(hash).u64(..self.spread.max(1))
        })
    }
}

impl Valuation {
    pub fn get(&self, x: Symbol) -> Int {
        self.numbers.get(&x).cloned().unwrap_or_default()
    }

    pub fn evaluation<'a>(&'a self, terms: &'a Terms) -> Evaluation<'a> {
        let (indices, numbers, truths) = Default::default();
        Evaluation { terms, valuation: self, indices, numbers, truths }
    }

    /// Whether a formula is known to be true.
    pub fn satisfies(&self, terms: &Terms, formula: Formula) -> bool {
        self.evaluation(terms).truth(formula).unwrap_or(false)
    }

    /// The valuation in which each symbol has the value of its term, and the others stay.
    pub fn assign<'a>(
        &mut self,
        terms: &Terms,
        images: impl IntoIterator<Item = (&'a Symbol, &'a Polynomial)>,
    ) -> Attempt<()> {
        let (mut numbers, mut arrays) = (smallvec::SmallVec::<[_; 4]>::new(), Vec::new());
        let mut evaluation = self.evaluation(terms);
        for (&x, e) in images {
            match terms.is_array(x) {
                true => arrays.push((x, evaluation.array(e)?)),
                false => numbers.push((x, evaluation.number(e)?)),
            }
        }
        self.numbers.extend(numbers);
        self.arrays.extend(arrays);
        Ok(())
    }
}

/// It remembers the parts that it has evaluated.
pub(crate) struct Evaluation<'a> {
    terms: &'a Terms,
    valuation: &'a Valuation,
    indices: Vec<(Symbol, Int)>,
    numbers: FxHashMap<Symbol, Int>,
    truths: FxHashMap<Formula, bool>,
}

impl Evaluation<'_> {
    pub fn number(&mut self, p: &Polynomial) -> Attempt<Int> {
        let mut sum = p.constant.clone();
        for (monomial, coefficient) in p.terms() {
            let mut product = coefficient.clone();
            for &factor in monomial.factors() {
                product *= &self.symbol(factor)?;
                self.terms.effort.spend(25 + 4 * product.heap_bytes())?;
            }
            sum += &product;
        }
        if sum.bits() > MOST_BITS { Err(GaveUp) } else { Ok(sum) }
    }

    fn symbol(&mut self, symbol: Symbol) -> Attempt<Int> {
        let unknown = self.terms.unknown(symbol);
        if let Unknown::Number(..) = unknown {
            return Ok(self.valuation.get(symbol));
        } else if let Some(n) = self.numbers.get(&symbol) {
            return Ok(n.clone());
        }
        self.terms.effort.spend(80)?;
        let n = deeper(|| match unknown {
            Unknown::Choice(p, e, f) => {
                self.truth(*p).and_then(|p| self.number(if p { e } else { f }))
            }
            Unknown::Product(e, f) => Ok(self.number(e)? * self.number(f)?),
            Unknown::Quotient(rule, a, b) | Unknown::Remainder(rule, a, b) => {
                let (a, b) = (self.number(a)?, self.number(b)?);
                let (q, r) = rule.divide(&a, &b).unwrap_or((Int::ZERO, a));
                Ok(if let Unknown::Quotient(..) = unknown { q } else { r })
            }
            Unknown::Element(array, index) => Ok(self.array(array)?.get(&self.number(index)?)),
            _ => self
                .indices
                .iter()
                .rfind(|(k, _)| *k == symbol)
                .map(|(_, n)| n.clone())
                .ok_or(GaveUp),
        })?;
        self.numbers.insert(symbol, n.clone());
        Ok(n)
    }

    fn array(&mut self, array: &Polynomial) -> Attempt<Rc<Table>> {
        let symbol = array.as_symbol().ok_or(GaveUp)?;
        deeper(|| match self.terms.unknown(symbol) {
            Unknown::Choice(p, a, b) => {
                self.truth(*p).and_then(|p| self.array(if p { a } else { b }))
            }
            Unknown::Filled(e) => Ok(Table { least: self.number(e)?, ..Table::default() }.into()),
            Unknown::Update(before, index, e) => {
                let mut table = self.array(before)?;
                self.terms.effort.spend(150 + 20 * table.cells.len() as u64)?;
                Rc::make_mut(&mut table).cells.insert(self.number(index)?, self.number(e)?);
                Ok(table)
            }
            _ => Ok(self.valuation.arrays.get(&symbol).cloned().unwrap_or_default()),
        })
    }

    pub fn truth(&mut self, formula: Formula) -> Attempt<bool> {
        let holds = match self.terms.node(formula) {
            Node::AtLeast(form, least) => self.number(self.terms.form(*form))? >= *least,
            _ if self.truths.contains_key(&formula.positive()) => self.truths[&formula.positive()],
            node => {
                self.terms.effort.spend(60)?;
                let holds = deeper(|| self.compound(node))?;
                self.truths.insert(formula.positive(), holds);
                holds
            }
        };
        Ok(holds != formula.is_negated())
    }

    fn compound(&mut self, node: &Node) -> Attempt<bool> {
        let is_not_true = |truth: &Attempt<bool>| !matches!(truth, Ok(true));
        let failure = match node {
            Node::All(k, range, p) => {
                let (first, last) = (self.number(&range[0])?, self.number(&range[1])?);
                let indices = (0..).take_while(|&offset| &first + offset <= last);
                let at = |offset: usize| {
                    let mut inner = self.valuation.evaluation(self.terms);
                    inner.indices = [&self.indices[..], &[(*k, &first + offset)]].concat();
                    if offset < MOST_INDICES { inner.truth(*p) } else { Err(GaveUp) }
                };
                indices.map(at).find(is_not_true)
            }
            Node::And(members) => members.iter().map(|&p| self.truth(p)).find(is_not_true),
            Node::AtLeast(..) => Some(Err(GaveUp)),
        };
        failure.unwrap_or(Ok(true))
    }
}
