//! The abstract syntax of FL and its relatives, with their sugar.

use crate::store::{Int, Name};
use crate::syntax::{Node, Tree};

/// A language of the family.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// FL, with records and `begin`, and its kernel FLK. It passes by name.
    Fl,
    /// FL!: FL by value, with cells, control points and exceptions.
    FlBang,
    /// FLAVAR!: FL! with `set!`.
    Flavar,
    /// HOOPLA, in which every value is an object.
    Hoopla,
}

/// `(fl (I*) E D*)`, `(flk (I*) E)` or HOOPLA's `(program E D*)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Program {
    pub(super) dialect: Dialect,
    /// Whether the standard identifiers are bound, as they are not under the head `flk`.
    pub(super) has_library: bool,
    pub(super) formals: Vec<Name>,
    pub(super) body: Expression,
    pub(super) definitions: Vec<Binding>,
}

impl Program {
    /// A program with the standard identifiers, and no definitions. Names should be in lower case,
    /// as the parser leaves them.
    pub fn new(
        dialect: Dialect,
        formals: impl IntoIterator<Item: Into<Name>>,
        body: Expression,
    ) -> Self {
        let formals = formals.into_iter().map(Into::into).collect();
        Self { dialect, has_library: true, formals, body, definitions: Vec::new() }
    }

    /// The same program, with one more definition.
    #[must_use]
    pub fn define(mut self, name: impl Into<Name>, value: Expression) -> Self {
        self.definitions.push((name.into(), value));
        self
    }

    /// The same program, with `change` made to its body and to each of its definitions.
    #[must_use]
    pub fn map(&self, mut change: impl FnMut(&Expression) -> Expression) -> Self {
        let body = change(&self.body);
        let definitions =
            self.definitions.iter().map(|(name, value)| (name.clone(), change(value)));
        Self { body, definitions: definitions.collect(), formals: self.formals.clone(), ..*self }
    }

    /// Its language.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Its parameters.
    pub fn formals(&self) -> &[Name] {
        &self.formals
    }

    /// The expression that gives its answer.
    pub fn body(&self) -> &Expression {
        &self.body
    }

    /// Its definitions, which all see each other.
    pub fn definitions(&self) -> &[Binding] {
        &self.definitions
    }
}

/// An expression, with its place in the text.
pub type Expression = Tree<Exp>;

/// A name, and the expression for it.
pub type Binding = (Name, Expression);

/// The forms of expression. A quotation is read as the lists and symbols that it stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Exp {
    /// `#u`
    Unit,
    /// `#t` or `#f`
    Boolean(bool),
    /// `N`
    Integer(Int),
    /// `(symbol I)` or `'I`
    Symbol(Name),
    /// `I`
    Variable(Name),
    /// `(primop O E*)`
    Primop(Name, Vec<Expression>),
    /// `(proc I E)`
    Proc(Name, Expression),
    /// `(call E E)`
    Call(Expression, Expression),
    /// `(if E E E)`
    If(Expression, Expression, Expression),
    /// `(pair E E)`
    Pair(Expression, Expression),
    /// `(rec I E)`
    Rec(Name, Expression),
    /// `(error I)`
    Error(Name),

    /// `(lambda (I*) E)`
    Lambda(Vec<Name>, Expression),
    /// `(E E*)`
    Apply(Expression, Vec<Expression>),
    /// `(list E*)`
    List(Vec<Expression>),
    /// `(cond (E E)* (else E))`
    Cond(Vec<(Expression, Expression)>, Expression),
    /// `(scand E*)`
    Scand(Vec<Expression>),
    /// `(scor E*)`
    Scor(Vec<Expression>),
    /// `(let ((I E)*) E)`
    Let(Vec<Binding>, Expression),
    /// `(letrec ((I E)*) E)`
    Letrec(Vec<Binding>, Expression),
    /// `(begin E*)`
    Begin(Vec<Expression>),

    /// `(record (I E)*)`
    Record(Vec<Binding>),
    /// `(select I E)`
    Select(Name, Expression),
    /// `(override E E)`
    Override(Expression, Expression),
    /// `(conceal (I*) E)`
    Conceal(Vec<Name>, Expression),
    /// `(recordrec (I E)*)`
    Recordrec(Vec<Binding>),
    /// `(with-fields (I*) E E)`
    WithFields(Vec<Name>, Expression, Expression),
    /// `(restrict (I*) E)`
    Restrict(Vec<Name>, Expression),
    /// `(rename ((I I)*) E)`
    Rename(Vec<(Name, Name)>, Expression),

    /// `(cell E)`
    Cell(Expression),
    /// `(set! I E)`
    Set(Name, Expression),
    /// `(label I E)`
    Label(Name, Expression),
    /// `(jump E E)`
    Jump(Expression, Expression),
    /// `(raise I E)`
    Raise(Name, Expression),
    /// `(trap I E E)`
    Trap(Name, Expression, Expression),
    /// `(handle I E E)`
    Handle(Name, Expression, Expression),

    /// `(method M (I I*) E)`: a message, the name of the receiver, the other parameters and the body.
    Method(Name, Name, Vec<Name>, Expression),
    /// `(object E*)`, of which `(null-object)` and `(object-compose E E)` are cases.
    Object(Vec<Expression>),
    /// `(class (I*) E*)`
    Class(Vec<Name>, Vec<Expression>),
    /// `(send M E E*)`
    Send(Name, Expression, Vec<Expression>),
}

