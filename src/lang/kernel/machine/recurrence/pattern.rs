//! A call with its integers left open: the shape that the calls of a recursion have in common.

use std::collections::VecDeque;
use std::mem::discriminant;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::lang::kernel::machine::heap::{Heap, NOTHING, Object};
use crate::lang::kernel::machine::run::{Machine, Step};
use crate::lang::kernel::machine::word::Word;
use crate::lang::kernel::{Address, Kind};
use crate::logic::{Attempt, GaveUp};

/// How many words lead from the call to the farthest that a pattern keeps.
const DEEPEST: usize = 10;
/// The words past which a pattern keeps only what it must, and past which there is none.
const MANY: usize = 1_000;
const TOO_MANY: usize = 4_000;

/// A procedure, its argument, its caller's environment, and what they reach, in a heap of their own.
///
/// Each integer is a *slot*, `Symbolic(0)`, `Symbolic(1)` and so on, and stands for any integer.
/// [`Word::UNKNOWN`] stands for any value or thunk. All else stands for itself.
pub(super) struct Pattern {
    pub heap: Heap,
    /// A frame that binds the procedure and the argument, in the caller's environment. For an
    /// operand that is forced it binds nothing, in the operand's environment.
    pub root: Address,
    pub slots: usize,
}

/// A word of an object.
#[derive(Clone, Copy)]
pub(super) struct Place(Address, usize);

/// The words in an object, and the environment that it refers to.
pub(super) type Parts = (SmallVec<[Word; 4]>, Address);

/// The places at which a call is unlike a pattern. `None` is the caller's environment.
pub(super) type Differences = Vec<Option<Place>>;

impl Pattern {
    /// A pattern that this call is likely to fit. No proof rests on that.
    pub fn of(m: &Machine, call: Step) -> Attempt<Self> {
        let mut heap = Heap::new();
        let words = parts_of_call(call).0[..].into();
        let root = heap.add(Object::Bindings { words, outer: NOTHING });
        let mut pattern = Self { heap, root, slots: 0 };
        let mut copies = FxHashMap::from_iter([(NOTHING, NOTHING)]);
        let (mut pending, mut size) = (VecDeque::from([(root, parts_of_call(call), 0)]), 0);
        while let Some((own, (words, env), depth)) = pending.pop_front() {
            size += 1 + words.len();
            if size > TOO_MANY {
                return Err(GaveUp);
            }
            let mut copy = |heap: &mut Heap, address, depth| {
                *copies.entry(address).or_insert_with(|| {
                    let copy = heap.add(blank(&m.heap[address]));
                    pending.push_back((copy, parts(&m.heap, address), depth));
                    copy
                })
            };
            let env = copy(&mut pattern.heap, env, depth);
            set_environment(&mut pattern.heap[own], env);
            for (index, word) in words.into_iter().enumerate() {
                let word = m.value(word).unwrap_or(word);
                let is_far = depth >= DEEPEST || size > MANY;
                let word = match (word, word.address()) {
                    (Word::Small(_) | Word::Big(_), _) => {
                        pattern.slots += 1;
                        Word::Big(pattern.heap.add(Object::Symbolic(pattern.slots - 1)))
                    }
                    (_, None) => word,
                    (Word::Variable(at), _) => Word::Variable(copy(&mut pattern.heap, at, depth)),
                    (_, Some(at)) if is_far || breadth(&m.heap[at]) > MANY / 4 => Word::UNKNOWN,
                    (_, Some(at)) => word.moved(copy(&mut pattern.heap, at, depth + 1)),
                };
                pattern.set(Place(own, index), word);
            }
        }
        Ok(pattern)
    }

    /// The pattern as a step of the same kind as the call that it is made of, with no continuation.
    pub fn call(&self, like: Step) -> Attempt<Step> {
        let (words, env) = parts(&self.heap, self.root);
        match (like, &words[..]) {
            (Step::Enter { entry, .. }, _) => Ok(Step::Enter { entry, env, k: NOTHING }),
            (_, &[Word::Procedure(procedure), argument]) => {
                Ok(Step::Call { procedure, argument, caller: env, k: NOTHING })
            }
            _ => Err(GaveUp),
        }
    }

