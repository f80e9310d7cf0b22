//! Primitive operations. A language's table gives its own names to the ones that it has.

use std::fmt;
use std::sync::Arc;

use super::machine::heap::Object;
use super::machine::run::Machine;
use super::machine::word::{Kind, Word};
use super::{Fault, Form, Stop, Term, Value, hidden};
use crate::store::{Division, Name, Operator, Relation};
use crate::syntax::Span;

type Operation = dyn Fn(&mut Machine, &[Word]) -> Result<Word, Stop> + Send + Sync;

/// A strict operation on a fixed number of values. Its errors bear its name.
#[derive(Clone)]
pub(crate) struct Primitive {
    pub name: Name,
    pub arity: usize,
    pub(super) role: Role,
    pub(super) shortcut: Shortcut,
    /// The field of a record that it selects.
    pub(super) field: Option<Name>,
    pub(super) operation: Arc<Operation>,
}

/// What the rest of the kernel must know of a primitive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It computes with integers or with nothing in particular.
    Computes,
    /// It tells apart data other than integers.
    Inspects,
    /// It gives a component, which may still be delayed.
    Selects,
    /// It makes a cell or writes.
    Acts,
    Reads,
    /// It is a user's closure, for which every component is evaluated first.
    Hosted,
}

impl Primitive {
    /// The operation receives exactly `arity` values. It uses [`Machine`] to check and make them.
    pub(crate) fn new(
        name: impl Into<Name>,
        arity: usize,
        operation: impl Fn(&mut Machine, &[Word]) -> Result<Word, Stop> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            arity,
            role: Role::Computes,
            shortcut: Shortcut::None,
            field: None,
            operation: Arc::new(operation),
        }
    }

    fn quickly(self, shortcut: Shortcut) -> Self {
        Self { shortcut, ..self }
    }

    fn with(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// The same, but with unit for its value.
    pub(crate) fn giving_unit(self) -> Self {
        let operation = self.operation;
        Self { operation: Arc::new(move |m, x| operation(m, x).map(|_| Word::Unit)), ..self }
    }

    /// The term that applies it.
    pub(crate) fn of(&self, operands: impl IntoIterator<Item = Term>) -> Term {
        Form::Primitive(self.clone(), operands.into_iter().collect()).into()
    }

    /// It as a curried procedure, whose errors are reported at `span`.
    pub(crate) fn curried(&self, span: Option<Span>) -> Term {
        let names: Vec<_> =
            (0..self.arity.max(1)).map(|k| hidden(&format!("operand {k}"))).collect();
        let body = self.of(names.iter().take(self.arity).map(Term::variable)).at(span);
        names.iter().rev().fold(body, |body, name| Term::lambda(name, body)).builtin()
    }

    /// Its operand, which must be of this kind.
    pub(crate) fn expect(name: &str, kind: Kind) -> Self {
        Self::new(name, 1, move |m, x| m.expect(kind, x[0]).map(|()| x[0]))
            .quickly(Shortcut::Expect(kind))
    }

    /// Whether its operand is of this kind.
    pub(crate) fn is(name: &str, kind: Kind) -> Self {
        Self::new(name, 1, move |_, x| Ok(Word::truth(x[0].kind() == Some(kind))))
            .with(Role::Inspects)
    }

    /// Division truncates, and by zero is an error.
    pub(crate) fn arithmetic(name: &str, operator: Operator) -> Self {
        Self::new(name, 2, move |m, x| {
            let (a, b) = (m.integer(x[0])?, m.integer(x[1])?);
            let result = operator.apply(a, &b, Division::Truncate, m.meter)?;
            Ok(m.heap
                .integer(result.ok_or_else(|| Fault::new("divide-by-zero", "divided by zero"))?))
        })
        .quickly(Shortcut::Operator(operator))
    }

    pub(crate) fn relation(name: &str, relation: Relation) -> Self {
        Self::new(name, 2, move |m, x| {
            Ok(Word::truth(relation.apply(&m.integer(x[0])?, &m.integer(x[1])?, m.meter)?))
        })
        .quickly(Shortcut::Relation(relation))
    }

    pub(crate) fn not(name: &str) -> Self {
        Self::new(name, 1, |m, x| Ok(Word::truth(!m.boolean(x[0])?))).with(Role::Inspects)
    }

    /// A function of two booleans, both of which are checked.
    pub(crate) fn connective(name: &str, table: fn(bool, bool) -> bool) -> Self {
        Self::new(name, 2, move |m, x| Ok(Word::truth(table(m.boolean(x[0])?, m.boolean(x[1])?))))
            .with(Role::Inspects)
    }

    /// Whether two symbols are spelt alike, or two cells are one.
    pub(crate) fn same(name: &str, kind: Kind) -> Self {
        Self::new(name, 2, move |m, x| {
            let (a, b) = (m.address(kind, x[0])?, m.address(kind, x[1])?);
            Ok(Word::truth(match (&m.heap[a], &m.heap[b]) {
                (Object::Symbol(a), Object::Symbol(b)) => {
                    m.work += a.as_str().len() as u64 / 16;
                    a == b
                }
                _ => a == b,
            }))
        })
        .with(Role::Inspects)
    }

    /// Whether two values are the same constant or cell. Values of different kinds are not, and two
    /// of another kind cannot be compared.
    pub(crate) fn equal(name: &str) -> Self {
        let [symbols, cells] =
            [Kind::Symbol, Kind::Cell].map(|kind| Self::same(name, kind).operation);
        let integers = Self::relation(name, Relation::Equal).operation;
        Self::new(name, 2, move |m, x| {
            match x[0].kind().filter(|&kind| x[1].kind() == Some(kind)) {
                None | Some(Kind::Unit | Kind::Boolean) => Ok(Word::truth(x[0] == x[1])),
                Some(Kind::Integer) => integers(m, x),
                Some(Kind::Symbol) => symbols(m, x),
                Some(Kind::Cell) => cells(m, x),
                Some(kind) => {
                    let noun = (m.code.language.noun)(kind);
                    Err(m.mismatch("not-comparable", format!("cannot compare {noun} with another")))
                }
            }
        })
    }

    /// The component of a tuple at `index`, from 0.
    pub(crate) fn component(name: &str, index: usize) -> Self {
        Self::new(name, 1, move |m, x| {
            let components = m.heap.components(m.address(Kind::Tuple, x[0])?);
            components.get(index).copied().ok_or_else(|| {
                let count = components.len();
                m.mismatch("no-such-field", format!("found no field {index} in a tuple of {count}"))
            })
        })
        .with(Role::Selects)
    }

    /// The field of a record, or else the error `missing`.
    pub(crate) fn select(name: &str, field: Name, missing: Fault) -> Self {
        let wanted = field.clone();
        let select = Self::new(name, 1, move |m, x| {
            Ok(m.field(x[0], &wanted)?.ok_or_else(|| missing.clone())?)
        });
        Self { role: Role::Selects, field: Some(field), ..select }
    }

    /// Whether a record has the field.
    pub(crate) fn has(name: &str, field: Name) -> Self {
        Self::new(name, 1, move |m, x| Ok(Word::truth(m.field(x[0], &field)?.is_some())))
    }

    /// The fields of two records, with those of the second preferred.
    pub(crate) fn overriding(name: &str) -> Self {
        Self::new(name, 2, |m, x| {
            let fields = [m.fields(x[0])?, m.fields(x[1])?].concat();
            Ok(m.record(fields))
        })
    }

    /// A record without these fields, which it need not have.
    pub(crate) fn conceal(name: &str, mut concealed: Vec<Name>) -> Self {
        concealed.sort();
        Self::new(name, 1, move |m, x| {
            let mut fields = m.fields(x[0])?.to_vec();
            m.work += 10 * fields.len() as u64;
            fields.retain(|(field, _)| concealed.binary_search(field).is_err());
            Ok(m.record(fields))
        })
    }

    /// A fresh cell that holds its operand.
    pub(crate) fn new_cell(name: &str) -> Self {
        Self::new(name, 1, |m, x| Ok(Word::Cell(m.locate(x[0])))).with(Role::Acts)
    }

    /// What a cell holds.
    pub(crate) fn fetch(name: &str) -> Self {
        Self::new(name, 1, |m, x| m.address(Kind::Cell, x[0]).map(|cell| m.fetch(cell)))
    }

    /// Puts its second operand in a cell, and gives that operand.
    pub(crate) fn update(name: &str) -> Self {
        Self::new(name, 2, |m, x| {
            m.update(m.address(Kind::Cell, x[0])?, x[1]);
            Ok(x[1])
        })
    }

    /// The next number of the input. It has no operand.
    pub(crate) fn read(name: &str) -> Self {
        Self::new(name, 0, |m, _| m.read()).with(Role::Reads)
    }

    /// Writes an integer, and gives it.
    pub(crate) fn write(name: &str) -> Self {
        Self::new(name, 1, |m, x| m.write(m.integer(x[0])?).map(|()| x[0])).with(Role::Acts)
    }

    pub(super) fn host(
        name: impl Into<Name>,
        arity: usize,
        function: impl Fn(&[Value]) -> Result<Value, Fault> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, arity, move |m, x| m.consult(x, |values, _| Ok(function(values)?)))
            .with(Role::Hosted)
    }
}

/// The common case of an operation, which needs no call.
#[derive(Clone, Copy)]
pub(super) enum Shortcut {
    None,
    Expect(Kind),
    Operator(Operator),
    Relation(Relation),
}

impl Shortcut {
    /// The operation's value, if this is that case.
    #[inline(always)]
    pub fn take(self, values: &[Word]) -> Option<Word> {
        match (self, values) {
            (Self::Expect(kind), &[value]) if value.kind() == Some(kind) => Some(value),
            (Self::Relation(relation), &[Word::Small(a), Word::Small(b)]) => {
                Some(Word::truth(relation.holds(a.cmp(&b))))
            }
            (Self::Operator(operator), &[Word::Small(a), Word::Small(b)]) => match operator {
                Operator::Add => a.checked_add(b),
                Operator::Subtract => a.checked_sub(b),
                Operator::Multiply => a.checked_mul(b),
                Operator::Divide => a.checked_div(b),
                Operator::Remainder => a.checked_rem(b),
            }
            .map(Word::Small),
            _ => None,
        }
    }
}

impl fmt::Debug for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity)
    }
}
