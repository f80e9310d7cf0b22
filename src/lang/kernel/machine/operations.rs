//! What equations and primitives do with values: check their kinds, and use the store and the port.

use super::heap::{Address, Object};
use super::run::Machine;
use super::word::{Kind, Word};
use crate::lang::kernel::{Fault, Stop};
use crate::store::{Int, Name};

/// The fuel for looking in the store, and for changing it.
const FETCH: u64 = 15;
const UPDATE: u64 = 40;

impl Machine<'_> {
    /// An error of kind, under the language's name for all such errors if it has one.
    pub(crate) fn mismatch(&self, name: &str, explanation: String) -> Stop {
        Fault::new(self.code.language.type_error.unwrap_or(name), explanation).into()
    }

    #[cold]
    fn unexpected(&self, kind: Kind, found: Word) -> Stop {
        let noun = self.code.language.noun;
        let found = match found {
            Word::Small(n) => n.to_string(),
            Word::False | Word::True => (found == Word::True).to_string(),
            _ => found.kind().map_or("no value", noun).into(),
        };
        let name = format!("not-{}", noun(kind).replace(' ', "-"));
        self.mismatch(&name, format!("expected {}, but got {found}", noun(kind)))
    }

    #[inline(always)]
    pub(crate) fn expect(&self, kind: Kind, value: Word) -> Result<(), Stop> {
        if value.kind() == Some(kind) { Ok(()) } else { Err(self.unexpected(kind, value)) }
    }

    /// The place of a value, which must be of this kind.
    #[inline(always)]
    pub(crate) fn address(&self, kind: Kind, value: Word) -> Result<Address, Stop> {
        match value.address() {
            Some(address) if value.kind() == Some(kind) => Ok(address),
            _ => Err(self.unexpected(kind, value)),
        }
    }

    #[inline(always)]
    pub(crate) fn boolean(&self, value: Word) -> Result<bool, Stop> {
        self.expect(Kind::Boolean, value).map(|()| value == Word::True)
    }

    pub(crate) fn integer(&self, value: Word) -> Result<Int, Stop> {
        if let Word::Small(n) = value {
            return Ok(n.into());
        }
        match &self.heap[self.address(Kind::Integer, value)?] {
            Object::Big(n) => Ok(n.clone()),
            _ => unreachable!("an integer on the heap is big"),
        }
    }

    pub(crate) fn fields(&self, record: Word) -> Result<&[(Name, Word)], Stop> {
        match &self.heap[self.address(Kind::Record, record)?] {
            Object::Record(fields) => Ok(fields),
            _ => unreachable!("a record has fields"),
        }
    }

    pub(crate) fn field(&mut self, record: Word, name: &Name) -> Result<Option<Word>, Stop> {
        self.work += 20;
        let fields = self.fields(record)?;
        Ok(fields.binary_search_by(|field| field.0.cmp(name)).ok().map(|at| fields[at].1))
    }

    /// The record of these fields. Of two equal names the last wins.
    pub(crate) fn record(&mut self, mut fields: Vec<(Name, Word)>) -> Word {
        self.work += 40 + 30 * fields.len() as u64;
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        fields.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 = later.1;
            }
            is_same
        });
        Word::Record(self.heap.add(Object::Record(fields.into())))
    }

    /// A fresh location that holds `word`.
    pub(crate) fn locate(&mut self, word: Word) -> Address {
        let location = self.heap.add(Object::Location);
        self.heap.store.insert(location, word);
        self.work += 4 * UPDATE;
        self.glances += 1;
        location
    }

    pub(crate) fn fetch(&mut self, location: Address) -> Word {
        self.work += FETCH;
        self.glances += 1;
        *self.heap.store.get(&location).unwrap_or_else(|| unreachable!("a location has a content"))
    }

    pub(crate) fn update(&mut self, location: Address, word: Word) {
        self.work += UPDATE;
        self.glances += 1;
        self.changes += u64::from(self.heap.store.insert(location, word) != Some(word));
    }

    pub(crate) fn read(&mut self) -> Result<Word, Stop> {
        self.changes += 1;
        let n = self.port.read(self.meter)?.ok_or(Stop::Waiting)?;
        Ok(self.heap.integer(n))
    }

    pub(crate) fn write(&mut self, n: Int) -> Result<(), Stop> {
        self.changes += 1;
        Ok(self.port.write(n, self.meter)?)
    }
}
