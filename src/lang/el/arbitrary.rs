//! Random EL programs, and their shrinking.

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen};

use super::{BoolExp, Condition, Dialect, Expression, Logical, NumExp, Program};
use crate::domain::deeper;
use crate::lang::calculator::ORDERINGS;
use crate::store::Operator;
use crate::store::random::{below, numeral, pick, source};

/// What a random expression may use.
#[derive(Clone, Copy)]
pub(super) struct Generator {
    dialect: Dialect,
    arity: usize,
}

impl Generator {
    /// The generator of an expression or a condition that stands alone.
    pub const OPEN: Self = Self { dialect: Dialect::El, arity: 3 };

    /// An expression of about `size` nodes.
    pub fn expression(self, rng: &mut Rng, size: usize) -> Expression {
        let part = |rng: &mut Rng, size| deeper(|| self.expression(rng, size));
        let share = below(rng, size);
        Expression::new(match below(rng, 40) {
            0 if size < 2 && self.dialect > Dialect::Elmm => {
                NumExp::Argument(pick(rng, &[0, self.arity + 1]).into())
            }
            ..=22 if size < 2 && self.arity > 0 => {
                NumExp::Argument((1 + below(rng, self.arity)).into())
            }
            _ if size < 2 => NumExp::Constant(numeral(rng)),
            ..=11 if self.dialect == Dialect::El => {
                let rest = (size - share) / 2;
                NumExp::If(self.condition(rng, share), part(rng, rest), part(rng, rest))
            }
            _ => {
                let a = pick(rng, &Operator::ALL);
                NumExp::Arithmetic(a, part(rng, share), part(rng, size - 1 - share))
            }
        })
    }

    pub fn condition(self, rng: &mut Rng, size: usize) -> Condition {
        let part = |rng: &mut Rng| deeper(|| self.condition(rng, size / 2));
        Condition::new(match below(rng, 8) {
            0 => BoolExp::Constant(rng.bool()),
            1..=3 if size > 2 => {
                BoolExp::Logical(pick(rng, &[Logical::And, Logical::Or]), part(rng), part(rng))
            }
            _ => {
                let r = pick(rng, &ORDERINGS);
                BoolExp::Compare(r, self.expression(rng, size / 2), self.expression(rng, size / 2))
            }
        })
    }
}

/// Programs of all three dialects, with up to three arguments. A few read one that is not there.
impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        use Dialect::{El, Elm, Elmm};
        let rng = &mut source(g);
        let dialect = pick(rng, &[Elmm, Elm, El, El, El, El]);
        let arity = if dialect == Elmm { 0 } else { pick(rng, &[0, 1, 1, 2, 2, 3]) };
        Self { dialect, arity, body: Generator { dialect, arity }.expression(rng, g.size()) }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let (whole, fewer) = (self.clone(), self.arity.checked_sub(1));
        let fewer = fewer.map(|arity| Self { arity, ..self.clone() });
        Box::new(self.body.shrink().map(move |body| Self { body, ..whole.clone() }).chain(fewer))
    }
}

/// Expressions of EL over three arguments.
impl Arbitrary for Expression {
    fn arbitrary(g: &mut Gen) -> Self {
        Generator::OPEN.expression(&mut source(g), g.size())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        use NumExp::{Argument, Arithmetic, Constant, If};
        let leaves = [0, 1].map(|n| Self::new(Constant(n.into())));
        let mut smaller = Vec::new();
        match self.form() {
            Constant(n) => smaller.extend(n.shrink().map(|n| Constant(n).into())),
            Argument(index) => {
                smaller.extend(leaves);
                smaller.extend(index.shrink().map(|n| Argument(n).into()));
            }
            Arithmetic(a, e, f) => {
                smaller.extend(leaves.into_iter().chain([e.clone(), f.clone()]));
                let simpler = Operator::ALL.into_iter().take_while(|other| other != a);
                smaller.extend(simpler.map(|a| Arithmetic(a, e.clone(), f.clone()).into()));
                smaller.extend(either(e, f).map(|(e, f)| Arithmetic(*a, e, f).into()));
            }
            If(b, e, f) => {
                smaller.extend(leaves.into_iter().chain([e.clone(), f.clone()]));
                if let BoolExp::Compare(_, left, right) = b.form() {
                    let difference = Arithmetic(Operator::Subtract, left.clone(), right.clone());
                    smaller.extend([left.clone(), right.clone(), difference.into()]);
                }
                smaller.extend(deeper(|| b.shrink()).map(|b| If(b, e.clone(), f.clone()).into()));
                smaller.extend(either(e, f).map(|(e, f)| If(b.clone(), e, f).into()));
            }
        }
        Box::new(smaller.into_iter())
    }
}

/// Conditions over three arguments.
impl Arbitrary for Condition {
    fn arbitrary(g: &mut Gen) -> Self {
        Generator::OPEN.condition(&mut source(g), g.size())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let mut smaller = vec![BoolExp::Constant(false).into(), BoolExp::Constant(true).into()];
        match self.form() {
            BoolExp::Constant(value) => smaller.truncate(usize::from(*value)),
            BoolExp::Compare(r, e, f) => {
                smaller.extend(either(e, f).map(|(e, f)| BoolExp::Compare(*r, e, f).into()));
            }
            BoolExp::Logical(l, b, c) => {
                smaller.extend([b.clone(), c.clone()]);
                smaller.extend(either(b, c).map(|(b, c)| BoolExp::Logical(*l, b, c).into()));
            }
        }
        Box::new(smaller.into_iter())
    }
}

/// The pairs in which one of two parts is shrunk.
fn either<T: Arbitrary>(first: &T, second: &T) -> impl Iterator<Item = (T, T)> {
    deeper(|| (first.clone(), second.clone()).shrink())
}
