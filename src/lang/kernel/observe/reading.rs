//! Carrying values out of a run, and into one.

use rustc_hash::FxHashSet;

use super::input::{LAZY_REACH, STRICT_REACH};
use super::probe::Probe;
use super::procedure::Origin;
use crate::domain::{Bottom, Limit, Meter, deeper};
use crate::lang::kernel::evaluator::{Address, Evaluator, Layer};
use crate::lang::kernel::{Fault, Input, Outcome, Procedure, Shape, Stop, Value};

/// The fuel and the bytes for one part of a [`Value`].
const FUEL: u64 = 100;
const BYTES: u64 = 200;
const MOST_CELLS: usize = 1_000;
/// The bytes of stack that a call into Rust, and perhaps into another run, is taken to need.
const NESTED: u64 = 8 << 10;

/// Ends a run: applies its result to the arguments, reads the answer and probes it.
pub(crate) fn answer<E: Evaluator>(
    mut e: E,
    result: Result<E::Word, Stop>,
    input: &Input,
    arguments: &[Value],
    probes: &[Probe],
) -> Outcome {
    let result = arguments.iter().fold(result, |operator, argument| {
        let (operator, argument) = (operator?, load(&mut e, argument)?);
        e.apply(operator, argument)
    });
    let lazy_reach = input.reach.unwrap_or(LAZY_REACH);
    let mut reader = Reader::new(if e.passing().is_strict() { STRICT_REACH } else { lazy_reach });
    reader.stops_at_failure = input.probing.stops_at_failure;
    let mut outcome = Outcome::of(result.and_then(|word| Ok(reader.read(&mut e, word)?)));
    if outcome.value().is_some() && !reader.has_stopped() {
        outcome.results.extend(input.probing.ask(&mut e, &mut reader, probes));
    }
    e.meter().release(reader.held);
    if !reader.procedures.is_empty() {
        reader.origin.set(e.end(reader.procedures));
    }
    outcome
}

/// Reads values out of one run.
pub(crate) struct Reader<E: Evaluator> {
    /// Where the run is put when it ends, for its procedures to go on from.
    origin: Origin,
    /// The procedures that have been read, in order.
    pub procedures: Vec<E::Word>,
    /// The first cells that have been read, in order, each as often as it was met.
    pub cells: Vec<Address>,
    /// How many of the parts that it has read have no value.
    pub failures: usize,
    /// Whether all that comes after such a part is elided.
    stops_at_failure: bool,
    /// How many structures one value may have before the rest is elided.
    reach: usize,
    /// Whether it may take steps. If not, a part that has not been evaluated is elided.
    forces: bool,
    /// The bytes held on the meter for what it has read.
    held: u64,
}

enum Task<W> {
    Read(W),
    /// Makes a structure like this one of the last so many values.
    Assemble(W, usize),
}

/// The reading of one value.
struct Reading<W> {
    tasks: Vec<Task<W>>,
    reach: usize,
    /// The cells whose contents are being read.
    open_cells: FxHashSet<Address>,
    /// What ran out in an earlier part. No later part is evaluated, since it might have depended on
    /// the effects of that one.
    spent: Option<Limit>,
}

impl<E: Evaluator> Reader<E> {
    fn new(reach: usize) -> Self {
        let (origin, procedures, cells, failures, stops_at_failure) = Default::default();
        Self { origin, procedures, cells, failures, stops_at_failure, reach, forces: true, held: 0 }
    }

    fn has_stopped(&self) -> bool {
        self.stops_at_failure && self.failures > 0
    }

