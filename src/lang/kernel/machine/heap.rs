//! Where a run keeps its values, environments and continuations.
//!
//! They refer to each other by address, so a cycle or a chain of any length costs nothing to drop,
//! and their size is a count that no allocator sways. What is unreachable is marked and swept.

use std::mem::ManuallyDrop;
use std::ops::{Index, IndexMut};

use super::word::Word;
use crate::lang::kernel::{Address, Procedure};
use crate::store::{Int, Map, Name};

/// The empty environment, the last continuation, and no handler.
pub(crate) const NOTHING: Address = Address(0);

/// An index in one of the tables of [`Code`](super::denotation::Code).
pub(crate) type Entry = u32;

/// When a thunk keeps its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Memo {
    /// By name: only if its run neither touched nor looked at anything, so that nobody can tell.
    IfUnobservable,
    /// By need.
    Always,
    /// A recursive binding by value, which is ⊥ until it has a value.
    Once,
}

#[derive(Clone)]
pub(crate) enum Object {
    Free,

    Big(Int),
    /// In a proof of ⊥, the symbolic integer of this number.
    Symbolic(usize),
    Symbol(Name),
    Pair([Word; 2]),
    Tuple(Box<[Word]>),
    Alternative(usize, Word),
    /// Sorted by name.
    Record(Box<[(Name, Word)]>),
    /// Its content is in the store.
    Location,
    Closure {
        entry: Entry,
        env: Address,
    },
    /// A procedure from outside the run, as the environment of the closure that calls it.
    Foreign(Procedure),
    Control {
        k: Address,
        handlers: Address,
    },

    /// While it runs, `since` is the [epoch](super::run::Machine::epoch) when it began.
    Thunk {
        entry: Entry,
        env: Address,
        memo: Memo,
        since: Option<u64>,
    },
    Evaluated(Word),

    Binding {
        word: Word,
        outer: Address,
    },
    Bindings {
        words: Box<[Word]>,
        outer: Address,
    },
    /// A binding that is found by name. No two in an environment have the same.
    Named {
        name: u32,
        word: Word,
        outer: Address,
    },
    /// The environment for the bodies of Fⁿ⊥, where n is `level`, until one of them is entered.
    Approximant {
        group: Entry,
        level: u64,
        shared: Address,
        outer: Address,
    },

    /// The continuation λv. `entry` `env` `held` v `next`.
    Frame {
        entry: Entry,
        env: Address,
        held: Word,
        next: Address,
    },
    /// The continuation of a thunk that began after so many effects.
    Update {
        thunk: Address,
        effects: u64,
        next: Address,
    },
    /// The continuation that leaves the extent of a handler.
    Restore {
        handlers: Address,
        next: Address,
    },
    /// `exit` is the control point where it runs, unless it resumes.
    Handler {
        name: u32,
        procedure: Address,
        exit: Option<Address>,
        outer: Address,
    },
}

const SLOT: u64 = 48;

impl Object {
    /// The bytes that it holds beyond its slot.
    #[inline(always)]
    fn extra_bytes(&self) -> u64 {
        match self {
            Self::Big(n) => n.heap_bytes(),
            Self::Tuple(words) | Self::Bindings { words, .. } => 16 + 16 * words.len() as u64,
            Self::Record(fields) => 16 + 40 * fields.len() as u64,
            Self::Location => 64,
            Self::Foreign(procedure) => procedure.bytes(),
            _ => 0,
        }
    }

    /// Whether anything outside its slot must be freed with it.
    #[inline]
    fn owns_memory(&self) -> bool {
        use Object::*;
        !matches!(
            self,
            Free | Pair(_)
                | Closure { .. }
                | Thunk { .. }
                | Evaluated(_)
                | Binding { .. }
                | Frame { .. }
                | Update { .. }
        )
    }

