//! Carrying values out of a run, and into one.

use rustc_hash::FxHashSet;

use super::procedure::{FOREIGN, World};
use crate::domain::{Bottom, Limit, Meter, deeper};
use crate::lang::kernel::machine::heap::{Address, NOTHING, Object};
use crate::lang::kernel::machine::run::Machine;
use crate::lang::kernel::machine::word::{Kind, Word};
use crate::lang::kernel::{Fault, Procedure, Shape, Stop, Value};

/// The fuel and the bytes for one part of a [`Value`].
const FUEL: u64 = 100;
const BYTES: u64 = 200;

/// Reads values out of one run.
pub(crate) struct Reader {
    /// Where the run is put when it ends, for its procedures to go on from.
    pub world: World,
    /// The procedures that have been read, in order.
    pub procedures: Vec<Address>,
    /// How many structures one value may have before the rest is elided.
    pub reach: usize,
    /// Whether it may take steps. If not, a part that has not been evaluated is elided.
    pub forces: bool,
}

enum Task {
    Read(Word),
    /// Makes a structure of the last so many values.
    Assemble(Address, usize),
}

/// The reading of one value.
struct Reading {
    tasks: Vec<Task>,
    reach: usize,
    /// The cells whose contents are being read.
    open_cells: FxHashSet<Address>,
    /// What ran out in an earlier part. No later part is evaluated, since it might have depended on
    /// the effects of that one.
    spent: Option<Limit>,
}

impl Reader {
    /// The value of a word, with its delayed parts evaluated from left to right.
    ///
    /// Where the budget runs out, a lazy value has an undefined part, and a strict one is not read.
    pub fn read(&mut self, m: &mut Machine, word: Word) -> Result<Value, Limit> {
        let (tasks, open_cells) = (vec![Task::Read(word)], FxHashSet::default());
        let mut reading = Reading { tasks, reach: self.reach, open_cells, spent: None };
        let mut values = Vec::<Value>::new();
        let is_lazy = self.forces && !m.code.passing.is_strict();
        m.roots.extend(word.address());
        while let Some(task) = reading.tasks.pop() {
            let shape = match task {
                Task::Assemble(address, count) => {
                    reading.open_cells.remove(&address);
                    assemble(&m.heap[address], values.split_off(values.len() - count))
                }
                Task::Read(word) => match self.part(m, word, &mut reading) {
                    Ok(Some(shape)) => shape,
                    Ok(None) => continue,
                    Err(limit)
                        if is_lazy && limit != Limit::Interrupt && !reading.tasks.is_empty() =>
                    {
                        reading.spent = Some(limit);
                        Shape::Undefined(limit.into())
                    }
                    Err(limit) => return Err(limit),
                },
            };
            values.push(shape.into());
        }
        Ok(values.pop().unwrap_or_else(|| unreachable!("each word that is read leaves one value")))
    }

    /// The shape of a part, unless it is a structure, which leaves tasks instead.
    fn part(
        &mut self,
        m: &mut Machine,
        word: Word,
        reading: &mut Reading,
    ) -> Result<Option<Shape>, Limit> {
        let value = match (m.known(word), reading.spent) {
            (Ok(value), _) => value,
            (Err(_), Some(limit)) => return Err(limit),
            (Err(_), _) if !self.forces => return Ok(Some(Shape::Elided)),
            (Err(_), _) => match m.complete(|m| m.force(word, NOTHING)) {
                Ok(value) => value,
                Err(Stop::Bottom(Bottom::Unknown(limit))) if limit != Limit::Depth => {
                    return Err(limit);
                }
                Err(stop) => return Ok(Some(Shape::Undefined(stop))),
            },
        };
        let (Word::Tuple(address)
        | Word::Alternative(address)
        | Word::Record(address)
        | Word::Cell(address)) = value
        else {
            return self.atom(m, value).map(Some);
        };
        if reading.reach == 0
            || (matches!(value, Word::Cell(_)) && !reading.open_cells.insert(address))
        {
            return Ok(Some(Shape::Elided));
        }
        let parts = m.heap.inside(address);
        reading.spent.map_or_else(|| m.meter.spend(FUEL * parts.len() as u64), Err)?;
        m.hold(BYTES * parts.len() as u64)?;
        reading.reach -= 1;
        m.roots.extend(parts.iter().filter_map(|part| part.address()).chain([address]));
        reading.tasks.push(Task::Assemble(address, parts.len()));
        reading.tasks.extend(parts.into_iter().rev().map(Task::Read));
        Ok(None)
    }

