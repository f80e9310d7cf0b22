//! The transition semantics of Reynolds' chapters 6 to 9: small steps between configurations ⟨c, σ⟩.
//!
//! It works on syntax, and shares only the valuations of expressions with the other semantics.

mod calls;
mod concurrent;
mod rest;
mod rules;
mod search;
mod tracer;

use std::fmt;

use crate::domain::{Limit, Meter, Port};
use crate::lang::imp::domains::Input;
use crate::lang::imp::{Arithmetic, Command, Ending, Event, Outcome};
use crate::store::State;
use rest::Rest;
use rules::{After, Label, Rules, Transition};
use tracer::Tracer;

pub(crate) use calls::admit;
pub(crate) use search::search;
pub(crate) use tracer::Observer;

/// The one execution of a deterministic command, which reads and writes at `port`.
pub(crate) fn execute(
    arithmetic: Arithmetic,
    (command, state): (&Command, &State),
    port: &mut dyn Port,
    meter: &mut Meter,
    observer: Option<Observer>,
) -> Result<Ending, Limit> {
    let mut rules = Rules::new(arithmetic, Input::new(port), meter);
    let (mut rest, mut state) = (Rest::of(command), state.clone());
    let mut tracer = observer.map(|observer| Tracer::new(command, observer));
    if let Some(tracer) = &mut tracer {
        tracer.show(&format_args!("⟨{rest}, {state}⟩"), Some(&rest), &state, rules.meter)?;
    }
    rules.loops = Some(Default::default());
    while let Some(step) = rules.of(&rest, state, None)?.pop() {
        if let Label::Event(event) = &step.label {
            rules.meter.record_event();
            match event {
                Event::Read(_) => rules.reads += 1,
                Event::Write(n) => rules.input.write(n.clone(), rules.meter)?,
            }
        }
        if let Some(tracer) = &mut tracer
            && !matches!(step.after, After::Bottom(_) | After::Waiting)
        {
            let rest = if let After::Rest(rest) = &step.after { Some(rest) } else { None };
            tracer.show(&step, rest, &step.state, rules.meter)?;
        }
        match step.after.with(step.state) {
            Ok(next) => (rest, state) = next,
            Err(ending) => return Ok(ending),
        }
    }
    Ok(Ending::Deadlock)
}

impl After {
    /// The next configuration, unless it is terminal.
    fn with(self, state: State) -> Result<(Rest, State), Ending> {
        Err(match self {
            Self::Rest(rest) => return Ok((rest, state)),
            Self::Value => state.into(),
            Self::Abort(label) => Outcome::Abort(label, state).into(),
            Self::Bottom(bottom) => bottom.into(),
            Self::Waiting => Ending::Waiting,
        })
    }
}

/// The arrow, with any label before it, and where it leads.
impl fmt::Display for Transition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { label, after, state } = self;
        if let Label::Event(event) = label {
            write!(f, "{event} ")?;
        }
        match after {
            After::Rest(rest) => write!(f, "→ ⟨{rest}, {state}⟩"),
            After::Value => write!(f, "→ {state}"),
            After::Abort(None) => write!(f, "→ ⟨abort, {state}⟩"),
            After::Abort(Some(label)) => write!(f, "→ ⟨abort {label}, {state}⟩"),
            After::Bottom(_) | After::Waiting => f.write_str("→ …"),
        }
    }
}
