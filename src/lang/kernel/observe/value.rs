//! Values, as Rust sees them.

use std::fmt;

use crate::domain::Bottom;
use crate::lang::kernel::{Procedure, Stop};
use crate::store::{Int, Name};
use crate::syntax::{Separated, Tree};

/// A value that goes into a run or has come out of one. It is cheap to clone.
///
/// It displays in the notation of Turbak and Gifford: `42`, `true`, `unit`, `'sym`, `procedure`,
/// `<a, b>`, and `[a, b]` for a list.
///
/// ```
/// use kleene::kernel::Value;
///
/// let list = Value::list([1.into(), Value::pair(true.into(), Value::symbol("two"))]);
/// assert_eq!(list.to_string(), "[1, <true, 'two>]");
/// assert_eq!(list.elements().map(|elements| elements.len()), Some(2));
/// ```
#[derive(Clone, PartialEq)]
pub struct Value(Tree<Shape>);

/// The outermost layer of a [`Value`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// FL's unit, which is also its empty list.
    Unit,
    /// A truth value.
    Boolean(bool),
    /// An integer.
    Integer(Int),
    /// A symbol.
    Symbol(Name),
    /// A tuple. A pair is a tuple of two.
    Tuple(Vec<Value>),
    /// A tagged value.
    Alternative(usize, Value),
    /// A record, with its fields in the order of their names.
    Record(Vec<(Name, Value)>),
    /// A cell, box or reference, with its content when it was read. It goes into a run as a fresh one.
    Cell(Value),
    /// A procedure, which can be applied.
    Procedure(Procedure),
    /// A continuation, of which nothing more can be seen.
    Continuation,
    /// A delayed part whose evaluation gave no value.
    Undefined(Stop),
    /// A part that was not read: it lies past the [reach](crate::kernel::Input::reach), or is a cell again
    /// inside itself.
    Elided,
}

impl Value {
    /// Its outermost layer, to match on.
    pub fn shape(&self) -> &Shape {
        self.0.form()
    }

    /// A symbol.
    pub fn symbol(name: impl Into<Name>) -> Self {
        Shape::Symbol(name.into()).into()
    }

    /// A pair.
    pub fn pair(first: Self, second: Self) -> Self {
        Shape::Tuple(vec![first, second]).into()
    }

    /// A list as FL has them: pairs that end in unit.
    pub fn list(elements: impl IntoIterator<Item = Self>) -> Self {
        let elements: Vec<_> = elements.into_iter().collect();
        elements.into_iter().rev().fold(Shape::Unit.into(), |rest, first| Self::pair(first, rest))
    }

    /// The integer that it is, if it is one.
    pub fn integer(&self) -> Option<&Int> {
        if let Shape::Integer(n) = self.shape() { Some(n) } else { None }
    }

    /// The procedure that it is, if it is one.
    pub fn procedure(&self) -> Option<&Procedure> {
        if let Shape::Procedure(procedure) = self.shape() { Some(procedure) } else { None }
    }

    /// Its elements, if it is a whole list of FL or of Iswim.
    pub fn elements(&self) -> Option<Vec<&Self>> {
        let (elements, end) = self.spine();
        end.is_nil().then_some(elements)
    }

    /// The first element and the rest, if it starts as a list does.
    fn split(&self) -> Option<(&Self, &Self)> {
        let pair = if let Shape::Alternative(1, pair) = self.shape() { pair } else { self };
        match pair.shape() {
            Shape::Tuple(parts) if parts.len() == 2 => Some((&parts[0], &parts[1])),
            _ => None,
        }
    }

    /// The elements that it starts with, all linked in one way, and what follows them.
    fn spine(&self) -> (Vec<&Self>, &Self) {
        let (mut elements, mut end) = (Vec::new(), self);
        while let Some((first, rest)) = end.split().filter(|_| end.is_tagged() == self.is_tagged())
        {
            elements.push(first);
            end = rest;
        }
        (elements, end)
    }

