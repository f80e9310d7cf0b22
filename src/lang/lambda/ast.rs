//! The abstract syntax: Reynolds' ⟨exp⟩ of section 10.1.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::domain::deeper;
use crate::store::Name;
use crate::syntax::{Node, Span, Tree};

/// A term of the lambda calculus. [`form`](Tree::form) gives the [`Exp`] at its root.
pub type Term = Tree<Exp>;

/// The forms of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Exp {
    /// `x`
    Variable(Name),
    /// `e f`
    Application(Term, Term),
    /// `λx. e`
    Abstraction(Name, Term),
}

impl Term {
    /// The term `name`.
    pub fn variable(name: impl Into<Name>) -> Self {
        Exp::Variable(name.into()).into()
    }

    /// The term `λbinder. body`.
    pub fn abstraction(binder: impl Into<Name>, body: Self) -> Self {
        Exp::Abstraction(binder.into(), body).into()
    }

    /// The application of this term to `operand`.
    #[must_use]
    pub fn applied_to(self, operand: Self) -> Self {
        Exp::Application(self, operand).into()
    }

    /// The Church numeral `λf. λx. f (… (f x))`, with `n` applications.
    pub fn numeral(n: usize) -> Self {
        let f = Self::variable("f");
        let body = (0..n).fold(Self::variable("x"), |body, _| f.clone().applied_to(body));
        Self::abstraction("f", Self::abstraction("x", body))
    }

    /// FV(e): the variables that occur free.
    pub fn free_variables(&self) -> BTreeSet<Name> {
        let mut free = BTreeSet::new();
        self.each_free(&mut Binders::default(), &mut |name, _, _| _ = free.insert(name.clone()));
        free
    }

    /// Visits each free occurrence, with its place and the binders around it.
    pub(crate) fn each_free<'a>(
        &'a self,
        binders: &mut Binders<'a>,
        visit: &mut impl FnMut(&Name, Option<Span>, &Binders),
    ) {
        deeper(|| match self.form() {
            Exp::Variable(name) if binders.index(name.as_str()).is_some() => {}
            Exp::Variable(name) => visit(name, self.span(), binders),
            Exp::Application(operator, operand) => {
                operator.each_free(binders, visit);
                operand.each_free(binders, visit);
            }
            Exp::Abstraction(binder, body) => {
                binders.under(binder, |binders| body.each_free(binders, visit));
            }
        });
    }
}

form_of_node!(Exp);

impl Node for Exp {
    fn children_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Variable(_) => Vec::new(),
            Self::Application(operator, operand) => vec![operator, operand],
            Self::Abstraction(_, body) => vec![body],
        }
    }

    fn mentions(&self) -> Option<&Name> {
        if let Self::Variable(x) = self { Some(x) } else { None }
    }

    fn binds(&self) -> (Vec<Name>, usize) {
        (if let Self::Abstraction(x, _) = self { vec![x.clone()] } else { Vec::new() }, 0)
    }
}

/// The binders around a subterm.
#[derive(Default)]
pub(crate) struct Binders<'a> {
    /// For each name, how many binders are outside the innermost that binds it.
    levels: FxHashMap<&'a str, usize>,
    names: Vec<&'a str>,
}

impl<'a> Binders<'a> {
    /// How many binders are inside the one that binds `name`: its de Bruijn index.
    pub fn index(&self, name: &str) -> Option<usize> {
        self.levels.get(name).map(|level| self.names.len() - 1 - level)
    }

    /// The innermost binder, if it is a few letters which, with those that are bound, spell `word`.
    pub fn spelled_with(&self, word: &str) -> Option<&str> {
        let is_short = |name: &&str| name.len() <= 4 && name.chars().all(char::is_alphabetic);
        let innermost = self.names.last().copied().filter(is_short)?;
        let is_known = |letter| innermost.contains(letter) || self.index(letter).is_some();
        word.split_inclusive(|_| true).all(is_known).then_some(innermost)
    }

    pub fn under<T>(&mut self, binder: &'a Name, body: impl FnOnce(&mut Self) -> T) -> T {
        let hidden = self.levels.insert(binder.as_str(), self.names.len());
        self.names.push(binder.as_str());
        let result = body(self);
        self.names.pop();
        match hidden {
            Some(level) => self.levels.insert(binder.as_str(), level),
            None => self.levels.remove(binder.as_str()),
        };
        result
    }
}
