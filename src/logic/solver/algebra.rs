//! Contradictions that are not linear, or that hold only among integers.
//!
//! Equations eliminate variables and rewrite products, as in Buchberger's algorithm, and every result
//! is rounded. Then squares, and products of pairs of inequalities, join the rest in a simplex.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::simplex::Simplex;
use crate::logic::certificate::Derivation::{self, Given, Multiple, Product, Rounded, Square, Sum};
use crate::logic::effort::Effort;
use crate::logic::{Attempt, Formula, GaveUp, Monomial, Polynomial, Terms, common_divisor, floor};
use crate::store::Int;

const MOST_RULES: usize = 150;
const MOST_CRITICAL_PAIRS: usize = 12;
const MOST_FACTORS: usize = 48;
const MOST_ROUNDS: usize = 8;

/// p ≥ 0, and why.
#[derive(Clone)]
struct Fact(Polynomial, Rc<Derivation>);

/// p = 0, by which a multiple of `head` is rewritten.
#[derive(Clone)]
struct Rule {
    head: Monomial,
    p: Polynomial,
    why: [Rc<Derivation>; 2],
}

enum End {
    Refuted(Rc<Derivation>),
    GaveUp,
}

impl From<GaveUp> for End {
    fn from(_: GaveUp) -> Self {
        Self::GaveUp
    }
}

struct Algebra<'a> {
    effort: &'a Effort,
    /// The best lower and upper bound on each form.
    bounds: IndexMap<Polynomial, [Option<Fact>; 2], FxBuildHasher>,
    rules: Vec<Rule>,
}

/// A derivation of a contradiction from some inequalities, and those that it uses.
pub fn refute(
    terms: &Terms,
    inequalities: &[Formula],
) -> Attempt<Option<(Vec<Formula>, Rc<Derivation>)>> {
    let mut algebra =
        Algebra { effort: &terms.effort, bounds: IndexMap::default(), rules: Vec::new() };
    let given =
        inequalities.iter().filter_map(|&p| Some(Fact(terms.inequality(p)?, Given(p).into())));
    match algebra.search(given.collect()) {
        Ok(()) => Ok(None),
        Err(End::GaveUp) => Err(GaveUp),
        Err(End::Refuted(derivation)) => Ok(Some((premises(&derivation), derivation))),
    }
}

fn premises(derivation: &Rc<Derivation>) -> Vec<Formula> {
    let (mut pending, mut seen, mut given) = (vec![derivation], FxHashSet::default(), Vec::new());
    while let Some(next) = pending.pop() {
        match &**next {
            _ if !seen.insert(Rc::as_ptr(next)) => {}
            Given(formula) => given.push(*formula),
            Sum(parts) => pending.extend(parts.iter().map(|(_, part)| part)),
            Rounded(part) => pending.push(part),
            Product(parts) | Multiple(_, parts) => pending.extend(parts),
            Square(_) => {}
        }
    }
    given
}

/// The squares and the products of pairs that follow from some p ≥ 0, in the monomials that `wanted` has.
pub fn consequences(
    effort: &Effort,
    known: &[Polynomial],
    wanted: &[Polynomial],
) -> Attempt<Vec<Polynomial>> {
    let unneeded = Rc::new(Sum(Vec::new()));
    let facts: Vec<_> = known.iter().map(|p| Fact(p.clone(), unneeded.clone())).collect();
    let monomials = divisors(known.iter().chain(wanted));
    let all = squares(&monomials, &|_| Int::ZERO)
        .into_iter()
        .chain(products(effort, &facts, &monomials)?);
    Ok(all.map(|fact| fact.0.rounded()).collect())
}

