//! Environments: persistent, linked frames.
//!
//! Under static scope a name is resolved to a frame and a slot before the run. Under dynamic scope
//! and by denotation the environment of a use is not known until then, so it is searched by name.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::denotation::enter;
use super::heap::{Entry, NOTHING, Object};
use super::run::Machine;
use super::word::Word;
use crate::domain::Limit;
use crate::lang::kernel::evaluator::{Address, Evaluator};
use crate::store::Name;

/// Where to look for what a name denotes.
#[derive(Clone, Copy)]
pub(crate) enum Lookup {
    Slot(Slot),
    Named(u32),
    Unbound,
}

/// A place in the frame so many links out.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    hops: u32,
    index: u32,
}

impl Slot {
    #[inline(always)]
    pub fn look(self, m: &mut Machine, mut env: Address) -> Word {
        m.work += 2 + u64::from(self.hops);
        for _ in 0..self.hops {
            let (Object::Binding { outer, .. } | Object::Bindings { outer, .. }) = m.heap[env]
            else {
                unreachable!("there is a frame for each binder around a use")
            };
            env = outer;
        }
        match &m.heap[env] {
            Object::Binding { word, .. } => *word,
            Object::Bindings { words, .. } => words[self.index as usize],
            _ => unreachable!("there is a frame for each binder around a use"),
        }
    }
}

impl Lookup {
    /// ρ x
    #[inline(always)]
    pub fn look(self, m: &mut Machine, mut env: Address) -> Result<Option<Word>, Limit> {
        match self {
            Self::Slot(slot) => Ok(Some(slot.look(m, env))),
            Self::Named(wanted) => {
                while let Object::Named { name, word, outer } = m.heap[env] {
                    m.meter.spend(3)?;
                    if name == wanted {
                        return Ok(Some(word));
                    }
                    env = outer;
                }
                Ok(None)
            }
            Self::Unbound => Ok(None),
        }
    }
}

/// The names that one form binds.
#[derive(Clone)]
pub(crate) struct Binder {
    /// For each, whether it needs a location.
    pub located: Vec<bool>,
    /// Where names are searched for: their numbers in order, each with the last slot that has it.
    names: Option<Vec<(u32, usize)>>,
}

impl Binder {
    /// ρ[x : δ]
    #[inline(always)]
    pub fn bind_one(&self, m: &mut Machine, env: Address, word: Word) -> Address {
        if self.names.is_some() || self.located[0] {
            return self.bind(m, env, &mut [word]);
        }
        m.work += 4;
        m.heap.add(Object::Binding { word, outer: env })
    }

    /// ρ[x₁ : δ₁ | … | xₙ : δₙ]
    pub fn bind(&self, m: &mut Machine, env: Address, words: &mut [Word]) -> Address {
        for (word, &located) in words.iter_mut().zip(&self.located) {
            if located && !matches!(word, Word::Variable(_)) {
                *word = Word::Variable(m.allocate(*word));
            }
        }
        m.work += 8 + 6 * words.len() as u64;
        match (&self.names, &*words) {
            (None, &[word]) => m.heap.add(Object::Binding { word, outer: env }),
            (None, _) => m.heap.add(Object::Bindings { words: (&*words).into(), outer: env }),
            (Some(names), _) => rebind(m, env, names, words),
        }
    }
}

/// Binds by name, and drops the bindings that this hides, so that a tail call takes no space.
fn rebind(m: &mut Machine, env: Address, names: &[(u32, usize)], words: &[Word]) -> Address {
    let (mut passed, mut copied, mut shared) = (Vec::new(), 0, env);
    let (mut at, mut sought) = (env, names.len());
    while sought > 0
        && at != NOTHING
        && let Object::Named { name, word, outer } = m.heap[at]
    {
        if names.binary_search_by_key(&name, |named| named.0).is_ok() {
            (copied, shared, sought) = (passed.len(), outer, sought - 1);
        } else {
            passed.push((name, word));
        }
        at = outer;
    }
    m.work += 30 + 8 * passed.len() as u64;
    let fresh = names.iter().map(|&(name, slot)| (name, words[slot]));
    (passed[..copied].iter().copied().rev().chain(fresh))
        .fold(shared, |outer, (name, word)| m.heap.add(Object::Named { name, word, outer }))
}

/// When names are resolved.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resolution {
    Early,
    Late,
}

/// What the variables of a program are called, which its frames do not say.
#[derive(Default)]
pub(crate) struct Names {
    /// The names of each binder, and the binder around it.
    pub binders: Vec<(Box<[Name]>, Option<Entry>)>,
    /// The names that are searched for, by number.
    pub numbered: IndexSet<Name>,
}

/// The binders around the term whose meaning is being built.
pub(crate) struct Scopes {
    pub resolution: Resolution,
    /// The names that may be assigned or aliased.
    located: FxHashSet<Name>,
    /// For each name, the frames and slots that bind it, innermost last.
    bound: FxHashMap<Name, Vec<(u32, u32)>>,
    frames: u32,
    pub innermost: Option<Entry>,
    pub names: Names,
}

impl Scopes {
    pub fn new(resolution: Resolution, located: FxHashSet<Name>) -> Self {
        let (bound, names) = Default::default();
        Self { resolution, located, bound, frames: 0, innermost: None, names }
    }

    /// A number that stands for the name.
    fn number(&mut self, name: &Name) -> u32 {
        self.names.numbered.insert_full(name.clone()).0 as u32
    }

    pub fn enter(&mut self, names: &[&Name]) -> Binder {
        self.frames += 1;
        let binder = (names.iter().copied().cloned().collect(), self.innermost);
        self.innermost = Some(enter(&mut self.names.binders, binder));
        for (slot, &name) in (0..).zip(names) {
            self.bound.entry(name.clone()).or_default().push((self.frames, slot));
        }
        let located = names.iter().map(|&name| self.located.contains(name)).collect();
        let names = (self.resolution == Resolution::Late).then(|| {
            let mut numbered: Vec<_> =
                names.iter().map(|name| self.number(name)).zip(0..).collect();
            numbered.sort_by_key(|&(number, slot)| (number, std::cmp::Reverse(slot)));
            numbered.dedup_by_key(|named| named.0);
            numbered
        });
        Binder { located, names }
    }

    pub fn leave(&mut self, names: &[&Name]) {
        self.frames -= 1;
        self.innermost = self.innermost.and_then(|inner| self.names.binders[inner as usize].1);
        for &name in names {
            self.bound.get_mut(name).and_then(Vec::pop);
        }
    }

    pub fn resolve(&mut self, name: &Name) -> Lookup {
        if self.resolution == Resolution::Late {
            return Lookup::Named(self.number(name));
        }
        let innermost = self.bound.get(name).and_then(|slots| slots.last());
        innermost.map_or(Lookup::Unbound, |&(frame, index)| {
            Lookup::Slot(Slot { hops: self.frames - frame, index })
        })
    }
}