    /// The value of a word, with its delayed parts evaluated from left to right.
    ///
    /// Where the budget runs out, a lazy value has an undefined part, and a strict one is not read.
    pub fn read(&mut self, e: &mut E, word: E::Word) -> Result<Value, Limit> {
        self.keep(e, &word);
        let (tasks, open_cells) = (vec![Task::Read(word)], FxHashSet::default());
        let mut reading = Reading { tasks, reach: self.reach, open_cells, spent: None };
        let mut values = Vec::<Value>::new();
        let is_lazy = self.forces && !e.passing().is_strict();
        while let Some(task) = reading.tasks.pop() {
            let shape = match task {
                Task::Assemble(word, count) => {
                    let mut parts = values.split_off(values.len() - count);
                    match e.layer(&word) {
                        Layer::Alternative(tag, _) => Shape::Alternative(tag, parts.remove(0)),
                        Layer::Record(fields) => {
                            Shape::Record(fields.iter().map(|f| f.0.clone()).zip(parts).collect())
                        }
                        Layer::Cell(location) => {
                            reading.open_cells.remove(&location);
                            Shape::Cell(parts.remove(0))
                        }
                        _ => Shape::Tuple(parts),
                    }
                }
                Task::Read(word) => match self.part(e, word, &mut reading) {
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
            self.failures += usize::from(matches!(shape, Shape::Undefined(_)));
            values.push(shape.into());
        }
        Ok(values.pop().unwrap_or_else(|| unreachable!("each word that is read leaves one value")))
    }

    /// The shape of a part, unless it is a structure, which leaves tasks instead.
    fn part(
        &mut self,
        e: &mut E,
        word: E::Word,
        reading: &mut Reading<E::Word>,
    ) -> Result<Option<Shape>, Limit> {
        let value = match (e.known(&word), reading.spent) {
            _ if self.has_stopped() => return Ok(Some(Shape::Elided)),
            (Some(value), _) => value,
            (None, Some(limit)) => return Err(limit),
            (None, _) if !self.forces => return Ok(Some(Shape::Elided)),
            (None, _) => match e.evaluate(word) {
                Ok(value) => value,
                Err(Stop::Bottom(Bottom::Unknown(limit))) if limit != Limit::Depth => {
                    return Err(limit);
                }
                Err(stop) => {
                    let letters = if let Stop::Error(fault) = &stop { fault.letters() } else { 0 };
                    return self.print(e, letters).map(|()| Some(Shape::Undefined(stop)));
                }
            },
        };
        let parts = match e.layer(&value) {
            Layer::Unit => return Ok(Some(Shape::Unit)),
            Layer::Boolean(b) => return Ok(Some(Shape::Boolean(b))),
            Layer::Continuation => return Ok(Some(Shape::Continuation)),
            Layer::Integer(n) => {
                // The price of printing it.
                e.meter().spend(n.heap_bytes() * (n.heap_bytes() / 8).isqrt())?;
                return self.hold(e, 3 * n.heap_bytes()).map(|()| Some(Shape::Integer(n)));
            }
            Layer::Symbol(name) => {
                let (name, letters) = (name.clone(), name.as_str().len());
                return self.print(e, letters).map(|()| Some(Shape::Symbol(name)));
            }
            Layer::Procedure(address) => {
                self.keep(e, &value);
                self.procedures.push(value);
                return Ok(Some(Shape::Procedure(Procedure::of(&self.origin, address))));
            }
            _ if reading.reach == 0 => return Ok(Some(Shape::Elided)),
            Layer::Cell(at) => {
                self.cells.extend((self.cells.len() < MOST_CELLS).then_some(at));
                if !reading.open_cells.insert(at) {
                    return Ok(Some(Shape::Elided));
                }
                vec![e.fetch(at)]
            }
            Layer::Tuple(parts) => parts.to_vec(),
            Layer::Alternative(_, part) => vec![part.clone()],
            Layer::Record(fields) => {
                let letters = fields.iter().map(|field| field.0.as_str().len()).sum();
                let parts = fields.iter().map(|field| field.1.clone()).collect();
                self.print(e, letters).map(|()| parts)?
            }
        };
        reading.spent.map_or_else(|| e.meter().spend(FUEL * parts.len() as u64), Err)?;
        self.hold(e, BYTES * parts.len() as u64)?;
        reading.reach -= 1;
        parts.iter().chain([&value]).for_each(|word| self.keep(e, word));
        reading.tasks.push(Task::Assemble(value, parts.len()));
        reading.tasks.extend(parts.into_iter().rev().map(Task::Read));
        Ok(None)
    }

    /// Pays for comparing a name of so many letters, and for the copies that printing it takes.
    fn print(&mut self, e: &mut E, letters: usize) -> Result<(), Limit> {
        e.meter().spend(letters as u64).and_then(|()| self.hold(e, 3 * letters as u64))
    }

    fn hold(&mut self, e: &mut E, bytes: u64) -> Result<(), Limit> {
        e.meter().hold(bytes).map(|()| self.held += bytes)
    }

    fn keep(&self, e: &mut E, word: &E::Word) {
        if self.forces {
            e.keep(word);
        }
    }
}

/// Brings a value into a run.
pub(crate) fn load<E: Evaluator>(e: &mut E, value: &Value) -> Result<E::Word, Stop> {
    e.meter().spend(20)?;
    e.afford()?;
    let parts = value.parts().into_iter().map(|part| deeper(|| load(e, part)));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let layer = match value.shape() {
        Shape::Unit => Layer::Unit,
        Shape::Boolean(b) => Layer::Boolean(*b),
        Shape::Integer(n) => Layer::Integer(n.clone()),
        Shape::Symbol(name) => Layer::Symbol(name),
        Shape::Tuple(_) => Layer::Tuple(&parts),
        Shape::Alternative(tag, _) => Layer::Alternative(*tag, &parts[0]),
        Shape::Cell(_) => Layer::Cell(e.allocate(parts[0].clone())),
        Shape::Record(fields) => {
            return Ok(e.record(fields.iter().map(|field| field.0.clone()).zip(parts).collect()));
        }
        Shape::Procedure(procedure) => return Ok(e.import(procedure)),
        Shape::Undefined(stop) => return Err(stop.clone()),
        Shape::Continuation | Shape::Elided => {
            let explanation = format!("was given `{value}`, which cannot go into a run");
            return Err(Fault::new("not-portable", explanation).into());
        }
    };
    Ok(e.make(layer))
}

type RustFunction<'a> = &'a dyn Fn(&[Value], &mut Meter) -> Result<Value, Stop>;

/// Asks Rust for a value, in the middle of a step.
pub(crate) fn call_rust<E: Evaluator>(
    e: &mut E,
    arguments: &[E::Word],
    function: RustFunction,
) -> Result<E::Word, Stop> {
    let mut reader = Reader { forces: false, ..Reader::new(usize::MAX) };
    let mut call = || {
        let values = arguments.iter().map(|word| reader.read(e, word.clone()));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        if !reader.procedures.is_empty() {
            let snapshot = e.snapshot(std::mem::take(&mut reader.procedures))?;
            reader.hold(e, snapshot.bytes)?;
            reader.origin.set(snapshot);
        }
        e.calls_out();
        reader.hold(e, NESTED)?;
        deeper(|| function(&values, e.meter()))
    };
    let result = call();
    e.meter().release(reader.held);
    load(e, &result?)
}

/// Applies a procedure from outside the run.
pub(crate) fn call_foreign<E: Evaluator>(
    e: &mut E,
    procedure: &Procedure,
    argument: E::Word,
) -> Result<E::Word, Stop> {
    call_rust(e, &[argument], &|values, meter| {
        let input = Input::from_iter(values.iter().cloned());
        procedure.apply_metered(&input, meter).result().cloned().map_err(Stop::clone)
    })
}
