//! Models where the solver alone finds none, and small ones for people to read.

use fastrand::Rng;

use super::{Answer, Solver};
use crate::logic::term::parts;
use crate::logic::{
    Attempt, Formula, GaveUp, Images, Node, Part, Polynomial, Substitution, Symbol, Terms, Unknown,
    Valuation,
};
use crate::store::Int;

impl Terms {
    /// Values that satisfy the formulas, near `start` if that is easy.
    ///
    /// Where products or quantifiers stand in the way, some of their variables are given values.
    pub fn model_near(
        &mut self,
        formulas: &[Formula],
        start: &Valuation,
        rng: &mut Rng,
    ) -> Attempt<Valuation> {
        let near = match Solver::near(start.numbers.clone()).solve(self, formulas)? {
            Answer::Refuted(_) => return Err(GaveUp),
            Answer::Satisfied(model) => return Ok(model),
            Answer::Open(near) => near,
        };
        let hard = self.hard(formulas);
        for round in 0..24 {
            let value = |&x: &Symbol| {
                let n = if round < 3 || rng.bool() {
                    near.get(x)
                } else {
                    rng.i64(-round / 6..=round / 2).into()
                };
                (round == 0 || rng.u8(..3) > 0).then(|| (x, Polynomial::from(n)))
            };
            let fixed: Images = hard.iter().filter_map(value).collect();
            let mut substitution = Substitution::new(&fixed);
            let easier = formulas
                .iter()
                .map(|&p| substitution.formula(self, p))
                .collect::<Attempt<Vec<_>>>()?;
            if let Answer::Satisfied(mut model) =
                Solver::near(start.numbers.clone()).solve(self, &easier)?
            {
                model.numbers.extend(fixed.into_iter().map(|(x, n)| (x, n.constant)));
                return Ok(model);
            }
        }
        Err(GaveUp)
    }

    /// A model whose numbers are small, if there is one.
    pub fn small_model(&mut self, formulas: &[Formula]) -> Attempt<Valuation> {
        let numbers: Vec<_> = self
            .variables(formulas.iter().copied())
            .into_iter()
            .filter(|&x| !self.is_array(x))
            .collect();
        let (origin, rng) = (Valuation::default(), &mut Rng::with_seed(0));
        for most in [1, 2, 4, 16, 1_000] {
            let ends = [-most, most].map(|n| Polynomial::from(Int::from(n)));
            let within =
                numbers.iter().map(|&x| self.between(&Polynomial::symbol(x), ends.each_ref()));
            let boxed: Vec<_> = within.chain(formulas.iter().copied()).collect();
            if let Ok(model) =
                self.within(self.effort.left() / 4, |terms| terms.model_near(&boxed, &origin, rng))
            {
                return Ok(model);
            }
        }
        self.model_near(formulas, &origin, rng)
    }

    /// The numbers in products, in divisors and in the ranges of quantifiers.
    fn hard(&self, formulas: &[Formula]) -> Vec<Symbol> {
        let mut roots = Vec::new();
        for part in self.walk(formulas.iter().copied()) {
            let terms: Vec<&Polynomial> = match part {
                Part::Formula(p) => match self.node(p) {
                    Node::AtLeast(form, _) => vec![self.form(*form)],
                    Node::All(_, range, _) => {
                        (roots.extend(range.iter().flat_map(parts)), Vec::new()).1
                    }
                    Node::And(_) => Vec::new(),
                },
                Part::Symbol(x) => {
                    if let Unknown::Product(_, b)
                    | Unknown::Quotient(_, _, b)
                    | Unknown::Remainder(_, _, b) = self.unknown(x)
                    {
                        roots.extend(parts(b));
                    }
                    self.unknown(x).operands().collect()
                }
            };
            let products =
                terms.into_iter().flat_map(Polynomial::terms).filter(|(m, _)| m.degree() > 1);
            roots.extend(products.flat_map(|(m, _)| m.factors()).map(|&x| Part::Symbol(x)));
        }
        self.variables(roots)
            .into_iter()
            .filter(|&x| matches!(self.unknown(x), Unknown::Number(..)))
            .collect()
    }
}
