//! imp's three sorts as [`Form`]s, by the table of children.

use super::ast::{BoolExp, Comm, IntExp};
use super::phrase::{Child, PhraseMut, Use};
use crate::syntax::{Form, Part};

/// A form to change, which is not in a tree.
pub(super) enum FormMut<'a> {
    Int(&'a mut IntExp),
    Bool(&'a mut BoolExp),
    Comm(&'a mut Comm),
}

/// What the table does to a tree to reach its form, it does to a form by this.
pub(super) trait Itself {
    fn itself(&mut self) -> &mut Self {
        self
    }
}

impl Itself for IntExp {}
impl Itself for BoolExp {}
impl Itself for Comm {}

fn parts(form: FormMut<'_>) -> Vec<Part<'_>> {
    let parts = form.children().into_iter().map(|child| match child {
        Child::Name(x, Use::Number) | Child::Binder(x, Use::Number) => x.into(),
        Child::Name(array, Use::Array) | Child::Binder(array, Use::Array) => Part::symbol(array),
        Child::Part(PhraseMut::Int(e)) => e.into(),
        Child::Part(PhraseMut::Bool(p)) => p.into(),
        Child::Part(PhraseMut::Comm(c)) => c.into(),
    });
    parts.collect()
}

impl Form for IntExp {
    fn parts(&mut self) -> Vec<Part<'_>> {
        if let Self::Constant(n) = self { parts![n] } else { parts(FormMut::Int(self)) }
    }
}

impl Form for BoolExp {
    fn parts(&mut self) -> Vec<Part<'_>> {
        parts(FormMut::Bool(self))
    }
}

impl Form for Comm {
    fn parts(&mut self) -> Vec<Part<'_>> {
        match self {
            Self::Sequence(steps) => vec![Part::sequence(steps)],
            _ => parts(FormMut::Comm(self)),
        }
    }
}
