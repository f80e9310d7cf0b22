//! The machine as an [`Evaluator`]: its values, its store, and its dealings with Rust.

use super::denotation::{Abstraction, Code, Context, Denotation};
use super::heap::{Entry, Heap, NOTHING, Object};
use super::run::{Machine, Step};
use super::word::Word;
use crate::domain::{Limit, Meter, Port};
use crate::lang::kernel::evaluator::{Address, Evaluator, Kind, Layer};
use crate::lang::kernel::observe::procedure::Snapshot;
use crate::lang::kernel::observe::reading::{answer, call_foreign};
use crate::lang::kernel::{Calling, Language, Passing, Procedure, Stop};
use crate::store::Name;

/// The fuel for looking in the store, and for changing it.
const FETCH: u64 = 15;
const UPDATE: u64 = 40;

impl Machine<'_> {
    /// The place of a value, which must be of this kind.
    #[inline(always)]
    pub(crate) fn address(&self, kind: Kind, value: Word) -> Result<Address, Stop> {
        match value.address() {
            Some(address) if value.kind() == Some(kind) => Ok(address),
            _ => Err(self.wrong(kind, value)),
        }
    }

    /// [`unexpected`](Evaluator::unexpected), for a word that is in registers.
    #[cold]
    pub(crate) fn wrong(&self, kind: Kind, found: Word) -> Stop {
        self.unexpected(kind, &found)
    }

    fn resumable(&self, heap: Heap, procedures: Vec<Word>) -> Snapshot {
        let roots: Vec<_> = procedures.into_iter().filter_map(Word::address).collect();
        // These counts are past any at which a thunk began.
        let (code, counts) = (self.code.clone(), (self.changes, self.throws + 1));
        Snapshot::new(heap.bytes().max(heap.extent()), self.meter, move |call| {
            let mut m = Machine::new(&code, call.port, call.meter);
            m.work += heap.extent() / 8;
            (m.heap, m.roots, m.origin) = (heap.clone(), roots.clone(), Some(call.origin));
            (m.changes, m.throws) = counts;
            answer(m, Ok(Word::Procedure(call.procedure)), call.input, &call.input.arguments, &[])
        })
    }
}

