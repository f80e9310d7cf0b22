//! The plain search of all transitions, which keeps every configuration whole.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::rest::Rest;
use super::rules::{Label, Rules};
use crate::domain::{Limit, Meter, on_cycles};
use crate::lang::imp::domains::Input;
use crate::lang::imp::semantics::watch::{cycle, size};
use crate::lang::imp::{Arithmetic, Behaviour, Command, Ending, Event, Execution};
use crate::store::State;

/// The configurations that are met, each with the events before it, and their successors.
#[derive(Default)]
struct Search {
    met: IndexSet<(Rest, State, Vec<Event>), FxBuildHasher>,
    successors: Vec<Vec<u32>>,
    found: Vec<Execution>,
}

/// The endings of all executions from ⟨command, state⟩, and ⊥ for those that can go on silently.
pub(crate) fn search(
    arithmetic: Arithmetic,
    (command, state): (&Command, &State),
    input: Input,
    meter: &mut Meter,
) -> Behaviour {
    let mut search = Search::default();
    search.met.insert((Rest::of(command), state.clone(), Vec::new()));
    let limit = search.run(&mut Rules::new(arithmetic, input, meter)).err();
    let Search { met, successors, mut found } = search;
    let edges = |from: usize| successors.get(from).map_or(&[][..], Vec::as_slice);
    let cycles = on_cycles(met.len(), edges).into_iter();
    found.extend(cycles.map(|k| Execution::new(met[k as usize].2.clone(), cycle())));
    let open = met.iter().skip(successors.len()).map(|(_, _, events)| &events[..]);
    let common = open.reduce(|a, b| &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]);
    found.extend(limit.map(|limit| Execution::new(common.unwrap_or_default().to_vec(), limit)));
    Behaviour::of(found)
}

impl Search {
    fn run(&mut self, rules: &mut Rules) -> Result<(), Limit> {
        while let Some((rest, state, before)) = self.met.get_index(self.successors.len()).cloned() {
            rules.reads = before.iter().filter(|event| event.written().is_none()).count();
            let bytes = 4_000 + 40 * size(&state) + before.iter().map(|e| e.cost().1).sum::<u64>();
            let steps = rules.of(&rest, state, None)?;
            if steps.is_empty() {
                self.found.push(Execution::new(before.clone(), Ending::Deadlock));
            }
            let mut targets = Vec::new();
            for step in steps {
                rules.meter.spend(bytes / 4)?;
                let mut events = before.clone();
                if let Label::Event(event) = step.label {
                    rules.meter.spend(event.cost().0)?;
                    events.push(event);
                }
                match step.after.with(step.state) {
                    Ok((rest, state)) => match self.met.insert_full((rest, state, events)) {
                        (known, false) => {
                            targets.push(known as u32);
                            continue;
                        }
                        (fresh, true) => targets.push(fresh as u32),
                    },
                    Err(ending) => self.found.push(Execution::new(events, ending)),
                }
                rules.meter.hold(bytes)?;
            }
            self.successors.push(targets);
        }
        Ok(())
    }
}
