//! Rust's own integers, truth values, tuples and vectors, as inputs.

use super::sample::{Draw, Sample};
use super::signature::Signature;
use crate::store::Int;

/// An input that is made of one number.
pub trait Scalar: Sample {
    fn of(n: &Int) -> Self;
}

impl Scalar for Int {
    fn of(n: &Int) -> Self {
        n.clone()
    }
}

impl Scalar for bool {
    fn of(n: &Int) -> Self {
        n.wrapping_u32() % 2 == 1
    }
}

impl Sample for bool {
    fn draw(draw: &mut Draw, _: &Signature) -> Self {
        draw.choice(2) == 1
    }

    fn describe(&self) -> String {
        self.to_string()
    }
}

macro_rules! words {
    ($($Word:ty),*) => {$(
        impl Scalar for $Word {
            fn of(n: &Int) -> Self {
                n.wrapping_i64() as Self
            }
        }

        /// A number wraps round, so the ends of an unsigned type are near 0 and are tried early.
        impl Sample for $Word {
            fn draw(draw: &mut Draw, _: &Signature) -> Self {
                Self::of(&draw.number())
            }

            fn describe(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

words!(i8, i16, i32, i64, u8, u16, u32, u64, usize);

fn listed(items: &[impl Sample]) -> String {
    format!("[{}]", Vec::from_iter(items.iter().map(Sample::describe)).join(", "))
}

macro_rules! vectors {
    ($($Element:ty),*) => {$(
        impl Sample for Vec<$Element> {
            fn draw(draw: &mut Draw, _: &Signature) -> Self {
                draw.list().iter().map(Scalar::of).collect()
            }

            fn describe(&self) -> String {
                listed(self)
            }
        }
    )*};
}

vectors!(bool, i8, i16, i32, i64, u8, u16, u32, u64, usize);

/// Pairs of integers or truth values.
impl<A: Scalar, B: Scalar> Sample for Vec<(A, B)> {
    fn draw(draw: &mut Draw, _: &Signature) -> Self {
        draw.list().chunks_exact(2).map(|pair| (A::of(&pair[0]), B::of(&pair[1]))).collect()
    }

    fn describe(&self) -> String {
        listed(self)
    }
}

impl Sample for () {
    fn draw(_: &mut Draw, _: &Signature) -> Self {}

    fn describe(&self) -> String {
        "()".into()
    }
}

macro_rules! tuples {
    ($(($($A:ident . $field:tt),*))*) => {$(
        impl<$($A: Sample),*> Sample for ($($A,)*) {
            fn draw(draw: &mut Draw, signature: &Signature) -> Self {
                ($($A::draw(draw, signature),)*)
            }

            fn describe(&self) -> String {
                format!("({})", [$(self.$field.describe()),*].join(", "))
            }
        }
    )*};
}

tuples!((A.0, B.1)(A.0, B.1, C.2)(A.0, B.1, C.2, D.3));
