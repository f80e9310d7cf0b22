//! Random EL programs, and their shrinking.

use quickcheck::{Arbitrary, Gen};

use super::{BoolExp, Condition, Dialect, Expression, Logical, NumExp, Program};
use crate::domain::deeper;
use crate::lang::calculator::ORDERINGS;
use crate::store::Operator;
use crate::store::random::{below, numeral, pick, smaller_numerals};

/// What a random expression may use.
#[derive(Clone, Copy)]
struct Grammar {
    dialect: Dialect,
    arity: usize,
}

impl Grammar {
    /// The grammar of an expression or a condition that stands alone.
    const OPEN: Self = Self { dialect: Dialect::El, arity: 3 };

    /// An expression of about `size` nodes.
    fn expression(self, g: &mut Gen, size: usize) -> Expression {
        let part = |g: &mut Gen, size| deeper(|| self.expression(g, size));
        let share = below(g, size);
        Expression::new(match below(g, 40) {
            0 if size < 2 && self.dialect > Dialect::Elmm => {
                NumExp::Argument(pick(g, &[0, self.arity + 1]).into())
            }
            ..=22 if size < 2 && self.arity > 0 => {
                NumExp::Argument((1 + below(g, self.arity)).into())
            }
            _ if size < 2 => NumExp::Constant(numeral(g)),
            ..=11 if self.dialect == Dialect::El => {
                let rest = (size - share) / 2;
                NumExp::If(self.condition(g, share), part(g, rest), part(g, rest))
            }
            _ => {
                let a = pick(g, &Operator::ALL);
                NumExp::Arithmetic(a, part(g, share), part(g, size - 1 - share))
            }
        })
    }

    fn condition(self, g: &mut Gen, size: usize) -> Condition {
        let part = |g: &mut Gen| deeper(|| self.condition(g, size / 2));
        Condition::new(match below(g, 8) {
            0 => BoolExp::Constant(bool::arbitrary(g)),
            1..=3 if size > 2 => {
                BoolExp::Logical(pick(g, &[Logical::And, Logical::Or]), part(g), part(g))
            }
            _ => {
                let r = pick(g, &ORDERINGS);
                BoolExp::Compare(r, self.expression(g, size / 2), self.expression(g, size / 2))
            }
        })
    }
}

/// Programs of all three dialects, with up to three arguments. A few read one that is not there.
impl Arbitrary for Program {
    fn arbitrary(g: &mut Gen) -> Self {
        use Dialect::{El, Elm, Elmm};
        let dialect = pick(g, &[Elmm, Elm, El, El, El, El]);
        let arity = if dialect == Elmm { 0 } else { pick(g, &[0, 1, 1, 2, 2, 3]) };
        Self { dialect, arity, body: Grammar { dialect, arity }.expression(g, g.size()) }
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
        Grammar::OPEN.expression(g, g.size())
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        use NumExp::{Argument, Arithmetic, Constant, If};
        let leaves = [0, 1].map(|n| Self::new(Constant(n.into())));
        let mut smaller = Vec::new();
        match self.form() {
            Constant(n) => {
                smaller.extend(smaller_numerals(n).into_iter().map(|n| Constant(n).into()))
            }
            Argument(index) => {
                smaller.extend(leaves);
                smaller.extend(smaller_numerals(index).into_iter().map(|n| Argument(n).into()));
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
        Grammar::OPEN.condition(g, g.size())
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