    /// Adds the addresses that it refers to.
    #[inline]
    fn refer(&self, to: &mut Vec<Address>) {
        let mut add = |words: &[Word], addresses: &[Address]| {
            to.extend_from_slice(addresses);
            to.extend(words.iter().filter_map(|word| word.address()));
        };
        match *self {
            Self::Free | Self::Big(_) | Self::Symbol(_) | Self::Location | Self::Foreign(_) => {}
            Self::Symbolic(_) => {}
            Self::Pair([first, second]) => add(&[second, first], &[]),
            Self::Tuple(ref words) => add(words, &[]),
            Self::Alternative(_, word) | Self::Evaluated(word) => add(&[word], &[]),
            Self::Record(ref fields) => fields.iter().for_each(|field| add(&[field.1], &[])),
            Self::Closure { env, .. } | Self::Thunk { env, .. } => add(&[], &[env]),
            Self::Binding { word, outer } | Self::Named { word, outer, .. } => {
                add(&[word], &[outer]);
            }
            Self::Bindings { ref words, outer } => add(words, &[outer]),
            Self::Frame { env, held, next, .. } => add(&[held], &[next, env]),
            Self::Approximant { shared: a, outer: b, .. }
            | Self::Control { k: a, handlers: b }
            | Self::Update { thunk: b, next: a, .. }
            | Self::Restore { handlers: b, next: a } => add(&[], &[a, b]),
            Self::Handler { procedure, exit, outer, .. } => {
                add(&[], &[outer, procedure, exit.unwrap_or(NOTHING)]);
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Heap {
    objects: Vec<Object>,
    free: Vec<u32>,
    /// The contents of the locations.
    pub store: Map<Address, Word>,
    /// What was live at the last sweep, and all that has been made since.
    bytes: u64,
}

impl Heap {
    /// The most that a heap may come to, so that addresses never run out.
    pub const MOST_BYTES: u64 = SLOT << 31;

    pub fn new() -> Self {
        let mut objects = Vec::with_capacity(24);
        objects.push(Object::Free);
        Self { objects, free: Vec::new(), store: Map::default(), bytes: SLOT }
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The bytes of its slots, whether they are in use or not.
    pub fn extent(&self) -> u64 {
        SLOT * self.objects.len() as u64
    }

    #[inline(always)]
    pub fn add(&mut self, object: Object) -> Address {
        self.bytes += SLOT + object.extra_bytes();
        // With nothing to drop on a panic, the object is built straight in its slot.
        let object = ManuallyDrop::new(object);
        let address = self.free.pop().map_or_else(|| self.extend(), |index| Address(index.into()));
        // What a free slot still shows owns nothing, and need not be dropped.
        std::mem::forget(std::mem::replace(&mut self[address], ManuallyDrop::into_inner(object)));
        address
    }

    #[inline(never)]
    fn extend(&mut self) -> Address {
        self.objects.push(Object::Free);
        Address(self.objects.len() as u64 - 1)
    }

    /// Puts an object in a place that was kept for it.
    pub fn fill(&mut self, address: Address, object: Object) {
        self.bytes += object.extra_bytes();
        self[address] = object;
    }

    pub fn integer(&mut self, n: Int) -> Word {
        n.to_i64().map_or_else(|| Word::Big(self.add(Object::Big(n))), Word::Small)
    }

    #[inline]
    pub fn tuple(&mut self, components: &[Word]) -> Word {
        match *components {
            [first, second] => Word::Tuple(self.add(Object::Pair([first, second]))),
            _ => Word::Tuple(self.add(Object::Tuple(components.into()))),
        }
    }

    /// The components of a tuple.
    #[inline]
    pub fn components(&self, tuple: Address) -> &[Word] {
        match &self[tuple] {
            Object::Pair(words) => words,
            Object::Tuple(words) => words,
            _ => &[],
        }
    }

    /// The components of a tuple, an alternative or a record.
    pub fn inside(&self, address: Address) -> Vec<Word> {
        match &self[address] {
            Object::Alternative(_, word) => vec![*word],
            Object::Record(fields) => fields.iter().map(|field| field.1).collect(),
            _ => self.components(address).to_vec(),
        }
    }

    /// A structure like the one at `address`, with other components.
    pub fn like(&mut self, address: Address, components: &[Word]) -> Word {
        match &self[address] {
            &Object::Alternative(tag, _) => {
                Word::Alternative(self.add(Object::Alternative(tag, components[0])))
            }
            Object::Record(fields) => {
                let names = fields.iter().map(|field| field.0.clone());
                let fields = names.zip(components.iter().copied()).collect();
                Word::Record(self.add(Object::Record(fields)))
            }
            _ => self.tuple(components),
        }
    }

    /// Frees all that `roots` do not reach.
    ///
    /// What `wanted` reach is kept too if it is little, and the result says whether it was.
    pub fn collect(&mut self, mut roots: Vec<Address>, wanted: Vec<Address>) -> bool {
        let mut marks = vec![false; self.objects.len()];
        roots.push(NOTHING);
        self.mark(&mut marks, roots, usize::MAX);
        let kept = self.mark(&mut marks, wanted, 256);
        self.free.clear();
        self.bytes = 0;
        for (index, object) in self.objects.iter_mut().enumerate().rev() {
            if marks[index] {
                self.bytes += SLOT + object.extra_bytes();
                continue;
            }
            if object.owns_memory() {
                if let Object::Location = object {
                    self.store.remove(&Address(index as u64));
                }
                *object = Object::Free;
            }
            self.free.push(index as u32);
        }
        kept
    }

    /// Marks at most `most` more objects, and says whether those were all.
    fn mark(&self, marks: &mut [bool], mut reached: Vec<Address>, mut most: usize) -> bool {
        while let Some(address) = reached.pop() {
            if std::mem::replace(&mut marks[address.0 as usize], true) {
                continue;
            }
            if most == 0 {
                return false;
            }
            most -= 1;
            match &self[address] {
                Object::Location => {
                    reached.extend(self.store.get(&address).and_then(|word| word.address()));
                }
                object => object.refer(&mut reached),
            }
        }
        true
    }
}

impl Index<Address> for Heap {
    type Output = Object;

    #[inline(always)]
    fn index(&self, address: Address) -> &Object {
        &self.objects[address.0 as usize]
    }
}

impl IndexMut<Address> for Heap {
    #[inline(always)]
    fn index_mut(&mut self, address: Address) -> &mut Object {
        &mut self.objects[address.0 as usize]
    }
}

/// A slot is counted with its mark and its place in the free list.
const _: () = assert!(size_of::<Object>() as u64 + 5 <= SLOT);
