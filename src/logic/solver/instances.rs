//! The axioms that the present values call for: congruences, and instances of universal formulas at
//! the indices that occur.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::simplex::Simplex;
use crate::logic::axiom::Axiom;
use crate::logic::term::parts;
use crate::logic::{Attempt, Formula, Monomial, Node, Part, Polynomial, Symbol, Terms, Unknown};

/// How often in a row an instance may bring the element that calls for another.
const GENERATIONS: u8 = 3;
const MOST_AXIOMS: usize = 400;

#[derive(Default)]
pub struct Instances {
    made: FxHashSet<Axiom>,
    generations: FxHashMap<Symbol, u8>,
}

impl Instances {
    /// New axioms about the symbols in play and the universal formulas that are true.
    pub fn wanted(
        &mut self,
        terms: &mut Terms,
        values: &Simplex<Formula>,
        symbols: &[Symbol],
        universals: &[Formula],
    ) -> Attempt<Vec<(Axiom, Formula)>> {
        symbols.iter().for_each(|&x| _ = self.generations.entry(x).or_insert(0));
        let mut axioms: Vec<_> =
            congruences(terms, values, symbols).map(|axiom| (axiom, 0)).collect();
        for &all in universals {
            axioms.extend(
                self.indices(terms, values, symbols, all)
                    .map(|(i, age)| (Axiom::Instance(all, i), age + 1)),
            );
        }
        axioms.retain(|(axiom, _)| !self.made.contains(axiom));
        let youngest = axioms.iter().map(|(_, age)| *age).min();
        let mut wanted = Vec::new();
        for (axiom, age) in axioms.into_iter().filter(|(_, age)| Some(*age) == youngest) {
            if self.made.len() < MOST_AXIOMS && self.made.insert(axiom.clone()) {
                let formula = axiom.formula(terms)?;
                let body =
                    terms.conjuncts(!formula).into_iter().filter(|p| !universals.contains(p));
                for part in terms.walk(body) {
                    if let Part::Symbol(x) = part {
                        self.generations.entry(x).or_insert(age);
                    }
                }
                wanted.push((axiom, formula));
            }
        }
        Ok(wanted)
    }

    /// The indices in the range of a universal formula at which its body speaks of an element in play.
    fn indices(
        &self,
        terms: &Terms,
        values: &Simplex<Formula>,
        symbols: &[Symbol],
        all: Formula,
    ) -> impl Iterator<Item = (Polynomial, u8)> + use<> {
        let Node::All(k, range, body) = terms.node(all) else { return Vec::new().into_iter() };
        // The k at which p is 0.
        let root = |p: Polynomial| {
            let n = p.coefficient(Monomial::of(*k)).filter(|n| n.abs() == 1)?;
            let root = &Polynomial::symbol(*k) - &p.scaled(n);
            let is_index = |&x: &Symbol| matches!(terms.unknown(x), Unknown::Index(..));
            (!terms.variables(parts(&root)).iter().any(is_index)).then_some(root)
        };
        let (mut indices, mut has_pattern) = (Vec::new(), false);
        for part in terms.walk([*body]) {
            let Part::Symbol(x) = part else { continue };
            match terms.unknown(x) {
                Unknown::Element(array, pattern) if pattern.symbols().any(|x| x == *k) => {
                    has_pattern = true;
                    for other in
                        symbols.iter().filter(|other| self.generations[other] < GENERATIONS)
                    {
                        terms.effort.record(30);
                        if let Unknown::Element(same, index) = terms.unknown(*other)
                            && same == array
                        {
                            indices.extend(
                                root(pattern - index).map(|i| (i, self.generations[other])),
                            );
                        }
                    }
                }
                // The read of a write asks whether two indices are equal.
                Unknown::Choice(p, ..) => {
                    if let [a, b] = terms.conjuncts(*p)[..]
                        && let Some((a, b)) = terms.inequality(a).zip(terms.inequality(b))
                        && (&a + &b).is_zero()
                    {
                        indices.extend(root(a).map(|i| (i, 0)));
                    }
                }
                _ => {}
            }
        }
        let age = if has_pattern { GENERATIONS - 1 } else { 0 };
        let witnesses =
            symbols.iter().filter(|&&x| matches!(terms.unknown(x), Unknown::Witness(_)));
        let young = witnesses
            .filter(|x| self.generations[x] < 2)
            .map(|x| (Polynomial::symbol(*x), age.max(self.generations[x])));
        indices.extend(young.chain(range.iter().map(|end| (end.clone(), age))));
        let [first, last] = range.each_ref().map(|end| values.floor(end));
        indices.retain(|(index, _)| (&first..=&last).contains(&&values.floor(index)));
        indices.into_iter()
    }
}

/// The pairs of applications of one function whose operands seem equal, though their values differ.
fn congruences(
    terms: &Terms,
    values: &Simplex<Formula>,
    symbols: &[Symbol],
) -> impl Iterator<Item = Axiom> + use<> {
    let (mut classes, mut axioms) = (IndexMap::<_, Vec<Symbol>>::new(), Vec::new());
    for &x in symbols {
        let (unknown, array) = match terms.unknown(x) {
            unknown @ Unknown::Element(array, _) => (unknown, array.as_symbol()),
            unknown @ (Unknown::Product(..) | Unknown::Quotient(..) | Unknown::Remainder(..)) => {
                (unknown, None)
            }
            _ => continue,
        };
        let rule = if let Unknown::Quotient(rule, ..) | Unknown::Remainder(rule, ..) = unknown {
            Some(*rule)
        } else {
            None
        };
        // The value of a product says little, so all products count as equal.
        let operands = unknown.operands().skip(usize::from(array.is_some()));
        let operands: Vec<_> =
            operands.map(|p| (p.degree() < 2).then(|| values.floor(p))).collect();
        let class =
            classes.entry((std::mem::discriminant(unknown), array, rule, operands)).or_default();
        let differs = |&&y: &&Symbol| {
            !values.value(&(&Polynomial::symbol(x) - &Polynomial::symbol(y))).0.is_zero()
        };
        terms.effort.record(300 + 200 * class.len() as u64);
        axioms.extend(class.iter().filter(differs).map(|&y| Axiom::Congruence(x.min(y), x.max(y))));
        class.push(x);
    }
    axioms.into_iter()
}
