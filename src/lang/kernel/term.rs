//! The terms that every higher-order language desugars into.

use super::Primitive;
use crate::store::{Int, Name};
use crate::syntax::{SyntaxError, Tree};

/// A kernel term. Give it the span of the phrase that it stands for, with `at`: an error is reported
/// there. One without a span is reported at the last application that has one.
///
/// No depth of term overflows the stack, so a long list may desugar to a deep term.
pub(crate) type Term = Tree<Form>;

/// Parts are evaluated from left to right. An *operand* is treated as the passing mechanism says. A
/// *component* is evaluated by value and by reference, and otherwise delayed.
pub(crate) enum Form {
    Unit,
    Boolean(bool),
    Integer(Int),
    Symbol(Name),
    /// An unbound one is an error when it is reached.
    Variable(Name),
    /// The error answer of this name.
    Error(Name),
    /// Evaluates all the terms, and then applies the primitive, which checks their number and kinds.
    /// To check one before the next is evaluated, wrap it in [`Expect`](super::Operation::Expect).
    Primitive(Primitive, Vec<Term>),
    /// The test must be a boolean.
    If(Term, Term, Term),
    /// Evaluates the first for its effects, however operands are passed.
    Sequence(Term, Term),

    Lambda(Name, Term),
    /// A procedure that shares the location of its operand, which must be a variable.
    Refun(Name, Term),
    /// A `Lambda` that starts a curried procedure of so many arguments, which
    /// [`Takes`](super::Operation::Takes) can ask about.
    Function(usize, Name, Term),
    /// An operator and an operand.
    Apply(Term, Term),
    /// Binds operands all at once, as an application would, under dynamic scope too. Of two equal
    /// names the last wins.
    Let(Vec<(Name, Term)>, Term),
    /// `Let`, but always by value, and to fresh locations.
    LetValue(Vec<(Name, Term)>, Term),
    /// The least fixed point, or under a depth its approximant. By value and by reference, each
    /// binding that is no `Lambda` is evaluated once, on first use, and then the rest in order.
    Letrec(Vec<(Name, Term)>, Term),
    /// Code that the language supplies. Inside it procedures close over their environment under
    /// either scope rule, name stands in for denotation, and a depth cuts off no `Letrec`.
    Builtin(Term),

    /// Components. A pair is a tuple of two.
    Tuple(Vec<Term>),
    /// A tag and a component.
    Alternative(usize, Term),
    /// Chooses the branch by the tag of an alternative, and binds its name to the component.
    Case(Term, Vec<(Name, Term)>),
    /// Named components. Of two equal names the last wins.
    Record(Vec<(Name, Term)>),

    /// Evaluates the term, and then assigns it to the variable. Its value is the one assigned.
    Assign(Name, Term),
    /// Binds the name to the current continuation, which is not a procedure.
    Label(Name, Term),
    /// Evaluates and checks a continuation, and then throws it the second term's value.
    Jump(Term, Term),
    Raise(Name, Term),
    /// An exception's name, its handler, and the body that is evaluated under it.
    Handle(Handling, Name, Term, Term),
}

/// Where a handler runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Handling {
    /// At the `raise`, whose value it gives.
    Resume,
    /// At the form that installed it, whose value it gives.
    Terminate,
}

/// How an abstraction is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Calling {
    Curried,
    /// It takes one operand, by reference whatever the passing mechanism.
    Aliasing,
    Counted(usize),
}

impl Form {
    /// How it is called, if it is an abstraction.
    pub(super) fn calling(&self) -> Calling {
        match self {
            Self::Refun(..) => Calling::Aliasing,
            Self::Function(count, ..) => Calling::Counted(*count),
            _ => Calling::Curried,
        }
    }

    /// The terms directly inside.
    pub(super) fn parts(&self) -> Vec<&Term> {
        match self {
            Self::Unit
            | Self::Boolean(_)
            | Self::Integer(_)
            | Self::Symbol(_)
            | Self::Variable(_)
            | Self::Error(_) => Vec::new(),
            Self::Lambda(_, a)
            | Self::Refun(_, a)
            | Self::Function(_, _, a)
            | Self::Builtin(a)
            | Self::Alternative(_, a)
            | Self::Assign(_, a)
            | Self::Label(_, a)
            | Self::Raise(_, a) => vec![a],
            Self::Sequence(a, b)
            | Self::Apply(a, b)
            | Self::Jump(a, b)
            | Self::Handle(_, _, a, b) => vec![a, b],
            Self::If(a, b, c) => vec![a, b, c],
            Self::Primitive(_, terms) | Self::Tuple(terms) => terms.iter().collect(),
            Self::Record(named) => named.iter().map(|(_, term)| term).collect(),
            Self::Let(named, a)
            | Self::LetValue(named, a)
            | Self::Letrec(named, a)
            | Self::Case(a, named) => named.iter().map(|(_, term)| term).chain([a]).collect(),
        }
    }
}

/// A name for a desugaring to bind, which no program can spell.
pub(crate) fn hidden(purpose: &str) -> Name {
    format!(" {purpose}").into()
}

pub(super) fn is_hidden(name: &Name) -> bool {
    name.as_str().starts_with(' ')
}

/// Refuses a program of so many parts. Its meaning is built before any run, so no budget bounds that.
pub(crate) fn admit(parts: usize) -> Result<(), SyntaxError> {
    let refusal = "a program may have at most 2,000,000 parts once it is desugared";
    if parts > 2_000_000 { Err(SyntaxError::invalid(None, refusal)) } else { Ok(()) }
}

impl Term {
    /// The number of its parts, and two more for each level of its depth, which takes stack.
    pub(crate) fn size(&self) -> usize {
        let (mut unseen, mut parts, mut depth) = (vec![(self, 0)], 0, 0);
        while let Some((term, level)) = unseen.pop() {
            (parts, depth) = (parts + 1, depth.max(level));
            unseen.extend(term.form().parts().into_iter().map(|part| (part, level + 1)));
        }
        parts + 2 * depth
    }

    pub(crate) fn variable(name: &Name) -> Self {
        Form::Variable(name.clone()).into()
    }

    pub(crate) fn integer(n: impl Into<Int>) -> Self {
        Form::Integer(n.into()).into()
    }

    pub(crate) fn lambda(parameter: &Name, body: Self) -> Self {
        Form::Lambda(parameter.clone(), body).into()
    }

    pub(crate) fn apply(self, operand: Self) -> Self {
        Form::Apply(self, operand).into()
    }

    pub(crate) fn builtin(self) -> Self {
        Form::Builtin(self).into()
    }

    /// The procedure that throws its argument to the continuation that `label` names.
    pub(crate) fn escape(label: &Name) -> Self {
        let value = hidden("thrown");
        let jump = Form::Jump(Self::variable(label), Self::variable(&value));
        Self::new(Form::Function(1, value, jump.into())).builtin()
    }
}
