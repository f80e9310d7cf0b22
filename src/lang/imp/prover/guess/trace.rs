//! The next few turns of a loop, and the patterns in them.

use crate::domain::Meter;
use crate::lang::imp::prover::abstraction::{Landmark, Path, Run, Turn};
use crate::logic::{Attempt, GaveUp, Polynomial, floor};
use crate::store::Int;

/// The states at the loop's head, from the current one on.
pub struct Trace(pub Vec<Path>);

/// The turns past which the end of a steady loop counts as far off.
const FAR: i64 = 500;

/// The weight past which the numbers of a state are too large to follow further.
const HEAVIEST: u64 = 12;

impl Trace {
    /// Follows the loop for as long as its course is certain, up to `length` states. It gives up
    /// where the loop may end.
    pub fn extend(&mut self, length: usize, turn: &Turn, run: &mut Run) -> Attempt<()> {
        // Guessing needs an allowance of its own, so a long body gets a short trace.
        let most = run.meter.budget().fuel_limit() / 4;
        while self.0.len() < length
            && run.meter.spent() < most
            && let Some(last) = self.0.last()
            && last.store.iter().all(|value| value.weight() <= HEAVIEST)
        {
            let paths = turn.confined(last.fork(&mut run.meter)?, 1, run)?;
            let Ok([next]) = <[Path; 1]>::try_from(paths) else { break };
            self.0.push(next);
        }
        Ok(())
    }

    /// The values of a form, for as long as they are known exactly.
    fn values(&mut self, form: &Polynomial, meter: &mut Meter) -> Vec<Int> {
        let value = |path: &mut Path| path.value(form, meter).ok()?.as_constant().cloned();
        self.0.iter_mut().map_while(value).collect()
    }

    /// The step of a form, if that is the same at every turn.
    pub fn step(&mut self, form: &Polynomial, meter: &mut Meter) -> Option<Int> {
        steady(&differences(&self.values(form, meter))).cloned()
    }

    /// Whether a form moves at a steady speed, or with a steady acceleration, toward a change of
    /// sign that is still far off.
    pub fn is_counting_down(&mut self, form: &Polynomial, meter: &mut Meter) -> bool {
        let values = self.values(form, meter);
        let speeds = differences(&values);
        steady(&differences(&speeds)).is_some_and(|acceleration| {
            let later = &values[0] + &speeds[0] * FAR + acceleration * (FAR * (FAR - 1) / 2);
            let drift = if acceleration.is_zero() { &speeds[0] } else { acceleration };
            (&values[0] * drift) < 0 && later.sign() == values[0].sign()
        })
    }

    /// The least period of the landmarks' classes and of the directions in which slots move.
    pub fn rhythm(&mut self, landmarks: &[Landmark], meter: &mut Meter) -> Option<usize> {
        let mut columns: Vec<Vec<Int>> = Vec::new();
        let sign = |n: &Int| Int::from(n.sign() as i32);
        for landmark in landmarks {
            columns.push(match landmark {
                Landmark::Sign(form) => self.values(form, meter).iter().map(sign).collect(),
                Landmark::Residue(_, modulus) if *modulus > 12 => continue,
                Landmark::Residue(form, modulus) => {
                    self.values(form, meter).iter().map(|n| floor(n, modulus).1).collect()
                }
            });
        }
        for slot in 0..self.0[0].store.len() {
            let values = self.values(&Polynomial::symbol(slot as _), meter);
            columns.push(values.iter().map(sign).collect());
            columns.push(differences(&values).iter().map(sign).collect());
        }
        let repeats =
            |column: &[Int], period| column.starts_with(column.get(period..).unwrap_or(&[]));
        (1..=self.0.len() / 2).find(|&period| columns.iter().all(|column| repeats(column, period)))
    }
}

fn differences(values: &[Int]) -> Vec<Int> {
    values.windows(2).map(|pair| &pair[1] - &pair[0]).collect()
}

/// The value of two or more that are all the same.
fn steady(values: &[Int]) -> Option<&Int> {
    values.get(1).filter(|&second| values.iter().all(|value| value == second))
}

/// The turns after which all that is followed is as it was.
pub fn cycle(turn: &Turn, start: &Path, run: &mut Run) -> Attempt<usize> {
    let (mut path, most) = (start.clone(), run.meter.budget().fuel_limit() / 2);
    for turns in 1.. {
        [path] = <[Path; 1]>::try_from(turn.confined(path, 1, run)?).map_err(|_| GaveUp)?;
        if path.store == start.store {
            return Ok(turns);
        }
        if run.meter.spent() > most || path.knowledge.size() > 0 {
            break;
        }
    }
    Err(GaveUp)
}
