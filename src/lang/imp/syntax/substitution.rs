//! Substitution and renaming that avoid capture (Reynolds §1.4 and §2.5).

use std::collections::{BTreeMap, BTreeSet};

use super::ast::{Assertion, Comm, Command, Expression, IntExp};
use super::build::{assign, seq, var};
use super::phrase::{Child, PhraseMut};
use super::procedure::RESULT;
use crate::domain::deeper;
use crate::store::Name;

macro_rules! substitute {
    ($($Tree:ident by $sort:ident),*) => {$(
        impl $Tree {
            /// The phrase with each free variable replaced by its expression, all at once. A bound
            /// variable that would capture one gets primes.
            ///
            /// ```
            /// use kleene::imp::{Assertion, build::var};
            ///
            /// let p: Assertion = "exists i in 0 to n. i * i = x".parse()?;
            /// let q = p.substitute([("x", var("i") + 1)]);
            /// assert_eq!(q.to_string(), "exists i' in 0 to n. i' * i' = i + 1");
            /// # Ok::<(), kleene::syntax::SyntaxError>(())
            /// ```
            #[must_use]
            pub fn substitute(
                &self,
                replacements: impl IntoIterator<Item = (impl Into<Name>, Expression)>,
            ) -> Self {
                let (pairs, mut tree) = (replacements.into_iter(), self.clone());
                Substitution::of(pairs.map(|(x, e)| (x.into(), e))).apply(PhraseMut::$sort(&mut tree));
                tree
            }
        }
    )*};
}

substitute!(Expression by Int, Assertion by Bool);

macro_rules! rename {
    ($($Tree:ident by $sort:ident),*) => {$(
        impl $Tree {
            /// The phrase with each free variable or array under its new name, all at once. A bound
            /// name that would capture one gets primes. Two names that become one are aliased, which
            /// can change the meaning.
            #[must_use]
            pub fn rename(
                &self,
                names: impl IntoIterator<Item = (impl Into<Name>, impl Into<Name>)>,
            ) -> Self {
                let (pairs, mut tree) = (names.into_iter(), self.clone());
                Substitution::of(pairs.map(|(x, y)| (x.into(), var(y)))).apply(PhraseMut::$sort(&mut tree));
                tree
            }
        }
    )*};
}

rename!(Expression by Int, Assertion by Bool, Command by Comm);

/// δ, which is the identity on the names that it does not list.
struct Substitution {
    replacements: BTreeMap<Name, Expression>,
    /// At least the names that are free in a replacement.
    introduced: BTreeSet<Name>,
}

impl Substitution {
    fn of(pairs: impl Iterator<Item = (Name, Expression)>) -> Self {
        let mut replacements = BTreeMap::new();
        replacements.extend(pairs);
        let introduced = replacements.values().flat_map(Expression::free_variables).collect();
        Self { replacements, introduced }
    }

    /// x/δ = δ x, and on any other phrase δ acts on each child.
    fn apply(&mut self, mut phrase: PhraseMut) {
        if let PhraseMut::Int(e) = &mut phrase
            && let IntExp::Variable(x) = e.form()
        {
            **e = self.replacements.get(x).unwrap_or(e).clone().at(e.span());
            return;
        }
        if let PhraseMut::Comm(c) = &mut phrase
            && let Comm::Procedures(procedures, program) = c.form_mut()
        {
            if self.replacements.get(RESULT).is_some_and(|e| *e != var(RESULT)) {
                spell_result(program);
            }
            let sharing = procedures.iter_mut().filter(|procedure| procedure.is_shared());
            let bodies = sharing.map(|procedure| &mut procedure.body).chain([program]);
            return bodies.for_each(|body| deeper(|| self.apply(PhraseMut::Comm(body))));
        }
        let mut children = phrase.children().into_iter();
        while let Some(child) = children.next() {
            match child {
                Child::Part(part) => deeper(|| self.apply(part)),
                // Only a name can stand for an array, or on the left of an assignment.
                Child::Name(x, _) => {
                    if let Some(IntExp::Variable(y)) = self.replacements.get(x).map(|e| e.form()) {
                        *x = y.clone();
                    }
                }
                Child::Binder(x, _) => {
                    if let Some(Child::Part(scope)) = children.next_back() {
                        deeper(|| self.under(x, scope));
                    }
                }
            }
        }
    }

    /// (bind x. p)/δ = bind x′. p/[δ | x: x′], where x′ is free in no δ w for w ∈ FV(p) − {x}
    fn under(&mut self, x: &mut Name, p: PhraseMut) {
        let mut taken = BTreeSet::new();
        if self.introduced.contains(x) {
            for w in p.phrase().free_variables().into_iter().filter(|w| w != x) {
                taken.extend(self.replacements.get(&w).unwrap_or(&var(&w)).free_variables());
            }
        }
        let fresh = x.fresh(|name| taken.contains(name));
        if fresh != *x {
            self.introduced.insert(fresh.clone());
        }
        let outer = self.replacements.insert(x.clone(), var(&fresh));
        self.apply(p);
        self.replacements.remove(x);
        self.replacements.extend(outer.map(|e| (x.clone(), e)));
        *x = fresh;
    }
}

/// Makes each `return e` of a program `result := e; return`, where `result` can be renamed.
fn spell_result(c: &mut Command) {
    if let Comm::Return(Some(e)) = c.form() {
        *c = seq(assign(RESULT, e.clone()), Comm::Return(None).into());
    }
    for part in PhraseMut::Comm(c).parts() {
        if let PhraseMut::Comm(c) = part {
            deeper(|| spell_result(c));
        }
    }
}
