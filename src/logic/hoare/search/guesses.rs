//! Guesses at what holds at a loop's head, and how a state that breaks one weakens it.

use std::rc::Rc;

use indexmap::IndexSet;

use super::equations;
use super::runs::Sample;
use super::vocabulary::{Vocabulary, rows};
use crate::logic::{
    Attempt, Formula, Node, Polynomial, Symbol, Terms, Valuation, common_divisor, floor,
};
use crate::store::{Division, Int};

/// The variables that are paired in sums and differences.
const MOST_PAIRED: usize = 7;
const MOST_QUANTIFIED: usize = 28;

/// How many kinds of fact are guessed. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Richness {
    /// Linear equations, and bounds on the variables and on what the program compares.
    Bounds,
    /// Bounds on ±x ± y, and the program's own formulas, also over ranges of indices.
    Octagons,
    /// Congruences, and bounds on how far two variables have moved.
    Congruences,
    Polynomials,
}

/// Something that seems to hold wherever `case` does.
pub struct Guess {
    pub case: Formula,
    pub shape: Shape,
}

pub enum Shape {
    /// Formulas from the weakest to the strongest. The last is the guess.
    Ladder(Vec<Formula>),
    /// These polynomials are 0.
    Equations(Vec<Polynomial>),
    /// No state has been seen in the case.
    Empty(Richness),
}

impl Guess {
    pub fn exactly(fact: Formula) -> Self {
        Self { case: Formula::TRUE, shape: Shape::Ladder(vec![fact]) }
    }

    pub fn facts(&self, terms: &mut Terms) -> Vec<Formula> {
        let facts = match &self.shape {
            Shape::Ladder(rungs) => rungs.last().copied().into_iter().collect(),
            Shape::Equations(basis) => basis.iter().map(|p| terms.zero(p)).collect(),
            Shape::Empty(_) => vec![Formula::FALSE],
        };
        facts.into_iter().map(|fact| terms.implies(self.case, fact)).collect()
    }

    /// Whether its strongest formula is one of these, in whatever case.
    pub fn is_among(&self, facts: &rustc_hash::FxHashSet<Formula>) -> bool {
        matches!(&self.shape, Shape::Ladder(rungs) if rungs.last().is_some_and(|top| facts.contains(top)))
    }

    /// Whether the two guess the same, each in its own case.
    pub fn is_like(&self, other: &Self) -> bool {
        matches!((&self.shape, &other.shape), (Shape::Ladder(own), Shape::Ladder(others)) if own == others)
    }

    /// Gives up one of its facts.
    pub fn drop(&mut self, fact: usize) {
        match &mut self.shape {
            Shape::Ladder(rungs) => _ = rungs.pop(),
            Shape::Equations(basis) => _ = basis.remove(fact),
            Shape::Empty(_) => self.shape = Shape::Ladder(Vec::new()),
        }
    }

    /// Weakens it until it holds in a state, and says whether it changed. An empty case gives new guesses.
    pub fn admit(
        &mut self,
        terms: &mut Terms,
        words: &Vocabulary,
        state: &Valuation,
        new: &mut Vec<Self>,
    ) -> Attempt<bool> {
        if !state.satisfies(terms, self.case) {
            return Ok(false);
        }
        match &mut self.shape {
            Shape::Ladder(rungs) => {
                Ok(std::iter::from_fn(|| rungs.pop_if(|rung| state.satisfies(terms, !*rung)))
                    .count()
                    > 0)
            }
            Shape::Equations(basis) => {
                let (mut evaluation, before) = (state.evaluation(terms), basis.len());
                let values = basis
                    .iter()
                    .map(|p| evaluation.number(p).unwrap_or_default())
                    .collect::<Vec<_>>();
                equations::join(basis, &values);
                Ok(basis.len() < before)
            }
            Shape::Empty(richness) => {
                new.extend(guesses(
                    terms,
                    words,
                    self.case,
                    &[Sample { state: state.clone(), turns: 1 }.into()],
                    *richness,
                )?);
                self.drop(0);
                Ok(true)
            }
        }
    }
}