impl Algebra<'_> {
    fn search(&mut self, given: Vec<Fact>) -> Result<(), End> {
        let squares = squares(&divisors(given.iter().map(|fact| &fact.0)), &|_| Int::ZERO);
        given.into_iter().chain(squares).try_for_each(|fact| self.learn(fact))?;
        self.complete()?;
        let (mut simplex, mut derived) = (Simplex::default(), Vec::new());
        let mut facts: Vec<Fact> = self.bounds.values().flatten().flatten().cloned().collect();
        let rules = self.rules.iter().filter(|rule| rule.head.degree() > 1).map(|rule| &rule.p);
        let monomials = divisors(facts.iter().map(|fact| &fact.0).chain(rules));
        let mut new = facts.clone();
        for round in 0..MOST_ROUNDS {
            let mut require = |Fact(p, why): &Fact| simplex.require(p, why.clone(), self.effort);
            if let Some(farkas) = new
                .iter()
                .find_map(&mut require)
                .map_or_else(|| simplex.check(self.effort), |found| Ok(Some(found)))?
            {
                return Err(End::Refuted(Sum(farkas).into()));
            }
            // Only what is false at the present values is added.
            let is_false = |fact: &Fact| simplex.value(&fact.0).0 < 0;
            self.effort.spend(100 * derived.len() as u64)?;
            if round == 0
                || !derived.iter().any(is_false) && monomials.iter().any(|m| m.degree() > 2)
            {
                for product in products(self.effort, &facts, &monomials)? {
                    derived.extend(self.reduced(product)?);
                }
            }
            for tangent in self::squares(&monomials, &|p| simplex.floor(p)) {
                derived.extend(self.reduced(tangent)?);
            }
            new = derived.extract_if(.., |fact| is_false(fact)).take(40).collect();
            if new.is_empty() && round > 0 || monomials.iter().all(|m| m.degree() < 2) {
                break;
            }
            facts.extend(new.iter().cloned());
            if round == 0 {
                facts.extend(
                    derived.iter().filter(|fact| fact.0.terms().len() <= 3).take(12).cloned(),
                );
            }
        }
        Ok(())
    }

    /// Makes a rule of each equation, and of those that follow where two rules overlap.
    fn complete(&mut self) -> Result<(), End> {
        let (mut ruled, mut paired) = (FxHashSet::default(), FxHashSet::default());
        for _ in 0..MOST_RULES {
            self.effort.spend(60 * self.bounds.len() as u64)?;
            let equations = self.bounds.iter().filter_map(|(form, bounds)| {
                let [Some(Fact(p, up)), Some(Fact(q, down))] = bounds else { return None };
                let (cost, head) = ((&p.constant + &q.constant).is_zero() && !ruled.contains(form))
                    .then(|| head(p))?;
                Some((cost, form, Rule { head, p: p.clone(), why: [up.clone(), down.clone()] }))
            });
            if let Some((_, form, rule)) = equations.min_by_key(|(cost, ..)| *cost) {
                let form = form.clone();
                let is_touched =
                    |p: &Polynomial| p.terms().iter().any(|(m, _)| rule.head.divides(*m));
                let touched: Vec<_> = self
                    .bounds
                    .extract_if(.., |other, _| *other != form && is_touched(other))
                    .collect();
                if rule.head.degree() == 1 {
                    self.bounds.shift_remove(&form);
                }
                self.rules.retain(|old| old.head.degree() == 1 || !is_touched(&old.p));
                self.rules.push(rule);
                ruled.insert(form);
                touched
                    .into_iter()
                    .flat_map(|(_, bounds)| bounds)
                    .flatten()
                    .try_for_each(|fact| self.learn(fact))?;
                continue;
            }
            let rules = || self.rules.iter().filter(|rule| rule.head.degree() > 1);
            let overlap =
                |(a, b): &(&Rule, &Rule)| a.head < b.head && b.head.without(a.head) != b.head;
            let mut pairs = rules().flat_map(|a| rules().map(move |b| (a, b))).filter(overlap);
            let pair = pairs.find(|(a, b)| {
                paired.len() < MOST_CRITICAL_PAIRS && paired.insert((a.head, b.head))
            });
            let Some((a, b)) = pair.map(|(a, b)| (a.clone(), b.clone())) else { break };
            let factor = Polynomial::from(b.head.without(a.head));
            for factor in [factor.negated(), factor] {
                if let Some(p) = factor.times(&a.p) {
                    let fact =
                        self.rewritten(Fact(p, Multiple(factor, a.why.clone()).into()), &b)?;
                    self.learn(fact)?;
                }
            }
        }
        Ok(())
    }

    fn learn(&mut self, fact: Fact) -> Result<(), End> {
        let Some(fact) = self.reduced(fact)? else { return Ok(()) };
        let (factor, form) = fact.0.factored();
        let (side, bounds) = (usize::from(factor < 0), self.bounds.entry(form).or_default());
        if let Some(Fact(_, why)) =
            bounds[1 - side].as_ref().filter(|other| &other.0.constant + &fact.0.constant < 0)
        {
            return Err(End::Refuted(
                Sum(vec![(Int::ONE, fact.1), (Int::ONE, why.clone())]).into(),
            ));
        } else if bounds[side].as_ref().is_none_or(|old| fact.0.constant < old.0.constant) {
            bounds[side] = Some(fact);
        }
        Ok(())
    }

    /// The fact after every rule, rounded, unless it then says nothing.
    fn reduced(&self, mut fact: Fact) -> Result<Option<Fact>, End> {
        self.effort.spend(200 + (30 + 8 * self.rules.len() as u64) * fact.0.weight())?;
        for rule in &self.rules {
            fact = self.rewritten(fact, rule)?;
        }
        match fact.0.as_constant() {
            Some(n) if *n < 0 => Err(End::Refuted(fact.1)),
            Some(_) => Ok(None),
            None if fact.0.content() == 1 => Ok(Some(fact)),
            None => Ok(Some(Fact(fact.0.rounded(), Rounded(fact.1).into()))),
        }
    }

    /// scale × p + factor × rule, in which the rule's head divides no monomial.
    fn rewritten(&self, Fact(mut p, why): Fact, rule: &Rule) -> Attempt<Fact> {
        let (mut scale, mut factor) = (Int::ONE, Polynomial::default());
        while let Some((monomial, n)) =
            p.terms().iter().filter(|(m, _)| rule.head.divides(*m)).max_by_key(|(m, _)| m.rank())
        {
            let lead = rule.p.coefficient(rule.head).ok_or(GaveUp)?;
            let common = common_divisor(n, lead) * if *lead < 0 { -1 } else { 1 };
            let step = Polynomial::from(monomial.without(rule.head)).scaled(&-floor(n, &common).0);
            let size = floor(lead, &common).0;
            self.effort.spend(
                300 + 40
                    * (p.weight() + 2 * rule.p.weight() + factor.weight())
                    * (1 + size.heap_bytes()),
            )?;
            let Some(multiple) = step.times(&rule.p).filter(|_| p.weight() < 400) else { break };
            (p, factor) =
                (p.combined(&size, &multiple, &Int::ONE), factor.combined(&size, &step, &Int::ONE));
            scale *= &size;
        }
        if factor.is_zero() && scale == 1 {
            return Ok(Fact(p, why));
        }
        Ok(Fact(
            p,
            Sum(vec![(scale, why), (Int::ONE, Multiple(factor, rule.why.clone()).into())]).into(),
        ))
    }
}

