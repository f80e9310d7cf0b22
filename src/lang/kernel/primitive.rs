//! Primitive operations. A language's table gives its own names to the ones that it has.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::evaluator::{Evaluator, Kind, Layer, comparing};
use super::observe::reading::call_rust;
use super::{Calling, Fault, Form, Stop, Term, Value, hidden};
use crate::store::{Division, Name, Operator, Relation};
use crate::syntax::Span;

/// A strict operation on a fixed number of values, under the name that its errors bear.
#[derive(Clone)]
pub(crate) struct Primitive {
    pub name: Name,
    pub(super) operation: Operation,
}

type Host = dyn Fn(&[Value]) -> Result<Value, Fault> + Send + Sync;

#[derive(Clone)]
#[repr(u8)]
pub(crate) enum Operation {
    /// Its operand, which must be of this kind.
    Expect(Kind),
    /// Its operand, unless that is a procedure which takes another number of arguments.
    Takes(usize),
    /// Whether its operand is of this kind.
    Is(Kind),
    /// Division truncates, and by zero is an error.
    Arithmetic(Operator),
    Relation(Relation),
    Not,
    /// A function of two booleans, both of which are checked.
    Connective(fn(bool, bool) -> bool),
    /// Whether two symbols are spelt alike, or two cells are one.
    Same(Kind),
    /// Whether two values are the same constant or cell. Values of different kinds are not, and two
    /// of another kind cannot be compared.
    Equal,
    /// The component of a tuple at this index, from 0.
    Component(usize),
    /// The field of a record, or else this error.
    Select(Name, Fault),
    /// Whether a record has the field.
    Has(Name),
    /// The fields of two records, with those of the second preferred.
    Override,
    /// A record without these fields, which it need not have.
    Conceal(Arc<BTreeSet<Name>>),
    /// A fresh cell that holds its operand.
    NewCell,
    /// What a cell holds.
    Fetch,
    /// Puts its second operand in a cell, and gives that operand.
    Update,
    /// `Update`, but it gives unit.
    Set,
    /// The next number of the input.
    Read,
    /// Writes an integer, and gives it.
    Write,
    /// It has no operand and no value.
    Fail(Stop),
    /// A user's closure of so many arguments, for which every component is evaluated first.
    Host(usize, Arc<Host>),
}

impl Operation {
    pub(crate) fn named(self, name: impl Into<Name>) -> Primitive {
        Primitive { name: name.into(), operation: self }
    }

    /// The term that applies it under this name.
    pub(crate) fn of(self, name: &str, operands: impl IntoIterator<Item = Term>) -> Term {
        self.named(name).of(operands)
    }

    /// p ⟨v₁, …, vₙ⟩. A component that is selected may still be delayed.
    #[inline(always)]
    fn apply<E: Evaluator>(&self, e: &mut E, site: usize, x: &[E::Word]) -> Result<E::Word, Stop> {
        /// What the operand at an index holds, which must be of this kind.
        macro_rules! the {
            ($kind:ident, $index:expr) => {
                match e.layer(&x[$index]) {
                    Layer::$kind(content) => content,
                    _ => return Err(e.unexpected(Kind::$kind, &x[$index])),
                }
            };
        }
        let truth = match self {
            Self::Expect(kind) if E::kind(&x[0]) == Some(*kind) => return Ok(x[0].clone()),
            Self::Expect(kind) => return Err(e.unexpected(*kind, &x[0])),
            &Self::Takes(given) => {
                return match e.calling(&x[0]) {
                    Calling::Aliasing if given != 1 => Err(Fault::count(1, given).into()),
                    Calling::Counted(n) if given != n => Err(Fault::count(n, given).into()),
                    _ => Ok(x[0].clone()),
                };
            }
            Self::Is(kind) => E::kind(&x[0]) == Some(*kind),
            Self::Arithmetic(operator) => {
                let (a, b) = (the!(Integer, 0), the!(Integer, 1));
                let n = e.meter().calculate(site, *operator, a, &b, Division::Truncate)?;
                let n = n.ok_or_else(|| Fault::new("divide-by-zero", "divided by zero"))?;
                return Ok(e.make(Layer::Integer(n)));
            }
            Self::Relation(relation) => {
                let (a, b) = (the!(Integer, 0), the!(Integer, 1));
                e.meter().compare(site, *relation, &a, &b)?
            }
            Self::Not => !the!(Boolean, 0),
            Self::Connective(table) => table(the!(Boolean, 0), the!(Boolean, 1)),
            Self::Same(kind) => match x.iter().find(|value| E::kind(value) != Some(*kind)) {
                Some(other) => return Err(e.unexpected(*kind, other)),
                None => equal(e, site, &x[0], &x[1])?,
            },
            Self::Equal => equal(e, site, &x[0], &x[1])?,
            Self::Component(index) => {
                let components = the!(Tuple, 0);
                return components.get(*index).cloned().ok_or_else(|| {
                    let count = components.len();
                    let explanation = format!("found no field {index} in a tuple of {count}");
                    e.mismatch("no-such-field", explanation)
                });
            }
            Self::Select(field, _) | Self::Has(field) => {
                e.owe(20 + comparing(field));
                let fields = the!(Record, 0);
                match (self, fields.binary_search_by(|found| found.0.cmp(field))) {
                    (Self::Select(..), Ok(at)) => return Ok(fields[at].1.clone()),
                    (Self::Select(_, missing), Err(_)) => return Err(missing.clone().into()),
                    (_, at) => at.is_ok(),
                }
            }
            Self::Override => return Ok(e.record([the!(Record, 0), the!(Record, 1)].concat())),
            Self::Conceal(concealed) => {
                let mut fields = the!(Record, 0).into_owned();
                e.owe(fields.iter().map(|field| 10 + comparing(&field.0)).sum());
                fields.retain(|(field, _)| !concealed.contains(field));
                return Ok(e.record(fields));
            }
            Self::NewCell => {
                let location = e.allocate(x[0].clone());
                return Ok(e.make(Layer::Cell(location)));
            }
            Self::Fetch => return Ok(e.fetch(the!(Cell, 0))),
            Self::Update | Self::Set => {
                e.update(the!(Cell, 0), x[1].clone());
                return Ok(if let Self::Set = self { e.make(Layer::Unit) } else { x[1].clone() });
            }
            Self::Read => {
                let (port, meter) = e.port();
                let n = port.read(meter)?.ok_or(Stop::Waiting)?;
                return Ok(e.make(Layer::Integer(n)));
            }
            Self::Write => {
                let (n, (port, meter)) = (the!(Integer, 0), e.port());
                port.write(n, meter)?;
                return Ok(x[0].clone());
            }
            Self::Fail(stop) => return Err(stop.clone()),
            Self::Host(_, function) => return call_rust(e, x, &|values, _| Ok(function(values)?)),
        };
        Ok(e.make(Layer::Boolean(truth)))
    }
}

