//! The way from one atom to the next: scopes, turns of loops, forks and joins, which take no step.

use super::frame::Frame;
use super::graph::{FORKED, IDLE, Node, Place};
use super::machine::{LINK, Machine};
use crate::domain::Limit;
use crate::store::Int;

impl Machine<'_, '_> {
    /// Follows the links from `place`, until each process that they start or move is at an atom.
    pub fn arrive(&mut self, frame: &mut Frame, mut place: Place) -> Result<(), Limit> {
        loop {
            self.meter.spend(LINK)?;
            place = match &self.graph.nodes[place] {
                Node::Atom(atom) => break frame.places[atom.site.process] = place,
                Node::End => break frame.places[0] = IDLE,
                Node::Enter { pending, next } => {
                    frame.numbers[*pending] = Int::ONE;
                    *next
                }
                Node::Leave { region, next } => {
                    frame.clear(region, &mut self.meter)?;
                    *next
                }
                Node::Unfold { counter, next, cut } => match self.meter.budget().depth_limit() {
                    Some(depth) if frame.numbers[*counter] == Int::from(depth) => *cut,
                    Some(_) => {
                        frame.numbers[*counter] += &Int::ONE;
                        *next
                    }
                    None => *next,
                },
                Node::Fork { parent, entries } => {
                    frame.places[*parent] = FORKED;
                    return entries.iter().try_for_each(|&entry| self.arrive(frame, entry));
                }
                Node::Join { process, all, next } => {
                    frame.places[*process] = IDLE;
                    if all.iter().any(|&sibling| frame.places[sibling] != IDLE) {
                        break;
                    }
                    *next
                }
            };
        }
        Ok(())
    }
}
