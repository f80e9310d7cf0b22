//! The fixed point of a functional whose recursive call is in tail position.
//!
//! There Fⁿ⊥ at a point is at most n steps, which take constant stack.

use super::{Bottom, Fix, Lifted, Limit, Meter, Turns};

/// What a tail-recursive functional does at a point.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step<A, B> {
    /// It calls itself on this argument.
    Again(A),
    /// It gives this result.
    Done(B),
}

/// The least fixed point of F w a = (w a′ if `step` a is `Again(a′)`, b if it is `Done(b)`).
///
/// It equals [`fix`](super::fix) of that functional at every depth, runs in constant stack, and
/// proves ⊥ where an argument comes back.
///
/// ```
/// use kleene::domain::{Bottom, Step, fix_tail};
///
/// let countdown = fix_tail(|n: u32, _| {
///     Ok::<_, Bottom>(if n == 0 { Step::Done("liftoff") } else { Step::Again((n + 8) % 10) })
/// });
/// assert_eq!(countdown.at(6), Ok("liftoff"));
/// assert!(matches!(countdown.at(7), Err(Bottom::Diverges(_))));
/// ```
pub fn fix_tail<A: Clone + PartialEq, B, E: From<Bottom>>(
    step: impl Fn(A, &mut Meter) -> Result<Step<A, B>, E> + Send + Sync + 'static,
) -> Fix<A, B, E> {
    fix_watched(step, |turns, argument, meter| {
        turns.next(argument, meter, |_, _| Some(1), |_| "a loop comes back to a state".into())
    })
}

/// [`fix_tail`], where `watch` counts each turn, and so chooses the words of a proof.
pub(crate) fn fix_watched<A: Clone + PartialEq, B, E: From<Bottom>>(
    step: impl Fn(A, &mut Meter) -> Result<Step<A, B>, E> + Send + Sync + 'static,
    watch: impl Fn(&mut Turns<A>, &A, &Meter) -> Lifted<()> + Send + Sync + 'static,
) -> Fix<A, B, E> {
    const FUEL: u64 = 50;
    Fix::new(move |mut argument, meter| {
        let mut turns = Turns::after(0);
        loop {
            watch(&mut turns, &argument, meter)?;
            meter.spend(FUEL).map_err(Bottom::from)?;
            match step(argument, meter)? {
                Step::Again(next) => argument = next,
                Step::Done(result) => {
                    meter.record_turns(turns.count - 1);
                    return Ok(result);
                }
            }
        }
    })
}

/// [`Step`], for a step that updates its argument in place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    Again,
    Done,
}

/// Something that looks for a proof of ⊥ between the turns of a long iteration.
pub(crate) trait Watch<P, E> {
    /// Looks at the point after so many turns, and says how many to take before the next look.
    fn look(&mut self, point: &mut P, turns: u64) -> Result<u64, E>;

    /// Has the last word on how the iteration ended.
    fn end(&mut self, _point: &mut P, _turns: u64, result: Result<(), E>) -> Result<(), E> {
        result
    }
}

/// No watch.
impl<P, E> Watch<P, E> for () {
    fn look(&mut self, _: &mut P, _: u64) -> Result<u64, E> {
        Ok(u64::from(u32::MAX))
    }
}

/// Fⁿ⊥ at `point`, in place, where n is `depth`; without a depth, the limit of the chain.
///
/// Only the limit is watched, and only after `patience` turns, so short loops pay nothing.
#[inline(always)]
pub(crate) fn iterate<P, E: From<Bottom>, W: Watch<P, E>>(
    point: &mut P,
    depth: Option<u64>,
    patience: u64,
    step: impl FnMut(&mut P) -> Result<Turn, E>,
    watch: impl Fn(&mut P) -> W,
) -> Result<(), E> {
    iterate_counting(point, depth, patience, step, watch).0
}

/// [`iterate`], and how many times the step said to go again.
#[inline(always)]
pub(crate) fn iterate_counting<P, E: From<Bottom>, W: Watch<P, E>>(
    point: &mut P,
    depth: Option<u64>,
    patience: u64,
    mut step: impl FnMut(&mut P) -> Result<Turn, E>,
    watch: impl Fn(&mut P) -> W,
) -> (Result<(), E>, u64) {
    let (mut turns, mut stride) = (0, depth.unwrap_or(patience));
    let mut watching: Option<W> = None;
    let (result, last) = 'run: loop {
        for turn in 0..stride {
            match step(point) {
                Ok(Turn::Again) => {}
                Ok(Turn::Done) => break 'run (Ok(()), turn),
                Err(stop) => break 'run (Err(stop), turn),
            }
        }
        if depth.is_some() {
            return (Err(Bottom::from(Limit::Depth).into()), stride);
        }
        turns += stride;
        match watching.get_or_insert_with(|| watch(point)).look(point, turns) {
            Ok(next) => stride = next,
            Err(stop) => break (Err(stop), 0),
        }
    };
    match watching {
        Some(mut watch) => (watch.end(point, turns, result), turns + last),
        None => (result, turns + last),
    }
}
