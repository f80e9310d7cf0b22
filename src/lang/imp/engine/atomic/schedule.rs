//! The schedules of a search. It keeps only its choices, and a schedule replays them.

use std::sync::Arc;

use super::frame::Frame;
use super::graph::Graph;
use super::machine::{Machine, Step, Stop};
use crate::domain::{Budget, Limit, Meter, with_room};
use crate::lang::imp::domains::Input;
use crate::lang::imp::domains::schedule::{Move, Replay};
use crate::store::{Int, State};

/// How a search first came to a configuration by a shortest way: from `parent`, it took the step
/// with the index `choice`, and then the only steps that there were.
#[derive(Clone, Copy, Default)]
pub(super) struct Arrival {
    pub parent: u32,
    pub choice: u32,
    /// The steps from the start.
    pub distance: u64,
}

/// What a search leaves behind, for all its schedules to share. The start is configuration 0.
pub(super) struct Trail {
    pub graph: Arc<Graph>,
    pub start: State,
    pub input: Vec<Int>,
    pub depth: Option<u64>,
    pub arrivals: Vec<Arrival>,
}

impl Replay for Trail {
    fn steps(&self, end: u32) -> u64 {
        self.arrivals[end as usize].distance
    }

    fn moves(&self, end: u32, fuel: u64) -> Box<dyn Iterator<Item = Move> + '_> {
        let Self { graph, start, input, depth, arrivals } = self;
        // The search has found room for these steps.
        let budget = Budget::new().fuel(fuel).memory(u64::MAX);
        let mut meter = Meter::new(depth.map_or(budget, |depth| budget.depth(depth)));
        if meter.spend(self.steps(end).min(arrivals.len() as u64)).is_err() {
            return Box::new(std::iter::empty());
        }
        let parent = |&k: &u32| (k != 0).then(|| arrivals[k as usize].parent);
        let path: Vec<u32> = std::iter::successors(Some(end), parent).collect();
        let choices = path.into_iter().rev().skip(1).flat_map(move |k| {
            let Arrival { parent, choice, distance } = arrivals[k as usize];
            let steps = 0..distance - arrivals[parent as usize].distance;
            steps.map(move |step| if step == 0 { choice as usize } else { 0 })
        });
        let mut machine = Machine::new(graph, Input::of(input), meter);
        let (mut frame, mut steps) = (None, Vec::new());
        Box::new(choices.map_while(move |choice| {
            with_room(graph.height, || {
                if frame.is_none() {
                    frame = machine.start(start).ok();
                }
                machine.list(frame.as_mut()?, &mut steps).ok()?;
                Some(machine.narrate(frame.as_mut()?, steps.get(choice)?).ok()?.0)
            })
        }))
    }
}

impl<'g> Machine<'g, '_> {
    /// [`take`](Self::take), with the step in words.
    pub fn narrate(
        &mut self,
        frame: &mut Frame,
        step: &Step<'g>,
    ) -> Result<(Move, Option<Stop>), Limit> {
        self.story = Some(Vec::new());
        let stop = self.take(frame, step)?;
        let story = self.story.take().filter(|story| !story.is_empty());
        let effect = story.map_or("skip".into(), |story| story.join("; "));
        let process = self.graph.path(step.atom.site.path);
        self.meter.spend(20 * process.len() as u64)?;
        Ok((Move { process, span: step.atom.span, effect }, stop))
    }
}
