//! What the generators of closed expressions share: a typed scope, and a choice of effects.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::check::law::sort::{Risk, Sort};
use crate::store::Name;
use crate::store::random::{below, pick};

/// What a generated expression may do. Each allows those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effects {
    None,
    State,
    /// It takes continuations, and throws to them.
    Control,
}

/// Random choices, and the variables in scope with their types `T`.
pub(crate) struct Generator<'a, T> {
    rng: &'a mut Rng,
    pub effects: Effects,
    pub risk: Risk,
    scope: Vec<(Name, T)>,
}

impl<'a, T: Copy + PartialEq> Generator<'a, T> {
    /// Few names, so that binders often hide each other.
    const NAMES: [&'static str; 3] = ["x", "y", "z"];

    /// A generator for one expression of a sort.
    pub(crate) fn new(rng: &'a mut Rng, sort: Sort) -> Self {
        let effects = pick(rng, &[Effects::None, Effects::State, Effects::Control]);
        let effects = if sort.is_pure { Effects::None } else { effects };
        Self { rng, effects, risk: sort.risk, scope: Vec::new() }
    }

    /// Puts a variable in scope, if the expression may have these effects.
    pub(crate) fn declare(&mut self, name: &str, of: T, needs: Effects) {
        self.scope.extend((self.effects >= needs).then(|| (name.into(), of)));
    }

    pub(crate) fn below(&mut self, bound: usize) -> usize {
        below(self.rng, bound)
    }

    pub(crate) fn pick<A: Clone>(&mut self, options: &[A]) -> A {
        pick(self.rng, options)
    }

    /// How to go wrong here: rarely at all, so that most programs run.
    pub(crate) fn mishap(&mut self) -> Risk {
        let risk = self.pick(&[Risk::Errors, Risk::Divergence]).min(self.risk);
        if self.below(100) == 0 { risk } else { Risk::None }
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
