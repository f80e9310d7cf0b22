//! The impls that many types have alike.

/// `Debug` shows what `Display` does. A program is `quoted`, which is how a failed test should show it.
macro_rules! debug_as_display {
    (quoted $Type:ty) => {
        impl std::fmt::Debug for $Type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "`{self}`")
            }
        }
    };
    ($($Type:ty),*) => {$(
        impl std::fmt::Debug for $Type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    )*};
}

/// The injections into a sum, as `From`: each type goes into its variant.
macro_rules! injections {
    ($Sum:ty: $($Summand:ty => $Variant:ident),*) => {$(
        impl From<$Summand> for $Sum {
            fn from(summand: $Summand) -> Self {
                Self::$Variant(summand.into())
            }
        }
    )*};
}

/// Makes a type a [`Program`](crate::check::Program), which is checked by a meaning function.
macro_rules! program {
    ($(#[$doc:meta])* $Type:ty: $Input:ty => $Output:ty, by $meaning:expr) => {
        $(#[$doc])*
        impl $crate::check::Program for $Type {
            type Input = $Input;
            type Output = $Output;

            fn denotation(&self) -> Result<Meaning<$Input, $Output>, SyntaxError> {
                $meaning(self)
            }

            fn is_same_as(&self, other: &Self) -> Option<bool> {
                Some(self == other)
            }

            fn text(&self) -> Option<String> {
                Some(self.to_string())
            }
        }
    };
}

/// Makes the forms of a language with binders a [`Form`](crate::syntax::Form), whose parts are its children.
macro_rules! form_of_node {
    ($Type:ty) => {
        impl $crate::syntax::Form for $Type {
            fn parts(&mut self) -> Vec<$crate::syntax::Part<'_>> {
                self.children_mut().into_iter().map(Into::into).collect()
            }
        }
    };
}

/// Lists the [`Part`](crate::syntax::Part)s of a form, as in `parts!["if", test, then, otherwise]`.
#[macro_export]
macro_rules! parts {
    ($($part:expr),* $(,)?) => {
        ::std::vec![$($crate::syntax::Part::from($part)),*]
    };
}
