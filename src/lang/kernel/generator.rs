//! What the generators of closed expressions share: a typed scope, and shrinking.

use std::collections::BTreeSet;
use std::fmt::Display;

use quickcheck::Gen;

use crate::domain::deeper;
use crate::store::Name;
use crate::store::random::{below, pick};
use crate::syntax::Tree;

/// What a generated expression may do. Each allows those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effects {
    /// It gives a value.
    None,
    /// Now and then it gives an error, or diverges.
    Failure,
    State,
    /// It takes continuations, and throws to them.
    Control,
}

/// Random choices, and the variables in scope with their types `T`.
pub(crate) struct Generator<'a, T> {
    g: &'a mut Gen,
    pub effects: Effects,
    scope: Vec<(Name, T)>,
}

impl<'a, T: Copy + PartialEq> Generator<'a, T> {
    /// Few names, so that binders often hide each other.
    const NAMES: [&'static str; 3] = ["x", "y", "z"];

    pub(crate) fn new(g: &'a mut Gen, effects: Effects, scope: &[(&str, T)]) -> Self {
        Self { g, effects, scope: scope.iter().map(|&(name, of)| (name.into(), of)).collect() }
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        below(self.g, bound)
    }

    pub(crate) fn pick<A: Clone>(&mut self, options: &[A]) -> A {
        pick(self.g, options)
    }

    /// Whether to fail here: rarely, so that most programs run.
    pub(crate) fn fails(&mut self) -> bool {
        self.effects >= Effects::Failure && self.below(150) == 0
    }

    /// A variable of this type that no other hides.
    pub(crate) fn variable(&mut self, wanted: T) -> Option<Name> {
        let mut seen = BTreeSet::new();
        let visible = self.scope.iter().rev().filter(|(name, _)| seen.insert(name));
        let fit: Vec<_> = visible.filter(|(_, of)| *of == wanted).map(|(x, _)| x.clone()).collect();
        (!fit.is_empty()).then(|| self.pick(&fit))
    }

    /// A name, and something in whose scope that name has this type.
    pub(crate) fn binding<R>(&mut self, of: T, inner: impl FnOnce(&mut Self) -> R) -> (Name, R) {
        let name = Name::from(self.pick(&Self::NAMES));
        self.scope.push((name.clone(), of));
        let result = inner(self);
        self.scope.pop();
        (name, result)
    }
}

/// The forms of a language with binders.
pub(crate) trait Binding: Clone + Display + PartialEq + 'static {
    /// The expression `0`.
    fn zero() -> Self;

    /// The variable that the form itself reads or assigns.
    fn mentions(&self) -> Option<&Name>;

    /// The expressions directly inside, each with the names that the form binds in it.
    fn parts_mut(&mut self) -> Vec<(Vec<Name>, &mut Tree<Self>)>;
}

/// The variables that occur free.
pub(crate) fn free_variables<F: Binding>(e: &Tree<F>) -> BTreeSet<Name> {
    let mut free: BTreeSet<_> = e.form().mentions().cloned().into_iter().collect();
    for (bound, part) in e.form().clone().parts_mut() {
        free.extend(deeper(|| free_variables(part)).into_iter().filter(|x| !bound.contains(x)));
    }
    free
}

/// Expressions with one node replaced by a part of it or by 0, in which no more variables are free.
pub(crate) fn shrink<F: Binding>(e: &Tree<F>) -> impl Iterator<Item = Tree<F>> + use<F> {
    let free = free_variables(e);
    smaller(e).into_iter().filter(move |smaller| free_variables(smaller).is_subset(&free))
}

fn smaller<F: Binding>(e: &Tree<F>) -> Vec<Tree<F>> {
    let parts: Vec<_> = e.form().clone().parts_mut().into_iter().map(|(_, e)| e.clone()).collect();
    let zero = (*e.form() != F::zero()).then(|| F::zero().into());
    let inside = parts.iter().enumerate().flat_map(|(position, part)| {
        deeper(|| smaller(part)).into_iter().map(move |part| {
            let mut form = e.form().clone();
            *form.parts_mut()[position].1 = part;
            Tree::new(form)
        })
    });
    zero.into_iter().chain(parts.iter().cloned()).chain(inside).collect()
}
