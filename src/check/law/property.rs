//! Laws that are Rust functions.

use crate::check::{Observation, Sample, Verdict};
use crate::domain::Lifted;

/// A function from one to four random values to a [`Verdict`] or a `bool`. `A` is the tuple of its
/// arguments.
pub trait Property<A> {
    /// What the programs run on.
    type Input: Sample;
    /// What is seen of their runs.
    type Output: Observation;

    /// The verdict on one case.
    fn verdict(&self, case: A) -> Verdict<Self::Input, Self::Output>;
}

/// What a law may say of a case.
#[diagnostic::on_unimplemented(message = "a law returns a `Verdict` or a `bool`, and not `{Self}`")]
pub trait Ruling {
    type Input: Sample;
    type Output: Observation;

    fn into_verdict(self) -> Verdict<Self::Input, Self::Output>;
}

impl<I: Sample, O: Observation> Ruling for Verdict<I, O> {
    type Input = I;
    type Output = O;

    fn into_verdict(self) -> Self {
        self
    }
}

impl Ruling for bool {
    type Input = ();
    type Output = Lifted<bool>;

    fn into_verdict(self) -> Verdict<(), Lifted<bool>> {
        if self { Verdict::evident(0) } else { Verdict::evidently_false(()) }
    }
}

macro_rules! property {
    ($($argument:ident: $A:ident),*) => {
        impl<F: Fn($($A),*) -> R, R: Ruling, $($A),*> Property<($($A,)*)> for F {
            type Input = R::Input;
            type Output = R::Output;

            fn verdict(&self, ($($argument,)*): ($($A,)*)) -> Verdict<R::Input, R::Output> {
                self($($argument),*).into_verdict()
            }
        }
    };
}

property!(a: A);
property!(a: A, b: B);
property!(a: A, b: B, c: C);
property!(a: A, b: B, c: C, d: D);
