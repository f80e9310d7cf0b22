//! Alternating-variable search on free runs, for goals that need another number of turns.

use std::rc::Rc;

use super::linear::nearest;
use super::{Goal, Search, Seed};
use crate::check::run::{ledger::Flow, sampling::Class};
use crate::store::Int;

impl Search<'_, '_> {
    /// Moves one coordinate after another for as long as that brings the goal nearer.
    pub fn climb(&mut self, goal: Goal, start: Rc<Seed>) -> Flow {
        let Some(mut gap) = start.gap(goal) else { return Ok(()) };
        let (mut here, allowance) = (start, self.work + self.allowance / 8);
        for k in self.movable(&here.point.clone()) {
            // On a plateau the first steps show nothing, so it strides out.
            let mut steps = scalings(&here.point[k]);
            steps.extend([-4096, 4096, -256, 256, -16, 16, -2, 2, -1, 1].map(Int::from));
            while let Some(step) = steps.pop() {
                if gap.is_zero() || self.work > allowance || self.is_spent() {
                    return Ok(());
                }
                let point = here.point.with(k, &here.point[k] + &step);
                let there = self.visit(point, 8 * here.work, Class::Aimed)?;
                let Some(new) = there.gap(goal).filter(|new| *new != gap && new.bits() < 1024)
                else {
                    continue;
                };
                // Where the line through the two points meets 0, and failing that, a longer step.
                let secant = nearest(&(&new * &step), &(&gap - &new));
                if new.abs() < gap.abs() {
                    steps = vec![Int::from(-1), Int::ONE, &step * 2, secant];
                    steps.dedup();
                    steps.splice(..0, scalings(&there.point[k]));
                    (here, gap) = (there, new);
                } else if step.abs() > 1 {
                    steps.retain(|other| other.abs() < step.abs());
                    steps.push(nearest(&(step.abs() - 1), &3.into()) * step.sign() as i32);
                }
                steps.retain(|step| !step.is_zero());
            }
        }
        Ok(())
    }
}

/// The steps that scale a large number. A loop that ends soon on one counts its digits, and no
/// step of a fixed size changes those.
fn scalings(n: &Int) -> Vec<Int> {
    match n.bits() > 20 {
        true => vec![nearest(n, &16.into()) - n, -nearest(n, &2.into()), n.clone(), n * 15],
        false => Vec::new(),
    }
}
