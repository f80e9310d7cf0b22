//! The least fixed point of a functional, as the limit of its approximants Fⁿ⊥.

use std::fmt;
use std::sync::Arc;

use super::{Bottom, Budget, Lifted, Limit, Meter, Proof, deeper};

/// The function that a functional receives: the approximant below the one that it defines.
pub type Recur<'a, A, B, E = Bottom> = &'a mut dyn FnMut(A, &mut Meter) -> Result<B, E>;

type Function<A, B, E> = dyn Fn(A, &mut Meter) -> Result<B, E> + Send + Sync;

/// The least fixed point of a functional on `A → B⊥`, or one of its approximants.
///
/// `E` is what passes through a strict function: ⊥, and whatever a language adds, such as abort.
pub struct Fix<A, B, E = Bottom> {
    function: Arc<Function<A, B, E>>,
    budget: Budget,
}

impl<A, B, E> Fix<A, B, E> {
    pub(super) fn new(
        function: impl Fn(A, &mut Meter) -> Result<B, E> + Send + Sync + 'static,
    ) -> Self {
        Self { function: Arc::new(function), budget: Budget::new() }
    }

    /// The approximant Fⁿ⊥.
    pub fn approximant(&self, n: u64) -> Self {
        self.within(self.budget.depth(n))
    }

    /// The same function, for [`at`](Self::at) to compute within another budget.
    pub fn within(&self, budget: Budget) -> Self {
        Self { function: self.function.clone(), budget }
    }

    /// The value at `argument`.
    pub fn at(&self, argument: A) -> Result<B, E> {
        self.apply(argument, &mut Meter::new(self.budget))
    }

    /// The value at `argument`, as part of a larger run, whose meter sets the depth and pays.
    pub fn apply(&self, argument: A, meter: &mut Meter) -> Result<B, E> {
        (self.function)(argument, meter)
    }
}

impl<A, B, E> Clone for Fix<A, B, E> {
    fn clone(&self) -> Self {
        self.within(self.budget)
    }
}

impl<A, B, E> fmt::Debug for Fix<A, B, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fix").field("budget", &self.budget).finish_non_exhaustive()
    }
}

/// The least fixed point of a functional: fix F = ⊔ Fⁿ⊥.
///
/// ```
/// use kleene::domain::fix;
///
/// let factorial = fix(|recur, n: u64| Ok(if n == 0 { 1 } else { n * recur(n - 1)? }));
/// assert_eq!(factorial.at(20), Ok(2_432_902_008_176_640_000));
/// assert_eq!(factorial.approximant(4).at(3), Ok(6));
/// assert!(factorial.approximant(3).at(3).is_err());
/// ```
pub fn fix<A, B>(
    functional: impl Fn(&mut dyn FnMut(A) -> Lifted<B>, A) -> Lifted<B> + Send + Sync + 'static,
) -> Fix<A, B> {
    fix_metered(move |recur, argument, meter| functional(&mut |next| recur(next, meter), argument))
}

/// [`fix`], for a functional that runs other meanings and so needs the meter.
pub fn fix_metered<A, B, E: From<Bottom>>(
    functional: impl Fn(Recur<A, B, E>, A, &mut Meter) -> Result<B, E> + Send + Sync + 'static,
) -> Fix<A, B, E> {
    Fix::new(move |argument, meter| unfold(&functional, &|_, _, _| Ok(()), 0, &(), argument, meter))
}

/// [`fix_metered`], with a proof of ⊥ where a call repeats one that is still pending.
///
/// Each call is compared with one ancestor, the nearest whose level is a power of two (Brent).
pub(crate) fn fix_watched<A: Clone + PartialEq + fmt::Display, B, E: From<Bottom>>(
    functional: impl Fn(Recur<A, B, E>, A, &mut Meter) -> Result<B, E> + Send + Sync + 'static,
) -> Fix<A, B, E> {
    type Ancestor<A> = Option<Arc<(A, u64)>>;
    let watch = |level: u64, (ancestor, argument): (&Ancestor<A>, &A), meter: &Meter| {
        if meter.budget().depth_limit().is_some() {
            return Ok(None);
        }
        if ancestor.as_ref().is_some_and(|seen| seen.1 == meter.events() && seen.0 == *argument) {
            return Err(Bottom::proved(
                Proof::Repetition,
                format!("a loop comes back to {argument}"),
            ));
        }
        let fresh = || Some(Arc::new((argument.clone(), meter.events())));
        Ok(if level.is_power_of_two() { fresh() } else { ancestor.clone() })
    };
    Fix::new(move |argument, meter| unfold(&functional, &watch, 0, &None, argument, meter))
}

/// The fuel and the stack that one unfolding takes.
const FUEL: u64 = 100;
const FRAME: u64 = 1 << 10;

/// F⁰⊥ = ⊥, and Fⁿ⁺¹⊥ = F (Fⁿ⊥), where n is the depth less `level`.
fn unfold<A, B, E: From<Bottom>, W>(
    functional: &impl Fn(Recur<A, B, E>, A, &mut Meter) -> Result<B, E>,
    watch: &impl Fn(u64, (&W, &A), &Meter) -> Lifted<W>,
    level: u64,
    watched: &W,
    argument: A,
    meter: &mut Meter,
) -> Result<B, E> {
    if meter.budget().depth_limit() == Some(level) {
        return Err(Bottom::from(Limit::Depth).into());
    }
    let watched = watch(level, (watched, &argument), meter)?;
    meter.spend(FUEL).and_then(|()| meter.hold(FRAME)).map_err(Bottom::from)?;
    let mut below =
        |next, meter: &mut Meter| unfold(functional, watch, level + 1, &watched, next, meter);
    let result = deeper(|| functional(&mut below, argument, meter));
    meter.release(FRAME);
    result
}
