//! The planted bugs.

macro_rules! bugs {
    ($($(#[$doc:meta])* $bug:ident,)*) => {
        /// A mistake that can be switched on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Bug {
            $($(#[$doc])* $bug,)*
        }

        impl Bug {
            pub const ALL: &[Self] = &[$(Self::$bug),*];
        }
    };
}

bugs! {
    /// Constants are folded in 64 bits.
    WrappingArithmetic,
    /// Constant quotients are rounded down, not toward zero.
    FloorDivision,
    /// `n rem 0` becomes 0, not n.
    RemainderByZero,
    /// `e / e` becomes 1, though `0 / 0` is 0.
    SelfQuotient,
    /// `0 - e` becomes `e`, as `e - 0` does.
    ZeroMinus,
    /// `(e - m) - n` becomes `e - (m - n)`.
    Reassociation,
    /// `not (e < f)` becomes `e > f`.
    NegatedLess,
    /// `p => false` becomes `false`.
    ImpliesFalse,
    /// What is known of a variable is used under a quantifier that binds it.
    QuantifierCapture,
    /// After a conditional, what its first branch established is taken as known.
    OneSidedJoin,
    /// What is known before a loop is used in its body, though a turn changes it.
    StaleInLoop,
    /// After `x := y`, x is replaced by y even when y has changed.
    StaleCopy,
    /// A handler relies on what was known before the command that failed.
    StaleInHandler,
    /// What is known of a local variable outlives it.
    LocalLeaks,
    /// What is known of a variable is used in a `for` loop that binds it.
    CounterCapture,
    /// The second value of `x, y := e, f` is simplified as if x were already set.
    OrderedAssignment,
    /// A store counts as dead though a `fail` may show it.
    FailHidesStore,
    /// A store counts as dead if either branch overwrites it.
    EitherBranchOverwrites,
    /// A store counts as dead if the body of a loop overwrites it, which may never run.
    LoopAlwaysRuns,
    /// The index of an array update does not count as a use.
    IndexIsNoUse,
    /// A store to a local variable counts as overwriting the outer one.
    LocalOverwrites,
    /// A loop that does nothing is removed, though it may never end.
    EmptyLoopEnds,
    /// An assignment is moved out of a loop that may never run.
    HoistUnguarded,
    /// An assignment is moved above a command that mentions its variable.
    HoistPastUse,
    /// An assignment is moved above a command that may fail.
    HoistPastFail,
    /// An assignment is moved out of a loop whose test or bounds read its variable.
    HoistTested,
    /// An assignment that reads its own variable counts as invariant.
    HoistAccumulator,
    /// A `for` loop is unrolled though its body assigns the counter.
    UnrollAssignedCounter,
    /// An unrolled `for` loop sets the outer variable of its counter's name.
    UnrollLeaksCounter,
    /// A `for` loop with an empty range is unrolled once.
    UnrollEmptyRange,
    /// The second copy of a `while` loop's body runs without a test.
    UnrollUntested,
}
