//! Programs as text.

use std::fmt;

macro_rules! shown {
    ($($form:ty),*) => {$(
        impl fmt::Display for $form {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Debug::fmt(self, f)
            }
        }
    )*};
}

shown!(super::IntExp, super::BoolExp, super::Comm);
