//! Where a run's input comes from and its output goes.

use super::{Limit, Meter};
use crate::store::Int;

/// The outside world of a deterministic run. A port pays for what it does and keeps.
pub(crate) trait Port {
    /// The next number, or `None` if there is no more and the run must wait.
    fn read(&mut self, meter: &mut Meter) -> Result<Option<Int>, Limit>;

    fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit>;
}

/// The port of a run whose input and output nobody looks at.
pub(crate) struct Closed;

impl Port for Closed {
    fn read(&mut self, _: &mut Meter) -> Result<Option<Int>, Limit> {
        Ok(None)
    }

    fn write(&mut self, _: Int, _: &mut Meter) -> Result<(), Limit> {
        Ok(())
    }
}