/// The monomial that an equation should rewrite, and how far that is from simply naming a variable.
fn head(p: &Polynomial) -> ((bool, bool, bool, usize), Monomial) {
    let is_alone = |m: Monomial| {
        m.degree() == 1 && p.terms().iter().filter(|(other, _)| m.divides(*other)).count() == 1
    };
    let key = |(m, n): &&(Monomial, Int)| (is_alone(*m), is_alone(*m) && n.abs() == 1, m.rank());
    let Some(term) = p.terms().iter().max_by_key(key) else {
        return (Default::default(), Monomial::ONE);
    };
    let (is_alone, is_unit, _) = key(&term);
    ((!is_alone, p.degree() > 1, !is_unit, p.terms().len()), term.0)
}

/// The monomials that divide those of some polynomials.
fn divisors<'a>(
    all: impl Iterator<Item = &'a Polynomial>,
) -> indexmap::IndexSet<Monomial, FxBuildHasher> {
    let products = all.flat_map(Polynomial::terms).map(|term| term.0).filter(|m| m.degree() > 1);
    let (mut divisors, mut next) = (indexmap::IndexSet::from_iter(products), 0);
    while let Some(&monomial) = divisors.get_index(next).filter(|_| next < 400) {
        divisors.extend(monomial.factors().iter().map(|&x| monomial.without(Monomial::of(x))));
        next += 1;
    }
    divisors
}

/// For each p whose square has only these monomials, the two chords of p² next to the value of p.
fn squares(
    monomials: &indexmap::IndexSet<Monomial, FxBuildHasher>,
    value: &dyn Fn(&Polynomial) -> Int,
) -> Vec<Fact> {
    let occurs =
        |a: Monomial, b: Monomial| a.times(b).is_some_and(|product| monomials.contains(&product));
    let roots: Vec<_> = monomials
        .iter()
        .copied()
        .filter(|&m| m != Monomial::ONE && occurs(m, m))
        .take(12)
        .collect();
    let mut bases: Vec<Polynomial> = roots.iter().map(|&root| root.into()).collect();
    for (k, &a) in roots.iter().enumerate() {
        for &b in roots[..k].iter().filter(|&&b| a.degree() == b.degree() && occurs(a, b)) {
            bases.extend([&a.into() - &Polynomial::from(b), &a.into() + &Polynomial::from(b)]);
        }
    }
    let odd =
        |p: Polynomial| [-1, 1].map(|one| p.clone().plus(-value(&p)).scaled(&2.into()).plus(one));
    bases
        .into_iter()
        .flat_map(odd)
        .filter_map(|p| Some(Fact(p.times(&p)?, Square(p).into())))
        .collect()
}

/// The products of pairs of facts that have only these monomials.
fn products(
    effort: &Effort,
    facts: &[Fact],
    monomials: &indexmap::IndexSet<Monomial, FxBuildHasher>,
) -> Attempt<Vec<Fact>> {
    let is_factor = |fact: &&Fact| {
        fact.0
            .terms()
            .iter()
            .all(|(m, _)| monomials.iter().any(|other| m != other && m.divides(*other)))
    };
    effort.spend(10 * (facts.len() * monomials.len()) as u64)?;
    let mut factors: Vec<_> = facts.iter().filter(is_factor).collect();
    factors.sort_by_key(|fact| fact.0.terms().len() + fact.0.degree());
    factors.truncate(MOST_FACTORS);
    let mut products = Vec::new();
    for (k, Fact(p, left)) in factors.iter().enumerate() {
        for Fact(q, right) in &factors[..=k] {
            let occurs = |a: Monomial| {
                q.terms().iter().all(|(b, _)| a.times(*b).is_some_and(|m| monomials.contains(&m)))
            };
            effort.spend(60)?;
            if p.terms().iter().all(|(a, _)| occurs(*a)) {
                effort.spend(40 * p.weight() * q.weight())?;
                products.extend(
                    p.times(q).map(|pq| Fact(pq, Product([left.clone(), right.clone()]).into())),
                );
            }
        }
    }
    Ok(products)
}
