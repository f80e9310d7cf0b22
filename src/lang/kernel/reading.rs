//! Carrying values out of a run, and into one.

use rustc_hash::FxHashSet;

use super::heap::{Address, Kind, NOTHING, Object, Word};
use super::machine::Machine;
use super::procedure::{FOREIGN, World};
use super::{Fault, Procedure, Shape, Stop, Value};
use crate::domain::{Limit, Meter, deeper};

/// The fuel and the bytes for one part of a [`Value`].
const FUEL: u64 = 100;
const BYTES: u64 = 200;

/// Reads values out of one run.
pub(super) struct Reader {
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

impl Reader {
    /// The value of a word, with its delayed parts evaluated from left to right.
    pub fn read(&mut self, m: &mut Machine, word: Word) -> Result<Value, Limit> {
        let (mut tasks, mut values) = (vec![Task::Read(word)], Vec::<Value>::new());
        let (mut reach, mut open_cells) = (self.reach, FxHashSet::default());
        m.roots.extend(word.address());
        while let Some(task) = tasks.pop() {
            let shape = match task {
                Task::Assemble(address, count) => {
                    open_cells.remove(&address);
                    assemble(&m.heap[address], values.split_off(values.len() - count))
                }
                Task::Read(word) => match self.evaluate(m, word)? {
                    Ok(Word::Object(
                        kind @ (Kind::Tuple | Kind::Alternative | Kind::Record | Kind::Cell),
                        address,
                    )) => {
                        if reach > 0 && (kind != Kind::Cell || open_cells.insert(address)) {
                            reach -= 1;
                            let parts = m.heap.inside(address);
                            m.hold(BYTES * parts.len() as u64)?;
                            m.roots.extend(parts.iter().filter_map(|part| part.address()));
                            tasks.push(Task::Assemble(address, parts.len()));
                            tasks.extend(parts.into_iter().rev().map(Task::Read));
                            continue;
                        }
                        Shape::Elided
                    }
                    Ok(atom) => self.atom(m, atom)?,
                    Err(shape) => shape,
                },
            };
            values.push(shape.into());
        }
        Ok(values.pop().unwrap_or_else(|| unreachable!("each word that is read leaves one value")))
    }

    /// The value of a part, or what stands for it. One that has run out of fuel leaves those that
    /// are known to be read for nothing, which is bounded by the reach.
    fn evaluate(&self, m: &mut Machine, word: Word) -> Result<Result<Word, Shape>, Limit> {
        m.work += FUEL;
        if let Err(Limit::Interrupt) = m.pay() {
            return Err(Limit::Interrupt);
        }
        Ok(match m.known(word) {
            Ok(value) => Ok(value),
            Err(_) if !self.forces => Err(Shape::Elided),
            Err(_) => {
                let value = m.complete(|m| m.force(word, NOTHING));
                m.roots.extend(value.iter().filter_map(|value| value.address()));
                value.map_err(Shape::Undefined)
            }
        })
    }

    fn atom(&mut self, m: &mut Machine, word: Word) -> Result<Shape, Limit> {
        Ok(match (word, word.address().map(|address| m.heap[address].clone())) {
            (Word::Boolean(b), _) => Shape::Boolean(b),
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
            (Word::Object(Kind::Procedure, address), _) => {
                self.procedures.push(address);
                m.roots.push(address);
                Shape::Procedure(Procedure::of(&self.world, address))
            }
            (Word::Object(Kind::Continuation, _), _) => Shape::Continuation,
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
    pub(super) fn load(&mut self, value: &Value) -> Result<Word, Stop> {
        self.meter.spend(20)?;
        self.afford()?;
        let parts = value.parts().into_iter().map(|part| deeper(|| self.load(part)));
        let parts = parts.collect::<Result<Vec<_>, _>>()?;
        Ok(match value.shape() {
            Shape::Unit => Word::Unit,
            Shape::Boolean(b) => Word::Boolean(*b),
            Shape::Integer(n) => self.heap.integer(n.clone()),
            Shape::Symbol(name) => self.heap.value(Kind::Symbol, Object::Symbol(name.clone())),
            Shape::Tuple(_) => self.heap.tuple(&parts),
            Shape::Alternative(tag, _) => {
                self.heap.value(Kind::Alternative, Object::Alternative(*tag, parts[0]))
            }
            Shape::Record(fields) => {
                self.record(fields.iter().map(|field| field.0.clone()).zip(parts).collect())
            }
            Shape::Cell(_) => Word::Object(Kind::Cell, self.locate(parts[0])),
            Shape::Procedure(procedure) => {
                match self.origin.and_then(|world| procedure.address_in(world)) {
                    Some(address) => Word::Object(Kind::Procedure, address),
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

    /// Asks Rust for a value, in the middle of a step. Nothing is assumed of what it does.
    pub(super) fn consult(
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
        self.changes += 1;
        self.hold(NESTED)?;
        let result = deeper(|| function(&values, self.meter));
        self.roots.truncate(roots);
        self.release_to(held);
        self.load(&result?)
    }
}

/// The bytes of stack that a call into Rust, and perhaps into another run, is taken to need.
const NESTED: u64 = 8 << 10;
