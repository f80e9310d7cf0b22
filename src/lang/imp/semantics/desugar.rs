//! The default equation for `for`, as a change of syntax, for those who work on trees.
//!
//! The trees are themselves an algebra, the initial one. There [`Algebra::for_do`] builds the command
//! that a `for` loop stands for, so the equation is written once.

use crate::lang::imp::{
    Algebra, Assertion, BoolExp, Bound, Comm, Command, Connective, Expression, ExpressionAlgebra,
    IntExp, Quantifier,
};
use crate::store::{Int, Integers, Name, Operator, Relation};
use crate::syntax::Span;

/// What `for i := a to b do c` stands for. The new phrases are at the `span` of the loop.
pub(crate) fn desugar_for(
    i: &Name,
    range: [&Expression; 2],
    c: &Command,
    span: Option<Span>,
    integers: Integers,
) -> Command {
    Initial(span, integers).for_do(i, range.map(Expression::clone), c.clone())
}

struct Initial(Option<Span>, Integers);

macro_rules! constructors {
    ($Tree:ty: $($method:ident($($part:ident: $Part:ty),*) = $form:expr;)*) => {$(
        fn $method(&mut self, $($part: $Part),*) -> $Tree {
            <$Tree>::new($form).at(self.0)
        }
    )*};
}

impl ExpressionAlgebra for Initial {
    type Int = Expression;
    type Bool = Assertion;

    fn integers(&self) -> Integers {
        self.1
    }

    constructors! { Expression:
        constant(n: &Int) = IntExp::Constant(n.clone());
        variable(x: &Name) = IntExp::Variable(x.clone());
        binary(operator: Operator, e: Expression, f: Expression) = IntExp::Binary(operator, e, f);
        element(a: &Name, index: Expression) = IntExp::Element(a.clone(), index);
        bound(bound: Bound, a: &Name) = IntExp::Bound(bound, a.clone());
    }
    constructors! { Assertion:
        truth(value: bool) = BoolExp::Constant(value);
        compare(relation: Relation, e: Expression, f: Expression) = BoolExp::Compare(relation, e, f);
        not(p: Assertion) = BoolExp::Not(p);
        connect(connective: Connective, p: Assertion, q: Assertion) = BoolExp::Connect(connective, p, q);
        quantify(kind: Quantifier, i: &Name, range: [Expression; 2], p: Assertion) =
            BoolExp::Quantify(kind, i.clone(), range[0].clone(), range[1].clone(), p);
    }
}

impl Algebra for Initial {
    type Comm = Command;

    constructors! { Command:
        skip() = Comm::Skip;
        assign(x: &Name, e: Expression) = Comm::Assign(x.clone(), e);
        assign_all(pairs: Vec<(&Name, Expression)>) =
            Comm::AssignAll(pairs.into_iter().map(|(x, e)| (x.clone(), e)).collect());
        update(a: &Name, index: Expression, e: Expression) = Comm::Update(a.clone(), index, e);
        sequence(commands: Vec<Command>) = Comm::Sequence(commands);
        conditional(b: Assertion, c: Command, d: Command) = Comm::If(b, c, d);
        while_do(b: Assertion, c: Command) = Comm::While(b, c);
        repeat_until(c: Command, b: Assertion) = Comm::Repeat(c, b);
        newvar(x: &Name, e: Expression, c: Command) = Comm::NewVar(x.clone(), e, c);
        newarray(a: &Name, range: [Expression; 2], e: Expression, c: Command) =
            Comm::NewArray(a.clone(), range[0].clone(), range[1].clone(), e, c);
        fail(label: Option<&Name>) = Comm::Fail(label.cloned());
        catch(label: Option<&Name>, c: Command, d: Command) = Comm::Catch(label.cloned(), c, d);
    }
}