impl Expression {
    /// The same form at the same place, with `change` made to each expression directly inside.
    #[must_use]
    pub fn map_parts(&self, change: impl FnMut(&Self) -> Self) -> Self {
        self.map_children(change)
    }
}

form_of_node!(Exp);

impl Node for Exp {
    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(x) | Self::Set(x, _) = self { Some(x) } else { None }
    }

    fn binds(&self) -> (Vec<Name>, usize) {
        use Exp::*;
        let names = |bindings: &[Binding]| bindings.iter().map(|(x, _)| x.clone()).collect();
        match self {
            Proc(x, _) | Rec(x, _) | Label(x, _) => (vec![x.clone()], 0),
            Lambda(xs, _) | Class(xs, _) => (xs.clone(), 0),
            WithFields(xs, ..) => (xs.clone(), 1),
            Method(_, x, xs, _) => (xs.iter().chain([x]).cloned().collect(), 0),
            Let(all, _) => (names(all), all.len()),
            Letrec(all, _) | Recordrec(all) => (names(all), 0),
            _ => (Vec::new(), 0),
        }
    }

    fn children_mut(&mut self) -> Vec<&mut Expression> {
        use Exp::*;
        fn values(bindings: &mut [Binding]) -> impl Iterator<Item = &mut Expression> {
            bindings.iter_mut().map(|(_, value)| value)
        }
        match self {
            Unit | Boolean(_) | Integer(_) | Symbol(_) | Variable(_) | Error(_) => Vec::new(),
            Proc(_, a) | Rec(_, a) | Lambda(_, a) | Label(_, a) | Method(.., a) => vec![a],
            Select(_, a) | Conceal(_, a) | Restrict(_, a) | Rename(_, a) => vec![a],
            Cell(a) | Set(_, a) | Raise(_, a) => vec![a],
            Call(a, b) | Pair(a, b) | Override(a, b) | WithFields(_, a, b) => vec![a, b],
            Jump(a, b) | Trap(_, a, b) | Handle(_, a, b) => vec![a, b],
            If(a, b, c) => vec![a, b, c],
            Primop(_, all) | List(all) | Scand(all) | Scor(all) => all.iter_mut().collect(),
            Begin(all) | Object(all) | Class(_, all) => all.iter_mut().collect(),
            Apply(first, rest) | Send(_, first, rest) => [first].into_iter().chain(rest).collect(),
            Cond(clauses, last) => {
                clauses.iter_mut().flat_map(|(a, b)| [a, b]).chain([last]).collect()
            }
            Let(bindings, body) | Letrec(bindings, body) => {
                values(bindings).chain([body]).collect()
            }
            Record(fields) | Recordrec(fields) => values(fields).collect(),
        }
    }
}