/// What the samples that are in a case have in common.
pub fn guesses(
    terms: &mut Terms,
    words: &Vocabulary,
    case: Formula,
    samples: &[Rc<Sample>],
    richness: Richness,
) -> Attempt<Vec<Guess>> {
    let samples: Vec<_> =
        samples.iter().filter(|one| one.state.satisfies(terms, case)).cloned().collect();
    if samples.is_empty() {
        return Ok(vec![Guess { case, shape: Shape::Empty(richness) }]);
    }
    let quantities = [&words.fixed[..], &words.changing, &words.ghosts].concat();
    let basis = equations::linear(terms, &quantities, &rows(terms, &quantities, &samples)?)?;
    let is_given =
        |x: &Symbol| basis.iter().any(|p| equations::subject(&quantities, p) == Some(*x));
    // With enough samples, a variable that equals another or a constant needs no bounds of its own.
    let is_copy = |x: &Symbol| {
        let copies =
            |p: &Polynomial| p.terms().len() <= 2 && p.terms().iter().all(|(_, n)| n.abs() == 1);
        samples.len() > 8
            && basis.iter().any(|p| equations::subject(&quantities, p) == Some(*x) && copies(p))
    };
    let distinct = |all: &[Symbol], most| {
        Vec::from_iter(
            all.iter().filter(|x| !is_copy(x)).take(most).map(|&x| Polynomial::symbol(x)),
        )
    };
    let (changing, fixed) =
        (distinct(&words.changing, MOST_PAIRED), distinct(&words.fixed, MOST_PAIRED - 2));
    let mut forms: IndexSet<Polynomial> =
        words.changing.iter().map(|&x| Polynomial::symbol(x)).collect();
    let tested = words.atoms.iter().filter_map(|&p| terms.inequality(p));
    let changes =
        |p: &Polynomial| case != Formula::TRUE || p.symbols().any(|x| !words.fixed.contains(&x));
    forms.extend(tested.filter(changes).map(|p| p.factored().1));
    let moves: Vec<_> = words
        .entry
        .iter()
        .map(|(x, start)| &Polynomial::symbol(*x) - start)
        .take(MOST_PAIRED)
        .collect();
    let mut related = moves.clone();
    let mut pair = |left: &[Polynomial], others: &[Polynomial]| {
        for (k, x) in left.iter().enumerate() {
            related.extend(left[..k].iter().chain(others).flat_map(|y| [x - y, x + y]));
        }
    };
    if richness >= Richness::Octagons {
        pair(&changing, &fixed);
    }
    if richness >= Richness::Congruences {
        pair(&moves[..moves.len().min(4)], &[]);
    }
    forms.extend(related.iter().filter(|p| p.degree() > 0).map(|p| p.factored().1));
    forms.extend(fixed.iter().filter(|_| case != Formula::TRUE).cloned());
    let mut ladders = Vec::new();
    let mut has_congruence = Vec::new();
    for form in &forms {
        let values: Vec<_> = samples
            .iter()
            .filter_map(|one| one.state.evaluation(terms).number(form).ok())
            .collect();
        terms.effort.spend(30 * values.len() as u64)?;
        ladders.extend([1, -1].map(|sign| bounds(terms, words, form, &values, sign)));
        if richness >= Richness::Congruences
            && form.degree() == 1
            && !form.symbols().any(|x| has_congruence.contains(&x) || is_given(&x))
        {
            let ladder = congruences(terms, form, &values)?;
            has_congruence.extend(form.as_symbol().filter(|_| !ladder.is_empty()));
            ladders.push(ladder);
        }
    }
    if richness >= Richness::Octagons {
        ladders.extend(formulas(terms, words, &samples).into_iter().map(|p| vec![p]));
    }
    if richness >= Richness::Polynomials {
        let free: Vec<_> = quantities
            .iter()
            .copied()
            .filter(|x| !is_given(x) && terms.name(*x).is_some())
            .collect();
        let plain: Vec<_> = free.iter().copied().filter(|x| !words.ghosts.contains(x)).collect();
        let mut found = IndexSet::new();
        for some in [&plain, &free].into_iter().take(if plain == free { 1 } else { 2 }) {
            found.extend(equations::polynomial(terms, some, &rows(terms, some, &samples)?)?);
        }
        ladders.extend(
            found.iter().filter(|p| p.degree() > 1 && changes(p)).map(|p| vec![terms.zero(p)]),
        );
    }
    let shapes = [Shape::Equations(basis)]
        .into_iter()
        .chain(ladders.into_iter().filter(|rungs| !rungs.is_empty()).map(Shape::Ladder));
    Ok(shapes.map(|shape| Guess { case, shape }).collect())
}

