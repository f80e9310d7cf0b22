//! Holding what a run is given to the range of `--integers`.

use crate::cli::report::layout::abridged;
use crate::cli::report::{Diagnostic, Failure, Given, Result, terminal};
use crate::domain::{Limit, Meter, Port};
use crate::store::{Int, Integers};

/// Refuses a binding or an input that is out of range.
pub(super) fn admit(integers: Integers, given: &Given) -> Result<()> {
    if integers == Integers::Unbounded {
        return Ok(());
    }
    let within = |n: &Int, place: &dyn Fn() -> String| match integers.contains(n) {
        true => Ok(()),
        false => Err(Failure::usage(out_of_range(integers, n, &place()))),
    };
    let state = given.state.clone().unwrap_or_default();
    state.variables().try_for_each(|(x, n)| within(n, &|| format!("the value of {x}")))?;
    for (name, array) in state.arrays() {
        array.iter().try_for_each(|n| within(n, &|| format!("an element of {name}")))?;
        within(&array.lower(), &|| format!("the first index of {name}"))?;
        if !array.is_empty() {
            within(&array.upper(), &|| format!("the last index of {name}"))?;
        }
    }
    given.input.iter().try_for_each(|n| within(n, &|| "an input".into()))
}

fn out_of_range(integers: Integers, n: &Int, place: &str) -> String {
    let (range, n) = (integers.range(), abridged(&n.to_string(), 44));
    let end = range.most().map_or("up".into(), |most| format!("to {most}"));
    let least = range.least().unwrap_or_default();
    format!("{place} is {n}, but with --integers {integers} numbers go from {least} {end}")
}

/// A port that asks again when the number that is typed is out of range.
pub(super) struct InRange<'a>(Integers, &'a mut dyn Port);

impl<'a> InRange<'a> {
    /// The port for a run on `given`, unless that is refused.
    pub fn new(integers: Integers, given: &Given, port: &'a mut dyn Port) -> Result<Self> {
        admit(integers, given).map(|()| Self(integers, port))
    }
}

impl Port for InRange<'_> {
    fn read(&mut self, meter: &mut Meter) -> Result<Option<Int>, Limit> {
        loop {
            match self.1.read(meter)? {
                Some(n) if !self.0.contains(&n) => {
                    let refusal = out_of_range(self.0, &n, "the input");
                    terminal::complain(&Diagnostic::warning(refusal, None));
                }
                answer => return Ok(answer),
            }
        }
    }

    fn write(&mut self, n: Int, meter: &mut Meter) -> Result<(), Limit> {
        self.1.write(n, meter)
    }
}