    /// The integer at each slot, if the call fits. A slot that the pattern no longer reaches has none.
    ///
    /// Each object of the pattern must stand for one object, and no two that can change for the same.
    pub fn fit(&self, m: &Machine, call: Step) -> Result<Vec<Option<Word>>, Differences> {
        let (mut integers, mut differences) = (vec![None; self.slots], Vec::new());
        let mut images = FxHashMap::from_iter([(NOTHING, NOTHING)]);
        let mut changeable = FxHashSet::default();
        let mut pending = VecDeque::from([(self.root, parts_of_call(call), None)]);
        while let Some((own, (words, env), reached_by)) = pending.pop_front() {
            let mut stands_for = |own: Address, found: Address, place| {
                if let Some(&image) = images.get(&own) {
                    return image == found;
                }
                let object = &m.heap[found];
                let can_change = matches!(object, Object::Location | Object::Thunk { .. });
                if !is_alike(&self.heap[own], object) || (can_change && !changeable.insert(found)) {
                    return false;
                }
                images.insert(own, found);
                pending.push_back((own, parts(&m.heap, found), place));
                true
            };
            let (expected, outer) = parts(&self.heap, own);
            if !stands_for(outer, env, reached_by) {
                differences.push(reached_by);
                continue;
            }
            for (index, (expected, found)) in expected.into_iter().zip(words).enumerate() {
                let (found, place) = (m.value(found).unwrap_or(found), Some(Place(own, index)));
                let fits = match (self.slot(expected), expected.address().zip(found.address())) {
                    (Some(slot), _) => {
                        integers[slot] = Some(found);
                        found.kind() == Some(Kind::Integer)
                    }
                    _ if expected == Word::UNKNOWN => {
                        !matches!(found, Word::Variable(_) | Word::Denotation(_))
                    }
                    _ if discriminant(&expected) != discriminant(&found) => false,
                    (_, Some((own, found))) => stands_for(own, found, place),
                    (_, None) => expected == found,
                };
                differences.extend((!fits).then_some(place));
            }
        }
        if differences.is_empty() { Ok(integers) } else { Err(differences) }
    }

    /// Makes the words at these places unknown, unless one is so already.
    pub fn blur(&mut self, differences: Differences) -> Attempt<()> {
        let places: Vec<_> = differences.into_iter().collect::<Option<_>>().ok_or(GaveUp)?;
        if places.iter().any(|place| parts(&self.heap, place.0).0[place.1] == Word::UNKNOWN) {
            return Err(GaveUp);
        }
        places.into_iter().for_each(|place| self.set(place, Word::UNKNOWN));
        Ok(())
    }

    /// The number of the slot that a word is.
    pub fn slot(&self, word: Word) -> Option<usize> {
        match self.heap[word.address()?] {
            Object::Symbolic(slot) => Some(slot),
            _ => None,
        }
    }

    fn set(&mut self, Place(address, index): Place, word: Word) {
        match &mut self.heap[address] {
            Object::Pair(words) => words[index] = word,
            Object::Tuple(words) | Object::Bindings { words, .. } => words[index] = word,
            Object::Record(fields) => fields[index].1 = word,
            Object::Alternative(_, only)
            | Object::Binding { word: only, .. }
            | Object::Named { word: only, .. } => *only = word,
            _ => _ = self.heap.store.insert(address, word),
        }
    }
}

fn parts_of_call(call: Step) -> Parts {
    match call {
        Step::Call { procedure, argument, caller, .. } => {
            (smallvec![Word::Procedure(procedure), argument], caller)
        }
        Step::Enter { env, .. } => (smallvec![], env),
        Step::Return(..) | Step::Throw(..) => unreachable!("only a call has a pattern"),
    }
}

pub(super) fn parts(heap: &Heap, address: Address) -> Parts {
    match &heap[address] {
        Object::Location => (heap.store.get(&address).copied().into_iter().collect(), NOTHING),
        Object::Closure { env, .. } | Object::Thunk { env, .. } => (smallvec![], *env),
        Object::Binding { word, outer } | Object::Named { word, outer, .. } => {
            (smallvec![*word], *outer)
        }
        Object::Bindings { words, outer } => (words[..].into(), *outer),
        _ => (heap.inside(address).into(), NOTHING),
    }
}

fn set_environment(object: &mut Object, to: Address) {
    use Object::*;
    if let Closure { env, .. }
    | Thunk { env, .. }
    | Binding { outer: env, .. }
    | Bindings { outer: env, .. }
    | Named { outer: env, .. } = object
    {
        *env = to;
    }
}

fn breadth(object: &Object) -> usize {
    match object {
        Object::Tuple(words) => words.len(),
        Object::Record(fields) => fields.len(),
        _ => 0,
    }
}

/// A copy whose parts are yet to be set. A continuation or a foreign procedure has none.
fn blank(object: &Object) -> Object {
    match *object {
        // A thunk that is running gives ⊥, or runs again like one that is not.
        Object::Thunk { entry, env, memo, .. } => Object::Thunk { entry, env, memo, since: None },
        _ if is_alike(object, object) => object.clone(),
        _ => Object::Free,
    }
}

/// Whether two objects are the same but for their parts, and of a kind that a pattern can hold.
fn is_alike(a: &Object, b: &Object) -> bool {
    use Object::*;
    match (a, b) {
        (Pair(_), Pair(_)) | (Location, Location) | (Binding { .. }, Binding { .. }) => true,
        (Symbol(x), Symbol(y)) => x == y,
        (Alternative(i, _), Alternative(j, _)) => i == j,
        (Record(v), Record(w)) => v.iter().map(|field| &field.0).eq(w.iter().map(|field| &field.0)),
        (Tuple(v), Tuple(w)) | (Bindings { words: v, .. }, Bindings { words: w, .. }) => {
            v.len() == w.len()
        }
        (Closure { entry: e, .. }, Closure { entry: f, .. })
        | (Named { name: e, .. }, Named { name: f, .. }) => e == f,
        (Thunk { entry: e, memo: m, .. }, Thunk { entry: f, memo: n, .. }) => e == f && m == n,
        _ => false,
    }
}
