//! The passing mechanisms: what an operand or a component denotes, given its meaning.

use std::sync::Arc;

use super::denotation::{Category, Code, Context, Denotation, Style, enter};
use super::heap::{Entry, Memo, NOTHING, Object};
use super::meaning::Semantics;
use super::run::Machine;
use super::word::Word;
use crate::lang::kernel::evaluator::Evaluator;
use crate::lang::kernel::{Address, Calling, Passing, Stop};

impl Semantics {
    /// What a procedure receives.
    pub fn operand(&mut self, meaning: Denotation) -> Denotation {
        match (self.code.passing, meaning.category) {
            (Passing::Reference, Category::Variable(_)) => self.location(meaning),
            (Passing::Denotation, _) if !self.is_builtin => {
                let entry = enter(&mut self.code.expressions, meaning);
                self.constant(Word::Denotation(entry.into()))
            }
            _ => self.component(meaning),
        }
    }

    /// What a data structure holds: the value ⟦e⟧ρ, or the computation.
    pub fn component(&mut self, meaning: Denotation) -> Denotation {
        let category = meaning.category;
        if self.code.passing.is_strict()
            || matches!(category, Category::Constant | Category::Procedure(_))
        {
            return meaning;
        }
        let (entry, memo) = (enter(&mut self.code.expressions, meaning), self.memo());
        Denotation::ready(move |m, env| {
            // A variable that nothing can assign stands for a computation already.
            if let Category::Variable(place) = category
                && let Some(word) = place.look(m, env)?
                && !matches!(word, Word::Variable(_) | Word::Denotation(_))
            {
                return Ok(word);
            }
            Ok(m.delay(entry, env, memo))
        })
    }

    /// When a thunk keeps its value.
    pub fn memo(&self) -> Memo {
        match self.code.passing {
            Passing::Value | Passing::Reference => Memo::Once,
            Passing::Need => Memo::Always,
            Passing::Name | Passing::Denotation => Memo::IfUnobservable,
        }
    }

    /// The location ρ x of a variable. One that has none is never assigned, and its value will do.
    pub fn location(&mut self, meaning: Denotation) -> Denotation {
        let Category::Variable(place) = meaning.category else {
            let stop = Stop::not_a_variable().at(meaning.span.or(self.span));
            return Denotation::ready(move |_, _| Err(stop.clone()));
        };
        let content = self.component(meaning);
        let prefer = move |m: &mut Machine, env, content| match place.look(m, env)? {
            Some(location @ Word::Variable(_)) => Ok(location),
            _ => Ok(content),
        };
        match content.style {
            Style::Ready(f) => Denotation::ready(move |m, env| {
                f.at(m, env).and_then(|content| prefer(m, env, content))
            }),
            _ => self.code.bind(content, move |m, cx, value| cx.give(prefer(m, cx.env, value)?)),
        }
    }
}

impl Code {
    /// The same meaning, but for a copy of its value in which every component is evaluated.
    pub fn settled(&mut self, meaning: Denotation) -> Denotation {
        let (open, collect) =
            (self.continuations.len() as Entry, self.continuations.len() as Entry + 1);
        // The environment is the structure, and `done` are its first components, settled.
        let advance = move |m: &mut Machine, cx: Context, done: Vec<Word>| {
            let components = m.heap.inside(cx.env);
            m.work += 30 + components.len() as u64;
            let Some(&next) = components.get(done.len()) else {
                return cx.give(m.heap.like(cx.env, &done));
            };
            let held = m.heap.tuple(&done);
            let k = cx.holding(held).frame(m, collect);
            let k = Context { k, ..cx }.frame(m, open);
            m.force(next, k)
        };
        let begin = move |m: &mut Machine, cx: Context, value| match value {
            Word::Tuple(env) | Word::Alternative(env) | Word::Record(env) => {
                advance(m, Context { env, ..cx }, Vec::new())
            }
            _ => cx.give(value),
        };
        self.continuations.push(Arc::new(begin));
        self.continuations.push(Arc::new(move |m, cx, value| {
            let earlier = cx.held.address().map_or(&[][..], |tuple| m.heap.components(tuple));
            let done = [earlier, &[value]].concat();
            advance(m, cx, done)
        }));
        self.bind(meaning, begin)
    }
}

impl Machine<'_> {
    #[inline]
    pub fn delay(&mut self, entry: Entry, env: Address, memo: Memo) -> Word {
        self.work += 4;
        Word::Delayed(self.heap.add(Object::Thunk { entry, env, memo, since: None }))
    }

    #[inline]
    pub fn closure(&mut self, entry: Entry, env: Address) -> Word {
        self.work += 4;
        let env = if self.code.procedures[entry as usize].closes { env } else { NOTHING };
        Word::Procedure(self.heap.add(Object::Closure { entry, env }))
    }

    /// An operand that was passed by denotation, as if it had been passed by name.
    #[inline]
    pub fn close(&mut self, argument: Word, caller: Address) -> Word {
        match argument {
            Word::Denotation(entry) => self.delay(entry as Entry, caller, Memo::IfUnobservable),
            _ => argument,
        }
    }

    /// Whether a value may be a `Refun`.
    pub fn aliases(&self, value: Word) -> bool {
        value == Word::UNKNOWN || self.calling(&value) == Calling::Aliasing
    }
}
