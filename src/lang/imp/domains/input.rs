//! The input of a nondeterministic run.

use crate::domain::{Limit, Meter, Port};
use crate::store::Int;

/// The numbers that all executions read, each in the same order. The port is asked for each once.
pub(crate) struct Input<'a> {
    pub seen: Vec<Int>,
    /// Present until it has no more.
    port: Option<&'a mut dyn Port>,
}

impl<'a> Input<'a> {
    pub fn new(port: &'a mut dyn Port) -> Self {
        Self { seen: Vec::new(), port: Some(port) }
    }

    pub fn of(numbers: &[Int]) -> Self {
        Self { seen: numbers.to_vec(), port: None }
    }

    /// The number that an execution gets after it has read `reads` others, unless it has to wait.
    pub fn get(&mut self, reads: usize, meter: &mut Meter) -> Result<Option<Int>, Limit> {
        if reads == self.seen.len()
            && let Some(port) = &mut self.port
        {
            match port.read(meter)? {
                Some(n) => self.seen.push(n),
                None => self.port = None,
            }
        }
        Ok(self.seen.get(reads).cloned())
    }

    /// Writes to the port, for a run that has only one execution.
    pub fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit> {
        self.port.as_mut().map_or(Ok(()), |port| port.write(n, meter))
    }
}
