//! What it costs to print an outcome, which can be far more than it cost to compute it.

use std::fmt::{self, Display, Write};

use super::{Ending, Names, Outcome};
use crate::domain::{Budget, Limit, Meter};
use crate::store::{Int, Name};

fn conversion(words: u64) -> u64 {
    words.saturating_mul(words.isqrt()).saturating_mul(30)
}

/// The text of a value, paid for as it grows, since one with shared parts prints each of them anew.
/// A line or two are free.
pub(crate) fn printed(value: impl Display, meter: &mut Meter) -> Result<String, Limit> {
    struct Paying<'a>(String, &'a mut Meter, Result<(), Limit>);

    impl Write for Paying<'_> {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            let (Self(text, meter, paid), bytes) = (self, piece.len() as u64);
            text.push_str(piece);
            if text.len() > 1_000 {
                // A long piece is a number, and a report makes a few copies of the text.
                *paid = meter
                    .spend(20 + 10 * bytes + conversion(bytes / 19))
                    .and(meter.hold(8 * bytes));
            }
            paid.map_err(|_| fmt::Error)
        }
    }

    let mut paying = Paying(String::new(), meter, Ok(()));
    _ = write!(paying, "{value}");
    paying.2.map(|()| paying.0)
}

/// What a report on a witness shows in the place of an outcome that it cannot print.
const TOO_LARGE: &str = "an outcome too large to print";

/// [`printed`], for one side of a witness.
pub(crate) fn printed_briefly(value: impl Display) -> String {
    printed(value, &mut brief()).unwrap_or_else(|_| TOO_LARGE.into())
}

fn brief() -> Meter {
    let whole = Budget::new();
    Meter::new(whole.fuel(whole.fuel_limit() / 4).memory(whole.memory_limit() / 8))
}

impl Outcome {
    /// Pays for keeping it and printing it, with these names shown even where they are 0.
    pub fn pay_for_printing(&self, names: &Names, meter: &mut Meter) -> Result<(), Limit> {
        let number = |n: &Int, meter: &mut Meter| {
            meter.spend(n.printing_cost()).and(meter.hold(16 + 3 * n.heap_bytes()))
        };
        let name = |x: &Name, meter: &mut Meter| {
            let bytes = x.as_str().len() as u64;
            meter.spend(100 + 4 * bytes).and(meter.hold(64 + 2 * bytes))
        };
        self.output.iter().try_for_each(|n| number(n, meter))?;
        match (&self.ending, self.ending.state()) {
            (Ending::Number(n), _) => number(n, meter),
            (Ending::Value(text) | Ending::Error(text, _), _) => meter.hold(text.len() as u64),
            (Ending::Set(members, _), _) => {
                let names = if members.len() > Self::MANY { &Names::default() } else { names };
                members.iter().try_for_each(|one| one.pay_for_printing(names, meter))
            }
            (_, Some(state)) => {
                let set = state.variables().map(|(x, _)| x).chain(state.arrays().map(|(x, _)| x));
                set.chain(names.iter()).try_for_each(|x| name(x, meter))?;
                let elements = state.arrays().flat_map(|(_, array)| array.iter());
                state.variables().map(|(_, n)| n).chain(elements).try_for_each(|n| number(n, meter))
            }
            (_, None) => Ok(()),
        }
    }

    /// The outcome, for one side of a witness; or words that stand for it, if it is too large.
    pub fn briefly(self) -> Self {
        let paid = self.pay_for_printing(&Names::default(), &mut brief());
        if paid.is_ok() { self } else { Ending::Value(TOO_LARGE.into()).into() }
    }
}