    fn atom(&mut self, m: &mut Machine, word: Word) -> Result<Shape, Limit> {
        Ok(match (word, word.address().map(|address| m.heap[address].clone())) {
            (Word::False | Word::True, _) => Shape::Boolean(word == Word::True),
            (Word::Small(n), _) => Shape::Integer(n.into()),
            (_, Some(Object::Big(n))) => {
                // The price of printing it.
                m.meter.spend(n.heap_bytes() * (n.heap_bytes() / 8).isqrt())?;
                m.hold(3 * n.heap_bytes())?;
                Shape::Integer(n)
            }
            (_, Some(Object::Symbol(name))) => {
                m.hold(name.as_str().len() as u64)?;
                Shape::Symbol(name)
            }
            (Word::Procedure(address), _) => {
                self.procedures.push(address);
                m.roots.push(address);
                Shape::Procedure(Procedure::of(&self.world, address))
            }
            (Word::Continuation(_), _) => Shape::Continuation,
            _ => Shape::Unit,
        })
    }
}

fn assemble(object: &Object, mut parts: Vec<Value>) -> Shape {
    match object {
        Object::Alternative(tag, _) => Shape::Alternative(*tag, parts.remove(0)),
        Object::Location => Shape::Cell(parts.remove(0)),
        Object::Record(fields) => {
            Shape::Record(fields.iter().map(|field| field.0.clone()).zip(parts).collect())
        }
        _ => Shape::Tuple(parts),
    }
}

impl Machine<'_> {
    /// Brings a value into the run.
    pub(crate) fn load(&mut self, value: &Value) -> Result<Word, Stop> {
        self.meter.spend(20)?;
        self.afford()?;
        let parts = value.parts().into_iter().map(|part| deeper(|| self.load(part)));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match value.shape() {
            Shape::Unit => Word::Unit,
            Shape::Boolean(b) => Word::truth(*b),
            Shape::Integer(n) => self.heap.integer(n.clone()),
            Shape::Symbol(name) => Word::Symbol(self.heap.add(Object::Symbol(name.clone()))),
            Shape::Tuple(_) => self.heap.tuple(&parts),
            Shape::Alternative(tag, _) => {
                Word::Alternative(self.heap.add(Object::Alternative(*tag, parts[0])))
            }
            Shape::Record(fields) => {
                self.record(fields.iter().map(|field| field.0.clone()).zip(parts).collect())
            }
            Shape::Cell(_) => Word::Cell(self.locate(parts[0])),
            Shape::Procedure(procedure) => {
                match self.origin.and_then(|world| procedure.address_in(world)) {
                    Some(address) => Word::Procedure(address),
                    None => {
                        let env = self.heap.add(Object::Foreign(procedure.clone()));
                        self.closure(FOREIGN, env)
                    }
                }
            }
            Shape::Undefined(stop) => return Err(stop.clone()),
            Shape::Continuation | Shape::Elided => {
                let explanation = format!("was given `{value}`, which cannot go into a run");
                return Err(Fault::new("not-portable", explanation).into());
            }
        })
    }

    /// Asks Rust for a value, in the middle of a step. In a language with state that counts as
    /// a change, and in none is a call that repeats across it taken for ⊥.
    pub(crate) fn consult(
        &mut self,
        words: &[Word],
        function: impl FnOnce(&[Value], &mut Meter) -> Result<Value, Stop>,
    ) -> Result<Word, Stop> {
        let (roots, held) = (self.roots.len(), self.held());
        let mut reader = Reader {
            world: World::default(),
            procedures: Vec::new(),
            reach: usize::MAX,
            forces: false,
        };
        let values = words.iter().map(|&word| reader.read(self, word));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        if !reader.procedures.is_empty() {
            self.meter.spend(self.heap.extent() / 8)?;
            self.hold(self.heap.extent())?;
            reader.world.set(self, self.heap.clone(), reader.procedures);
        }
        self.suspect = None;
        self.changes += u64::from(self.code.language.kinds.contains(&Kind::Cell));
        self.hold(NESTED)?;
        let result = deeper(|| function(&values, self.meter));
        self.roots.truncate(roots);
        self.release_to(held);
        self.load(&result?)
    }
}

/// The bytes of stack that a call into Rust, and perhaps into another run, is taken to need.
const NESTED: u64 = 8 << 10;