/// Lower bounds on sign × form: the least value if it looks like a limit, and the constants below it.
fn bounds(
    terms: &mut Terms,
    words: &Vocabulary,
    form: &Polynomial,
    values: &[Int],
    sign: i64,
) -> Vec<Formula> {
    let Some(least) = values.iter().map(|n| n * sign).min() else { return Vec::new() };
    let hits = values.iter().filter(|&n| n * sign == least).count();
    let mut rungs: Vec<_> = words
        .constants
        .range(..=&least)
        .rev()
        .take(if form.terms().len() == 1 { 6 } else { 3 })
        .cloned()
        .collect();
    rungs.extend((hits > 3 || least.abs() <= 4).then(|| least.clone()));
    rungs.extend([1, 0, -1].map(Int::from));
    for &atom in &words.atoms {
        if let Node::AtLeast(other, n) = terms.node(atom)
            && terms.form(*other) == form
        {
            rungs.extend((-2..=1).map(|offset| (n + offset) * sign));
        }
    }
    rungs.retain(|n| *n <= least);
    rungs.sort_unstable();
    rungs.dedup();
    rungs.into_iter().map(|n| terms.natural(&form.scaled(&sign.into()).plus(-n))).collect()
}

/// That a form keeps its remainder by the greatest number that fits, or at least its parity.
fn congruences(terms: &mut Terms, form: &Polynomial, values: &[Int]) -> Attempt<Vec<Formula>> {
    let modulus =
        values.iter().fold(Int::ZERO, |divisor, n| common_divisor(&divisor, &(n - &values[0])));
    let moduli = IndexSet::from([Int::from(2), modulus.clone()]);
    let fits = |n: &Int| modulus > 1 && modulus <= 10_000 && floor(&modulus, n).1.is_zero();
    let congruence = |n: Int| {
        let remainder = terms.remainder(
            Division::Euclid,
            &form.clone().plus(-floor(&values[0], &n).1),
            &n.into(),
        )?;
        Ok(terms.zero(&remainder))
    };
    moduli.into_iter().filter(fits).map(congruence).collect()
}

/// The formulas of the vocabulary, or their negations, that hold in all samples, and not only emptily.
fn formulas(terms: &mut Terms, words: &Vocabulary, samples: &[Rc<Sample>]) -> Vec<Formula> {
    let (mut found, mut quantified) = (Vec::new(), 0);
    for &p in &words.formulas {
        let p = p.negated_if(!samples[0].state.satisfies(terms, p));
        if !samples.iter().all(|one| one.state.satisfies(terms, p)) {
            continue;
        } else if let Node::All(_, range, _) = terms.node(p).clone() {
            let is_long = terms.less(&range[0], &range[1]);
            if quantified == MOST_QUANTIFIED
                || !samples.iter().any(|one| one.state.satisfies(terms, is_long))
                    && samples.len() > 8
            {
                continue;
            }
            quantified += 1;
        }
        found.push(p);
    }
    found
}