impl Evaluator for Machine<'_> {
    type Word = Word;

    fn language(&self) -> &Language {
        &self.code.language
    }

    fn passing(&self) -> Passing {
        self.code.passing
    }

    fn meter(&mut self) -> &mut Meter {
        self.meter
    }

    fn owe(&mut self, fuel: u64) {
        self.work += fuel;
    }

    #[inline]
    fn afford(&mut self) -> Result<(), Limit> {
        self.meter.afford(self.heap.bytes().saturating_sub(self.due))
    }

    #[inline(always)]
    fn kind(word: &Word) -> Option<Kind> {
        word.kind()
    }

    fn calling(&self, value: &Word) -> Calling {
        match value.address().map(|at| &self.heap[at]) {
            Some(&Object::Closure { entry, .. }) => self.code.procedures[entry as usize].calling,
            _ => Calling::Curried,
        }
    }

    #[inline(always)]
    fn layer<'a>(&'a self, value: &'a Word) -> Layer<'a, Word> {
        match *value {
            Word::Unit => Layer::Unit,
            Word::False | Word::True => Layer::Boolean(*value == Word::True),
            Word::Small(n) => Layer::Integer(n.into()),
            Word::Tuple(at) => Layer::Tuple(self.heap.components(at)),
            Word::Cell(at) => Layer::Cell(at),
            Word::Procedure(at) => Layer::Procedure(at),
            _ => match &self.heap[value.address().unwrap_or(NOTHING)] {
                Object::Big(n) => Layer::Integer(n.clone()),
                Object::Symbol(name) => Layer::Symbol(name),
                Object::Alternative(tag, word) => Layer::Alternative(*tag, word),
                Object::Record(fields) => Layer::Record((&**fields).into()),
                _ => Layer::Continuation,
            },
        }
    }

    #[inline(always)]
    fn make(&mut self, layer: Layer<Word>) -> Word {
        let heap = &mut self.heap;
        match layer {
            Layer::Unit | Layer::Procedure(_) | Layer::Continuation => Word::Unit,
            Layer::Boolean(b) => Word::truth(b),
            Layer::Integer(n) => heap.integer(n),
            Layer::Symbol(name) => Word::Symbol(heap.add(Object::Symbol(name.clone()))),
            Layer::Tuple(words) => heap.tuple(words),
            Layer::Alternative(tag, &word) => {
                Word::Alternative(heap.add(Object::Alternative(tag, word)))
            }
            Layer::Record(fields) => Word::Record(heap.add(Object::Record(fields.into()))),
            Layer::Cell(at) => Word::Cell(at),
        }
    }

    fn allocate(&mut self, word: Word) -> Address {
        let location = self.heap.add(Object::Location);
        self.heap.store.insert(location, word);
        self.work += 4 * UPDATE;
        self.accesses += 1;
        location
    }

    fn fetch(&mut self, location: Address) -> Word {
        self.work += FETCH;
        self.accesses += 1;
        *self.heap.store.get(&location).unwrap_or_else(|| unreachable!("a location has a content"))
    }

    fn update(&mut self, location: Address, word: Word) {
        self.work += UPDATE;
        self.accesses += 1;
        self.changes += u64::from(self.heap.store.insert(location, word) != Some(word));
    }

    fn port(&mut self) -> (&mut dyn Port, &mut Meter) {
        self.changes += 1;
        (self.port, self.meter)
    }

    fn known(&self, word: &Word) -> Option<Word> {
        self.value(*word).ok()
    }

    fn evaluate(&mut self, word: Word) -> Result<Word, Stop> {
        self.is_in_a_part = true;
        let value = self.complete(|m| m.force(word, NOTHING));
        self.is_in_a_part = false;
        value
    }

    fn apply(&mut self, operator: Word, argument: Word) -> Result<Word, Stop> {
        let procedure =
            self.address(Kind::Procedure, operator).map_err(|stop| stop.by("the application"))?;
        self.complete(|_| Ok(Step::Call { procedure, argument, caller: NOTHING, k: NOTHING }))
    }

    fn keep(&mut self, word: &Word) {
        self.roots.extend(word.address());
    }

    fn leaf(&mut self) -> usize {
        self.leaves = (self.leaves + 1) % 16;
        self.leaves
    }

    fn applier(&mut self, row: usize, exception: Option<&Name>) -> Result<Word, Stop> {
        let known = exception.and_then(|name| self.code.exceptions.get_index_of(name));
        self.probed = Some((known.unwrap_or(0) as u32, exception.cloned()));
        Ok(self.closure(self.code.appliers[row], NOTHING))
    }

    fn import(&mut self, procedure: &Procedure) -> Word {
        if let Some(address) = self.origin.and_then(|origin| procedure.address_in(origin)) {
            return Word::Procedure(address);
        }
        let env = self.heap.add(Object::Foreign(procedure.clone()));
        self.closure(FOREIGN, env)
    }

    fn snapshot(&mut self, procedures: Vec<Word>) -> Result<Snapshot, Limit> {
        self.meter.spend(self.heap.extent() / 8)?;
        self.meter.afford(self.heap.extent())?;
        Ok(self.resumable(self.heap.clone(), procedures))
    }

    fn end(mut self, procedures: Vec<Word>) -> Snapshot {
        let heap = std::mem::replace(&mut self.heap, Heap::new());
        self.resumable(heap, procedures)
    }

    /// In a language with state that counts as a change, and in none is a call that repeats across
    /// it taken for ⊥.
    fn calls_out(&mut self) {
        self.checkpoint = None;
        self.changes += u64::from(self.code.language.has_state());
    }
}

/// The abstraction that calls a procedure from outside the run. It is the first of every program.
const FOREIGN: Entry = 0;

impl Code {
    pub fn foreign(&mut self) -> Abstraction {
        // Its environment is the pair of the procedure and the argument.
        let argument = Denotation::ready(|m, env| match m.heap.components(env)[1] {
            Word::Variable(location) => Ok(m.fetch(location)),
            word => Ok(word),
        });
        let argument = self.settled(argument.forced());
        let call = self.then(argument, |m, cx, argument| {
            let foreign = m.heap.components(cx.env)[0].address().map(|at| m.heap[at].clone());
            let Some(Object::Foreign(procedure)) = foreign else {
                unreachable!("the closure of a foreign procedure holds it")
            };
            cx.give(call_foreign(m, &procedure, argument)?)
        });
        let body = move |m: &mut Machine, [own, caller]: [Address; 2], argument, k| {
            let pair = [Word::Procedure(own), m.close(argument, caller)];
            let env = m.heap.add(Object::Pair(pair));
            call(m, Context { env, held: Word::Unit, k })
        };
        Abstraction {
            body: Box::new(body),
            closes: true,
            calling: Calling::Curried,
            is_builtin: true,
            binder: None,
        }
    }
}
