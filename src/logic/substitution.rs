//! Putting terms in the place of symbols, all at once.

use rustc_hash::FxHashMap;

use super::{Attempt, Formula, Node, Polynomial, Symbol, Terms, Unknown};
use crate::domain::deeper;
use crate::store::Int;

/// A term for each of some numbers, arrays and indices. Every other stands for itself.
pub(crate) type Images = FxHashMap<Symbol, Polynomial>;

/// No index may be free in an image that goes under the quantifier which binds it.
pub(crate) struct Substitution<'a> {
    images: &'a Images,
    symbols: Images,
    formulas: FxHashMap<Formula, Formula>,
}

impl<'a> Substitution<'a> {
    pub fn new(images: &'a Images) -> Self {
        Self { images, symbols: Images::default(), formulas: FxHashMap::default() }
    }

    pub fn term(&mut self, terms: &mut Terms, p: &Polynomial) -> Attempt<Polynomial> {
        let mut sum = vec![(super::Monomial::ONE, p.constant.clone())];
        for (monomial, coefficient) in p.terms() {
            let mut product = Polynomial::from(Int::ONE);
            for (k, &factor) in monomial.factors().iter().enumerate() {
                let image = self.symbol(terms, factor)?;
                product = if k == 0 { image } else { terms.times(&product, &image)? };
            }
            terms.effort.spend(product.weight().saturating_mul(30 + coefficient.heap_bytes()))?;
            sum.extend(product.all_terms().map(|(monomial, n)| (monomial, n * coefficient)));
        }
        Ok(Polynomial::sum(sum))
    }

    pub fn symbol(&mut self, terms: &mut Terms, symbol: Symbol) -> Attempt<Polynomial> {
        if let Some(image) = self.images.get(&symbol).or_else(|| self.symbols.get(&symbol)) {
            return Ok(image.clone());
        }
        let unknown = terms.unknown(symbol).clone();
        let operands = unknown.operands().map(|p| deeper(|| self.term(terms, p)));
        let operands = operands.collect::<Attempt<Vec<_>>>()?;
        let image = match (unknown, &operands[..]) {
            (Unknown::Choice(p, ..), [e, f]) => {
                let p = self.formula(terms, p)?;
                terms.choice(p, e, f)?
            }
            (Unknown::Product(..), [e, f]) => terms.times(e, f)?,
            (Unknown::Quotient(rule, ..), [a, b]) => terms.quotient(rule, a, b)?,
            (Unknown::Remainder(rule, ..), [a, b]) => terms.remainder(rule, a, b)?,
            (Unknown::Element(..), [array, i]) => terms.element(array, i)?,
            (Unknown::Update(..), [array, i, e]) => {
                terms.update(array.clone(), i.clone(), e.clone())?
            }
            (Unknown::Filled(_), [e]) => terms.filled(e.clone())?,
            _ => return Ok(Polynomial::symbol(symbol)),
        };
        self.symbols.insert(symbol, image.clone());
        Ok(image)
    }

    pub fn formula(&mut self, terms: &mut Terms, formula: Formula) -> Attempt<Formula> {
        if let Some(image) = self.formulas.get(&formula.positive()) {
            return Ok(image.negated_if(formula.is_negated()));
        }
        terms.effort.spend(60)?;
        let image = deeper(|| -> Attempt<_> {
            Ok(match terms.node(formula).clone() {
                Node::AtLeast(form, least) => {
                    let p = self.term(terms, &terms.form(form).clone())?;
                    terms.tested(&p.plus(-least))
                }
                Node::And(members) => {
                    let members = members.iter().map(|&p| self.formula(terms, p));
                    let members = members.collect::<Attempt<Vec<_>>>()?;
                    terms.and(members)
                }
                Node::All(k, range, p) => {
                    let range = [self.term(terms, &range[0])?, self.term(terms, &range[1])?];
                    let p = if self.images.contains_key(&k) {
                        let mut others = self.images.clone();
                        others.remove(&k);
                        Substitution::new(&others).formula(terms, p)?
                    } else {
                        self.formula(terms, p)?
                    };
                    terms.all(k, range, p)
                }
            })
        })?;
        self.formulas.insert(formula.positive(), image);
        Ok(image.negated_if(formula.is_negated()))
    }
}

impl Terms {
    /// p ≥ 0, where a test of a flag is a test of what set it.
    fn tested(&mut self, p: &Polynomial) -> Formula {
        if let [(flag, factor)] = p.terms()
            && let [flag] = flag.factors()
            && let Unknown::Choice(test, e, f) = self.unknown(*flag)
            && let (Some(m), Some(n)) = (e.as_constant(), f.as_constant())
        {
            let [then, otherwise] = [m, n].map(|n| n * factor + &p.constant >= 0);
            return if then == otherwise { Formula::TRUE } else { *test }.negated_if(!then);
        }
        self.natural(p)
    }

    /// p/x → e
    pub fn replace(&mut self, p: Formula, x: Symbol, e: Polynomial) -> Attempt<Formula> {
        Substitution::new(&Images::from_iter([(x, e)])).formula(self, p)
    }
}
