//! Recursive definitions: ⟦letrec x = e₀ in e⟧ρ = ⟦e⟧ρ[x : fix F], where F δ = ⟦e₀⟧ρ[x : δ].
//!
//! fix F is an environment that refers to itself. Its approximant Fⁿ⊥ is one that refers to Fⁿ⁻¹⊥,
//! and is unfolded when it is entered. F⁰⊥ is ⊥, which for an abstraction is λx. ⊥.

use super::denotation::{Category, Denotation, enter};
use super::environment::Binder;
use super::heap::{Entry, Memo, Object};
use super::meaning::Semantics;
use super::run::Machine;
use super::word::Word;
use crate::domain::Limit;
use crate::lang::kernel::evaluator::{Address, Evaluator};

/// The functional F of some definitions that may refer to each other.
pub(crate) struct Group {
    names: Binder,
    members: Vec<Member>,
}

#[derive(Clone, Copy)]
struct Member {
    entry: Entry,
    /// How it is delayed, unless it is an abstraction.
    memo: Option<Memo>,
    /// Whether every approximant has its own. One that is assigned, or whose effects happen only
    /// once, is shared by them all, or they would not approximate the limit.
    is_unfolded: bool,
}

impl Member {
    fn at(self, m: &mut Machine, env: Address) -> Word {
        match self.memo {
            Some(memo) => m.delay(self.entry, env, memo),
            None => m.closure(self.entry, env),
        }
    }
}

impl Semantics {
    /// `uses` are the meanings of the names. `has_effects` is said of the whole program.
    pub fn letrec(
        &mut self,
        names: Binder,
        definitions: Vec<(Denotation, Denotation)>,
        body: Denotation,
        has_effects: bool,
    ) -> Denotation {
        let (memo, mut members, mut rest) = (self.memo(), Vec::new(), Vec::new());
        for ((variable, meaning), &located) in definitions.into_iter().zip(&names.located) {
            members.push(if let Category::Procedure(entry) = meaning.category {
                Member { entry, memo: None, is_unfolded: !located }
            } else {
                rest.extend((memo == Memo::Once).then_some(variable));
                let may_repeat = memo == Memo::IfUnobservable || !has_effects;
                let entry = enter(&mut self.code.expressions, meaning);
                Member { entry, memo: Some(memo), is_unfolded: may_repeat && !located }
            });
        }
        let group = enter(&mut self.code.groups, Group { names, members });
        let body = if rest.is_empty() {
            body
        } else {
            self.code.bind_all(rest, move |m, cx, _| body.run(m, cx.env, cx.k))
        };
        let is_builtin = self.is_builtin;
        Denotation::general(move |m, cx| {
            let depth = m.meter.budget().depth_limit().filter(|_| !is_builtin);
            let env = m.fix(group, depth, cx.env);
            body.run(m, env, cx.k)
        })
    }
}

impl Machine<'_> {
    /// ρ[x : fix F], or ρ[x : Fⁿ⊥] under the depth n.
    fn fix(&mut self, group: Entry, depth: Option<u64>, outer: Address) -> Address {
        let (code, env) = (self.code, self.heap.add(Object::Free));
        let Group { names, members } = &code.groups[group as usize];
        let mut words = Vec::with_capacity(members.len());
        for (member, &located) in members.iter().zip(&names.located) {
            // A probe may have effects where the program has none.
            let is_kept = member.memo.is_some_and(|memo| memo != Memo::IfUnobservable);
            let is_seen = is_kept && self.probed.is_some() && code.language.has_state();
            let is_shared = depth.is_none() || !member.is_unfolded || is_seen;
            let word = if is_shared { member.at(self, env) } else { Word::Unit };
            words.push(if located { Word::Variable(self.allocate(word)) } else { word });
        }
        match depth {
            None => self.tie(env, names, &mut words, outer),
            Some(level) => {
                let shared = self.heap.add(Object::Tuple(words.into()));
                self.approximate(env, group, level, shared, outer);
            }
        }
        env
    }

    /// Makes `env` the environment ρ[x : Fⁿ⊥], where n is `level`. Unit marks what is not shared.
    fn approximate(
        &mut self,
        env: Address,
        group: Entry,
        level: u64,
        shared: Address,
        outer: Address,
    ) {
        let code = self.code;
        let Group { names, members } = &code.groups[group as usize];
        let below = self.heap.add(Object::Approximant { group, level, shared, outer });
        let mut words = self.heap.components(shared).to_vec();
        for (word, member) in words.iter_mut().zip(members).filter(|pair| *pair.0 == Word::Unit) {
            *word = member.at(self, below);
        }
        self.tie(env, names, &mut words, outer);
    }

    /// Makes `env`, to which the words may refer, the environment that binds them.
    fn tie(&mut self, env: Address, names: &Binder, words: &mut [Word], outer: Address) {
        self.work += 80;
        let frame = names.bind(self, outer, words);
        let frame = self.heap[frame].clone();
        self.heap.fill(env, frame);
    }

    /// Enters an environment: F⁰⊥ = ⊥, and Fⁿ⁺¹⊥ = F (Fⁿ⊥).
    #[inline(always)]
    pub(crate) fn unfold(&mut self, env: Address) -> Result<(), Limit> {
        if let Object::Approximant { group, level, shared, outer } = self.heap[env] {
            self.approximate(env, group, level.checked_sub(1).ok_or(Limit::Depth)?, shared, outer);
        }
        Ok(())
    }
}
