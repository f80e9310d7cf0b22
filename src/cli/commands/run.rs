//! `kleene run`: one program on one input.

use std::fmt::Display;
use std::io::{self, IsTerminal};

use annotate_snippets::Level;

use crate::cli::arguments::Run;
use crate::cli::console::{Console, Keyboard};
use crate::cli::invocation::Invocation;
use crate::cli::report::layout::{FAINT, abridged, counted, escaped, joined, paint, plain};
use crate::cli::report::{
    Diagnostic, Ending, Exit, Given, Names, Outcome, Result, Takes, advice, terminal,
};
use crate::cli::source::{Loaded, Source};
use crate::domain::{Budget, Limit, Meter};
use crate::store::State;

/// The most members of a set that a report lists.
const MOST_MEMBERS: usize = 100;

pub(crate) fn run(call: &Invocation, options: &Run, state: &mut State) -> Result<Exit> {
    let Run { common, input, .. } = options;
    let (source, words) = call.program(&common.programs)?;
    let takes = source.language.takes;
    let start = Given { state: (takes == Takes::State).then(|| state.clone()), ..input.given() };
    let given = start.extended(takes, &words)?;
    let loaded = source.load(&common.rules)?;
    let names = loaded.check_names(&given)?;

    let may_ask = input.numbers.is_none() && io::stdin().is_terminal();
    let keyboard = if may_ask { Keyboard::Ask } else { Keyboard::Absent };
    let console = if common.json { Console::keeping } else { Console::streaming };
    let budget = common.limits.budget();
    let mut meter = Meter::new(budget);
    let mut outcome = terminal::with_progress("running", None, || match options.trace {
        true => loaded.trace(&given, keyboard, common.json, &mut meter),
        false => loaded.run(&given, console(&given.input, keyboard), &mut meter),
    })?;
    // Printing has a budget of its own.
    let usual = Budget::new();
    let printing = usual.fuel(budget.fuel_limit().max(usual.fuel_limit()));
    let printing = printing.memory(budget.memory_limit().max(usual.memory_limit()));
    if let Err(limit) = outcome.pay_for_printing(&names, &mut Meter::new(printing)) {
        outcome.ending = Ending::Bottom(limit.into());
        if outcome.pay_for_printing(&names, &mut Meter::new(printing)).is_err() {
            outcome.output.clear();
        }
    }
    if meter.zero_divisors() > 0 {
        let warning = Diagnostic::warning("division by zero: x / 0 is 0, and x rem 0 is x", None);
        terminal::complain(&warning.help("--checked makes it abort"));
    }

    if common.json {
        terminal::print(outcome.json(&names))?;
    } else {
        let next = next_step(&outcome, options, budget).map(|next| advice::line("try", next));
        let next = next.map(|line| format!("\n{line}")).unwrap_or_default();
        terminal::report(text(&outcome, &names, &loaded.source) + &next)?;
    }
    if let Ending::State(last) = &outcome.ending {
        *state = last.clone();
    }
    Ok(outcome.ending.exit())
}

impl Loaded {
    /// Warns of what may be a slip in the text or in `given`, and returns the names to report.
    pub fn check_names(&self, given: &Given) -> Result<Names> {
        let mentioned = self.program.names();
        self.warnings()
            .chain(self.program.doubts(given)?)
            .chain(given.warnings(&mentioned)?)
            .for_each(|warning| terminal::complain(&warning));
        Ok(mentioned.and_bound(given))
    }

    /// Runs the program on a console.
    pub fn run(&self, given: &Given, mut console: Console, meter: &mut Meter) -> Result<Outcome> {
        let result = self.program.run(given, &mut console, meter);
        self.finish(result, console)
    }

    /// [`run`](Self::run), with each step printed as it is taken, or else kept for the outcome.
    fn trace(
        &self,
        given: &Given,
        keyboard: Keyboard,
        keeps: bool,
        meter: &mut Meter,
    ) -> Result<Outcome> {
        let (mut steps, mut printed) = (Vec::new(), Ok(()));
        let mut observer = |step: &dyn Display, meter: &mut Meter| {
            let step = escaped(step);
            meter.spend(5_000 + 20 * step.len() as u64)?;
            if keeps {
                meter.hold(64 + 3 * step.len() as u64)?;
                steps.push(step);
            } else {
                terminal::end_progress();
                printed = terminal::print(step);
            }
            if printed.is_ok() { Ok(()) } else { Err(Limit::Interrupt) }
        };
        let mut console = Console::keeping(&given.input, keyboard);
        let result = self.program.trace(given, &mut console, meter, &mut observer);
        printed?;
        Ok(Outcome { steps, ..self.finish(result, console)? })
    }

    /// Adds the output that was kept.
    fn finish(&self, result: Result<Outcome>, console: Console) -> Result<Outcome> {
        let mut output = console.close()?;
        let mut outcome = result.map_err(|failure| failure.within(&self.source))?;
        output.append(&mut outcome.output);
        Ok(Outcome { output, ..outcome })
    }
}

fn text(outcome: &Outcome, names: &Names, source: &Source) -> String {
    let Outcome { ending, output, .. } = outcome;
    let mut text = joined(output.iter().map(|n| format!("{n}\n")), "");
    text += &match (ending, ending.heading()) {
        (Ending::Error(message, span), _) => {
            format!("{}\n", Diagnostic::new(Level::ERROR, message, *span).within(source))
        }
        (_, None) => format!("{}\n", plain(ending.detail(names))),
        (_, Some(heading)) => {
            format!("{}: {}\n", paint(ending.style(), heading), plain(ending.detail(names)))
        }
    };
    if let Ending::Set(members, _) = ending {
        for member in members.iter().take(MOST_MEMBERS) {
            let line = abridged(&member.line(names), 400);
            text += &format!("  {}\n", paint(member.ending.style(), line));
            text.extend(member.steps.iter().map(|step| format!("      {}\n", paint(FAINT, step))));
        }
        if let more @ 1.. = members.len().saturating_sub(MOST_MEMBERS) {
            text += &format!("  … and {}; --json lists them all\n", counted(more, "other"));
        }
    }
    text
}

/// The flag that may say more than this outcome does.
fn next_step(outcome: &Outcome, options: &Run, budget: Budget) -> Option<String> {
    match &outcome.ending {
        Ending::Input => {
            let given = options.input.given().input.into_iter();
            Some(format!("--input {}", joined(given.chain([0.into()]), ",")))
        }
        Ending::Set(members, None)
            if !options.trace
                && options.common.rules.semantics.is_none()
                && (members.len() > 1 || outcome.ending.exit() != Exit::Yes) =>
        {
            Some("--trace, for a shortest way to each outcome".into())
        }
        ending => {
            let limit = ending.limit()?;
            let unbounded = match limit {
                Limit::Depth => ", or no --depth for the limit of the chain",
                Limit::Fuel => ", or --fuel unlimited",
                _ => "",
            };
            Some(advice::raise(limit, budget)? + unbounded)
        }
    }
}
