//! The least fixed point of a functional, as the limit of its approximants Fⁿ⊥.

use std::fmt;
use std::sync::Arc;

use super::{Bottom, Budget, Lifted, Limit, Meter, Turns, deeper};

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
    Fix::new(move |argument, meter| unfold(&functional, 0, argument, meter))
}

/// [`fix_metered`], which also proves ⊥ where a call needs its own result: where an argument comes
/// back while its first call is pending. So the argument must hold all that the call depends on.
///
/// ```
/// use kleene::domain::{Bottom, fix_calls};
///
/// let steps = fix_calls(|call, n: u32, meter| {
///     Ok::<u32, Bottom>(if n == 0 { 0 } else { 1 + call((n + 8) % 10, meter)? })
/// });
/// assert_eq!(steps.at(6), Ok(3));
/// assert!(matches!(steps.at(7), Err(Bottom::Diverges(_))));
/// ```
pub fn fix_calls<A: Clone + PartialEq, B, E: From<Bottom>>(
    functional: impl Fn(Recur<A, B, E>, A, &mut Meter) -> Result<B, E> + Send + Sync + 'static,
) -> Fix<A, B, E> {
    Fix::new(move |argument, meter| call(&functional, Turns::after(0), argument, meter))
}

/// One call, within those that are `pending`.
fn call<A: Clone + PartialEq, B, E: From<Bottom>>(
    functional: &impl Fn(Recur<A, B, E>, A, &mut Meter) -> Result<B, E>,
    mut pending: Turns<A>,
    argument: A,
    meter: &mut Meter,
) -> Result<B, E> {
    pending.next(&argument, meter, |_, _| Some(1), |_| "a call needs its own result".into())?;
    meter.spend(FUEL).map_err(Bottom::from)?;
    let mut below = |next, meter: &mut Meter| call(functional, pending.clone(), next, meter);
    meter.nested(|meter| functional(&mut below, argument, meter))
}

impl Meter {
    /// Does one level of a recursion, such as an evaluator's over a tree. It pays for the step and
    /// for its frame, and grows the stack, so that no depth overflows it.
    ///
    /// # Errors
    /// If the budget runs out, or `level` fails.
    pub fn nested<T, E: From<Bottom>>(
        &mut self,
        level: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.spend(30).and_then(|()| self.hold(FRAME)).map_err(Bottom::from)?;
        let result = deeper(|| level(self));
        self.release(FRAME);
        result
    }
}

/// [`fix`], on a domain whose elements may keep the approximant below and use it later, as a closure
/// keeps its environment. It gives F (fix F), or F (Fⁿ⊥) under the depth n.
pub(crate) fn fix_lazily<D>(
    depth: Option<u64>,
    functional: impl Fn(Lazy<D>) -> D + Send + Sync + 'static,
) -> D {
    let functional: Arc<Functional<D>> = Arc::new(functional);
    functional(Lazy { functional: functional.clone(), depth })
}

type Functional<D> = dyn Fn(Lazy<D>) -> D + Send + Sync;

/// Fⁿ⊥, where n is `depth`, or fix F, before it is unfolded.
#[derive(Clone)]
pub(crate) struct Lazy<D> {
    functional: Arc<Functional<D>>,
    depth: Option<u64>,
}

impl<D> Lazy<D> {
    /// F⁰⊥, whatever F is.
    pub fn bottom() -> Self {
        Self { functional: Arc::new(|_| unreachable!("⊥ is never unfolded")), depth: Some(0) }
    }

    /// F⁰⊥ = ⊥, Fⁿ⁺¹⊥ = F (Fⁿ⊥), and fix F = F (fix F).
    pub fn unfold(&self) -> Result<D, Limit> {
        let depth = self.depth.map(|n| n.checked_sub(1).ok_or(Limit::Depth)).transpose()?;
        Ok((self.functional)(Self { functional: self.functional.clone(), depth }))
    }
}

/// The fuel and the stack that one unfolding takes.
const FUEL: u64 = 100;
const FRAME: u64 = 1 << 10;

/// F⁰⊥ = ⊥, and Fⁿ⁺¹⊥ = F (Fⁿ⊥), where n is the depth less `level`.
fn unfold<A, B, E: From<Bottom>>(
    functional: &impl Fn(Recur<A, B, E>, A, &mut Meter) -> Result<B, E>,
    level: u64,
    argument: A,
    meter: &mut Meter,
) -> Result<B, E> {
    if meter.budget().depth_limit() == Some(level) {
        return Err(Bottom::from(Limit::Depth).into());
    }
    meter.spend(FUEL).and_then(|()| meter.hold(FRAME)).map_err(Bottom::from)?;
    let mut below = |next, meter: &mut Meter| unfold(functional, level + 1, next, meter);
    let result = deeper(|| functional(&mut below, argument, meter));
    meter.release(FRAME);
    result
}