    fn is_tagged(&self) -> bool {
        matches!(self.shape(), Shape::Alternative(..))
    }

    fn is_nil(&self) -> bool {
        match self.shape() {
            Shape::Alternative(0, empty) => {
                matches!(empty.shape(), Shape::Tuple(parts) if parts.is_empty())
            }
            shape => matches!(shape, Shape::Unit),
        }
    }

    /// The answer to a question that a probe did not ask. No program can make it, and it is not shown.
    pub(crate) fn blank() -> Self {
        Self::symbol(" ")
    }

    pub(crate) fn is_blank(&self) -> bool {
        matches!(self.shape(), Shape::Symbol(name) if name.as_str() == " ")
    }

    /// The values directly inside.
    pub(crate) fn parts(&self) -> Vec<&Self> {
        match self.shape() {
            Shape::Tuple(parts) => parts.iter().collect(),
            Shape::Alternative(_, part) | Shape::Cell(part) => vec![part],
            Shape::Record(fields) => fields.iter().map(|field| &field.1).collect(),
            _ => Vec::new(),
        }
    }
}

impl From<Shape> for Value {
    fn from(shape: Shape) -> Self {
        Self(shape.into())
    }
}

macro_rules! shapes {
    ($($Type:ty => $Variant:ident),*) => {$(
        impl From<$Type> for Value {
            fn from(content: $Type) -> Self {
                Shape::$Variant(content.into()).into()
            }
        }
    )*};
}

shapes!(bool => Boolean, i32 => Integer, i64 => Integer, Int => Integer, Procedure => Procedure);

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        crate::domain::deeper(|| self.write(f))
    }
}

debug_as_display!(Value);

impl Value {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut elements, end) = self.spine();
        if !elements.is_empty() {
            let goes_on = match end.shape() {
                Shape::Alternative(_, rest) => matches!(rest.shape(), Shape::Elided),
                shape => matches!(shape, Shape::Elided),
            };
            let elided = Self::from(Shape::Elided);
            if goes_on || (end.is_nil() && end.is_tagged() == self.is_tagged()) {
                elements.extend(goes_on.then_some(&elided));
                return write!(f, "[{}]", Separated(elements, ", "));
            }
            let opener = if self.is_tagged() { "@1 <" } else { "<" };
            elements.iter().try_for_each(|element| write!(f, "{opener}{element}, "))?;
            return write!(f, "{end}{}", ">".repeat(elements.len()));
        }
        match self.shape() {
            Shape::Unit => f.write_str("unit"),
            Shape::Boolean(b) => write!(f, "{b}"),
            Shape::Integer(n) => write!(f, "{n}"),
            Shape::Symbol(name) => write!(f, "'{name}"),
            Shape::Tuple(parts) => write!(f, "<{}>", Separated(parts, ", ")),
            Shape::Alternative(..) if self.is_nil() => f.write_str("[]"),
            Shape::Alternative(tag, part) => write!(f, "@{tag} {part}"),
            Shape::Record(fields) => {
                let field = |(name, value): &(Name, Self)| Field(name.clone(), value.clone());
                write!(f, "{{{}}}", Separated(fields.iter().map(field), ", "))
            }
            Shape::Cell(content) => write!(f, "cell({content})"),
            Shape::Procedure(_) => f.write_str("procedure"),
            Shape::Continuation => f.write_str("continuation"),
            Shape::Undefined(Stop::Error(fault)) => write!(f, "error:{}", fault.name()),
            Shape::Undefined(Stop::Waiting) => f.write_str("input"),
            Shape::Undefined(Stop::Bottom(Bottom::Diverges(_))) => f.write_str("⊥"),
            Shape::Undefined(Stop::Bottom(Bottom::Unknown(_))) => f.write_str("unknown"),
            Shape::Elided => f.write_str("…"),
        }
    }
}

struct Field(Name, Value);

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.0, self.1)
    }
}