fn equal<E: Evaluator>(e: &mut E, site: usize, a: &E::Word, b: &E::Word) -> Result<bool, Stop> {
    Ok(match (e.layer(a), e.layer(b)) {
        (Layer::Unit, Layer::Unit) => true,
        (Layer::Boolean(a), Layer::Boolean(b)) => a == b,
        (Layer::Cell(a), Layer::Cell(b)) => a == b,
        (Layer::Integer(a), Layer::Integer(b)) => {
            // `equal?` comes here for every leaf, and each leaf of a constant is a goal of its own.
            let leaf = e.leaf();
            e.meter().compare(site.wrapping_add(leaf << 24), Relation::Equal, &a, &b)?
        }
        (Layer::Symbol(a), Layer::Symbol(b)) => {
            let (is_same, length) = (a == b, a.as_str().len() as u64);
            e.owe(length / 16);
            is_same
        }
        _ => match E::kind(a).filter(|&kind| E::kind(b) == Some(kind)).map(e.language().noun) {
            None => false,
            Some(noun) => {
                let explanation = format!("cannot compare {noun} with another");
                return Err(e.mismatch("not-comparable", explanation));
            }
        },
    })
}

impl Primitive {
    pub(crate) fn renamed(&self, name: &str) -> Self {
        self.operation.clone().named(name)
    }

    pub(crate) fn arity(&self) -> usize {
        use Operation::*;
        match self.operation {
            Read | Fail(_) => 0,
            Expect(_) | Is(_) | Not | Component(_) | Select(..) | Has(_) | Conceal(_) => 1,
            Takes(_) | NewCell | Fetch | Write => 1,
            Arithmetic(_) | Relation(_) | Connective(_) | Same(_) | Equal | Override => 2,
            Update | Set => 2,
            Host(arity, _) => arity,
        }
    }

    /// Its result on these values, whose number and kinds it checks. A search that listens is told of
    /// a comparison or a division, as one at `site`.
    pub(super) fn apply<E: Evaluator>(
        &self,
        e: &mut E,
        site: usize,
        x: &[E::Word],
    ) -> Result<E::Word, Stop> {
        let result = match self.arity() {
            arity if arity == x.len() => self.operation.apply(e, site, x),
            arity => Err(Fault::count(arity, x.len()).into()),
        };
        result.map_err(|stop| stop.of(&self.name))
    }

    /// The term that applies it.
    pub(crate) fn of(&self, operands: impl IntoIterator<Item = Term>) -> Term {
        Form::Primitive(self.clone(), operands.into_iter().collect()).into()
    }

    /// It as a curried procedure, whose errors are reported at `span`.
    pub(crate) fn curried(&self, span: Option<Span>) -> Term {
        let names: Vec<_> =
            (0..self.arity().max(1)).map(|k| hidden(&format!("operand {k}"))).collect();
        let body = self.of(names.iter().take(self.arity()).map(Term::variable)).at(span);
        names.iter().rev().fold(body, |body, name| Term::lambda(name, body)).builtin()
    }
}

impl fmt::Debug for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name, self.arity())
    }
}
