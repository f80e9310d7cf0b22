//! Schedules: who moves when. A search keeps only its choices, and a schedule replays them.

use std::fmt;
use std::sync::Arc;

use super::frame::Frame;
use super::graph::Graph;
use super::machine::{Machine, Step, Stop};
use crate::domain::{Budget, Limit, Meter, with_room};
use crate::lang::imp::domains::input::Input;
use crate::store::{Int, State};
use crate::syntax::Span;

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

/// The atomic steps that lead to the ending of an [`Execution`](crate::imp::Execution).
///
/// It displays as a line for each.
#[derive(Clone)]
pub struct Schedule {
    pub(super) trail: Arc<Trail>,
    pub(super) end: u32,
}

impl Schedule {
    /// The number of steps.
    pub fn steps(&self) -> u64 {
        self.trail.arrivals[self.end as usize].distance
    }

    /// The steps, in order. They are worked out as they are asked for.
    pub fn moves(&self) -> impl Iterator<Item = Move> + '_ {
        let Trail { graph, start, input, depth, arrivals } = &*self.trail;
        let parent = |&k: &u32| (k != 0).then(|| arrivals[k as usize].parent);
        let path: Vec<u32> = std::iter::successors(Some(self.end), parent).collect();
        let choices = path.into_iter().rev().skip(1).flat_map(move |k| {
            let Arrival { parent, choice, distance } = arrivals[k as usize];
            let steps = 0..distance - arrivals[parent as usize].distance;
            steps.map(move |step| if step == 0 { choice as usize } else { 0 })
        });
        // The search has paid for these steps.
        let budget = Budget::new().fuel(u64::MAX).memory(u64::MAX);
        let meter = Meter::new(depth.map_or(budget, |depth| budget.depth(depth)));
        let mut machine = Machine::new(graph, Input::of(input), meter);
        let (mut frame, mut steps) = (None, Vec::new());
        choices.map_while(move |choice| {
            with_room(graph.height, || {
                if frame.is_none() {
                    frame = machine.start(start).ok();
                }
                machine.list(frame.as_mut()?, &mut steps).ok()?;
                Some(machine.narrate(frame.as_mut()?, steps.get(choice)?).ok()?.0)
            })
        })
    }
}

impl fmt::Display for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.moves().try_for_each(|step| writeln!(f, "{step}"))
    }
}

impl fmt::Debug for Schedule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schedule").field("steps", &self.steps()).finish_non_exhaustive()
    }
}

/// One atomic step of a schedule. It displays as `process 2 at 4:7: x := 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Move {
    process: Arc<[usize]>,
    span: Option<Span>,
    effect: String,
}

impl Move {
    /// The process that moves: its place, from 1, in each `∥` around it, the outermost first.
    pub fn process(&self) -> &[usize] {
        &self.process
    }

    /// Where the command or the test stands in the text.
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// What the step does, with values in the place of expressions: `x := 1`, `the test is true`.
    pub fn effect(&self) -> &str {
        &self.effect
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let who = (!self.process.is_empty()).then(|| process_name(&self.process));
        let place = self.span.map(|span| format!("at {span}"));
        let head = who.into_iter().chain(place).collect::<Vec<_>>().join(" ");
        write!(f, "{head}{}{}", if head.is_empty() { "" } else { ": " }, self.effect)
    }
}

/// `process 2.1` is the first process within the second.
pub(super) fn process_name(path: &[usize]) -> String {
    format!("process {}", path.iter().map(usize::to_string).collect::<Vec<_>>().join("."))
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
        Ok((Move { process: step.atom.site.path.clone(), span: step.atom.span, effect }, stop))
    }
}
