//! The lines of a trace, each paid for before it is made.

use std::fmt::{self, Display, Write};

use super::rest::Rest;
use crate::domain::{Limit, Meter};
use crate::lang::imp::semantics::metered::printing_cost;
use crate::lang::imp::syntax::phrase::Phrase;
use crate::lang::imp::{Command, IntExp};
use crate::store::State;

/// Hears each line of a trace, and pays for what it does with it.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&dyn Display, &mut Meter) -> Result<(), Limit>;

pub(super) struct Tracer<'a> {
    observer: Observer<'a>,
    /// The fuel to print the program's long numerals, any of which a line may show.
    numerals: u64,
}

impl<'a> Tracer<'a> {
    pub fn new(command: &Command, observer: Observer<'a>) -> Self {
        let cost = |(phrase, _)| match phrase {
            Phrase::Int(e) => match e.form() {
                IntExp::Constant(n) if n.to_i64().is_none() => n.printing_cost(),
                _ => 0,
            },
            _ => 0,
        };
        Self {
            observer,
            numerals: Phrase::Comm(command).walk().map(cost).fold(0, u64::saturating_add),
        }
    }

    /// Shows a line that holds this configuration.
    pub fn show(
        &mut self,
        line: &dyn Display,
        rest: Option<&Rest>,
        state: &State,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        meter.spend(printing_cost(state))?;
        meter.spend(rest.map_or(0, |rest| rest.form().printing_cost(self.numerals)))?;
        let mut page = Page { text: String::new(), meter: meter.clone(), paid: Ok(()) };
        _ = write!(page, "{line}");
        page.paid?;
        (self.observer)(&page.text, meter)
    }
}

/// A text that stops growing once the run could not pay to show it. What is left of a program can be
/// far longer than the program, since each loop that is under way stands there twice.
struct Page {
    text: String,
    meter: Meter,
    paid: Result<(), Limit>,
}

impl Write for Page {
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let bytes = piece.len() as u64;
        self.paid = self.meter.spend(20 * bytes).and_then(|()| self.meter.hold(4 * bytes));
        self.paid.map(|()| self.text += piece).map_err(|_| fmt::Error)
    }
}
